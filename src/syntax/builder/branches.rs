//! Builds conditionals and guards, and their branches with the commands around them.

use super::SyntaxBuilder;
use super::commands::is_block;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::syntax::Parsed;
use crate::syntax::grammar::{ParseNode, Rule};
use crate::syntax::tree::{ConditionalStyle, Expression, ExpressionKind};

/// A branch as it is written: a value between blocks.
struct Branch<'n> {
    before: &'n [ParseNode],
    value: &'n ParseNode,
    after: &'n [ParseNode],
}

impl<'n> Branch<'n> {
    fn of(node: &'n ParseNode) -> Self {
        let middle = node.children.iter().take_while(|child| is_block(child)).count();
        Self { before: &node.children[..middle], value: &node.children[middle], after: &node.children[middle + 1..] }
    }
}

/// Whether a branch, or a branch of it, has commands.
fn has_commands(branch: &Expression) -> bool {
    match &branch.kind {
        ExpressionKind::Commanded { .. } => true,
        ExpressionKind::Conditional { .. } => branch.children().into_iter().any(has_commands),
        _ => false,
    }
}

/// Whether a conditional has commands anywhere but at its very start and its very end.
fn has_inner_commands(arms: &[(Expression, Expression)], last: &Branch<'_>) -> bool {
    let later_conditions = arms.iter().skip(1).map(|(condition, _)| condition);
    !last.before.is_empty() || arms.iter().map(|(_, result)| result).chain(later_conditions).any(has_commands)
}

impl SyntaxBuilder<'_> {
    /// A lone branch, or a run of them: `condition? expression: condition? expression: branch`.
    pub fn expression(&self, node: &ParseNode) -> Parsed<Expression> {
        let mut arms = Vec::new();
        for [condition, _question, result, _colon] in node.children.as_chunks::<4>().0 {
            let condition = Branch::of(condition);
            if let Some(block) = condition.after.first() {
                return Err(Diagnostic::new(
                    ErrorCode::Misplaced,
                    "a command cannot stand between a condition and its `?`",
                )
                .at(self.span(block))
                .with_help("put it before the condition, or in the branches"));
            }
            arms.push((self.branch(&condition)?, self.expression(result)?));
        }
        let mut last = Branch::of(node.last());
        if arms.is_empty() {
            return self.branch(&last);
        }
        // In dialect 5 the commands at the end follow whichever branch is taken, unless a branch has its own.
        let mut after_all: &[ParseNode] = &[];
        if self.dialect == Dialect::Five && !last.after.is_empty() && !has_inner_commands(&arms, &last) {
            after_all = std::mem::take(&mut last.after);
        }
        let otherwise = Box::new(self.branch(&last)?);
        let span = self.span(node).to(otherwise.span);
        let kind = ExpressionKind::Conditional { arms, otherwise, choice: ConditionalStyle::Question };
        self.between_blocks(&[], Expression { kind, span }, after_all)
    }

    fn branch(&self, Branch { before, value, after }: &Branch<'_>) -> Parsed<Expression> {
        let span = self.span(value);
        let value = match value.rule {
            Rule::lambda => {
                let body = Box::new(self.expression(value.last())?);
                Expression { kind: ExpressionKind::Lambda { parameters: self.parameters(value), body }, span }
            }
            Rule::exception => {
                let text = Box::new(self.expression(value.part(Rule::expression))?);
                Expression { kind: ExpressionKind::Exception(text), span }
            }
            _ => self.operation(value)?,
        };
        self.between_blocks(before, value, after)
    }

    fn between_blocks(&self, before: &[ParseNode], value: Expression, after: &[ParseNode]) -> Parsed<Expression> {
        if before.is_empty() && after.is_empty() {
            return Ok(value);
        }
        let start = before.first().map_or(value.span, |first| self.span(first));
        let end = after.last().map_or(value.span, |last| self.span(last));
        let kind = ExpressionKind::Commanded {
            before: self.commands(before)?,
            value: Box::new(value),
            after: self.commands(after)?,
        };
        Ok(Expression { kind, span: start.to(end) })
    }

    /// Guards are a conditional whose conditions may each have commands before them.
    pub(super) fn guards(&self, node: &ParseNode) -> Parsed<Expression> {
        let (before, guards) = node.children.split_at(node.children.iter().take_while(|child| is_block(child)).count());
        let (default, others) = guards.split_last().expect("the grammar has a guard");
        let mistake =
            |message: &str, guard: &ParseNode| Diagnostic::new(ErrorCode::Syntax, message).at(self.span(guard));
        let mut arms = Vec::new();
        for guard in others {
            let [_bar, blocks @ .., condition, _colon, result] = guard.children.as_slice() else {
                return Err(mistake("the default guard must be the last", guard)
                    .with_note("it is always taken, so the guards after it would never be tried"));
            };
            if is_block(condition) {
                return Err(mistake("this guard has commands, but no condition", guard));
            }
            arms.push((self.between_blocks(blocks, self.expression(condition)?, &[])?, self.expression(result)?));
        }
        let [_bar, _colon, result] = default.children.as_slice() else {
            return Err(mistake("the last guard must be the default, which has nothing before its `:`", default)
                .with_help("end with `| : …`, the result for when no condition holds"));
        };
        if arms.is_empty() {
            return Err(mistake("a default guard needs another guard before it", default)
                .with_help("with nothing to choose between, leave out the `| :`"));
        }
        let otherwise = Box::new(self.expression(result)?);
        let kind = ExpressionKind::Conditional { arms, otherwise, choice: ConditionalStyle::Guards };
        self.between_blocks(before, Expression { kind, span: self.span(&guards[0]).to(self.span(default)) }, &[])
    }
}

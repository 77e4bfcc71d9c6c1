//! Builds assignments, and the commands in blocks.

use super::SyntaxBuilder;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::syntax::Parsed;
use crate::syntax::grammar::{ParseNode, Rule};
use crate::syntax::tree::{Assigned, Assignment, Binary, BlockCommand, CommandKind};

pub(super) fn is_block(node: &ParseNode) -> bool {
    matches!(node.rule, Rule::set_block | Rule::print_block)
}

impl SyntaxBuilder<'_> {
    pub(super) fn assignment(&self, node: &ParseNode) -> Parsed<Assignment> {
        let sign = node.part(Rule::assign);
        let right = node.last();
        let value = match (Binary::spelt(self.text(sign).trim_end_matches('=')), right.rule) {
            (None, Rule::deletion) => Assigned::Deletion,
            (None, Rule::read) => Assigned::File(self.texts(right)?),
            (None, _) => Assigned::Value(self.expression(right)?),
            (Some(operator), Rule::expression) => Assigned::Combined(operator, self.expression(right)?),
            (Some(_), _) => {
                let message = format!("`#null` and `<<` go with a plain `=`, not with `{}`", self.text(sign));
                return Err(Diagnostic::new(ErrorCode::Syntax, message).at(self.span(sign)));
            }
        };
        self.assignment_of(value, node)
    }

    /// The assignment of `value` to the target in `node`.
    fn assignment_of(&self, value: Assigned, node: &ParseNode) -> Parsed<Assignment> {
        let variable = self.variable(node.part(Rule::variable));
        let mut subscripts = Vec::new();
        for subscript in node.all(Rule::subscript) {
            let so_far = variable.span().to(self.span(subscript));
            subscripts.push((self.expression(subscript.part(Rule::expression))?, so_far));
        }
        Ok(Assignment { variable, subscripts, value, span: self.span(node) })
    }

    /// The commands of all the `blocks`, in order. One that is alone in its block takes in the brackets.
    pub(super) fn commands(&self, blocks: &[ParseNode]) -> Parsed<Vec<BlockCommand>> {
        let mut commands = Vec::new();
        for block in blocks {
            if block.rule == Rule::print_block {
                commands.push(BlockCommand { kind: CommandKind::Print(self.printed(block)?), span: self.span(block) });
                continue;
            }
            let inside = &block.children[1..block.children.len() - 1];
            for command in inside.iter().filter(|child| child.rule != Rule::ampersand) {
                let span = self.span(if inside.len() == 1 { block } else { command });
                commands.push(BlockCommand { kind: self.command(command)?, span });
            }
        }
        Ok(commands)
    }

    fn command(&self, node: &ParseNode) -> Parsed<CommandKind> {
        Ok(match node.rule {
            Rule::discard => CommandKind::Discard(self.expression(node.part(Rule::expression))?),
            Rule::show => CommandKind::Print(self.printed(node)?),
            Rule::write => CommandKind::Write(self.expression(node.part(Rule::expression))?),
            Rule::read_line => CommandKind::Set(self.assignment_of(Assigned::Line, node)?),
            Rule::check => {
                let [_exc, _open, condition, _comma, text, _close] = node.children.as_slice() else {
                    unreachable!("the grammar has these parts")
                };
                CommandKind::Check { condition: self.expression(condition)?, text: self.expression(text)? }
            }
            _ => CommandKind::Set(self.assignment(node)?),
        })
    }
}

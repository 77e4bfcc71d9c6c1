//! Builds operators with their operands, by precedence.

use std::iter::Peekable;

use super::SyntaxBuilder;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::instruction::Type;
use crate::syntax::grammar::{ParseNode, Rule};
use crate::syntax::tree::{Binary, Builtin, Expression, ExpressionKind, Literal, Logic, Postfix, PostfixKind, Unary};
use crate::syntax::{Parsed, literal, spelling};
use crate::text::{Span, counted, nearest};

/// The operators between two operands, loosest first.
const PRECEDENCE: [Rule; 6] = [Rule::or, Rule::and, Rule::equality, Rule::order, Rule::sum, Rule::product];

/// The signs, operands and operators of an operation that are still to be read.
type Parts<'n> = Peekable<std::slice::Iter<'n, ParseNode>>;

impl SyntaxBuilder<'_> {
    pub(super) fn operation(&self, node: &ParseNode) -> Parsed<Expression> {
        let has_operators = node.children.iter().any(|part| PRECEDENCE.contains(&part.rule));
        self.operators(if has_operators { &PRECEDENCE } else { &[] }, &mut node.children.iter().peekable())
    }

    /// Reads operands for as long as the operators between them are of these `levels`.
    fn operators(&self, levels: &[Rule], parts: &mut Parts<'_>) -> Parsed<Expression> {
        let Some((loosest, tighter)) = levels.split_first() else { return self.operand(parts) };
        let mut left = self.operators(tighter, parts)?;
        while let Some(sign) = parts.next_if(|part| part.rule == *loosest) {
            left = joined(left, self.text(sign), self.operators(tighter, parts)?);
        }
        Ok(left)
    }

    /// A value, with the calls, selectors and casts after it, and then the signs before it.
    fn operand(&self, parts: &mut Parts<'_>) -> Parsed<Expression> {
        let mut signs = Vec::new();
        while let Some(sign) = parts.next_if(|part| part.rule == Rule::prefix) {
            signs.push(sign);
        }
        let base = parts.next().expect("the grammar has an operand here");
        let mut operand = if base.rule == Rule::builtin {
            self.builtin(base, parts.next_if(|part| part.rule == Rule::arguments))?
        } else {
            self.primary(base)?
        };
        while let Some(step) = parts.next_if(|part| matches!(part.rule, Rule::arguments | Rule::selector | Rule::cast))
        {
            operand = self.postfix(operand, step)?;
        }
        for sign in signs.into_iter().rev() {
            operand = self.signed(sign, operand);
        }
        Ok(operand)
    }

    fn signed(&self, sign: &ParseNode, operand: Expression) -> Expression {
        let span = self.span(sign).to(operand.span);
        let operator = match self.text(sign) {
            "+" => Unary::Plus,
            "-" => Unary::Minus,
            _ => Unary::Not,
        };
        // The smallest int has no positive twin to negate.
        if operator == Unary::Minus && self.text[operand.span.range()].trim_start_matches('0') == "2147483648" {
            return Expression { kind: ExpressionKind::Literal(Literal::Int(i32::MIN)), span };
        }
        Expression { kind: ExpressionKind::Unary(operator, Box::new(operand)), span }
    }

    /// A built-in is no value, so it must have its `arguments`.
    fn builtin(&self, node: &ParseNode, arguments: Option<&ParseNode>) -> Parsed<Expression> {
        let span = self.span(node);
        let name = format!("_{}", self.text(node.part(Rule::name)));
        let known: Vec<&str> = spelling::builtins(self.dialect).collect();
        let Some(builtin) = Builtin::spelt(&name).filter(|builtin| known.contains(&builtin.spelling())) else {
            let help = match nearest(&name, known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the built-ins of CalcuList {} are {}", self.dialect, known.join(", ")),
            };
            let error = Diagnostic::new(ErrorCode::UnknownName, format!("there is no built-in `{name}`"));
            return Err(error.at(span).with_help(help));
        };
        let Some(arguments) = arguments else {
            let wrapped = spelling::lambda(self.dialect, "x", &format!("{name}(x)"));
            return Err(Diagnostic::new(
                ErrorCode::FunctionAsValue,
                format!("the built-in `{name}` can only be called"),
            )
            .at(span)
            .with_help(format!("to pass it to a function, wrap it: `{wrapped}`")));
        };
        builtin_call(builtin, self.expressions(arguments)?, span.to(self.span(arguments)))
    }

    fn postfix(&self, base: Expression, step: &ParseNode) -> Parsed<Expression> {
        let kind = match step.rule {
            Rule::arguments => PostfixKind::Call(self.expressions(step)?),
            Rule::cast => self.cast(step.part(Rule::type_name))?,
            _ => self.selector(step)?,
        };
        let span = base.span.to(self.span(step));
        let (base, mut steps) = match base.kind {
            ExpressionKind::Postfix { base, steps } => (base, steps),
            _ => (Box::new(base), Vec::new()),
        };
        steps.push(Postfix { kind, span });
        Ok(Expression { kind: ExpressionKind::Postfix { base, steps }, span })
    }

    fn cast(&self, type_name: &ParseNode) -> Parsed<PostfixKind> {
        match Type::named_in(self.text(type_name), self.dialect) {
            Some(Type::Bool) | None => Err(Diagnostic::new(ErrorCode::Syntax, "there is no cast to bool")
                .at(self.span(type_name))
                .with_help("compare instead, as in `x!=0`")),
            Some(target) => Ok(PostfixKind::Cast(target)),
        }
    }

    fn selector(&self, node: &ParseNode) -> Parsed<PostfixKind> {
        let inside = |node: &ParseNode| node.optional(Rule::expression).map(|inner| self.expression(inner)).transpose();
        if let Some(tail) = node.optional(Rule::tail) {
            return Ok(PostfixKind::Tail(inside(tail)?));
        }
        Ok(match (inside(node)?, node.optional(Rule::range)) {
            (from, Some(range)) => PostfixKind::Slice(from, inside(range)?),
            (Some(index), None) => PostfixKind::Index(index),
            (None, None) => PostfixKind::Head,
        })
    }

    pub(super) fn primary(&self, node: &ParseNode) -> Parsed<Expression> {
        let span = self.span(node);
        if let Some(literal) = self.literal(node)? {
            return Ok(Expression { kind: ExpressionKind::Literal(literal), span });
        }
        let kind = match node.rule {
            Rule::variable => ExpressionKind::Variable(self.variable(node)),
            Rule::list => {
                let mut elements = self.expressions(node)?;
                let tail = if node.has(Rule::bar) { elements.pop().map(Box::new) } else { None };
                ExpressionKind::List { elements, tail }
            }
            Rule::json => {
                let mut parts = self.expressions(node)?.into_iter();
                let mut fields = Vec::new();
                while let (Some(key), Some(value)) = (parts.next(), parts.next()) {
                    fields.push((key, value));
                }
                ExpressionKind::Json(fields)
            }
            // Parentheses leave no node, but the operand's span takes them in.
            _ => self.expression(node.part(Rule::expression))?.kind,
        };
        Ok(Expression { kind, span })
    }

    /// `None` if `node` is no literal.
    pub fn literal(&self, node: &ParseNode) -> Parsed<Option<Literal>> {
        let span = self.span(node);
        let text = self.text(node);
        Ok(match node.rule {
            Rule::number => Some(literal::number(text, span, self.dialect)?),
            Rule::string => Some(Literal::String(literal::string(text, span)?.into())),
            Rule::character => Some(Literal::Char(literal::character(text, span)?)),
            Rule::constant | Rule::type_name => literal::word(text, self.dialect),
            _ => None,
        })
    }
}

fn builtin_call(builtin: Builtin, arguments: Vec<Expression>, span: Span) -> Parsed<Expression> {
    let arities = builtin.arities();
    if arities.contains(&arguments.len()) {
        return Ok(Expression { kind: ExpressionKind::Builtin(builtin, arguments), span });
    }
    let wanted = match arities {
        [fewer, more] => format!("{fewer} or {more} arguments"),
        _ => counted(arities[0] as u64, "argument"),
    };
    let message = format!("`{}` takes {wanted}, not {}", builtin.spelling(), arguments.len());
    Err(Diagnostic::new(ErrorCode::Arguments, message).at(span))
}

/// Every operator groups to the left, so a left operand that is already a run just grows by one.
fn joined(left: Expression, sign: &str, right: Expression) -> Expression {
    let span = left.span.to(right.span);
    let kind = match (Binary::spelt(sign), left.kind) {
        // A run in parentheses starts after its span does, and keeps its own node so that its spans stay whole.
        (Some(operator), ExpressionKind::Chain { first, mut rest }) if first.span.start == span.start => {
            rest.push((operator, right));
            ExpressionKind::Chain { first, rest }
        }
        (Some(operator), kind) => ExpressionKind::Chain {
            first: Box::new(Expression { kind, span: left.span }),
            rest: vec![(operator, right)],
        },
        (None, kind) => {
            let logic = if sign == "&&" { Logic::And } else { Logic::Or };
            let mut operands = match kind {
                ExpressionKind::Logic(same, operands) if same == logic => operands,
                kind => vec![Expression { kind, span: left.span }],
            };
            operands.push(right);
            ExpressionKind::Logic(logic, operands)
        }
    };
    Expression { kind, span }
}

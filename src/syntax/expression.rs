//! Builds the tree of an expression from pest's pairs.

use std::sync::LazyLock;

use pest::iterators::Pair;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::statement::{Builder, Parsed, Parts};
use super::tree::{Binary, Builtin, Command, Expression, ExpressionKind, Literal, Logic, Postfix, PostfixKind, Unary};
use super::{Rule, literal};
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::Type;
use crate::text::{Span, counted, nearest};

/// Loosest first.
static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    [Rule::or, Rule::and, Rule::equality, Rule::order, Rule::sum, Rule::product]
        .into_iter()
        .fold(PrattParser::new(), |parser, level| parser.op(Op::infix(level, Assoc::Left)))
        .op(Op::prefix(Rule::prefix))
        .op(Op::postfix(Rule::arguments) | Op::postfix(Rule::selector) | Op::postfix(Rule::cast))
});

/// A built-in is no value: it stays apart until its arguments arrive.
enum Operand {
    Value(Expression),
    Builtin(Builtin, Span),
}

impl Operand {
    fn value(self) -> Parsed<Expression> {
        match self {
            Operand::Value(expression) => Ok(expression),
            Operand::Builtin(builtin, span) => {
                let name = builtin.spelling();
                Err(Diagnostic::new(Code::FunctionAsValue, format!("the built-in `{name}` can only be called"))
                    .at(span)
                    .with_help(format!("to pass it to a function, wrap it: `lambda x: {name}(x)`")))
            }
        }
    }
}

impl Builder<'_> {
    pub fn expression(&self, pair: Pair<'_, Rule>) -> Parsed<Expression> {
        let mut parts = Parts::of(pair);
        let mut last = self.branch(parts.any())?;
        let start = last.span;
        let mut arms = Vec::new();
        while parts.optional(Rule::question).is_some() {
            if let ExpressionKind::Commanded { after, .. } = &last.kind
                && let Some(command) = after.first()
            {
                return Err(Diagnostic::new(Code::Misplaced, "a command cannot stand between a condition and its `?`")
                    .at(command.span)
                    .with_help("put it before the condition, or in the branches"));
            }
            arms.push((last, self.expression(parts.any())?));
            last = self.branch(parts.find(Rule::branch))?;
        }
        if arms.is_empty() {
            return Ok(last);
        }
        Ok(Expression {
            span: start.to(last.span),
            kind: ExpressionKind::Conditional { arms, otherwise: Box::new(last) },
        })
    }

    fn branch(&self, pair: Pair<'_, Rule>) -> Parsed<Expression> {
        let mut parts = Parts::of(pair);
        let before = self.commands(&mut parts)?;
        let middle = parts.any();
        let value = if middle.as_rule() == Rule::operation { self.operation(middle)? } else { self.special(middle)? };
        let after = self.commands(&mut parts)?;
        if before.is_empty() && after.is_empty() {
            return Ok(value);
        }
        let span =
            before.first().map_or(value.span, |first| first.span).to(after.last().map_or(value.span, |last| last.span));
        Ok(Expression { span, kind: ExpressionKind::Commanded { before, value: Box::new(value), after } })
    }

    fn commands(&self, parts: &mut Parts<'_>) -> Parsed<Vec<Command>> {
        std::iter::from_fn(|| parts.optional(Rule::set_command).or_else(|| parts.optional(Rule::print_command)))
            .map(|pair| self.command(pair))
            .collect()
    }

    /// A lambda or an exception.
    fn special(&self, pair: Pair<'_, Rule>) -> Parsed<Expression> {
        let (span, rule) = (self.span(&pair), pair.as_rule());
        let mut parts = Parts::of(pair);
        let kind = if rule == Rule::lambda {
            let parameters = parts.until(Rule::colon, Rule::parameter).map(|pair| self.parameter(pair)).collect();
            ExpressionKind::Lambda { parameters, body: Box::new(self.expression(parts.any())?) }
        } else {
            ExpressionKind::Exception(Box::new(self.expression(parts.find(Rule::expression))?))
        };
        Ok(Expression { kind, span })
    }

    fn operation(&self, pair: Pair<'_, Rule>) -> Parsed<Expression> {
        PRECEDENCE
            .map_primary(|pair| match pair.as_rule() {
                Rule::builtin => self.builtin(pair),
                _ => self.primary(pair).map(Operand::Value),
            })
            .map_prefix(|sign, operand| Ok(Operand::Value(self.signed(&sign, operand?.value()?))))
            .map_postfix(|base, step| self.postfix(base?, step).map(Operand::Value))
            .map_infix(|left, sign, right| Ok(Operand::Value(joined(left?.value()?, sign.as_str(), right?.value()?))))
            .parse(pair.into_inner())?
            .value()
    }

    fn signed(&self, sign: &Pair<'_, Rule>, operand: Expression) -> Expression {
        let span = self.span(sign).to(operand.span);
        let operator = match sign.as_str() {
            "+" => Unary::Plus,
            "-" => Unary::Minus,
            _ => Unary::Not,
        };
        // The smallest int has no positive twin to negate.
        let kind = if operator == Unary::Minus && self.source_text(operand.span).trim_start_matches('0') == "2147483648"
        {
            ExpressionKind::Literal(Literal::Int(i32::MIN))
        } else {
            ExpressionKind::Unary(operator, Box::new(operand))
        };
        Expression { kind, span }
    }

    fn builtin(&self, pair: Pair<'_, Rule>) -> Parsed<Operand> {
        let span = self.span(&pair);
        let name = format!("_{}", Parts::of(pair).find(Rule::name).as_str());
        Builtin::spelt(&name).map(|builtin| Operand::Builtin(builtin, span)).ok_or_else(|| {
            let known = || Builtin::ALL.iter().map(|builtin| builtin.spelling());
            let help = match nearest(&name, known()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the built-ins of CalcuList 4.1 are {}", known().collect::<Vec<_>>().join(", ")),
            };
            Diagnostic::new(Code::UnknownName, format!("there is no built-in `{name}`")).at(span).with_help(help)
        })
    }

    fn postfix(&self, base: Operand, pair: Pair<'_, Rule>) -> Parsed<Expression> {
        let end = self.span(&pair);
        let kind = self.postfix_kind(pair)?;
        let (base, kind) = match (base, kind) {
            (Operand::Builtin(builtin, start), PostfixKind::Call(arguments)) => {
                return builtin_call(builtin, arguments, start.to(end));
            }
            (base, kind) => (base.value()?, kind),
        };
        let span = base.span.to(end);
        let (base, mut steps) = match base.kind {
            ExpressionKind::Postfix { base, steps } => (base, steps),
            _ => (Box::new(base), Vec::new()),
        };
        steps.push(Postfix { kind, span });
        Ok(Expression { kind: ExpressionKind::Postfix { base, steps }, span })
    }

    fn postfix_kind(&self, pair: Pair<'_, Rule>) -> Parsed<PostfixKind> {
        let rule = pair.as_rule();
        let mut parts = Parts::of(pair);
        parts.any();
        if rule == Rule::arguments {
            return self.expressions(parts).map(PostfixKind::Call);
        }
        let inner = |pair: Pair<'_, Rule>| self.expressions(Parts::of(pair)).map(|mut found| found.pop());
        let first = parts.any();
        Ok(match first.as_rule() {
            Rule::type_name => match Type::named(first.as_str()) {
                Some(Type::Bool) | None => {
                    return Err(Diagnostic::new(Code::Syntax, "there is no cast to bool")
                        .at(self.span(&first))
                        .with_help("compare instead, as in `x!=0`"));
                }
                Some(target) => PostfixKind::Cast(target),
            },
            Rule::head => PostfixKind::Head,
            Rule::tail => PostfixKind::Tail(inner(first)?),
            Rule::range => PostfixKind::Slice(None, inner(first)?),
            _ => match (self.expression(first)?, parts.optional(Rule::range)) {
                (from, Some(range)) => PostfixKind::Slice(Some(from), inner(range)?),
                (index, None) => PostfixKind::Index(index),
            },
        })
    }

    fn expressions(&self, parts: Parts<'_>) -> Parsed<Vec<Expression>> {
        parts.all(Rule::expression).map(|pair| self.expression(pair)).collect()
    }

    pub fn primary(&self, pair: Pair<'_, Rule>) -> Parsed<Expression> {
        let (span, text) = (self.span(&pair), pair.as_str());
        let kind = match pair.as_rule() {
            Rule::number => ExpressionKind::Literal(literal::number(text)),
            Rule::string => ExpressionKind::Literal(Literal::String(literal::string(text, span)?.into())),
            Rule::character => ExpressionKind::Literal(Literal::Char(literal::character(text, span)?)),
            Rule::constant | Rule::type_name => ExpressionKind::Literal(literal::word(text).unwrap_or(Literal::Null)),
            Rule::variable => ExpressionKind::Variable(self.variable(pair)),
            Rule::list => {
                let has_tail = pair.clone().into_inner().any(|part| part.as_rule() == Rule::bar);
                let mut elements = self.expressions(Parts::of(pair))?;
                let tail = elements.pop_if(|_| has_tail).map(Box::new);
                ExpressionKind::List { elements, tail }
            }
            Rule::json => {
                let mut parts = self.expressions(Parts::of(pair))?.into_iter();
                ExpressionKind::Json(std::iter::from_fn(|| parts.next().zip(parts.next())).collect())
            }
            _ => {
                let inner = self.expression(Parts::of(pair).find(Rule::expression))?;
                // Parentheses leave no node, but the operand's span takes them in.
                inner.kind
            }
        };
        Ok(Expression { kind, span })
    }
}

fn builtin_call(builtin: Builtin, arguments: Vec<Expression>, span: Span) -> Parsed<Expression> {
    let arity = builtin.arity();
    if arity.contains(&arguments.len()) {
        return Ok(Expression { kind: ExpressionKind::Builtin(builtin, arguments), span });
    }
    let fewest = if arity.start() == arity.end() { String::new() } else { format!("{} or ", arity.start()) };
    let wanted = counted(*arity.end() as u64, "argument");
    let message = format!("`{}` takes {fewest}{wanted}, not {}", builtin.spelling(), arguments.len());
    Err(Diagnostic::new(Code::Arguments, message).at(span))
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

//! Builds the tree of a statement from pest's pairs.

use std::rc::Rc;

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use super::tokens::{TokenKind, tokens};
use super::tree::{
    Assigned, Assignment, Binary, Command, CommandKind, Expression, Function, Name, Parameter, Printed, Service,
    Statement, StatementKind, Variable,
};
use super::{DEEPEST_NESTING, Grammar, Rule, literal, mistakes};
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::PrintStyle;
use crate::text::{SourceId, Sources, Span};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

pub(super) fn parse_statement(text: &str, span: Span) -> Parsed<Statement> {
    parse(Rule::statement, text, span, |builder, pair| {
        Ok(Statement { kind: builder.statement(pair)?, span, preface: None })
    })
}

/// Parses a whole source as one expression.
pub fn parse_expression(sources: &Sources, source: SourceId) -> Parsed<Expression> {
    let text = &sources.get(source).text;
    let length = text.trim_end().trim_end_matches(';').len();
    parse(Rule::lone_expression, text, Span::new(source, 0..length), |builder, pair| builder.expression(pair))
}

fn parse<T>(
    rule: Rule,
    text: &str,
    span: Span,
    build: impl FnOnce(&Builder<'_>, Pair<'_, Rule>) -> Parsed<T>,
) -> Parsed<T> {
    // Generous for an unoptimised build, whose frames are large.
    let stack = (nesting(text, span)? + 16) * (48 << 10);
    stacker::maybe_grow(stack, stack + (1 << 20), || match Grammar::parse(rule, &text[span.range()]) {
        Ok(pairs) => build(&Builder { text, whole: span }, Parts(pairs).any()),
        Err(error) => Err(mistakes::explain(&error, text, span, rule == Rule::statement)),
    })
}

/// An upper bound on the depth of the statement's tree, found before any recursion has begun.
fn nesting(text: &str, span: Span) -> Parsed<usize> {
    /// What is open inside one pair of brackets.
    #[derive(Default)]
    struct Level {
        questions: usize,
        lambdas: usize,
        signs: usize,
    }
    let mut outer: Vec<(Level, usize)> = Vec::new();
    let (mut level, mut base, mut deepest) = (Level::default(), 0, 0);
    for token in tokens(&text[..span.end as usize], span.start as usize).filter(|token| !token.is_gap()) {
        match token.text {
            "(" | "[" | "{" | "{!" | "{^" => {
                let inner = base + level.questions + level.lambdas + level.signs + 1;
                outer.push((std::mem::take(&mut level), std::mem::replace(&mut base, inner)));
            }
            ")" | "]" | "}" | "!}" | "^}" => {
                (level, base) = outer.pop().unwrap_or_default();
                level.signs = 0;
            }
            "?" => level.questions += 1,
            // The colon of a lambda must not close a question.
            "lambda" => (level.lambdas, level.questions) = (level.lambdas + 1, level.questions + 1),
            ":" => level.questions = level.questions.saturating_sub(1),
            "," if level.questions == 0 => level = Level::default(),
            "+" | "-" | "!" => level.signs += 1,
            _ => level.signs = 0,
        }
        deepest = deepest.max(base + level.questions + level.lambdas + level.signs);
        if deepest > DEEPEST_NESTING {
            return Err(Diagnostic::new(Code::TooLarge, format!("this nests deeper than {DEEPEST_NESTING} levels"))
                .at(Span::new(span.source, token.range))
                .with_help("give the inner parts names of their own"));
        }
    }
    Ok(deepest)
}

/// The children of a pair, taken in the order the grammar gives them.
pub(super) struct Parts<'i>(Pairs<'i, Rule>);

impl<'i> Parts<'i> {
    pub fn of(pair: Pair<'i, Rule>) -> Self {
        Self(pair.into_inner())
    }

    /// The next child, which the grammar guarantees.
    pub fn any(&mut self) -> Pair<'i, Rule> {
        self.0.next().expect("the grammar has a part here")
    }

    /// The next child, if it is a `rule`.
    pub fn optional(&mut self, rule: Rule) -> Option<Pair<'i, Rule>> {
        self.0.peek().filter(|pair| pair.as_rule() == rule).and_then(|_| self.0.next())
    }

    /// Passes over punctuation to the next `rule`, which the grammar guarantees.
    pub fn find(&mut self, rule: Rule) -> Pair<'i, Rule> {
        self.0.find(|pair| pair.as_rule() == rule).expect("the grammar has this part")
    }

    /// The children up to and without the next `end`, which is passed over.
    pub fn until(&mut self, end: Rule, wanted: Rule) -> impl Iterator<Item = Pair<'i, Rule>> {
        self.0.by_ref().take_while(move |pair| pair.as_rule() != end).filter(move |pair| pair.as_rule() == wanted)
    }

    /// All the remaining children that are a `rule`.
    pub fn all(self, rule: Rule) -> impl Iterator<Item = Pair<'i, Rule>> {
        self.0.filter(move |pair| pair.as_rule() == rule)
    }
}

/// Knows where in its source the parsed text lies.
pub(super) struct Builder<'t> {
    text: &'t str,
    whole: Span,
}

impl Builder<'_> {
    /// pest lets a rule end after the space that follows it; a span ends at the rule's last token.
    pub fn span(&self, pair: &Pair<'_, Rule>) -> Span {
        let mut last = pair.clone();
        while let Some(inner) = last.clone().into_inner().next_back() {
            last = inner;
        }
        let base = self.whole.start as usize;
        Span::new(self.whole.source, base + pair.as_span().start()..base + last.as_span().end())
    }

    pub fn source_text(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn name(&self, pair: &Pair<'_, Rule>) -> Name {
        Name { text: pair.as_str().into(), span: self.span(pair) }
    }

    fn statement(&self, pair: Pair<'_, Rule>) -> Parsed<StatementKind> {
        let rule = pair.as_rule();
        if rule == Rule::assignment {
            return self.assignment(pair).map(StatementKind::Assignment);
        }
        let mut parts = Parts::of(pair);
        Ok(match rule {
            Rule::query => {
                parts.any();
                let file = parts.optional(Rule::to_file).map(|_| {
                    parts.any();
                    self.primary(parts.any())
                });
                StatementKind::Query { file: file.transpose()?, printed: self.printed(parts)? }
            }
            Rule::service => {
                let name = self.name(&parts.find(Rule::name));
                let argument = |pair: Pair<'_, Rule>| match (pair.as_rule(), self.name(&pair)) {
                    (Rule::string, name) => Ok(Name { text: literal::string(&name.text, name.span)?.into(), ..name }),
                    (_, name) => Ok(name),
                };
                StatementKind::Service(Service { name, arguments: parts.0.map(argument).collect::<Parsed<_>>()? })
            }
            Rule::label => {
                let name = self.name(&parts.any());
                let documentation = self.documentation(&parts.any());
                let variables = parts.all(Rule::name).map(|pair| self.name(&pair)).collect();
                StatementKind::Label { name, variables, documentation }
            }
            _ => StatementKind::Function(Rc::new(self.function(parts)?)),
        })
    }

    fn function(&self, mut parts: Parts<'_>) -> Parsed<Function> {
        let name = self.name(&parts.any());
        let star = parts.optional(Rule::star).is_some();
        let parameters = parts.until(Rule::close, Rule::parameter).map(|pair| self.parameter(pair)).collect();
        let result_arity = parts.optional(Rule::arity).map(arity);
        let defines = parts.any();
        let before_defines = &self.text[name.span.start as usize..self.span(&defines).start as usize];
        let heading = Span { end: name.span.start + before_defines.trim_end().len() as u32, ..name.span };
        let (mut labels, mut locals) = (Vec::new(), Vec::new());
        for declaration in
            parts.optional(Rule::declarations).into_iter().flat_map(|pair| Parts::of(pair).all(Rule::declaration))
        {
            let mut parts = Parts::of(declaration);
            let name = self.name(&parts.any());
            if parts.optional(Rule::star).is_some() { labels.push(name) } else { locals.push(name) }
        }
        let (documentation, body) = (self.documentation(&defines), self.expression(parts.any())?);
        Ok(Function { name, star, parameters, result_arity, labels, locals, documentation, body, heading })
    }

    pub fn parameter(&self, pair: Pair<'_, Rule>) -> Parameter {
        let mut parts = Parts::of(pair);
        Parameter { name: self.name(&parts.any()), arity: parts.optional(Rule::arity).map(arity) }
    }

    /// The comment that directly follows `colon`.
    fn documentation(&self, colon: &Pair<'_, Rule>) -> Option<String> {
        let token = tokens(self.text, self.span(colon).end as usize).find(|token| token.kind != TokenKind::Space)?;
        (token.kind == TokenKind::Comment).then(|| token.text[2..token.text.len() - 2].trim().to_owned())
    }

    pub fn variable(&self, pair: Pair<'_, Rule>) -> Variable {
        let mut parts = Parts::of(pair);
        let first = self.name(&parts.any());
        match parts.optional(Rule::dot) {
            Some(_) => Variable { label: Some(first), name: self.name(&parts.any()) },
            None => Variable { label: None, name: first },
        }
    }

    fn assignment(&self, pair: Pair<'_, Rule>) -> Parsed<Assignment> {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let variable = self.variable(parts.any());
        let mut subscripts = Vec::new();
        while let Some(subscript) = parts.optional(Rule::subscript) {
            let so_far = span.to(self.span(&subscript));
            subscripts.push((self.expression(Parts::of(subscript).find(Rule::expression))?, so_far));
        }
        let (sign, right) = (parts.any(), parts.any());
        let value = match (Binary::spelt(sign.as_str().trim_end_matches('=')), right.as_rule()) {
            (None, Rule::deletion) => Assigned::Deletion,
            (None, Rule::read) => {
                let texts = right.into_inner().filter(|pair| matches!(pair.as_rule(), Rule::string | Rule::variable));
                Assigned::File(texts.map(|pair| self.primary(pair)).collect::<Parsed<_>>()?)
            }
            (None, _) => Assigned::Value(self.expression(right)?),
            (Some(operator), Rule::expression) => Assigned::Combined(operator, self.expression(right)?),
            (Some(_), _) => {
                let message = format!("`#null` and `<<` go with a plain `=`, not with `{}`", sign.as_str());
                return Err(Diagnostic::new(Code::Syntax, message).at(self.span(&sign)));
            }
        };
        Ok(Assignment { variable, subscripts, value, span })
    }

    pub fn command(&self, pair: Pair<'_, Rule>) -> Parsed<Command> {
        let (span, rule) = (self.span(&pair), pair.as_rule());
        let mut parts = Parts::of(pair);
        parts.any();
        let kind = if rule == Rule::print_command {
            CommandKind::Print(self.printed(parts)?)
        } else if parts.optional(Rule::ampersand).is_some() {
            CommandKind::Discard(self.expression(parts.any())?)
        } else {
            CommandKind::Set(self.assignment(parts.any())?)
        };
        Ok(Command { kind, span })
    }

    fn printed(&self, parts: Parts<'_>) -> Parsed<Vec<Printed>> {
        let one = |pair: Pair<'_, Rule>| {
            let mut parts = Parts::of(pair);
            let value = self.expression(parts.any())?;
            let style = match parts.optional(Rule::style).map(|style| style.as_str()) {
                None => PrintStyle::Plain,
                Some("%>") => PrintStyle::Indented,
                Some("%*") => PrintStyle::Expanded,
                Some(_) => PrintStyle::Quoted,
            };
            Ok(Printed { value, style })
        };
        parts.all(Rule::printed).map(one).collect()
    }
}

/// A number too large to hold is an arity that no function has.
fn arity(pair: Pair<'_, Rule>) -> usize {
    Parts::of(pair).find(Rule::digits).as_str().parse().unwrap_or(usize::MAX)
}

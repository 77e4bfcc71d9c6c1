//! Rebuilds a function's text from its tokens, on one line and without comments, as a query prints it.

use super::builder::SyntaxBuilder;
use super::grammar::{ParseGoal, ParseNode, Rule};
use super::tree::{Function, Literal};
use super::{Parsed, parse, significant_tokens, spelling};
use crate::dialect::Dialect;
use crate::text::{Sources, Span};

/// Writes a number as it would print in a list.
pub type NumberText<'a> = &'a dyn Fn(&Literal) -> String;

/// The `function` that the statement at `span` defines, or declares.
pub fn function(function: &Function, span: Span, sources: &Sources, number_text: NumberText<'_>) -> String {
    if function.is_only_declared {
        // Release 4.4.1 shows no star until there is a body to have side effects.
        let heading = spelling::heading(&Function { star: false, ..function.clone() });
        return spelling::definition(function.dialect, &heading, "null");
    }
    // A function that was defined in its label's namespace is shown as it was written, without the label.
    let has_written_label = function.label.as_ref().is_some_and(|label| label.span != function.name.span);
    let heading = if has_written_label { spelling::heading(function) } else { spelling::member_heading(function) };
    heading
        + &rebuild(ParseGoal::Statement, span, function.dialect, sources, number_text, |printer, definition| {
            let mut after_heading = definition.children.iter().skip_while(|child| child.rule != Rule::defines);
            after_heading.try_for_each(|child| printer.node(child, definition.rule))
        })
}

/// The lambda at `span`, without any parentheses around it.
pub fn lambda(span: Span, dialect: Dialect, sources: &Sources, number_text: NumberText<'_>) -> String {
    rebuild(ParseGoal::Expression, span, dialect, sources, number_text, |printer, mut node| {
        while node.rule != Rule::lambda {
            node = node.optional(Rule::expression).unwrap_or(node.last());
        }
        printer.node(node, Rule::branch)
    })
}

fn rebuild(
    goal: ParseGoal,
    span: Span,
    dialect: Dialect,
    sources: &Sources,
    number_text: NumberText<'_>,
    print: impl FnOnce(&mut Reprinter<'_>, &ParseNode) -> Parsed<()>,
) -> String {
    let text = &sources.get(span.source).text;
    let rebuilt = parse(goal, text, span, &significant_tokens(text, span), dialect, |builder, node| {
        let mut printer = Reprinter { builder, number_text, line: String::new() };
        print(&mut printer, node)?;
        Ok(printer.line.trim_end().to_owned())
    });
    // It has been parsed before, so this does not fail.
    rebuilt.unwrap_or_else(|_| sources.text(span).to_owned())
}

struct Reprinter<'a> {
    builder: &'a SyntaxBuilder<'a>,
    number_text: NumberText<'a>,
    line: String,
}

impl Reprinter<'_> {
    fn node(&mut self, node: &ParseNode, parent: Rule) -> Parsed<()> {
        if !node.children.is_empty() {
            return node.children.iter().try_for_each(|child| self.node(child, node.rule));
        }
        let text = self.builder.text(node);
        let (space_before, space_after) = spacing(node.rule, parent, text);
        if space_before && !self.line.ends_with(' ') {
            self.line.push(' ');
        }
        match (node.rule, self.builder.literal(node)?) {
            (Rule::number, Some(number)) => self.line.push_str(&(self.number_text)(&number)),
            (Rule::deletion, _) => self.line.push_str("#null"),
            _ => self.line.push_str(text),
        }
        if space_after {
            self.line.push(' ');
        }
        Ok(())
    }
}

/// Whether a space stands before and after a token.
fn spacing(own: Rule, parent: Rule, text: &str) -> (bool, bool) {
    match (own, parent) {
        (Rule::and | Rule::or | Rule::join, _) | (Rule::bar, Rule::guard) | (Rule::ampersand, Rule::set_block) => {
            (true, true)
        }
        (Rule::open_set | Rule::close_set | Rule::open_print | Rule::close_print, _) => (true, true),
        (Rule::style, _) => (true, false),
        (Rule::colon, Rule::range) => (false, false),
        (Rule::question | Rule::colon | Rule::defines, _) | (Rule::comma, Rule::list | Rule::json) => (false, true),
        (Rule::close_angle, Rule::declarations) => (false, true),
        (Rule::lambda_word, _) => (false, text == "lambda"),
        _ => (false, false),
    }
}

//! Turns text into trees with spans, by the grammars in `grammar/`. Knows nothing of the machine.
//!
//! A source is cut into `pieces` at its semicolons, `detection` says which dialect they are in, the `grammar` of that
//! dialect parses each, and the `builder` makes its `tree`. Both dialects give the same kinds of tree.

pub mod assembly;
mod builder;
pub mod data;
mod detection;
mod grammar;
mod lazy;
pub mod literal;
mod mistakes;
mod nesting;
mod pieces;
mod reader;
pub mod reprint;
pub mod spelling;
pub mod tokens;
pub mod tree;

#[cfg(test)]
mod tests;

use builder::SyntaxBuilder;
pub use detection::{Decision, dialect_of};
use grammar::{ParseGoal, ParseNode};
pub use lazy::LazyTree;
pub use pieces::{awaits_file_name, find_definition, is_complete};
pub use reader::StatementReader;
use tokens::Token;
use tree::{Expression, Statement, StatementKind};

use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::text::{SourceId, Sources, Span};

type Parsed<T> = Result<T, Diagnostic>;

/// How deep expressions may nest in a statement, and lists and jsons in a data file.
pub const DEEPEST_NESTING: usize = 1000;

/// Runs one level of a walk over a tree, on a new piece of stack if this one is nearly used up.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

/// Parses a whole source as one expression, in the dialect of `decision`.
pub fn parse_expression(sources: &Sources, source: SourceId, decision: &Decision) -> Parsed<Expression> {
    let text = &sources.get(source).text;
    let span = Span::new(source, 0..text.trim_end().trim_end_matches(';').len());
    let tokens = significant_tokens(text, span);
    decision.require_own_forms(&tokens, source)?;
    parse(ParseGoal::Expression, text, span, &tokens, decision.dialect(), |builder, node| builder.expression(node))
}

/// Reads again a statement that was read before.
pub fn reread(sources: &Sources, span: Span, dialect: Dialect) -> Parsed<Statement> {
    let text = &sources.get(span.source).text;
    let kind = parse_statement(text, span, &significant_tokens(text, span), &Decision::chosen(dialect))?;
    Ok(Statement { kind, span, preface: None, dialect })
}

fn significant_tokens(text: &str, span: Span) -> Vec<Token<'_>> {
    tokens::tokens(&text[..span.end as usize], span.start as usize).filter(|token| !token.is_gap()).collect()
}

fn parse_statement(text: &str, span: Span, tokens: &[Token<'_>], decision: &Decision) -> Parsed<StatementKind> {
    decision.require_own_forms(tokens, span.source)?;
    parse(ParseGoal::Statement, text, span, tokens, decision.dialect(), |builder, node| builder.statement(node))
}

/// Parses the `span` of `text`, which is made of `tokens`, and hands what the grammar matched to `build`.
fn parse<T>(
    goal: ParseGoal,
    text: &str,
    span: Span,
    tokens: &[Token<'_>],
    dialect: Dialect,
    build: impl FnOnce(&SyntaxBuilder<'_>, &ParseNode) -> Parsed<T>,
) -> Parsed<T> {
    // Generous for an unoptimised build, whose frames are large.
    let stack = (nesting::depth(tokens, span.source, dialect)? + 16) * (48 << 10);
    stacker::maybe_grow(stack, stack + (1 << 20), || match grammar::parse(dialect, goal, text, span.range()) {
        Ok(node) => build(&SyntaxBuilder::new(text, span.source, dialect), &node),
        Err(stuck) => Err(mistakes::explain(stuck, goal, text, span, dialect)),
    })
}

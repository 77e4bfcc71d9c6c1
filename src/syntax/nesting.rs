//! Bounds the depth of a statement's tree from its tokens, before any recursion has begun.

use super::tokens::Token;
use super::{DEEPEST_NESTING, Parsed};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::text::{SourceId, Span};

/// What is open inside one pair of brackets.
#[derive(Default)]
struct Level {
    /// The depth at its opening bracket.
    base: usize,
    questions: usize,
    lambdas: usize,
    signs: usize,
}

impl Level {
    fn depth(&self) -> usize {
        self.base + self.questions + self.lambdas + self.signs
    }
}

/// An upper bound on the depth, or an error if that is too deep.
pub(super) fn depth(tokens: &[Token<'_>], source: SourceId, dialect: Dialect) -> Parsed<usize> {
    let mut outer: Vec<Level> = Vec::new();
    let mut level = Level::default();
    let mut deepest = 0;
    for token in tokens {
        match token.text {
            "(" | "[" | "{" | "{!" | "{^" => {
                let inner = Level { base: level.depth() + 1, ..Level::default() };
                outer.push(std::mem::replace(&mut level, inner));
            }
            ")" | "]" | "}" | "!}" | "^}" => {
                level = outer.pop().unwrap_or_default();
                level.signs = 0;
            }
            "?" => level.questions += 1,
            "lambda" if dialect == Dialect::Four => {
                level.lambdas += 1;
                // The lambda's own colon must not close a question.
                level.questions += 1;
            }
            "\\" => level.lambdas += 1,
            ":" => level.questions = level.questions.saturating_sub(1),
            "," | "&" | "|" if level.questions == 0 => level = Level { base: level.base, ..Level::default() },
            "+" | "-" | "!" => level.signs += 1,
            _ => level.signs = 0,
        }
        deepest = deepest.max(level.depth());
        if deepest > DEEPEST_NESTING {
            return Err(Diagnostic::new(
                ErrorCode::TooLarge,
                format!("this nests deeper than {DEEPEST_NESTING} levels"),
            )
            .at(Span::new(source, token.range.clone()))
            .with_help("give the inner parts names of their own"));
        }
    }
    Ok(deepest)
}

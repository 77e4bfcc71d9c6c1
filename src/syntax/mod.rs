//! Turns text into trees with spans, by the grammars in `grammar/`. Knows nothing of the machine.

pub mod assembly;
pub mod data;
mod expression;
pub mod literal;
mod mistakes;
mod reader;
mod statement;
pub mod tokens;
pub mod tree;

#[cfg(test)]
mod tests;

pub use reader::{Reader, find_definition, is_complete};
pub use statement::parse_expression;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/calculist.pest"]
struct Grammar;

/// How deep expressions may nest in a statement, and lists and jsons in a data file.
pub const DEEPEST_NESTING: usize = 1000;

/// Runs one level of a walk over a tree, on a new piece of stack if this one is nearly used up.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

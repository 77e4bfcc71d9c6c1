//! Reads values for showing, with the names of the functions among them.

use rustc_hash::FxHashMap;

use super::Session;
use crate::compiler::RoutineKind;
use crate::machine::{Address, Value};
use crate::text::brief;
use crate::values::{ValueReader, ValueTree, shorten};

/// Characters of a lambda's text that are kept.
const LONGEST_LAMBDA: usize = 2000;

impl Session {
    /// As much of `value` as `width` columns could show. The cost depends on the width, not on the value.
    pub fn value_tree(&self, value: Value, width: usize) -> ValueTree {
        ValueReader::new(&self.machine, &|function| self.function_text(function)).tree(value, width)
    }

    /// Likewise, but as it was when MEM held `old_words`.
    pub fn value_tree_before(&self, value: Value, old_words: &FxHashMap<Address, i64>, width: usize) -> ValueTree {
        ValueReader::new(&self.machine, &|function| self.function_text(function)).tree_before(value, old_words, width)
    }

    /// `old` as it was when MEM held `old_words`, and `new` as it is, both around their first difference.
    pub fn value_change(
        &self,
        old: Value,
        new: Value,
        old_words: &FxHashMap<Address, i64>,
        width: usize,
    ) -> (ValueTree, ValueTree) {
        ValueReader::new(&self.machine, &|function| self.function_text(function)).change(old, new, old_words, width)
    }

    /// A value as a program would spell it, shortened to `width` columns.
    pub fn value_text(&self, value: Value, width: usize) -> String {
        shorten(&self.value_tree(value, width), width)
    }

    /// A function's name, or a lambda's text.
    fn function_text(&self, value: Value) -> Option<String> {
        let routine = self.function_of(value)?;
        if routine.kind == RoutineKind::Lambda {
            Some(brief(self.sources.text(routine.span), LONGEST_LAMBDA))
        } else {
            Some(routine.name.to_string())
        }
    }
}

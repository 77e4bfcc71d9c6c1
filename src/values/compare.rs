//! Finds the first place where an old and a new value differ in MEM.

use rustc_hash::FxHashSet;

use super::MemoryView;
use super::read::DEEPEST;
use crate::instruction::Type;
use crate::machine::{Address, Value};

/// How many cells or chars are compared before giving up: about a millisecond's worth.
const MOST_STEPS: usize = 30_000;

#[derive(Debug, PartialEq)]
pub(super) enum Likeness {
    Equal,
    /// The number of the entry or char that differs, after those of the entries that it is in.
    DifferAt(Vec<usize>),
    TooLarge,
}

pub(super) fn compare(before: MemoryView, old: Value, now: MemoryView, new: Value) -> Likeness {
    let mut search = Search { before, now, path: Vec::new(), compared: FxHashSet::default(), steps_left: MOST_STEPS };
    match search.values(old, new) {
        Ok(()) => Likeness::Equal,
        Err(Halt::Difference) => Likeness::DifferAt(search.path),
        Err(Halt::TooLarge) => Likeness::TooLarge,
    }
}

/// Why a search ends early.
enum Halt {
    Difference,
    TooLarge,
}

struct Search<'a> {
    before: MemoryView<'a>,
    now: MemoryView<'a>,
    path: Vec<usize>,
    /// Pairs of cells that need no second look, which ends the search of a cycle.
    compared: FxHashSet<(Address, Address)>,
    steps_left: usize,
}

impl Search<'_> {
    fn step(&mut self) -> Result<(), Halt> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Halt::TooLarge)?;
        Ok(())
    }

    fn values(&mut self, old: Value, new: Value) -> Result<(), Halt> {
        match old.type_of() {
            _ if old.code != new.code => Err(Halt::Difference),
            Some(Type::List | Type::Json) => self.containers(old, new),
            _ if old == new => Ok(()),
            Some(Type::String) => self.strings(old.address(), new.address()),
            _ => Err(Halt::Difference),
        }
    }

    /// Equal strings are stored once, so these two differ, even if there is no time to find where.
    fn strings(&mut self, old: Address, new: Address) -> Result<(), Halt> {
        let shorter = self.before.string_length(old).min(self.now.string_length(new)).min(MOST_STEPS);
        let is_equal = |index: &usize| self.before.char_at(old, *index) == self.now.char_at(new, *index);
        let equal = (0..shorter).take_while(is_equal).count();
        self.path.push(equal);
        Err(Halt::Difference)
    }

    /// The first cell from `cell` on that is not deleted.
    fn skip_deleted(&mut self, memory: MemoryView, mut cell: Address, is_json: bool) -> Result<Address, Halt> {
        while cell != Address::NULL && memory.value(memory.holder(cell, is_json)) == Value::DELETED {
            self.step()?;
            cell = memory.link(cell);
        }
        Ok(cell)
    }

    fn containers(&mut self, old: Value, new: Value) -> Result<(), Halt> {
        if self.path.len() >= DEEPEST {
            return Err(Halt::TooLarge);
        }
        let is_json = old.is(Type::Json);
        let mut old_cell = self.before.first_cell(old);
        let mut new_cell = self.now.first_cell(new);
        for index in 0.. {
            old_cell = self.skip_deleted(self.before, old_cell, is_json)?;
            new_cell = self.skip_deleted(self.now, new_cell, is_json)?;
            if (old_cell == Address::NULL && new_cell == Address::NULL) || !self.compared.insert((old_cell, new_cell)) {
                break;
            }
            self.step()?;
            self.path.push(index);
            if old_cell == Address::NULL || new_cell == Address::NULL {
                return Err(Halt::Difference);
            }
            let old_holder = self.before.holder(old_cell, is_json);
            let new_holder = self.now.holder(new_cell, is_json);
            if is_json && self.before.link(old_holder) != self.now.link(new_holder) {
                return Err(Halt::Difference);
            }
            self.values(self.before.value(old_holder), self.now.value(new_holder))?;
            self.path.pop();
            old_cell = self.before.link(old_cell);
            new_cell = self.now.link(new_cell);
        }
        Ok(())
    }
}

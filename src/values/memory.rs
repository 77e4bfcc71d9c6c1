//! The heap as it is, or as it was before the last step.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Excerpt, Rest};
use crate::instruction::Type;
use crate::machine::{Address, Machine, Value};

/// The bounds on a count at which the machine's index of lists is worth its time and its memory.
const INDEXED_COUNTS: Range<usize> = 2000..10_000;

/// Reads cells, fields and strings. Safe on whatever assembly has left in MEM.
#[derive(Clone, Copy)]
pub struct MemoryView<'a> {
    machine: &'a Machine,
    overwritten: Option<OverwrittenWords<'a>>,
}

#[derive(Clone, Copy)]
struct OverwrittenWords<'a> {
    words: &'a FxHashMap<Address, i64>,
    /// A bit for each block of MEM with one of the words, modulo 64. It spares a long walk most of its searches.
    blocks: u64,
}

fn block_bit(address: Address) -> u64 {
    1 << ((address.0 >> 6) & 63)
}

impl<'a> MemoryView<'a> {
    pub fn now(machine: &'a Machine) -> Self {
        Self { machine, overwritten: None }
    }

    /// MEM with the overwritten `words` put back.
    pub fn before(machine: &'a Machine, words: &'a FxHashMap<Address, i64>) -> Self {
        if words.is_empty() {
            return Self::now(machine);
        }
        let blocks = words.keys().fold(0, |blocks, address| blocks | block_bit(*address));
        Self { machine, overwritten: Some(OverwrittenWords { words, blocks }) }
    }

    #[inline]
    fn word(self, address: Address) -> i64 {
        if let Some(OverwrittenWords { words, blocks }) = self.overwritten
            && blocks & block_bit(address) != 0
            && let Some(old) = words.get(&address)
        {
            return *old;
        }
        self.machine.word(address)
    }

    /// The value in a cell or a triplet.
    #[inline]
    pub fn value(self, holder: Address) -> Value {
        Value { word: self.word(holder), code: self.word(holder.offset(-1)) }
    }

    /// A cell's next cell, or a triplet's key.
    #[inline]
    pub fn link(self, holder: Address) -> Address {
        Address(self.word(holder.offset(-2)))
    }

    /// The cell of the first entry of a list or json. A json begins with a dummy cell.
    pub fn first_cell(self, container: Value) -> Address {
        if container.is(Type::Json) { self.link(container.address()) } else { container.address() }
    }

    /// Where the value of the entry at `cell` is: in the cell itself, or for a json, in its triplet.
    #[inline]
    pub fn holder(self, cell: Address, is_json: bool) -> Address {
        if is_json { Address(self.word(cell)) } else { cell }
    }

    /// Counts the entries in at most `most` cells from `first` on, and tells how many cells it passed.
    pub fn count_entries(self, first: Address, is_json: bool, most: usize) -> (Rest, usize) {
        if !is_json
            && self.overwritten.is_none()
            && INDEXED_COUNTS.contains(&most)
            && let Some(length) = self.machine.plain_length(first, most + 1)
        {
            return if length > most { (Rest::AtLeast(most), most) } else { (Rest::Exactly(length), length) };
        }
        let mut count = 0;
        let mut steps: usize = 0;
        let mut cell = first;
        // Brent's way to find a cycle: come back to a landmark, which moves on at each power of two.
        let mut landmark = first;
        while cell != Address::NULL {
            if steps == most {
                return (Rest::AtLeast(count), steps);
            }
            if self.value(self.holder(cell, is_json)) != Value::DELETED {
                count += 1;
            }
            steps += 1;
            cell = self.link(cell);
            if cell == landmark {
                return (Rest::Endless, steps);
            }
            if steps.is_power_of_two() {
                landmark = cell;
            }
        }
        (if count == 0 { Rest::Nothing } else { Rest::Exactly(count) }, steps)
    }

    pub fn string_length(self, string: Address) -> usize {
        let length = self.word(string);
        if (0..=string.0).contains(&length) { length as usize } else { 0 }
    }

    pub fn char_at(self, string: Address, index: usize) -> char {
        char::from_u32(self.word(string.offset(-1 - index as i64)) as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    /// At most `count` chars of a string, after the first `skipped`.
    pub fn excerpt(self, string: Address, skipped: usize, count: usize) -> Excerpt {
        let length = self.string_length(string);
        let skipped = skipped.min(length);
        let text = (skipped..length).take(count).map(|index| self.char_at(string, index)).collect();
        Excerpt { skipped, text, length }
    }
}

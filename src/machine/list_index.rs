//! The cells of the long lists that were walked last, so that a walk can count its clops without being taken.
//!
//! It is derived from MEM, and relies on a list growing only at its end. It holds no cell of type null, which may be
//! deleted and takes more clops to pass.

use crate::instruction::Type;

const LISTS: usize = 8;

#[derive(Debug, Default)]
struct IndexedList {
    cells: Vec<u32>,
    /// Where the list that was last asked for begins in them. A recursion asks for one tail after another.
    start: usize,
}

impl IndexedList {
    fn begins_with(&self, first: i64, skipped: usize) -> bool {
        self.cells.get(self.start + skipped).is_some_and(|cell| i64::from(*cell) == first)
    }

    fn extend(&mut self, word: impl Fn(i64) -> i64, first: i64, wanted: usize) {
        let mut next = self.cells.last().map_or(first, |last| word(i64::from(*last) - 2));
        while self.cells.len() < self.start + wanted && next != 0 && word(next - 1) != Type::Null.code() {
            self.cells.push(next as u32);
            next = word(next - 2);
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct ListIndex {
    /// The one used last comes first.
    lists: [IndexedList; LISTS],
    is_stale: bool,
}

impl ListIndex {
    /// The cells from `first` on: `wanted` of them, or fewer if the list ends or has a null before that. `word`
    /// reads MEM.
    #[inline(never)]
    pub fn cells(&mut self, word: impl Fn(i64) -> i64, first: i64, wanted: usize) -> &[u32] {
        if std::mem::take(&mut self.is_stale) {
            self.lists = Default::default();
        }
        let found = self.lists.iter().position(|list| list.begins_with(first, 0) || list.begins_with(first, 1));
        if found != Some(0) {
            self.lists[..=found.unwrap_or(LISTS - 1)].rotate_right(1);
        }
        let list = &mut self.lists[0];
        if found.is_none() {
            list.cells.clear();
            list.start = 0;
        } else if !list.begins_with(first, 0) {
            list.start += 1;
        }
        list.extend(word, first, wanted);
        let cells = &list.cells[list.start..];
        &cells[..wanted.min(cells.len())]
    }

    /// Has [`ListIndex::cells`] find `first` if it is any of the first `most` cells of a list, and not only the next one.
    pub fn turn_to(&mut self, first: i64, most: usize) {
        for list in &mut self.lists {
            if let Some(start) = list.cells.iter().take(most).position(|cell| i64::from(*cell) == first) {
                list.start = start;
                return;
            }
        }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.is_stale = true;
    }
}

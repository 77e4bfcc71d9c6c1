//! An index of the keys of long jsons, so that a search can count the clops of its walk without taking it.
//!
//! It is derived from MEM, and relies on a json changing only at its end. Whatever else happens drops it.

use std::cell::Cell;

use rustc_hash::FxHashMap;

/// The cells of one json, as far as they have been indexed.
#[derive(Debug)]
struct IndexedJson {
    /// The dummy cell first.
    cells: Vec<u32>,
    /// For each key, how many fields come before the first that has it.
    fields_before: FxHashMap<u32, u32>,
}

impl IndexedJson {
    fn catch_up(&mut self, memory: &[Cell<i64>]) -> Option<()> {
        let word = |address: i64| memory.get(address as usize).map(Cell::get);
        loop {
            let next = word(i64::from(*self.cells.last()?) - 2)?;
            if next == 0 {
                return Some(());
            }
            let key = word(word(next)? - 2)?;
            self.fields_before.entry(key as u32).or_insert(self.cells.len() as u32 - 1);
            self.cells.push(next as u32);
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct FieldIndex {
    /// `None` for a json that has had a cell taken out. It may well lose more, so it is searched by walking.
    jsons: FxHashMap<i64, Option<IndexedJson>>,
    latest: i64,
}

impl FieldIndex {
    /// Whether `json` is the one that the index answered for last, and so is long.
    #[inline(always)]
    pub fn knows(&self, json: i64) -> bool {
        self.latest == json
    }

    /// The cell from which a search has one more field to pass before it meets `key` or the json's end, and the
    /// number of fields up to there. Passing that one leaves the working registers as the whole walk would.
    #[inline(never)]
    pub fn cell_before(&mut self, memory: &[Cell<i64>], json: i64, key: i64) -> Option<(i64, u64)> {
        let fresh = || Some(IndexedJson { cells: vec![json as u32], fields_before: FxHashMap::default() });
        let indexed = self.jsons.entry(json).or_insert_with(fresh).as_mut()?;
        self.latest = json;
        let mut passed = indexed.fields_before.get(&(key as u32)).copied();
        if passed.is_none() {
            indexed.catch_up(memory)?;
            passed = indexed.fields_before.get(&(key as u32)).copied();
        }
        let passed = passed.map_or(indexed.cells.len() - 1, |passed| passed as usize).saturating_sub(1);
        Some((i64::from(indexed.cells[passed]), passed as u64))
    }

    pub fn note_cell_taken_out(&mut self, json: i64) {
        if let Some(indexed) = self.jsons.get_mut(&json) {
            *indexed = None;
        }
        self.latest = 0;
    }

    pub fn retain(&mut self, is_live: impl Fn(i64) -> bool) {
        self.jsons.retain(|json, _| is_live(*json));
        self.latest = 0;
    }

    pub fn clear(&mut self) {
        self.retain(|_| false);
    }
}

//! An index of the string pool, so that finding a string does not walk the chain from FSPP.
//!
//! It is derived from MEM: after a jump in time it is wound back if it can be, and otherwise rebuilt when next needed.

use std::cell::Cell;

use hashbrown::HashTable;

/// A word of MEM, as the collector or as the microcode has it.
pub(super) trait Word {
    fn get(&self) -> i64;
}

impl Word for i64 {
    #[inline(always)]
    fn get(&self) -> i64 {
        *self
    }
}

impl Word for Cell<i64> {
    #[inline(always)]
    fn get(&self) -> i64 {
        Cell::get(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct PoolEntry {
    hash: u32,
    address: u32,
}

impl PoolEntry {
    /// The table takes its bucket from the low bits and its tag from the high ones.
    fn spread(hash: u32) -> u64 {
        u64::from(hash) << 32 | u64::from(hash)
    }
}

#[derive(Debug, Default)]
pub(super) struct Pool {
    table: HashTable<PoolEntry>,
    stale: bool,
    /// The clop of the last change that cannot be wound back, and the strings added since, with their clops.
    settled: u64,
    added: Vec<(u64, PoolEntry)>,
}

/// The chars of the string at `address`, last first, followed by its length.
#[inline]
pub(super) fn string_words<W: Word>(memory: &[W], address: i64) -> Option<&[W]> {
    let top = usize::try_from(address).ok()?;
    let length = usize::try_from(memory.get(top)?.get()).ok()?;
    memory.get(top.checked_sub(length)?..=top)
}

/// The strings linked from `first`, each with the address of its link.
pub(super) fn chain<W: Word>(memory: &[W], first: i64) -> impl Iterator<Item = (i64, usize)> {
    let with_link = |address: i64| {
        if address == 0 {
            return None;
        }
        let words = string_words(memory, address)?;
        Some((address, (address as usize).checked_sub(words.len())?))
    };
    std::iter::successors(with_link(first), move |(_, link)| with_link(memory[*link].get())).take(memory.len() / 2)
}

impl Pool {
    #[inline]
    fn hash(words: &[Cell<i64>]) -> u32 {
        let mix = |hash: u64, bits: u64| (hash.rotate_left(26) ^ bits).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        // Most chars have 16 bits at most, so four are mixed in at once.
        let packed =
            |chars: &[Cell<i64>]| chars.iter().fold(0, |bits: u64, word| bits.rotate_left(16) ^ word.get() as u64);
        let (fours, rest) = words.as_chunks::<4>();
        let hash = fours.iter().fold(packed(rest), |hash, four| mix(hash, packed(four)));
        (mix(mix(hash, 0), 0) >> 32) as u32
    }

    /// The hash of the string at `address`, and the pooled string equal to it or 0.
    #[inline]
    pub fn find(&mut self, memory: &[Cell<i64>], first: i64, address: i64) -> (u32, i64) {
        self.find_words(memory, first, string_words(memory, address).unwrap_or(&[]))
    }

    /// The same for a string that is laid out as in MEM, but need not be there.
    #[inline]
    pub fn find_words(&mut self, memory: &[Cell<i64>], first: i64, words: &[Cell<i64>]) -> (u32, i64) {
        if self.stale {
            self.rebuild(memory, first);
        }
        let hash = Self::hash(words);
        let equal =
            |entry: &PoolEntry| entry.hash == hash && string_words(memory, i64::from(entry.address)) == Some(words);
        (hash, self.table.find(PoolEntry::spread(hash), equal).map_or(0, |entry| i64::from(entry.address)))
    }

    #[cold]
    fn rebuild(&mut self, memory: &[Cell<i64>], first: i64) {
        self.stale = false;
        self.table.clear();
        for (string, _) in chain(memory, first) {
            let hash = Self::hash(string_words(memory, string).unwrap_or(&[]));
            self.index(PoolEntry { hash, address: string as u32 });
        }
    }

    fn index(&mut self, entry: PoolEntry) {
        // A chain that assembly has bent into a cycle names the same strings over and over.
        self.table
            .entry(PoolEntry::spread(entry.hash), |known| *known == entry, |known| PoolEntry::spread(known.hash))
            .or_insert(entry);
    }

    pub fn insert(&mut self, hash: u32, address: i64, clop: u64) {
        let entry = PoolEntry { hash, address: address as u32 };
        self.index(entry);
        self.added.push((clop, entry));
    }

    pub fn retain(&mut self, clop: u64, is_live: impl Fn(i64) -> bool) {
        self.table.retain(|entry| is_live(i64::from(entry.address)));
        self.settled = clop;
        self.added.clear();
    }

    /// Follows a jump to a moment whose pool last changed at clop `changed`.
    pub fn return_to(&mut self, changed: u64) {
        while let Some((_, entry)) = self.added.pop_if(|(clop, _)| *clop > changed) {
            if let Ok(found) = self.table.find_entry(PoolEntry::spread(entry.hash), |known| *known == entry) {
                found.remove();
            }
        }
        if self.added.last().map_or(self.settled, |(clop, _)| *clop) != changed {
            self.stale = true;
            self.settled = changed;
            self.added.clear();
        }
    }
}

//! An index of the string pool, so that finding a string does not walk the chain from FSPP.
//!
//! It is derived from MEM: after a jump in time it is wound back if it can be, and otherwise rebuilt when next needed.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Entry {
    hash: u32,
    address: u32,
}

impl Entry {
    /// The table takes its bucket from the low bits and its tag from the high ones.
    fn spread(hash: u32) -> u64 {
        u64::from(hash) << 32 | u64::from(hash)
    }
}

#[derive(Debug, Default)]
pub(super) struct Pool {
    table: HashTable<Entry>,
    stale: bool,
    /// The clop of the last change that cannot be wound back, and the strings added since, with their clops.
    settled: u64,
    added: Vec<(u64, Entry)>,
}

/// The chars of the string at `address`, last first, followed by its length.
#[inline]
pub(super) fn string_words(memory: &[i64], address: i64) -> Option<&[i64]> {
    let top = usize::try_from(address).ok()?;
    let length = usize::try_from(*memory.get(top)?).ok()?;
    memory.get(top.checked_sub(length)?..=top)
}

/// The strings linked from `first`, each with the address of its link.
pub(super) fn chain(memory: &[i64], first: i64) -> impl Iterator<Item = (i64, usize)> {
    let with_link = |address: i64| {
        let words = string_words(memory, address).filter(|_| address != 0)?;
        Some((address, (address as usize).checked_sub(words.len())?))
    };
    std::iter::successors(with_link(first), move |(_, link)| with_link(memory[*link])).take(memory.len() / 2)
}

impl Pool {
    fn hash(words: &[i64]) -> u32 {
        let hash = FxBuildHasher.hash_one(words);
        (hash ^ hash >> 32) as u32
    }

    /// The hash of the string at `address`, and the pooled string equal to it or 0.
    pub fn find(&mut self, memory: &[i64], first: i64, address: i64) -> (u32, i64) {
        if std::mem::take(&mut self.stale) {
            self.table.clear();
            for (string, _) in chain(memory, first) {
                self.index(Entry {
                    hash: Self::hash(string_words(memory, string).unwrap_or(&[])),
                    address: string as u32,
                });
            }
        }
        let words = string_words(memory, address).unwrap_or(&[]);
        let hash = Self::hash(words);
        let equal = |entry: &Entry| entry.hash == hash && string_words(memory, i64::from(entry.address)) == Some(words);
        (hash, self.table.find(Entry::spread(hash), equal).map_or(0, |entry| i64::from(entry.address)))
    }

    fn index(&mut self, entry: Entry) {
        // A chain that assembly has bent into a cycle names the same strings over and over.
        self.table
            .entry(Entry::spread(entry.hash), |known| *known == entry, |known| Entry::spread(known.hash))
            .or_insert(entry);
    }

    pub fn insert(&mut self, hash: u32, address: i64, clop: u64) {
        let entry = Entry { hash, address: address as u32 };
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
            if let Ok(found) = self.table.find_entry(Entry::spread(entry.hash), |known| *known == entry) {
                found.remove();
            }
        }
        if self.added.last().map_or(self.settled, |(clop, _)| *clop) != changed {
            (self.stale, self.settled) = (true, changed);
            self.added.clear();
        }
    }
}

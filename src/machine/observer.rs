//! Who is told about each micro-instruction on the slow path.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::micro::{Micro, Register};
use super::{Address, Value};

/// What kind of place a side effect changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    Variable,
    Element,
    Field,
    /// A field that the assignment has just added.
    NewField,
    /// The link of a list's last cell, set by `+`.
    Link,
}

/// A store into a variable, or into a cell or triplet that was already built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub kind: ChangeKind,
    pub address: Address,
    pub old: Value,
    pub new: Value,
}

/// Every method does nothing by default, and then costs nothing.
pub trait Observer {
    /// Whether it ever refuses in [`Observer::admits`].
    const STOPS_MIDWAY: bool = false;

    /// Whether a walk may be counted without being taken, so that it does not hear all of it.
    #[inline(always)]
    fn allows_shortcuts(&self) -> bool {
        false
    }

    /// If it allows none, the clop up to which it would not miss a walk all the same.
    #[inline(always)]
    fn deaf_until(&self) -> u64 {
        0
    }

    /// Whether the micro-instruction after clop `clops` may happen.
    #[inline(always)]
    fn admits(&self, _clops: u64) -> bool {
        true
    }

    #[inline(always)]
    fn micro(&mut self, _clop: u64, _describe: impl FnOnce() -> Micro) {}

    #[inline(always)]
    fn changing(&mut self, _change: Change) {}
}

/// Notes what instructions do to memory, quickly enough to search a long run with.
#[derive(Debug, Default)]
pub struct Tracker {
    /// A word to look out for, and whether the last instruction wrote it.
    pub probe: Option<Address>,
    pub probe_written: bool,
    /// The last instruction's side effect.
    pub change: Option<Change>,
    is_ignored: bool,
}

impl Tracker {
    /// For a run, which has no use for one. An observer of its own would be another copy of all the microcode.
    pub(super) fn ignored() -> Self {
        Self { is_ignored: true, ..Self::default() }
    }

    pub(super) fn begin_instruction(&mut self) {
        self.probe_written = false;
        self.change = None;
    }
}

impl Observer for Tracker {
    #[inline(always)]
    fn allows_shortcuts(&self) -> bool {
        self.is_ignored
    }

    #[inline(always)]
    fn micro(&mut self, _clop: u64, describe: impl FnOnce() -> Micro) {
        if let Micro::Write { address, .. } = describe() {
            self.probe_written |= self.probe == Some(Address(address.value));
        }
    }

    #[inline(always)]
    fn changing(&mut self, change: Change) {
        self.change = Some(change);
    }
}

/// What has been written since the journal was last cleared, with the value each place had then.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    pub words: FxHashMap<Address, i64>,
    pub registers: FxHashMap<Register, i64>,
    pub changes: Vec<Change>,
    pub printed: bool,
}

impl Journal {
    /// An instruction may write millions of words; a screen cannot show them.
    const MOST_WORDS: usize = 4096;

    pub fn note(&mut self, micro: &Micro) {
        match *micro {
            Micro::Write { address, old, .. } if self.words.len() < Self::MOST_WORDS => {
                self.words.entry(Address(address.value)).or_insert(old);
            }
            Micro::Output { .. } => self.printed = true,
            _ => {}
        }
        if let Some((register, old, _)) = micro.register_change() {
            self.registers.entry(register).or_insert(old);
        }
    }
}

/// Keeps micro-instructions with their values, and can stop the machine between any two.
#[derive(Debug, Default)]
pub struct Recorder {
    /// The clop to stop at.
    pub limit: u64,
    /// The latest micro-instructions, oldest first.
    pub recent: VecDeque<Micro>,
    pub journal: Journal,
    /// Clops up to this one are not kept, which spares the early part of a very long instruction.
    pub keep_after: u64,
    /// How many have been kept, with those that are no longer recent.
    #[cfg(test)]
    pub(super) kept: u64,
}

impl Recorder {
    const KEPT: usize = 256;

    pub fn until(limit: u64) -> Self {
        Self { limit, ..Self::default() }
    }

    #[inline(never)]
    fn keep(&mut self, micro: Micro) {
        if self.recent.len() == Self::KEPT {
            self.recent.pop_front();
        }
        self.journal.note(&micro);
        self.recent.push_back(micro);
        #[cfg(test)]
        {
            self.kept += 1;
        }
    }
}

impl Observer for Recorder {
    const STOPS_MIDWAY: bool = true;

    #[inline(always)]
    fn deaf_until(&self) -> u64 {
        self.keep_after
    }

    #[inline(always)]
    fn admits(&self, clops: u64) -> bool {
        clops < self.limit
    }

    #[inline(always)]
    fn micro(&mut self, clop: u64, describe: impl FnOnce() -> Micro) {
        if clop > self.keep_after {
            self.keep(describe());
        }
    }

    fn changing(&mut self, change: Change) {
        self.journal.changes.push(change);
    }
}

//! How the microcode reaches MEM. The microcode is generic in this, and compiled once for each kind of bus.

use std::cell::Cell;

use super::micro::Micro;
use super::observer::{Change, Observer};

pub(super) trait Bus {
    /// The fast path handles only the common cases. At anything else it bails out, before the instruction has
    /// changed anything, and the slow path runs the instruction from its start.
    const IS_FAST: bool = true;
    /// Whether the machine may be shown between two micro-instructions.
    const IS_SHOWN: bool = false;

    /// The size of MEM.
    fn words(&self) -> usize;

    /// `None` outside MEM.
    fn load(&self, address: i64) -> Option<i64>;

    /// The address is one that [`Bus::load`] has accepted.
    fn store(&mut self, address: i64, word: i64);

    /// The same for a word near the top of the stack, which the fast path may keep elsewhere.
    #[inline(always)]
    fn load_stack(&self, address: i64) -> Option<i64> {
        self.load(address)
    }

    #[inline(always)]
    fn store_stack(&mut self, address: i64, word: i64) {
        self.store(address, word);
    }

    /// Where the running frame is in MEM.
    #[inline(always)]
    fn true_fp(&self, fp: i64) -> i64 {
        fp
    }

    /// The highest address that the heap must leave to the stack.
    #[inline(always)]
    fn stack_end(&self, sp: i64) -> i64 {
        sp
    }

    /// All of MEM, apart from the top of the stack.
    fn cells(&mut self) -> &[Cell<i64>] {
        &[]
    }

    /// MEM as the collector needs it. The fast path does not have it.
    #[inline(always)]
    fn whole_memory(&mut self) -> Option<&mut [i64]> {
        None
    }

    /// Tells of a tail call at `clop`. The answer is whether the bus will see to counting it.
    #[inline(always)]
    fn takes_over_reuse(&mut self, _clop: u64) -> bool {
        false
    }

    /// Whether a walk may be counted without being taken.
    #[inline(always)]
    fn allows_shortcuts(&self) -> bool {
        true
    }

    /// See [`Observer::deaf_until`].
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

/// The bus of the slow path: every word is in MEM, and an observer is told what happens.
pub(super) struct SlowBus<'m, O: Observer> {
    pub memory: &'m mut [i64],
    pub observer: &'m mut O,
}

impl<O: Observer> Bus for SlowBus<'_, O> {
    const IS_FAST: bool = false;
    const IS_SHOWN: bool = O::STOPS_MIDWAY;

    #[inline(always)]
    fn words(&self) -> usize {
        self.memory.len()
    }

    #[inline(always)]
    fn load(&self, address: i64) -> Option<i64> {
        self.memory.get(address as usize).copied()
    }

    #[inline(always)]
    fn store(&mut self, address: i64, word: i64) {
        if let Some(place) = self.memory.get_mut(address as usize) {
            *place = word;
        }
    }

    #[inline(always)]
    fn cells(&mut self) -> &[Cell<i64>] {
        Cell::from_mut(self.memory).as_slice_of_cells()
    }

    #[inline(always)]
    fn whole_memory(&mut self) -> Option<&mut [i64]> {
        Some(self.memory)
    }

    #[inline(always)]
    fn allows_shortcuts(&self) -> bool {
        self.observer.allows_shortcuts()
    }

    #[inline(always)]
    fn deaf_until(&self) -> u64 {
        self.observer.deaf_until()
    }

    #[inline(always)]
    fn admits(&self, clops: u64) -> bool {
        self.observer.admits(clops)
    }

    #[inline(always)]
    fn micro(&mut self, clop: u64, describe: impl FnOnce() -> Micro) {
        self.observer.micro(clop, describe);
    }

    #[inline(always)]
    fn changing(&mut self, change: Change) {
        self.observer.changing(change);
    }
}

//! Growing the stack and the heap, with the collector called in first when it has work to do.

use crate::machine::collector::Heap;
use crate::machine::core::{Core, GP, HP, SP, Source, Step, Target, WR3};
use crate::machine::observer::Observer;
use crate::machine::{Address, Fault};

impl<O: Observer> Core<'_, O> {
    /// The collector's view of the machine. Its work is outside the count.
    pub(super) fn heap(&mut self) -> Heap<'_, O> {
        self.settle();
        Heap { memory: self.memory, state: self.state, observer: self.observer }
    }

    /// Tests that the stack may grow up to `top`.
    #[inline(always)]
    pub(super) fn claim_stack(&mut self, top: impl Source) -> Step {
        if self.get(top) > self.get(HP) {
            self.detour()?;
            self.heap().collect_for_room();
        }
        if self.is_at_most(top, HP)? { Ok(()) } else { self.exhausted() }
    }

    /// The stack has met the heap. The larger of the two gets the blame.
    #[inline(always)]
    pub(super) fn exhausted(&mut self) -> Step {
        let heap_words = self.memory.len() as i64 - self.get(HP);
        self.fail(if self.sp > heap_words { Fault::StackOverflow } else { Fault::OutOfMemory })
    }

    /// Takes three words for a cell or a triplet, in as many clops from either source. Uses WR3.
    #[inline(always)]
    pub(super) fn allocate(&mut self, triplet: impl Target) -> Step {
        let hp = self.get(HP);
        if self.get(GP) == 0 && (hp < self.state.ledger.collector.floor || hp - 3 < self.sp) {
            self.detour()?;
            self.heap().supply_triplets();
        }
        if self.is(GP, 0)? {
            self.copy(triplet, HP)?;
            self.subtract(WR3, HP, 3)?;
            if !self.is_at_most(SP, WR3)? {
                return self.exhausted();
            }
            self.copy(HP, WR3)?;
        } else {
            self.copy(triplet, GP)?;
            self.read_below(WR3, GP, 2)?;
            self.copy(GP, WR3)?;
        }
        self.observer.allocated(Address(self.get(triplet)));
        Ok(())
    }
}

//! Growing the stack and the heap, with the collector called in first when it has work to do.

use crate::machine::bus::Bus;
use crate::machine::collector::Heap;
use crate::machine::core::{Abandoned, Attempt, Core, GP, HP, SP, TargetRegister, WR3, WordSource};
use crate::machine::{Address, Fault, Value};

/// The fast path leaves a longer list to the slow one, which also finds out whether it is a cycle.
const MOST_CELLS_COPIED: i64 = 10_000;
/// More clops than a loop takes for each triplet that it makes.
const CLOPS_FOR_TRIPLET: u64 = 100;

impl<B: Bus> Core<'_, B> {
    /// The collector's view of the machine. Its work is outside the count.
    #[inline(always)]
    pub(super) fn heap(&mut self) -> Attempt<Heap<'_>> {
        self.bail_out()?;
        self.settle();
        let memory = self.bus.whole_memory().ok_or(Abandoned)?;
        Ok(Heap { memory, state: self.state })
    }

    /// Tests that the stack may grow up to `top`.
    #[inline(always)]
    pub(super) fn claim_stack(&mut self, top: impl WordSource) -> Attempt {
        if B::IS_FAST {
            // The fast path runs only in frames that have room to spare, so it counts the test without making it.
            self.clops += 1;
            return Ok(());
        }
        if self.get(top) > self.get(HP) {
            self.heap()?.collect_for_room();
        }
        if self.is_at_most(top, HP)? { Ok(()) } else { self.exhausted() }
    }

    /// The stack has met the heap. The larger of the two gets the blame.
    #[inline(always)]
    pub(super) fn exhausted(&mut self) -> Attempt {
        let heap_words = self.bus.words() as i64 - self.get(HP);
        self.fail(if self.sp > heap_words { Fault::StackOverflow } else { Fault::OutOfMemory })
    }

    /// Goes first in an instruction that allocates `count` times, since the fast path cannot bail out after the first.
    #[inline(always)]
    pub(super) fn bail_out_unless_triplets_are_ready(&self, count: i64) -> Attempt {
        if !B::IS_FAST {
            return Ok(());
        }
        let (mut freed, mut missing) = (self.get(GP), count);
        while freed != 0 && missing > 0 {
            freed = self.bus.load(freed - 2).unwrap_or(0);
            missing -= 1;
        }
        if missing > 0 && self.needs_collector(self.get(HP) - 3 * (missing - 1)) { self.bail_out() } else { Ok(()) }
    }

    /// The same before a loop that makes `count` triplets, which must not meet the ceiling either.
    #[inline(always)]
    pub(super) fn bail_out_unless_ready_to_build(&self, count: i64) -> Attempt {
        self.bail_out_past_ceiling((count as u64).saturating_mul(CLOPS_FOR_TRIPLET))?;
        self.bail_out_unless_triplets_are_ready(count)
    }

    /// The same before a loop that makes so many `triplets` for each cell from `first` on, up to `most_cells`.
    #[inline(always)]
    pub(super) fn bail_out_unless_ready_to_copy(&self, first: i64, most_cells: i64, triplets: i64) -> Attempt {
        if !B::IS_FAST {
            return Ok(());
        }
        let word = |address: i64| self.bus.load(address).unwrap_or(0);
        let (mut cell, mut count) = (first, 0);
        while cell != 0 && count < most_cells {
            let is_deleted = Value { word: word(cell), code: word(cell - 1) } == Value::DELETED;
            if is_deleted || count == MOST_CELLS_COPIED {
                return self.bail_out();
            }
            cell = word(cell - 2);
            count += 1;
        }
        self.bail_out_unless_ready_to_build(count * triplets)
    }

    /// Whether the collector must have its say before a triplet is taken at `hp`.
    #[inline(always)]
    fn needs_collector(&self, hp: i64) -> bool {
        hp < self.state.ledger.collector.floor || hp - 3 < self.bus.stack_end(self.sp)
    }

    /// Takes three words for a cell or a triplet, in as many clops from either source. Uses WR3.
    #[inline(always)]
    pub(super) fn allocate(&mut self, triplet: impl TargetRegister) -> Attempt {
        if self.get(GP) == 0 && self.needs_collector(self.get(HP)) {
            self.heap()?.supply_triplets();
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
        self.state.listener.hear_allocation(Address(self.get(triplet)), self.now());
        Ok(())
    }
}

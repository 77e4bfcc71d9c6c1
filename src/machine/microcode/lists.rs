//! Building, walking and linking lists. Builders use WR1 to WR4, so the loops around them keep to the rest.

use super::shortcuts::{APPEND_ROUND, LENGTH_ROUND, SHORT_WALK};
use crate::instruction::Type;
use crate::machine::bus::Bus;
use crate::machine::core::{Attempt, Core, SP, TargetRegister, WR1, WR2, WR3, WR4, WR6, WR7, WR8, WR9, WordSource};
use crate::machine::micro::{Alu, Condition};
use crate::machine::observer::ChangeKind;
use crate::machine::{Fault, value::DELETED};

impl<B: Bus> Core<'_, B> {
    /// Writes the three words of a cell or a triplet. Uses WR3.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        at: impl WordSource,
        first: impl WordSource,
        second: impl WordSource,
        third: impl WordSource,
    ) -> Attempt {
        self.write(at, first)?;
        self.subtract(WR3, at, 1)?;
        self.write(WR3, second)?;
        self.subtract(WR3, at, 2)?;
        self.write(WR3, third)
    }

    /// Pops the top value into a new last cell, whose address is left in WR1.
    #[inline(always)]
    fn pop_into_cell(&mut self) -> Attempt {
        self.allocate(WR1)?;
        self.read_stack(WR4, SP)?;
        self.read_under_top(WR2, 1)?;
        self.fill(WR1, WR2, WR4, 0)?;
        self.pop()
    }

    #[inline(always)]
    pub(super) fn first_element(&mut self) -> Attempt {
        self.pop_into_cell()?;
        self.subtract(WR2, SP, 1)?;
        self.write_stack(WR2, WR1)?;
        self.write_stack(SP, WR1)
    }

    #[inline(always)]
    pub(super) fn later_element(&mut self) -> Attempt {
        self.pop_into_cell()?;
        self.read_stack(WR2, SP)?;
        self.subtract(WR2, WR2, 2)?;
        self.write(WR2, WR1)?;
        self.write_stack(SP, WR1)
    }

    /// `HLIST` or `CLIST`, whichever is due.
    #[inline(always)]
    pub(super) fn any_element(&mut self) -> Attempt {
        self.read_under_top(WR1, 2)?;
        if self.is(WR1, 0)? { self.first_element() } else { self.later_element() }
    }

    /// Adds a value to the list under construction on top of the stack.
    #[inline(always)]
    pub(super) fn collect_element(&mut self, word: impl WordSource, code: impl WordSource) -> Attempt {
        self.push(word, code)?;
        self.any_element()
    }

    /// `s` is already the value: only `e` has to become its type.
    #[inline(always)]
    pub(super) fn end(&mut self, built: Type) -> Attempt {
        self.write_stack(SP, built)
    }

    /// Leaves what was built on top of the stack in place of the operands at WR5.
    #[inline(always)]
    pub(super) fn built_result(&mut self, built: Type) -> Attempt {
        self.read_under_top(WR1, 1)?;
        self.result(WR1, built)
    }

    #[inline(always)]
    pub(super) fn attach_tail(&mut self) -> Attempt {
        self.operands()?;
        self.require(WR4, Type::List)?;
        if self.is(WR3, 0)? {
            std::hint::cold_path();
            return self.result(WR2, Type::List);
        }
        self.subtract(WR3, WR3, 2)?;
        self.write(WR3, WR2)?;
        self.pop()?;
        self.end(Type::List)
    }

    /// Whether a cell or a triplet bears the deletion mark. Leaves its type in WR4.
    #[inline(always)]
    pub(super) fn is_deleted(&mut self, at: impl WordSource) -> Attempt<bool> {
        self.read_below(WR4, at, 1)?;
        if !self.is(WR4, Type::Null)? {
            return Ok(false);
        }
        std::hint::cold_path();
        self.read(WR3, at)?;
        self.is(WR3, DELETED)
    }

    /// Moves `cell` past deleted cells, and tells whether one is left. If so, its type is in WR4.
    #[inline(always)]
    pub(super) fn skip_deleted(&mut self, cell: impl TargetRegister) -> Attempt<bool> {
        let since = self.clops;
        while !self.is(cell, 0)? {
            if !self.is_deleted(cell)? {
                return Ok(true);
            }
            self.bail_out()?;
            self.follow(cell)?;
            self.heed_walk(since)?;
        }
        Ok(false)
    }

    #[inline(always)]
    pub(super) fn follow(&mut self, cell: impl TargetRegister) -> Attempt {
        self.read_below(cell, cell, 2)
    }

    #[inline(always)]
    pub(super) fn begin_count(&mut self) -> Attempt {
        self.copy(WR7, 0)?;
        self.copy(WR8, 0)
    }

    /// Counts a cell in WR7, and fails on a cycle. Brent's way: WR8 remembers the 1st, 2nd, 4th, 8th… cell.
    #[inline(always)]
    pub(super) fn count_cell(&mut self, cell: impl WordSource) -> Attempt {
        if self.is(cell, WR8)? {
            return self.fail(Fault::Cycle);
        }
        self.add(WR7, WR7, 1)?;
        if self.test(WR7, Condition::PowerOfTwo, 0)? {
            self.copy(WR8, cell)?;
        }
        self.heed_ceiling()
    }

    /// Leaves in WR7 the length of the list in WR1.
    #[inline(always)]
    pub(super) fn list_length(&mut self) -> Attempt {
        self.begin_count()?;
        let (first, since) = (self.get(WR1), self.clops);
        while self.skip_deleted(WR1)? {
            self.count_cell(WR1)?;
            self.follow(WR1)?;
            self.skip_counted_cells(WR1, first, since, LENGTH_ROUND)?;
        }
        Ok(())
    }

    /// Moves WR1 to the first cell of the list operand.
    #[inline(always)]
    pub(super) fn first_cell(&mut self) -> Attempt {
        self.require(WR3, Type::List)?;
        if self.skip_deleted(WR1)? { Ok(()) } else { self.fail(Fault::EmptyList) }
    }

    #[inline(always)]
    pub(super) fn head(&mut self) -> Attempt {
        self.operand()?;
        self.first_value()
    }

    #[inline(always)]
    pub(super) fn first_value(&mut self) -> Attempt {
        self.first_cell()?;
        self.read(WR1, WR1)?;
        self.replace(WR1, WR4)
    }

    #[inline(always)]
    pub(super) fn tail(&mut self) -> Attempt {
        self.operand()?;
        self.first_cell()?;
        self.follow(WR1)?;
        self.replace(WR1, Type::List)
    }

    /// Moves WR1 on by WR2 elements, and tells whether there is one there. If so, its type is in WR4.
    #[inline(always)]
    pub(super) fn advance(&mut self) -> Attempt<bool> {
        let most_cells = self.bus.words() as i64 / 3;
        if !self.is_at_most(WR2, most_cells)? {
            self.bail_out()?;
            self.skip_laps(most_cells)?;
        }
        if self.get(WR2) > SHORT_WALK {
            self.skip_cells()?;
        }
        self.walk(WR2)
    }

    #[inline(always)]
    fn walk(&mut self, distance: impl TargetRegister) -> Attempt<bool> {
        while self.skip_deleted(WR1)? {
            if self.is(distance, 0)? {
                return Ok(true);
            }
            self.follow(WR1)?;
            self.subtract(distance, distance, 1)?;
            self.heed_ceiling()?;
        }
        Ok(false)
    }

    /// Only a cycle has more cells than fit in MEM. Whole laps of it are left out, so no index takes long.
    fn skip_laps(&mut self, most_cells: i64) -> Attempt {
        self.copy(WR7, most_cells)?;
        if !self.walk(WR7)? {
            return Ok(());
        }
        self.subtract(WR2, WR2, most_cells)?;
        self.copy(WR8, WR1)?;
        let since = self.clops;
        loop {
            self.follow(WR1)?;
            self.skip_deleted(WR1)?;
            self.add(WR7, WR7, 1)?;
            if self.is(WR1, WR8)? {
                return self.compute(WR2, WR2, Alu::Remainder, WR7);
            }
            self.heed_walk(since)?;
        }
    }

    /// The list case of `ADD`.
    #[inline(always)]
    pub(super) fn append(&mut self) -> Attempt {
        self.require(WR3, Type::List)?;
        self.require(WR4, Type::List)?;
        if !self.skip_deleted(WR1)? {
            return self.result(WR2, Type::List);
        }
        self.begin_count()?;
        self.copy(WR6, WR1)?;
        let since = self.clops;
        loop {
            self.skip_counted_cells(WR6, self.get(WR1), since, APPEND_ROUND)?;
            self.count_cell(WR6)?;
            self.subtract(WR9, WR6, 2)?;
            self.read(WR6, WR9)?;
            if self.is(WR6, 0)? {
                break;
            }
        }
        if !self.is(WR2, 0)? {
            self.announce(ChangeKind::Link, self.get(WR9).wrapping_add(2), WR2, Type::List)?;
            self.write(WR9, WR2)?;
        }
        self.pop()
    }

    /// Leaves a copy of the list in WR1: WR6 elements at most if `bounded`, or else all.
    #[inline(always)]
    pub(super) fn copy_list(&mut self, bounded: bool) -> Attempt {
        self.bail_out_unless_ready_to_copy(self.get(WR1), if bounded { self.get(WR6) } else { i64::MAX }, 1)?;
        self.copy(WR9, WR1)?;
        self.push(0, 0)?;
        self.begin_count()?;
        while !(bounded && self.is_at_most(WR6, 0)?) && self.skip_deleted(WR9)? {
            if bounded {
                self.subtract(WR6, WR6, 1)?
            } else {
                self.count_cell(WR9)?
            }
            self.read(WR1, WR9)?;
            self.collect_element(WR1, WR4)?;
            self.follow(WR9)?;
        }
        self.built_result(Type::List)
    }
}

//! Strings. A new one is written at NSPP, with WR7 at its last word, and kept only if the pool has no equal.

use super::shortcuts::COPY_ROUND;
use crate::instruction::Type;
use crate::machine::Fault;
use crate::machine::bus::Bus;
use crate::machine::core::{
    Attempt, Core, FSPP, FirstOperand, HP, LSPP, NSPP, SP, WR1, WR2, WR3, WR4, WR5, WR6, WR7, WR8, WR9, WordSource,
};
use crate::machine::micro::{Alu, Condition, LookupTable};

impl<B: Bus> Core<'_, B> {
    /// Finds room for a string of `length` chars and writes the length. Uses WR8.
    #[inline(always)]
    pub(super) fn open_string(&mut self, length: impl WordSource) -> Attempt {
        self.add(WR8, length, 2)?;
        let size = self.get(WR8);
        self.bail_out_past_ceiling(COPY_ROUND.wrapping_mul(size as u64))?;
        let room = match self.state.ledger.ready_room_for_string(size, self.bus.stack_end(self.sp)) {
            Some(room) => room,
            None => self.heap()?.room_for_string(size),
        };
        self.lookup(NSPP, LookupTable::Room, WR8, room)?;
        self.subtract(WR8, NSPP, WR8)?;
        if !self.is_at_most(SP, WR8)? {
            return self.fail(Fault::OutOfMemory);
        }
        self.write(NSPP, length)?;
        self.copy(WR7, NSPP)
    }

    #[inline(always)]
    pub(super) fn put_char(&mut self, character: impl WordSource) -> Attempt {
        self.subtract(WR7, WR7, 1)?;
        self.write(WR7, character)
    }

    /// Copies `count` chars, from the one under the address in WR6 on. Uses WR8 and WR9.
    #[inline(always)]
    fn put_chars(&mut self, count: impl WordSource) -> Attempt {
        self.subtract(WR9, WR6, count)?;
        self.copy_chars_at_once();
        while self.is_less(WR9, WR6)? {
            self.subtract(WR6, WR6, 1)?;
            self.read(WR8, WR6)?;
            self.put_char(WR8)?;
        }
        Ok(())
    }

    /// Leaves in WR1 the pooled string equal to the new one, which joins the pool if there was none.
    #[inline(always)]
    pub(super) fn close_string(&mut self) -> Attempt {
        let (hash, pooled) = self.state.find_new_string(self.bus.cells());
        self.lookup(WR1, LookupTable::Pool, NSPP, pooled)?;
        if self.is(WR1, 0)? {
            self.put_char(0)?;
            if self.is(LSPP, 0)? {
                self.copy(FSPP, NSPP)?;
            } else {
                self.read(WR8, LSPP)?;
                self.subtract(WR8, LSPP, WR8)?;
                self.subtract(WR8, WR8, 1)?;
                self.write(WR8, NSPP)?;
            }
            self.copy(LSPP, NSPP)?;
            self.subtract(WR7, WR7, 1)?;
            self.compute(HP, HP, Alu::Minimum, WR7)?;
            self.copy(WR1, NSPP)?;
            let below = self.get(WR7);
            self.state.keep_new_string(hash, below, self.now());
        }
        self.copy(NSPP, 0)
    }

    /// The string case of `ADD`.
    #[inline(always)]
    pub(super) fn concatenate(&mut self) -> Attempt {
        let adds_char = self.is(WR4, Type::Char)?;
        if adds_char {
            self.copy(WR4, 1)?;
        } else {
            self.require(WR4, Type::String)?;
            self.read(WR4, WR2)?;
        }
        self.read(WR3, WR1)?;
        self.add(WR6, WR3, WR4)?;
        self.open_string(WR6)?;
        self.copy(WR6, WR1)?;
        self.put_chars(WR3)?;
        if adds_char {
            self.put_char(WR2)?;
        } else {
            self.copy(WR6, WR2)?;
            self.put_chars(WR4)?;
        }
        self.close_string()?;
        self.result(WR1, Type::String)
    }

    /// Leaves the chars of WR1 from WR2 on: up to WR6 if `bounded`, or else all.
    #[inline(always)]
    pub(super) fn substring(&mut self, bounded: bool) -> Attempt {
        self.read(WR3, WR1)?;
        if bounded {
            self.compute(WR3, WR3, Alu::Minimum, WR6)?;
        }
        self.compute(WR2, WR2, Alu::Minimum, WR3)?;
        self.subtract(WR3, WR3, WR2)?;
        self.open_string(WR3)?;
        self.subtract(WR6, WR1, WR2)?;
        self.put_chars(WR3)?;
        self.close_string()?;
        self.result(WR1, Type::String)
    }

    /// Pushes a string whose length and chars come from a constant or a data file.
    pub(super) fn push_literal(&mut self, characters: &[char]) -> Attempt {
        // The stack grows first: afterwards the collector would not know of the new string.
        self.push(0, Type::Null)?;
        self.lookup(WR2, LookupTable::Literal, 0, characters.len() as i64)?;
        self.open_string(WR2)?;
        self.copy(WR1, 0)?;
        while self.is_less(WR1, WR2)? {
            let character = characters[self.get(WR1) as usize];
            self.add(WR1, WR1, 1)?;
            self.lookup(WR4, LookupTable::Literal, WR1, character as i64)?;
            self.put_char(WR4)?;
        }
        self.close_string()?;
        self.subtract(WR5, SP, 1)?;
        self.replace(WR1, Type::String)
    }

    #[inline(always)]
    pub(super) fn push_string(&mut self) -> Attempt {
        let number = self.ir.operand as usize;
        let known = self.state.ledger.constants.get(number).copied().unwrap_or(0);
        self.lookup(WR1, LookupTable::Constants, FirstOperand, i64::from(known))?;
        if !self.is(WR1, 0)? {
            return self.push(WR1, Type::String);
        }
        self.bail_out()?;
        self.push_literal(self.code.string(number))?;
        let (address, ledger) = (self.get(WR1) as u32, &mut self.state.ledger);
        ledger.constants.resize(ledger.constants.len().max(number + 1), 0);
        ledger.constants[number] = address;
        ledger.used_constants.push(number as u32);
        Ok(())
    }

    /// Writes a word at HP and moves HP down.
    fn extend_heap(&mut self, word: impl WordSource) -> Attempt {
        if !self.is_less(SP, HP)? {
            return self.exhausted();
        }
        self.write(HP, word)?;
        self.subtract(HP, HP, 1)
    }

    pub(super) fn start_string(&mut self) -> Attempt {
        self.heap()?.collect_if_due();
        self.copy(NSPP, HP)?;
        self.extend_heap(0)
    }

    /// Reads the open string's length into WR2, and tests that nothing else has taken the heap under it.
    fn open_length(&mut self) -> Attempt {
        if !self.is(NSPP, 0)? {
            self.read(WR2, NSPP)?;
            self.subtract(WR7, NSPP, WR2)?;
            self.subtract(WR4, WR7, 1)?;
            if self.is(WR4, HP)? {
                return Ok(());
            }
        }
        self.fail(Fault::NoOpenString)
    }

    pub(super) fn add_char(&mut self) -> Attempt {
        self.operand()?;
        self.require(WR3, Type::Char)?;
        self.open_length()?;
        self.extend_heap(WR1)?;
        self.add(WR2, WR2, 1)?;
        self.write(NSPP, WR2)?;
        self.pop()
    }

    pub(super) fn end_string(&mut self) -> Attempt {
        self.open_length()?;
        self.push(0, Type::Null)?;
        self.extend_heap(0)?;
        self.copy(HP, NSPP)?;
        self.close_string()?;
        self.subtract(WR5, SP, 1)?;
        self.replace(WR1, Type::String)
    }

    pub(super) fn string_element(&mut self) -> Attempt {
        self.operands()?;
        self.indexed_char()
    }

    #[inline(always)]
    pub(super) fn indexed_char(&mut self) -> Attempt {
        self.require(WR3, Type::String)?;
        self.require_index(WR2, WR4)?;
        self.read(WR3, WR1)?;
        if !self.is_less(WR2, WR3)? {
            return self.fail(Fault::PastTheEnd);
        }
        self.subtract(WR1, WR1, WR2)?;
        self.read_below(WR1, WR1, 1)?;
        self.result(WR1, Type::Char)
    }

    /// Compares the chars under WR7 with those under WR8, until WR8 is `end`. Leaves a differing pair in WR3 and WR4.
    #[inline(always)]
    fn chars_match(&mut self, end: impl WordSource) -> Attempt<bool> {
        while self.is_less(end, WR8)? {
            self.subtract(WR7, WR7, 1)?;
            self.read(WR3, WR7)?;
            self.subtract(WR8, WR8, 1)?;
            self.read(WR4, WR8)?;
            if !self.is(WR3, WR4)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Replaces the strings in WR1 and WR2 by the first chars in which they differ, or else by their lengths.
    #[inline(always)]
    pub(super) fn first_difference(&mut self) -> Attempt {
        self.copy(WR7, WR1)?;
        self.copy(WR8, WR2)?;
        self.read(WR1, WR1)?;
        self.read(WR2, WR2)?;
        self.compute(WR9, WR1, Alu::Minimum, WR2)?;
        self.subtract(WR9, WR8, WR9)?;
        if !self.chars_match(WR9)? {
            self.copy(WR1, WR3)?;
            self.copy(WR2, WR4)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn string_index(&mut self) -> Attempt {
        self.operands_and_index()?;
        self.require(WR3, Type::String)?;
        self.require(WR4, Type::String)?;
        self.read(WR4, WR2)?;
        self.subtract(WR9, WR2, WR4)?;
        loop {
            // The last start at which the sought string still fits.
            self.read(WR3, WR1)?;
            self.read(WR4, WR2)?;
            self.subtract(WR3, WR3, WR4)?;
            if !self.is_at_most(WR6, WR3)? {
                return self.result(-1, Type::Int);
            }
            self.subtract(WR7, WR1, WR6)?;
            self.copy(WR8, WR2)?;
            if self.chars_match(WR9)? {
                self.bail_out_past_ceiling(0)?;
                return self.result(WR6, Type::Int);
            }
            self.add(WR6, WR6, 1)?;
            self.heed_ceiling()?;
        }
    }

    /// Fails unless WR1 is the code of a char.
    #[inline(always)]
    pub(super) fn require_char_code(&mut self) -> Attempt {
        if self.test(WR1, Condition::IsChar, 0)? { Ok(()) } else { self.fail(Fault::NoSuchNumber) }
    }
}

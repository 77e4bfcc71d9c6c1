//! Jumps, calls, frames and closures.

use crate::instruction::Type;
use crate::machine::bus::Bus;
use crate::machine::core::{
    Attempt, Core, FP, FirstOperand, IP, SP, SecondOperand, WR1, WR2, WR3, WR4, WR5, WR6, WR7, WR8, WR9, WordSource,
};
use crate::machine::frame::DYNAMIC_LINK;
use crate::machine::micro::LookupTable;
use crate::machine::state::Status;
use crate::machine::{Fault, Value};

/// The fast path moves at most this many values in one instruction, which bounds how far it can overshoot.
pub const FEW: i64 = 16;

impl<B: Bus> Core<'_, B> {
    #[inline(always)]
    fn bail_out_if_many(&self, count: impl WordSource) -> Attempt {
        if self.get(count) as u64 > FEW as u64 { self.bail_out() } else { Ok(()) }
    }

    pub(super) fn init(&mut self) -> Attempt {
        self.words(WR1, FirstOperand)?;
        self.subtract(WR1, WR1, 1)?;
        self.claim_stack(WR1)?;
        self.copy(FP, 0)?;
        self.copy(SP, WR1)
    }

    pub(super) fn halt(&mut self) -> Attempt {
        self.copy(IP, -1)?;
        self.state.ledger.status = Status::Halted;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn jump(&mut self) -> Attempt {
        self.copy(IP, FirstOperand)
    }

    #[inline(always)]
    pub(super) fn jump_if(&mut self, wanted: bool) -> Attempt {
        self.operand()?;
        self.require(WR3, Type::Bool)?;
        self.pop()?;
        if self.is(WR1, 0)? != wanted { self.jump() } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn call(&mut self) -> Attempt {
        self.add(WR1, SP, 1)?;
        self.claim_stack(WR1)?;
        self.copy(SP, WR1)?;
        self.write_stack(SP, IP)?;
        self.jump()
    }

    #[inline(always)]
    pub(super) fn call_value(&mut self) -> Attempt {
        let is_closure = self.callee()?;
        self.pop()?;
        self.enter(is_closure, IP)
    }

    /// Reads the function on top as [`Self::operand`] does. For a closure, claims room for its values too.
    #[inline(always)]
    fn callee(&mut self) -> Attempt<bool> {
        self.operand()?;
        if self.is(WR3, Type::Function)? {
            return Ok(false);
        }
        self.require(WR3, Type::Closure)?;
        self.read_below(WR2, WR1, 1)?;
        self.bail_out_if_many(WR2)?;
        self.words(WR2, WR2)?;
        self.add(WR2, SP, WR2)?;
        self.claim_stack(WR2)?;
        Ok(true)
    }

    /// Jumps to the function in WR1. A closure's values go on the stack first, as further arguments.
    #[inline(always)]
    fn enter(&mut self, is_closure: bool, return_address: impl WordSource) -> Attempt {
        if is_closure {
            self.read_below(WR2, WR1, 2)?;
            self.read(WR1, WR1)?;
            while !self.is(WR2, 0)? {
                self.read(WR3, WR2)?;
                self.push_word(WR3)?;
                self.read_below(WR3, WR2, 1)?;
                self.push_word(WR3)?;
                self.read_below(WR2, WR2, 2)?;
            }
        }
        self.push_word(return_address)?;
        self.copy(IP, WR1)
    }

    /// Pushes one word into room that is already claimed.
    #[inline(always)]
    fn push_word(&mut self, word: impl WordSource) -> Attempt {
        self.add(SP, SP, 1)?;
        self.write_stack(SP, word)
    }

    #[inline(always)]
    pub(super) fn start(&mut self) -> Attempt {
        self.bail_out_if_many(FirstOperand)?;
        self.words(WR1, FirstOperand)?;
        self.add(WR2, SP, DYNAMIC_LINK)?;
        self.add(WR1, WR2, WR1)?;
        self.claim_stack(WR1)?;
        self.write_stack(WR2, FP)?;
        self.copy(FP, SP)?;
        self.copy(SP, WR2)?;
        while !self.is(SP, WR1)? {
            self.push_word(0)?;
            self.push_word(Type::Null)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn return_(&mut self) -> Attempt {
        self.operand()?;
        self.read_stack(IP, FP)?;
        self.words(WR5, FirstOperand)?;
        self.subtract(WR5, FP, WR5)?;
        self.add(WR2, FP, DYNAMIC_LINK)?;
        self.read_stack(FP, WR2)?;
        self.result(WR1, WR3)?;
        if self.duties.counts_reuses {
            let link = self.fp;
            self.state.ledger.reuses.pop_if(|reuse| reuse.link == link);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn move_arguments(&mut self) -> Attempt {
        self.bail_out_if_many(FirstOperand)?;
        self.count_reuse()?;
        self.words(WR1, FirstOperand)?;
        self.subtract(WR8, FP, WR1)?;
        self.subtract(WR6, SP, WR1)?;
        self.copy(WR9, WR6)?;
        self.slide(SP)?;
        self.copy(SP, WR6)
    }

    /// Copies the values above WR9, up to the word `last`, to WR8 and on.
    #[inline(always)]
    fn slide(&mut self, last: impl WordSource) -> Attempt {
        while !self.is(WR9, last)? {
            for _half in 0..2 {
                self.add(WR9, WR9, 1)?;
                self.read_stack(WR2, WR9)?;
                self.write_stack(WR8, WR2)?;
                self.add(WR8, WR8, 1)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tail_call(&mut self) -> Attempt {
        self.bail_out_if_many(FirstOperand)?;
        let is_closure = self.callee()?;
        self.count_reuse()?;
        self.read_stack(WR6, FP)?;
        self.add(WR7, FP, DYNAMIC_LINK)?;
        self.read_stack(WR7, WR7)?;
        self.words(WR8, SecondOperand)?;
        self.subtract(WR8, FP, WR8)?;
        self.subtract(WR4, WR5, 1)?;
        self.words(WR9, FirstOperand)?;
        self.subtract(WR9, WR4, WR9)?;
        self.slide(WR4)?;
        self.subtract(SP, WR8, 1)?;
        self.copy(FP, WR7)?;
        self.enter(is_closure, WR6)
    }

    #[inline(always)]
    pub(super) fn lift(&mut self) -> Attempt {
        self.bail_out_if_many(FirstOperand)?;
        self.words(WR9, FirstOperand)?;
        self.subtract(WR9, SP, WR9)?;
        self.read_stack(WR3, WR9)?;
        self.subtract(WR8, WR9, 1)?;
        self.read_stack(WR1, WR8)?;
        self.slide(SP)?;
        self.write_stack(WR8, WR1)?;
        self.write_stack(SP, WR3)
    }

    pub(super) fn store_function(&mut self) -> Attempt {
        self.operand()?;
        if !self.is(WR3, Type::Function)? {
            self.require(WR3, Type::Closure)?;
        }
        if 2 * self.state.ledger.set_aside.len() >= self.bus.words() {
            return self.fail(Fault::StackOverflow);
        }
        self.pop()?;
        let function = Value { word: self.get(WR1), code: self.get(WR3) };
        self.state.ledger.set_aside.push(function);
        Ok(())
    }

    pub(super) fn get_function(&mut self) -> Attempt {
        let Some(&function) = self.state.ledger.set_aside.last() else { return self.fail(Fault::NothingSetAside) };
        self.lookup(WR1, LookupTable::SetAside, 0, function.word)?;
        self.lookup(WR2, LookupTable::SetAside, 1, function.code)?;
        self.push(WR1, WR2)?;
        self.state.ledger.set_aside.pop();
        Ok(())
    }

    /// Bookkeeping for the debugger, outside the count.
    #[inline(always)]
    fn count_reuse(&mut self) -> Attempt {
        if self.bus.takes_over_reuse(self.clops) || !self.duties.counts_reuses {
            return Ok(());
        }
        let link = self.bus.load_stack(self.fp.wrapping_add(DYNAMIC_LINK)).unwrap_or(0);
        if !self.state.ledger.count_reuse_in_place(link, self.clops) {
            self.bail_out()?;
            self.state.ledger.reuses.reserve(1);
            self.state.ledger.count_reuse_in_place(link, self.clops);
        }
        Ok(())
    }

    /// A closure is a triplet: the function's address, the number of captured values, and the list of them.
    #[inline(always)]
    pub(super) fn closure(&mut self) -> Attempt {
        self.bail_out_if_many(FirstOperand)?;
        self.bail_out_unless_triplets_are_ready(self.get(FirstOperand) + 1)?;
        self.read_stack(WR1, SP)?;
        self.require(WR1, Type::Function)?;
        self.subtract(WR7, SP, 1)?;
        self.words(WR5, FirstOperand)?;
        self.subtract(WR5, WR7, WR5)?;
        self.copy(WR6, WR5)?;
        self.push(0, 0)?;
        while self.is_less(WR6, WR7)? {
            self.read_stack(WR1, WR6)?;
            self.add(WR6, WR6, 1)?;
            self.read_stack(WR2, WR6)?;
            self.add(WR6, WR6, 1)?;
            self.collect_element(WR1, WR2)?;
        }
        self.allocate(WR1)?;
        self.read_stack(WR2, WR7)?;
        self.read_under_top(WR4, 1)?;
        self.fill(WR1, WR2, FirstOperand, WR4)?;
        self.result(WR1, Type::Closure)
    }

    pub(super) fn throw(&mut self) -> Attempt {
        self.operands()?;
        self.require(WR3, Type::String)?;
        self.require(WR4, Type::String)?;
        self.fail(Fault::Exception)
    }
}

//! Pushing, popping, and variables.

use crate::instruction::Type;
use crate::machine::bus::Bus;
use crate::machine::core::{Attempt, Core, FP, FirstOperand, SP, TargetRegister, WR1, WR2, WR3, WR4, WR5, WordSource};
use crate::machine::frame::{FIRST_LOCAL, VALUE_WORDS};
use crate::machine::micro::Alu;
use crate::machine::observer::ChangeKind;

impl<B: Bus> Core<'_, B> {
    /// Uses WR3.
    #[inline(always)]
    pub(super) fn push(&mut self, word: impl WordSource, code: impl WordSource) -> Attempt {
        self.add(WR3, SP, 2)?;
        self.claim_stack(WR3)?;
        self.add(SP, SP, 1)?;
        self.write_stack(SP, word)?;
        self.copy(SP, WR3)?;
        self.write_stack(SP, code)
    }

    /// Reads the top value into WR1, its type into WR3 and its address into WR5.
    #[inline(always)]
    pub(super) fn operand(&mut self) -> Attempt {
        self.read_stack(WR3, SP)?;
        self.subtract(WR5, SP, 1)?;
        self.read_stack(WR1, WR5)
    }

    /// Reads two values into WR1 and WR2, their types into WR3 and WR4, and the first one's address into WR5.
    #[inline(always)]
    pub(super) fn operands(&mut self) -> Attempt {
        self.operands_from(SP)
    }

    /// The same for the two values that end at `top`.
    #[inline(always)]
    pub(super) fn operands_from(&mut self, top: impl WordSource) -> Attempt {
        self.read_stack(WR4, top)?;
        self.subtract(WR5, top, 1)?;
        self.read_stack(WR2, WR5)?;
        self.subtract(WR5, WR5, 1)?;
        self.read_stack(WR3, WR5)?;
        self.subtract(WR5, WR5, 1)?;
        self.read_stack(WR1, WR5)
    }

    /// Overwrites the one operand.
    #[inline(always)]
    pub(super) fn replace(&mut self, word: impl WordSource, code: impl WordSource) -> Attempt {
        self.write_stack(WR5, word)?;
        self.write_stack(SP, code)
    }

    /// Leaves a result at WR5, in place of all that is on the stack from there up.
    #[inline(always)]
    pub(super) fn result(&mut self, word: impl WordSource, code: impl WordSource) -> Attempt {
        self.write_stack(WR5, word)?;
        self.add(SP, WR5, 1)?;
        self.write_stack(SP, code)
    }

    /// `to ← 2 × count`: a number of values as a number of words.
    #[inline(always)]
    pub(super) fn words(&mut self, to: impl TargetRegister, count: impl WordSource) -> Attempt {
        self.compute(to, VALUE_WORDS, Alu::Multiply, count)
    }

    #[inline(always)]
    pub(super) fn duplicate(&mut self) -> Attempt {
        self.read_stack(WR2, SP)?;
        self.read_under_top(WR1, 1)?;
        self.push(WR1, WR2)
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Attempt {
        self.subtract(SP, SP, 2)
    }

    #[inline(always)]
    pub(super) fn load_global(&mut self) -> Attempt {
        self.words(WR1, FirstOperand)?;
        self.push(WR1, Type::Ref)
    }

    #[inline(always)]
    pub(super) fn load_local(&mut self) -> Attempt {
        self.words(WR1, FirstOperand)?;
        self.add(WR1, FP, WR1)?;
        self.add(WR1, WR1, FIRST_LOCAL)?;
        self.push(WR1, Type::Ref)
    }

    #[inline(always)]
    pub(super) fn load_argument(&mut self) -> Attempt {
        self.words(WR1, FirstOperand)?;
        self.subtract(WR1, FP, WR1)?;
        self.push(WR1, Type::Ref)
    }

    #[inline(always)]
    pub(super) fn dereference(&mut self) -> Attempt {
        self.read_stack(WR1, SP)?;
        self.require(WR1, Type::Ref)?;
        self.subtract(WR2, SP, 1)?;
        self.read_stack(WR3, WR2)?;
        self.read(WR1, WR3)?;
        self.add(WR3, WR3, 1)?;
        self.read(WR4, WR3)?;
        self.write_stack(WR2, WR1)?;
        self.write_stack(SP, WR4)
    }

    #[inline(always)]
    pub(super) fn store(&mut self) -> Attempt {
        self.operands()?;
        self.require(WR3, Type::Ref)?;
        self.announce(ChangeKind::Variable, WR1, WR2, WR4)?;
        self.write_variable(WR1, WR2)?;
        self.add(WR1, WR1, 1)?;
        self.write_variable(WR1, WR4)?;
        self.subtract(SP, WR5, 1)
    }

    pub(super) fn nullify(&mut self) -> Attempt {
        self.subtract(WR5, SP, 1)?;
        // 0 for null, and −1 for the deletion mark.
        self.subtract(WR1, 0, FirstOperand)?;
        self.replace(WR1, Type::Null)
    }
}

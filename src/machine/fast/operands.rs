//! Where an op's operands come from and where its result goes. Each is a type, so the choice costs nothing.

use std::marker::PhantomData;

use super::buses::RegisterCore;
use super::op::Op;
use super::runner::{FrameWindow, read_slot, write_slot};
use crate::instruction::Type;
use crate::machine::Value;
use crate::machine::core::Attempt;
use crate::machine::microcode::{Microprogram, microprograms};

/// The address that a conditional jump is given, so that IP tells whether it has jumped.
pub(super) const AWAY: i64 = -1;

/// Where an operand comes from.
pub(super) trait OperandSupply {
    /// Whether its type is the same each time.
    const HAS_ONE_TYPE: bool = true;

    /// That of the operand with this `index`.
    fn type_code(op: &Op, window: &FrameWindow, index: usize) -> i64;

    /// Puts it on the core's stack.
    fn give(core: &mut RegisterCore<'_>, op: &Op, window: &FrameWindow, index: usize) -> Attempt;
}

pub(super) struct InSlot;

impl OperandSupply for InSlot {
    const HAS_ONE_TYPE: bool = false;

    #[inline(always)]
    fn type_code(op: &Op, window: &FrameWindow, index: usize) -> i64 {
        read_slot(window, op.from[index]).code
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, window: &FrameWindow, index: usize) -> Attempt {
        core.give(read_slot(window, op.from[index]));
        Ok(())
    }
}

pub(super) struct InOp;

impl OperandSupply for InOp {
    #[inline(always)]
    fn type_code(op: &Op, _window: &FrameWindow, _index: usize) -> i64 {
        op.constant().code
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, _window: &FrameWindow, _index: usize) -> Attempt {
        core.give(op.constant());
        Ok(())
    }
}

/// The address of an argument or a local.
pub(super) struct AddressOfSlot;

impl OperandSupply for AddressOfSlot {
    #[inline(always)]
    fn type_code(_op: &Op, _window: &FrameWindow, _index: usize) -> i64 {
        Type::Ref.code()
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, _window: &FrameWindow, index: usize) -> Attempt {
        core.give(Value::new(core.address_of(op.from[index]), Type::Ref));
        Ok(())
    }
}

/// The string constant of a `PUSHS` just before the instruction.
pub(super) struct PushedString;

impl OperandSupply for PushedString {
    #[inline(always)]
    fn type_code(_op: &Op, _window: &FrameWindow, _index: usize) -> i64 {
        Type::String.code()
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, _window: &FrameWindow, _index: usize) -> Attempt {
        core.perform::<microprograms::PushString>(op.word, op.dialect)
    }
}

/// The instruction has fewer operands.
pub(super) struct Absent;

impl OperandSupply for Absent {
    #[inline(always)]
    fn type_code(_op: &Op, _window: &FrameWindow, _index: usize) -> i64 {
        0
    }

    #[inline(always)]
    fn give(_core: &mut RegisterCore<'_>, _op: &Op, _window: &FrameWindow, _index: usize) -> Attempt {
        Ok(())
    }
}

/// An operand that is known to have the type with this `CODE`, which lets the optimiser drop the other cases.
pub(super) struct Typed<S: OperandSupply, const CODE: u8>(PhantomData<S>);

impl<S: OperandSupply, const CODE: u8> Typed<S, CODE> {
    /// Whether an operand that once had the type has it now.
    #[inline(always)]
    pub fn holds(op: &Op, window: &FrameWindow, index: usize) -> bool {
        S::HAS_ONE_TYPE || S::type_code(op, window, index) == i64::from(CODE)
    }
}

impl<S: OperandSupply, const CODE: u8> OperandSupply for Typed<S, CODE> {
    #[inline(always)]
    fn type_code(_op: &Op, _window: &FrameWindow, _index: usize) -> i64 {
        i64::from(CODE)
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, window: &FrameWindow, index: usize) -> Attempt {
        S::give(core, op, window, index)?;
        core.assume_top_has_type(i64::from(CODE));
        Ok(())
    }
}

/// What becomes of the result.
pub(super) trait Sequel {
    /// Tells whether the op jumps.
    fn follow(core: &mut RegisterCore<'_>, op: &Op, window: &FrameWindow) -> Attempt<bool>;
}

/// It goes to a slot, if there is a result.
pub(super) struct ToSlot;

impl Sequel for ToSlot {
    #[inline(always)]
    fn follow(core: &mut RegisterCore<'_>, op: &Op, window: &FrameWindow) -> Attempt<bool> {
        if core.sp > 0 {
            write_slot(window, op.to[0], core.bottom_value());
        }
        Ok(false)
    }
}

/// It is the operand of the conditional jump `J`.
pub(super) struct ToJump<J: Microprogram>(PhantomData<J>);

impl<J: Microprogram> Sequel for ToJump<J> {
    #[inline(always)]
    fn follow(core: &mut RegisterCore<'_>, op: &Op, _window: &FrameWindow) -> Attempt<bool> {
        core.perform::<J>(AWAY, op.dialect)?;
        Ok(core.ip == AWAY)
    }
}

/// There is none: the instruction is a conditional jump itself.
pub(super) struct Jumped;

impl Sequel for Jumped {
    #[inline(always)]
    fn follow(core: &mut RegisterCore<'_>, _op: &Op, _window: &FrameWindow) -> Attempt<bool> {
        Ok(core.ip == AWAY)
    }
}

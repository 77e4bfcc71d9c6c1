//! Where an op's operands come from and where its result goes. Each is a type, so the choice costs nothing.

use std::marker::PhantomData;

use super::buses::RegisterCore;
use super::op::Op;
use super::runner::{Window, read_slot, write_slot};
use crate::instruction::Type;
use crate::machine::Value;
use crate::machine::core::Step;
use crate::machine::microcode::{Microprogram, microprograms};

/// The address that a conditional jump is given, so that IP tells whether it has jumped.
pub(super) const AWAY: i64 = -1;

/// Where an operand comes from.
pub(super) trait Supply {
    /// Whether its type is the same each time.
    const HAS_ONE_TYPE: bool = true;

    /// That of the operand with this `index`.
    fn type_code(op: &Op, window: &Window, index: usize) -> i64;

    /// Puts it on the core's stack.
    fn give(core: &mut RegisterCore<'_>, op: &Op, window: &Window, index: usize) -> Step;
}

pub(super) struct InSlot;

impl Supply for InSlot {
    const HAS_ONE_TYPE: bool = false;

    #[inline(always)]
    fn type_code(op: &Op, window: &Window, index: usize) -> i64 {
        read_slot(window, op.from[index]).code
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, window: &Window, index: usize) -> Step {
        core.give(read_slot(window, op.from[index]));
        Ok(())
    }
}

pub(super) struct InOp;

impl Supply for InOp {
    #[inline(always)]
    fn type_code(op: &Op, _window: &Window, _index: usize) -> i64 {
        op.constant().code
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, _window: &Window, _index: usize) -> Step {
        core.give(op.constant());
        Ok(())
    }
}

/// The address of an argument or a local.
pub(super) struct AddressOfSlot;

impl Supply for AddressOfSlot {
    #[inline(always)]
    fn type_code(_op: &Op, _window: &Window, _index: usize) -> i64 {
        Type::Ref.code()
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, _window: &Window, index: usize) -> Step {
        core.give(Value::new(core.address_of(op.from[index]), Type::Ref));
        Ok(())
    }
}

/// The string constant of a `PUSHS` just before the instruction.
pub(super) struct PushedString;

impl Supply for PushedString {
    #[inline(always)]
    fn type_code(_op: &Op, _window: &Window, _index: usize) -> i64 {
        Type::String.code()
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, _window: &Window, _index: usize) -> Step {
        core.perform::<microprograms::PushString>(op.word, op.dialect)
    }
}

/// The instruction has fewer operands.
pub(super) struct Absent;

impl Supply for Absent {
    #[inline(always)]
    fn type_code(_op: &Op, _window: &Window, _index: usize) -> i64 {
        0
    }

    #[inline(always)]
    fn give(_core: &mut RegisterCore<'_>, _op: &Op, _window: &Window, _index: usize) -> Step {
        Ok(())
    }
}

/// An operand that is known to have the type with this `CODE`, which lets the optimiser drop the other cases.
pub(super) struct Typed<S: Supply, const CODE: u8>(PhantomData<S>);

impl<S: Supply, const CODE: u8> Typed<S, CODE> {
    /// Whether an operand that once had the type has it now.
    #[inline(always)]
    pub fn holds(op: &Op, window: &Window, index: usize) -> bool {
        S::HAS_ONE_TYPE || S::type_code(op, window, index) == i64::from(CODE)
    }
}

impl<S: Supply, const CODE: u8> Supply for Typed<S, CODE> {
    #[inline(always)]
    fn type_code(_op: &Op, _window: &Window, _index: usize) -> i64 {
        i64::from(CODE)
    }

    #[inline(always)]
    fn give(core: &mut RegisterCore<'_>, op: &Op, window: &Window, index: usize) -> Step {
        S::give(core, op, window, index)?;
        core.assume_top_has_type(i64::from(CODE));
        Ok(())
    }
}

/// What becomes of the result.
pub(super) trait Sequel {
    /// Tells whether the op jumps.
    fn follow(core: &mut RegisterCore<'_>, op: &Op, window: &Window) -> Step<bool>;
}

/// It goes to a slot, if there is a result.
pub(super) struct ToSlot;

impl Sequel for ToSlot {
    #[inline(always)]
    fn follow(core: &mut RegisterCore<'_>, op: &Op, window: &Window) -> Step<bool> {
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
    fn follow(core: &mut RegisterCore<'_>, op: &Op, _window: &Window) -> Step<bool> {
        core.perform::<J>(AWAY, op.dialect)?;
        Ok(core.ip == AWAY)
    }
}

/// There is none: the instruction is a conditional jump itself.
pub(super) struct Jumped;

impl Sequel for Jumped {
    #[inline(always)]
    fn follow(core: &mut RegisterCore<'_>, _op: &Op, _window: &Window) -> Step<bool> {
        Ok(core.ip == AWAY)
    }
}

//! Which handler an instruction gets, for the places that its operands are in.

use super::compute::{
    EqualPairs, IndexPairs, KeyPairs, NumberPairs, OrderedPairs, TypePairs, adaptive, common_case_first, general,
    in_window,
};
use super::op::Handler;
use super::operands::{
    Absent, AddressOfSlot, InOp, InSlot, Jumped, OperandSupply, PushedString, Sequel, ToJump, ToSlot,
};
use crate::instruction::Operation;
use crate::machine::microcode::{Microprogram, microprograms};
use Whereabouts::{Constant, Slot, SlotAddress, Text};

/// Where an operand is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Whereabouts {
    Slot,
    Constant,
    SlotAddress,
    /// In the `PUSHS` just before the instruction.
    Text,
}

/// The handler for `operation`, if it has one for these operands. If it has any, it has one for operands that are
/// all in slots. Those with none are rare, or may have changed something before they know that they must bail out.
pub(super) fn handler(operation: Operation, operands: &[Whereabouts]) -> Option<Handler> {
    macro_rules! table {
        ($($($name:ident)|+ => $family:ident,)*) => {
            match operation {
                $($(Operation::$name => $family::<microprograms::$name>(operands),)+)*
                _ => None,
            }
        };
    }
    table! {
        PushString | Random | StartJson => nullary,
        Negate | Not | Exponential | Logarithm | Head | Tail | PlaceValue | EndList | EndJson | Print => unary,
        ToInt | ToLong | ToWhole | ToDouble | ToChar | ToString | ToType => unary,
        Length => length,
        Dereference => unary_or_constant,
        JumpIfFalse | JumpIfTrue => conditional_jump,
        Add | Subtract | Multiply | Divide | Quotient | Remainder => arithmetic,
        Equal | NotEqual => equality_value,
        Less | LessOrEqual | Greater | GreaterOrEqual => order_value,
        Power | LaterElement | AttachTail | ListFrom | NewField => binary,
        FirstElement => building,
        Element => indexing,
        FindPlace | IsKey => keyed,
        Store => store,
        AddField | StoreElement => two_slots,
        StringIndex => ternary,
    }
}

/// The handler for an `operation` that takes as many values as its operand says, or that builds on the stack.
pub(super) fn handler_in_window(operation: Operation) -> Option<Handler> {
    match operation {
        Operation::Slice => Some(in_window::<microprograms::Slice>),
        Operation::Copy => Some(in_window::<microprograms::Copy>),
        Operation::ToList => Some(in_window::<microprograms::ToList>),
        Operation::Closure => Some(in_window::<microprograms::Closure>),
        Operation::Lift => Some(in_window::<microprograms::Lift>),
        _ => None,
    }
}

/// The handler for `operation` together with the conditional `jump` after it.
pub(super) fn branch_handler(operation: Operation, operands: &[Whereabouts], jump: Operation) -> Option<Handler> {
    match jump {
        Operation::JumpIfFalse => branch::<ToJump<microprograms::JumpIfFalse>>(operation, operands),
        Operation::JumpIfTrue => branch::<ToJump<microprograms::JumpIfTrue>>(operation, operands),
        _ => None,
    }
}

fn branch<S: Sequel>(operation: Operation, operands: &[Whereabouts]) -> Option<Handler> {
    match operation {
        Operation::Equal => equality::<microprograms::Equal, S>(operands),
        Operation::NotEqual => equality::<microprograms::NotEqual, S>(operands),
        Operation::Less => by_types::<OrderedPairs, microprograms::Less, S>(operands),
        Operation::LessOrEqual => by_types::<OrderedPairs, microprograms::LessOrEqual, S>(operands),
        Operation::Greater => by_types::<OrderedPairs, microprograms::Greater, S>(operands),
        Operation::GreaterOrEqual => by_types::<OrderedPairs, microprograms::GreaterOrEqual, S>(operands),
        _ => None,
    }
}

fn pair<M: Microprogram, A: OperandSupply, B: OperandSupply>() -> Option<Handler> {
    Some(general::<M, A, B, Absent, ToSlot>)
}

fn nullary<M: Microprogram>(_operands: &[Whereabouts]) -> Option<Handler> {
    pair::<M, Absent, Absent>()
}

fn unary<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    if operands == [Slot] { pair::<M, InSlot, Absent>() } else { None }
}

fn length<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    if operands == [Slot] { Some(common_case_first::<M, InSlot, Absent>) } else { None }
}

fn unary_or_constant<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    if operands == [Constant] { pair::<M, InOp, Absent>() } else { unary::<M>(operands) }
}

fn conditional_jump<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    if operands == [Slot] { Some(general::<M, InSlot, Absent, Absent, Jumped>) } else { None }
}

fn binary<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    match operands {
        [Slot, Slot] => pair::<M, InSlot, InSlot>(),
        [Slot, Constant] => pair::<M, InSlot, InOp>(),
        _ => None,
    }
}

fn ternary<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    if operands == [Slot; 3] { Some(general::<M, InSlot, InSlot, InSlot, ToSlot>) } else { None }
}

fn building<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    match operands {
        [Slot, Slot] => pair::<M, InSlot, InSlot>(),
        [Constant, Slot] => pair::<M, InOp, InSlot>(),
        _ => None,
    }
}

fn store<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    match operands {
        [Slot, Slot] => Some(common_case_first::<M, InSlot, InSlot>),
        [Constant, Slot] => Some(common_case_first::<M, InOp, InSlot>),
        [SlotAddress, Slot] => Some(common_case_first::<M, AddressOfSlot, InSlot>),
        _ => None,
    }
}

fn two_slots<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    if operands == [Slot, Slot] { Some(common_case_first::<M, InSlot, InSlot>) } else { None }
}

fn by_types<T: TypePairs, M: Microprogram, S: Sequel>(operands: &[Whereabouts]) -> Option<Handler> {
    match operands {
        [Slot, Slot] => Some(adaptive::<T, M, InSlot, InSlot, S>),
        [Slot, Constant] => Some(adaptive::<T, M, InSlot, InOp, S>),
        _ => None,
    }
}

fn indexing<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    if operands == [Slot, Text] {
        return Some(adaptive::<KeyPairs, M, InSlot, PushedString, ToSlot>);
    }
    by_types::<IndexPairs, M, ToSlot>(operands)
}

fn keyed<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    match operands {
        [Slot, Slot] => Some(adaptive::<KeyPairs, M, InSlot, InSlot, ToSlot>),
        [Slot, Text] => Some(adaptive::<KeyPairs, M, InSlot, PushedString, ToSlot>),
        _ => None,
    }
}

fn arithmetic<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    if operands == [Constant, Slot] {
        return Some(adaptive::<NumberPairs, M, InOp, InSlot, ToSlot>);
    }
    by_types::<NumberPairs, M, ToSlot>(operands)
}

fn equality<M: Microprogram, S: Sequel>(operands: &[Whereabouts]) -> Option<Handler> {
    if operands == [Slot, Text] {
        return Some(general::<M, InSlot, PushedString, Absent, S>);
    }
    by_types::<EqualPairs, M, S>(operands)
}

fn equality_value<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    equality::<M, ToSlot>(operands)
}

fn order_value<M: Microprogram>(operands: &[Whereabouts]) -> Option<Handler> {
    by_types::<OrderedPairs, M, ToSlot>(operands)
}

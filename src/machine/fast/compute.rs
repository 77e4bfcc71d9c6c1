//! The handlers of the instructions that take a few values and leave one or none.
//!
//! They are generic in the instruction, in where each operand is, and in what becomes of the result.

use super::buses::{RegisterCore, SmallStack, WindowCore};
use super::op::{Handler, Op};
use super::operands::{Absent, OperandSupply, Sequel, ToSlot, Typed};
use super::runner::{Exit, FrameWindow, Runner};
use crate::instruction::Type;
use crate::machine::core::Attempt;
use crate::machine::microcode::Microprogram;

/// Gives the clop count after the op, and whether it jumps.
#[inline]
fn evaluate<
    M: Microprogram,
    A: OperandSupply,
    B: OperandSupply,
    C: OperandSupply,
    S: Sequel,
    const IS_SPECIALISED: bool,
>(
    runner: &mut Runner<'_>,
    op: &Op,
    window: &FrameWindow,
    clops: u64,
) -> Attempt<(u64, bool)> {
    let mut stack = SmallStack::default();
    let mut core = RegisterCore::in_registers(runner, &mut stack, op, clops);
    core.duties.leaves_rare_cases = IS_SPECIALISED;
    A::give(&mut core, op, window, 0)?;
    B::give(&mut core, op, window, 1)?;
    C::give(&mut core, op, window, 2)?;
    core.perform::<M>(op.word, op.dialect)?;
    let jumps = S::follow(&mut core, op, window)?;
    Ok((core.clops, jumps))
}

/// The handler for operands of any types.
#[inline(never)]
pub(super) fn general<'m, M: Microprogram, A: OperandSupply, B: OperandSupply, C: OperandSupply, S: Sequel>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    match evaluate::<M, A, B, C, S, false>(runner, op, window, clops) {
        Ok((clops, false)) => runner.go(&ops[1..], window, clops),
        Ok((clops, true)) => runner.jump(op.target, window, clops + u64::from(op.clops)),
        Err(_) => runner.bail_out(ops, window, clops),
    }
}

/// The handler for the common case, whatever the types.
pub(super) fn common_case_first<'m, M: Microprogram, A: OperandSupply, B: OperandSupply>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    match evaluate::<M, A, B, Absent, ToSlot, true>(runner, op, window, clops) {
        Ok((clops, _)) => runner.go(&ops[1..], window, clops),
        Err(_) => general::<M, A, B, Absent, ToSlot>(runner, ops, window, clops),
    }
}

/// The same, but it bails out at any other case.
pub(super) fn common_case_only<'m, M: Microprogram, A: OperandSupply, B: OperandSupply>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    match evaluate::<M, A, B, Absent, ToSlot, true>(runner, op, window, clops) {
        Ok((clops, _)) => runner.go(&ops[1..], window, clops),
        Err(_) => runner.bail_out(ops, window, clops),
    }
}

/// The pairs of operand types for which an instruction has handlers of their own.
pub(super) trait TypePairs: Sized {
    fn handler<M: Microprogram, A: OperandSupply, B: OperandSupply, S: Sequel>(
        left: i64,
        right: i64,
    ) -> Option<Handler>;
}

macro_rules! type_pairs {
    ($($name:ident: $(($left:ident, $right:ident))*,)*) => {$(
        pub(super) struct $name;

        impl TypePairs for $name {
            #[inline(always)]
            fn handler<M: Microprogram, A: OperandSupply, B: OperandSupply, S: Sequel>(left: i64, right: i64) -> Option<Handler> {
                $(if left == Type::$left.code() && right == Type::$right.code() {
                    return Some(specialised::<Self, M, A, B, S, { Type::$left as u8 }, { Type::$right as u8 }>);
                })*
                None
            }
        }
    )*};
}

type_pairs! {
    NumberPairs: (Int, Int) (Double, Double) (Double, Int) (Int, Double),
    OrderedPairs: (Int, Int) (Double, Double),
    EqualPairs: (Int, Int) (List, List) (Char, Char),
    IndexPairs: (List, Int) (String, Int) (Json, String),
    KeyPairs: (Json, String),
}

/// Looks at the operands' types, and makes the handler for them the op's own if there is one.
#[inline(never)]
pub(super) fn adaptive<'m, T: TypePairs, M: Microprogram, A: OperandSupply, B: OperandSupply, S: Sequel>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, ..] = ops else { return runner.bail_out(ops, window, clops) };
    match T::handler::<M, A, B, S>(A::type_code(op, window, 0), B::type_code(op, window, 1)) {
        Some(handler) => {
            op.handler.set(handler);
            handler(runner, ops, window, clops)
        }
        None => general::<M, A, B, Absent, S>(runner, ops, window, clops),
    }
}

/// The handler for the types that the op met last, and for the common case of those.
#[inline(never)]
fn specialised<
    'm,
    T: TypePairs,
    M: Microprogram,
    A: OperandSupply,
    B: OperandSupply,
    S: Sequel,
    const LEFT: u8,
    const RIGHT: u8,
>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    if !Typed::<A, LEFT>::holds(op, window, 0) || !Typed::<B, RIGHT>::holds(op, window, 1) {
        std::hint::cold_path();
        return adaptive::<T, M, A, B, S>(runner, ops, window, clops);
    }
    match evaluate::<M, Typed<A, LEFT>, Typed<B, RIGHT>, Absent, S, true>(runner, op, window, clops) {
        Ok((clops, false)) => runner.go(&ops[1..], window, clops),
        Ok((clops, true)) => runner.jump(op.target, window, clops + u64::from(op.clops)),
        Err(_) => general::<M, A, B, Absent, S>(runner, ops, window, clops),
    }
}

#[inline]
fn evaluate_in_window<M: Microprogram>(
    runner: &mut Runner<'_>,
    op: &Op,
    window: &FrameWindow,
    clops: u64,
) -> Attempt<u64> {
    let mut core = WindowCore::in_window(runner, window, op, clops);
    core.perform::<M>(op.word, op.dialect)?;
    Ok(core.clops - u64::from(op.clops))
}

/// The handler of an instruction that needs more of the stack than registers hold. Its operands are in their slots.
pub(super) fn in_window<'m, M: Microprogram>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    match evaluate_in_window::<M>(runner, op, window, clops) {
        Ok(clops) => runner.go(&ops[1..], window, clops),
        Err(_) => runner.bail_out(ops, window, clops),
    }
}

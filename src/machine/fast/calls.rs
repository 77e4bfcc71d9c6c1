//! The handlers of calls and returns.

use super::BELOW_FP;
use super::buses::{RegisterCore, SmallStack, WindowCore};
use super::op::Op;
use super::operands::{InSlot, OperandSupply};
use super::runner::{Exit, FrameWindow, Runner, read_slot, write_slot};
use crate::instruction::Instruction;
use crate::machine::core::Attempt;
use crate::machine::microcode::{Microprogram, microprograms};

/// The registers after a call or a return.
#[derive(Clone, Copy)]
struct Landing {
    ip: i64,
    fp: i64,
    sp: i64,
    clops: u64,
}

impl Landing {
    #[inline(always)]
    fn of(core: &WindowCore<'_>) -> Self {
        Self { ip: core.ip, fp: core.fp, sp: core.sp, clops: core.clops }
    }

    #[inline(always)]
    fn settle(self, runner: &mut Runner<'_>) -> Exit {
        runner.settle(self.ip, self.fp, self.sp, self.clops)
    }
}

#[inline]
fn call_and_start<const HAS_LOCALS: bool, const REPORTS: bool>(
    runner: &mut Runner<'_>,
    op: &Op,
    window: &FrameWindow,
    clops: u64,
) -> Attempt<Landing> {
    let mut core = WindowCore::in_window(runner, window, op, clops);
    core.duties.reports_calls = REPORTS;
    core.perform::<microprograms::Call>(op.word, op.dialect)?;
    core.perform::<microprograms::Start>(if HAS_LOCALS { i64::from(op.count) } else { 0 }, op.dialect)?;
    Ok(Landing::of(&core))
}

/// `CALL`, and the `START` that it leads to.
pub(super) fn call<'m, const HAS_LOCALS: bool, const REPORTS: bool>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, ..] = ops else { return runner.bail_out(ops, window, clops) };
    if runner.has_room_at(runner.address_of(op.to[0]))
        && let Ok(landing) = call_and_start::<HAS_LOCALS, REPORTS>(runner, op, window, clops)
        && let Some(callee_window) = runner.switch_frame(landing.fp)
    {
        return runner.jump(op.target, callee_window, landing.clops);
    }
    runner.bail_out(ops, window, clops)
}

/// Also gives the first op of the callee's body, if that has been translated. Its `START` has then run too.
#[inline]
fn call_through_value<M: Microprogram, const REPORTS: bool>(
    runner: &mut Runner<'_>,
    op: &Op,
    window: &FrameWindow,
    clops: u64,
) -> Attempt<(Landing, Option<u32>)> {
    let blocks = runner.blocks;
    let mut core = WindowCore::in_window(runner, window, op, clops);
    core.duties.reports_calls = REPORTS;
    core.perform_instruction::<M>(Instruction {
        second: op.word as u16,
        ..Instruction::new(M::OPERATION, i64::from(op.count))
    })?;
    let Some((block, locals)) = blocks.body((core.ip as usize).wrapping_add(1)) else {
        return Ok((Landing::of(&core), None));
    };
    // A body is entered in the table only if its `START` cannot bail out.
    core.perform::<microprograms::Start>(i64::from(locals), op.dialect)?;
    Ok((Landing::of(&core), Some(block)))
}

/// `CALLS` or `TAILCALL`, and the `START` that it leads to.
pub(super) fn call_value<'m, M: Microprogram, const REPORTS: bool>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, ..] = ops else { return runner.bail_out(ops, window, clops) };
    let Ok((landing, body)) = call_through_value::<M, REPORTS>(runner, op, window, clops) else {
        return runner.bail_out(ops, window, clops);
    };
    if let Some(block) = body
        && let Some(window) = runner.enter_frame(landing.fp)
    {
        return runner.jump(block, window, landing.clops);
    }
    landing.settle(runner)
}

/// The frame is put in registers without its arguments. The result then goes where the first of them was.
#[inline]
fn leave_frame<S: OperandSupply, const COUNTS_REUSES: bool, const REPORTS: bool>(
    runner: &mut Runner<'_>,
    op: &Op,
    window: &FrameWindow,
    clops: u64,
) -> Attempt<Landing> {
    let mut stack = SmallStack::default();
    let mut core = RegisterCore::in_registers(runner, &mut stack, op, clops);
    core.duties.counts_reuses = COUNTS_REUSES;
    core.duties.reports_calls = REPORTS;
    core.give(read_slot(window, BELOW_FP as u8));
    S::give(&mut core, op, window, 0)?;
    core.perform::<microprograms::Return>(0, op.dialect)?;
    write_slot(window, op.to[0], core.bottom_value());
    Ok(Landing { ip: core.ip, fp: core.fp, sp: 0, clops: core.now() })
}

pub(super) fn return_from_call<'m, S: OperandSupply, const COUNTS_REUSES: bool, const REPORTS: bool>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, ..] = ops else { return runner.bail_out(ops, window, clops) };
    let Ok(Landing { ip, fp, clops, .. }) = leave_frame::<S, COUNTS_REUSES, REPORTS>(runner, op, window, clops) else {
        return runner.bail_out(ops, window, clops);
    };
    if let Some(block) = runner.block_at(ip)
        && let Some(window) = runner.switch_frame(fp)
    {
        return runner.enter(block, window, clops);
    }
    settle_after_return(runner, op, ip, fp, clops)
}

/// In a filter, a return address is the number of an op.
pub(super) fn return_in_filter<'m>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    if let [op, ..] = ops
        && let Ok(landing) = leave_frame::<InSlot, false, false>(runner, op, window, clops)
        && let Some(caller_window) = runner.switch_frame(landing.fp)
    {
        return runner.jump(landing.ip as u32, caller_window, landing.clops);
    }
    runner.bail_out(ops, window, clops)
}

#[cold]
#[inline(never)]
fn settle_after_return(runner: &mut Runner<'_>, op: &Op, ip: i64, fp: i64, clops: u64) -> Exit {
    runner.settle(ip, fp, runner.address_of(op.to[0]) + 1, clops)
}

//! The ops that are there only for the debugger: they keep its books, and test its conditions.

use std::cell::Cell;
use std::ops::Range;

use super::BELOW_FP;
use super::op::Op;
use super::runner::{Exit, FrameWindow, Runner, read_slot, write_slot};
use crate::instruction::{CodeAddress, Type};
use crate::machine::Value;
use crate::machine::frame::DYNAMIC_LINK;

/// The clops that filters may take before a run pauses at a trap, so that whoever waits for it can be heard.
const MOST_FILTER_CLOPS: u64 = 50_000_000;

/// Instructions that the translator has run, which are tallied together.
#[derive(Debug)]
pub(super) struct TalliedStretch {
    /// Times that it has been passed since it was last added to the tallies.
    pub passes: Cell<u64>,
    /// A range of `FastPath::costs`.
    pub costs: Range<usize>,
}

/// Counts a tail call that the translator has run.
pub(super) fn count_reuse<'m>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    let link = window[BELOW_FP + DYNAMIC_LINK as usize].get();
    if !runner.state.ledger.count_reuse_in_place(link, clops + u64::from(op.clops)) {
        return runner.bail_out(ops, window, clops);
    }
    runner.go(&ops[1..], window, clops)
}

/// Tells the listener of such a call. Its last instruction has taken `op.word` clops.
pub(super) fn report_tail_call<'m>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    let ended = clops + u64::from(op.clops);
    runner.state.listener.expect_tail_call();
    runner.state.listener.hear_call(CodeAddress(op.address), ended - op.word as u64, ended);
    runner.go(&ops[1..], window, clops)
}

/// Goes before each instruction that has an op. It counts the stretch before that, in which SP was at most
/// `op.count` words above FP.
pub(super) fn tally<'m>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    if let Some(stretch) = runner.fast_path.stretches.get(op.target as usize) {
        stretch.passes.update(|passes| passes + 1);
    }
    let after = clops + u64::from(op.clops);
    runner.state.listener.tally_next(clops, CodeAddress(op.address), after);
    runner.state.listener.note_stack_top(runner.fp + i64::from(op.count));
    runner.go(&ops[1..], window, after)
}

/// A filter's clops are not the program's.
pub(super) fn begin_filter<'m>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    let [_, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    runner.clops_before_filter = clops;
    runner.fp_before_filter = runner.fp;
    runner.go(&ops[1..], window, clops)
}

/// Passes the trap if the filter has left false.
pub(super) fn end_filter<'m>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    let [op, ..] = ops else { return runner.bail_out(ops, window, clops) };
    let taken = clops + u64::from(op.clops) - runner.clops_before_filter;
    let taken_so_far = &runner.fast_path.filter_clops;
    taken_so_far.update(|earlier| earlier + taken);
    if read_slot(window, op.from[0]) != Value::new(0, Type::Bool) || taken_so_far.get() > MOST_FILTER_CLOPS {
        return runner.bail_out(ops, window, clops);
    }
    runner.shorten_lap(taken);
    runner.jump(op.target, window, runner.clops_before_filter)
}

/// A string constant of a filter. One that is not in the pool gets an address of its own outside MEM: it then equals
/// no value and no key, and any op that reads it bails out.
pub(super) fn find_string<'m>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    let words = &runner.fast_path.filter_strings[op.word as usize];
    let (_, pooled) = runner.state.pool.find_words(runner.memory, runner.state.ledger.registers.fspp, words);
    write_slot(window, op.to[0], Value::new(if pooled == 0 { -1 - op.word } else { pooled }, Type::String));
    runner.go(&ops[1..], window, clops)
}

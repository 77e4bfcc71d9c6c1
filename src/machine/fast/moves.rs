//! The handlers that write what the translator has kept track of, and that jump.

use super::op::{Handler, MOST_SLOTS, Op};
use super::runner::{Exit, FrameWindow, Runner, write_slot};
use crate::instruction::Type;
use crate::machine::Value;

/// By the number of values that they copy from slot to slot, in order.
pub(super) const COPY: [Handler; MOST_SLOTS + 1] = [copy::<0>, copy::<1>, copy::<2>, copy::<3>, copy::<4>];
pub(super) const COPY_AND_JUMP: [Handler; MOST_SLOTS + 1] =
    [copy_and_jump::<0>, copy_and_jump::<1>, copy_and_jump::<2>, copy_and_jump::<3>, copy_and_jump::<4>];

#[inline(always)]
fn copy_slots<const COUNT: usize>(op: &Op, window: &FrameWindow) {
    for index in 0..COUNT {
        let (from, to) = (usize::from(op.from[index]), usize::from(op.to[index]));
        // Word by word: a processor is slow to read as one what it has just written as two.
        window[to].set(window[from].get());
        window[to + 1].set(window[from + 1].get());
    }
}

fn copy<'m, const COUNT: usize>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    copy_slots::<COUNT>(op, window);
    runner.go(&ops[1..], window, clops)
}

fn copy_and_jump<'m, const COUNT: usize>(
    runner: &mut Runner<'m>,
    ops: &'m [Op],
    window: &'m FrameWindow,
    clops: u64,
) -> Exit {
    let [op, ..] = ops else { return runner.bail_out(ops, window, clops) };
    copy_slots::<COUNT>(op, window);
    runner.jump(op.target, window, clops + u64::from(op.clops))
}

pub(super) fn put_constant<'m>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    write_slot(window, op.to[0], op.constant());
    runner.go(&ops[1..], window, clops)
}

pub(super) fn put_address<'m>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    let [op, _, ..] = ops else { return runner.bail_out(ops, window, clops) };
    write_slot(window, op.to[0], Value::new(runner.address_of(op.from[0]), Type::Ref));
    runner.go(&ops[1..], window, clops)
}

/// Ends a tail call that has moved FP to the slot `op.to[0]`, and jumps to the address `op.address`.
pub(super) fn move_frame<'m>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    let [op, ..] = ops else { return runner.bail_out(ops, window, clops) };
    let (fp, clops) = (runner.address_of(op.to[0]), clops + u64::from(op.clops));
    match runner.enter_frame(fp) {
        Some(window) => runner.jump(op.target, window, clops),
        None => runner.settle(i64::from(op.address), fp, fp + i64::from(op.count), clops),
    }
}

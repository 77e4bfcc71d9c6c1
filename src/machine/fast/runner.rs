//! Entering threaded code, going from op to op, and leaving it.

use std::cell::Cell;

use super::entry::Blocks;
use super::op::Op;
use super::symbols::{Pending, Symbol};
use super::{BELOW_FP, FastPath};
use crate::instruction::Type;
use crate::machine::Value;
use crate::machine::code::CodeMemory;
use crate::machine::memory::MainMemory;
use crate::machine::state::State;

/// Any slot and the word after it are in the window, so reaching one needs no bounds check.
pub(super) const WINDOW_WORDS: usize = u8::MAX as usize + 3;
/// Words of the window from FP on.
pub(super) const FROM_FP: i64 = (WINDOW_WORDS - BELOW_FP) as i64;

/// The words of MEM round the running frame. FP is at `BELOW_FP`.
pub(super) type FrameWindow = [Cell<i64>; WINDOW_WORDS];

/// Clops after which the handlers return to `Runner::run`. In a build that does not turn their last calls into
/// jumps, this bounds the depth of the computer's own stack.
const LAP: u64 = if cfg!(debug_assertions) { 4000 } else { 40_000 };

/// While the whole window is free of the heap, the stack can grow in it with no test.
#[inline(always)]
pub(super) fn has_room(fp: i64, hp: i64) -> bool {
    fp + FROM_FP <= hp
}

#[inline(always)]
pub(super) fn read_slot(window: &FrameWindow, slot: u8) -> Value {
    // A type code or an address has 32 bits. Reading no more keeps the optimiser from reading both words as one,
    // which a processor is slow to do when it has just written them as two.
    let code = window[usize::from(slot) + 1].get() as u32;
    Value { word: window[usize::from(slot)].get(), code: i64::from(code) }
}

#[inline(always)]
pub(super) fn write_slot(window: &FrameWindow, slot: u8, value: Value) {
    window[usize::from(slot)].set(value.word);
    window[usize::from(slot) + 1].set(value.code);
}

/// Why the handlers have returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    /// The lap's clops are used up, at `Runner::stopped_at`.
    LapEnded,
    /// The op at `Runner::stopped_at` leaves its instruction to the slow path.
    BailedOut,
    /// A call or a return has led to where there is no block yet. The machine's state is true.
    Settled,
}

/// What the handlers share, beside what they pass on in registers.
pub(super) struct Runner<'m> {
    pub memory: &'m [Cell<i64>],
    pub state: &'m mut State,
    pub code: &'m CodeMemory,
    pub blocks: Blocks<'m>,
    pub fast_path: &'m FastPath,
    pub clops_before_filter: u64,
    pub fp_before_filter: i64,
    pub fp: i64,
    /// The clop at which the fast path must stop.
    pub ceiling: u64,
    padded_memory: &'m [Cell<i64>],
    ops: &'m [Op],
    lap_end: u64,
    stopped_at: usize,
}

impl<'m> Runner<'m> {
    #[inline]
    pub fn new(
        memory: &'m mut MainMemory,
        state: &'m mut State,
        code: &'m CodeMemory,
        fast_path: &'m FastPath,
        ceiling: u64,
    ) -> Self {
        let padded_memory = memory.padded_cells();
        Self {
            memory: &padded_memory[BELOW_FP..],
            fp: state.ledger.registers.fp,
            state,
            code,
            ceiling,
            padded_memory,
            ops: &fast_path.ops,
            blocks: fast_path.entries.blocks(),
            fast_path,
            clops_before_filter: 0,
            fp_before_filter: 0,
            lap_end: 0,
            stopped_at: 0,
        }
    }

    /// Runs from the op numbered `first`, and leaves the machine's state true.
    #[inline]
    pub fn run(&mut self, first: u32) -> Exit {
        self.stopped_at = first as usize;
        loop {
            let clops = self.state.ledger.clops;
            self.lap_end = self.ceiling.min(clops + LAP);
            let window = self.window_at(self.fp).expect("the frame has room");
            let exit = self.go(&self.ops[self.stopped_at..], window, clops);
            if exit == Exit::LapEnded && self.state.ledger.clops < self.ceiling {
                continue;
            }
            if exit != Exit::Settled {
                self.settle_before_op();
            }
            return exit;
        }
    }

    #[inline]
    fn settle_before_op(&mut self) {
        let resumption = &self.fast_path.resumptions[self.stopped_at];
        if resumption.is_in_filter {
            let fp = self.fp_before_filter;
            self.settle(i64::from(resumption.ip), fp, fp + i64::from(resumption.depth), self.clops_before_filter);
            return;
        }
        let window = self.window_at(self.fp).expect("the frame has room");
        let pending = &self.fast_path.pending[resumption.pending.start as usize..resumption.pending.end as usize];
        for &Pending { slot, symbol } in pending {
            let value = match symbol {
                Symbol::InSlot(source) => read_slot(window, source),
                Symbol::Constant(value) => value,
                Symbol::AddressOf(variable) => Value::new(self.address_of(variable), Type::Ref),
            };
            write_slot(window, slot, value);
        }
        let clops = self.state.ledger.clops + u64::from(resumption.clops);
        self.settle(i64::from(resumption.ip), self.fp, self.fp + i64::from(resumption.depth), clops);
    }

    /// For work that is not counted among the program's clops.
    #[inline(always)]
    pub fn shorten_lap(&mut self, clops: u64) {
        self.lap_end = self.lap_end.saturating_sub(clops);
    }

    #[inline(always)]
    pub fn address_of(&self, slot: u8) -> i64 {
        self.fp - BELOW_FP as i64 + i64::from(slot)
    }

    #[inline(always)]
    fn window_at(&self, fp: i64) -> Option<&'m FrameWindow> {
        // An address has 32 bits. Saying so spares a test for overflow.
        let start = fp as u32 as usize;
        self.padded_memory.get(start..start + WINDOW_WORDS)?.try_into().ok()
    }

    /// Makes the frame at `fp` the running one, which is known to have room.
    #[inline(always)]
    pub fn switch_frame(&mut self, fp: i64) -> Option<&'m FrameWindow> {
        let window = self.window_at(fp)?;
        self.fp = fp;
        Some(window)
    }

    #[inline(always)]
    pub fn has_room_at(&self, fp: i64) -> bool {
        has_room(fp, self.state.ledger.registers.hp)
    }

    /// Makes the frame at `fp` the running one, if it has room.
    #[inline(always)]
    pub fn enter_frame(&mut self, fp: i64) -> Option<&'m FrameWindow> {
        if self.has_room_at(fp) { self.switch_frame(fp) } else { None }
    }

    /// The ops from that with the number `first` on, if there is such an op.
    #[inline(always)]
    fn ops_from(&self, first: usize) -> Option<&'m [Op]> {
        if first < self.ops.len() { Some(&self.ops[first..]) } else { None }
    }

    /// The block at `ip`, if there is one.
    #[inline(always)]
    pub fn block_at(&self, ip: i64) -> Option<&'m [Op]> {
        self.ops_from(self.blocks.first_op(ip as usize)?)
    }

    /// Runs the first of `ops`.
    #[inline(always)]
    pub fn go(&mut self, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
        match ops.first() {
            Some(op) => op.handler.get()(self, ops, window, clops),
            None => self.bail_out(ops, window, clops),
        }
    }

    /// Goes on with the block whose first op is numbered `target`.
    #[inline(always)]
    pub fn jump(&mut self, target: u32, window: &'m FrameWindow, clops: u64) -> Exit {
        match self.ops_from(target as usize) {
            Some(block) => self.enter(block, window, clops),
            None => self.lose_the_way(),
        }
    }

    /// Goes on with `block`, unless the lap's clops are used up.
    #[inline(always)]
    pub fn enter(&mut self, block: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
        if clops < self.lap_end { self.go(block, window, clops) } else { self.end_lap(block, window, clops) }
    }

    /// A panic in a handler would make it set up a frame on the computer's stack. A jump to here does not.
    #[cold]
    #[inline(never)]
    fn lose_the_way(&mut self) -> Exit {
        assert!(std::hint::black_box(self).ops.is_empty(), "a jump leads to no op");
        std::hint::black_box(Exit::BailedOut)
    }

    #[cold]
    #[inline(never)]
    fn end_lap(&mut self, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
        self.bail_out(ops, window, clops);
        std::hint::black_box(Exit::LapEnded)
    }

    /// Leaves the fast path before the first of `ops`.
    #[cold]
    #[inline(never)]
    pub fn bail_out(&mut self, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
        self.stopped_at = self.ops.len() - ops.len();
        self.state.ledger.clops = clops;
        // The optimiser must take this for a handler like any other, or it turns the jumps to here back into calls.
        std::hint::black_box((window, Exit::BailedOut)).1
    }

    /// Leaves the fast path, with these registers and a stack that is all written.
    #[cold]
    #[inline(never)]
    pub fn settle(&mut self, ip: i64, fp: i64, sp: i64, clops: u64) -> Exit {
        let ledger = &mut self.state.ledger;
        ledger.registers.ip = ip;
        ledger.registers.fp = fp;
        ledger.registers.sp = sp;
        ledger.clops = clops;
        std::hint::black_box(Exit::Settled)
    }
}

/// The handler of an instruction that is left to the slow path.
pub(super) fn leave<'m>(runner: &mut Runner<'m>, ops: &'m [Op], window: &'m FrameWindow, clops: u64) -> Exit {
    runner.bail_out(ops, window, clops)
}

//! The fast path: code that runs often is translated into threaded code, which runs the same microcode.
//!
//! Most instructions only move values about on the stack. The translator runs those itself, once, on a stack of
//! symbols, and so learns where each operand really is (`translator`, `symbols`). What is left becomes ops, each with
//! a handler that fetches its operands from there, runs the instruction's microcode on them in the processor's
//! registers, and goes straight on to the next op (`compute`, `calls`, `moves`).
//!
//! At anything unusual an op bails out. The stack is then made what stepping would have made it, and the slow path
//! takes the instruction from its start. Only the words above SP and the working registers can differ.

mod buses;
mod calls;
mod compute;
mod debugging;
mod entry;
mod moves;
mod op;
mod operands;
mod runner;
mod selection;
mod symbols;
mod translator;

#[cfg(test)]
mod tests;

use std::cell::Cell;

use super::code::CodeMemory;
use super::listener::Listener;
use super::memory::MainMemory;
use super::state::State;
use crate::instruction::CodeAddress;
use debugging::TalliedStretch;
use entry::BlockTable;
use op::{Op, Resumption};
use runner::{Exit, Runner};
use symbols::Pending;
use translator::Translator;

/// Words under FP that an op can reach: the arguments.
pub(super) const BELOW_FP: usize = 64;
/// More clops than a block takes, apart from its walks, which heed the ceiling.
pub(super) const OVERSHOOT: u64 = 4000;
/// With more ops than this, the translation begins afresh.
const MOST_OPS: usize = 1 << 20;

/// All that a translation was made for. When any of it changes, the translation is dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Premises {
    code_version: u64,
    counts_reuses: bool,
    reports_calls: bool,
    keeps_tallies: bool,
}

/// The translation of the code that has run often.
#[derive(Debug, Default)]
pub(super) struct FastPath {
    premises: Premises,
    entries: BlockTable,
    ops: Vec<Op>,
    /// For each op, how to leave the fast path just before it.
    resumptions: Vec<Resumption>,
    pending: Vec<Pending>,
    stretches: Vec<TalliedStretch>,
    /// The instructions of the stretches, with their clops.
    costs: Vec<(CodeAddress, u16)>,
    filter_strings: Vec<Vec<Cell<i64>>>,
    /// The clops that filters have taken in this run.
    filter_clops: Cell<u64>,
}

impl FastPath {
    /// Drops the translation if it no longer fits. This goes before each run.
    pub fn prepare(&mut self, state: &State, code: &CodeMemory) {
        let premises = Premises {
            code_version: code.version(),
            counts_reuses: state.counts_reuses,
            reports_calls: state.listener.is_on(),
            keeps_tallies: state.listener.keeps_tallies(),
        };
        if premises != self.premises || self.ops.len() > MOST_OPS {
            *self = Self { premises, ..Self::default() };
        }
        self.filter_clops.set(0);
    }

    /// Gives the listener the clops of the stretches that have been passed. This goes after each run.
    pub fn hand_in_tallies(&self, listener: &mut Listener) {
        for stretch in &self.stretches {
            let passes = stretch.passes.take();
            for &(address, clops) in &self.costs[stretch.costs.clone()] {
                listener.add_clops(address, passes * u64::from(clops));
            }
        }
    }

    /// Runs until the clop count reaches `until`, or up to an instruction that it leaves to the slow path.
    #[inline]
    pub fn run(&mut self, memory: &mut MainMemory, state: &mut State, code: &CodeMemory, until: u64) {
        while state.ledger.clops < until
            && let Some(first) = self.block_at_ip(state, code)
        {
            // Counting the whole stack as written is quicker than noting each write.
            state.touched.note_all_up_to(state.ledger.registers.hp as usize);
            let mut runner = Runner::new(memory, state, code, self, until);
            if runner.run(first) != Exit::Settled {
                return;
            }
        }
    }

    /// The first op of the block at IP, which is translated now if it has been reached often enough.
    #[inline]
    fn block_at_ip(&mut self, state: &mut State, code: &CodeMemory) -> Option<u32> {
        let registers = &state.ledger.registers;
        let (ip, depth) = (registers.ip as usize, registers.sp - registers.fp);
        // A main unit has no frame, and no loop that would repay translating it.
        if registers.fp == 0 || ip >= code.end().index() || !runner::has_room(registers.fp, registers.hp) {
            return None;
        }
        self.entries.cover(code.end().index());
        if self.entries.visit(ip) {
            Translator::translate(self, state, code, ip, depth as usize)
        } else {
            self.entries.block(ip)
        }
    }
}

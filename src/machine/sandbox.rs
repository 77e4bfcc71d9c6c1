//! Runs a piece of code on top of a paused machine, and then leaves no trace of it.

use std::mem::{replace, take};

use super::state::{Ledger, Status};
use super::{Address, Change, Fault, Machine, Registers, Request, TapePosition, dates};
use crate::instruction::CodeAddress;

/// Words in a block, the unit in which a trial's writes are undone.
const BLOCK: usize = 32;

/// What the blocks that a trial has written to held before it.
#[derive(Debug, Default)]
pub(super) struct UndoLog {
    pub is_on: bool,
    is_saved: Vec<bool>,
    blocks: Vec<usize>,
    words: Vec<i64>,
}

impl UndoLog {
    #[inline(never)]
    pub fn save(&mut self, memory: &[i64], address: usize) {
        let block = address / BLOCK;
        if self.is_saved.len() <= block {
            self.is_saved.resize(block + 1, false);
        }
        if !replace(&mut self.is_saved[block], true) {
            self.blocks.push(block);
            self.words.extend_from_slice(memory.chunks(BLOCK).nth(block).unwrap_or_default());
        }
    }

    fn roll_back(&mut self, memory: &mut [i64]) {
        let mut rest = self.words.as_slice();
        for block in self.blocks.drain(..) {
            let words = memory.chunks_mut(BLOCK).nth(block).unwrap_or_default();
            words.copy_from_slice(rest.split_off(..words.len()).unwrap_or_default());
            self.is_saved[block] = false;
        }
        self.words.clear();
        // The next small trial then allocates nothing, and a large one leaves nothing large behind.
        self.words.shrink_to(64 * BLOCK);
        self.is_on = false;
    }
}

/// What [`Machine::undo`] needs to take a trial back.
#[must_use]
#[derive(Debug)]
pub struct Trial {
    before: Ledger,
    watch_hit: Option<Change>,
}

impl Machine {
    /// Runs the code at `entry`, which ends in `HALT`, with FP at `frame` and for `budget` clops at most. The machine
    /// is left as that leaves it, to be looked at and then undone.
    pub fn try_out(&mut self, entry: CodeAddress, frame: Address, budget: u64) -> Trial {
        self.state.undo.is_on = true;
        // The long tables are set aside instead of copied: a condition may be tried millions of times.
        let ledger = &mut self.state.ledger;
        let before = Ledger {
            output: take(&mut ledger.output),
            reuses: take(&mut ledger.reuses),
            constants: take(&mut ledger.constants),
            used_constants: take(&mut ledger.used_constants),
            collector: take(&mut ledger.collector),
            ..ledger.clone()
        };
        let watch_hit = self.state.watch.hit;
        ledger.status = Status::Running;
        ledger.registers = Registers { ip: entry.word(), fp: frame.0, op: 0, nspp: 0, ..ledger.registers };
        ledger.code_end = self.code.end().word();
        ledger.deadline = ledger.clops + budget;
        ledger.checked_frames = None;
        ledger.collector.suspended = true;
        ledger.output_full = false;
        ledger.new_fields.clear();
        // The trial has a tape of its own, so that it neither takes nor records anything of the run's.
        ledger.tape_position = TapePosition::default();
        let tape = take(&mut self.state.tape);
        while self.status() == Status::Running {
            match self.request() {
                None => self.step(),
                Some(Request::Clock) => self.state.tape.push_time(dates::now()),
                Some(Request::Line) => self.abort(Fault::InputInTrial),
            }
        }
        self.state.tape = tape;
        Trial { before, watch_hit }
    }

    pub fn undo(&mut self, Trial { before, watch_hit }: Trial) {
        self.state.undo.roll_back(&mut self.memory);
        self.state.pool.return_to(before.pool_changed);
        self.state.ledger = before;
        self.state.watch.hit = watch_hit;
    }
}

//! Runs a piece of code on top of a paused machine, and then leaves no trace of it.

use std::mem::take;

use super::observer::BLOCK;
use super::state::{Ledger, Status};
use super::{Address, Machine};
use crate::instruction::CodeAddress;

/// What [`Machine::undo`] needs to take a trial back.
#[must_use]
#[derive(Debug)]
pub struct Trial {
    before: Ledger,
    watch_hit: bool,
}

impl Machine {
    /// Runs the code at `entry`, which ends in `HALT`, with FP at `frame` and for `budget` clops at most. The machine
    /// is left as that leaves it, to be looked at and then undone.
    pub fn try_out(&mut self, entry: CodeAddress, frame: Address, budget: u64) -> Trial {
        self.pages.note_blocks(&mut self.tracker.written);
        self.tracker.saved = Some(Vec::new());
        // The long tables are set aside instead of copied: a condition may be tried millions of times.
        let ledger = &mut self.state.ledger;
        let (output, reuses, constants) =
            (take(&mut ledger.output), take(&mut ledger.reuses), take(&mut ledger.constants));
        let (used_constants, collector) = (take(&mut ledger.used_constants), take(&mut ledger.collector));
        let before = Ledger { output, reuses, constants, used_constants, collector, ..ledger.clone() };
        let watch_hit = self.state.watch.hit;
        (ledger.status, ledger.registers.ip, ledger.registers.nspp) = (Status::Running, entry.word(), 0);
        (ledger.code_end, ledger.deadline) = (self.code.end().word(), ledger.clops + budget);
        (ledger.checked_frames, ledger.registers.op, ledger.collector.suspended) = (None, 0, true);
        ledger.registers.fp = frame.0;
        ledger.output_full = false;
        ledger.new_fields.clear();
        while self.status() == Status::Running {
            self.step();
        }
        Trial { before, watch_hit }
    }

    pub fn undo(&mut self, Trial { before, watch_hit }: Trial) {
        let saved = self.tracker.saved.take().unwrap_or_default();
        let mut rest = saved.as_slice();
        for block in &self.tracker.written.members {
            let words = self.memory.chunks_mut(BLOCK).nth(*block).unwrap_or_default();
            words.copy_from_slice(rest.split_off(..words.len()).unwrap_or_default());
        }
        self.tracker.written.clear();
        self.state.pool.return_to(before.pool_changed);
        self.state.ledger = before;
        self.state.watch.hit = watch_hit;
    }
}

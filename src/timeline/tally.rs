//! Counts a stretch of the run. Every clop is given to the instruction that took it.

use super::Timeline;
use crate::instruction::CodeAddress;
use crate::machine::{Interest, Listener, Tally};

/// Clops counted at once: a few milliseconds.
const BATCH: u64 = 2_000_000;

#[derive(Debug)]
pub struct Tallies {
    listener: Listener,
}

impl Default for Tallies {
    fn default() -> Self {
        Self { listener: Listener::new(Interest::TALLIES) }
    }
}

impl Tallies {
    /// Runs on from where the machine is, for one batch and to the end of the statement at most.
    pub fn count(&mut self, timeline: &mut Timeline) {
        timeline.run_heard(timeline.now() + BATCH, &mut self.listener);
        self.listener.clear_events();
    }

    /// The instructions that have run.
    pub fn iter(&self) -> impl Iterator<Item = (CodeAddress, Tally)> {
        self.listener.tallies()
    }
}

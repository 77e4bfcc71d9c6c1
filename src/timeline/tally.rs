//! Counts a stretch of the run instruction by instruction. Every clop is given to the instruction that took it.

use std::ops::AddAssign;

use super::{Landmark, Timeline};
use crate::instruction::CodeAddress;

/// Clops counted at once: a few milliseconds.
const BATCH: u64 = 500_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub calls: u64,
    pub clops: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.calls += other.calls;
        self.clops += other.clops;
    }
}

#[derive(Debug, Default)]
pub struct Tallies {
    by_address: Vec<Tally>,
}

impl Tallies {
    /// Runs on from where the machine is, for one batch and to the end of the statement at most.
    pub fn count(&mut self, timeline: &mut Timeline) {
        timeline.resume();
        let segment = timeline.segment_index();
        let until = timeline.now() + BATCH;
        self.by_address.resize(timeline.machine().code.end().index() + 1, Tally::default());
        while timeline.now() < until && timeline.is_within(segment) {
            let machine = timeline.machine();
            let before = timeline.now();
            // A jump out of CODE is blamed on the instruction that made it.
            let address = machine.upcoming().map(|(next, _)| next).or(machine.executed().map(|last| last.address));
            let landmark = timeline.step().and_then(|executed| Landmark::of(timeline.program(), executed));
            let calls = u64::from(landmark.is_some_and(Landmark::is_entry));
            self.by_address[address.unwrap_or_default().index()] += Tally { calls, clops: timeline.now() - before };
        }
    }

    /// The instructions that have run.
    pub fn iter(&self) -> impl Iterator<Item = (CodeAddress, Tally)> {
        (0..).map(CodeAddress).zip(self.by_address.iter().copied()).filter(|(_, tally)| tally.clops > 0)
    }
}

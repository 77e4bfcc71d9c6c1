//! The snapshots that a replay starts from, kept within a bound on their memory.

use crate::machine::{Machine, Snapshot};

/// Bytes of history past which checkpoints are thinned out.
const BUDGET: usize = 160 << 20;
const MOST: usize = 2048;
/// Clops between checkpoints: a few milliseconds of replay.
const LEAST_INTERVAL: u64 = 8_000_000;
/// A snapshot looks at every word in use, so with a large heap they are taken less often.
const CLOPS_PER_WORD: u64 = 16;
/// Each time this many words more are in use, up to twice, that distance grows again: such a heap is slow to
/// restore anyway, and copying it often would slow the run itself.
const LARGE_HEAP: u64 = 1 << 20;

#[derive(Debug)]
pub(super) struct Checkpoint {
    pub snapshot: Snapshot,
    /// The index of the statement that the machine is in.
    pub statement: usize,
}

#[derive(Debug, Default)]
pub(super) struct Checkpoints {
    /// In order. The first is the start, and stays.
    spread: Vec<Checkpoint>,
    /// One just behind the user, which makes a run of short moves cheap.
    pub near: Option<Checkpoint>,
    /// The clop at which the next is to be taken.
    pub due: u64,
}

impl Checkpoints {
    /// The latest that is not after `clop`, or else the first.
    pub fn before(&self, clop: u64) -> &Checkpoint {
        let spread = &self.spread[self.spread.partition_point(|kept| kept.snapshot.clops() <= clop).max(1) - 1];
        let is_better = |near: &&Checkpoint| (spread.snapshot.clops()..=clop).contains(&near.snapshot.clops());
        self.near.as_ref().filter(is_better).unwrap_or(spread)
    }

    /// Whether so much memory is in use at `clop` that restoring it and replaying from there would be felt.
    pub fn is_costly(&self, clop: u64) -> bool {
        self.before(clop).snapshot.words() as u64 * CLOPS_PER_WORD > LEAST_INTERVAL
    }

    pub fn bytes(&self, machine: &Machine) -> usize {
        let own: usize = self.spread.iter().chain(&self.near).map(|kept| kept.snapshot.own_bytes()).sum();
        own + machine.snapshot_bytes()
    }

    pub fn add(&mut self, machine: &mut Machine, statement: usize) {
        let snapshot = machine.snapshot();
        let words = snapshot.words() as u64;
        self.due = snapshot.clops() + LEAST_INTERVAL.max(words * CLOPS_PER_WORD * (1 + words / LARGE_HEAP).min(3));
        self.spread.push(Checkpoint { snapshot, statement });
        if self.spread.len() > MOST {
            (0..MOST / 8).for_each(|_| self.drop_one());
        }
        while self.spread.len() > 2 && self.bytes(machine) > BUDGET {
            self.drop_one();
        }
    }

    /// Drops the checkpoint whose loss leaves the shortest replay.
    fn drop_one(&mut self) {
        let gap = |index: &usize| self.spread[index + 1].snapshot.clops() - self.spread[index - 1].snapshot.clops();
        if let Some(index) = (1..self.spread.len() - 1).min_by_key(gap) {
            self.spread.remove(index);
        }
    }
}

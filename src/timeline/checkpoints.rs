//! The snapshots that a replay starts from, kept within a bound on their memory.

use crate::machine::{Collection, Machine, Snapshot};

/// Bytes of history past which checkpoints are thinned out.
const BUDGET: usize = 192 << 20;
const MOST: usize = 2048;
/// Clops between checkpoints: a few milliseconds of replay.
const LEAST_INTERVAL: u64 = 8_000_000;
/// The interval grows with what a snapshot costs: it lists every page in use, examines those touched since the last,
/// and copies the collector's books.
const CLOPS_PER_WORD_IN_USE: u64 = 4;
const CLOPS_PER_WORD_EXAMINED: u64 = 24;
const CLOPS_PER_OWN_BYTE: u64 = 12;
/// Words in use that take about a millisecond to restore.
const COSTLY_WORDS: usize = 500_000;
/// Live words that take the collector a few milliseconds to mark.
const SLOW_COLLECTION: i64 = 1_000_000;

#[derive(Debug)]
pub(super) struct Checkpoint {
    pub snapshot: Snapshot,
    /// The index of the statement that the machine is in.
    pub segment: usize,
}

/// The checkpoints that follow the user, and make a run of short moves cheap.
#[derive(Clone, Copy, Debug)]
pub(super) enum Near {
    WayBehind,
    Behind,
    JustBehind,
    AfterLongInstruction,
}

#[derive(Debug, Default)]
pub(super) struct Checkpoints {
    /// In order. The first is the start, and stays.
    spread: Vec<Checkpoint>,
    /// By [`Near`].
    near: [Option<Checkpoint>; 4],
    /// The clop at which the next is to be taken, once there is a first.
    due: Option<u64>,
}

impl Checkpoints {
    pub fn due(&self) -> u64 {
        self.due.unwrap_or(u64::MAX)
    }

    /// Whether one is to be taken of `machine`, which is at the frontier.
    #[inline]
    pub fn is_due(&self, machine: &Machine) -> bool {
        // One just after a slow collection spares every replay from repeating it.
        let is_slow_and_new = |collection: Collection| {
            collection.live > SLOW_COLLECTION
                && self.spread.last().is_some_and(|last| last.snapshot.clops() < collection.clop)
        };
        machine.clops() >= self.due() || machine.last_collection().is_some_and(is_slow_and_new)
    }

    /// The latest that is not after `clop`, or else the first.
    pub fn before(&self, clop: u64) -> &Checkpoint {
        let spread = &self.spread[self.spread.partition_point(|kept| kept.snapshot.clops() <= clop).max(1) - 1];
        let is_better = |near: &&Checkpoint| (spread.snapshot.clops()..=clop).contains(&near.snapshot.clops());
        self.near.iter().flatten().filter(is_better).max_by_key(|near| near.snapshot.clops()).unwrap_or(spread)
    }

    /// Whether so much memory is in use at `clop` that restoring it and replaying from there would be felt.
    pub fn is_costly(&self, clop: u64) -> bool {
        self.before(clop).snapshot.words() > COSTLY_WORDS
    }

    pub fn bytes(&self, machine: &Machine) -> usize {
        let own: usize =
            self.spread.iter().chain(self.near.iter().flatten()).map(|kept| kept.snapshot.own_bytes()).sum();
        own + machine.snapshot_bytes()
    }

    pub fn set_near(&mut self, which: Near, machine: &mut Machine, segment: usize) {
        self.near[which as usize] = Some(Checkpoint { snapshot: machine.snapshot(), segment });
    }

    pub fn add(&mut self, machine: &mut Machine, segment: usize) {
        let snapshot = machine.snapshot();
        let cost = snapshot.words() as u64 * CLOPS_PER_WORD_IN_USE
            + snapshot.examined_words() as u64 * CLOPS_PER_WORD_EXAMINED
            + snapshot.own_bytes() as u64 * CLOPS_PER_OWN_BYTE;
        self.due = Some(snapshot.clops() + LEAST_INTERVAL.max(cost));
        self.spread.push(Checkpoint { snapshot, segment });
        if self.spread.len() > MOST {
            for _ in 0..MOST / 8 {
                self.drop_one();
            }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{Script, Session, Settings};
    use crate::testing::settings;
    use crate::timeline::Timeline;

    #[test]
    fn one_is_taken_just_after_each_slow_collection() {
        let mut session = Session::new(&Settings { memory_words: 6_000_000, max_clops: None, ..settings() }).unwrap();
        session.load(&Script::new("test.cl", "upto(n,L): n==0? L: upto(n-1,[n|L]); ^upto(1200000,[])[.];"));
        let mut timeline = Timeline::new(&mut session, None).unwrap();
        let mut slow: Vec<u64> = Vec::new();
        while !timeline.is_over() {
            timeline.run(u64::MAX);
            let collection = timeline.machine().last_collection();
            slow.extend(collection.filter(|it| it.live > SLOW_COLLECTION).map(|it| it.clop));
        }
        assert!(!slow.is_empty());
        for clop in slow {
            assert!(timeline.checkpoints.before(clop + 100).snapshot.clops() > clop, "none after clop {clop}");
        }
    }
}

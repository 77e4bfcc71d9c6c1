//! Replays the step that ends at a clop, to find out what it did. So a moment looks the same from either side.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Landmark, Timeline};
use crate::instruction::{CodeAddress, Instruction};
use crate::machine::micro::Micro;
use crate::machine::{Address, Journal, Recorder};

/// How far back the start of a source-level step is looked for, at first and at most.
const USUAL_STEP: u64 = 200;
const LONGEST_STEP: u64 = 1500;
/// Micro-instructions kept on each side of the present one.
const MICRO_MARGIN: u64 = 100;
/// Of a very long instruction, the writes of this many last clops are kept.
const RECORDED_CLOPS: u64 = 20_000;

/// The size of the step whose writes stand out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Grain {
    #[default]
    Source,
    Instruction,
    Micro,
}

/// The instruction in IR, and those of its micro-instructions that are near the present one.
#[derive(Clone, Debug)]
pub struct Trace {
    pub address: CodeAddress,
    pub instruction: Instruction,
    /// The instruction before, which IR holds until this one is fetched.
    pub previous: Option<CodeAddress>,
    pub done: u64,
    pub length: u64,
    /// How many come before `steps`.
    pub skipped: u64,
    pub steps: Vec<Micro>,
}

impl Trace {
    pub fn is_unfinished(&self) -> bool {
        self.done < self.length
    }

    /// The micro-instruction that has just run.
    pub fn latest(&self) -> Option<&Micro> {
        self.steps.get(self.done.checked_sub(self.skipped + 1)? as usize)
    }
}

/// What a step did.
#[derive(Debug, Default)]
pub struct Replay {
    pub grain: Grain,
    /// The clop at which it began.
    pub since: u64,
    pub journal: Journal,
    /// `None` where a statement starts: nothing of the last one is left to show.
    pub trace: Option<Trace>,
    /// Inside an instruction, the words that it has written so far, with what they held.
    pub overwritten: FxHashMap<Address, i64>,
}

impl Timeline {
    /// Leaves the machine at `target`, which may be inside an instruction. On the way, `look` is shown the moment
    /// before the step's last instruction, and told whether that will be left unfinished.
    pub fn replay(&mut self, target: u64, grain: Grain, look: impl FnOnce(&Timeline, bool)) -> Replay {
        // All that a replay would add at the end is the clops of `HALT`, which are not worth a wait.
        let is_at_end = self.now() == target && !self.is_inside_instruction && self.has_ended();
        if target == self.start || is_at_end && !self.is_in_easy_reach(target - 1) {
            self.seek(target);
            return Replay { grain, since: target, ..Replay::default() };
        }
        let Range { start: started, end } = self.instruction_up_to(target);
        let is_unfinished = end > target;
        let grain = if is_unfinished { Grain::Micro } else { grain };
        // MICRO shows the clops on both sides of the target. The record of a larger step has them all.
        let shown = started.max(target.saturating_sub(MICRO_MARGIN))..end.min(target + MICRO_MARGIN);
        let mut around: Option<VecDeque<Micro>> = None;
        let mut overwritten = FxHashMap::default();
        if grain == Grain::Micro {
            around = Some(self.record_part(started, shown.clone()).recent);
        }
        if is_unfinished {
            overwritten = self.record_part(started, target.saturating_sub(RECORDED_CLOPS)..target).journal.words;
        }

        let mut recorder = Recorder::until(target);
        let since = if grain == Grain::Source {
            self.record_lead_up(started, &mut recorder)
        } else {
            self.seek(started);
            started
        };
        self.resume();
        look(self, is_unfinished);
        let upcoming = self.machine().upcoming();
        let previous = self.machine().executed().map(|executed| executed.address);
        recorder.keep_after = target.saturating_sub(if grain == Grain::Micro { 1 } else { RECORDED_CLOPS });
        self.record(&mut recorder);
        if self.machine().executed().is_none() {
            return Replay { grain, since, ..Replay::default() };
        }
        let mut journal = recorder.journal;
        if is_unfinished && journal.words.is_empty() {
            journal.changes.clear();
        }
        let mut recent = around.unwrap_or(recorder.recent);
        let steps = recent.split_off(recent.len().saturating_sub((shown.end - shown.start) as usize));
        let trace = upcoming.map(|(address, instruction)| Trace {
            address,
            instruction,
            previous,
            done: target - started,
            length: end - started,
            skipped: shown.start - started,
            steps: steps.into(),
        });
        Replay { grain, since, journal, trace, overwritten }
    }

    /// The clops of the instruction that `target` ends or is inside.
    fn instruction_up_to(&mut self, target: u64) -> Range<u64> {
        self.seek(target);
        if self.last_stepped.contains(&(target - 1)) {
            return self.last_stepped.clone();
        }
        let started = self.seek_before(target - 1);
        self.seek(started + 1);
        started..self.now()
    }

    /// Records these `clops` of the instruction that begins at `started`.
    fn record_part(&mut self, started: u64, clops: Range<u64>) -> Recorder {
        let mut recorder = Recorder::until(clops.end);
        recorder.keep_after = clops.start;
        self.seek(started);
        self.record(&mut recorder);
        recorder
    }

    /// Records from the last landmark up to `started`. Returns where the record begins.
    fn record_lead_up(&mut self, started: u64, recorder: &mut Recorder) -> u64 {
        let (first, since) = self.record_from(started.saturating_sub(USUAL_STEP), started, recorder);
        if since > first {
            return since;
        }
        self.record_from(started.saturating_sub(LONGEST_STEP), started, recorder).1
    }

    /// Records from about `from` up to `until`, afresh at each landmark. Returns where it began first, and where last.
    fn record_from(&mut self, from: u64, until: u64, recorder: &mut Recorder) -> (u64, u64) {
        *recorder = Recorder::until(recorder.limit);
        recorder.keep_after = from;
        self.seek(from);
        let first = self.now();
        let mut since = first;
        while self.now() < until {
            self.resume();
            let upcoming = self.machine().upcoming();
            self.record(recorder);
            let is_landmark = upcoming.is_none_or(|executed| Landmark::of(self.program(), executed).is_some());
            if is_landmark || self.has_failed() {
                recorder.journal = Journal::default();
                since = self.now();
            }
        }
        (first, since)
    }
}

//! A moment of the run, with what the step that led to it did. The step is replayed to find that out, so a moment
//! looks the same from whichever side it is reached.

use rustc_hash::FxHashMap;

use super::Debugger;
use super::event::Event;
use super::narration::Before;
use super::search::{Reason, Stop};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::machine::micro::Micro;
use crate::machine::{Address, Journal, Place, Recorder, Reuse, Value};
use crate::session::Frame;
use crate::text::Span;

/// How far back the start of a source-level step is looked for.
const LONGEST_STEP: u64 = 1500;
/// Micro-instructions kept on each side of the present one.
const MICRO_MARGIN: u64 = 100;
/// How many of the calls that a frame has replaced are named.
const NAMED_CALLS: usize = 3;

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
pub(super) struct Trace {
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

#[derive(Debug, Default)]
pub(super) struct Pause {
    pub grain: Grain,
    pub reason: Reason,
    pub journal: Journal,
    /// The variables that the step stored in, with what they held.
    pub old_values: FxHashMap<Address, Value>,
    pub trace: Option<Trace>,
    /// Outermost first, so that the index is the depth. Inside an instruction they are as it found them.
    pub frames: Vec<Frame>,
    /// The clop at which the step began.
    pub since: u64,
    /// The expression that the step was about.
    pub mark: Option<Span>,
    /// The call that has just returned, and its result.
    pub returned: Option<(String, String)>,
    pub sentence: String,
}

impl Pause {
    pub fn is_inside_instruction(&self) -> bool {
        self.trace.as_ref().is_some_and(|trace| trace.done < trace.length)
    }
}

/// A call that a tail call replaced, and the clop of the tail call before.
#[derive(Debug)]
pub(super) struct Replaced {
    call: String,
    earlier: Option<u64>,
}

impl Debugger {
    pub(super) fn arrive(&mut self, Stop { clop, reason }: Stop, grain: Grain) {
        self.position = clop.clamp(self.timeline.start(), self.timeline.frontier());
        (self.pause.reason, self.pause.grain) = (reason, grain);
        self.replay();
        self.depth = self.innermost();
        self.recall_replaced();
    }

    /// Comes back to the pause after a look elsewhere.
    pub(super) fn come_back(&mut self, depth: usize) {
        self.replay();
        self.depth = depth;
    }

    /// Shows the machine as it is in the middle of long work.
    pub(super) fn glance(&mut self) {
        let (frames, reason) = (self.live_frames(), std::mem::take(&mut self.pause.reason));
        let mark = frames.last().and_then(|frame| self.span_of(frame.at));
        self.depth = frames.len().saturating_sub(1);
        let (grain, since) = (self.pause.grain, self.timeline.now());
        self.pause = Pause { frames, mark, reason, grain, since, ..Pause::default() };
    }

    fn live_frames(&mut self) -> Vec<Frame> {
        let mut frames = std::mem::take(&mut self.pause.frames);
        frames.clear();
        frames.extend(self.timeline.session.frames());
        frames.reverse();
        frames
    }

    fn replay(&mut self) {
        let (target, grain) = (self.position, self.pause.grain);
        let mut pause =
            Pause { reason: std::mem::take(&mut self.pause.reason), grain, since: target, ..Pause::default() };
        let mut before = None;
        // All that a replay would add at the end is the clops of `HALT`, which are not worth a wait.
        let is_costly_end =
            self.timeline.has_ended_at(target) && !self.timeline.is_in_easy_reach(target.saturating_sub(1));
        if target == self.timeline.start() || is_costly_end {
            self.timeline.seek(target);
        } else {
            before = self.replay_step(target, &mut pause);
        }
        if !pause.is_inside_instruction() {
            pause.frames = self.live_frames();
        }
        self.pause = pause;
        self.narrate(before.as_ref());
    }

    /// Replays the step that ends at `target`, and returns what its last instruction found.
    fn replay_step(&mut self, target: u64, pause: &mut Pause) -> Option<Before> {
        let started = self.timeline.seek_before(target - 1);
        self.timeline.seek(started + 1);
        let end = self.timeline.now();
        if end > target {
            pause.grain = Grain::Micro;
        }
        // MICRO shows the clops on both sides of the target. The record of a larger step has them all.
        let shown = started.max(target.saturating_sub(MICRO_MARGIN))..end.min(target + MICRO_MARGIN);
        let around = (pause.grain == Grain::Micro).then(|| {
            let mut recorder = Recorder::until(shown.end);
            recorder.keep_after = shown.start;
            self.timeline.seek(started);
            self.timeline.record(&mut recorder);
            recorder.recent
        });
        let mut step = Recorder::until(target);
        pause.since = self.replay_lead_up(started, pause.grain, &mut step);
        self.timeline.resume();
        let before = Before::capture(&self.timeline.session);
        let previous = self.timeline.machine().executed().map(|executed| executed.address);
        if end > target {
            pause.frames = self.live_frames();
        }
        step.keep_after = target.saturating_sub(if pause.grain == Grain::Micro { 1 } else { 20_000 });
        self.timeline.record(&mut step);
        // After a `HALT` the next statement has been launched, and nothing of the last is left to show.
        self.timeline.machine().executed()?;
        pause.journal = step.journal;
        if pause.grain == Grain::Micro && pause.journal.words.is_empty() && end > target {
            pause.journal.changes.clear();
        }
        let before = before?;
        let mut recent = around.unwrap_or(step.recent);
        let steps = recent.split_off(recent.len().saturating_sub((shown.end - shown.start) as usize));
        pause.trace = Some(Trace {
            address: before.address,
            instruction: before.instruction,
            previous,
            done: target - started,
            length: end - started,
            skipped: shown.start - started,
            steps: steps.into(),
        });
        self.note_old_values(pause, &before);
        Some(before)
    }

    /// Records from the last source-level event up to `started`, if the step is that large. Returns where it began.
    fn replay_lead_up(&mut self, started: u64, grain: Grain, recorder: &mut Recorder) -> u64 {
        let lead = if grain == Grain::Source { LONGEST_STEP } else { 0 };
        self.timeline.seek(started.saturating_sub(lead));
        let mut since = self.timeline.now();
        recorder.keep_after = started.saturating_sub(lead);
        while self.timeline.now() < started {
            self.timeline.resume();
            let upcoming = self.timeline.machine().upcoming();
            self.timeline.record(recorder);
            let is_event = upcoming.is_none_or(|executed| Event::of(&self.timeline.session, executed).is_some());
            if is_event || self.timeline.has_failed() {
                (recorder.journal, since) = (Journal::default(), self.timeline.now());
            }
        }
        since
    }

    fn note_old_values(&self, pause: &mut Pause, before: &Before) {
        let variables = pause.journal.changes.iter().filter(|change| change.place == Place::Variable);
        pause.old_values.extend(variables.map(|change| (change.address, change.old)));
        let session = &self.timeline.session;
        let executed = (before.address, before.instruction);
        let moves = before.instruction.operation == Operation::MoveArguments && pause.grain != Grain::Micro;
        if let Some(frame) = before.frame.filter(|_| moves || Event::of(session, executed) == Some(Event::Loop)) {
            let old = |address: Address| pause.journal.words.get(&address).copied();
            for (_, address) in frame.parameters(session.routine_of(frame)) {
                let value = old(address).zip(old(address.offset(1))).map(|(word, code)| Value { word, code });
                let changed = value.filter(|value| *value != session.machine.stack_value(address));
                pause.old_values.extend(changed.map(|value| (address, value)));
            }
        }
    }

    pub(super) fn reuse_of(&self, frame: Frame) -> Option<Reuse> {
        let machine = self.timeline.machine();
        machine.reuse_of(Address(machine.word(frame.pointer.offset(1)))).filter(|_| frame.pointer != Address::NULL)
    }

    /// The latest calls that ran in a reused frame before its present one, newest first, as far as they are known.
    pub(super) fn replaced_calls(&self, reuse: Reuse) -> impl Iterator<Item = &str> {
        let known = std::iter::successors(self.replaced.get(&reuse.clop), |later| self.replaced.get(&later.earlier?));
        known.take(NAMED_CALLS).map(|replaced| replaced.call.as_str())
    }

    /// The machine keeps nothing of a replaced call, so those of the frames in view are looked up in the past.
    pub(super) fn recall_replaced(&mut self) {
        let near = self.pause.frames.iter().take(self.depth + 1).rev().take(2);
        let latest: Vec<u64> = near.filter_map(|frame| Some(self.reuse_of(*frame)?.clop)).collect();
        if self.replaced.len() > 10_000 {
            self.replaced.clear();
        }
        let known = self.replaced.len();
        for latest in latest {
            let mut wanted = Some(latest);
            for _ in 0..NAMED_CALLS {
                wanted = wanted.and_then(|clop| self.recall(clop));
            }
        }
        if self.replaced.len() > known {
            self.come_back(self.depth);
        }
    }

    fn recall(&mut self, clop: u64) -> Option<u64> {
        if !self.replaced.contains_key(&clop) {
            if !self.timeline.is_in_easy_reach(clop - 1) {
                return None;
            }
            self.timeline.seek_before(clop - 1);
            let frame = self.timeline.session.top_frame();
            let call = frame.map(|frame| self.timeline.session.call_text(frame, false, 14)).unwrap_or_default();
            let earlier = frame.and_then(|frame| self.reuse_of(frame)).map(|reuse| reuse.clop);
            self.replaced.insert(clop, Replaced { call, earlier });
        }
        self.replaced[&clop].earlier
    }
}

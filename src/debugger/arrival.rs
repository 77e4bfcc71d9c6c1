//! Where the user is, and what is worked out on arriving there.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::unfolding::PaneLines;
use super::{Debugger, Forecast, Reason};
use crate::inspect::{Before, Call, Moment, Pause};
use crate::machine::Value;
use crate::timeline::{Cause, Grain, Stop, Timeline};

/// How many of the calls that a frame has replaced are named, and for how many frames from the selected one down.
const NAMED_CALLS: usize = 3;
const NAMED_FRAMES: usize = 2;
const CALL_DETAIL: usize = 60;
const MOST_REMEMBERED: usize = 10_000;

/// A call that a tail call replaced, and the clop of the tail call before.
#[derive(Debug)]
struct Replaced {
    call: Call,
    earlier: Option<u64>,
}

#[derive(Debug, Default)]
pub(super) struct Position {
    /// During an order the machine may be elsewhere.
    clop: u64,
    grain: Grain,
    reason: Reason,
    pause: Pause,
    selected: usize,
    /// After a move over calls, what the globals held before it.
    globals_before: Vec<Value>,
    /// By the clop of the tail call. It only saves looking them up again.
    replaced: FxHashMap<u64, Replaced>,
    /// The lines that UNFOLD has, which mostly serve the next step too.
    pane_lines: Option<PaneLines>,
}

impl Position {
    pub fn clop(&self) -> u64 {
        self.clop
    }

    pub fn pane_lines(&self) -> Option<&PaneLines> {
        self.pane_lines.as_ref()
    }

    pub fn take_pane_lines(&mut self) -> Option<PaneLines> {
        self.pane_lines.take()
    }

    pub fn set_pane_lines(&mut self, lines: PaneLines) {
        self.pane_lines = Some(lines);
    }

    pub fn reason(&self) -> &Reason {
        &self.reason
    }

    pub fn is_inside_instruction(&self) -> bool {
        self.pause.is_inside_instruction()
    }

    pub fn moment<'a>(&'a self, timeline: &'a Timeline) -> Moment<'a> {
        Moment::new(timeline, &self.pause, self.selected)
    }

    fn replay(&mut self, timeline: &mut Timeline) {
        let mut before: Option<Before> = None;
        let mut found: Option<Pause> = None;
        let replay = timeline.replay(self.clop, self.grain, |timeline, is_unfinished| {
            before = Before::capture(timeline);
            if is_unfinished {
                found = Some(Pause::still(timeline));
            }
        });
        self.pause = Pause::after(timeline, replay, before, found);
        self.pause.note_changed_globals(timeline, &self.globals_before);
    }

    /// Puts the machine back after a look elsewhere that has changed nothing. Amid a statement, what is known of the
    /// pause then still holds, and the step need not be replayed. Tells whether that was so.
    fn resume_pause(&self, timeline: &mut Timeline) -> bool {
        if self.is_inside_instruction() {
            return false;
        }
        timeline.seek(self.clop);
        timeline.is_running() && timeline.segment().is_some_and(|segment| segment.start < self.clop)
    }

    /// The machine keeps nothing of a replaced call, so those of the frames nearest the selected one are looked up in
    /// the past.
    fn recall_replaced(&mut self, timeline: &mut Timeline) {
        if self.replaced.len() > MOST_REMEMBERED {
            self.replaced.clear();
        }
        let near = (0..=self.selected).rev().take(NAMED_FRAMES);
        let reused: Vec<(usize, u64)> =
            near.filter_map(|depth| Some((depth, self.pause.reuse_at(timeline, depth)?.clop))).collect();
        let remembered = self.replaced.len();
        let replaced = reused.into_iter().map(|(depth, clop)| (depth, self.calls_before(clop, timeline))).collect();
        if self.replaced.len() > remembered && !self.resume_pause(timeline) {
            self.replay(timeline);
        }
        self.pause.set_replaced(replaced);
    }

    /// The calls that ran in a frame before the tail call at `clop`, newest first.
    fn calls_before(&mut self, clop: u64, timeline: &mut Timeline) -> Vec<Call> {
        let mut calls: Vec<Call> = Vec::new();
        let mut next = Some(clop);
        while let Some(clop) = next
            && calls.len() < NAMED_CALLS
        {
            let replaced = match self.replaced.entry(clop) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(_) if !timeline.is_in_easy_reach(clop - 1) => break,
                Entry::Vacant(unknown) => {
                    timeline.seek_before(clop - 1);
                    let Some((call, earlier)) = Call::running(timeline, CALL_DETAIL) else { break };
                    unknown.insert(Replaced { call, earlier: earlier.map(|reuse| reuse.clop) })
                }
            };
            calls.push(replaced.call.clone());
            next = replaced.earlier;
        }
        calls
    }
}

impl Debugger {
    pub(super) fn arrive(&mut self, clop: u64, reason: Reason, grain: Grain) {
        self.arrive_over_calls(clop, reason, grain, Vec::new());
    }

    pub(super) fn arrive_over_calls(&mut self, clop: u64, reason: Reason, grain: Grain, globals_before: Vec<Value>) {
        let position = &mut self.position;
        position.clop = clop.clamp(self.timeline.start(), self.timeline.frontier());
        position.reason = reason;
        position.grain = grain;
        position.globals_before = globals_before;
        position.replay(&mut self.timeline);
        if !self.forecast.is_for_present_statement(&self.timeline) {
            self.forecast = Forecast::make(&mut self.timeline);
            position.replay(&mut self.timeline);
        }
        self.select_frame(usize::MAX);
    }

    pub(super) fn stop_at(&mut self, stop: Stop, grain: Grain) {
        self.arrive(stop.clop, Reason::of(stop.cause, |never| match never {}), grain);
    }

    /// Comes back to the pause after a look elsewhere.
    pub(super) fn come_back(&mut self) {
        self.position.replay(&mut self.timeline);
        self.position.recall_replaced(&mut self.timeline);
    }

    /// The same after a look that has changed nothing.
    pub(super) fn come_back_unchanged(&mut self) {
        if !self.position.resume_pause(&mut self.timeline) {
            self.come_back();
        }
    }

    pub(super) fn select_frame(&mut self, depth: usize) {
        self.position.selected = depth.min(self.position.pause.innermost());
        self.position.recall_replaced(&mut self.timeline);
        self.refresh_values();
    }
}

impl Reason {
    pub(super) fn of<Found>(cause: Cause<Found>, found: impl FnOnce(Found) -> Reason) -> Reason {
        match cause {
            Cause::Arrived => Reason::Arrived,
            Cause::Interrupted => Reason::Interrupted,
            Cause::Found(what) => found(what),
        }
    }
}

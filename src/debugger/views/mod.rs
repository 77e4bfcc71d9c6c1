//! What the panes show, as rows of text in named tones, read from the machine as it is.

mod code;
mod heap;
mod output;
mod raw;
mod registers;
mod stack;
mod waiting;

pub use registers::RegisterView;

use super::search::Reason;
use super::{Debugger, Grain};
use crate::machine::Status;
pub use crate::present::{Link, Row, Tone};
use crate::text::{Span, brief, grouped, visible};

/// Where the run is.
#[derive(Clone, Debug)]
pub struct Situation {
    /// `paused`, `breakpoint 1`, `error`, `ended`.
    pub state: (Tone, String),
    pub statement: String,
    pub clop: u64,
    pub depth: usize,
    /// `None` for assembly.
    pub tail_calls: Option<bool>,
    pub start: u64,
    /// The furthest clop reached, and whether that is the end.
    pub frontier: u64,
    pub is_complete: bool,
    pub is_over: bool,
    pub has_failed: bool,
    pub was_interrupted: bool,
    pub grain: Grain,
}

impl Debugger {
    pub fn situation(&self) -> Situation {
        let (timeline, session) = (&self.timeline, &self.timeline.session);
        let state = match (session.machine.status(), &self.pause.reason) {
            (Status::Failed(_), _) => (Tone::Error, "error".to_owned()),
            (Status::Halted, _) => (Tone::Plain, "ended".to_owned()),
            (_, Reason::Breakpoint(number)) => (Tone::Warning, format!("paused: breakpoint {number}")),
            (_, Reason::Watch { name, .. }) => (Tone::Warning, format!("paused: {name} changed")),
            (_, Reason::Caught(what, _)) if !what.is_empty() => (Tone::Warning, format!("paused: {what}")),
            _ if timeline.transcript.error_at(timeline.now()).is_some() => (Tone::Error, "paused: error".to_owned()),
            _ => (Tone::Plain, "paused".to_owned()),
        };
        let is_assembly = self.is_assembly();
        let run = timeline
            .statement()
            .map(|statement| statement.run)
            .filter(|_| !is_assembly && session.machine.status() != Status::Halted);
        Situation {
            state,
            statement: run.map(|run| brief(session.sources.text(run.span), 60) + ";").unwrap_or_default(),
            clop: timeline.now(),
            depth: self.innermost(),
            tail_calls: (!is_assembly).then(|| self.are_tail_calls_on()),
            start: timeline.start(),
            frontier: timeline.frontier(),
            is_complete: timeline.is_complete(),
            is_over: timeline.is_over(),
            has_failed: timeline.has_failed(),
            was_interrupted: self.pause.reason == Reason::Interrupted,
            grain: self.pause.grain,
        }
    }

    /// The clops at which statements begin and errors are reported, for the timeline bar.
    pub fn landmarks(&self) -> (impl Iterator<Item = u64>, impl Iterator<Item = u64>) {
        let statements = self.timeline.statements();
        let starts = statements.iter().step_by(statements.len() / 1000 + 1).map(|statement| statement.start);
        (starts, self.timeline.transcript.error_clops())
    }

    /// The innermost frame's last step, or for a caller, what it is waiting for.
    pub fn sentence(&self) -> String {
        match self.waiting_frame() {
            Some(frame) => {
                let session = &self.timeline.session;
                let who = if self.depth == 0 {
                    "The statement".to_owned()
                } else {
                    format!("`{}`", session.call_text(frame, true, 24))
                };
                let callee = session.call_text(self.pause.frames[self.depth + 1], false, 24);
                let rest = match self.waiting_text(frame).as_deref() {
                    Some("^…" | "^ …") => ", to print its result".to_owned(),
                    Some(rest) => format!(", to work out `{rest}`"),
                    None => String::new(),
                };
                format!("{who}, at depth {}, is waiting for `{callee}`{rest}.", grouped(self.depth as u64))
            }
            None => self.pause.sentence.clone(),
        }
    }

    /// The source that the selected frame is at.
    pub fn mark(&self) -> Option<Span> {
        match self.waiting_frame() {
            Some(frame) => self.span_of(frame.at),
            None => self.pause.mark,
        }
    }

    /// Whether the marked source has just had a side effect.
    pub fn is_mark_an_effect(&self) -> bool {
        !self.pause.journal.changes.is_empty() && self.depth + 1 == self.pause.frames.len()
    }

    /// One line for `--batch`: where the run is, and the sentence.
    pub fn summary(&self) -> String {
        let place = self.mark().map(|span| format!(", {}", self.sources().place(span))).unwrap_or_default();
        let (clop, depth) = (grouped(self.position), grouped(self.depth as u64));
        visible(&format!("clop {clop}, depth {depth}{place}: {}", self.sentence())).into_owned()
    }
}

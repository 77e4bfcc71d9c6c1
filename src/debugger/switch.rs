//! Switches tail calls in the middle of a run, and finds the same moment in the run that results.
//!
//! Both runs do the same work and make the same calls. They differ only in the returns that a tail call saves, so
//! a moment is named by its statement and a count of the other events.

use super::event::Event;
use super::pace::{Pace, Paced, SLICE};
use super::pause::Grain;
use super::search::{Reason, Stop};
use super::timeline::Timeline;
use super::{Debugger, Refusal, refuse};
use crate::text::counted;

/// Runs one instruction, and tells whether it was an event that both runs have.
fn is_common_event(timeline: &mut Timeline) -> bool {
    let Some(executed) = timeline.step() else { return false };
    match Event::of(&timeline.session, executed) {
        Some(Event::Return) => {
            let call = timeline.machine().upcoming().map(|(next, _)| next.offset(-1));
            call.and_then(|call| timeline.session.program.info.call_at(call)).is_none_or(|call| !call.is_tail())
        }
        event => event.is_some(),
    }
}

impl Debugger {
    pub fn are_tail_calls_on(&self) -> bool {
        let statement = self.timeline.statement();
        statement.map_or(self.timeline.session.program.tail_calls(), |statement| statement.run.tail_calls)
    }

    pub(super) fn switch_tail_calls(&mut self, on: bool, pace: &mut Pace<'_>) -> Result<(), Refusal> {
        self.require_compiled()?;
        pace.doing = "finding the same call";
        let (depth, frames_before) = (self.depth, self.innermost());
        let mut other = Timeline::new(&mut self.origin, Some(on))?;
        if self.align(&mut other, pace).is_err() {
            self.come_back(depth);
            return Err(refuse("interrupted, so tail calls are as they were"));
        }
        (self.timeline, self.tail_calls) = (other, Some(on));
        self.replaced.clear();
        let stop = Stop::at(self.timeline.now());
        self.timeline.scout();
        self.arrive(stop, Grain::Source);
        let state = if on { "on" } else { "off" };
        let frames = self.innermost();
        let stack = if frames == frames_before {
            "The stack is as deep as it was.".to_owned()
        } else {
            format!(
                "The stack has gone from {} to {}.",
                counted(frames_before as u64, "frame"),
                counted(frames as u64, "frame")
            )
        };
        self.pause.reason = Reason::Caught(String::new(), format!("Tail calls are {state}. {stack}"));
        self.come_back(self.depth);
        Ok(())
    }

    pub(super) fn require_compiled(&self) -> Result<(), Refusal> {
        if self.is_assembly() { Err(refuse("assembly says for itself which calls reuse a frame")) } else { Ok(()) }
    }

    fn align(&mut self, other: &mut Timeline, pace: &mut Pace<'_>) -> Paced {
        let Some(statement) = self.timeline.statement() else { return Ok(()) };
        if self.timeline.has_ended() {
            return self.run_to_statement(other, u64::MAX, pace);
        }
        let mut events: u64 = 0;
        self.timeline.seek(statement.start);
        while self.timeline.now() < self.position {
            events += u64::from(is_common_event(&mut self.timeline) && self.timeline.now() <= self.position);
            pace.step(self, self.timeline.now())?;
        }
        self.run_to_statement(other, statement.run.number, pace)?;
        while events > 0 && other.is_running() {
            events -= u64::from(is_common_event(other));
            pace.step(self, other.now())?;
        }
        Ok(())
    }

    /// Takes another timeline of this program to the start of the statement with this `number`, or to its end.
    pub(super) fn run_to_statement(&mut self, other: &mut Timeline, number: u64, pace: &mut Pace<'_>) -> Paced {
        while !other.is_over() && other.statement().is_some_and(|statement| statement.run.number < number) {
            if other.has_failed() {
                other.resume()
            } else {
                other.run(other.now() + SLICE)
            }
            pace.look(self, other.now())?;
        }
        Ok(())
    }
}

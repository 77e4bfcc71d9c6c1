//! The moves along the timeline: steps of every size in both directions, `goto` and `origin`.

use super::command::{Direction, Stride};
use super::event::Event;
use super::pace::{Pace, SLICE};
use super::pause::Grain;
use super::search::{Aim, Reason, Stop};
use super::{Debugger, Refusal};
use crate::instruction::{CodeAddress, Operation};
use crate::machine::{Address, Value};
use crate::session::Frame;

impl Debugger {
    pub(super) fn travel(&mut self, stride: Stride, direction: Direction, count: u64, pace: &mut Pace<'_>) {
        let grain = match stride {
            Stride::Micro => Grain::Micro,
            Stride::Instruction => Grain::Instruction,
            _ => Grain::Source,
        };
        let is_over_calls = direction == Direction::Forward && matches!(stride, Stride::Next | Stride::Finish);
        let before = is_over_calls.then(|| self.globals());
        let stop = match (stride, direction) {
            (Stride::Micro, Direction::Forward) => self.reach(self.position.saturating_add(count), true, pace),
            (Stride::Micro, Direction::Back) => Stop::at(self.position.saturating_sub(count)),
            (Stride::Instruction, _) => self.search(Aim::Instruction, direction, count, pace),
            (Stride::Step, _) => self.search(Aim::Event, direction, count, pace),
            (Stride::Continue, _) => self.search(Aim::Breakpoints, direction, count, pace),
            (Stride::Next | Stride::Finish, _) => self.cross_calls(stride, direction, count, pace),
        };
        self.arrive(stop, grain);
        if let Some(before) = before {
            self.note_changed_globals(&before);
        }
    }

    fn search(&mut self, aim: Aim, direction: Direction, count: u64, pace: &mut Pace<'_>) -> Stop {
        if direction == Direction::Back {
            return self.search_back(aim, self.position.saturating_sub(1), count, pace);
        }
        self.timeline.seek_before(self.position);
        self.search_on(aim, count, pace)
    }

    fn cross_calls(&mut self, stride: Stride, direction: Direction, count: u64, pace: &mut Pace<'_>) -> Stop {
        let mut stop = Stop::at(self.position);
        let mut selected = self.frame();
        for _ in 0..count {
            self.timeline.seek_before(self.position);
            let frame = selected.take().or(self.timeline.session.top_frame());
            stop = match (stride, direction) {
                (Stride::Next, Direction::Forward) => self.next(pace),
                (Stride::Next, Direction::Back) => self.previous(pace),
                _ => self.leave(frame, direction, pace),
            };
            let is_stuck = std::mem::replace(&mut self.position, stop.clop) == stop.clop;
            let has_failed = direction == Direction::Forward && self.timeline.has_failed();
            if is_stuck || has_failed || stop.reason == Reason::Interrupted || pace.look(self, stop.clop).is_err() {
                break;
            }
        }
        stop
    }

    /// A tail call is stepped over like any other, so `next` ends where it would without the optimisation.
    fn next(&mut self, pace: &mut Pace<'_>) -> Stop {
        let mut stop = self.search_on(Aim::Event, 1, pace);
        if self.timeline.machine().upcoming().is_some_and(|(_, next)| next.operation == Operation::Start) {
            stop = self.search_on(Aim::Instruction, 1, pace);
        }
        match self.last_event() {
            Some(Event::Call | Event::Loop) => self.leave(self.timeline.session.top_frame(), Direction::Forward, pace),
            _ => stop,
        }
    }

    fn previous(&mut self, pace: &mut Pace<'_>) -> Stop {
        let mut last = self.position.saturating_sub(1);
        self.timeline.seek_before(last);
        let is_return = self.timeline.machine().upcoming().is_some_and(|(_, next)| next.operation == Operation::Return);
        let frame = self.timeline.session.top_frame();
        if let Some((call, caller)) = frame.and_then(|frame| self.call_of(frame)).filter(|_| is_return) {
            let stop = self.search_back(Aim::Frame(call, caller), last, 1, pace);
            if stop.reason == Reason::Interrupted {
                return stop;
            }
            last = stop.clop;
        }
        self.search_back(Aim::Event, last, 1, pace)
    }

    fn last_event(&self) -> Option<Event> {
        let machine = self.timeline.machine();
        let address = machine.executed().filter(|_| self.timeline.is_running())?.address;
        Event::of(&self.timeline.session, (address, machine.code.get(address)?))
    }

    /// The instruction that called `frame`, and the caller's FP.
    fn call_of(&self, frame: Frame) -> Option<(CodeAddress, Address)> {
        self.timeline.session.caller_of(frame).map(|caller| (caller.at, caller.pointer))
    }

    /// To just after `frame` returns, or just before it was called. Out of a statement is its end or its start.
    fn leave(&mut self, frame: Option<Frame>, direction: Direction, pace: &mut Pace<'_>) -> Stop {
        let last = self.position.saturating_sub(1);
        match (frame.and_then(|frame| self.call_of(frame)), direction) {
            // A frame that has failed never returns.
            (_, Direction::Forward) if self.timeline.has_failed() => self.search_on(Aim::Event, 1, pace),
            (Some((call, caller)), Direction::Forward) => self.search_on(Aim::Frame(call.offset(1), caller), 1, pace),
            (Some((call, caller)), Direction::Back) => self.search_back(Aim::Frame(call, caller), last, 1, pace),
            (None, Direction::Forward) => self.search_on(Aim::StatementEnd, 1, pace),
            (None, Direction::Back) => {
                let starts = self.timeline.statements().iter().rev().map(|statement| statement.start);
                Stop::at(starts.into_iter().find(|start| *start <= last).unwrap_or(0))
            }
        }
    }

    /// Makes sure that the run has been as far as `clop`, or its end.
    pub(super) fn reach(&mut self, clop: u64, stops_at_errors: bool, pace: &mut Pace<'_>) -> Stop {
        let from = if stops_at_errors { self.position } else { clop.min(self.timeline.frontier()) };
        self.timeline.seek_before(from);
        while self.timeline.now() < clop && !self.timeline.is_over() {
            let now = self.timeline.now();
            self.timeline.go_towards(clop.min(now + SLICE));
            if stops_at_errors && self.timeline.has_failed() {
                break;
            }
            if pace.look(self, now).is_err() {
                return Stop { clop: self.timeline.now().min(clop), reason: Reason::Interrupted };
            }
        }
        Stop::at(self.timeline.now().min(clop))
    }

    pub(super) fn origin(&mut self, text: &str, pace: &mut Pace<'_>) -> Result<(), Refusal> {
        let target = self.target(text)?;
        let Some(location) = target.locate(&self.timeline.session, &mut Vec::new()) else {
            return Err(super::refuse(format!("`{text}` does not exist at this moment")));
        };
        // Asked again, it goes on to the write before.
        let again = matches!(&self.pause.reason, Reason::Origin(address, _) if *address == location.address);
        let (position, grain) = (self.position, self.pause.grain);
        let mut stop = self.search_back(Aim::Write(location.address), position - u64::from(again), 1, pace);
        if stop.reason == Reason::Arrived && stop.clop == self.timeline.start() {
            self.arrive(Stop::at(position), grain);
            return Err(super::refuse(format!("no earlier step wrote `{text}`")));
        }
        if stop.reason == Reason::Arrived {
            stop.reason = Reason::Origin(location.address, text.to_owned());
        }
        self.arrive(stop, Grain::Source);
        Ok(())
    }

    fn globals(&self) -> Vec<Value> {
        let machine = self.timeline.machine();
        machine.values_under(machine.global_words() - 1, machine.global_words() as usize / 2).collect()
    }

    /// A move over calls also shows what they did to the globals.
    fn note_changed_globals(&mut self, before: &[Value]) {
        for ((old, new), address) in before.iter().zip(self.globals()).zip((0..).step_by(2).map(Address)) {
            if *old != new {
                self.pause.old_values.insert(address, *old);
            }
        }
    }
}

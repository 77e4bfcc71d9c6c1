//! The moves that know of calls and statements: over a call, out of one, and to a clop that may lie ahead.

use super::{Landmark, Pace, SLICE, Stop, Target, Timeline};
use crate::instruction::{CodeAddress, Operation};
use crate::machine::Address;
use crate::session::{Frame, Run};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Back,
}

impl Timeline {
    /// The next landmark, or if that is a call, its return. A tail call is stepped over like any other, so this ends
    /// where it would without the optimisation.
    pub fn next(&mut self, from: u64, pace: &mut Pace<'_>) -> Stop {
        self.seek_before(from);
        let mut stop = self.search_forward(&mut Target::Landmark, 1, pace);
        if self.is_next(Operation::Start) {
            stop = self.search_forward(&mut Target::Instruction, 1, pace);
        }
        if self.last_landmark().is_some_and(Landmark::is_entry) {
            return self.run_out_of(self.top_frame(), pace);
        }
        stop
    }

    /// The landmark before `from`, or if a call has just returned, the one before that call.
    pub fn previous(&mut self, from: u64, pace: &mut Pace<'_>) -> Stop {
        let mut last = from.saturating_sub(1);
        self.seek_before(last);
        if self.is_next(Operation::Return)
            && let Some((call, caller)) = self.call_of(self.top_frame())
        {
            let stop = self.search_back(&mut Target::Frame(call, caller), last, 1, pace);
            if stop.is_interrupted() {
                return stop;
            }
            last = stop.clop;
        }
        self.search_back(&mut Target::Landmark, last, 1, pace)
    }

    /// To just after `frame` returns, or just before it was called. Out of a statement is its end or its start.
    /// Without a frame, it is the innermost one.
    pub fn leave(&mut self, from: u64, frame: Option<Frame>, direction: Direction, pace: &mut Pace<'_>) -> Stop {
        self.seek_before(from);
        let frame = frame.or(self.top_frame());
        if direction == Direction::Forward {
            return self.run_out_of(frame, pace);
        }
        let last = from.saturating_sub(1);
        match self.call_of(frame) {
            Some((call, caller)) => self.search_back(&mut Target::Frame(call, caller), last, 1, pace),
            None => {
                Stop::at(self.segments.iter().map(|segment| segment.start).rfind(|start| *start <= last).unwrap_or(0))
            }
        }
    }

    fn run_out_of(&mut self, frame: Option<Frame>, pace: &mut Pace<'_>) -> Stop {
        let mut target = match self.call_of(frame) {
            // A frame that has failed never returns.
            _ if self.has_failed() => Target::Landmark,
            Some((call, caller)) => Target::Frame(call.offset(1), caller),
            None => Target::StatementEnd,
        };
        self.search_forward(&mut target, 1, pace)
    }

    /// Makes sure that the run has been as far as `clop`, or its end.
    pub fn reach(&mut self, clop: u64, pace: &mut Pace<'_>) -> Stop {
        self.seek_before(clop.min(self.frontier));
        self.go_on_to(clop, false, pace)
    }

    /// Goes from `from` to `clop`, or to an error before it.
    pub fn reach_or_fail(&mut self, from: u64, clop: u64, pace: &mut Pace<'_>) -> Stop {
        self.seek_before(from);
        self.go_on_to(clop, true, pace)
    }

    fn go_on_to(&mut self, clop: u64, stops_at_errors: bool, pace: &mut Pace<'_>) -> Stop {
        while self.now() < clop && !self.is_over() {
            self.go_towards(clop.min(self.now() + SLICE));
            if stops_at_errors && self.has_failed() {
                break;
            }
            if pace.look(self).is_err() {
                return Stop::interrupted(self.now().min(clop));
            }
        }
        Stop::at(self.now().min(clop))
    }

    /// Runs on to the start of the first statement that `is_wanted`, or to the end.
    pub fn run_to_statement(&mut self, is_wanted: impl Fn(&Run) -> bool, pace: &mut Pace<'_>) -> Stop {
        while !self.is_over() && self.segment().is_some_and(|segment| !is_wanted(&segment.run)) {
            if self.has_failed() {
                self.resume();
            } else {
                self.run(self.now() + SLICE);
            }
            if pace.look(self).is_err() {
                return Stop::interrupted(self.now());
            }
        }
        Stop::at(self.now())
    }

    fn is_next(&self, operation: Operation) -> bool {
        self.machine().upcoming().is_some_and(|(_, next)| next.operation == operation)
    }

    fn last_landmark(&self) -> Option<Landmark> {
        if !self.is_running() {
            return None;
        }
        let address = self.machine().executed()?.address;
        Landmark::of(self.program(), (address, self.machine().code.get(address)?))
    }

    /// The instruction that called `frame`, and the caller's FP.
    fn call_of(&self, frame: Option<Frame>) -> Option<(CodeAddress, Address)> {
        self.session.caller_of(frame?).map(|caller| (caller.at, caller.pointer))
    }
}

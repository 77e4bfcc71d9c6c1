//! Finds what one call did itself, however long ago it began and however long its own calls took.
//!
//! Code only jumps forwards, apart from tail calls, of which the machine notes the latest. So the return addresses
//! on the stack name one call of the whole statement, and its start and end can be found by halving.

use std::ops::Range;
use std::rc::Rc;

use super::{Direction, Timeline};
use crate::compiler::Routine;
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::machine::frame::VALUE_WORDS;
use crate::machine::{Address, Value};
use crate::session::Frame;

/// A stretch of this many clops is stepped through, not halved.
const STEPPED: u64 = 4000;

/// A moment between instructions. The index of its statement tells a start from the error just before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RunPoint {
    pub segment: usize,
    pub clop: u64,
}

/// An instruction that a call ran in its own frame. One that makes a call lasts until that returns.
#[derive(Clone, Debug)]
pub struct OwnStep {
    pub address: CodeAddress,
    pub instruction: Instruction,
    pub began: u64,
    pub ended: u64,
    /// The entry that was on top of the stack when it began, and its value.
    pub top: Address,
    pub top_value: Value,
    /// The entries that it left on the stack.
    pub results: Range<Address>,
    /// The variable, cell or triplet that it changed.
    pub stored: Option<Address>,
}

impl OwnStep {
    /// The topmost `count` entries when it began, lowest first.
    pub fn entries(&self, count: usize) -> impl Iterator<Item = Address> + use<> {
        let top = self.top;
        (0..count as i64).rev().map(move |depth| top.offset(-VALUE_WORDS * depth))
    }
}

/// One call of a function, or a statement, as far as it had got at some moment.
#[derive(Debug)]
pub struct Activation {
    pub segment: usize,
    pub frame: Frame,
    pub routine: Rc<Routine>,
    /// When the instruction that called it began. A statement has none.
    pub called: Option<u64>,
    /// When its frame was open.
    pub entered: u64,
    pub steps: Vec<OwnStep>,
}

impl Timeline {
    pub fn point(&self) -> RunPoint {
        RunPoint { segment: self.current, clop: self.now() }
    }

    pub fn seek_point(&mut self, point: RunPoint) {
        self.seek_in(point.segment, point.clop);
    }

    /// The frame that has the entry at `address` among its arguments, locals or partial results.
    pub fn frame_holding(&self, address: Address) -> Option<Frame> {
        self.session.frames().find(|frame| {
            let count = self.session.routine_of(*frame).parameters.len();
            frame.layout().argument(0, count) <= address
        })
    }

    /// What the call that now runs in `frame` has done so far. It leaves the machine anywhere.
    pub fn activation(&mut self, frame: Frame) -> Activation {
        let present = self.point();
        let routine = Rc::clone(self.session.routine_of(frame));
        let mut chain = self.callers_of(frame);
        let called = match chain.first().map(|caller| self.machine().reuse_of(caller.pointer)) {
            None => None,
            Some(Some(reuse)) => Some(self.seek_before(reuse.clop - 1)),
            Some(None) => Some(self.first_call(&chain, &routine)),
        };
        match called {
            Some(clop) => {
                // A call is two instructions: one that jumps, and one that opens the frame.
                self.seek(clop);
                self.step();
                self.step();
            }
            None => self.seek_in(present.segment, self.segments[present.segment].start),
        }
        let entered = self.now();
        chain.insert(0, frame);
        let mut steps: Vec<OwnStep> = Vec::new();
        while self.now() < present.clop
            && let Some((address, instruction)) = self.machine().upcoming()
            && address != frame.at
        {
            chain[0].at = address;
            steps.push(self.own_step(instruction, &chain, present.clop));
        }
        Activation { segment: present.segment, frame, routine, called, entered, steps }
    }

    /// When the call began that started the recursion in `frame`: the calls of its function to itself, in new
    /// frames or in the same one, are passed over. No other function may lead back to it by tail calls.
    pub fn start_of_recursion(&mut self, mut frame: Frame) -> u64 {
        let routine = Rc::clone(self.session.routine_of(frame));
        let is_own_call = |at: CodeAddress| {
            let call = self.machine().code.get(at).filter(|call| call.operation == Operation::Call);
            routine.code.contains(&at) && call.is_some_and(|call| call.operand == routine.code.start.word())
        };
        while let Some(caller) = self.session.caller_of(frame)
            && is_own_call(caller.at)
        {
            frame = caller;
        }
        let callers = self.callers_of(frame);
        self.first_call(&callers, &routine)
    }

    /// Innermost first.
    fn callers_of(&self, frame: Frame) -> Vec<Frame> {
        std::iter::successors(self.session.caller_of(frame), |caller| self.session.caller_of(*caller)).collect()
    }

    /// If the call that `callers` wait for is under way, where its frame is in CODE.
    fn awaited_by(&self, callers: &[Frame]) -> Option<CodeAddress> {
        let (next, instruction) = self.machine().upcoming()?;
        let mut awaited = if instruction.operation == Operation::Start { Some(next) } else { None };
        let mut frames = self.session.frames().peekable();
        while let Some(inner) = frames.next_if(|frame| frame.pointer > callers[0].pointer) {
            awaited = Some(inner.at);
        }
        let at = awaited?;
        frames.eq(callers.iter().copied()).then_some(at)
    }

    /// When the instruction began that first made `routine` run in the frame that `callers` are waiting for.
    fn first_call(&mut self, callers: &[Frame], routine: &Routine) -> u64 {
        let present = self.point();
        // Before a caller's latest tail call, the same return addresses belonged to other calls.
        let tail_calls = callers.iter().skip(1).filter_map(|caller| self.machine().reuse_of(caller.pointer));
        let earliest = tail_calls.map(|reuse| reuse.clop).max().unwrap_or(self.segments[present.segment].start);
        let has_begun = |timeline: &Timeline| {
            timeline.current == present.segment
                && timeline.awaited_by(callers).is_some_and(|at| routine.code.contains(&at))
        };
        let mut before = self.narrow(earliest..present.clop, Direction::Back, has_begun);
        self.seek_in(present.segment, before);
        while self.now() < present.clop && !has_begun(self) {
            before = self.now();
            self.step();
        }
        before
    }

    /// Runs the next instruction of the first frame of `chain`. If that is a call, it has returned by `latest`.
    fn own_step(&mut self, instruction: Instruction, chain: &[Frame], latest: u64) -> OwnStep {
        let top_entry = |timeline: &Timeline| Address(timeline.machine().registers().sp + 1 - VALUE_WORDS);
        let began = self.now();
        let top = top_entry(self);
        let top_value = self.machine().top_value();
        self.step();
        let stored = self.machine().tracker.change.map(|change| change.address);
        let mut left = instruction.leaves() as i64;
        if matches!(instruction.operation, Operation::Call | Operation::CallValue) {
            self.finish_call(chain, latest);
            left = 1;
        }
        let end = top_entry(self).offset(VALUE_WORDS);
        let results = end.offset(-VALUE_WORDS * left)..end;
        OwnStep { address: chain[0].at, instruction, began, ended: self.now(), top, top_value, results, stored }
    }

    fn finish_call(&mut self, callers: &[Frame], latest: u64) {
        let has_returned = |timeline: &Timeline| {
            let registers = timeline.machine().registers();
            registers.fp == callers[0].pointer.0 && registers.ip == callers[0].at.word() + 1
        };
        let step_on = |timeline: &mut Timeline, until: u64| {
            while timeline.now() < until && !has_returned(timeline) {
                timeline.step();
            }
        };
        step_on(self, latest.min(self.now() + STEPPED));
        if !has_returned(self) {
            let is_over = |timeline: &Timeline| timeline.awaited_by(callers).is_none();
            let before = self.narrow(self.now()..latest, Direction::Forward, is_over);
            self.seek(before);
            step_on(self, latest);
        }
    }

    /// A clop shortly before `holds` becomes true. It is false at the start of `clops`, and stays true once it is.
    /// The search sets out from one end in this `direction`, so that what is near is found soon.
    fn narrow(&mut self, mut clops: Range<u64>, direction: Direction, holds: impl Fn(&Timeline) -> bool) -> u64 {
        let mut reach = STEPPED;
        while clops.end.saturating_sub(clops.start) > STEPPED {
            let distance = reach.min((clops.end - clops.start) / 2);
            reach = reach.saturating_mul(8);
            let probe = if direction == Direction::Forward { clops.start + distance } else { clops.end - distance };
            self.seek(probe);
            if self.now() >= clops.end && self.seek_before(probe) <= clops.start {
                // All that is left is one long instruction.
                break;
            }
            if holds(self) {
                clops.end = self.now();
            } else {
                clops.start = self.now();
            }
        }
        clops.start
    }
}

#[cfg(test)]
impl Timeline {
    /// Runs one instruction, and tells of its micro-instructions.
    pub fn recorded_step(&mut self) -> crate::machine::Recorder {
        let mut recorder = crate::machine::Recorder::until(u64::MAX);
        self.record(&mut recorder);
        recorder
    }
}

//! The run as a stream of calls, returns and writes, which reports are folded from.
//!
//! An event holds only words and clops. Whoever wants the values of a moment goes there afterwards.

use super::ages::Ages;
use super::{Landmark, Timeline};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::machine::{Address, Change, Place as ChangeKind};

/// Clops in one batch of events: a few milliseconds.
const BATCH: u64 = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// The clops at which its instruction began and ended.
    pub began: u64,
    pub clop: u64,
    /// Of its instruction. That of a call is in the function called.
    pub address: CodeAddress,
    pub kind: EventKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// A function has begun: in a new frame, or after a tail call, in that of its caller.
    Call {
        is_tail: bool,
    },
    Return,
    /// A store into a global, a parameter, an element or a field. Locals are a function's own business.
    Write {
        change: Change,
        is_hidden: bool,
    },
    /// A statement has halted or failed.
    End,
}

/// Which events a reader needs. It may be given others too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interest {
    Calls,
    /// The stream must begin where a statement does, to know which writes are hidden.
    Writes,
}

/// A reader's place in the run. It can be taken up again after the machine has been elsewhere.
#[derive(Debug)]
pub struct EventStream {
    segment: usize,
    clop: u64,
    follows_tail_call: bool,
    ages: Option<Ages>,
    peak_words: i64,
}

impl EventStream {
    /// From `clop`, a moment between instructions of the statement with the index `segment`.
    pub fn new(segment: usize, clop: u64, interest: Interest) -> Self {
        let ages = (interest == Interest::Writes).then(Ages::default);
        Self { segment, clop, follows_tail_call: false, ages, peak_words: 0 }
    }

    /// From a call that an earlier stream has told of, which will be this one's first event.
    pub fn from_call(segment: usize, call: &Event) -> Self {
        let follows_tail_call = call.kind == EventKind::Call { is_tail: true };
        Self { follows_tail_call, ..Self::new(segment, call.began, Interest::Calls) }
    }

    /// How far it has read.
    pub fn clop(&self) -> u64 {
        self.clop
    }

    /// The most words that the stack has held in what it has read.
    pub fn peak_words(&self) -> i64 {
        self.peak_words
    }

    /// The next batch of events, which may be empty and ends with its statement. `None` at the end of the run.
    pub fn read(&mut self, timeline: &mut Timeline) -> Option<Vec<Event>> {
        timeline.seek_in(self.segment, self.clop);
        if timeline.is_over() {
            return None;
        }
        let until = self.clop + BATCH;
        let mut events: Vec<Event> = Vec::new();
        while self.clop < until && events.last().is_none_or(|event| event.kind != EventKind::End) {
            events.extend(self.step(timeline));
        }
        Some(events)
    }

    /// Runs one instruction, from where the stream is, and tells of its event.
    #[inline]
    pub fn step(&mut self, timeline: &mut Timeline) -> Option<Event> {
        timeline.resume();
        let machine = timeline.machine();
        let began = timeline.now();
        let address = machine.upcoming().map(|(address, _)| address).unwrap_or_default();
        let top = machine.registers().sp;
        let second_operand = Address(machine.word(Address(top).offset(-3)));
        self.peak_words = self.peak_words.max(top + 1);
        let kind = match timeline.step() {
            Some(executed) => self.kind_of(timeline, executed, second_operand),
            None => Some(EventKind::End),
        };
        self.clop = timeline.now();
        self.segment = timeline.segment_index();
        if let Some(ages) = &mut self.ages {
            match kind {
                Some(EventKind::Call { is_tail }) => ages.note_call(self.clop, is_tail),
                Some(EventKind::Return) => ages.note_return(),
                Some(EventKind::End) => ages.note_statement_end(),
                _ => {}
            }
        }
        Some(Event { began, clop: self.clop, address, kind: kind? })
    }

    #[inline]
    fn kind_of(
        &mut self,
        timeline: &Timeline,
        (address, instruction): (CodeAddress, Instruction),
        second_operand: Address,
    ) -> Option<EventKind> {
        let is_tail = std::mem::replace(&mut self.follows_tail_call, instruction.operation == Operation::TailCall);
        match Landmark::of(timeline.program(), (address, instruction)) {
            Some(Landmark::Call) => return Some(EventKind::Call { is_tail }),
            Some(Landmark::Loop) => return Some(EventKind::Call { is_tail: true }),
            Some(Landmark::Return) => return Some(EventKind::Return),
            Some(Landmark::Halt) => return Some(EventKind::End),
            Some(Landmark::Work) | None => {}
        }
        let ages = self.ages.as_mut()?;
        let machine = timeline.machine();
        for cell in &machine.tracker.allocated {
            // A field that an assignment adds changes its json, so it counts as old as that.
            let adds_field = instruction.operation == Operation::FindPlace;
            let made = if adds_field { ages.made_at(machine, second_operand) } else { timeline.now() };
            ages.note_cell(machine, *cell, made);
        }
        let change = machine.tracker.change?;
        if change.place == ChangeKind::Variable {
            let is_local = change.address.0 >= machine.global_words() && change.address.0 > machine.registers().fp;
            return (!is_local).then_some(EventKind::Write { change, is_hidden: false });
        }
        let is_pure = timeline.program().info.routine_at(address).is_some_and(|routine| routine.is_pure());
        Some(EventKind::Write { change, is_hidden: is_pure && ages.is_older_than_call(machine, change.address) })
    }
}

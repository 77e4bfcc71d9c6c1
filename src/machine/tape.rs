//! What the outside world has given a run: the lines read from the console, and the times read from the clock.
//!
//! The tape is no part of a snapshot. Only the position on it is, so a replay reads what the first run read.

use std::cell::RefCell;
use std::rc::Rc;

use crate::instruction::{Instruction, Operation};

/// What the next instruction needs, and the tape does not have yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Line,
    Clock,
}

/// How much of the tape has been read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TapePosition {
    pub lines: usize,
    pub times: usize,
}

/// Lines and times are kept apart, so that the lines still serve a program that has been edited.
#[derive(Clone, Debug, Default)]
struct Tracks {
    /// `None` stands for a read that met the end of the input.
    lines: Vec<Option<Rc<[char]>>>,
    times: Vec<i64>,
}

/// A handle: its clones share one tape.
#[derive(Clone, Debug, Default)]
pub struct Tape(Rc<RefCell<Tracks>>);

impl Tape {
    /// A tape of its own, with the same on it.
    pub fn copy(&self) -> Self {
        Self(Rc::new(RefCell::new(self.0.borrow().clone())))
    }

    pub fn push_line(&self, line: &str) {
        self.0.borrow_mut().lines.push(Some(line.chars().collect()));
    }

    /// Makes one read fail.
    pub fn push_end_of_input(&self) {
        self.0.borrow_mut().lines.push(None);
    }

    /// `time` is in milliseconds since 1970 began.
    pub fn push_time(&self, time: i64) {
        self.0.borrow_mut().times.push(time);
    }

    pub fn end(&self) -> TapePosition {
        let tracks = self.0.borrow();
        TapePosition { lines: tracks.lines.len(), times: tracks.times.len() }
    }

    pub(super) fn line_at(&self, position: TapePosition) -> Option<Rc<[char]>> {
        self.0.borrow().lines.get(position.lines)?.clone()
    }

    pub(super) fn time_at(&self, position: TapePosition) -> Option<i64> {
        self.0.borrow().times.get(position.times).copied()
    }

    #[inline]
    pub(super) fn request(&self, instruction: Instruction, position: TapePosition) -> Option<Request> {
        match instruction.operation {
            Operation::ReadLine if position.lines >= self.end().lines => Some(Request::Line),
            Operation::GetDate if instruction.operand == 0 && position.times >= self.end().times => {
                Some(Request::Clock)
            }
            _ => None,
        }
    }
}

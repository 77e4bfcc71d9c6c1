//! Reads the frames that wait around a line. Most of them waited around the line before, and are not read again.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::inspect::waiting::{PendingWork, Term};
use crate::instruction::Operation;
use crate::machine::{Address, ChangeKind};
use crate::session::{Frame, Session};
use crate::values::GLIMPSE_WIDTH;

/// The fewest columns that a frame takes: two brackets if it only passes its result on, and else as in `f(…)`.
const BRACKETS: usize = 2;
const NARROWEST_FRAME: usize = 3;
/// A frame with this many words of others under it is on lines too crowded for more than a glimpse of its values.
const DEEP_STACK: i64 = 5000;

#[derive(Debug)]
struct ReadFrame {
    waiting: Rc<PendingWork>,
    clop: u64,
}

/// The statement's frame, and how many others are on top of it.
#[derive(Clone, Copy, Debug)]
struct StackBottom {
    frame: Frame,
    depth: usize,
}

#[derive(Debug)]
pub(super) struct WaitingFrames {
    value_width: usize,
    /// Frames that could not fit in this many columns are only counted.
    line_width: usize,
    /// By FP, those that have not moved since they were read.
    read: FxHashMap<Address, ReadFrame>,
    /// The clops at which the cells of written lists were made, since this began to follow the run.
    made: FxHashMap<Address, u64>,
    /// Known once a line has been too deep to read to its end.
    bottom: Option<StackBottom>,
}

impl WaitingFrames {
    pub fn new(value_width: usize, line_width: usize) -> Self {
        Self { value_width, line_width, read: FxHashMap::default(), made: FxHashMap::default(), bottom: None }
    }

    /// Keeps up with the machine, which has just run an instruction.
    pub fn follow(&mut self, session: &Session, operation: Operation) {
        let machine = session.machine();
        if matches!(operation, Operation::FirstElement | Operation::LaterElement) {
            // The top word of a list under construction is its last cell.
            self.made.insert(Address(machine.word(Address(machine.registers().sp))), machine.clops());
        }
        if let Some(change) = machine.tracker.change
            && change.kind != ChangeKind::Variable
        {
            // A frame cannot hold a cell that was made after it was read.
            let is_cell = matches!(change.kind, ChangeKind::Element | ChangeKind::Link);
            let made = if is_cell { self.made.get(&change.address).copied().unwrap_or(0) } else { 0 };
            self.read.retain(|_, frame| frame.clop < made);
        }
        match (operation, &mut self.bottom) {
            (Operation::Call | Operation::CallValue, Some(bottom)) => bottom.depth += 1,
            (Operation::Return, Some(bottom)) if bottom.depth > 1 => bottom.depth -= 1,
            (Operation::Return, _) => self.bottom = None,
            _ => {}
        }
    }

    /// `frame` runs again, so what was read of it no longer holds.
    pub fn resume(&mut self, frame: Frame) {
        self.read.remove(&frame.pointer);
    }

    /// The work that waits from the `innermost` frame outwards, and how many more frames have some.
    pub fn around(&mut self, session: &Session, innermost: Frame) -> (Vec<Rc<PendingWork>>, usize) {
        let mut waiting: Vec<Rc<PendingWork>> = Vec::new();
        let mut columns = 0;
        let mut next = Some(innermost);
        while let Some(frame) = next {
            if columns > self.line_width {
                let is_on_top = innermost.pointer.0 == session.machine().registers().fp;
                let passed = waiting.len() + usize::from(!is_on_top);
                return (waiting, self.count_all(session).saturating_sub(passed));
            }
            if let Some(work) = self.work_in(session, frame) {
                columns += if work.only_passes_on { BRACKETS } else { NARROWEST_FRAME };
                waiting.push(work);
            }
            next = session.caller_of(frame);
        }
        (waiting, 0)
    }

    /// All the frames, but for a statement that waits for nothing.
    fn count_all(&mut self, session: &Session) -> usize {
        if self.bottom.is_none() {
            self.bottom = session.frames().enumerate().last().map(|(depth, frame)| StackBottom { frame, depth });
        }
        let Some(bottom) = self.bottom else { return 0 };
        bottom.depth + usize::from(self.work_in(session, bottom.frame).is_some())
    }

    /// `None` for a statement that is only a call.
    fn work_in(&mut self, session: &Session, frame: Frame) -> Option<Rc<PendingWork>> {
        if !self.read.contains_key(&frame.pointer) {
            let is_deep = frame.pointer.0 - session.machine().global_words() > DEEP_STACK;
            let is_crowded = is_deep && self.line_width < usize::MAX;
            let width = if is_crowded { self.value_width.min(GLIMPSE_WIDTH) } else { self.value_width };
            let waiting = Rc::new(PendingWork::of(session, frame, width)?);
            self.read.insert(frame.pointer, ReadFrame { waiting, clop: session.machine().clops() });
        }
        let waiting = &self.read[&frame.pointer].waiting;
        if waiting.only_passes_on || waiting.term != Term::Hole { Some(Rc::clone(waiting)) } else { None }
    }
}

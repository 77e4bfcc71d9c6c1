//! What is worked out once on arriving at a moment: its frames, and what the step that led to it did.

use rustc_hash::FxHashMap;

use super::{Before, Call, Step};
use crate::instruction::Operation;
use crate::machine::{Address, ChangeKind, Reuse, Value};
use crate::session::{Frame, Session};
use crate::timeline::{Grain, Landmark, Replay, Timeline};

#[derive(Debug, Default)]
pub struct Pause {
    replay: Replay,
    step: Option<Step>,
    /// Outermost first. Inside an instruction they are as it found them, and so is `top`.
    frames: Vec<Frame>,
    /// SP.
    top: Address,
    /// The frame that a call is about to open, while its `START` has not run.
    entering: Option<Frame>,
    /// The variables that the step stored in, with what they held.
    old_values: FxHashMap<Address, Value>,
    /// By depth, the calls that ran in a frame before its present one, newest first.
    replaced: Vec<(usize, Vec<Call>)>,
    is_glimpse: bool,
}

impl Pause {
    /// The stack as it is between two instructions, with nothing known of a step.
    pub fn still(timeline: &Timeline) -> Self {
        let session = timeline.session();
        let mut frames: Vec<Frame> = session.frames().collect();
        frames.reverse();
        let top = Address(session.machine().registers().sp);
        let entering = match session.machine().upcoming() {
            Some((at, next))
                if next.operation == Operation::Start && frames.last().is_some_and(|last| last.at != at) =>
            {
                Some(Frame { pointer: top, at })
            }
            _ => None,
        };
        let replay = Replay { since: timeline.now(), ..Replay::default() };
        Self { replay, frames, top, entering, ..Self::default() }
    }

    /// The machine as it is in the middle of long work.
    pub fn glimpse(timeline: &Timeline) -> Self {
        Self { is_glimpse: true, ..Self::still(timeline) }
    }

    /// The moment that `replay` has led to. Inside an instruction, `found` is the stack as that found it.
    pub fn after(timeline: &Timeline, replay: Replay, before: Option<Before>, found: Option<Pause>) -> Self {
        let mut pause = Self { replay, ..found.unwrap_or_else(|| Self::still(timeline)) };
        if let Some(before) = before
            && pause.replay.trace.is_some()
        {
            let frame = before.frame();
            let step = Step::complete(timeline, before, &pause.replay);
            pause.note_old_values(timeline.session(), &step, frame);
            pause.step = Some(step);
        }
        pause
    }

    fn note_old_values(&mut self, session: &Session, step: &Step, frame: Option<Frame>) {
        if self.is_inside_instruction() {
            return;
        }
        let journal = &self.replay.journal;
        for change in journal.changes.iter().filter(|change| change.kind == ChangeKind::Variable) {
            self.old_values.insert(change.address, change.old);
        }
        let moves = step.line.instruction.operation == Operation::MoveArguments && self.replay.grain != Grain::Micro;
        let Some(frame) = frame else { return };
        if !moves && step.landmark != Some(Landmark::Loop) {
            return;
        }
        for (_, address) in frame.parameters(session.routine_of(frame)) {
            if let (Some(&word), Some(&code)) = (journal.words.get(&address), journal.words.get(&address.offset(1)))
                && (Value { word, code }) != session.machine().stack_value(address)
            {
                self.old_values.insert(address, Value { word, code });
            }
        }
    }

    /// A move over calls also shows what they did to the globals, which held `before`.
    pub fn note_changed_globals(&mut self, timeline: &Timeline, before: &[Value]) {
        for (index, (old, new)) in before.iter().zip(Self::globals(timeline)).enumerate() {
            if *old != new {
                self.old_values.insert(Session::global_address(crate::compiler::GlobalId(index as u32)), *old);
            }
        }
    }

    pub fn globals(timeline: &Timeline) -> Vec<Value> {
        let machine = timeline.machine();
        machine.values_under(machine.global_words() - 1, machine.global_words() as usize / 2).collect()
    }

    pub fn set_replaced(&mut self, replaced: Vec<(usize, Vec<Call>)>) {
        self.replaced = replaced;
    }

    /// What tail calls have done to the frame at `depth`. An instruction under way has not done it yet.
    pub fn reuse_at(&self, timeline: &Timeline, depth: usize) -> Option<Reuse> {
        if depth == 0 {
            return None;
        }
        let caller = self.frames.get(depth - 1)?;
        let reuse = timeline.machine().reuse_of(caller.pointer)?;
        let started = timeline.now() - self.replay.trace.as_ref().map_or(0, |trace| trace.done);
        let is_under_way = self.is_inside_instruction() && reuse.clop >= started;
        if is_under_way { None } else { Some(reuse) }
    }

    pub fn is_inside_instruction(&self) -> bool {
        self.replay.trace.as_ref().is_some_and(|trace| trace.is_unfinished())
    }

    pub fn frames(&self) -> &[Frame] {
        &self.frames
    }

    /// The depth of the innermost frame.
    pub fn innermost(&self) -> usize {
        self.frames.len().saturating_sub(1)
    }

    pub fn replay(&self) -> &Replay {
        &self.replay
    }

    pub(super) fn step(&self) -> Option<&Step> {
        self.step.as_ref()
    }

    pub(super) fn top(&self) -> Address {
        self.top
    }

    pub(super) fn entering(&self) -> Option<Frame> {
        self.entering
    }

    pub(super) fn old_values(&self) -> &FxHashMap<Address, Value> {
        &self.old_values
    }

    pub(super) fn replaced_at(&self, depth: usize) -> &[Call] {
        self.replaced.iter().find(|(at, _)| *at == depth).map_or(&[], |(_, calls)| calls)
    }

    pub(super) fn is_glimpse(&self) -> bool {
        self.is_glimpse
    }
}

//! The handle on a moment, and where that moment is in the run.

use rustc_hash::FxHashMap;

use super::{Call, Callee, DETAIL, Pause, Place, Step};
use crate::compiler::{CallSite, Routine};
use crate::diagnostic::Diagnostic;
use crate::instruction::Operation;
use crate::machine::{Address, Collection, Journal, Machine, Status, Value};
use crate::session::{Frame, Session};
use crate::text::{Sources, Span};
use crate::timeline::{Grain, Landmark, Timeline, Trace};
use crate::values::ValueTree;

/// The timeline's bar shows this many statements at most.
const MOST_LANDMARKS: usize = 1000;

/// The machine as it is, what the step that led here did, and the frame that the user has selected.
#[derive(Clone, Copy, Debug)]
pub struct Moment<'a> {
    pub(super) timeline: &'a Timeline,
    pub(super) pause: &'a Pause,
    selected: usize,
    /// How much of each name's value is read, in columns.
    pub(super) detail: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunState {
    Paused,
    /// Long work is under way, and this is a glimpse of it.
    Running,
    Failed,
    Ended,
}

/// Where the run is.
#[derive(Clone, Debug)]
pub struct Situation {
    pub state: RunState,
    /// The statement that is running, unless it is assembly.
    pub statement: Option<Span>,
    pub clop: u64,
    pub depth: usize,
    /// `None` for assembly.
    pub tail_calls: Option<bool>,
    pub start: u64,
    /// The furthest clop reached, and whether that is the end.
    pub frontier: u64,
    pub is_complete: bool,
    pub is_over: bool,
    /// The frontier is a read of the console that has no line yet.
    pub is_frontier_waiting: bool,
    /// The run is at that read.
    pub waits_for_input: bool,
    pub grain: Grain,
}

impl<'a> Moment<'a> {
    /// The machine must be where `pause` was made.
    pub fn new(timeline: &'a Timeline, pause: &'a Pause, selected: usize) -> Self {
        Self { timeline, pause, selected: selected.min(pause.innermost()), detail: DETAIL }
    }

    /// The same moment, for a view that has only so many `columns` for a value. It is quicker to read.
    pub fn narrowed(self, columns: usize) -> Self {
        Self { detail: columns.min(DETAIL), ..self }
    }

    pub(super) fn session(&self) -> &'a Session {
        self.timeline.session()
    }

    pub(super) fn machine(&self) -> &'a Machine {
        self.timeline.machine()
    }

    pub(super) fn journal(&self) -> &'a Journal {
        &self.pause.replay().journal
    }

    /// Outermost first, so that the index is the depth.
    pub(super) fn frames(&self) -> &'a [Frame] {
        self.pause.frames()
    }

    pub(super) fn routine_of(&self, frame: Frame) -> &'a Routine {
        self.session().routine_of(frame)
    }

    pub fn sources(&self) -> &'a Sources {
        self.timeline.sources()
    }

    pub fn situation(&self) -> Situation {
        let timeline = self.timeline;
        let state = match self.machine().status() {
            Status::Failed(_) => RunState::Failed,
            Status::Halted => RunState::Ended,
            Status::Running if self.pause.is_glimpse() => RunState::Running,
            Status::Running => RunState::Paused,
        };
        let is_compiled = !timeline.is_assembly();
        let has_statement = is_compiled && state != RunState::Ended;
        Situation {
            state,
            statement: if has_statement { timeline.segment().map(|segment| segment.run.span) } else { None },
            clop: timeline.now(),
            depth: self.innermost(),
            tail_calls: is_compiled.then(|| timeline.are_tail_calls_on()),
            start: timeline.start(),
            frontier: timeline.frontier(),
            is_complete: timeline.is_complete(),
            is_over: timeline.is_at_program_end(),
            is_frontier_waiting: timeline.is_frontier_waiting(),
            waits_for_input: timeline.waits_for_input(),
            grain: self.grain(),
        }
    }

    pub fn grain(&self) -> Grain {
        self.pause.replay().grain
    }

    /// The instruction in IR, with its micro-instructions.
    pub fn trace(&self) -> Option<&'a Trace> {
        self.pause.replay().trace.as_ref()
    }

    /// What the last instruction of the step did. There is none where a statement starts.
    pub fn step(&self) -> Option<&'a Step> {
        self.pause.step()
    }

    /// The depth of the selected frame.
    pub fn selected(&self) -> usize {
        self.selected
    }

    /// The depth of the innermost frame.
    pub fn innermost(&self) -> usize {
        self.pause.innermost()
    }

    pub fn selected_frame(&self) -> Option<Frame> {
        self.frames().get(self.selected).copied()
    }

    /// The selected frame, if it is a caller.
    pub(super) fn waiting_frame(&self) -> Option<Frame> {
        if self.selected < self.innermost() { self.selected_frame() } else { None }
    }

    pub fn call_at(&self, depth: usize) -> Option<Call> {
        let frame = *self.frames().get(depth)?;
        Some(Call::read(self.session(), frame, |address| self.tree_of(self.slot_value(address), DETAIL)))
    }

    pub fn callee_at(&self, depth: usize) -> Option<Callee> {
        self.frames().get(depth).map(|frame| Callee::of(self.session(), self.routine_of(*frame)))
    }

    /// Inside an instruction, the words that it has written so far. One may be half of a value, so names are shown
    /// with the values that the instruction found.
    pub(super) fn overwritten(&self) -> &'a FxHashMap<Address, i64> {
        &self.pause.replay().overwritten
    }

    /// The value on the stack at `address`, as the instruction under way found it.
    pub(super) fn slot_value(&self, address: Address) -> Value {
        let word = |at: Address| self.overwritten().get(&at).copied().unwrap_or_else(|| self.machine().word(at));
        Value { word: word(address), code: word(address.offset(1)) }
    }

    /// `detail` characters' worth of `value`, as the instruction under way found it.
    pub(super) fn tree_of(&self, value: Value, detail: usize) -> ValueTree {
        self.session().value_tree_before(value, self.overwritten(), detail)
    }

    /// What `place` held before the step, which was `old`, and what it holds now.
    pub fn change_of(&self, place: &Place, old: Value) -> (ValueTree, ValueTree) {
        let new = place.locate(self.session()).map_or(Value::NULL, |location| location.value);
        self.session().value_change(old, new, &self.journal().words, DETAIL)
    }

    /// The error that the machine has stopped at.
    pub fn failure(&self) -> Option<Diagnostic> {
        self.session().failure()
    }

    /// The first error reported at this clop, which may be that of a statement that did not compile.
    pub fn reported_error(&self) -> Option<&'a Diagnostic> {
        self.timeline.transcript().error_at(self.timeline.now())
    }

    /// How many statements have failed in all the run.
    pub fn failures(&self) -> u64 {
        self.session().failures()
    }

    /// Whether any statement is more than a declaration.
    pub fn has_code(&self) -> bool {
        self.timeline.segments().iter().any(|segment| !segment.run.is_declaration)
    }

    /// What the collector did, if it ran during the last step. It runs before a clop, not in one.
    pub fn collection(&self) -> Option<Collection> {
        let now = self.timeline.now();
        let since = if self.grain() == Grain::Micro { now.saturating_sub(1) } else { self.pause.replay().since };
        self.machine().last_collection().filter(|collection| (since..now).contains(&collection.clop))
    }

    /// The words of MEM that the heap spans.
    pub fn heap_words(&self) -> u64 {
        (self.machine().memory_words() as i64 - 1).saturating_sub(self.machine().registers().hp).max(0) as u64
    }

    /// The clops at which statements begin.
    pub fn statement_starts(&self) -> impl Iterator<Item = u64> + use<'a> {
        let segments = self.timeline.segments();
        segments.iter().step_by(segments.len() / MOST_LANDMARKS + 1).map(|segment| segment.start)
    }

    pub fn error_clops(&self) -> impl Iterator<Item = u64> + use<'a> {
        self.timeline.transcript().error_clops()
    }

    /// The call that the next instruction makes, for someone who is following the source.
    pub fn call_ahead(&self) -> Option<CallSite> {
        if self.grain() != Grain::Source {
            return None;
        }
        self.code_line(self.machine().upcoming()?.0)?.call
    }

    /// The source that the selected frame is at. At a breakpoint, what comes next matters more than what is done.
    pub fn mark(&self, is_at_breakpoint: bool) -> Option<Span> {
        if let Some(frame) = self.waiting_frame() {
            return self.span_of(frame.at);
        }
        let innermost = self.frames().last()?;
        let upcoming = self.span_of(innermost.at);
        let step = match (self.machine().status(), self.step()) {
            (Status::Halted, _) => return None,
            (Status::Running, Some(step)) if !self.timeline.waits_for_input() => step,
            _ => return upcoming,
        };
        let done = match step.landmark {
            Some(Landmark::Loop) => self.span_of(self.routine_of(*innermost).code.start),
            Some(Landmark::Return) => self.span_of(innermost.at.offset(-1)),
            Some(_) => Some(step.line.span),
            None if is_at_breakpoint => upcoming,
            None => Some(self.call_ahead().map_or(step.line.span, |call| call.span)),
        };
        let line_of = |span: Option<Span>| span.map(|span| (span.source, self.sources().line_of(span)));
        let is_call = matches!(step.line.instruction.operation, Operation::Start | Operation::Jump);
        if is_at_breakpoint && !is_call && line_of(done) != line_of(upcoming) { upcoming } else { done }
    }

    /// Whether the marked source has just had a side effect.
    pub fn is_mark_an_effect(&self) -> bool {
        !self.journal().changes.is_empty() && self.selected == self.innermost()
    }
}

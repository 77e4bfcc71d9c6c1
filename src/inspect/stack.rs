//! The stack by name: frames with their parameters, locals and partial results, and the globals.

use std::ops::Range;
use std::rc::Rc;

use super::{Call, Callee, DETAIL, LabelGroup, Moment, Place, Root, Waiting};
use crate::compiler::{GlobalId, PartialKind, Role, RoutineKind, Slot};
use crate::instruction::{Operation, Type};
use crate::machine::frame::VALUE_WORDS;
use crate::machine::{Address, Value};
use crate::session::{Frame, Session};
use crate::text::{Span, brief};
use crate::timeline::{Grain, Landmark};
use crate::values::ValueTree;

/// Bounds on one frame.
const MOST_SLOTS: usize = 200;
const MOST_PARTIALS: usize = 12;
/// Globals, and cells of each, that are searched for the last write.
const SEARCHED_GLOBALS: usize = 100;
const SEARCHED_CELLS: usize = 200;

/// A name with its value.
#[derive(Clone, Debug)]
pub struct Binding {
    pub place: Place,
    pub value: ValueTree,
    /// What it showed before the step changed it, or something inside it. Both are read around the difference.
    pub old: Option<ValueTree>,
    /// The step stored in it, if only the same value.
    pub is_stored: bool,
    /// The instruction under way has begun to overwrite it. `value` is what that found.
    pub is_being_written: bool,
}

/// What an entry of the stack above the locals stands for at this moment.
#[derive(Clone, Copy, Debug)]
pub(super) struct PartialResult {
    pub span: Span,
    pub kind: PartialKind,
}

/// A partial result: a value on the stack above the locals.
#[derive(Clone, Debug)]
pub struct Intermediate {
    pub kind: IntermediateKind,
    /// Its place is named by its source text.
    pub binding: Binding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntermediateKind {
    /// The value of this source.
    Value(Span),
    /// A list or a json, as far as it has been built.
    UnderConstruction,
    /// The address that an assignment will store at.
    Address(Address),
    /// Assembly says nothing of its values.
    Unnamed,
}

/// An [`Intermediate`] before its value has been read.
pub(super) struct PartialSlot {
    pub kind: IntermediateKind,
    pub root: Root,
    address: Address,
    value: Value,
}

#[derive(Clone, Debug)]
pub struct ReusedFrame {
    pub times: u64,
    /// The latest calls that ran in it before, newest first. They are known only for the frames nearest the selected one.
    pub replaced: Vec<Call>,
}

#[derive(Clone, Debug)]
pub enum FrameState {
    /// It is the innermost frame.
    Working(Vec<Intermediate>),
    Waiting(Waiting),
}

#[derive(Clone, Debug)]
pub struct StackFrame {
    pub depth: usize,
    pub pointer: Address,
    pub callee: Callee,
    pub has_star: bool,
    /// The parameters that the call gave.
    pub parameters: Vec<Binding>,
    /// What a lambda has captured, then the locals.
    pub locals: Vec<Binding>,
    pub reuse: Option<ReusedFrame>,
    pub state: FrameState,
}

/// Frames that are not read one by one.
#[derive(Clone, Debug, Default)]
pub struct FrameGroup {
    pub calls: usize,
    /// Their functions, judged by those at the two ends.
    pub functions: Vec<Rc<str>>,
}

#[derive(Clone, Debug)]
pub struct Global {
    pub id: GlobalId,
    pub binding: Binding,
}

#[derive(Clone, Debug, Default)]
pub struct Globals {
    pub total: usize,
    /// Those that matter most at this moment come first.
    pub by_interest: Vec<Global>,
    pub labels: Vec<LabelGroup>,
}

#[derive(Clone, Debug, Default)]
pub struct Stack {
    /// The call that the step has returned from, with its result.
    pub returned: Option<(Call, ValueTree)>,
    /// The call that has its arguments and its return address, but no frame yet.
    pub entering: Option<Call>,
    /// The frames around the selected one, outermost first.
    pub frames: Vec<StackFrame>,
    pub selected: usize,
    /// How many frames there are, with the statement's.
    pub height: usize,
    /// Those below and above `frames`.
    pub outer: FrameGroup,
    pub inner: FrameGroup,
    pub globals: Globals,
}

impl Moment<'_> {
    /// At most `most` frames and as many globals.
    pub fn stack(&self, most: usize) -> Stack {
        let globals = self.globals(most);
        let height = self.frames().len();
        if height == 0 || self.timeline.has_ended() {
            return Stack { globals, ..Stack::default() };
        }
        let high = (self.selected() + most / 2 + 1).max(most).min(height);
        let low = high.saturating_sub(most.max(1));
        let returned = self.step().filter(|step| step.landmark == Some(Landmark::Return));
        let entering = self.pause.entering();
        Stack {
            returned: returned.and_then(|step| Some((step.call.clone()?, step.result.tree.clone()))),
            entering: entering
                .map(|frame| Call::read(self.session(), frame, |at| self.tree_of(self.slot_value(at), DETAIL))),
            frames: (low..high).map(|depth| self.frame(depth)).collect(),
            selected: self.selected(),
            height,
            outer: self.frame_group(0..low),
            inner: self.frame_group(high..height),
            globals,
        }
    }

    pub fn frame_group(&self, depths: Range<usize>) -> FrameGroup {
        const ENDS: usize = 50;
        let calls = &self.frames()[depths.start.max(1).min(depths.end)..depths.end];
        let mut functions: Vec<Rc<str>> = Vec::new();
        for frame in calls.iter().take(ENDS).chain(calls.iter().rev().take(ENDS)) {
            let name = &self.routine_of(*frame).name;
            if !functions.contains(name) {
                functions.push(Rc::clone(name));
            }
        }
        FrameGroup { calls: calls.len(), functions }
    }

    /// `depth` must be that of a frame.
    pub fn frame(&self, depth: usize) -> StackFrame {
        let frame = self.frames()[depth];
        let routine = self.routine_of(frame);
        let binding = |(slot, address): (&Slot, Address)| {
            self.binding(Place::new(Root::Slot { name: Rc::clone(&slot.name), address }), address)
        };
        let given = routine.given().len();
        let locals = frame.parameters(routine).skip(given).chain(frame.locals(routine));
        let state = if depth < self.innermost() {
            FrameState::Waiting(self.waiting(depth))
        } else {
            FrameState::Working(self.intermediates(depth))
        };
        StackFrame {
            depth,
            pointer: frame.pointer,
            callee: Callee::of(self.session(), routine),
            has_star: routine.kind == RoutineKind::Function { star: true },
            parameters: frame.parameters(routine).take(given.min(MOST_SLOTS)).map(binding).collect(),
            locals: locals.take(MOST_SLOTS).map(binding).collect(),
            reuse: self.reuse(depth),
            state,
        }
    }

    /// What tail calls have done to the frame at `depth`.
    pub fn reuse(&self, depth: usize) -> Option<ReusedFrame> {
        let reuse = self.pause.reuse_at(self.timeline, depth)?;
        Some(ReusedFrame { times: reuse.count, replaced: self.pause.replaced_at(depth).to_vec() })
    }

    fn binding(&self, place: Place, address: Address) -> Binding {
        self.binding_of(place, address, self.slot_value(address))
    }

    fn binding_of(&self, place: Place, address: Address, value: Value) -> Binding {
        let stored = self.pause.old_values().get(&address).copied();
        let is_being_written =
            self.overwritten().contains_key(&address) || self.overwritten().contains_key(&address.offset(1));
        let old = stored.unwrap_or(value);
        let (old, value) = if old != value || self.holds_changed_cell(value) {
            let (old, new) = self.session().value_change(old, value, &self.journal().words, self.detail);
            (Some(old).filter(|old| *old != new), new)
        } else {
            (None, self.tree_of(value, self.detail))
        };
        Binding { place, value, old, is_stored: stored.is_some(), is_being_written }
    }

    /// Whether the step has changed one of the first cells that `value` leads to.
    fn holds_changed_cell(&self, value: Value) -> bool {
        let changes = &self.journal().changes;
        if changes.is_empty() || self.pause.is_inside_instruction() {
            return false;
        }
        let mut objects = self.machine().reachable([value]).take(SEARCHED_CELLS);
        objects.any(|object| changes.iter().any(|change| change.address == object.address))
    }

    /// Where the partial results of `frame` begin.
    fn first_partial(&self, frame: Frame) -> Address {
        let routine = self.routine_of(frame);
        match routine.kind {
            RoutineKind::Main => Address(self.machine().global_words()),
            _ => frame.layout().local(routine.locals.len()),
        }
    }

    /// What the frame at `depth` has on the stack above its locals, lowest first.
    ///
    /// The arguments of a call that has been made are left out: they are the callee's now, and a tail call may have
    /// put others in their place.
    pub(super) fn partials(&self, depth: usize) -> Vec<(PartialResult, Address)> {
        let frame = self.frames()[depth];
        let info = &self.session().program().info;
        let mut partials: Vec<PartialResult> = info
            .partials_at(frame.at)
            .iter()
            .map(|partial| PartialResult { span: partial.span, kind: partial.kind })
            .collect();
        if let Some(call) = info.call_at(frame.at) {
            let next = self.machine().code.get(frame.at).map(|next| next.operation);
            let is_argument =
                |partial: &PartialResult| partial.kind == PartialKind::Value && call.span.contains(partial.span);
            let is_made = depth < self.innermost() || self.pause.entering().is_some();
            if is_made || matches!(next, Some(Operation::Jump | Operation::Return)) {
                partials.truncate(partials.iter().position(is_argument).unwrap_or(partials.len()));
            }
            if !is_made && next == Some(Operation::Return) {
                partials.push(PartialResult { span: call.span, kind: PartialKind::Value });
            }
        }
        let first = self.first_partial(frame);
        let addresses = (0..).map(|index: i64| first.offset(VALUE_WORDS * index));
        partials.into_iter().zip(addresses.take_while(|address| *address < self.pause.top())).collect()
    }

    fn intermediates(&self, depth: usize) -> Vec<Intermediate> {
        let read = |PartialSlot { kind, root, address, value }| Intermediate {
            kind,
            binding: self.partial_binding(root, address, value),
        };
        self.partial_slots(depth).into_iter().map(read).collect()
    }

    pub(super) fn partial_slots(&self, depth: usize) -> Vec<PartialSlot> {
        let frame = self.frames()[depth];
        if self.session().program().info.site(frame.at).is_some_and(|site| site.role == Role::Assembly) {
            return self.unnamed_slots(frame);
        }
        let partials = self.partials(depth);
        let mut slots: Vec<PartialSlot> = Vec::new();
        for (partial, address) in &partials[partials.len().saturating_sub(MOST_PARTIALS)..] {
            let mut value = self.slot_value(*address);
            let mut name = brief(self.sources().text(partial.span), DETAIL);
            let kind = match partial.kind {
                PartialKind::Value => IntermediateKind::Value(partial.span),
                PartialKind::Builder => {
                    let is_json = value.word != 0 && self.machine().heap_value(value.address()).is(Type::Field);
                    value = Value::new(value.word, if is_json { Type::Json } else { Type::List });
                    IntermediateKind::UnderConstruction
                }
                // An address says nothing to someone who is following the source.
                PartialKind::Place if self.grain() == Grain::Source => continue,
                PartialKind::Place => {
                    if value.address() == Session::global_address(GlobalId::ANS) {
                        name = Place::global(self.session(), GlobalId::ANS).to_string();
                    }
                    IntermediateKind::Address(value.address())
                }
            };
            let root = match kind {
                IntermediateKind::UnderConstruction => Root::Held { name: name.into(), value },
                _ => Root::Slot { name: name.into(), address: *address },
            };
            slots.push(PartialSlot { kind, root, address: *address, value });
        }
        slots
    }

    fn unnamed_slots(&self, frame: Frame) -> Vec<PartialSlot> {
        let first = if frame.pointer == Address::NULL {
            Address(self.machine().global_words())
        } else {
            self.first_partial(frame)
        };
        let count = (self.pause.top().0.saturating_sub(first.0).saturating_add(1) / VALUE_WORDS).max(0);
        let slot = |index: i64| {
            let address = first.offset(VALUE_WORDS * index);
            let root = Root::Slot { name: format!("MEM[{address}]").into(), address };
            PartialSlot { kind: IntermediateKind::Unnamed, root, address, value: self.slot_value(address) }
        };
        ((count - MOST_PARTIALS as i64).max(0)..count).map(slot).collect()
    }

    /// The words of a partial result held something else before, so it has no old value.
    fn partial_binding(&self, root: Root, address: Address, value: Value) -> Binding {
        let words = [address, address.offset(1)];
        let is_being_written = words.iter().any(|word| self.overwritten().contains_key(word));
        let is_stored = !is_being_written && words.iter().any(|word| self.journal().words.contains_key(word));
        Binding { place: Place::new(root), value: self.tree_of(value, DETAIL), old: None, is_stored, is_being_written }
    }

    /// Those that the step changed, those of the selected function's labels, and then the newest.
    fn globals(&self, most: usize) -> Globals {
        let total = (self.machine().global_words() / VALUE_WORDS) as usize;
        let newest = || (0..total as u32).rev().map(GlobalId);
        let address = Session::global_address;
        let stored = self.pause.old_values().keys().map(|at| GlobalId((at.0 / VALUE_WORDS) as u32));
        let mut ids: Vec<GlobalId> = stored.filter(|id| (id.0 as usize) < total).collect();
        ids.sort();
        ids.extend(newest().take(SEARCHED_GLOBALS).filter(|id| self.holds_changed_cell(self.slot_value(address(*id)))));
        if let Some(frame) = self.selected_frame() {
            let symbols = &self.session().program().symbols;
            let labels = self.routine_of(frame).labels.iter().filter_map(|label| symbols.label(label));
            ids.extend(labels.flat_map(|label| &label.variables).filter(|id| (id.0 as usize) < total).take(most));
        }
        ids.extend(newest().take(most));
        let mut by_interest: Vec<Global> = Vec::new();
        for id in ids {
            if by_interest.len() < most && by_interest.iter().all(|global| global.id != id) {
                by_interest.push(Global { id, binding: self.binding(Place::global(self.session(), id), address(id)) });
            }
        }
        Globals { total, by_interest, labels: self.label_groups(most) }
    }
}

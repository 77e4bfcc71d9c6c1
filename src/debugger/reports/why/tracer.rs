//! Takes a value one step back, to the instruction that put it where it is.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::compiler::Role;
use crate::inspect::Call;
use crate::inspect::reports::why::{
    self, Lead, LinkRole, Mention, Selection, WhyLink, choosing_conditions, parameters_named,
};
use crate::instruction::{Operation, Type};
use crate::machine::Address;
use crate::machine::frame::VALUE_WORDS;
use crate::session::Frame;
use crate::timeline::{Activation, OwnStep, RunPoint, Timeline, WriteSearch};

const REMEMBERED: usize = 16;
const CALL_DETAIL: usize = 80;
/// A list or a call may have thousands of operands. This many are offered.
const MOST_OPERANDS: usize = 50;

/// What is to be done next for a chain.
#[derive(Debug)]
pub(super) enum Onward {
    Follow(Lead),
    /// Find the write that gave the lead its value.
    Search(Lead, WriteSearch),
    /// The chain is whole, with the variable that it has come to.
    Unset,
    Done,
}

/// One step back. Those that only move a value about have no link.
#[derive(Debug)]
pub(super) struct Finding {
    pub link: Option<WhyLink>,
    pub onward: Onward,
}

impl From<Onward> for Finding {
    fn from(onward: Onward) -> Self {
        Self { link: None, onward }
    }
}

#[derive(Debug, Default)]
pub(super) struct Tracer {
    /// The latest calls that were looked into, newest first.
    activations: VecDeque<Rc<Activation>>,
}

fn lead_at(activation: &Activation, clop: u64, address: Address) -> Lead {
    Lead { point: RunPoint { segment: activation.segment, clop }, address }
}

/// The entry on top of the stack.
pub(super) fn top_lead(timeline: &Timeline) -> Lead {
    Lead { point: timeline.point(), address: Address(timeline.machine().registers().sp + 1 - VALUE_WORDS) }
}

/// The index of the last step that wrote `address`, among the first `count`.
fn writer_of(activation: &Activation, count: usize, address: Address) -> Option<usize> {
    activation.steps[..count].iter().rposition(|step| step.results.contains(&address) || step.stored == Some(address))
}

impl Tracer {
    /// What the call in `frame` has done up to the moment that the machine is at. It leaves the machine anywhere.
    pub fn activation(&mut self, timeline: &mut Timeline, frame: Frame) -> Rc<Activation> {
        let clop = timeline.now();
        let is_known = |known: &&Rc<Activation>| {
            let has_moment = known.steps.binary_search_by_key(&clop, |step| step.ended).is_ok();
            has_moment && known.frame.pointer == frame.pointer && known.segment == timeline.segment_index()
        };
        if let Some(known) = self.activations.iter().find(is_known) {
            return Rc::clone(known);
        }
        let activation = Rc::new(timeline.activation(frame));
        self.activations.push_front(Rc::clone(&activation));
        self.activations.truncate(REMEMBERED);
        activation
    }

    pub fn follow(&mut self, timeline: &mut Timeline, lead: Lead) -> Finding {
        timeline.seek_point(lead.point);
        if lead.address.0 < timeline.machine().global_words() || lead.is_in_heap(timeline) {
            return Onward::Search(lead, WriteSearch::new(lead.address, timeline)).into();
        }
        let Some(frame) = timeline.frame_holding(lead.address) else { return Onward::Done.into() };
        let activation = self.activation(timeline, frame);
        let done = activation.steps.partition_point(|step| step.ended <= lead.point.clop);
        match writer_of(&activation, done, lead.address) {
            Some(index) => explain_step(timeline, &activation, index, lead.address),
            None => argument_of(timeline, &activation, lead).into(),
        }
    }

    /// The instruction that began at `clop` wrote the global, the cell or the triplet at `address`.
    pub fn follow_write(&mut self, timeline: &mut Timeline, clop: u64, address: Address) -> Finding {
        timeline.seek(clop);
        timeline.resume();
        let point = timeline.point();
        let top = top_lead(timeline);
        let Some((_, instruction)) = timeline.machine().upcoming() else { return Onward::Done.into() };
        match instruction.operation {
            Operation::FirstElement | Operation::LaterElement | Operation::NewField => {
                return Onward::Follow(top).into();
            }
            Operation::Closure => {
                timeline.step();
                let machine = timeline.machine();
                let mut cells = machine.cells(machine.link(machine.top_value().address()));
                let index = cells.position(|cell| cell == address).unwrap_or(0) as i64;
                let address = top.address.offset(VALUE_WORDS * (index - instruction.operand));
                return Onward::Follow(Lead { point, address }).into();
            }
            _ => {}
        }
        let Some((operation, operands)) = why::next_operation(timeline.machine()) else { return Onward::Done.into() };
        timeline.step();
        let original = why::copied_from(timeline.machine(), operation, &operands, address);
        let Some(frame) = timeline.top_frame() else { return Onward::Done.into() };
        let activation = self.activation(timeline, frame);
        let index = activation.steps.partition_point(|step| step.began < clop);
        match original {
            Some(original) => Finding {
                link: link_of(timeline, &activation, index, address, LinkRole::Copies),
                onward: Onward::Follow(Lead { point, address: original }),
            },
            None => explain_step(timeline, &activation, index, address),
        }
    }
}

/// Where the variable of `lead` got its value, if its own call has not written it.
fn argument_of(timeline: &mut Timeline, activation: &Activation, lead: Lead) -> Onward {
    let routine = &activation.routine;
    let index = activation.frame.parameters(routine).position(|(_, address)| address == lead.address);
    let (Some(index), Some(mut called)) = (index, activation.called) else { return Onward::Unset };
    if why::keeps_parameter(timeline, routine, index) {
        timeline.seek(activation.entered);
        if let Some(frame) = timeline.top_frame() {
            called = timeline.start_of_recursion(frame);
        }
    }
    timeline.seek(called);
    let machine = timeline.machine();
    let top = top_lead(timeline);
    let given = routine.given().len();
    if index >= given {
        let cell = machine.cells(machine.link(machine.top_value().address())).nth(index - given);
        return cell.map_or(Onward::Done, |address| Onward::Follow(Lead { address, ..top }));
    }
    // Some calls have the function on top of their arguments.
    let operation = machine.upcoming().map(|(_, call)| call.operation);
    let above = given - 1 - index + usize::from(matches!(operation, Some(Operation::CallValue | Operation::TailCall)));
    Onward::Follow(Lead { address: top.address.offset(-VALUE_WORDS * above as i64), ..top })
}

/// The step with this `index` wrote `address`.
fn explain_step(timeline: &mut Timeline, activation: &Activation, index: usize, address: Address) -> Finding {
    let Some(step) = activation.steps.get(index) else { return Onward::Done.into() };
    let found = |address: Address| Onward::Follow(lead_at(activation, step.began, address));
    let (role, onward) = match step.instruction.operation {
        Operation::Duplicate => return found(step.top).into(),
        Operation::Lift if address == step.top => return found(step.results.start).into(),
        Operation::Lift => return found(address.offset(VALUE_WORDS)).into(),
        Operation::Dereference => (LinkRole::PassesOn, found(step.top_value.address())),
        Operation::Store | Operation::StoreElement => (LinkRole::Assigns, found(step.top)),
        Operation::Call | Operation::CallValue => {
            timeline.seek_before(step.ended - 1);
            (LinkRole::PassesOn, Onward::Follow(top_lead(timeline)))
        }
        _ => {
            timeline.seek_in(activation.segment, step.began);
            match why::selection(timeline.machine()) {
                Some(Selection::Found(holder)) => (LinkRole::PassesOn, found(holder)),
                Some(Selection::Missing { key, near }) => {
                    (LinkRole::LacksKey { key, near }, found(step.top.offset(-VALUE_WORDS)))
                }
                None => (LinkRole::Makes, Onward::Done),
            }
        }
    };
    Finding { link: link_of(timeline, activation, index, address, role), onward }
}

fn link_of(
    timeline: &mut Timeline,
    activation: &Activation,
    index: usize,
    address: Address,
    role: LinkRole,
) -> Option<WhyLink> {
    let step = activation.steps.get(index)?;
    let span = timeline.program().info.site(step.address)?.span;
    timeline.seek_in(activation.segment, activation.entered);
    let call = Call::running(timeline, CALL_DETAIL).map(|(call, _)| call);
    timeline.seek(step.ended);
    let value = lead_at(activation, step.ended, address).value(timeline);
    let conditions = choosing_conditions(timeline, activation, step.address);
    let spans: Vec<_> = conditions.iter().map(|condition| condition.span).chain([span]).collect();
    Some(WhyLink {
        call,
        entered: activation.entered,
        named: parameters_named(timeline, activation, &spans),
        operands: operands_of(timeline, activation, index),
        conditions,
        ..WhyLink::new(Mention::Source(span), role, value, timeline)
    })
}

/// What the expression worked on that ends with the step at `index`, apart from constants and functions.
fn operands_of(timeline: &Timeline, activation: &Activation, index: usize) -> Vec<Lead> {
    let info = &timeline.program().info;
    let steps = &activation.steps;
    let step = &steps[index];
    let top_of = |index: usize| (index, steps[index].top);
    let entries_of = |index: usize, count: usize| steps[index].entries(count).map(move |entry| (index, entry));
    let span_of = |step: &OwnStep| info.site(step.address).map(|site| site.span);
    // Each with the index of the step that took it.
    let taken: Vec<(usize, Address)> = match step.instruction.operation {
        Operation::Dereference | Operation::PlaceValue | Operation::Nullify => Vec::new(),
        Operation::Store | Operation::StoreElement => Vec::new(),
        Operation::Call => entries_of(index, info.call_at(step.address).map_or(0, |call| call.arguments)).collect(),
        Operation::CallValue => {
            entries_of(index, info.call_at(step.address).map_or(0, |call| call.arguments + 1)).collect()
        }
        Operation::EndList | Operation::EndJson => elements_of(steps, index).into_iter().map(top_of).collect(),
        Operation::AttachTail => elements_of(steps, index).into_iter().chain([index]).map(top_of).collect(),
        // `a//b` and `L[>n]` are two instructions.
        Operation::ToInt | Operation::Tail
            if matches!(steps[index - 1].instruction.operation, Operation::Divide | Operation::ListFrom)
                && span_of(&steps[index - 1]) == span_of(step) =>
        {
            entries_of(index - 1, 2).collect()
        }
        _ => entries_of(index, step.instruction.takes()).collect(),
    };
    let worth_asking = taken.into_iter().filter(|(taker, entry)| !is_constant(timeline, activation, *taker, *entry));
    worth_asking.take(MOST_OPERANDS).map(|(taker, entry)| lead_at(activation, steps[taker].began, entry)).collect()
}

/// Whether the `entry` that the step at `taker` took was a literal, or a function by its name.
fn is_constant(timeline: &Timeline, activation: &Activation, taker: usize, entry: Address) -> bool {
    let info = &timeline.program().info;
    let steps = &activation.steps;
    let Some(writer) = writer_of(activation, taker, entry) else { return false };
    let Some(site) = info.site(steps[writer].address).filter(|site| site.role == Role::Plain) else { return false };
    let instruction = steps[writer].instruction;
    let is_literal = instruction.takes() == 0
        || matches!(instruction.operation, Operation::EndList | Operation::EndJson | Operation::Negate);
    // A literal that is a branch of a conditional has been chosen, so there is something to say of it.
    let is_whole = info.partials_at(steps[taker].address).iter().any(|partial| partial.span == site.span);
    let value = steps[writer + 1].top_value;
    is_literal && is_whole || value.is(Type::Function) || value.is(Type::Closure)
}

/// The steps that took the elements or the values of the list or json which the step at `end` ends.
fn elements_of(steps: &[OwnStep], end: usize) -> Vec<usize> {
    let builder = steps[end].results.start;
    let mut takers: Vec<usize> = Vec::new();
    for (index, step) in steps[..end].iter().enumerate().rev() {
        match step.instruction.operation {
            Operation::StartList | Operation::StartJson if step.results.start == builder => break,
            Operation::FirstElement | Operation::LaterElement if step.results.start == builder => takers.push(index),
            Operation::NewField if step.results.start == builder.offset(VALUE_WORDS) => takers.push(index),
            _ => {}
        }
    }
    takers.reverse();
    takers
}

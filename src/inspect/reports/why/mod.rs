//! Where a value came from: a chain of the expressions that passed it on, back to the one that made it.

mod code;
mod heap;

use std::rc::Rc;

pub use code::{choosing_conditions, keeps_parameter, operands_at_fault, parameters_named};
pub use heap::{Selection, address_of, copied_from, global_path, next_operation, selection};

use crate::inspect::{Call, Place};
use crate::machine::{Address, Value};
use crate::text::Span;
use crate::timeline::{RunPoint, Timeline};
use crate::values::ValueTree;

/// How much of each value is read.
const VALUE_DETAIL: usize = 160;

/// What is asked about: the value that a place in MEM held at a moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lead {
    pub point: RunPoint,
    /// Of a variable or a partial result, or of a cell or a triplet.
    pub address: Address,
}

impl Lead {
    /// These two need the machine to be at the lead's moment.
    pub fn is_in_heap(self, timeline: &Timeline) -> bool {
        self.address.0 > timeline.machine().registers().hp
    }

    pub fn value(self, timeline: &Timeline) -> Value {
        let machine = timeline.machine();
        if self.is_in_heap(timeline) { machine.heap_value(self.address) } else { machine.stack_value(self.address) }
    }
}

/// What a link is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Mention {
    Source(Span),
    /// The place that the user has asked about.
    Place(Place),
}

/// What a link did with the value.
#[derive(Clone, Debug, PartialEq)]
pub enum LinkRole {
    /// It is a variable, a call or a selector.
    PassesOn,
    Assigns,
    /// It made a list or a json with a copy of the value in it.
    Copies,
    Makes,
    /// It is null because a json has no such key. `near` is one that it has.
    LacksKey {
        key: Rc<str>,
        near: Option<Rc<str>>,
    },
    /// It made the json that lacks a key, to which this path from a global led.
    MakesJson(Option<Place>),
    /// It is a variable that is still null.
    NeverSet,
    OlderThanRun,
}

/// A condition that chose the branch which a link is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choosing {
    pub span: Span,
    pub outcome: bool,
    pub lead: Lead,
}

#[derive(Clone, Debug)]
pub struct WhyLink {
    pub mention: Mention,
    pub role: LinkRole,
    /// The value as it was at `clop`, when this link had just given it.
    pub value: Value,
    pub tree: ValueTree,
    pub clop: u64,
    /// The call that it ran in, the clop at which that was entered, and which arguments it and its conditions name.
    pub call: Option<Call>,
    pub entered: u64,
    pub named: Vec<usize>,
    pub conditions: Vec<Choosing>,
    /// What it worked on, apart from constants.
    pub operands: Vec<Lead>,
}

impl WhyLink {
    /// With the machine at a moment when `value` exists.
    pub fn new(mention: Mention, role: LinkRole, value: Value, timeline: &Timeline) -> Self {
        Self {
            mention,
            role,
            value,
            tree: timeline.session().value_tree(value, VALUE_DETAIL),
            clop: timeline.now(),
            call: None,
            entered: 0,
            named: Vec::new(),
            conditions: Vec::new(),
            operands: Vec::new(),
        }
    }
}

/// A row of the answer: the number of a chain, and of a link in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WhyRow {
    pub chain: usize,
    pub link: usize,
}

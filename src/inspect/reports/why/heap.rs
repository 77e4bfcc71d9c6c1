//! Which cell or field an instruction reads, which it copies, and what a program would call it.

use std::rc::Rc;

use crate::compiler::GlobalId;
use crate::inspect::Place;
use crate::inspect::path::path_to;
use crate::instruction::{Operation, Type};
use crate::machine::frame::VALUE_WORDS;
use crate::machine::{Address, Machine, Value};
use crate::text::nearest;
use crate::timeline::Timeline;

/// The keys that are compared with a missing one, and the globals that are searched for a path.
const MOST_KEYS: usize = 10_000;
const MOST_GLOBALS: usize = 50;

/// What indexing a list or a json finds.
#[derive(Clone, Debug, PartialEq)]
pub enum Selection {
    /// The cell or the triplet.
    Found(Address),
    /// A key that the json lacks, and the one it has that is most like it.
    Missing { key: Rc<str>, near: Option<Rc<str>> },
}

impl Selection {
    pub fn of_key(machine: &Machine, json: Address, key: &str) -> Self {
        let key_of = |field: Address| machine.chars(machine.link(field));
        if let Some(field) = machine.fields(json).find(|field| key_of(*field).eq(key.chars())) {
            return Selection::Found(field);
        }
        let keys = machine.fields(json).take(MOST_KEYS).map(|field| key_of(field).collect::<String>());
        Selection::Missing { key: key.into(), near: nearest(key, keys).map(Rc::from) }
    }
}

/// What the next instruction does, and to what.
pub fn next_operation(machine: &Machine) -> Option<(Operation, Vec<Value>)> {
    let (_, instruction) = machine.upcoming()?;
    Some((instruction.operation, machine.values_under(machine.registers().sp, instruction.takes()).collect()))
}

/// What the next instruction will find, if it selects an element or a field.
pub fn selection(machine: &Machine) -> Option<Selection> {
    let (operation, operands) = next_operation(machine)?;
    let element = |list: &Value, index: usize| machine.elements(list.address()).nth(index).map(Selection::Found);
    match (operation, operands.as_slice()) {
        (Operation::PlaceValue, [field]) if field.is(Type::Field) => Some(Selection::Found(field.address())),
        (Operation::Head | Operation::PlaceValue, [list]) => element(list, 0),
        (Operation::Element, [list, index]) if list.is(Type::List) => element(list, index.word as usize),
        (Operation::Element | Operation::FindPlace, [json, key]) if json.is(Type::Json) => {
            Some(Selection::of_key(machine, json.address(), &machine.chars(key.address()).collect::<String>()))
        }
        _ => None,
    }
}

/// The cell or triplet of which `operation`, which has just run on `operands`, has made this `copy`, if it has.
pub fn copied_from(machine: &Machine, operation: Operation, operands: &[Value], copy: Address) -> Option<Address> {
    let original = operands.first()?;
    let result = machine.top_value().address();
    let index_in_list = || machine.elements(result).position(|cell| cell == copy);
    match (operation, original.type_of()?) {
        (Operation::Copy, Type::List) => machine.elements(original.address()).nth(index_in_list()?),
        (Operation::Slice, Type::List) => {
            machine.elements(original.address()).nth(operands[1].word as usize + index_in_list()?)
        }
        (Operation::Tuple, Type::Json) => machine.fields(original.address()).nth(index_in_list()?),
        (Operation::Copy, Type::Json) => {
            machine.fields(original.address()).nth(machine.fields(result).position(|field| field == copy)?)
        }
        _ => None,
    }
}

/// The global at `holder`, or a path from a global to the cell or triplet there.
pub fn global_path(timeline: &Timeline, holder: Address) -> Option<Place> {
    let session = timeline.session();
    let count = session.machine().global_words() / VALUE_WORDS;
    if holder.0 < session.machine().global_words() {
        return Some(Place::global(session, GlobalId((holder.0 / VALUE_WORDS) as u32)));
    }
    (1..count as u32).take(MOST_GLOBALS).find_map(|id| {
        let global = Place::global(session, GlobalId(id));
        let value = global.locate(session)?.value;
        path_to(session, global, value, holder)
    })
}

/// The variable, cell or triplet that `place` is.
pub fn address_of(timeline: &Timeline, place: &Place) -> Option<Address> {
    place.locate(timeline.session())?.address
}

//! Names the place that an assignment stores in by its path: `Q.stock["milk"]`, where the source says `stock[k]`.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Key, Place, Root};
use crate::compiler::{GlobalId, Role};
use crate::instruction::{CodeAddress, Operation, Type};
use crate::machine::{Address, Value};
use crate::session::{Frame, Session};

/// Cells that are searched for the place, so that naming it takes a bounded time.
const MOST_CELLS: usize = 50_000;

/// The place at `address`, which the instruction at `store` is about to write in `frame`.
pub(super) fn stored_place(session: &Session, frame: Frame, store: CodeAddress, address: Address) -> Option<Place> {
    let variable = assigned_variable(session, frame, store)?;
    let location = variable.locate(session)?;
    if location.address == Some(address) { Some(variable) } else { path_to(session, variable, location.value, address) }
}

/// The variable that the target of an assignment begins with. Its code is the first of that target.
fn assigned_variable(session: &Session, frame: Frame, store: CodeAddress) -> Option<Place> {
    let info = &session.program().info;
    let Role::Store { target } = info.site(store)?.role else { return None };
    let routine = session.routine_of(frame);
    let slot = |(slot, address): (&crate::compiler::Slot, Address)| {
        Place::new(Root::Slot { name: Rc::clone(&slot.name), address })
    };
    for address in (routine.code.start.0..store.0).rev().map(CodeAddress) {
        let instruction = session.machine().code.get(address)?;
        if info.site(address)?.span.start != target.start {
            continue;
        }
        let number = instruction.operand as usize;
        match instruction.operation {
            Operation::LoadGlobal => return Some(Place::global(session, GlobalId(number as u32))),
            Operation::LoadLocal => return frame.locals(routine).nth(number).map(slot),
            Operation::LoadArgument => {
                return frame.parameters(routine).nth(routine.parameters.len().checked_sub(number)?).map(slot);
            }
            _ => {}
        }
    }
    None
}

/// A list or json that the search has come to. Its place is only made if it lies on the path that is found.
struct Reached {
    value: Value,
    /// The earlier one that it is inside, and the cell or triplet there that holds it, with its index.
    inside: Option<(usize, Address, usize)>,
}

/// The shortest path from `root`, which holds `value`, to the cell or triplet at `wanted`.
pub(super) fn path_to(session: &Session, root: Place, value: Value, wanted: Address) -> Option<Place> {
    let machine = session.machine();
    let mut reached: Vec<Reached> = vec![Reached { value, inside: None }];
    let mut seen: FxHashSet<Address> = FxHashSet::default();
    let mut next: usize = 0;
    while let Some(&Reached { value, .. }) = reached.get(next) {
        let holders: Box<dyn Iterator<Item = Address>> = match value.type_of() {
            Some(Type::List) => Box::new(machine.elements(value.address())),
            Some(Type::Json) => Box::new(machine.fields(value.address())),
            _ => return None,
        };
        for (index, holder) in holders.enumerate() {
            if seen.len() == MOST_CELLS {
                return None;
            }
            if !seen.insert(holder) {
                break;
            }
            let inner = Reached { value: machine.heap_value(holder), inside: Some((next, holder, index)) };
            if holder == wanted {
                return Some(place_of(session, root, &inner, &reached));
            }
            if inner.value.is(Type::List) || inner.value.is(Type::Json) {
                reached.push(inner);
            }
        }
        next += 1;
    }
    None
}

fn place_of(session: &Session, root: Place, last: &Reached, reached: &[Reached]) -> Place {
    let machine = session.machine();
    let mut keys: Vec<Key> = Vec::new();
    let mut inside = last.inside;
    while let Some((outer, holder, index)) = inside {
        keys.push(if reached[outer].value.is(Type::Json) {
            Key::Field(machine.chars(machine.link(holder)).collect::<String>().into())
        } else {
            Key::Index(index)
        });
        inside = reached[outer].inside;
    }
    keys.into_iter().rev().fold(root, |place, key| place.child(key))
}

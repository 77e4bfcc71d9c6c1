//! The side effects that are noted beside a line.

use super::{LineNote, NotedPlace};
use crate::compiler::{Role, RoutineKind};
use crate::inspect::{Before, Root, Written};
use crate::instruction::{Operation, Type};
use crate::machine::{Address, ChangeKind, Value};
use crate::session::{Frame, Session};
use crate::text::brief;
use crate::timeline::Timeline;

/// Columns of a value that a note can have, and of the source that names a place.
const NOTE_DETAIL: usize = 60;
const PLACE_WIDTH: usize = 24;
/// Heap objects that are searched for a name that leads to a changed cell.
const SEARCHED_OBJECTS: usize = 2000;

/// What must be read before an instruction runs, to tell of its side effect afterwards.
#[derive(Debug)]
pub(super) enum ComingEffect {
    Print(Value),
    Write(Box<Before>),
}

impl ComingEffect {
    pub fn of_next_instruction(timeline: &Timeline) -> Option<Self> {
        let session = timeline.session();
        let machine = session.machine();
        let (address, instruction) = machine.upcoming()?;
        let info = &session.program().info;
        let writes = match instruction.operation {
            // What a query prints is its last line.
            Operation::Print | Operation::Write if info.routine_at(address)?.kind != RoutineKind::Main => {
                return Some(Self::Print(machine.top_value()));
            }
            Operation::Add => machine.top_value().is(Type::List),
            Operation::Store | Operation::StoreElement => matches!(info.site(address)?.role, Role::Store { .. }),
            _ => false,
        };
        if writes { Some(Self::Write(Box::new(Before::capture(timeline)?))) } else { None }
    }

    /// The machine has just run the instruction.
    pub fn note(self, session: &Session) -> Option<LineNote> {
        let before = match self {
            Self::Print(value) => return Some(LineNote::Printed(session.value_tree(value, NOTE_DETAIL))),
            Self::Write(before) => before,
        };
        let frame = before.frame()?;
        let change = session.machine().tracker.change?;
        if change.kind == ChangeKind::Link && !has_name(session, frame, change.address) {
            return None;
        }
        let write = before.write(session, change);
        let place = match write.target {
            Written::Place(mut place) => {
                let label = if let Root::Global { label, .. } = &mut place.root { label.take() } else { None };
                NotedPlace { label, path: place.to_string() }
            }
            Written::Expression(span) => {
                NotedPlace { label: None, path: brief(session.sources().text(span), PLACE_WIDTH) }
            }
            Written::Word(_) => return None,
        };
        let routine = session.routine_of(frame);
        let stores_last_line = routine.kind == RoutineKind::Main
            && change.kind != ChangeKind::Link
            && routine.expressions.last().is_some_and(|last| last.code.end == frame.at);
        Some(match change.new {
            Value::DELETED => LineNote::Deleted { place },
            _ if stores_last_line => LineNote::Assigned { place },
            _ => LineNote::Stored { place, old: write.old, new: write.new },
        })
    }
}

/// `+` always changes its first list. That is an effect only if a name in `frame`, or a global, leads to its `cell`.
fn has_name(session: &Session, frame: Frame, cell: Address) -> bool {
    let machine = session.machine();
    let routine = session.routine_of(frame);
    let slots = frame.parameters(routine).chain(frame.locals(routine)).map(|(_, address)| machine.stack_value(address));
    let globals = machine.values_under(machine.global_words() - 1, machine.global_words() as usize / 2);
    let names = slots.chain(globals).take(SEARCHED_OBJECTS);
    machine.reachable(names).take(SEARCHED_OBJECTS).any(|object| object.address == cell)
}

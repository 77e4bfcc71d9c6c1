//! Tells whether two calls are the same: the same function, with arguments that have the same values.

use crate::instruction::{CodeAddress, Type};
use crate::machine::{Machine, Value};
use crate::session::{Frame, Session};

/// Arguments larger than this, or with a cycle, are never said to repeat.
const MOST_WORDS: usize = 600;
/// Ends a list, a json or a string. No type has this code.
const END: i64 = -1;

/// The function, and its arguments written out with no address in them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct CallKey(CodeAddress, Vec<i64>);

impl CallKey {
    pub fn of(session: &Session, frame: Frame) -> Option<Self> {
        let routine = session.routine_of(frame);
        let mut words: Vec<i64> = Vec::new();
        for (_, address) in frame.parameters(routine) {
            write_out(session.machine(), session.machine().stack_value(address), &mut words)?;
        }
        Some(Self(routine.code.start, words))
    }
}

fn write_out(machine: &Machine, value: Value, words: &mut Vec<i64>) -> Option<()> {
    if words.len() > MOST_WORDS {
        return None;
    }
    words.push(value.code);
    match value.type_of() {
        Some(Type::List) => {
            for cell in machine.elements(value.address()) {
                write_out(machine, machine.heap_value(cell), words)?;
            }
        }
        Some(Type::Json) => {
            for field in machine.fields(value.address()) {
                write_out(machine, Value::new(machine.link(field).0, Type::String), words)?;
                write_out(machine, machine.heap_value(field), words)?;
            }
        }
        Some(Type::Closure) => {
            words.push(machine.word(value.address()));
            write_out(machine, Value::new(machine.link(value.address()).0, Type::List), words)?;
        }
        Some(Type::String) => words.extend(machine.chars(value.address()).take(MOST_WORDS).map(|letter| letter as i64)),
        _ => words.push(value.word),
    }
    words.push(END);
    if words.len() > MOST_WORDS {
        return None;
    }
    Some(())
}

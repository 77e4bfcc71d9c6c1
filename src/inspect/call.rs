//! A call with the values of its arguments.

use std::rc::Rc;

use crate::compiler::{Role, Routine, RoutineKind};
use crate::machine::{Address, Reuse};
use crate::session::{Frame, Session};
use crate::text::brief;
use crate::timeline::Timeline;
use crate::values::ValueTree;

/// Arguments past this many are counted, not read.
const MOST_ARGUMENTS: usize = 24;
/// Characters kept of a statement or a lambda.
const MOST_TEXT: usize = 200;

/// What runs in a frame.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Callee {
    /// With its text.
    Statement(String),
    /// The main unit of an assembly program.
    Main,
    Function(Rc<str>),
    Lambda {
        text: String,
        line: usize,
    },
}

impl Callee {
    pub fn of(session: &Session, routine: &Routine) -> Self {
        let text = || brief(session.sources().text(routine.span), MOST_TEXT);
        let is_assembly =
            session.program().info.site(routine.code.start).is_some_and(|site| site.role == Role::Assembly);
        match routine.kind {
            RoutineKind::Main if is_assembly => Callee::Main,
            RoutineKind::Main => Callee::Statement(text()),
            RoutineKind::Lambda => Callee::Lambda { text: text(), line: session.sources().line_of(routine.span) },
            RoutineKind::Function { .. } | RoutineKind::Assembly => Callee::Function(Rc::clone(&routine.name)),
        }
    }

    /// Whether it is the bottom of the stack, which nothing has called.
    pub fn is_outermost(&self) -> bool {
        matches!(self, Callee::Statement(_) | Callee::Main)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    pub name: Rc<str>,
    pub value: ValueTree,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<Argument>,
    /// How many more arguments there are.
    pub omitted: usize,
}

impl Call {
    /// The call that runs in `frame`, with `detail` characters' worth of each argument.
    pub fn of(session: &Session, frame: Frame, detail: usize) -> Self {
        Self::read(session, frame, |address| session.value_tree(session.machine().stack_value(address), detail))
    }

    /// The innermost call, between two instructions, and what tail calls have done to its frame.
    pub fn running(timeline: &Timeline, detail: usize) -> Option<(Self, Option<Reuse>)> {
        let session = timeline.session();
        let frame = session.top_frame()?;
        let reuse = session.caller_of(frame).and_then(|caller| session.machine().reuse_of(caller.pointer));
        Some((Self::of(session, frame, detail), reuse))
    }

    pub(super) fn read(session: &Session, frame: Frame, value_at: impl Fn(Address) -> ValueTree) -> Self {
        let routine = session.routine_of(frame);
        let given = routine.given().len();
        let arguments: Vec<Argument> = frame
            .parameters(routine)
            .take(given.min(MOST_ARGUMENTS))
            .map(|(slot, address)| Argument { name: Rc::clone(&slot.name), value: value_at(address) })
            .collect();
        Self { callee: Callee::of(session, routine), omitted: given - arguments.len(), arguments }
    }
}

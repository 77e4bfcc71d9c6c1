//! What a frame has left to do once its call returns, as a term.
//!
//! Nothing is evaluated here. The call's address says where in the syntax tree the frame stands, and the stack holds
//! the values of what lies before that.

mod commands;
mod reader;
mod term;
mod typing;

use reader::TermReader;
pub use term::{Term, TermCommand, TermStep};

use super::{DETAIL, Moment};
use crate::compiler::{CompiledExpression, RoutineKind};
use crate::instruction::Operation;
use crate::machine::Value;
use crate::session::{Frame, Session};

/// What a caller has left to do, as a list of frames shows it.
#[derive(Clone, Debug)]
pub enum Waiting {
    /// Its call is in tail position, but tail calls are off.
    PassesOn,
    /// It is a query that will print the result as it is.
    ToPrint,
    /// A term with one hole.
    Expression(Term),
    /// The call is all there is, or the code is assembly.
    Nothing,
}

impl Moment<'_> {
    /// For the caller at `depth`.
    pub fn waiting(&self, depth: usize) -> Waiting {
        let frame = self.frames()[depth];
        let session = self.session();
        let Some(work) = PendingWork::of(session, frame, DETAIL) else { return Waiting::Nothing };
        let end = session.routine_of(frame).expression_at(frame.at).map(|expression| expression.code.end);
        let next = end.and_then(|end| session.machine().code.get(end)).map(|instruction| instruction.operation);
        match work.term {
            _ if work.only_passes_on => Waiting::PassesOn,
            // A query keeps a copy of its first value for `ans`.
            Term::Hole if matches!(next, Some(Operation::Duplicate | Operation::Print)) => Waiting::ToPrint,
            Term::Hole => Waiting::Nothing,
            term => Waiting::Expression(term),
        }
    }
}

/// The work that waits in one frame.
#[derive(Clone, Debug, PartialEq)]
pub struct PendingWork {
    /// It has one hole.
    pub term: Term,
    /// It is a function's frame with nothing left to do but hand the result on.
    pub only_passes_on: bool,
}

impl PendingWork {
    /// What waits for the call that `frame` is at, with as much of each value as `width` columns could show.
    /// `None` if it is at no call in a tree, as in assembly.
    pub fn of(session: &Session, frame: Frame, width: usize) -> Option<PendingWork> {
        let routine = session.routine_of(frame);
        let call = session.program().info.call_at(frame.at)?;
        let expression = routine.expression_at(frame.at)?;
        let term = TermReader::in_frame(session, frame, expression, Some(call.span), width).term(&expression.tree);
        let only_passes_on = term == Term::Hole && routine.kind != RoutineKind::Main;
        Some(PendingWork { term, only_passes_on })
    }
}

/// The call that opened `frame`, with its arguments as they are now.
pub fn call_term(session: &Session, frame: Frame, width: usize) -> Term {
    let routine = session.routine_of(frame);
    let mut values: Vec<Value> =
        frame.parameters(routine).map(|(_, address)| session.machine().stack_value(address)).collect();
    let captured = values.split_off(routine.given().len());
    let mut reader = TermReader::new(session, width);
    let arguments = values.into_iter().map(|value| reader.value(value)).collect();
    Term::call(reader.function(routine, &captured), arguments)
}

/// A closure is shown as its lambda, with the values that it keeps in place of their names.
pub fn value_term(session: &Session, value: Value, width: usize) -> Term {
    TermReader::new(session, width).value(value)
}

/// `expression`, which `frame` is about to begin.
pub fn written_term(session: &Session, frame: Frame, expression: &CompiledExpression, width: usize) -> Term {
    TermReader::in_frame(session, frame, expression, None, width).term(&expression.tree)
}

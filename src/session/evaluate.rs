//! Evaluates an expression in a frame of a paused run, and leaves no trace on the run.

use super::{Frame, Session};
use crate::compiler::{Horizon, Routine, Unit};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::machine::{Address, Fault, Status, Value};
use crate::syntax::tree::Expression;
use crate::text::{Span, grouped};

impl Session {
    /// Code for [`Session::evaluate`]. It is good until CODE grows or the run moves to another statement.
    pub fn compile_in(
        &self,
        expression: &Expression,
        frame: Option<Frame>,
        horizon: Horizon,
    ) -> Result<Unit, Diagnostic> {
        self.program.evaluation(expression, &self.routine_to_evaluate_in(frame, horizon), horizon)
    }

    /// Gives a typed expression the names of `frame`, or with none, of a statement, and the dialect of the program.
    pub fn routine_to_evaluate_in(&self, frame: Option<Frame>, horizon: Horizon) -> Routine {
        let dialect = self.dialect();
        if let Some(frame) = frame {
            return Routine { dialect, ..Routine::clone(self.routine_of(frame)) };
        }
        let latest = self.program.info.routine_at(horizon.code_end.offset(-1));
        let namespace = latest.and_then(|routine| routine.namespace.clone());
        Routine { dialect, namespace, ..Routine::main(Span::default()) }
    }

    /// Runs `unit`, and shows `look` its value while the heap still holds it. It is given up after `patience` clops.
    pub fn evaluate<T>(
        &mut self,
        unit: &Unit,
        frame: Option<Frame>,
        patience: u64,
        look: impl FnOnce(&Session, Value) -> T,
    ) -> Result<T, Diagnostic> {
        let extent = self.machine.code.extent();
        self.machine.code.append(&unit.instructions, &unit.strings, None);
        let trial = self.machine.try_out(unit.entry, frame.map_or(Address::NULL, |frame| frame.pointer), patience);
        let outcome = match self.machine.status() {
            Status::Failed(Fault::ClopLimit) => Err(Diagnostic::new(
                ErrorCode::ClopLimit,
                format!("gave up after {} clops: the expression may never end", grouped(patience)),
            )),
            Status::Failed(Fault::StackOverflow) => {
                Err(Diagnostic::new(ErrorCode::StackOverflow, "gave up: the stack has no room to work this out"))
            }
            Status::Failed(fault) => Err(self.fault_error(fault)),
            _ => Ok(look(self, self.machine.top_value())),
        };
        self.machine.undo(trial);
        self.machine.code.truncate(extent);
        outcome
    }
}

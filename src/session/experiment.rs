//! Runs one expression for one `n` after another, on a copy of a session, and counts what its outermost call costs.

use super::Session;
use crate::compiler::{Horizon, Routine, Slot};
use crate::diagnostic::Diagnostic;
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::machine::{Fault, Launch, Request, Snapshot, Status, Tape, now};
use crate::syntax::tree::{Expression, ExpressionKind, PostfixKind};

/// What one run has cost so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub clops: u64,
    /// The most frames that were open at once.
    pub peak_depth: u64,
}

#[derive(Clone, Debug)]
pub enum ExperimentEnd {
    Measured(Cost),
    OutOfClops,
    OutOfMemory,
    Failed(Diagnostic),
}

#[derive(Debug)]
pub struct Experiment {
    session: Session,
    /// Each run begins from here, so that none sees what an earlier one changed.
    start: Snapshot,
    entry: CodeAddress,
    /// The instruction from which the cost counts.
    counted_from: CodeAddress,
    /// The clop at which that instruction was reached.
    counting_since: Option<u64>,
    depth: u64,
    peak_depth: u64,
}

/// Whether the last thing that `expression` does is a call, so that all before it is the making of arguments.
fn ends_in_call(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Postfix { steps, .. } => {
            steps.last().is_some_and(|step| matches!(step.kind, PostfixKind::Call(_)))
        }
        other => matches!(other, ExpressionKind::Builtin(..)),
    }
}

impl Experiment {
    /// `session` is a fork, which is used up. In `expression`, `n` is a parameter, so that a lambda can see it.
    pub fn new(mut session: Session, expression: &Expression, moment: Horizon) -> Result<Self, Diagnostic> {
        let mut routine = Routine::main(expression.span);
        routine.parameters.push(Slot { name: "n".into(), arity: None });
        let unit = session.program.evaluation(expression, &routine, moment)?;
        let halt = unit.instructions.iter().position(|instruction| instruction.operation == Operation::Halt);
        let counted_from = match halt {
            Some(halt) if ends_in_call(expression) => unit.entry.offset(halt as i32 - 1),
            _ => unit.entry,
        };
        session.machine.code.append(&unit.instructions, &unit.strings, None);
        session.machine.set_tape(Tape::default());
        let start = session.machine.snapshot();
        Ok(Self { session, start, entry: unit.entry, counted_from, counting_since: None, depth: 0, peak_depth: 0 })
    }

    /// Begins a run that may take `budget` clops, arguments and all.
    pub fn begin(&mut self, n: u32, budget: u64) {
        let machine = &mut self.session.machine;
        machine.restore(&self.start);
        let entry = machine.code.end();
        let opening = [
            Instruction::new(Operation::Init, machine.global_words() / 2),
            Instruction::new(Operation::PushInt, i64::from(n)),
            Instruction::new(Operation::Call, entry.offset(3).word()),
            Instruction::new(Operation::Start, 0),
            Instruction::new(Operation::Jump, self.entry.word()),
        ];
        machine.code.append(&opening, &[], None);
        let code_end = machine.code.end();
        let patch_level = machine.code.patch_level();
        machine.launch(&Launch { entry, code_end, patch_level, max_clops: Some(budget), is_assembly: false });
        self.counting_since = None;
        self.depth = 0;
        self.peak_depth = 0;
    }

    /// All the clops of the present run, arguments and all.
    pub fn clops_spent(&self) -> u64 {
        self.session.machine.clops() - self.start.clops()
    }

    /// Runs for about `clops` more, and tells how the run ended if it did.
    pub fn advance(&mut self, clops: u64) -> Option<ExperimentEnd> {
        let machine = &mut self.session.machine;
        let until = machine.clops() + clops;
        while let Some((address, instruction)) = machine.upcoming() {
            if machine.clops() >= until {
                return None;
            }
            if address == self.counted_from {
                self.counting_since = Some(machine.clops());
            }
            match (instruction.operation, self.counting_since) {
                (Operation::Halt, since) => {
                    let clops = machine.clops() - since.unwrap_or(machine.clops());
                    return Some(ExperimentEnd::Measured(Cost { clops, peak_depth: self.peak_depth }));
                }
                (Operation::Call | Operation::CallValue, Some(_)) => {
                    self.depth += 1;
                    self.peak_depth = self.peak_depth.max(self.depth);
                }
                (Operation::Return, Some(_)) => self.depth -= 1,
                _ => {}
            }
            match machine.request() {
                None => machine.step(),
                Some(Request::Clock) => machine.tape().push_time(now()),
                Some(Request::Line) => machine.abort(Fault::InputInTrial),
            }
        }
        Some(match machine.status() {
            Status::Failed(Fault::StackOverflow | Fault::OutOfMemory) => ExperimentEnd::OutOfMemory,
            Status::Failed(fault) if fault != Fault::ClopLimit => {
                ExperimentEnd::Failed(self.session.fault_error(fault))
            }
            _ => ExperimentEnd::OutOfClops,
        })
    }
}

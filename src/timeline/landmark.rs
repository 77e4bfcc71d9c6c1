//! What an instruction means to someone who follows the source. `step` goes from one landmark to the next.

use crate::compiler::{Program, Role};
use crate::instruction::{CodeAddress, Instruction, Operation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Landmark {
    /// A function has opened its frame.
    Call,
    /// A function has begun again in the frame it had.
    Loop,
    Return,
    /// An operator's result, a branch, a command or a line of assembly.
    Work,
    /// The end of a statement.
    Halt,
}

impl Landmark {
    #[inline]
    pub fn of(program: &Program, (address, instruction): (CodeAddress, Instruction)) -> Option<Landmark> {
        match (instruction.operation, program.info.site(address)?.role) {
            (Operation::Start, _) => Some(Landmark::Call),
            (Operation::Return, _) => Some(Landmark::Return),
            (Operation::Halt, _) => Some(Landmark::Halt),
            (Operation::Jump, Role::Call(_)) => Some(Landmark::Loop),
            (_, Role::Plain | Role::Call(_)) => None,
            _ => Some(Landmark::Work),
        }
    }

    /// Whether a call begins here, in a new frame or an old one.
    pub fn is_entry(self) -> bool {
        matches!(self, Landmark::Call | Landmark::Loop)
    }
}

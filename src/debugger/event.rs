//! What an instruction means to someone who follows the source.

use crate::compiler::Role;
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::session::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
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

impl Event {
    #[inline]
    pub fn of(session: &Session, (address, instruction): (CodeAddress, Instruction)) -> Option<Event> {
        match (instruction.operation, session.program.info.site(address)?.role) {
            (Operation::Start, _) => Some(Event::Call),
            (Operation::Return, _) => Some(Event::Return),
            (Operation::Halt, _) => Some(Event::Halt),
            (Operation::Jump, Role::Call(_)) => Some(Event::Loop),
            (_, Role::Plain | Role::Call(_)) => None,
            _ => Some(Event::Work),
        }
    }
}

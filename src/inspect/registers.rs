//! The register file, with what the last step changed in it.

use super::Moment;
use crate::machine::micro::Register;
use crate::timeline::Grain;

/// An instruction is in IR from this micro-instruction of it on.
const FETCH: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegisterValue {
    pub word: i64,
    /// Present if the last step changed it.
    pub old: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InstructionRegister {
    /// As the assembler reads it. `None` before the first fetch.
    pub instruction: Option<String>,
    pub is_just_fetched: bool,
}

impl Moment<'_> {
    pub fn register(&self, register: Register) -> RegisterValue {
        let word = self.machine().registers().get(register);
        // Working registers change all the time, which matters only to someone who is stepping through clops.
        if matches!(register, Register::Working(_)) && self.grain() != Grain::Micro {
            return RegisterValue { word, old: None };
        }
        RegisterValue { word, old: self.journal().registers.get(&register).copied().filter(|old| *old != word) }
    }

    pub fn instruction_register(&self) -> InstructionRegister {
        let address = match self.trace() {
            Some(trace) if trace.done < FETCH => trace.previous,
            _ => self.machine().executed().map(|executed| executed.address),
        };
        InstructionRegister {
            instruction: address.map(|address| self.session().instruction_text(address).0),
            is_just_fetched: self.grain() == Grain::Micro && self.trace().is_some_and(|trace| trace.done == FETCH),
        }
    }
}

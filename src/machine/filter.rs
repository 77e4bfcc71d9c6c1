//! A breakpoint's condition, as the fast path can test it without leaving threaded code.

use std::rc::Rc;

use super::CodeMemory;
use crate::instruction::{CodeAddress, Instruction, Operation};

/// Code that leaves a bool and halts. A run may pass the trap that it belongs to when that is false. It is only a
/// shortcut: a run may still pause there, so whoever set the trap must test the condition too.
#[derive(Clone, Debug)]
pub struct TrapFilter {
    entry: CodeAddress,
    instructions: Vec<Instruction>,
    /// The number of the first string constant, and the constants.
    first_string: usize,
    strings: Vec<Rc<[char]>>,
}

impl TrapFilter {
    /// The `instructions` and `strings` are numbered to follow those of `code`.
    pub(super) fn new(code: &CodeMemory, instructions: &[Instruction], strings: &[Rc<[char]>]) -> Self {
        let (entry, first_string) = (code.end(), code.extent().strings);
        Self { entry, instructions: instructions.to_vec(), first_string, strings: strings.to_vec() }
    }

    pub(super) fn entry(&self) -> usize {
        self.entry.index()
    }

    /// One of its own, or of a function that it calls. `None` for one that would leave a trace.
    pub(super) fn instruction(&self, ip: usize, code: &CodeMemory) -> Option<Instruction> {
        let found = match ip.checked_sub(self.entry.index()) {
            Some(index) => self.instructions.get(index).copied(),
            None => code.get(CodeAddress(ip as u32)),
        };
        found.filter(|instruction| leaves_no_trace(instruction.operation))
    }

    pub(super) fn string<'s>(&'s self, number: usize, code: &'s CodeMemory) -> &'s [char] {
        match number.checked_sub(self.first_string) {
            Some(index) => &self.strings[index],
            None => code.string(number),
        }
    }
}

/// Whether it writes only above the SP of the trap. In a filter, `ADD` takes only numbers and `PUSHS` builds nothing.
#[allow(clippy::match_like_matches_macro, reason = "the lines group the instructions by kind")]
fn leaves_no_trace(operation: Operation) -> bool {
    use Operation::*;
    match operation {
        PushDouble | PushInt | PushLong | PushChar | PushBool | PushNull | PushType | PushMetatype | PushString => true,
        LoadGlobal | LoadLocal | LoadArgument | Dereference | Duplicate | Pop | StartList | EndList => true,
        Add | Subtract | Multiply | Divide | Quotient | Remainder | Power | Negate | Exponential | Logarithm => true,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | Not => true,
        ToInt | ToLong | ToWhole | ToDouble | ToChar | ToType => true,
        Length | Head | Tail | ListFrom | Element | IsKey | StringIndex => true,
        Jump | JumpIfFalse | JumpIfTrue | Next | Halt => true,
        PushFunction | Call | TailCall | MoveArguments | Return => true,
        _ => false,
    }
}

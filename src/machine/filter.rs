//! A breakpoint's condition, as the fast path can test it without leaving threaded code.

use std::rc::Rc;

use crate::instruction::{CodeAddress, Instruction, Operation};

/// Each branch of a filter is translated for each way to it, so a long one could grow out of hand.
const LONGEST: usize = 60;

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
    /// `None` if the code may write anything but the top of the stack, or call a function.
    pub(super) fn new(
        entry: CodeAddress,
        instructions: &[Instruction],
        first_string: usize,
        strings: &[Rc<[char]>],
    ) -> Option<Self> {
        if instructions.len() > LONGEST || !instructions.iter().all(|each| only_reads(each.operation)) {
            return None;
        }
        Some(Self { entry, instructions: instructions.to_vec(), first_string, strings: strings.to_vec() })
    }

    pub(super) fn entry(&self) -> usize {
        self.entry.index()
    }

    pub(super) fn instruction(&self, ip: usize) -> Option<Instruction> {
        self.instructions.get(ip.checked_sub(self.entry.index())?).copied()
    }

    pub(super) fn string(&self, number: usize) -> &[char] {
        &self.strings[number - self.first_string]
    }
}

/// In a filter, `ADD` takes only numbers and `PUSHS` builds nothing.
#[allow(clippy::match_like_matches_macro, reason = "the lines group the instructions by kind")]
fn only_reads(operation: Operation) -> bool {
    use Operation::*;
    match operation {
        PushDouble | PushInt | PushLong | PushChar | PushBool | PushNull | PushType | PushMetatype | PushString => true,
        LoadGlobal | LoadLocal | LoadArgument | Dereference | Duplicate | Pop | StartList | EndList => true,
        Add | Subtract | Multiply | Divide | Quotient | Remainder | Power | Negate | Exponential | Logarithm => true,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | Not => true,
        ToInt | ToLong | ToWhole | ToDouble | ToChar | ToType => true,
        Length | Head | Tail | ListFrom | Element | IsKey | StringIndex => true,
        Jump | JumpIfFalse | JumpIfTrue | Halt => true,
        _ => false,
    }
}

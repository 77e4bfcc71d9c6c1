//! The instructions of a call, which change when its function is redefined or tail calls are switched.
//!
//! A tail call is two instructions whether it is optimised or not, so switching moves no address.

use super::symbols::FunctionId;
use crate::instruction::{CodeAddress, Instruction, Operation};

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub address: CodeAddress,
    /// `None` when the function is a value on the stack.
    pub function: Option<FunctionId>,
    pub kind: LinkKind,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum LinkKind {
    Push,
    Call,
    /// A call that gives `given` arguments, from a frame that holds `held`.
    Tail {
        given: usize,
        held: usize,
    },
    /// A tail call of a function without locals to itself: the frame already has the right shape.
    Loop {
        held: usize,
    },
}

impl Link {
    pub fn instructions(self, entry: CodeAddress, tail_calls: bool) -> Vec<Instruction> {
        let to_entry = |operation: Operation| Instruction::new(operation, entry.word());
        let call =
            if self.function.is_some() { to_entry(Operation::Call) } else { Instruction::new(Operation::CallValue, 0) };
        let leave = |held: usize| Instruction::new(Operation::Return, held as i64);
        match self.kind {
            LinkKind::Push => vec![to_entry(Operation::PushFunction)],
            LinkKind::Call => vec![call],
            LinkKind::Tail { held, .. } | LinkKind::Loop { held } if !tail_calls => vec![call, leave(held)],
            LinkKind::Loop { held } => {
                vec![
                    Instruction::new(Operation::MoveArguments, held as i64),
                    Instruction::new(Operation::Jump, entry.word() + 1),
                ]
            }
            LinkKind::Tail { given, held } => {
                let replace =
                    Instruction { second: held as u16, ..Instruction::new(Operation::TailCall, given as i64) };
                if self.function.is_some() {
                    vec![to_entry(Operation::PushFunction), replace]
                } else {
                    vec![replace, leave(held)]
                }
            }
        }
    }
}

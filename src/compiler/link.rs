//! The instructions of a call, which change when its function is redefined or tail calls are switched.
//!
//! A tail call is two instructions whether it is optimised or not, so switching moves no address.

use super::symbols::FunctionId;
use crate::dialect::Dialect;
use crate::instruction::{CodeAddress, Instruction, Operation};

/// A place in CODE that calls or pushes a function.
#[derive(Clone, Copy, Debug)]
pub(super) struct CallLink {
    pub address: CodeAddress,
    /// `None` when the function is a value on the stack.
    pub function: Option<FunctionId>,
    pub kind: LinkKind,
    pub dialect: Dialect,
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

impl CallLink {
    /// What stands at its address, if the function begins at `entry`.
    pub fn instructions(self, entry: CodeAddress, tail_calls: bool) -> Vec<Instruction> {
        let new = |operation: Operation, operand: i64| Instruction::new(operation, operand).in_dialect(self.dialect);
        let push = new(Operation::PushFunction, entry.word());
        let call = match self.function {
            Some(_) => new(Operation::Call, entry.word()),
            None => new(Operation::CallValue, 0),
        };
        let leave = |held: usize| new(Operation::Return, held as i64);
        match self.kind {
            LinkKind::Push => vec![push],
            LinkKind::Call => vec![call],
            LinkKind::Tail { held, .. } | LinkKind::Loop { held } if !tail_calls => vec![call, leave(held)],
            LinkKind::Loop { held } => {
                vec![new(Operation::MoveArguments, held as i64), new(Operation::Jump, entry.word() + 1)]
            }
            LinkKind::Tail { given, held } => {
                let replace = Instruction { second: held as u16, ..new(Operation::TailCall, given as i64) };
                if self.function.is_some() { vec![push, replace] } else { vec![replace, leave(held)] }
            }
        }
    }
}

//! Translates calls and returns, each of which ends its block.

use super::{Flow, Translator};
use crate::instruction::{Instruction, Operation, Type};
use crate::machine::fast::op::{Handler, Op};
use crate::machine::fast::operands::{InOp, InSlot, Supply};
use crate::machine::fast::symbols::{Symbol, SymbolicMachine};
use crate::machine::fast::{BELOW_FP, calls, moves};
use crate::machine::frame::{FIRST_LOCAL, VALUE_WORDS};
use crate::machine::microcode::{FEW, microprograms};

/// The slot of the first of a frame's `count` arguments, unless the window does not reach it.
fn first_argument(count: i64) -> Option<u8> {
    u8::try_from(BELOW_FP as i64 - VALUE_WORDS * count).ok()
}

impl Translator<'_> {
    pub(super) fn call(&mut self, call: Instruction) -> Flow {
        let Some(locals) = self.locals_opened_at(call.operand) else { return self.leave() };
        self.write_under(self.machine.first_free());
        let handler: Handler = if locals == 0 { calls::call::<false> } else { calls::call::<true> };
        let mut op = Op { word: call.operand, count: locals, ..self.op(handler) };
        op.to[0] = self.machine.first_free();
        let depth = FIRST_LOCAL + VALUE_WORDS * i64::from(locals) - 1;
        self.emit_jump(op, call.operand as usize + 1, depth as usize);
        Flow::Ends
    }

    /// `CALLS`, or a `TAILCALL` of a function that is not known yet.
    pub(super) fn call_value(&mut self, call: Instruction) -> Flow {
        self.write_under(self.machine.first_free());
        let handler: Handler = match call.operation {
            Operation::TailCall => calls::call_value::<microprograms::TailCall>,
            _ => calls::call_value::<microprograms::CallValue>,
        };
        let mut op = Op { word: i64::from(call.second), count: call.operand as u8, ..self.op(handler) };
        op.to[0] = self.machine.first_free();
        self.emit(op);
        Flow::Ends
    }

    pub(super) fn tail_call(&mut self, call: Instruction) -> Flow {
        if call.operand > FEW || first_argument(i64::from(call.second)).is_none() {
            return self.leave();
        }
        if matches!(self.machine.top(), Symbol::Constant(callee) if callee.is(Type::Function))
            && let Some(after) = self.machine.after_tail_call(call, self.state, self.code)
        {
            return self.known_tail_call(after);
        }
        self.call_value(call)
    }

    /// `MOVEARG`, with the `JUMP` after it.
    pub(super) fn own_tail_call(&mut self, after: Option<SymbolicMachine>) -> Flow {
        let Some(moved) = after else { return self.leave() };
        let jump = self.peek(1).filter(|next| next.operation == Operation::Jump);
        let jumped = jump.and_then(|jump| moved.after(jump, self.state, self.code));
        self.known_tail_call(jumped.unwrap_or(moved))
    }

    /// A tail call that the translator has run is no more than moves and a jump.
    fn known_tail_call(&mut self, after: SymbolicMachine) -> Flow {
        if let Some(clops) = after.reuse()
            && self.state.counts_reuses
        {
            self.emit(Op { clops, ..Op::new(moves::count_reuse) });
        }
        self.machine = after;
        self.write_and_jump();
        Flow::Ends
    }

    fn return_handler<S: Supply>(&self) -> Handler {
        if self.state.counts_reuses { calls::return_from_call::<S, true> } else { calls::return_from_call::<S, false> }
    }

    pub(super) fn return_from_call(&mut self, instruction: Instruction) -> Flow {
        let Some(result_slot) = first_argument(instruction.operand) else { return self.leave() };
        let mut op = self.op(self.return_handler::<InSlot>());
        if let Symbol::Constant(value) = self.machine.top() {
            op.handler.set(self.return_handler::<InOp>());
            op.set_constant(value);
        } else {
            op.from[0] = self.slot_holding(self.machine.top_slots(1)[0]);
        }
        op.to[0] = result_slot;
        self.emit(op);
        Flow::Ends
    }
}

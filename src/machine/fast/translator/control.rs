//! Translates calls and returns, each of which ends its block.

use super::{Flow, Translator};
use crate::instruction::{Instruction, Operation, Type};
use crate::machine::fast::op::{Handler, Op};
use crate::machine::fast::operands::{InOp, InSlot, OperandSupply};
use crate::machine::fast::symbols::{Symbol, SymbolicMachine};
use crate::machine::fast::{BELOW_FP, calls, debugging};
use crate::machine::frame::{FIRST_LOCAL, VALUE_WORDS};
use crate::machine::microcode::{FEW, microprograms};

/// The slot of the first of a frame's `count` arguments, unless the window does not reach it.
pub(super) fn first_argument(count: i64) -> Option<u8> {
    u8::try_from(BELOW_FP as i64 - VALUE_WORDS * count).ok()
}

impl Translator<'_> {
    fn reports_calls(&self) -> bool {
        self.out.premises.reports_calls && !self.is_in_filter()
    }

    pub(super) fn call(&mut self, call: Instruction) -> Flow {
        let Some(locals) = self.locals_opened_at(call.operand) else { return self.leave() };
        self.write_under(self.machine.first_free());
        let handler: Handler = match (self.reports_calls(), locals) {
            (true, _) => calls::call::<true, true>,
            (false, 0) => calls::call::<false, false>,
            (false, _) => calls::call::<true, false>,
        };
        let mut op = Op { word: call.operand, count: locals, ..self.op(handler) };
        op.to[0] = self.machine.first_free();
        if self.is_in_filter() {
            // A filter's blocks are in no table, so the callee returns to the op after this one.
            op.address = self.out.ops.len() as u32;
        }
        let depth = FIRST_LOCAL + VALUE_WORDS * i64::from(locals) - 1;
        self.emit_jump(op, call.operand as usize + 1, depth as usize);
        Flow::Ends
    }

    /// `CALLS`, or a `TAILCALL` of a function that is not known yet.
    pub(super) fn call_value(&mut self, call: Instruction) -> Flow {
        if self.is_in_filter() {
            return self.leave();
        }
        self.write_under(self.machine.first_free());
        let handler: Handler = match (call.operation, self.out.premises.reports_calls) {
            (Operation::TailCall, false) => calls::call_value::<microprograms::TailCall, false>,
            (Operation::TailCall, true) => calls::call_value::<microprograms::TailCall, true>,
            (_, false) => calls::call_value::<microprograms::CallValue, false>,
            (_, true) => calls::call_value::<microprograms::CallValue, true>,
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
        if !matches!(self.machine.top(), Symbol::Constant(callee) if callee.is(Type::Function)) {
            return self.call_value(call);
        }
        let Some([called, started]) = self.machine.after_tail_call(call, self.state, self.code) else {
            return self.call_value(call);
        };
        self.count_reuse(&called);
        self.adopt(called);
        self.begin_again(started)
    }

    /// `MOVEARG` with the `JUMP` after it, or one of them alone if there is a trap between.
    pub(super) fn own_tail_call(&mut self, instruction: Instruction) -> Flow {
        let Some(after) = self.machine.after(instruction, self.state, self.code) else { return self.leave() };
        if instruction.operation == Operation::Jump {
            return self.begin_again(after);
        }
        self.count_reuse(&after);
        self.adopt(after);
        let jump = self.peek(0).filter(|next| next.operation == Operation::Jump);
        if let Some(jumped) = jump.and_then(|jump| self.machine.after(jump, self.state, self.code)) {
            return self.begin_again(jumped);
        }
        self.tally();
        self.write_and_jump();
        Flow::Ends
    }

    fn count_reuse(&mut self, after: &SymbolicMachine) {
        if let Some(clops) = after.reuse()
            && self.out.premises.counts_reuses
            && !self.is_in_filter()
        {
            self.emit(Op { clops, ..Op::new(debugging::count_reuse) });
        }
    }

    /// Ends a tail call that the translator has run, which is no more than moves and a jump. `after` is the machine
    /// after the instruction at IP, with which the callee has begun.
    fn begin_again(&mut self, after: SymbolicMachine) -> Flow {
        if self.reports_calls() {
            let word = i64::from(after.clops() - self.machine.clops());
            self.emit(Op { word, clops: after.clops(), ..self.op(debugging::report_tail_call) });
        }
        self.adopt(after);
        self.tally();
        self.write_and_jump();
        Flow::Ends
    }

    fn return_handler<S: OperandSupply>(&self) -> Handler {
        match (self.out.premises.counts_reuses, self.out.premises.reports_calls) {
            (_, true) => calls::return_from_call::<S, true, true>,
            (true, false) => calls::return_from_call::<S, true, false>,
            (false, false) => calls::return_from_call::<S, false, false>,
        }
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

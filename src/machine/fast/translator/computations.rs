//! Translates the instructions that take a few values and leave one or none.

use super::{Flow, Translator};
use crate::instruction::{Instruction, Operation};
use crate::machine::fast::op::{Handler, MOST_SLOTS, Op};
use crate::machine::fast::operands::AWAY;
use crate::machine::fast::runner;
use crate::machine::fast::selection::{self, Whereabouts};
use crate::machine::fast::symbols::Symbol;

fn is_conditional_jump(instruction: &Instruction) -> bool {
    matches!(instruction.operation, Operation::JumpIfFalse | Operation::JumpIfTrue)
}

impl Translator<'_> {
    /// Makes one op of the instruction, with the `PUSHS` before it and the conditional jump after it if it can.
    pub(super) fn computation(&mut self, instruction: Instruction) -> Flow {
        let (operation, count) = (instruction.operation, instruction.takes());
        if let Some(handler) = selection::handler_in_window(operation) {
            return self.compute_in_window(instruction, handler);
        }
        if count > MOST_SLOTS || selection::handler(operation, &vec![Whereabouts::Slot; count]).is_none() {
            return self.leave();
        }
        // The handler is chosen last.
        let mut op = Op { word: instruction.operand, ..self.op(runner::leave) };
        if operation == Operation::PushString
            && let Some(user) = self.next_to_join().filter(|user| user.takes() == 2)
            && selection::handler(user.operation, &[Whereabouts::Slot, Whereabouts::Text]).is_some()
        {
            op.from[0] = self.slot_holding(self.machine.top_slots(1)[0]);
            self.machine.pass(instruction);
            return self.finish(user, &[Whereabouts::Slot, Whereabouts::Text], op);
        }
        let sources = self.place_operands(instruction, &mut op);
        self.finish(instruction, &sources, op)
    }

    /// The instruction after IP, if one op may stand for both. A tally needs each instruction's own clops.
    fn next_to_join(&self) -> Option<Instruction> {
        if self.out.premises.keeps_tallies { None } else { self.peek(1) }
    }

    fn compute_in_window(&mut self, instruction: Instruction, handler: Handler) -> Flow {
        self.write_under(self.machine.first_free());
        let mut op = Op { word: instruction.operand, dialect: instruction.dialect, ..self.op(handler) };
        op.to[0] = self.machine.first_free();
        self.emit(op);
        self.machine.pass(instruction);
        Flow::Continues
    }

    /// An op has room for one operand that is in no slot. The others are written to their slots first.
    fn place_operands(&mut self, instruction: Instruction, op: &mut Op) -> Vec<Whereabouts> {
        let slots = self.machine.top_slots(instruction.takes());
        let mut sources = vec![Whereabouts::Slot; slots.len()];
        for (index, &slot) in slots.iter().enumerate().rev() {
            let symbol = self.machine.symbol(slot);
            let mut wanted = sources.clone();
            wanted[index] = match symbol {
                Symbol::InSlot(_) => Whereabouts::Slot,
                Symbol::Constant(_) => Whereabouts::Constant,
                Symbol::AddressOf(_) => Whereabouts::SlotAddress,
            };
            if selection::handler(instruction.operation, &wanted).is_none() {
                op.from[index] = self.slot_holding(slot);
                continue;
            }
            sources = wanted;
            match symbol {
                Symbol::InSlot(source) | Symbol::AddressOf(source) => op.from[index] = source,
                Symbol::Constant(value) => op.set_constant(value),
            }
        }
        sources
    }

    fn finish(&mut self, instruction: Instruction, sources: &[Whereabouts], mut op: Op) -> Flow {
        let operation = instruction.operation;
        op.dialect = instruction.dialect;
        op.to[0] = self.machine.first_free() - 2 * sources.len() as u8;
        let fused = self.next_to_join().filter(is_conditional_jump).and_then(|jump| {
            let handler = selection::branch_handler(operation, sources, jump.operation)?;
            Some((jump, handler))
        });
        let plain = selection::handler(operation, sources).expect("the operands were placed for a handler");
        // A jump needs every value in its slot. A store may change a variable of which a copy is still to be made.
        let stores_in_frame = operation == Operation::Store && sources[0] != Whereabouts::Constant;
        if fused.is_some() || is_conditional_jump(&instruction) || stores_in_frame {
            self.write_under(op.to[0]);
        }
        self.machine.pass(instruction);
        if let Some((jump, handler)) = fused {
            op.handler.set(handler);
            self.machine.pass(jump);
            self.emit_jump(op, jump.operand as usize, self.machine.depth());
        } else if is_conditional_jump(&instruction) {
            op.handler.set(plain);
            self.emit_jump(Op { word: AWAY, ..op }, instruction.operand as usize, self.machine.depth());
        } else {
            op.handler.set(plain);
            let result = op.to[0];
            self.emit(op);
            if instruction.leaves() == 1 {
                self.last_result = Some(result);
            }
        }
        Flow::Continues
    }
}

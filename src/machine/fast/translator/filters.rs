//! Translates the filter of a trap, with a copy of each function that it calls. Whatever bails out in there goes back
//! to the trap, where the run pauses.

use std::cell::Cell;

use super::control::first_argument;
use super::{Course, Flow, Translator, Trap};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::machine::fast::compute::common_case_only;
use crate::machine::fast::op::{MOST_SLOTS, Op};
use crate::machine::fast::operands::InSlot;
use crate::machine::fast::symbols::SymbolicMachine;
use crate::machine::fast::{calls, debugging};
use crate::machine::frame::VALUE_WORDS;
use crate::machine::microcode::microprograms;

impl<'t> Translator<'t> {
    /// Goes on in the filter of the trap at the block's top, if it has one.
    pub(super) fn begin_filter(&mut self) {
        let Some(filter) = self.filter_at(self.machine.ip()) else { return };
        let trap = Trap { ip: self.machine.ip(), depth: self.machine.depth(), filter };
        self.emit(Op::new(debugging::begin_filter));
        self.course = Course::InFilter(trap);
        self.machine = SymbolicMachine::new(filter.entry(), trap.depth);
    }

    /// Translates the instruction if it means something else in a filter.
    pub(super) fn filter_instruction(&mut self, instruction: Instruction, trap: Trap<'t>) -> Option<Flow> {
        let mut op = match instruction.operation {
            Operation::Halt => {
                let from = [self.slot_holding(self.machine.top_slots(1)[0]); MOST_SLOTS];
                self.emit_jump_past_trap(Op { from, ..self.op(debugging::end_filter) }, trap);
                return Some(Flow::Ends);
            }
            Operation::Call => return Some(self.call_in_filter(instruction)),
            Operation::Return => return Some(self.return_in_filter(instruction)),
            Operation::PushString => {
                let word = self.filter_string(trap.filter.string(instruction.operand as usize, self.code));
                Op { word, ..Op::new(debugging::find_string) }
            }
            Operation::Add => {
                let slots = self.machine.top_slots(2);
                let from = [self.slot_holding(slots[0]), self.slot_holding(slots[1]), 0, 0];
                Op { from, ..Op::new(common_case_only::<microprograms::Add, InSlot, InSlot>) }
            }
            _ => return None,
        };
        op.to[0] = self.machine.first_free() - 2 * instruction.takes() as u8;
        self.emit(op);
        self.machine.pass(instruction);
        Some(Flow::Continues)
    }

    /// The call, and after it the op that the callee returns to.
    fn call_in_filter(&mut self, call: Instruction) -> Flow {
        let Some(arguments) = self.arguments_of(call.operand as u32) else { return self.leave() };
        let depth = self.machine.depth() as i64 + VALUE_WORDS * (1 - arguments);
        let flow = self.call(call);
        if flow == Flow::Ends {
            self.machine = SymbolicMachine::new(self.machine.ip() + 1, depth as usize);
            self.write_and_jump();
        }
        flow
    }

    /// How many the function at `entry` takes, which each of its ways out says.
    fn arguments_of(&self, entry: u32) -> Option<i64> {
        let mut instructions = (entry..).map_while(|address| self.code.get(CodeAddress(address)));
        instructions.find_map(|instruction| match instruction.operation {
            Operation::Return | Operation::MoveArguments => Some(instruction.operand),
            Operation::TailCall => Some(i64::from(instruction.second)),
            _ => None,
        })
    }

    fn return_in_filter(&mut self, instruction: Instruction) -> Flow {
        let Some(result_slot) = first_argument(instruction.operand) else { return self.leave() };
        let from = [self.slot_holding(self.machine.top_slots(1)[0]); MOST_SLOTS];
        self.emit(Op { from, to: [result_slot; MOST_SLOTS], ..self.op(calls::return_in_filter) });
        Flow::Ends
    }

    /// The number of `text`, laid out as a string is in MEM. Equal texts get the same number.
    fn filter_string(&mut self, text: &[char]) -> i64 {
        let chars = text.iter().rev().map(|character| *character as i64);
        let words: Vec<Cell<i64>> = chars.chain([text.len() as i64]).map(Cell::new).collect();
        let strings = &mut self.out.filter_strings;
        let number = strings.iter().position(|known| *known == words).unwrap_or(strings.len());
        if number == strings.len() {
            strings.push(words);
        }
        number as i64
    }
}

//! Translates what only the debugger needs: tallies, and the filters of traps.

use std::cell::Cell;

use super::{Course, Flow, Translator, Trap};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::machine::fast::compute::common_case_only;
use crate::machine::fast::debugging::{self, TalliedStretch};
use crate::machine::fast::op::{MOST_SLOTS, Op};
use crate::machine::fast::operands::InSlot;
use crate::machine::fast::symbols::SymbolicMachine;
use crate::machine::microcode::microprograms;

impl<'t> Translator<'t> {
    /// Goes on with the machine `after` the translator has run the instruction at IP.
    pub(super) fn adopt(&mut self, after: SymbolicMachine) {
        if self.out.premises.keeps_tallies {
            self.out.costs.push((CodeAddress(self.machine.ip() as u32), after.clops() - self.machine.clops()));
            self.deepest = self.deepest.max(self.machine.depth());
        }
        self.machine = after;
    }

    /// Counts the instructions that the translator has run since it last did, and begins to tally that at IP.
    pub(super) fn tally(&mut self) {
        if !self.out.premises.keeps_tallies {
            return;
        }
        let first = self.out.stretches.last().map_or(0, |stretch| stretch.costs.end);
        let (target, count) = (self.out.stretches.len() as u32, std::mem::take(&mut self.deepest) as u8);
        self.out.stretches.push(TalliedStretch { passes: Cell::new(0), costs: first..self.out.costs.len() });
        self.emit(Op { target, count, ..self.op(debugging::tally) });
        self.machine.forget_clops();
    }

    /// Goes on in the filter of the trap at the block's top, if it has one.
    pub(super) fn begin_filter(&mut self) {
        let Some(filter) = self.filter_at(self.machine.ip()) else { return };
        let trap = Trap { ip: self.machine.ip(), depth: self.machine.depth(), filter };
        self.emit(Op::new(debugging::begin_filter));
        self.course = Course::InFilter(trap);
        self.machine = SymbolicMachine::new(filter.entry(), trap.depth);
    }

    /// The instructions that mean something else in a filter.
    pub(super) fn filter_instruction(&mut self, instruction: Instruction, trap: Trap<'t>) -> Flow {
        let slots = self.machine.top_slots(instruction.takes());
        let mut op = match instruction.operation {
            Operation::Halt => {
                let from = [self.slot_holding(self.machine.top_slots(1)[0]); MOST_SLOTS];
                self.emit_jump_past_trap(Op { from, ..Op::new(debugging::end_filter) }, trap);
                return Flow::Ends;
            }
            Operation::PushString => {
                let word = self.filter_string(trap.filter.string(instruction.operand as usize));
                Op { word, ..Op::new(debugging::find_string) }
            }
            Operation::Add => {
                let from = [self.slot_holding(slots[0]), self.slot_holding(slots[1]), 0, 0];
                Op { from, ..Op::new(common_case_only::<microprograms::Add, InSlot, InSlot>) }
            }
            _ => return self.computation(instruction),
        };
        op.to[0] = slots.first().copied().unwrap_or(self.machine.first_free());
        self.emit(op);
        self.machine.pass(instruction);
        Flow::Continues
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

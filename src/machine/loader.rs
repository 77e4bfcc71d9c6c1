//! Starting a program, and ending one early. Neither counts a clop.

use super::frame::VALUE_WORDS;
use super::{Fault, Machine, Registers, Status, Value};
use crate::instruction::{CodeAddress, Instruction, Operation};

/// All that is needed to start a program, the first time or in a replay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Launch {
    pub entry: CodeAddress,
    pub code_end: CodeAddress,
    pub patch_level: usize,
    pub max_clops: Option<u64>,
    /// Assembly may break any invariant, so it is checked and kept to the slow path.
    pub is_assembly: bool,
}

/// The words of the whole values that fit from address 0 up to `last`.
fn whole_values_up_to(last: i64) -> i64 {
    last.saturating_add(1) & !1
}

impl Machine {
    /// Points IP at the program, empties OUTPUT, and makes the new globals null.
    pub fn launch(&mut self, launch: &Launch) {
        self.code.set_patch_level(launch.patch_level);
        self.state.has_run_assembly |= launch.is_assembly;
        self.set_up_globals(launch.entry);
        let ledger = &mut self.state.ledger;
        ledger.registers = Registers {
            ip: launch.entry.word(),
            fp: 0,
            sp: ledger.global_words - 1,
            op: 0,
            nspp: 0,
            working: Default::default(),
            ..ledger.registers
        };
        ledger.status = Status::Running;
        ledger.executed = None;
        ledger.code_end = launch.code_end.word();
        ledger.deadline = ledger.clops.saturating_add(launch.max_clops.unwrap_or(u64::MAX));
        ledger.checked_frames = if launch.is_assembly { Some(0) } else { None };
        ledger.collector.futile = 0;
        for number in ledger.used_constants.drain(..) {
            ledger.constants[number as usize] = 0;
        }
        ledger.output.clear();
        ledger.output_full = false;
        ledger.written = None;
        ledger.set_aside.clear();
        ledger.new_fields.clear();
        ledger.reuses.clear();
    }

    fn set_up_globals(&mut self, entry: CodeAddress) {
        let ledger = &mut self.state.ledger;
        // What a halted program left on the stack may be meant as a global of the next.
        let left = if ledger.status == Status::Halted { whole_values_up_to(ledger.registers.sp) } else { 0 };
        let known = ledger.global_words.max(left).min(ledger.registers.hp + 1);
        if let Some(Instruction { operation: Operation::Init, operand, .. }) = self.code.get(entry) {
            ledger.global_words = (VALUE_WORDS * operand).min(whole_values_up_to(ledger.registers.hp));
        }
        for global in (known..ledger.global_words).step_by(VALUE_WORDS as usize) {
            self.put(global, global + 1, Value::NULL);
        }
    }

    /// Ends the running program with `fault`. An assignment that fails leaves no new field behind.
    pub fn abort(&mut self, fault: Fault) {
        self.state.ledger.status = Status::Failed(fault);
        while let Some(triplet) = self.state.ledger.new_fields.pop() {
            self.put(triplet, triplet.wrapping_sub(1), Value::DELETED);
        }
    }

    fn put(&mut self, word_at: i64, code_at: i64, value: Value) {
        for (address, word) in [(word_at as usize, value.word), (code_at as usize, value.code)] {
            if address < self.memory.len() {
                self.state.note_write(&self.memory, address);
                self.memory[address] = word;
            }
        }
    }
}

//! A stack of symbols, on which the translator runs the microcode of the instructions that only move values.
//!
//! Each slot begins with a mark that stands for whatever it will hold. Wherever the microcode copies a mark to,
//! that value will be wanted.

use super::BELOW_FP;
use super::runner::WINDOW_WORDS;
use crate::instruction::{Instruction, Operation, Type};
use crate::machine::Value;
use crate::machine::bus::Bus;
use crate::machine::code::CodeMemory;
use crate::machine::core::{Attempt, Core};
use crate::machine::microcode::{Microprogram, microprograms};
use crate::machine::state::State;

/// The type code of a mark. Its word is the slot that it stands for.
const MARK: i64 = -1;
/// The address that the window is taken to be at. It is beyond any MEM, so no global's address looks like a slot's.
const FIRST_ADDRESS: i64 = 1 << 40;

/// What the translator knows of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    InSlot(u8),
    Constant(Value),
    AddressOf(u8),
}

/// A value that belongs in a slot, and has not been written there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pending {
    pub slot: u8,
    pub symbol: Symbol,
}

#[derive(Clone, Debug)]
pub(super) struct SymbolicMachine {
    words: [i64; WINDOW_WORDS],
    /// As indexes in the window.
    fp: usize,
    sp: usize,
    ip: i64,
    /// Those of the instructions that have been run here.
    clops: u64,
    /// The clop at which a tail call has taken over the frame.
    reuse: Option<u64>,
}

impl SymbolicMachine {
    /// At `ip`, with SP `depth` words above FP, and every value in its slot.
    pub fn new(ip: usize, depth: usize) -> Self {
        let words = std::array::from_fn(|index| if index % 2 == 0 { index as i64 } else { MARK });
        Self { words, fp: BELOW_FP, sp: BELOW_FP + depth, ip: ip as i64, clops: 0, reuse: None }
    }

    pub fn ip(&self) -> usize {
        self.ip as usize
    }

    pub fn clops(&self) -> u16 {
        self.clops as u16
    }

    /// For when an op has counted them.
    pub fn forget_clops(&mut self) {
        self.clops = 0;
    }

    pub fn reuse(&self) -> Option<u16> {
        self.reuse.map(|clop| clop as u16)
    }

    pub fn frame_slot(&self) -> u8 {
        self.fp as u8
    }

    pub fn depth(&self) -> usize {
        self.sp - self.fp
    }

    pub fn first_free(&self) -> u8 {
        self.sp as u8 + 1
    }

    /// The slots of the top `count` values, lowest first.
    pub fn top_slots(&self, count: usize) -> Vec<u8> {
        (1..=count).rev().map(|place| self.first_free() - 2 * place as u8).collect()
    }

    pub fn symbol(&self, slot: u8) -> Symbol {
        let value = Value { word: self.words[usize::from(slot)], code: self.words[usize::from(slot) + 1] };
        if value.code == MARK {
            return Symbol::InSlot(value.word as u8);
        }
        if value.is(Type::Ref) && value.word >= FIRST_ADDRESS {
            return Symbol::AddressOf((value.word - FIRST_ADDRESS) as u8);
        }
        Symbol::Constant(value)
    }

    pub fn top(&self) -> Symbol {
        self.symbol(self.first_free() - 2)
    }

    pub fn pending(&self) -> Vec<Pending> {
        let slots = (0..self.first_free()).step_by(2).map(|slot| Pending { slot, symbol: self.symbol(slot) });
        slots.filter(|pending| pending.symbol != Symbol::InSlot(pending.slot)).collect()
    }

    /// Notes that `slot` now holds its own value.
    pub fn written(&mut self, slot: u8) {
        self.words[usize::from(slot)] = i64::from(slot);
        self.words[usize::from(slot) + 1] = MARK;
    }

    /// Passes over an instruction that an op will run.
    pub fn pass(&mut self, instruction: Instruction) {
        self.sp -= 2 * instruction.takes();
        for _ in 0..instruction.leaves() {
            self.written(self.first_free());
            self.sp += 2;
        }
        self.ip += 1;
    }

    /// The machine after `instruction`, if running it here tells all that it does.
    pub fn after(&self, instruction: Instruction, state: &mut State, code: &CodeMemory) -> Option<Self> {
        let routine = self.routine_for(instruction)?;
        let mut core = self.core(state, code);
        core.fetch(Some(instruction)).ok()?;
        routine(&mut core).ok()?;
        Some(Self::left_by(core))
    }

    /// The same after a `TAILCALL`, and after the callee's `START`. In between, FP is the caller's, which is not
    /// known here, so of the first only IP and the clops are true.
    pub fn after_tail_call(&self, call: Instruction, state: &mut State, code: &CodeMemory) -> Option<[Self; 2]> {
        let mut core = self.core(state, code);
        core.perform_instruction::<microprograms::TailCall>(call).ok()?;
        let called = Self { ip: core.ip, clops: core.clops, ..core.bus.clone() };
        let start = code.untrapped(core.ip).filter(|start| start.operation == Operation::Start)?;
        core.perform_instruction::<microprograms::Start>(start).ok()?;
        Some([called, Self::left_by(core)])
    }

    fn core<'m>(&self, state: &'m mut State, code: &'m CodeMemory) -> Core<'m, Self> {
        let mut core = Core::new(self.clone(), state, code, u64::MAX);
        core.duties.reports_calls = false;
        core.ip = self.ip;
        core.fp = FIRST_ADDRESS + self.fp as i64;
        core.sp = FIRST_ADDRESS + self.sp as i64;
        core.clops = self.clops;
        core
    }

    fn left_by(core: Core<'_, Self>) -> Self {
        let (fp, sp) = ((core.fp - FIRST_ADDRESS) as usize, (core.sp - FIRST_ADDRESS) as usize);
        Self { fp, sp, ip: core.ip, clops: core.clops, ..core.bus }
    }

    fn routine_for(&self, instruction: Instruction) -> Option<fn(&mut Core<'_, Self>) -> Attempt> {
        macro_rules! table {
            ($($($name:ident)|+ if $condition:expr,)*) => {
                match instruction.operation {
                    $($(Operation::$name if $condition => Some(|core| microprograms::$name::run(core)),)+)*
                    _ => None,
                }
            };
        }
        let words = 2 * instruction.operand as usize;
        table! {
            PushDouble | PushInt | PushLong | PushChar | PushBool | PushNull | PushType | PushMetatype if true,
            PushFunction | StartList | LoadGlobal | LoadLocal | Duplicate | Pop | Nullify | Next | Jump if true,
            LoadArgument | MoveArguments if words <= BELOW_FP,
            Dereference if matches!(self.top(), Symbol::AddressOf(_)),
            Negate | EndList if matches!(self.top(), Symbol::Constant(_)),
        }
    }
}

impl Bus for SymbolicMachine {
    fn words(&self) -> usize {
        0
    }

    fn load(&self, address: i64) -> Option<i64> {
        self.words.get(address.wrapping_sub(FIRST_ADDRESS) as usize).copied()
    }

    fn store(&mut self, address: i64, word: i64) {
        self.words[(address - FIRST_ADDRESS) as usize] = word;
    }

    fn takes_over_reuse(&mut self, clop: u64) -> bool {
        self.reuse = Some(clop);
        true
    }
}

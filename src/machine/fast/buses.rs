//! The two places where an op keeps the top of the stack while its microcode runs.

use std::cell::Cell;

use super::BELOW_FP;
use super::op::Op;
use super::runner::{FROM_FP, FrameWindow, Runner, WINDOW_WORDS};
use crate::machine::Value;
use crate::machine::bus::Bus;
use crate::machine::core::Core;

/// Room for three operands, and for what an instruction pushes on its way.
pub(super) type SmallStack = [i64; 8];

pub(super) trait StackTop {
    fn get(&self, address: i64) -> Option<i64>;
    fn set(&mut self, address: i64, word: i64);
}

/// A stack of its own for one instruction, from address 0. Every address in it is then a constant, so the
/// optimiser keeps it in registers and drops the writes that nothing reads.
pub(super) struct InRegisters<'s>(&'s mut SmallStack);

impl StackTop for InRegisters<'_> {
    #[inline(always)]
    fn get(&self, address: i64) -> Option<i64> {
        self.0.get(address as usize).copied()
    }

    #[inline(always)]
    fn set(&mut self, address: i64, word: i64) {
        if let Some(place) = self.0.get_mut(address as usize) {
            *place = word;
        }
    }
}

/// The real stack, through the window. The translator has seen to it that no address falls outside.
pub(super) struct InWindow<'m> {
    window: &'m FrameWindow,
    first_address: i64,
}

impl InWindow<'_> {
    #[inline(always)]
    fn cell(&self, address: i64) -> &Cell<i64> {
        &self.window[usize::from(address.wrapping_sub(self.first_address) as u8)]
    }
}

impl StackTop for InWindow<'_> {
    #[inline(always)]
    fn get(&self, address: i64) -> Option<i64> {
        Some(self.cell(address).get())
    }

    #[inline(always)]
    fn set(&mut self, address: i64, word: i64) {
        self.cell(address).set(word);
    }
}

pub(super) struct FastBus<'m, S: StackTop> {
    memory: &'m [Cell<i64>],
    stack: S,
    window_end: i64,
}

impl<S: StackTop> Bus for FastBus<'_, S> {
    #[inline(always)]
    fn words(&self) -> usize {
        self.memory.len()
    }

    #[inline(always)]
    fn load(&self, address: i64) -> Option<i64> {
        self.memory.get(address as usize).map(Cell::get)
    }

    #[inline(always)]
    fn store(&mut self, address: i64, word: i64) {
        if let Some(cell) = self.memory.get(address as usize) {
            cell.set(word);
        }
    }

    #[inline(always)]
    fn load_stack(&self, address: i64) -> Option<i64> {
        self.stack.get(address)
    }

    #[inline(always)]
    fn store_stack(&mut self, address: i64, word: i64) {
        self.stack.set(address, word);
    }

    #[inline(always)]
    fn cells(&mut self) -> &[Cell<i64>] {
        self.memory
    }

    #[inline(always)]
    fn true_fp(&self, _fp: i64) -> i64 {
        self.window_end - FROM_FP
    }

    #[inline(always)]
    fn stack_end(&self, _sp: i64) -> i64 {
        self.window_end
    }
}

pub(super) type RegisterCore<'c> = Core<'c, FastBus<'c, InRegisters<'c>>>;
pub(super) type WindowCore<'c> = Core<'c, FastBus<'c, InWindow<'c>>>;

#[inline(always)]
fn core_on<'c, S: StackTop>(runner: &'c mut Runner<'_>, stack: S, clops: u64) -> Core<'c, FastBus<'c, S>> {
    let bus = FastBus { memory: runner.memory, stack, window_end: runner.fp + FROM_FP };
    let mut core = Core::new(bus, runner.state, runner.code, runner.ceiling);
    core.clops = clops;
    core.duties.reports_calls = false;
    core
}

impl<'c> RegisterCore<'c> {
    /// With an empty stack, and FP at 0.
    #[inline(always)]
    pub fn in_registers(runner: &'c mut Runner<'_>, stack: &'c mut SmallStack, op: &Op, clops: u64) -> Self {
        let mut core = core_on(runner, InRegisters(stack), clops);
        core.uncounted = u64::from(op.clops);
        core.ip = i64::from(op.address);
        core.fp = 0;
        core.sp = -1;
        core
    }

    /// Puts a value on the stack. The clops of that are the translator's to count.
    #[inline(always)]
    pub fn give(&mut self, value: Value) {
        self.bus.stack.set(self.sp + 1, value.word);
        self.bus.stack.set(self.sp + 2, value.code);
        self.sp += 2;
    }

    #[inline(always)]
    pub fn assume_top_has_type(&mut self, code: i64) {
        self.bus.stack.set(self.sp, code);
    }

    #[inline(always)]
    pub fn address_of(&self, slot: u8) -> i64 {
        self.bus.window_end - WINDOW_WORDS as i64 + i64::from(slot)
    }

    /// The value at the bottom of the stack, where an instruction leaves its result.
    #[inline(always)]
    pub fn bottom_value(&self) -> Value {
        Value { word: self.bus.stack.0[0], code: self.bus.stack.0[1] }
    }
}

impl<'c> WindowCore<'c> {
    /// With the stack ending under the slot `op.to[0]`, and all the block's clops counted.
    #[inline(always)]
    pub fn in_window(runner: &'c mut Runner<'_>, window: &'c FrameWindow, op: &Op, clops: u64) -> Self {
        let (fp, sp) = (runner.fp, runner.address_of(op.to[0]) - 1);
        let mut core =
            core_on(runner, InWindow { window, first_address: fp - BELOW_FP as i64 }, clops + u64::from(op.clops));
        core.ip = i64::from(op.address);
        core.fp = fp;
        core.sp = sp;
        core
    }
}

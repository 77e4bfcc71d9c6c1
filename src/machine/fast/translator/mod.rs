//! Turns instructions into blocks of ops.
//!
//! A block is entered only at its top, with every value in its slot. It follows jumps and goes on past conditional
//! ones, and ends at a call, a return or an instruction that is left to the slow path.

mod computations;
mod control;
mod writing;

use super::entry::BlockEntry;
use super::op::{Handler, Op, Resumption};
use super::symbols::SymbolicMachine;
use super::{BELOW_FP, FastPath, runner};
use crate::instruction::{Instruction, Operation};
use crate::machine::code::CodeMemory;
use crate::machine::microcode::FEW;
use crate::machine::state::State;

/// Instructions in a block, at most. `OVERSHOOT` depends on it.
const LONGEST_BLOCK: usize = 64;
/// The most words from FP to SP. The rest of the window is for what a call pushes: a closure's values, RA, DL, locals.
const DEEPEST: usize = u8::MAX as usize - BELOW_FP - 4 * FEW as usize - 4;

/// An op that jumps to a block which may not have been translated yet.
struct OpenJump {
    op: usize,
    ip: usize,
    depth: usize,
}

/// Whether the block goes on.
#[derive(PartialEq)]
enum Flow {
    Continues,
    Ends,
    /// It ends, and the slow path is to run the instruction.
    Leaves,
}

pub(super) struct Translator<'t> {
    out: &'t mut FastPath,
    state: &'t mut State,
    code: &'t CodeMemory,
    machine: SymbolicMachine,
    /// For the ops of the instruction being translated.
    resumption: Resumption,
    open_jumps: Vec<OpenJump>,
}

impl<'t> Translator<'t> {
    #[inline(never)]
    pub fn new(out: &'t mut FastPath, state: &'t mut State, code: &'t CodeMemory) -> Self {
        out.entries.resize(code.end().index(), BlockEntry::COLD);
        let machine = SymbolicMachine::new(0, 1);
        Self { out, state, code, machine, resumption: Resumption::default(), open_jumps: Vec::new() }
    }

    /// Translates the block at `ip`, where SP is `depth` words above FP, and all that it jumps to.
    #[inline(never)]
    pub fn translate(mut self, ip: usize, depth: i64) -> Option<u32> {
        // Just before a `START`, FP is still the caller's, and the depth differs from call to call.
        let begins_here = self.code.untrapped(ip as i64).is_some_and(|first| first.operation != Operation::Start);
        if !begins_here || depth as usize > DEEPEST {
            self.out.entries[ip] = BlockEntry::SLOW;
            return None;
        }
        let first = self.block(ip, depth as usize);
        while let Some(OpenJump { op, ip, depth }) = self.open_jumps.pop() {
            self.out.ops[op].target = match self.out.entries[ip].block() {
                Some(known) => known,
                None => self.block(ip, depth),
            };
        }
        Some(first)
    }

    fn block(&mut self, ip: usize, depth: usize) -> u32 {
        let first = self.out.ops.len() as u32;
        self.out.entries[ip] = BlockEntry::new(first, self.locals_opened_at(ip as i64 - 1));
        self.machine = SymbolicMachine::new(ip, depth);
        for length in 0..LONGEST_BLOCK {
            let flow = self.instruction();
            if flow == Flow::Leaves && length == 0 {
                self.out.entries[ip] = BlockEntry::SLOW;
            }
            if flow != Flow::Continues {
                return first;
            }
        }
        self.note_resumption();
        self.write_and_jump();
        first
    }

    /// The number of locals, if there is a `START` at `ip` that a call may run together with itself.
    fn locals_opened_at(&self, ip: i64) -> Option<u8> {
        match self.code.untrapped(ip)? {
            Instruction { operation: Operation::Start, operand: locals @ 0..=FEW, .. } => Some(locals as u8),
            _ => None,
        }
    }

    fn instruction(&mut self) -> Flow {
        let found = self.code.untrapped(self.machine.ip() as i64);
        let Some(instruction) = found.filter(|_| self.machine.depth() <= DEEPEST) else {
            self.note_resumption();
            return self.leave();
        };
        let after = self.machine.after(instruction, self.state, self.code);
        if instruction.operation != Operation::MoveArguments
            && let Some(after) = after
        {
            self.machine = after;
            return Flow::Continues;
        }
        self.note_resumption();
        match instruction.operation {
            Operation::MoveArguments => self.own_tail_call(after),
            Operation::TailCall => self.tail_call(instruction),
            Operation::Call => self.call(instruction),
            Operation::CallValue => self.call_value(instruction),
            Operation::Return => self.return_from_call(instruction),
            _ => self.computation(instruction),
        }
    }

    fn note_resumption(&mut self) {
        let start = self.out.pending.len() as u32;
        self.out.pending.extend(self.machine.pending());
        self.resumption = Resumption {
            ip: self.machine.ip() as u32,
            depth: self.machine.depth() as i16,
            clops: self.machine.clops(),
            pending: start..self.out.pending.len() as u32,
        };
    }

    /// An op for the instruction at IP.
    fn op(&self, handler: Handler) -> Op {
        Op { clops: self.machine.clops(), address: self.machine.ip() as u32, ..Op::new(handler) }
    }

    fn emit(&mut self, op: Op) {
        self.out.ops.push(op);
        self.out.resumptions.push(self.resumption.clone());
    }

    fn emit_jump(&mut self, op: Op, ip: usize, depth: usize) {
        self.open_jumps.push(OpenJump { op: self.out.ops.len(), ip, depth });
        self.emit(op);
    }

    fn leave(&mut self) -> Flow {
        self.emit(Op::new(runner::leave));
        Flow::Leaves
    }

    /// The instruction `ahead` places after IP, unless a run must pause before it.
    fn peek(&self, ahead: usize) -> Option<Instruction> {
        self.code.untrapped((self.machine.ip() + ahead) as i64)
    }
}

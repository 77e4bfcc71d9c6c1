//! Turns instructions into blocks of ops.
//!
//! A block is entered only at its top, with every value in its slot. It follows jumps and goes on past conditional
//! ones, and ends at a call, a return or an instruction that is left to the slow path.

mod computations;
mod control;
mod filters;
mod tallies;
mod writing;

use rustc_hash::FxHashMap;

use super::op::{Handler, Op, Resumption};
use super::symbols::SymbolicMachine;
use super::{BELOW_FP, FastPath, runner};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::machine::code::CodeMemory;
use crate::machine::core::is_loop;
use crate::machine::filter::TrapFilter;
use crate::machine::microcode::FEW;
use crate::machine::state::State;

/// Instructions in a block, at most. `OVERSHOOT` depends on it.
const LONGEST_BLOCK: usize = 64;
/// The most words from FP to SP. The rest of the window is for what a call pushes: a closure's values, RA, DL, locals.
const DEEPEST: usize = u8::MAX as usize - BELOW_FP - 4 * FEW as usize - 4;

/// A trap with a filter.
#[derive(Clone, Copy)]
struct Trap<'t> {
    ip: usize,
    depth: usize,
    filter: &'t TrapFilter,
}

/// Which code a block is of.
#[derive(Clone, Copy)]
enum Course<'t> {
    Program,
    InFilter(Trap<'t>),
    /// The program, from the trap at this address, which its filter has let pass.
    PastTrap(usize),
}

/// An op that jumps to a block which may not have been translated yet.
struct OpenJump<'t> {
    op: usize,
    course: Course<'t>,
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
    course: Course<'t>,
    machine: SymbolicMachine,
    /// For the ops of the instruction being translated.
    resumption: Resumption,
    open_jumps: Vec<OpenJump<'t>>,
    /// The first op of each block of a filter, by the address of its trap and its own.
    filter_blocks: FxHashMap<(usize, usize), u32>,
    /// The most words from FP to SP since the last tally.
    deepest: usize,
    /// The slot that the last op leaves its result in, if it may as well leave it in another.
    last_result: Option<u8>,
}

impl<'t> Translator<'t> {
    /// Translates the block at `ip`, where SP is `depth` words above FP, and all that it jumps to.
    #[inline(never)]
    pub fn translate(
        out: &'t mut FastPath,
        state: &'t mut State,
        code: &'t CodeMemory,
        ip: usize,
        depth: usize,
    ) -> Option<u32> {
        // Just before a `START`, FP is still the caller's, and the depth differs from call to call.
        if code.get(CodeAddress(ip as u32))?.operation == Operation::Start || depth > DEEPEST {
            out.entries.leave_to_slow_path(ip);
            return None;
        }
        let mut translator = Self {
            out,
            state,
            code,
            course: Course::Program,
            machine: SymbolicMachine::new(ip, depth),
            resumption: Resumption::default(),
            open_jumps: Vec::new(),
            filter_blocks: FxHashMap::default(),
            deepest: 0,
            last_result: None,
        };
        let first = translator.block(Course::Program, ip, depth);
        while let Some(OpenJump { op, course, ip, depth }) = translator.open_jumps.pop() {
            translator.out.ops[op].target = translator.block(course, ip, depth);
        }
        Some(first)
    }

    /// The first op of a block, which is translated now unless it has been.
    fn block(&mut self, course: Course<'t>, ip: usize, depth: usize) -> u32 {
        let first = self.out.ops.len() as u32;
        let is_listed = matches!(course, Course::Program);
        self.course = course;
        self.machine = SymbolicMachine::new(ip, depth);
        self.note_resumption();
        if let Course::InFilter(trap) = course {
            let known = *self.filter_blocks.entry((trap.ip, ip)).or_insert(first);
            if known != first {
                return known;
            }
        }
        if is_listed {
            if let Some(known) = self.out.entries.block(ip) {
                return known;
            }
            let locals = self.locals_opened_at(ip as i64 - 1);
            self.out.entries.set_block(ip, first, locals);
            self.begin_filter();
        }
        for length in 0..LONGEST_BLOCK {
            let flow = self.instruction();
            if flow == Flow::Leaves && length == 0 && is_listed {
                self.out.entries.leave_to_slow_path(ip);
            }
            if flow != Flow::Continues {
                return first;
            }
        }
        self.tally();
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

    fn filter_at(&self, ip: usize) -> Option<&'t TrapFilter> {
        if self.out.premises.keeps_tallies { None } else { self.code.filter(CodeAddress(ip as u32)) }
    }

    fn is_in_filter(&self) -> bool {
        matches!(self.course, Course::InFilter(_))
    }

    /// The instruction `ahead` places after IP, unless a run must pause before it.
    fn peek(&self, ahead: usize) -> Option<Instruction> {
        let ip = self.machine.ip() + ahead;
        match self.course {
            Course::InFilter(trap) => trap.filter.instruction(ip, self.code),
            Course::PastTrap(trap) if trap == ip => self.code.get(CodeAddress(ip as u32)),
            Course::Program | Course::PastTrap(_) => self.code.untrapped(ip as i64),
        }
    }

    fn instruction(&mut self) -> Flow {
        let found = if self.machine.depth() <= DEEPEST { self.peek(0) } else { None };
        if let Some(instruction) = found
            && !self.is_own_tail_call(instruction)
            && let Some(after) = self.machine.after(instruction, self.state, self.code)
        {
            self.adopt(after);
            return Flow::Continues;
        }
        self.deepest = self.deepest.max(self.machine.depth());
        self.tally();
        self.note_resumption();
        let Some(instruction) = found else { return self.stop_here() };
        if let Course::InFilter(trap) = self.course
            && let Some(flow) = self.filter_instruction(instruction, trap)
        {
            return flow;
        }
        match instruction.operation {
            _ if self.is_own_tail_call(instruction) => self.own_tail_call(instruction),
            Operation::TailCall => self.tail_call(instruction),
            Operation::Call => self.call(instruction),
            Operation::CallValue => self.call_value(instruction),
            Operation::Return => self.return_from_call(instruction),
            _ => self.computation(instruction),
        }
    }

    /// Either of the two instructions of a function's tail call to itself.
    fn is_own_tail_call(&self, instruction: Instruction) -> bool {
        match instruction.operation {
            Operation::MoveArguments => true,
            Operation::Jump => is_loop(CodeAddress(self.machine.ip() as u32), instruction.operand),
            _ => false,
        }
    }

    /// Ends the block at a trap, or where the stack outgrows the window.
    fn stop_here(&mut self) -> Flow {
        if self.is_in_filter() || self.filter_at(self.machine.ip()).is_none() || self.machine.depth() > DEEPEST {
            return self.leave();
        }
        self.write_and_jump();
        Flow::Ends
    }

    fn note_resumption(&mut self) {
        if let Course::InFilter(Trap { ip, depth, .. }) = self.course {
            self.resumption =
                Resumption { ip: ip as u32, depth: depth as u8, is_in_filter: true, ..Default::default() };
            return;
        }
        let start = self.out.pending.len() as u32;
        self.out.pending.extend(self.machine.pending());
        self.resumption = Resumption {
            ip: self.machine.ip() as u32,
            depth: self.machine.depth() as u8,
            is_in_filter: false,
            clops: self.machine.clops(),
            pending: start..self.out.pending.len() as u32,
        };
    }

    /// An op for the instruction at IP.
    fn op(&self, handler: Handler) -> Op {
        Op { clops: self.machine.clops(), address: self.machine.ip() as u32, ..Op::new(handler) }
    }

    fn emit(&mut self, op: Op) {
        self.last_result = None;
        self.out.ops.push(op);
        self.out.resumptions.push(self.resumption.clone());
    }

    fn emit_jump(&mut self, op: Op, ip: usize, depth: usize) {
        let course = match self.course {
            Course::InFilter(trap) => Course::InFilter(trap),
            Course::Program | Course::PastTrap(_) => Course::Program,
        };
        self.open_jumps.push(OpenJump { op: self.out.ops.len(), course, ip, depth });
        self.emit(op);
    }

    fn emit_jump_past_trap(&mut self, op: Op, Trap { ip, depth, .. }: Trap<'t>) {
        self.open_jumps.push(OpenJump { op: self.out.ops.len(), course: Course::PastTrap(ip), ip, depth });
        self.emit(op);
    }

    fn leave(&mut self) -> Flow {
        self.emit(Op::new(runner::leave));
        Flow::Leaves
    }
}

//! The primitives that every instruction is written in. Each counts one clop and tells the observer.

mod free_words;
mod reporting;
mod words;

use std::ops::Range;

use super::Fault;
use super::bus::Bus;
use super::code::CodeMemory;
use super::micro::{Alu, Condition, LookupTable, Micro, MicroInput, Register, Relation, WORKING_REGISTERS};
use super::state::{State, Status};
use crate::instruction::{CodeAddress, Instruction, Operation, Type};
use reporting::HeardWrite;
pub(super) use reporting::is_loop;
pub(super) use words::*;

/// The instruction cannot go on: it failed, the observer stopped it, or the fast path bailed out.
#[derive(Debug)]
pub(super) struct Abandoned;

pub(super) type Attempt<T = ()> = Result<T, Abandoned>;

/// What a core does beside the microcode. The fast path sets these to constants, so that they cost nothing.
#[derive(Clone, Copy)]
pub(super) struct Duties {
    /// It is made for the common case of particular types, and a more general handler takes the others.
    pub leaves_rare_cases: bool,
    pub counts_reuses: bool,
    /// The listener is told of calls and returns.
    pub reports_calls: bool,
}

/// The machine at work. The busiest registers live here, where the optimiser can keep them in the processor's.
pub(super) struct Core<'m, B: Bus> {
    pub bus: B,
    pub state: &'m mut State,
    pub code: &'m CodeMemory,
    pub ip: i64,
    pub sp: i64,
    pub fp: i64,
    pub ir: Instruction,
    /// Where that is in CODE.
    pub address: CodeAddress,
    heard_write: Option<HeardWrite>,
    pub working: [i64; WORKING_REGISTERS],
    pub clops: u64,
    /// Clops that have passed, and that the fast path will count later.
    pub uncounted: u64,
    pub duties: Duties,
    /// The clop past which a loop inside an instruction must not go on.
    pub ceiling: u64,
    /// The words between the stack and the heap that the instruction has not come to yet.
    free_words: Range<i64>,
}

impl<'m, B: Bus> Core<'m, B> {
    #[inline(always)]
    pub fn new(bus: B, state: &'m mut State, code: &'m CodeMemory, ceiling: u64) -> Self {
        let registers = &state.ledger.registers;
        let (ip, sp, fp, clops) = (registers.ip, registers.sp, registers.fp, state.ledger.clops);
        let ir = Instruction::new(Operation::Next, 0);
        // Assembly never takes the fast path, and may have left something above SP on purpose.
        let free_words =
            if state.ledger.checked_frames.is_some() { 0..0 } else { sp.wrapping_add(1)..registers.hp.wrapping_add(1) };
        let duties = Duties {
            leaves_rare_cases: false,
            counts_reuses: state.counts_reuses,
            reports_calls: state.listener.is_on(),
        };
        Self {
            bus,
            state,
            code,
            ip,
            sp,
            fp,
            ir,
            address: CodeAddress(0),
            heard_write: None,
            working: [0; WORKING_REGISTERS],
            clops,
            uncounted: 0,
            duties,
            ceiling,
            free_words,
        }
    }

    /// Puts the registers held here back in the state.
    #[inline(always)]
    pub fn settle(&mut self) {
        let ledger = &mut self.state.ledger;
        ledger.registers.ip = self.ip;
        ledger.registers.sp = self.sp;
        ledger.registers.fp = self.fp;
        ledger.clops = self.clops;
    }

    /// The true clop count.
    #[inline(always)]
    pub fn now(&self) -> u64 {
        self.clops + self.uncounted
    }

    #[inline(always)]
    pub fn get(&self, source: impl WordSource) -> i64 {
        source.get(self)
    }

    #[inline(always)]
    fn input(&self, source: impl WordSource) -> MicroInput {
        MicroInput { origin: source.origin(), value: source.get(self) }
    }

    #[inline(always)]
    fn tick(&mut self, describe: impl FnOnce() -> Micro) -> Attempt {
        if !self.bus.admits(self.clops) {
            return Err(Abandoned);
        }
        self.clops += 1;
        self.bus.micro(self.clops, describe);
        Ok(())
    }

    /// A bus that is shown needs much code for each primitive and little speed, so there each is a function.
    #[inline(always)]
    fn primitive<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        #[inline(never)]
        fn apart<C, T>(core: &mut C, body: impl FnOnce(&mut C) -> T) -> T {
            body(core)
        }
        if B::IS_SHOWN { apart(self, body) } else { body(self) }
    }

    /// The three micro-instructions that begin every instruction. `found` is what CODE holds at IP.
    #[inline(always)]
    pub fn fetch(&mut self, found: Option<Instruction>) -> Attempt {
        let (left, right) = (self.input(IP), self.input(self.state.ledger.code_end));
        self.tick(|| Micro::Test { condition: Condition::InCode, left, right, outcome: found.is_some() })?;
        let Some(instruction) = found else { return self.fail(Fault::WildJump(left.value)) };
        self.tick(|| Micro::Fetch { address: left.value, instruction })?;
        self.ir = instruction;
        self.address = CodeAddress(left.value as u32);
        self.add(IP, IP, 1)
    }

    /// `to ← MEM[address]`
    #[inline(always)]
    pub fn read(&mut self, to: impl TargetRegister, address: impl WordSource) -> Attempt {
        self.primitive(
            #[inline(always)]
            |core| core.receive(to, address, core.bus.load(core.get(address))),
        )
    }

    /// The same for a word near the top of the stack.
    #[inline(always)]
    pub fn read_stack(&mut self, to: impl TargetRegister, address: impl WordSource) -> Attempt {
        self.primitive(
            #[inline(always)]
            |core| core.receive(to, address, core.bus.load_stack(core.get(address))),
        )
    }

    #[inline(always)]
    fn receive<T: TargetRegister>(&mut self, to: T, address: impl WordSource, found: Option<i64>) -> Attempt {
        let (address, old) = (self.input(address), self.get(to));
        let Some(new) = found else { return self.fail(Fault::WildAddress(address.value)) };
        self.tick(|| Micro::Read { to: T::REGISTER, address, old, new })?;
        to.set(self, new);
        Ok(())
    }

    /// `MEM[address] ← value`, for a word of the heap.
    #[inline(always)]
    pub fn write(&mut self, address: impl WordSource, value: impl WordSource) -> Attempt {
        self.primitive(
            #[inline(always)]
            |core| {
                if B::IS_FAST {
                    core.state.touched.note(core.get(address) as usize);
                }
                core.clear_free_words_from(core.get(address));
                core.write_variable(address, value)
            },
        )
    }

    /// The same for a variable, wherever on the stack it is. The fast path counts the whole stack as touched.
    #[inline(always)]
    pub fn write_variable(&mut self, address: impl WordSource, value: impl WordSource) -> Attempt {
        self.begin_write(address, value, self.bus.load(self.get(address)))?;
        self.bus.store(self.get(address), self.get(value));
        Ok(())
    }

    /// The same for a word near the top of the stack.
    #[inline(always)]
    pub fn write_stack(&mut self, address: impl WordSource, value: impl WordSource) -> Attempt {
        self.primitive(
            #[inline(always)]
            |core| {
                core.clear_free_words_up_to(core.get(address));
                core.begin_write(address, value, core.bus.load_stack(core.get(address)))?;
                core.bus.store_stack(core.get(address), core.get(value));
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn begin_write(&mut self, address: impl WordSource, value: impl WordSource, found: Option<i64>) -> Attempt {
        let (address, value) = (self.input(address), self.input(value));
        let Some(old) = found else { return self.fail(Fault::WildAddress(address.value)) };
        self.tick(|| Micro::Write { address, value, old })?;
        if let Some(memory) = self.bus.whole_memory() {
            self.state.note_write(memory, address.value as usize);
        }
        Ok(())
    }

    /// `to ← left alu right`
    #[inline(always)]
    pub fn compute<T: TargetRegister>(
        &mut self,
        to: T,
        left: impl WordSource,
        alu: Alu,
        right: impl WordSource,
    ) -> Attempt {
        self.primitive(
            #[inline(always)]
            |core| {
                let (left, right, old) = (core.input(left), core.input(right), core.get(to));
                let new = alu.apply(left.value, right.value);
                core.tick(|| Micro::Compute { to: T::REGISTER, alu, left, right, old, new })?;
                to.set(core, new);
                match T::REGISTER {
                    Register::Stack => core.clear_free_words_up_to(new),
                    Register::Heap => core.clear_free_words_from(new.wrapping_add(1)),
                    _ => {}
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    pub fn test(&mut self, left: impl WordSource, condition: Condition, right: impl WordSource) -> Attempt<bool> {
        self.primitive(
            #[inline(always)]
            |core| {
                let (left, right) = (core.input(left), core.input(right));
                let outcome = condition.holds(left.value, right.value);
                core.tick(|| Micro::Test { condition, left, right, outcome })?;
                Ok(outcome)
            },
        )
    }

    /// `to ← table[key]`, where the caller has found `new` in the table.
    #[inline(always)]
    pub fn lookup<T: TargetRegister>(&mut self, to: T, table: LookupTable, key: impl WordSource, new: i64) -> Attempt {
        let (key, old) = (self.input(key), self.get(to));
        self.tick(|| Micro::Lookup { to: T::REGISTER, table, key, old, new })?;
        to.set(self, new);
        Ok(())
    }

    /// `OUTPUT[OP] ← value`
    #[inline(always)]
    pub fn emit(&mut self, value: impl WordSource) -> Attempt {
        let (at, value) = (self.get(OP), self.input(value));
        self.tick(|| Micro::Output { at, value })?;
        self.state.ledger.output.push(value.value);
        Ok(())
    }

    #[inline(always)]
    pub fn copy(&mut self, to: impl TargetRegister, from: impl WordSource) -> Attempt {
        self.compute(to, from, Alu::Copy, 0)
    }

    #[inline(always)]
    pub fn add(&mut self, to: impl TargetRegister, left: impl WordSource, right: impl WordSource) -> Attempt {
        self.compute(to, left, Alu::Add, right)
    }

    #[inline(always)]
    pub fn subtract(&mut self, to: impl TargetRegister, left: impl WordSource, right: impl WordSource) -> Attempt {
        self.compute(to, left, Alu::Subtract, right)
    }

    /// `register ← alu(register)`
    #[inline(always)]
    pub fn apply(&mut self, alu: Alu, register: impl TargetRegister) -> Attempt {
        self.compute(register, register, alu, 0)
    }

    #[inline(always)]
    pub fn is(&mut self, left: impl WordSource, right: impl WordSource) -> Attempt<bool> {
        self.test(left, Condition::Words(Relation::Equal), right)
    }

    #[inline(always)]
    pub fn is_less(&mut self, left: impl WordSource, right: impl WordSource) -> Attempt<bool> {
        self.test(left, Condition::Words(Relation::Less), right)
    }

    #[inline(always)]
    pub fn is_at_most(&mut self, left: impl WordSource, right: impl WordSource) -> Attempt<bool> {
        self.test(left, Condition::Words(Relation::LessOrEqual), right)
    }

    /// Two clops: `to ← base − distance`, `to ← MEM[to]`.
    #[inline(always)]
    pub fn read_below(&mut self, to: impl TargetRegister, base: impl WordSource, distance: i64) -> Attempt {
        self.subtract(to, base, distance)?;
        self.read(to, to)
    }

    /// Two clops: `to ← SP − distance`, `to ← MEM[to]`.
    #[inline(always)]
    pub fn read_under_top(&mut self, to: impl TargetRegister, distance: i64) -> Attempt {
        self.subtract(to, SP, distance)?;
        self.read_stack(to, to)
    }

    /// Tests a type code, and fails unless it is the one `wanted`.
    #[inline(always)]
    pub fn require(&mut self, code: impl WordSource, wanted: Type) -> Attempt {
        if self.is(code, wanted)? { Ok(()) } else { self.fail(Fault::WrongType) }
    }

    /// A test for a case that release 4.1 does not have. It is a clop only when it holds, so that a 4.1 program
    /// takes the clops that it always has.
    #[inline(always)]
    pub fn is_new_case(&mut self, code: impl WordSource, case: Type) -> Attempt<bool> {
        Ok(self.get(code) == case.code() && self.is(code, case)?)
    }

    // What follows is no micro-instruction, and counts no clop.

    /// Marks what the fast path leaves to the slow one. Nothing may have been written before it.
    #[inline(always)]
    pub fn bail_out(&self) -> Attempt {
        if B::IS_FAST {
            std::hint::cold_path();
            return Err(Abandoned);
        }
        Ok(())
    }

    /// Marks what a specialised handler leaves to the general one. Nothing may have been written before it.
    #[inline(always)]
    pub fn rare_case(&self) -> Attempt {
        std::hint::cold_path();
        if self.duties.leaves_rare_cases { Err(Abandoned) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn fail<T>(&mut self, fault: Fault) -> Attempt<T> {
        std::hint::cold_path();
        self.bail_out()?;
        self.state.ledger.status = Status::Failed(fault);
        Err(Abandoned)
    }

    /// Goes in every loop whose length depends on the data.
    #[inline(always)]
    pub fn heed_ceiling(&mut self) -> Attempt {
        if self.clops > self.ceiling { self.fail(Fault::ClopLimit) } else { Ok(()) }
    }

    /// Goes with a walk that the slow path finishes whatever the ceiling, and that has `more` clops to go.
    #[inline(always)]
    pub fn bail_out_past_ceiling(&self, more: u64) -> Attempt {
        if B::IS_FAST && self.clops + more > self.ceiling { self.bail_out() } else { Ok(()) }
    }

    /// Ends a walk, begun at clop `since`, that has passed more cells than MEM can hold.
    #[inline(always)]
    pub fn heed_walk(&mut self, since: u64) -> Attempt {
        if !B::IS_FAST && self.clops - since > 8 * self.bus.words() as u64 {
            return self.fail(Fault::Cycle);
        }
        self.heed_ceiling()
    }
}

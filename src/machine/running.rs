//! Running and stepping. A run keeps to the fast path while it can, and all else goes one instruction at a time.

use std::mem::{swap, take};

use super::bus::SlowBus;
use super::core::Core;
use super::observer::{Observer, Tracker};
use super::state::State;
use super::{CodeMemory, Executed, Fault, Listener, Machine, Recorder, Status, fast, guard};
use crate::instruction::{CodeAddress, Instruction};

impl Machine {
    /// Runs at full speed to the first moment between instructions that is not before clop `until`. It pauses
    /// sooner when the program ends, OUTPUT is full, the console is written to, a watched place changes, the
    /// collector has run, or a trap or a request is next.
    pub fn run(&mut self, until: u64) {
        self.fast_path.prepare(&self.state, &self.code);
        let fast_until = until.min(self.state.ledger.deadline).saturating_sub(fast::OVERSHOOT);
        let mut tracker = Tracker::ignored();
        while self.status() == Status::Running && self.clops() < until {
            let before = self.clops();
            if before < fast_until && !self.state.has_run_assembly && !self.is_output_full() {
                self.state.ledger.written = None;
                self.fast_path.run(&mut self.memory, &mut self.state, &self.code, fast_until);
                if self.clops() > before && self.is_at_trap() {
                    return;
                }
            }
            if self.request().is_some() {
                return;
            }
            self.execute(&mut tracker);
            if self.must_pause(before) {
                return;
            }
        }
    }

    /// Whether the caller must be shown something that has happened since the clop `since`.
    #[inline]
    fn must_pause(&self, since: u64) -> bool {
        let has_collected = self.last_collection().is_some_and(|collection| collection.clop > since);
        let has_printed = self.is_output_full() || self.written().is_some();
        let has_changed = self.state.watch.hit.is_some() || self.state.listener.wants_pause();
        has_collected || has_printed || has_changed || self.is_at_trap()
    }

    /// As [`Machine::run`], with a `listener`, which may have the run pause after a hidden write too.
    pub fn run_heard(&mut self, until: u64, listener: &mut Listener) {
        if self.status() != Status::Running {
            return;
        }
        listener.begin(self.clops(), self.memory.len(), self.code.end());
        swap(&mut self.state.listener, listener);
        swap(&mut self.fast_path, &mut self.heard_fast_path);
        self.run(until);
        swap(&mut self.fast_path, &mut self.heard_fast_path);
        swap(&mut self.state.listener, listener);
        self.heard_fast_path.hand_in_tallies(listener);
        listener.tally_next(self.clops(), CodeAddress::default(), self.clops());
        if let Some(last) = self.executed()
            && self.status() != Status::Running
        {
            listener.hear_end(last.address, last.started, self.clops());
        }
    }

    /// Runs one instruction, and leaves what it did in [`Machine::tracker`].
    #[inline]
    pub fn step(&mut self) {
        self.tracker.begin_instruction();
        let found = self.upcoming();
        execute(&mut self.memory, &mut self.state, &self.code, &mut self.tracker, found);
        self.conclude();
    }

    /// Runs one instruction, or as much of it as the recorder admits, and tells whether that was all of it.
    /// After a part, the machine can be looked at, but must be restored before it runs again.
    pub fn record(&mut self, recorder: &mut Recorder) -> bool {
        self.execute(recorder)
    }

    #[inline]
    fn execute<O: Observer>(&mut self, observer: &mut O) -> bool {
        let found = self.upcoming();
        let is_whole = execute(&mut self.memory, &mut self.state, &self.code, observer, found);
        if is_whole {
            self.conclude();
        }
        is_whole
    }

    #[inline]
    fn conclude(&mut self) {
        match self.status() {
            Status::Running if self.clops() >= self.state.ledger.deadline => self.abort(Fault::ClopLimit),
            Status::Failed(fault) => self.abort(fault),
            _ => {}
        }
    }
}

/// Fetches and runs the instruction `found` at IP. Returns false if the observer stopped it part way.
fn execute<O: Observer>(
    memory: &mut [i64],
    state: &mut State,
    code: &CodeMemory,
    observer: &mut O,
    found: Option<(CodeAddress, Instruction)>,
) -> bool {
    let (address, instruction) = found.unzip();
    let waits = instruction.is_some_and(|next| state.tape.request(next, state.ledger.tape_position).is_some());
    if waits || state.ledger.status != Status::Running {
        return true;
    }
    begin_instruction(state, address);
    let refusal = instruction.and_then(|next| guard::check(&state.ledger, next).err());
    let (began, deadline) = (state.ledger.clops, state.ledger.deadline);
    let mut core = Core::new(SlowBus { memory, observer }, state, code, deadline);
    let outcome = core.fetch(instruction).and_then(|()| match refusal {
        Some(fault) => core.fail(fault),
        None => core.execute(),
    });
    if outcome.is_ok() && core.duties.reports_calls {
        core.report(began);
    }
    core.settle();
    state.ledger.registers.working = core.working;
    if let (Ok(()), Some(instruction)) = (&outcome, instruction) {
        guard::account(&mut state.ledger, instruction);
    }
    outcome.is_ok() || state.ledger.status != Status::Running
}

/// Clears what the last instruction left for the caller, and notes that the one at `address` is next.
#[inline]
fn begin_instruction(state: &mut State, address: Option<CodeAddress>) {
    let ledger = &mut state.ledger;
    ledger.written = None;
    if take(&mut ledger.output_full) {
        ledger.output.clear();
        ledger.registers.op = 0;
    }
    // A jump out of CODE is blamed on the instruction that made it.
    let address = address.or(ledger.executed.map(|executed| executed.address));
    ledger.executed = address.map(|address| Executed { address, started: ledger.clops, sp: ledger.registers.sp });
    if state.listener.keeps_tallies() {
        state.listener.tally_next(ledger.clops, address.unwrap_or_default(), ledger.clops);
        state.listener.note_stack_top(ledger.registers.sp);
    }
}

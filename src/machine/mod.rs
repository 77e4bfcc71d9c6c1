//! The CLVM: memory, registers, microcode and collector. Knows nothing of source text, files or terminals.
//!
//! The caller drives it: a run takes a bound and returns. It is deterministic, so a snapshot and a replay lead to
//! any moment of a run.

mod bus;
mod code;
mod collector;
mod core;
mod dates;
mod fast;
mod fault;
mod field_index;
mod filter;
pub mod frame;
mod free_words;
mod guard;
mod inspect;
mod list_index;
mod listener;
mod marking;
mod memory;
pub mod micro;
mod microcode;
mod observer;
mod page;
mod pool;
mod render;
mod reporting;
mod sandbox;
mod snapshot;
mod state;
mod tape;
mod value;

#[cfg(test)]
mod release5_tests;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use self::core::Core;
use bus::SlowBus;
pub use code::CodeMemory;
pub use collector::Collection;
use collector::Collector;
pub use dates::now;
use fast::FastPath;
pub use fault::Fault;
pub use inspect::{Object, ObjectKind};
pub use listener::{Event, EventKind, Interest, Listener, Tally};
use memory::MainMemory;
pub use memory::MemoryRefused;
pub use observer::{Change, ChangeKind, Journal, Recorder, Tracker};
use observer::{Observer, Unobserved};
pub use snapshot::Snapshot;
pub use state::{Executed, Registers, Reuse, Status};
use state::{Ledger, State, Watch};
pub use tape::{Request, Tape, TapePosition};
pub use value::{Address, Value, format_double, to_double};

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

#[derive(Debug)]
pub struct Machine {
    memory: MainMemory,
    state: Box<State>,
    pub code: CodeMemory,
    /// Holds what [`Machine::step`] last saw.
    pub tracker: Tracker,
    fast_path: FastPath,
    /// The translation for runs with a listener. They take turns with others, so both are kept.
    heard_fast_path: FastPath,
    pages: snapshot::Pages,
}

impl Machine {
    /// MEM costs nothing until it is touched.
    pub fn new(words: usize, seed: u64, stress: bool) -> Result<Self, MemoryRefused> {
        let memory = MainMemory::new(words)?;
        let registers = Registers { ip: -1, sp: -1, hp: words as i64 - 1, ..Registers::default() };
        let ledger =
            Ledger { registers, random: seed, collector: Collector::new(words as i64, stress), ..Ledger::default() };
        let state = State {
            ledger,
            pool: pool::Pool::default(),
            tape: Tape::default(),
            watch: Watch::new(FxHashSet::default()),
            listener: Listener::default(),
            touched: page::Touched::default(),
            undo: sandbox::UndoLog::default(),
            counts_reuses: false,
            has_run_assembly: false,
            list_index: list_index::ListIndex::default(),
            field_index: field_index::FieldIndex::default(),
        };
        Ok(Self {
            memory,
            state: Box::new(state),
            code: CodeMemory::default(),
            tracker: Tracker::default(),
            fast_path: FastPath::default(),
            heard_fast_path: FastPath::default(),
            pages: snapshot::Pages::default(),
        })
    }

    pub fn registers(&self) -> &Registers {
        &self.state.ledger.registers
    }

    pub fn status(&self) -> Status {
        self.state.ledger.status
    }

    /// Micro-instructions since the machine was made.
    pub fn clops(&self) -> u64 {
        self.state.ledger.clops
    }

    /// Out of date only when a run has paused at a trap or a request.
    pub fn executed(&self) -> Option<Executed> {
        self.state.ledger.executed
    }

    /// The instruction that IP points to, while a program is running.
    #[inline]
    pub fn upcoming(&self) -> Option<(CodeAddress, Instruction)> {
        let ledger = &self.state.ledger;
        let ip = Some(ledger.registers.ip).filter(|ip| *ip < ledger.code_end && ledger.status == Status::Running)?;
        CodeAddress::from_word(ip).and_then(|address| Some((address, self.code.get(address)?)))
    }

    pub fn last_collection(&self) -> Option<Collection> {
        self.state.ledger.collector.last
    }

    /// From now on, keeps track of the frames that tail calls take over.
    pub fn count_reuses(&mut self, wanted: bool) {
        self.state.counts_reuses = wanted;
    }

    pub fn reuse_of(&self, link: Address) -> Option<Reuse> {
        let reuses = &self.state.ledger.reuses;
        reuses.binary_search_by_key(&link.0, |reuse| reuse.link).ok().map(|index| reuses[index])
    }

    /// A run pauses after a side effect on one of these variables, cells or triplets.
    pub fn watch(&mut self, addresses: FxHashSet<Address>) {
        self.state.watch = Watch::new(addresses);
    }

    /// Watches one more place.
    pub fn watch_also(&mut self, address: Address) {
        self.state.watch.add(address);
    }

    /// The latest change to a watched place, or of a new field, since this was last asked.
    pub fn take_watch_hit(&mut self) -> Option<Change> {
        self.state.watch.hit.take()
    }

    pub fn is_at_trap(&self) -> bool {
        self.status() == Status::Running && self.code.is_trap(self.registers().ip)
    }

    /// A run pauses when it is, so that the caller can print it. The next instruction empties it first.
    pub fn is_output_full(&self) -> bool {
        self.state.ledger.output_full
    }

    /// What the last instruction wrote to the console. A run pauses after it, so that the caller can print it.
    pub fn written(&self) -> Option<Value> {
        self.state.ledger.written
    }

    /// What must be put on the tape before the machine can go on. Until then, running and stepping do nothing.
    pub fn request(&self) -> Option<Request> {
        let (_, instruction) = self.upcoming()?;
        self.state.tape.request(instruction, self.tape_position())
    }

    pub fn tape(&self) -> &Tape {
        &self.state.tape
    }

    pub fn set_tape(&mut self, tape: Tape) {
        self.state.tape = tape;
    }

    pub fn tape_position(&self) -> TapePosition {
        self.state.ledger.tape_position
    }

    /// The loader: it points IP at the program, empties OUTPUT, and makes the new globals null.
    pub fn launch(&mut self, launch: &Launch) {
        self.code.set_patch_level(launch.patch_level);
        self.state.has_run_assembly |= launch.is_assembly;
        let ledger = &mut self.state.ledger;
        // What a halted program left on the stack may be meant as a global of the next.
        let left = if ledger.status == Status::Halted { ledger.registers.sp.saturating_add(1) & !1 } else { 0 };
        let known = ledger.global_words.max(left).min(ledger.registers.hp + 1);
        if let Some(Instruction { operation: Operation::Init, operand, .. }) = self.code.get(launch.entry) {
            ledger.global_words = (2 * operand).min((ledger.registers.hp + 1) & !1);
        }
        let words = ledger.global_words;
        (known..words).step_by(2).for_each(|slot| self.put(slot, slot + 1, Value::NULL));
        let ledger = &mut self.state.ledger;
        ledger.registers =
            Registers { ip: launch.entry.word(), fp: 0, sp: words - 1, op: 0, nspp: 0, ..ledger.registers };
        ledger.registers.working.fill(0);
        (ledger.status, ledger.executed, ledger.code_end) = (Status::Running, None, launch.code_end.word());
        ledger.deadline = launch.max_clops.map_or(u64::MAX, |most| ledger.clops.saturating_add(most));
        (ledger.checked_frames, ledger.collector.futile) = (launch.is_assembly.then_some(0), 0);
        ledger.used_constants.drain(..).for_each(|number| ledger.constants[number as usize] = 0);
        ledger.output.clear();
        ledger.output_full = false;
        ledger.written = None;
        ledger.set_aside.clear();
        ledger.new_fields.clear();
        ledger.reuses.clear();
    }

    /// A write from outside the count.
    fn put(&mut self, word_at: i64, code_at: i64, value: Value) {
        for (address, word) in [(word_at as usize, value.word), (code_at as usize, value.code)] {
            if address < self.memory.len() {
                self.state.note_write(&self.memory, address);
                self.memory[address] = word;
            }
        }
    }

    /// Ends the running program with `fault`. An assignment that fails leaves no new field behind.
    pub fn abort(&mut self, fault: Fault) {
        self.state.ledger.status = Status::Failed(fault);
        while let Some(triplet) = self.state.ledger.new_fields.pop() {
            self.put(triplet, triplet.wrapping_sub(1), Value::DELETED);
        }
    }

    /// Runs at full speed to the first moment between instructions that is not before clop `until`. It pauses
    /// sooner when the program ends, OUTPUT is full, the console is written to, a watched place changes, the
    /// collector has run, or a trap or a request is next.
    pub fn run(&mut self, until: u64) {
        self.fast_path.prepare(&self.state, &self.code);
        let fast_until = until.min(self.state.ledger.deadline).saturating_sub(fast::OVERSHOOT);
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
            self.execute(&mut Unobserved);
            let has_collected = self.last_collection().is_some_and(|collection| collection.clop > before);
            let has_printed = self.is_output_full() || self.written().is_some();
            if self.state.watch.hit.is_some()
                || has_collected
                || has_printed
                || self.state.listener.wants_pause()
                || self.is_at_trap()
            {
                return;
            }
        }
    }

    /// The same, with a `listener`, which may have the run pause after a hidden write too.
    pub fn run_heard(&mut self, until: u64, listener: &mut Listener) {
        if self.status() != Status::Running {
            return;
        }
        listener.begin(self.clops(), self.memory.len(), self.code.end());
        std::mem::swap(&mut self.state.listener, listener);
        std::mem::swap(&mut self.fast_path, &mut self.heard_fast_path);
        self.run(until);
        std::mem::swap(&mut self.fast_path, &mut self.heard_fast_path);
        std::mem::swap(&mut self.state.listener, listener);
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
        recorder.clops = self.clops();
        self.execute(recorder)
    }

    #[inline]
    fn execute<O: Observer>(&mut self, observer: &mut O) -> bool {
        let found = self.upcoming();
        let whole = execute(&mut self.memory, &mut self.state, &self.code, observer, found);
        if whole {
            self.conclude();
        }
        whole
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
    let ledger = &mut state.ledger;
    if ledger.status != Status::Running {
        return true;
    }
    if found.is_some_and(|(_, instruction)| state.tape.request(instruction, ledger.tape_position).is_some()) {
        return true;
    }
    ledger.written = None;
    if std::mem::take(&mut ledger.output_full) {
        ledger.output.clear();
        ledger.registers.op = 0;
    }
    // A jump out of CODE is blamed on the instruction that made it.
    let address = found.map(|(address, _)| address).or(ledger.executed.map(|executed| executed.address));
    ledger.executed = address.map(|address| Executed { address, started: ledger.clops, sp: ledger.registers.sp });
    let instruction = found.map(|(_, instruction)| instruction);
    let checked = ledger.checked_frames.zip(instruction);
    let refusal = checked.and_then(|(frames, instruction)| guard::check(ledger, frames, instruction).err());
    let (began, deadline) = (ledger.clops, ledger.deadline);
    if state.listener.keeps_tallies() {
        state.listener.tally_next(began, address.unwrap_or_default(), began);
        state.listener.note_stack_top(ledger.registers.sp);
    }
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
    if let (Ok(()), Some((frames, instruction))) = (&outcome, checked) {
        guard::account(&mut state.ledger, frames, instruction);
    }
    outcome.is_ok() || state.ledger.status != Status::Running
}

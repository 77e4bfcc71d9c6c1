//! The CLVM: memory, registers, microcode and collector. Knows nothing of source text, files or terminals.
//!
//! The caller drives it: a run takes a bound and returns. It is deterministic, so a snapshot and a replay lead to
//! any moment of a run.
//!
//! `microcode` writes each instruction once, over the primitives of `core`. `running` drives it one instruction at a
//! time, which is the slow path, and `fast` drives the same microcode as threaded code.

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
mod guard;
mod inspect;
mod list_index;
mod listener;
mod loader;
mod marking;
mod memory;
pub mod micro;
mod microcode;
mod observer;
mod page;
mod pool;
mod render;
mod running;
mod sandbox;
mod snapshot;
mod state;
mod tape;
mod value;

#[cfg(test)]
mod dialect5_tests;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

pub use code::CodeMemory;
pub use collector::Collection;
pub use dates::now;
use fast::FastPath;
pub use fault::Fault;
pub use inspect::{Object, ObjectKind};
pub use listener::{Event, EventKind, Interest, Listener, Tally};
pub use loader::Launch;
use memory::MainMemory;
pub use memory::MemoryRefused;
pub use observer::{Change, ChangeKind, Journal, Recorder, Tracker};
pub use snapshot::Snapshot;
pub use state::{Executed, Registers, Reuse, Status};
use state::{State, Watch};
pub use tape::{Request, Tape, TapePosition};
pub use value::{Address, Value, format_double, to_double};

use crate::instruction::{CodeAddress, Instruction};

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
        Ok(Self {
            memory,
            state: Box::new(State::new(words as i64, seed, stress)),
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
        if ledger.status != Status::Running || ledger.registers.ip >= ledger.code_end {
            return None;
        }
        let address = CodeAddress::from_word(ledger.registers.ip)?;
        Some((address, self.code.get(address)?))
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
}

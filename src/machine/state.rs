//! All that the machine holds beside MEM and CODE.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::collector::Collector;
use super::field_index::FieldIndex;
use super::list_index::ListIndex;
use super::listener::Listener;
use super::micro::{Register, WORKING_REGISTERS};
use super::page::Touched;
use super::pool::Pool;
use super::sandbox::UndoLog;
use super::tape::{Tape, TapePosition};
use super::{Address, Change, Fault, Value};
use crate::instruction::CodeAddress;

/// The register file, less IR (see [`Executed`]).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Registers {
    pub ip: i64,
    pub fp: i64,
    pub sp: i64,
    pub hp: i64,
    pub op: i64,
    pub gp: i64,
    pub fspp: i64,
    pub lspp: i64,
    pub nspp: i64,
    pub working: [i64; WORKING_REGISTERS],
}

impl Registers {
    pub fn get(&self, register: Register) -> i64 {
        match register {
            Register::Instruction => self.ip,
            Register::Frame => self.fp,
            Register::Stack => self.sp,
            Register::Heap => self.hp,
            Register::Output => self.op,
            Register::Garbage => self.gp,
            Register::FirstString => self.fspp,
            Register::LastString => self.lspp,
            Register::NewString => self.nspp,
            Register::Working(number) => self.working[usize::from(number) - 1],
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    #[default]
    Halted,
    Running,
    Failed(Fault),
}

/// The instruction that ran last, or is running: what IR holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Executed {
    pub address: CodeAddress,
    /// The clop count and SP before it began.
    pub started: u64,
    pub sp: i64,
}

/// A live frame that tail calls have taken over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reuse {
    /// The frame's dynamic link, the one thing about it that a tail call leaves alone.
    pub link: i64,
    pub count: u64,
    /// A clop within the latest of those tail calls.
    pub clop: u64,
}

/// The part of the state that goes back and forth in time with MEM.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Ledger {
    pub registers: Registers,
    pub status: Status,
    pub clops: u64,
    pub executed: Option<Executed>,
    pub output: Vec<i64>,
    /// OUTPUT is to be printed and emptied before the next instruction.
    pub output_full: bool,
    /// The value that the last instruction wrote to the console.
    pub written: Option<Value>,
    pub tape_position: TapePosition,
    /// The functions that `STOREF` has set aside.
    pub set_aside: Vec<Value>,
    pub random: u64,
    /// Words of globals at the bottom of the stack.
    pub global_words: i64,
    /// Where the running program's CODE ends, and the clop at which it has run too long.
    pub code_end: i64,
    pub deadline: u64,
    /// Present while assembly runs, which is checked before each instruction: the number of open frames.
    pub checked_frames: Option<u32>,
    pub collector: Collector,
    /// The clop at which the string pool last changed.
    pub pool_changed: u64,
    /// The heap address of each string constant that this statement has used, and the numbers of those.
    pub constants: Vec<u32>,
    pub used_constants: Vec<u32>,
    /// Fields added for assignments that have not stored their value yet.
    pub new_fields: Vec<i64>,
    pub reuses: Vec<Reuse>,
}

impl Ledger {
    /// Counts a tail call in the frame with the dynamic `link`, unless the table would have to grow first.
    #[inline(always)]
    pub fn count_reuse_in_place(&mut self, link: i64, clop: u64) -> bool {
        if let Some(reuse) = self.reuses.last_mut()
            && reuse.link == link
        {
            reuse.count += 1;
            reuse.clop = clop;
            return true;
        }
        let has_room = self.reuses.len() != self.reuses.capacity();
        if has_room {
            self.reuses.push(Reuse { link, count: 1, clop });
        }
        has_room
    }

    /// Roughly what a copy costs.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(self.output.as_slice())
            + size_of_val(self.constants.as_slice())
            + size_of_val(self.used_constants.as_slice())
            + size_of_val(self.reuses.as_slice())
            + size_of_val(self.set_aside.as_slice())
            + self.collector.bytes()
    }
}

/// The places whose change should pause a run.
#[derive(Debug)]
pub(super) struct Watch {
    /// Answers "no" for most addresses without a call, which the fast path cannot afford.
    filter: [bool; Self::FILTER],
    addresses: FxHashSet<Address>,
    pub hit: Option<Change>,
}

impl Watch {
    const FILTER: usize = 4096;

    pub fn new(addresses: FxHashSet<Address>) -> Self {
        let mut watch = Self { filter: [false; Self::FILTER], addresses: FxHashSet::default(), hit: None };
        for address in addresses {
            watch.add(address);
        }
        watch
    }

    pub fn add(&mut self, address: Address) {
        self.filter[address.0 as usize % Self::FILTER] = true;
        self.addresses.insert(address);
    }

    #[inline(always)]
    pub fn may_hold(&self, address: Address) -> bool {
        self.filter[address.0 as usize % Self::FILTER]
    }

    pub fn holds(&self, address: Address) -> bool {
        self.addresses.contains(&address)
    }

    pub fn is_empty(&self) -> bool {
        self.addresses.is_empty()
    }
}

#[derive(Debug)]
pub(super) struct State {
    pub ledger: Ledger,
    pub pool: Pool,
    pub field_index: FieldIndex,
    pub list_index: ListIndex,
    /// The lists that were counted to be shown. They are kept apart, so that looking can never change a run.
    pub shown_lists: RefCell<ListIndex>,
    pub tape: Tape,
    pub watch: Watch,
    /// One that hears nothing, unless one has been lent.
    pub listener: Listener,
    pub touched: Touched,
    pub undo: UndoLog,
    /// Whether to keep [`Ledger::reuses`], which only the debugger shows.
    pub counts_reuses: bool,
    /// Assembly can leave values behind that lead even compiled code astray, so all checks are made from then on.
    pub has_run_assembly: bool,
}

impl State {
    /// For a MEM of so many `words`, with an empty stack and heap.
    pub fn new(words: i64, seed: u64, stress: bool) -> Self {
        let registers = Registers { ip: -1, sp: -1, hp: words - 1, ..Registers::default() };
        Self {
            ledger: Ledger { registers, random: seed, collector: Collector::new(words, stress), ..Ledger::default() },
            pool: Pool::default(),
            field_index: FieldIndex::default(),
            list_index: ListIndex::default(),
            shown_lists: RefCell::default(),
            tape: Tape::default(),
            watch: Watch::new(FxHashSet::default()),
            listener: Listener::default(),
            touched: Touched::default(),
            undo: UndoLog::default(),
            counts_reuses: false,
            has_run_assembly: false,
        }
    }

    /// For when a cell has become null or has been freed.
    #[inline(always)]
    pub fn forget_lists(&mut self) {
        self.list_index.clear();
        self.shown_lists.get_mut().clear();
    }

    /// Goes before a write to `memory`, so that a snapshot finds it and a trial can take it back.
    #[inline(always)]
    pub fn note_write(&mut self, memory: &[i64], address: usize) {
        self.touched.note(address);
        if self.undo.is_on {
            self.undo.save(memory, address);
        }
    }
}

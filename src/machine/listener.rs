//! Hears the calls, returns and writes of a run, on the fast path as on the slow one.

use std::ops::{AddAssign, Range};

use super::{Address, Change, ChangeKind};
use crate::instruction::CodeAddress;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// The clops at which its instruction began and ended.
    pub began: u64,
    pub clop: u64,
    /// Of its instruction. That of a call is in the function called.
    pub address: CodeAddress,
    pub kind: EventKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// A function has begun: in a new frame, or after a tail call, in that of its caller.
    Call {
        is_tail: bool,
    },
    Return,
    /// A store into a global, a parameter, an element or a field. Locals are a function's own business.
    /// It is hidden if a function without `*` has written to a cell that is older than its call.
    Write {
        change: Change,
        is_hidden: bool,
    },
    /// A statement has halted or failed.
    End,
}

/// What a listener is to hear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interest {
    pub calls: bool,
    /// To know which are hidden, it must listen from the start of the statement.
    pub writes: bool,
    /// The run pauses after each, and its event is kept.
    pub hidden_writes: bool,
    /// The calls and clops of each instruction, and how high the stack gets.
    pub tallies: bool,
    /// When each cell and triplet is made.
    pub makings: bool,
}

impl Interest {
    pub const NOTHING: Self =
        Self { calls: false, writes: false, hidden_writes: false, tallies: false, makings: false };
    pub const CALLS: Self = Self { calls: true, ..Self::NOTHING };
    pub const WRITES: Self = Self { writes: true, ..Self::NOTHING };
    pub const HIDDEN_WRITES: Self = Self { hidden_writes: true, ..Self::NOTHING };
    pub const TALLIES: Self = Self { tallies: true, ..Self::NOTHING };
    pub const MAKINGS: Self = Self { makings: true, ..Self::NOTHING };
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub calls: u64,
    pub clops: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.calls += other.calls;
        self.clops += other.clops;
    }
}

/// It is lent to the machine for a run or a step, and keeps what it has learnt in between.
#[derive(Debug, Default)]
pub struct Listener {
    interest: Interest,
    is_on: bool,
    hears_writes: bool,
    events: Vec<Event>,
    follows_tail_call: bool,
    has_heard_hidden_write: bool,
    /// The clop at which each triplet was made, by half its address. Those older than the listener are 0.
    made: Vec<u64>,
    /// The clop at which each call under way began.
    calls_under_way: Vec<u64>,
    /// The functions without `*`, in order.
    pure_code: Vec<Range<CodeAddress>>,
    /// By address in CODE.
    tallies: Vec<Tally>,
    /// The instruction that the clops since `tallied_until` belong to.
    tallying: usize,
    tallied_until: u64,
    peak_words: i64,
}

impl Listener {
    pub fn new(interest: Interest) -> Self {
        let hears_writes = interest.writes || interest.hidden_writes;
        let is_on = interest.calls || interest.tallies || hears_writes;
        Self { interest, is_on, hears_writes, ..Self::default() }
    }

    /// The first thing that it hears will be the `START` of a tail call.
    pub fn expect_tail_call(&mut self) {
        self.follows_tail_call = true;
    }

    /// Tells it of a function without `*`, which comes after all that it has been told of.
    pub fn add_pure_code(&mut self, code: Range<CodeAddress>) {
        self.pure_code.push(code);
    }

    /// What it has heard since the events were last cleared.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn clear_events(&mut self) {
        self.events.clear();
    }

    /// The instructions that have run.
    pub fn tallies(&self) -> impl Iterator<Item = (CodeAddress, Tally)> {
        (0..).map(CodeAddress).zip(self.tallies.iter().copied()).filter(|(_, tally)| tally.clops > 0)
    }

    /// The most words that the stack has held between two instructions.
    pub fn peak_words(&self) -> i64 {
        self.peak_words
    }

    /// A clop within the last instruction that it has heard make `triplet`, or else 0.
    #[inline(always)]
    pub fn made_at(&self, triplet: Address) -> u64 {
        self.made.get(triplet.0 as usize / 2).copied().unwrap_or(0)
    }

    // The rest is for the machine.

    #[inline(always)]
    pub(super) fn is_on(&self) -> bool {
        self.is_on
    }

    #[inline(always)]
    pub(super) fn hears_writes(&self) -> bool {
        self.hears_writes
    }

    #[inline(always)]
    pub(super) fn keeps_tallies(&self) -> bool {
        self.interest.tallies
    }

    pub(super) fn begin(&mut self, clop: u64, memory_words: usize, code_end: CodeAddress) {
        self.has_heard_hidden_write = false;
        self.tallied_until = clop;
        if (self.hears_writes || self.interest.makings) && self.made.is_empty() {
            // Zeros cost nothing until they are touched.
            self.made = vec![0; memory_words / 2 + 1];
        }
        if self.interest.tallies {
            self.tallies.resize(self.tallies.len().max(code_end.index() + 1), Tally::default());
        }
    }

    pub(super) fn wants_pause(&self) -> bool {
        self.has_heard_hidden_write
    }

    #[inline(always)]
    pub(super) fn hear_call(&mut self, address: CodeAddress, began: u64, clop: u64) {
        let is_tail = std::mem::take(&mut self.follows_tail_call);
        if self.interest.calls {
            self.events.push(Event { began, clop, address, kind: EventKind::Call { is_tail } });
        }
        if self.hears_writes {
            if is_tail {
                self.calls_under_way.pop();
            }
            self.calls_under_way.push(clop);
        }
        if let Some(tally) = self.tallies.get_mut(address.index()) {
            tally.calls += 1;
        }
    }

    #[inline(always)]
    pub(super) fn hear_return(&mut self, address: CodeAddress, began: u64, clop: u64) {
        if self.interest.calls {
            self.events.push(Event { began, clop, address, kind: EventKind::Return });
        }
        self.calls_under_way.pop();
    }

    pub(super) fn hear_end(&mut self, address: CodeAddress, began: u64, clop: u64) {
        self.events.push(Event { began, clop, address, kind: EventKind::End });
        self.calls_under_way.clear();
        self.follows_tail_call = false;
    }

    #[inline(always)]
    pub(super) fn hear_allocation(&mut self, triplet: Address, clop: u64) {
        if let Some(made) = self.made.get_mut(triplet.0 as usize / 2) {
            *made = clop;
        }
    }

    /// Adding a field changes its json, so in the search for hidden writes it counts as old as that.
    #[inline(always)]
    pub(super) fn hear_added_field(&mut self, field: Address, json: Address) {
        if self.hears_writes {
            self.hear_allocation(field, self.made_at(json));
        }
    }

    /// Whether it is a hidden side effect for the instruction at `address` to make `change`.
    #[inline]
    pub(super) fn is_hidden(&self, address: CodeAddress, change: &Change) -> bool {
        if change.kind == ChangeKind::Variable
            || self.calls_under_way.last().is_none_or(|called| self.made_at(change.address) >= *called)
        {
            return false;
        }
        let candidate = self.pure_code.partition_point(|code| code.end <= address);
        self.pure_code.get(candidate).is_some_and(|code| code.contains(&address))
    }

    pub(super) fn pauses_at_hidden_writes(&self) -> bool {
        self.interest.hidden_writes
    }

    #[inline]
    pub(super) fn hear_write(&mut self, address: CodeAddress, began: u64, clop: u64, change: Change, is_hidden: bool) {
        let pauses = is_hidden && self.interest.hidden_writes;
        if self.interest.writes || pauses {
            self.events.push(Event { began, clop, address, kind: EventKind::Write { change, is_hidden } });
        }
        self.has_heard_hidden_write |= pauses;
    }

    /// Gives the clops up to `clop` to the instruction being tallied, and those from `from` on to that at `next`.
    #[inline(always)]
    pub(super) fn tally_next(&mut self, clop: u64, next: CodeAddress, from: u64) {
        if let Some(tally) = self.tallies.get_mut(self.tallying) {
            tally.clops += clop - self.tallied_until;
        }
        self.tallying = next.index();
        self.tallied_until = from;
    }

    pub(super) fn add_clops(&mut self, address: CodeAddress, clops: u64) {
        self.tallies[address.index()].clops += clops;
    }

    #[inline(always)]
    pub(super) fn note_stack_top(&mut self, sp: i64) {
        if sp >= self.peak_words {
            std::hint::cold_path();
            self.peak_words = sp.saturating_add(1);
        }
    }
}

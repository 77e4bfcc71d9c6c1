//! Finds the last instruction to put a value in a global, a cell or a triplet. It replays at full speed, one
//! stretch at a time and ever further back.

use super::Timeline;
use crate::compiler::{Routine, RoutineKind};
use crate::instruction::Operation;
use crate::machine::frame::VALUE_WORDS;
use crate::machine::{Address, ChangeKind, Interest, Listener};

const FIRST_STRETCH: u64 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LastWrite {
    /// By the instruction that began at this clop.
    At(u64),
    /// Not since the timeline began.
    Never,
}

#[derive(Debug)]
pub struct WriteSearch {
    address: Address,
    /// There is no write from this clop on.
    until: u64,
    stretch: u64,
    /// It is a global that no function assigns, so only the statements that do need be replayed.
    is_for_statements: bool,
    listener: Box<Listener>,
}

impl WriteSearch {
    /// For the last write before the moment that the machine is at.
    pub fn new(address: Address, timeline: &Timeline) -> Self {
        let is_global = address.0 < timeline.machine().global_words();
        let mut functions = timeline.program().info.routines().iter().filter(|own| own.kind != RoutineKind::Main);
        Self {
            address,
            until: timeline.now(),
            stretch: FIRST_STRETCH,
            is_for_statements: is_global && !functions.any(|function| timeline.assigns(function, address)),
            listener: Box::new(Listener::new(if is_global { Interest::NOTHING } else { Interest::MAKINGS })),
        }
    }

    /// How far back it has got.
    pub fn clop(&self) -> u64 {
        self.until
    }

    /// Searches one more stretch.
    pub fn advance(&mut self, timeline: &mut Timeline) -> Option<LastWrite> {
        if self.is_for_statements {
            self.pass_over_statements(timeline);
        }
        if self.until <= timeline.start {
            return Some(LastWrite::Never);
        }
        let checkpoint = timeline.checkpoints.before(self.until - 1).snapshot.clops();
        let from = timeline.seek_before(self.until.saturating_sub(self.stretch).max(checkpoint));
        let found = self.last_write_from_here(timeline);
        self.until = from;
        self.stretch = self.stretch.saturating_mul(8);
        found.map(|within| LastWrite::At(timeline.seek_before(within - 1)))
    }

    fn pass_over_statements(&mut self, timeline: &Timeline) {
        let count = timeline.segments.partition_point(|segment| segment.start < self.until);
        for segment in timeline.segments[..count].iter().rev() {
            let main = timeline.program().info.routine_at(segment.run.launch.entry);
            if main.is_none_or(|main| timeline.assigns(main, self.address)) {
                return;
            }
            self.until = segment.start;
        }
    }

    /// A clop within the instruction, if there is one.
    fn last_write_from_here(&mut self, timeline: &mut Timeline) -> Option<u64> {
        let mut stored: u64 = 0;
        timeline.watch(self.address);
        while timeline.now() < self.until && !timeline.is_over() {
            timeline.run_heard(self.until, &mut self.listener);
            let change = timeline.take_watch_hit();
            if change.is_some_and(|change| change.address == self.address && change.kind != ChangeKind::Link) {
                stored = timeline.now();
            }
        }
        timeline.clear_traps();
        self.listener.clear_events();
        let last = stored.max(self.listener.made_at(self.address));
        if last > 0 { Some(last) } else { None }
    }
}

impl Timeline {
    /// Whether `routine` takes the address of this `global` for more than reading it.
    fn assigns(&self, routine: &Routine, global: Address) -> bool {
        let code = &self.machine().code;
        routine.addresses().any(|at| {
            let load = code.get(at).filter(|load| load.operation == Operation::LoadGlobal);
            load.is_some_and(|load| VALUE_WORDS * load.operand == global.0)
                && code.get(at.offset(1)).is_some_and(|next| next.operation != Operation::Dereference)
        })
    }
}

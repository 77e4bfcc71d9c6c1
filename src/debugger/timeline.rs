//! A whole program's run, as a line of clops that the machine can be put anywhere on.
//!
//! The session reads, prints and writes only at the frontier, the furthest clop reached. Behind it, the machine
//! replays the launches that were logged there. At the clop between two statements the later one is launched,
//! unless the earlier failed: an error keeps its frames.

use std::ops::Range;

use super::checkpoints::{Checkpoints, Near};
use super::transcript::Transcript;
use crate::compiler::Horizon;
use crate::instruction::{CodeAddress, Instruction};
use crate::machine::{Machine, MemoryRefused, Recorder, Status};
use crate::session::{Run, Session};

/// How far behind its target a long move leaves checkpoints. The further one serves a step back over a long instruction.
const NEAR: u64 = 40_000;
const FURTHER: u64 = 3_000_000;
const SCOUTED_CLOPS: u64 = 5_000_000;
const SCOUTED_STATEMENTS: usize = 500;

#[derive(Clone, Copy, Debug)]
pub struct Statement {
    pub run: Run,
    pub start: u64,
}

#[derive(Debug)]
pub struct Timeline {
    pub session: Session,
    pub transcript: Transcript,
    statements: Vec<Statement>,
    current: usize,
    checkpoints: Checkpoints,
    start: u64,
    frontier: u64,
    /// Once the program has been read to its end, the patch level there.
    final_patch_level: Option<usize>,
    /// The clop at which the last instruction began.
    last_started: u64,
    /// The clops of the last long instruction that a move fell into. Knowing them spares running it over and over.
    long_instruction: Range<u64>,
    /// The machine is inside an instruction, and must be restored before it goes on.
    is_torn: bool,
}

impl Timeline {
    /// Runs a fork of `origin` up to its first statement that is more than a declaration.
    pub fn new(origin: &mut Session, tail_calls: Option<bool>) -> Result<Self, MemoryRefused> {
        let mut session = origin.fork()?;
        session.machine.count_reuses(true);
        session.force_tail_calls(tail_calls);
        let start = session.machine.clops();
        let mut timeline = Self {
            statements: session.current_run().map(|run| Statement { run, start }).into_iter().collect(),
            session,
            transcript: Transcript::default(),
            current: 0,
            checkpoints: Checkpoints::default(),
            start,
            frontier: start,
            final_patch_level: None,
            last_started: start,
            long_instruction: 0..0,
            is_torn: false,
        };
        timeline.checkpoints.due = u64::MAX;
        timeline.transcript.begin(start);
        if timeline.statements.is_empty() {
            timeline.session.load_utilities(&mut timeline.transcript);
            timeline.read_on();
        }
        while timeline.is_running() && timeline.statement().is_some_and(|statement| statement.run.is_declaration) {
            timeline.step();
        }
        timeline.start = timeline.now();
        timeline.checkpoints.add(&mut timeline.session.machine, timeline.current);
        Ok(timeline)
    }

    /// Runs a short way ahead, so that the length of a small program is known from the start.
    pub fn scout(&mut self) {
        let (until, last) = (self.now() + SCOUTED_CLOPS, self.current + SCOUTED_STATEMENTS);
        while self.now() < until && self.current < last && !self.is_over() {
            self.run(until);
        }
    }

    pub fn machine(&self) -> &Machine {
        &self.session.machine
    }

    pub fn now(&self) -> u64 {
        self.machine().clops()
    }

    pub fn start(&self) -> u64 {
        self.start
    }

    pub fn frontier(&self) -> u64 {
        self.frontier
    }

    /// Whether the frontier is the program's end.
    pub fn is_complete(&self) -> bool {
        self.final_patch_level.is_some()
    }

    pub fn is_running(&self) -> bool {
        self.machine().status() == Status::Running
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.machine().status(), Status::Failed(_))
    }

    /// Whether the machine is at the program's end.
    pub fn is_over(&self) -> bool {
        !self.is_running() && self.current + 1 >= self.statements.len()
    }

    /// Whether it is there with no error, and so with no frames left to look at.
    pub fn has_ended(&self) -> bool {
        self.is_over() && !self.has_failed()
    }

    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    pub fn statement_index(&self) -> usize {
        self.current
    }

    pub fn statement(&self) -> Option<Statement> {
        self.statements.get(self.current).copied()
    }

    /// How much of the program exists by now.
    pub fn moment(&self) -> Horizon {
        let code_end = self.statement().filter(|_| !self.has_ended()).map(|statement| statement.run.launch.code_end);
        Horizon {
            globals: (self.machine().global_words() / 2) as u32,
            code_end: code_end.unwrap_or(self.machine().code.end()),
        }
    }

    pub fn history_bytes(&self) -> usize {
        self.checkpoints.bytes(self.machine())
    }

    /// Whether the machine is at `clop`, and has halted there for good.
    pub fn has_ended_at(&self, clop: u64) -> bool {
        self.now() == clop && !self.is_torn && self.has_ended()
    }

    /// Whether a look at `clop` is quick enough to take for a detail of the screen.
    pub fn is_in_easy_reach(&self, clop: u64) -> bool {
        clop - self.checkpoints.before(clop).snapshot.clops().min(clop) <= 2 * NEAR || !self.checkpoints.is_costly(clop)
    }

    /// Leaves an error behind, for the start of the next statement if there is one.
    #[inline]
    pub fn resume(&mut self) {
        if self.is_running() {
            return;
        }
        if let Some(next) = self.statements.get(self.current + 1) {
            self.session.machine.launch(&next.run.launch);
            self.current += 1;
        } else if let Some(level) = self.final_patch_level.filter(|_| !self.has_failed()) {
            self.session.machine.code.set_patch_level(level);
        }
    }

    /// Runs one instruction, and tells which unless it failed.
    #[inline]
    pub fn step(&mut self) -> Option<(CodeAddress, Instruction)> {
        self.resume();
        let upcoming = self.machine().upcoming();
        self.session.machine.step();
        self.settle();
        upcoming.filter(|_| !self.has_failed())
    }

    /// Runs at full speed as [`Machine::run`] does, so to the end of the statement at most.
    pub fn run(&mut self, until: u64) {
        self.resume();
        let due = self.checkpoints.due.max(self.now() + 1);
        self.session.machine.run(until.min(due));
        self.settle();
    }

    /// Runs as much of one instruction as the recorder admits.
    pub fn record(&mut self, recorder: &mut Recorder) {
        self.resume();
        self.is_torn = !self.session.machine.record(recorder);
        if !self.is_torn {
            self.settle();
        }
    }

    #[inline]
    fn settle(&mut self) {
        self.last_started = self.machine().executed().map_or(self.now(), |executed| executed.started);
        let is_new = self.now() > self.frontier;
        if is_new {
            self.frontier = self.now();
            if self.session.needs_attention() {
                self.attend();
            }
        }
        if self.machine().status() == Status::Halted {
            self.resume();
        }
        if is_new && self.frontier >= self.checkpoints.due {
            self.checkpoints.add(&mut self.session.machine, self.current);
        }
    }

    #[cold]
    fn attend(&mut self) {
        self.transcript.begin(self.frontier);
        self.session.attend(&mut self.transcript);
        if self.has_failed() {
            // Reading on tells whether this is the end. It launches the machine, which is then put back.
            let (failed, statement) = (self.session.machine.snapshot(), self.current);
            self.transcript.begin(self.frontier + 1);
            self.read_on();
            if self.is_complete() {
                self.transcript.backdate(self.frontier);
            }
            self.session.machine.restore(&failed);
            self.current = statement;
        } else if !self.is_running() {
            self.read_on();
        }
    }

    fn read_on(&mut self) {
        match self.session.next_run(&mut self.transcript) {
            Some(run) => {
                self.current = self.statements.len();
                self.statements.push(Statement { run, start: self.frontier });
            }
            None => self.final_patch_level = Some(self.machine().code.patch_level()),
        }
    }

    /// Goes to the first moment between instructions that is not before `clop`. Past the frontier this takes as
    /// long as the program does.
    pub fn seek(&mut self, clop: u64) {
        let long = &self.long_instruction;
        let clop = if long.start < clop && clop < long.end { long.end } else { clop };
        let checkpoint = self.checkpoints.before(clop);
        if self.is_torn || self.now() > clop || checkpoint.snapshot.clops() > self.now() + 2 * NEAR {
            self.session.machine.restore(&checkpoint.snapshot);
            (self.current, self.is_torn) = (checkpoint.statement, false);
        }
        for (which, distance) in [(Near::WayBehind, FURTHER), (Near::JustBehind, NEAR)] {
            if clop.saturating_sub(self.now()) > 2 * distance {
                self.advance(clop - distance);
                if self.now() <= clop {
                    self.checkpoints.set_near(which, &mut self.session.machine, self.current);
                }
            }
        }
        self.advance(clop);
        if self.now() > clop.max(self.start) && self.now() - self.last_started > NEAR {
            self.long_instruction = self.last_started..self.now();
            self.checkpoints.set_near(Near::AfterLongInstruction, &mut self.session.machine, self.current);
        }
    }

    /// Goes to the last moment between instructions that is not after `clop`, and tells which that is.
    pub fn seek_before(&mut self, clop: u64) -> u64 {
        let clop = clop.max(self.start);
        self.seek(if self.long_instruction.contains(&clop) { self.long_instruction.start } else { clop });
        if self.now() > clop {
            self.seek(self.last_started);
        }
        self.now()
    }

    fn advance(&mut self, until: u64) {
        while self.now() < until && !self.is_over() {
            self.go_towards(until);
        }
    }

    /// Stepping notes which pages of the stack it writes, so that after a short move the next restore copies only those.
    pub fn go_towards(&mut self, until: u64) {
        if until - self.now() > 4 * NEAR {
            self.run(until);
        } else {
            self.step();
        }
    }
}

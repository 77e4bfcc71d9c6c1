//! A whole program's run, as a line of clops that the machine can be put anywhere on. Knows nothing of breakpoint
//! lists, words or widths.
//!
//! The session reads and prints only at the frontier, the furthest clop reached. Behind it, the machine replays the
//! launches that were logged there. At the clop between two statements the later one is launched, unless the earlier
//! failed: an error keeps its frames.

mod activation;
mod align;
mod checkpoints;
mod events;
mod input;
mod landmark;
mod last_write;
mod moves;
mod pace;
mod replay;
mod search;
mod tally;
mod transcript;
mod traps;

use std::ops::Range;

pub use crate::machine::{Event, EventKind, Interest, Tally};
pub use activation::{Activation, OwnStep, RunPoint};
use checkpoints::{Checkpoints, Near};
pub use events::EventStream;
pub use landmark::Landmark;
pub use last_write::{LastWrite, WriteSearch};
pub use moves::Direction;
pub use pace::{Interrupted, Onlooker, Pace, Paced, Progress, SLICE, Work};
pub use replay::{Grain, Replay, Trace};
pub use search::{Cause, Goal, Stop, Target};
pub use tally::Tallies;
pub use transcript::{Transcript, Voice};

use crate::compiler::{Horizon, Program};
use crate::instruction::{CodeAddress, Instruction};
use crate::machine::{Listener, Machine, MemoryRefused, Recorder, Status};
use crate::session::{Run, Session, Settings, WriteReport};
use crate::text::Sources;

/// How far behind its target a move leaves checkpoints. Each step is replayed from the closest. The others serve to take
/// that one anew after some steps back, or a step back over a long instruction.
const CLOSE: u64 = 2_000;
const NEAR: u64 = 40_000;
const FURTHER: u64 = 3_000_000;
/// So many words are restored in the time that a clop takes to step.
const WORDS_PER_STEPPED_CLOP: u64 = 8;
const SCOUTED_CLOPS: u64 = 5_000_000;
const SCOUTED_STATEMENTS: usize = 500;

/// A statement's place on the timeline.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub run: Run,
    pub start: u64,
}

#[derive(Debug)]
pub struct Timeline {
    session: Session,
    transcript: Transcript,
    segments: Vec<Segment>,
    current: usize,
    checkpoints: Checkpoints,
    start: u64,
    frontier: u64,
    is_frontier_waiting: bool,
    /// Once the program has been read to its end, the patch level there.
    final_patch_level: Option<usize>,
    /// The clop at which the last instruction began.
    last_started: u64,
    /// The clops of the instruction that was stepped last. Most moves end with it.
    last_stepped: Range<u64>,
    /// The clops of the last long instruction that a move fell into. Knowing them spares running it over and over.
    long_instruction: Range<u64>,
    /// The machine is inside an instruction, and must be restored before it goes on.
    is_inside_instruction: bool,
}

impl Timeline {
    /// Runs a fork of `origin` up to its first statement that is more than a declaration.
    pub fn new(origin: &mut Session, tail_calls: Option<bool>) -> Result<Self, MemoryRefused> {
        let mut session = origin.fork()?;
        session.machine_mut().count_reuses(true);
        session.force_tail_calls(tail_calls);
        let start = session.machine().clops();
        let mut timeline = Self {
            segments: Vec::new(),
            session,
            transcript: Transcript::default(),
            current: 0,
            checkpoints: Checkpoints::default(),
            start,
            frontier: start,
            is_frontier_waiting: false,
            final_patch_level: None,
            last_started: start,
            last_stepped: 0..0,
            long_instruction: 0..0,
            is_inside_instruction: false,
        };
        timeline.transcript.begin(start);
        match timeline.session.current_run() {
            Some(run) => timeline.segments.push(Segment { run, start }),
            None => {
                timeline.session.load_utilities(&mut timeline.transcript);
                timeline.read_on();
            }
        }
        while timeline.is_running() && timeline.segment().is_some_and(|segment| segment.run.is_declaration) {
            timeline.step();
        }
        timeline.start = timeline.now();
        timeline.checkpoints.add(timeline.session.machine_mut(), timeline.current);
        Ok(timeline)
    }

    /// Runs a short way ahead, so that the length of a small program is known from the start.
    pub fn scout(&mut self) {
        let until = self.now() + SCOUTED_CLOPS;
        let last = self.current + SCOUTED_STATEMENTS;
        while self.now() < until && self.current < last && !self.is_over() {
            self.run(until);
        }
    }

    /// For `inspect`, which turns what the session holds into plain data.
    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn machine(&self) -> &Machine {
        self.session.machine()
    }

    pub fn program(&self) -> &Program {
        self.session.program()
    }

    pub fn sources(&self) -> &Sources {
        self.session.sources()
    }

    pub fn settings(&self) -> &Settings {
        self.session.settings()
    }

    /// The program as it compiles, if the run has read all of it and met no error.
    pub fn whole_program(&self) -> Option<Result<Session, MemoryRefused>> {
        if self.session.has_read_everything() && self.session.failures() == 0 {
            Some(self.session.compiled_copy())
        } else {
            None
        }
    }

    pub fn transcript(&self) -> &Transcript {
        &self.transcript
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

    /// Whether the machine can go no further: it is at the program's end, or waits for input.
    pub fn is_over(&self) -> bool {
        self.is_at_program_end() || self.waits_for_input()
    }

    pub fn is_at_program_end(&self) -> bool {
        !self.is_running() && self.current + 1 >= self.segments.len()
    }

    /// Whether it is there with no error, and so with no frames left to look at.
    pub fn has_ended(&self) -> bool {
        self.is_at_program_end() && !self.has_failed()
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    pub fn segment_index(&self) -> usize {
        self.current
    }

    pub fn segment(&self) -> Option<Segment> {
        self.segments.get(self.current).copied()
    }

    /// The statement that runs from `clop` on.
    pub fn segment_at(&self, clop: u64) -> Option<&Segment> {
        self.segments.get(self.segments.partition_point(|segment| segment.start <= clop).checked_sub(1)?)
    }

    /// Whether the machine can go on with the statement with this index.
    pub fn is_within(&self, segment: usize) -> bool {
        self.is_running() && self.current == segment && !self.waits_for_input()
    }

    pub fn is_assembly(&self) -> bool {
        self.segment().is_some_and(|segment| segment.run.launch.is_assembly)
    }

    pub fn are_tail_calls_on(&self) -> bool {
        self.segment().map_or(self.program().tail_calls(), |segment| segment.run.tail_calls)
    }

    /// How much of the program exists by now.
    pub fn horizon(&self) -> Horizon {
        let code_end = match self.segment() {
            Some(segment) if !self.has_ended() => segment.run.launch.code_end,
            _ => self.machine().code.end(),
        };
        Horizon { globals: (self.machine().global_words() / 2) as u32, code_end }
    }

    /// A copy of the session as it is now, which can be run without a trace here.
    pub fn fork_session(&mut self) -> Result<Session, MemoryRefused> {
        self.session.fork()
    }

    pub fn history_bytes(&self) -> usize {
        self.checkpoints.bytes(self.machine())
    }

    /// Running holds back what a statement writes. This writes the files of those that end before the present clop.
    pub fn release_writes(&self, consent: Option<bool>) -> WriteReport {
        let passed = match self.segment() {
            _ if self.is_at_program_end() => u64::MAX,
            Some(segment) if self.now() > self.start => segment.run.number,
            _ => 0,
        };
        self.session.release_writes(passed, consent)
    }

    /// Whether a look at `clop` is quick enough to take for a detail of the screen.
    pub fn is_in_easy_reach(&self, clop: u64) -> bool {
        let replayed = clop.saturating_sub(self.checkpoints.before(clop).snapshot.clops());
        replayed <= 2 * NEAR || !self.checkpoints.is_costly(clop)
    }

    /// Leaves an error behind, for the start of the next statement if there is one.
    #[inline]
    pub fn resume(&mut self) {
        if self.is_running() {
            return;
        }
        if let Some(next) = self.segments.get(self.current + 1) {
            self.session.machine_mut().launch(&next.run.launch);
            self.current += 1;
        } else if let Some(level) = self.final_patch_level
            && !self.has_failed()
        {
            self.session.machine_mut().code.set_patch_level(level);
        }
    }

    /// Runs one instruction, and tells which unless it failed.
    #[inline]
    pub fn step(&mut self) -> Option<(CodeAddress, Instruction)> {
        self.resume();
        let upcoming = self.machine().upcoming();
        let started = self.now();
        self.session.machine_mut().step();
        self.last_stepped = started..self.now();
        self.settle();
        if self.has_failed() { None } else { upcoming }
    }

    /// Runs at full speed as [`Machine::run`] does, so to the end of the statement at most.
    pub fn run(&mut self, until: u64) {
        self.resume();
        let until = until.min(self.next_checkpoint());
        self.session.machine_mut().run(until);
        self.settle();
    }

    /// The same, with a listener.
    fn run_heard(&mut self, until: u64, listener: &mut Listener) {
        self.resume();
        let until = until.min(self.next_checkpoint());
        self.session.machine_mut().run_heard(until, listener);
        self.settle();
    }

    fn next_checkpoint(&self) -> u64 {
        self.checkpoints.due().max(self.now() + 1)
    }

    /// Runs as much of one instruction as the recorder admits.
    fn record(&mut self, recorder: &mut Recorder) {
        self.resume();
        self.is_inside_instruction = !self.session.machine_mut().record(recorder);
        if !self.is_inside_instruction {
            self.settle();
        }
    }

    /// Does what is due after the machine has run: at the frontier, printing, reading on and a checkpoint.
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
        if is_new && self.checkpoints.is_due(self.session.machine()) {
            self.checkpoints.add(self.session.machine_mut(), self.current);
        }
    }

    #[cold]
    fn attend(&mut self) {
        self.transcript.begin(self.frontier);
        self.session.attend(&mut self.transcript);
        self.is_frontier_waiting = self.session.waits_for_input();
        if self.has_failed() {
            // Reading on tells whether this is the end. It launches the machine, which is then put back.
            let failed = self.session.machine_mut().snapshot();
            let segment = self.current;
            self.transcript.begin(self.frontier + 1);
            self.read_on();
            if self.is_complete() {
                self.transcript.backdate(self.frontier);
            }
            self.session.machine_mut().restore(&failed);
            self.current = segment;
        } else if !self.is_running() {
            self.read_on();
        }
    }

    fn read_on(&mut self) {
        match self.session.next_run(&mut self.transcript) {
            Some(run) => {
                self.current = self.segments.len();
                self.segments.push(Segment { run, start: self.frontier });
                // Assembly may begin with a read.
                self.session.attend(&mut self.transcript);
                self.is_frontier_waiting = self.session.waits_for_input();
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
        if self.is_inside_instruction || self.now() > clop || checkpoint.snapshot.clops() > self.now() + 2 * CLOSE {
            self.session.machine_mut().restore(&checkpoint.snapshot);
            self.current = checkpoint.segment;
            self.is_inside_instruction = false;
        }
        for (which, distance) in [(Near::WayBehind, FURTHER), (Near::Behind, NEAR), (Near::JustBehind, CLOSE)] {
            if clop.saturating_sub(self.now()) > 2 * distance {
                self.advance(clop - distance);
                if self.now() <= clop {
                    self.checkpoints.set_near(which, self.session.machine_mut(), self.current);
                }
            }
        }
        self.advance(clop);
        if self.now() > clop.max(self.start) && self.now() - self.last_started > NEAR {
            self.long_instruction = self.last_started..self.now();
            self.checkpoints.set_near(Near::AfterLongInstruction, self.session.machine_mut(), self.current);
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

    /// Goes to `clop`, a moment between instructions of the statement with the index `segment`. This tells a
    /// statement's start from the error of the one before, which has the same clop.
    pub fn seek_in(&mut self, segment: usize, clop: u64) {
        self.seek(clop);
        if self.current < segment {
            self.resume();
        }
    }

    /// Goes on to `clop` for a quick look, leaving no checkpoints on the way. It suits many looks in order.
    pub fn visit(&mut self, clop: u64) {
        let is_near_ahead = (self.now()..self.now() + FURTHER).contains(&clop) && !self.is_inside_instruction;
        if is_near_ahead { self.advance(clop) } else { self.seek(clop) }
    }

    fn advance(&mut self, until: u64) {
        while self.now() < until && !self.is_over() {
            self.go_towards(until);
        }
    }

    /// Stepping notes which pages of the stack it writes, so that the next restore copies only those. That repays its
    /// slowness over a short way, and over a longer one if there are many such pages.
    fn go_towards(&mut self, until: u64) {
        let stepped = (self.machine().stack_words_reached() as u64 / WORDS_PER_STEPPED_CLOP).clamp(2 * CLOSE, 4 * NEAR);
        if until - self.now() > stepped {
            self.run(until);
        } else {
            self.step();
        }
    }
}

//! A CalcuList session: definitions, history, service commands and files. Knows nothing of stepping.
//!
//! `run`, the shell and the debugger all drive it the same way: [`Session::next_run`] reads up to a statement with
//! code and launches it, the caller runs the machine, and [`Session::attend`] deals with each pause.

mod completion;
mod console;
mod data_files;
mod describe;
mod evaluate;
mod experiment;
mod export;
mod failure;
mod functions;
mod history;
mod input;
mod listings;
mod output;
mod outside;
mod recording;
mod requests;
mod running;
mod service;
mod settings;
mod statements;
mod values;

#[cfg(test)]
mod tests;

pub use completion::complete;
pub use console::{Console, Errors};
pub use describe::Frame;
pub use experiment::{Cost, Experiment, ExperimentEnd};
use history::Remembered;
use input::OpenText;
pub use input::Script;
use outside::Outside;
pub use outside::{InputLine, WriteReport, reason};
pub use running::Run;
use running::Running;
pub use settings::Settings;

use std::rc::Rc;

use crate::compiler::{GlobalId, Program, Unit};
use crate::diagnostic::Diagnostic;
use crate::instruction::{Data, Operation};
use crate::machine::{Address, Machine, MemoryRefused};
use crate::syntax::Decision;
use crate::text::Sources;

#[derive(Debug)]
pub struct Session {
    settings: Settings,
    sources: Sources,
    /// Shared with a copy, until either compiles something.
    program: Rc<Program>,
    machine: Machine,
    debug: bool,
    halted: bool,
    failures: u64,
    outside: Outside,
    /// The innermost import last.
    inputs: Vec<OpenText>,
    /// The program's dialect, or the shell's so far.
    decision: Decision,
    history: Vec<Remembered>,
    statements: u64,
    last_clops: u64,
    running: Option<Running>,
    /// Statements are compiled and taken to succeed, but not run.
    dry: bool,
    /// `!tailOpt` is overruled.
    tail_calls_forced: bool,
    /// Whether CODE has a `WRITE`, whose text must come before what its statement prints.
    writes_to_console: bool,
}

impl Session {
    pub fn new(settings: &Settings) -> Result<Self, MemoryRefused> {
        let words = settings.memory_words.clamp(*Settings::MEMORY_RANGE.start(), *Settings::MEMORY_RANGE.end());
        Ok(Self {
            settings: Settings { memory_words: words, ..settings.clone() },
            sources: Sources::default(),
            program: Rc::new(Program::new(settings.tail_calls)),
            machine: Machine::new(words, settings.seed, settings.gc_stress)?,
            debug: false,
            halted: false,
            failures: 0,
            outside: Outside::new(settings),
            inputs: Vec::new(),
            decision: settings.dialect.map(Decision::chosen).unwrap_or_default(),
            history: Vec::new(),
            statements: 0,
            last_clops: 0,
            running: None,
            dry: false,
            tail_calls_forced: false,
            writes_to_console: false,
        })
    }

    /// Compiles `script` without running it. Returns the session that holds its code, and its errors.
    pub fn survey(script: &Script, settings: &Settings) -> Result<(Self, Vec<Diagnostic>), MemoryRefused> {
        let mut session = Self::new(&Settings { memory_words: 0, ..settings.clone() })?;
        let mut errors = Errors::default();
        session.dry = true;
        session.outside.rehearse();
        session.load(script);
        session.load_utilities(&mut errors);
        while session.next_run(&mut errors).is_some() {}
        Ok((session, errors.0))
    }

    /// A second session in the same state, which shares only the record of the outside.
    pub fn fork(&mut self) -> Result<Self, MemoryRefused> {
        let mut machine = Machine::new(self.settings.memory_words, self.settings.seed, self.settings.gc_stress)?;
        machine.code = self.machine.code.clone();
        machine.restore(&self.machine.snapshot());
        machine.set_tape(self.machine.tape().copy());
        Ok(Self {
            settings: self.settings.clone(),
            sources: self.sources.clone(),
            program: Rc::clone(&self.program),
            machine,
            outside: self.outside.clone(),
            inputs: self.inputs.clone(),
            decision: self.decision.clone(),
            history: self.history.clone(),
            running: self.running.clone(),
            ..*self
        })
    }

    /// A session that only holds what this one has compiled, to be looked at and not run.
    pub fn compiled_copy(&self) -> Result<Self, MemoryRefused> {
        let mut copy = Self::new(&Settings { memory_words: 0, ..self.settings.clone() })?;
        copy.sources = self.sources.clone();
        copy.program = Rc::clone(&self.program);
        copy.machine.code = self.machine.code.clone();
        copy.decision = self.decision.clone();
        Ok(copy)
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    fn program_mut(&mut self) -> &mut Program {
        Rc::make_mut(&mut self.program)
    }

    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// For a caller that runs the machine itself, and calls [`Session::attend`] at its pauses.
    pub fn machine_mut(&mut self) -> &mut Machine {
        &mut self.machine
    }

    /// Whether `!debug on` is in force.
    pub fn wants_debugger(&self) -> bool {
        self.debug
    }

    pub fn writes_to_console(&self) -> bool {
        self.writes_to_console
    }

    /// Whether a `halt` has been read.
    pub fn has_halted(&self) -> bool {
        self.halted
    }

    /// How many statements have failed.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    /// Sets tail calls for good, or with `None`, leaves them to `!tailOpt` again.
    pub fn force_tail_calls(&mut self, on: Option<bool>) {
        self.tail_calls_forced = on.is_some();
        if let Some(on) = on {
            self.set_tail_calls(on);
        }
    }

    fn set_tail_calls(&mut self, on: bool) {
        let unit = self.program_mut().set_tail_calls(on);
        self.install(&unit, None);
        if let Some(Running { run, .. }) = &mut self.running {
            run.tail_calls = on;
            run.launch.patch_level = self.machine.code.patch_level();
        }
    }

    /// Leaves only the launched statement: nothing after it is read, and no failure before it counts.
    pub fn stop_reading(&mut self) {
        self.inputs.clear();
        self.failures = 0;
    }

    fn reject(&mut self, error: Diagnostic, console: &mut dyn Console) {
        self.failures += 1;
        let cause = self.failed_definition(&error);
        console.report(error.with_optional_help(cause), &self.sources);
    }

    fn install(&mut self, unit: &Unit, data: Option<Rc<Data>>) {
        self.machine.code.append(&unit.instructions, &unit.strings, data);
        self.writes_to_console |= unit.instructions.iter().any(|instruction| instruction.operation == Operation::Write);
        for (address, instruction) in &unit.patches {
            self.machine.code.patch(*address, *instruction);
        }
    }

    pub fn global_address(global: GlobalId) -> Address {
        Address(2 * i64::from(global.0))
    }
}

//! A CalcuList session: definitions, history, service commands and files. Knows nothing of stepping.
//!
//! `run`, the shell and the debugger all drive it the same way: [`Session::next_run`] reads up to a statement with
//! code and launches it, the caller runs the machine, and [`Session::attend`] deals with each pause.

mod completion;
mod console;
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
mod requests;
mod service;
mod settings;
mod values;

#[cfg(test)]
mod tests;

pub use completion::complete;
pub use console::{Console, Errors};
pub use describe::Frame;
pub use experiment::{Cost, Experiment, ExperimentEnd};
use history::Remembered;
use input::{Input, Item};

pub use input::Script;
use output::Printing;
use outside::Outside;
pub use outside::{InputLine, WriteReport, reason};
pub use settings::Settings;

use std::rc::Rc;

use crate::compiler::{GlobalId, Program, Unit};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Dialect;
use crate::instruction::{Data, Operation, Type};
use crate::machine::{Address, Fault, Launch, Machine, MemoryRefused, Status};
use crate::syntax::tree::{Assigned, Expression, ExpressionKind, Literal, Statement, StatementKind};
use crate::syntax::{Decision, data};
use crate::text::{LARGEST_DATA_FILE, Sources, Span};

/// Clops between two looks at the console: a few milliseconds.
const SLICE: u64 = 20_000_000;

/// A statement with code, or an assembly program, that has been launched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub launch: Launch,
    pub span: Span,
    /// It only sets a label's variables to null.
    pub is_declaration: bool,
    pub tail_calls: bool,
    /// What it prints goes to a file.
    pub writes_file: bool,
    /// Which of the statements read it is, whether they had code or not.
    pub number: u64,
}

#[derive(Clone, Debug)]
struct Running {
    run: Run,
    started: u64,
    defines: Option<GlobalId>,
    printing: Printing,
}

#[derive(Debug)]
pub struct Session {
    pub settings: Settings,
    pub sources: Sources,
    pub program: Program,
    pub machine: Machine,
    /// Whether `!debug on` is in force.
    pub debug: bool,
    /// Whether a `halt` has been read.
    pub halted: bool,
    /// How many statements have failed.
    pub failures: u64,
    outside: Outside,
    /// The innermost import last.
    inputs: Vec<Input>,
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
            program: Program::new(settings.tail_calls),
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
            program: self.program.clone(),
            machine,
            outside: self.outside.clone(),
            inputs: self.inputs.clone(),
            decision: self.decision.clone(),
            history: self.history.clone(),
            running: self.running.clone(),
            ..*self
        })
    }

    /// From here on, this session and its forks read each file once, and hold what they write.
    pub fn start_recording(&mut self) {
        self.outside.start_recording();
    }

    /// Makes the writes that are still held, and goes back to reading and writing at once.
    pub fn stop_recording(&mut self, console: &mut dyn Console) {
        for failure in self.outside.release_writes(u64::MAX, Some(true)).failures {
            self.reject(failure, console);
        }
        self.outside.stop_recording();
    }

    /// For a session that runs the same program again, perhaps with more statements at its end.
    pub fn share_record_of(&mut self, other: &Session) {
        self.outside.share_record_of(&other.outside);
    }

    /// Makes the held writes of the statements before the one with this [`Run::number`].
    ///
    /// `consent` is the user's answer, once a report has said that the program would overwrite its own source.
    pub fn release_writes(&self, number: u64, consent: Option<bool>) -> WriteReport {
        self.outside.release_writes(number, consent)
    }

    /// Sets tail calls for good, or with `None`, leaves them to `!tailOpt` again.
    pub fn force_tail_calls(&mut self, on: Option<bool>) {
        self.tail_calls_forced = on.is_some();
        if let Some(on) = on {
            self.set_tail_calls(on);
        }
    }

    fn set_tail_calls(&mut self, on: bool) {
        let unit = self.program.set_tail_calls(on);
        self.install(&unit, None);
        if let Some(Running { run, .. }) = &mut self.running {
            (run.tail_calls, run.launch.patch_level) = (on, self.machine.code.patch_level());
        }
    }

    /// Drops all that is left to read.
    pub fn stop_reading(&mut self) {
        self.inputs.clear();
    }

    /// The run that has been launched and has not ended.
    pub fn current_run(&self) -> Option<Run> {
        self.running.as_ref().map(|running| running.run)
    }

    /// Runs `script` as a whole program, after `Utilities.cl`.
    pub fn run_program(&mut self, script: &Script, console: &mut dyn Console) {
        self.load(script);
        self.load_utilities(console);
        self.run_all(console);
    }

    /// Runs all that is left to read.
    pub fn run_all(&mut self, console: &mut dyn Console) {
        while self.next_run(console).is_some() {
            self.complete_run(console);
        }
    }

    /// Runs the launched statement to its end. An interruption also drops what is left to read.
    pub fn complete_run(&mut self, console: &mut dyn Console) {
        while self.running.is_some() {
            self.machine.run(self.machine.clops() + SLICE);
            if self.machine.status() == Status::Running && !self.machine.is_output_full() && !self.writes_to_console {
                self.print_early(console);
            }
            if console.is_interrupted() && self.machine.status() == Status::Running {
                self.machine.abort(Fault::Interrupted);
            }
            self.attend(console);
            if let Some(fault) = self.printing_fault() {
                self.machine.abort(fault);
            }
            if self.waits_for_input() {
                self.ask_for_line(console);
            }
        }
        if console.is_interrupted() {
            self.inputs.clear();
        }
    }

    /// Whether the machine has paused for something that [`Session::attend`] deals with.
    #[inline]
    pub fn needs_attention(&self) -> bool {
        let machine = &self.machine;
        machine.status() != Status::Running
            || machine.is_output_full()
            || machine.written().is_some()
            || machine.request().is_some()
    }

    /// Deals with a pause of the machine, once: prints what is due, answers a request, or ends the statement.
    pub fn attend(&mut self, console: &mut dyn Console) {
        if self.machine.status() == Status::Running {
            self.print_written(console);
            if self.machine.is_output_full() {
                self.print_output(console);
            }
            self.answer_request(console);
            return;
        }
        self.print_output(console);
        let Some(Running { run, started, defines, printing }) = self.running.take() else { return };
        if !run.is_declaration {
            self.last_clops = self.machine.clops() - started;
        }
        let failure = self.failure();
        let printed = self.end_printing(printing, failure.is_none(), console).map_err(|error| error.at(run.span));
        match printed.and(failure.map_or(Ok(()), Err)) {
            Ok(()) => defines.into_iter().for_each(|global| self.program.symbols.confirm(global)),
            Err(error) => self.reject(error, console),
        }
    }

    fn reject(&mut self, error: Diagnostic, console: &mut dyn Console) {
        self.failures += 1;
        let cause = self.failed_definition(&error);
        console.report(error.with_optional_help(cause), &self.sources);
    }

    /// Carries out statements up to one with code, and launches that.
    pub fn next_run(&mut self, console: &mut dyn Console) -> Option<Run> {
        while let Some(item) = self.next_item(console) {
            self.statements += 1;
            let outcome = item.and_then(|item| match item {
                Item::Statement(statement) => self.statement(&statement, console),
                Item::Assembly(program) => {
                    let unit = self.program.assemble(&program, &self.sources)?;
                    Ok(Some(self.launch(&unit, None, program.span, RunKind::Assembly)))
                }
            });
            match outcome {
                Ok(None) => {}
                Ok(run) => return run,
                Err(error) => self.reject(error, console),
            }
        }
        None
    }

    fn statement(&mut self, statement: &Statement, console: &mut dyn Console) -> Result<Option<Run>, Diagnostic> {
        let Statement { span, dialect, .. } = *statement;
        let run = match &statement.kind {
            StatementKind::Halt => {
                self.halted = true;
                self.inputs.clear();
                return Ok(None);
            }
            StatementKind::Service(service) => return self.service(service, span, console),
            StatementKind::Function { function, body } => {
                let unit = self.program.function(function, body, span, &self.sources)?;
                self.install(&unit, None);
                None
            }
            StatementKind::Namespace(label) => {
                self.program.set_namespace(label.as_ref())?;
                None
            }
            StatementKind::Label(declaration) => {
                let unit = self.program.label(declaration, span, dialect)?;
                Some(self.launch(&unit, None, span, RunKind::Declaration))
            }
            StatementKind::Query { file, printed } => {
                let name = file.as_ref().map(|file| self.file_name(file)).transpose()?;
                let unit = self.program.query(printed, span, dialect)?;
                Some(self.launch(&unit, None, span, RunKind::Statement { file: name }))
            }
            StatementKind::Assignment(assignment) => {
                let data = match &assignment.value {
                    Assigned::File(texts) => Some(Rc::new(self.read_data(texts, dialect, console)?)),
                    _ => None,
                };
                let unit = self.program.assignment(assignment, span, dialect)?;
                Some(self.launch(&unit, data, span, RunKind::Statement { file: None }))
            }
        };
        self.remember(statement);
        Ok(run)
    }

    fn install(&mut self, unit: &Unit, data: Option<Rc<Data>>) {
        self.machine.code.append(&unit.instructions, &unit.strings, data);
        self.writes_to_console |= unit.instructions.iter().any(|instruction| instruction.operation == Operation::Write);
        unit.patches.iter().for_each(|(address, instruction)| self.machine.code.patch(*address, *instruction));
    }

    fn launch(&mut self, unit: &Unit, data: Option<Rc<Data>>, span: Span, kind: RunKind) -> Run {
        self.install(unit, data);
        let (code_end, patch_level) = (self.machine.code.end(), self.machine.code.patch_level());
        let is_assembly = kind == RunKind::Assembly;
        let launch =
            Launch { entry: unit.entry, code_end, patch_level, max_clops: self.settings.max_clops, is_assembly };
        let (is_declaration, tail_calls) = (kind == RunKind::Declaration, self.program.tail_calls());
        let writes_file = matches!(kind, RunKind::Statement { file: Some(_) });
        let run = Run { launch, span, is_declaration, tail_calls, writes_file, number: self.statements };
        if self.dry {
            unit.defines.into_iter().for_each(|global| self.program.symbols.confirm(global));
        } else {
            self.machine.launch(&launch);
            let printing = Printing::new(if let RunKind::Statement { file } = kind { file } else { None });
            self.running = Some(Running { run, started: self.machine.clops(), defines: unit.defines, printing });
        }
        run
    }

    pub fn global_address(global: GlobalId) -> Address {
        Address(2 * i64::from(global.0))
    }

    /// The string that a literal or a global gives as a file name or a key.
    fn text_of(&self, text: &Expression) -> Result<String, Diagnostic> {
        let variable = match &text.kind {
            ExpressionKind::Literal(Literal::String(text)) => return Ok(text.to_string()),
            ExpressionKind::Variable(variable) => variable,
            _ => return Ok(String::new()),
        };
        let name = self.sources.text(text.span);
        let Some(global) = self.program.global_named(variable) else {
            let error = Diagnostic::new(Code::UnknownName, format!("`{name}` is not defined")).at(text.span);
            return Err(error.with_help(format!("for a name that is meant as it stands, write `\"{name}\"`")));
        };
        let value = self.machine.stack_value(Self::global_address(global));
        if value.is(Type::String) || self.dry {
            return Ok(self.machine.chars(value.address()).collect());
        }
        Err(Diagnostic::new(Code::WrongType, format!("`{name}` must hold a string, not {}", value.described_type()))
            .at(text.span))
    }

    fn file_name(&self, text: &Expression) -> Result<String, Diagnostic> {
        let name = self.text_of(text)?;
        self.outside.require_allowed(&name).map_err(|error| error.at(text.span))?;
        Ok(name)
    }

    fn read_data(
        &mut self,
        texts: &[Expression],
        dialect: Dialect,
        console: &mut dyn Console,
    ) -> Result<Data, Diagnostic> {
        let (name, span) = (self.file_name(&texts[0])?, texts[0].span);
        let left_out: Vec<String> = texts[1..].iter().map(|key| self.text_of(key)).collect::<Result<_, _>>()?;
        if self.dry {
            return Ok(Data::default());
        }
        let found = self.outside.read(self.statements, &name, "", LARGEST_DATA_FILE).map_err(|error| error.at(span))?;
        if let Some(notice) = &found.notice {
            console.notice(notice);
        }
        let source = self.sources.add(&name, Rc::clone(&found.text));
        let read_at = format!("read at {}", self.sources.place(span));
        let read = if data::is_json_lines(&name) { data::read_lines } else { data::read };
        let file = read(&found.text, source, &left_out, dialect).map_err(|error| error.with_note(&read_at))?;
        if let Some(warning) = file.warning {
            console.warn(&warning.with_note(read_at), &self.sources);
        }
        self.sources.forget_from(source);
        Ok(file.data)
    }
}

#[derive(PartialEq)]
enum RunKind {
    /// With the file that its output goes to.
    Statement {
        file: Option<String>,
    },
    Declaration,
    Assembly,
}

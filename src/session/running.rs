//! Takes a statement with code from its launch to its end.

use std::rc::Rc;

use super::output::Printing;
use super::{Console, Script, Session};
use crate::compiler::{GlobalId, Unit};
use crate::instruction::Data;
use crate::machine::{Fault, Launch, Status};
use crate::text::Span;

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
pub(super) struct Running {
    pub run: Run,
    /// The clop at which it was launched.
    pub started: u64,
    /// The global that exists once it has succeeded.
    pub defines: Option<GlobalId>,
    pub printing: Printing,
}

#[derive(PartialEq)]
pub(super) enum RunKind {
    Statement,
    /// A query whose output goes to the file with this name.
    QueryToFile(String),
    Declaration,
    Assembly,
}

impl Session {
    pub(super) fn launch(&mut self, unit: &Unit, data: Option<Rc<Data>>, span: Span, kind: RunKind) -> Run {
        self.install(unit, data);
        let launch = Launch {
            entry: unit.entry,
            code_end: self.machine.code.end(),
            patch_level: self.machine.code.patch_level(),
            max_clops: self.settings.max_clops,
            is_assembly: kind == RunKind::Assembly,
        };
        let run = Run {
            launch,
            span,
            is_declaration: kind == RunKind::Declaration,
            tail_calls: self.program.tail_calls(),
            writes_file: matches!(kind, RunKind::QueryToFile(_)),
            number: self.statements,
        };
        if self.dry {
            self.confirm(unit.defines);
            return run;
        }
        self.machine.launch(&launch);
        let file = if let RunKind::QueryToFile(name) = kind { Some(name) } else { None };
        let printing = Printing::new(file);
        self.running = Some(Running { run, started: self.machine.clops(), defines: unit.defines, printing });
        run
    }

    /// Makes known the global, if any, that a statement has succeeded in defining.
    pub(super) fn confirm(&mut self, defined: Option<GlobalId>) {
        if let Some(global) = defined {
            self.program_mut().symbols.confirm(global);
        }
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
        match (printed, failure) {
            (Err(error), _) | (Ok(()), Some(error)) => self.reject(error, console),
            (Ok(()), None) => self.confirm(defines),
        }
    }
}

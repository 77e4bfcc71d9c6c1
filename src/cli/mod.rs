//! Turns flags into work: the debugger, `run`, `repl`, `code` and `check`.

mod arguments;
mod camera;
mod check;
mod debug;
mod environment;
mod input;
mod shell;
mod streams;
mod unattended;

use std::io;
use std::path::Path;
use std::process::ExitCode;

use arguments::{Action, CommandLine, Debugging};
use clap::{CommandFactory, Parser};
use streams::Streams;

use crate::debugger::refuse;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::session::{Console, Script, Session, Settings, reason};
use crate::text::Sources;
use crate::workspace::cannot;

/// The exit status for bad usage or an unreadable file.
const MISUSE: u8 = 2;

/// The stack that Linux and macOS give a program. Windows gives an eighth of it.
const STACK_BYTES: usize = 8 << 20;

/// How the user's program fared. Work that could not begin is an error instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verdict {
    Success,
    Failure,
}

impl Verdict {
    fn failure_if(has_failed: bool) -> Self {
        if has_failed { Verdict::Failure } else { Verdict::Success }
    }
}

/// The `calculist` program: reads the process's arguments, does the work and returns the exit status.
pub fn main() -> ExitCode {
    let arguments = CommandLine::parse();
    let mut streams = Streams::new();
    match stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || dispatch(&arguments, &mut streams)) {
        Ok(verdict) => streams.finish(verdict),
        Err(error) => {
            streams.report(diagnose(&error), &Sources::default());
            MISUSE.into()
        }
    }
}

/// What is not a diagnostic yet is a failure of the system, with what was being done in front of it.
fn diagnose(error: &anyhow::Error) -> Diagnostic {
    if let Some(diagnostic) = error.downcast_ref::<Diagnostic>() {
        return diagnostic.clone();
    }
    let mut parts = Vec::new();
    for cause in error.chain() {
        if let Some(system_error) = cause.downcast_ref::<io::Error>() {
            parts.push(reason(system_error));
            break;
        }
        parts.push(cause.to_string());
    }
    Diagnostic::new(ErrorCode::File, parts.join(": "))
}

fn dispatch(arguments: &CommandLine, streams: &mut Streams) -> anyhow::Result<Verdict> {
    let mut settings = arguments.machine.settings();
    if let Some(path) = &arguments.machine.input {
        settings.input = Some(input::read_input_file(path, streams)?.into());
    }
    let Some(action) = &arguments.action else {
        settings.has_piped_input = input::is_input_piped();
        return debug::debug(arguments, &settings, streams);
    };
    if arguments.debugging != Debugging::default() {
        anyhow::bail!(refuse("a file before the command, --do, --batch and --snapshot are for the debugger alone"));
    }
    match action {
        Action::Run { file } => run(&read(file, streams)?, &settings, streams),
        Action::Repl => shell::shell(&settings, environment::look_for_terminal(&arguments.screen), streams),
        Action::Code { file, asm } => code(&read(file, streams)?, *asm, &settings, streams),
        Action::Check { file, deny_warnings, format } => {
            check::check(&read(file, streams)?, *deny_warnings, *format, &settings, streams)
        }
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut CommandLine::command(), "calculist", &mut script);
            streams.write(&String::from_utf8_lossy(&script));
            Ok(Verdict::Success)
        }
    }
}

fn read(path: &Path, streams: &mut Streams) -> Result<Script, Diagnostic> {
    Script::read(path, streams).map_err(|error| cannot("read", path, &error))
}

fn run(script: &Script, settings: &Settings, streams: &mut Streams) -> anyhow::Result<Verdict> {
    let mut session = Session::new(settings)?;
    session.run_program(script, streams);
    let verdict = Verdict::failure_if(session.failures() > 0);
    // The process is about to end, which frees a long program far sooner than dropping its parts would.
    std::mem::forget(session);
    Ok(verdict)
}

fn code(script: &Script, as_assembly: bool, settings: &Settings, streams: &mut Streams) -> anyhow::Result<Verdict> {
    let (session, text, errors) = if as_assembly {
        Session::export(script, settings)?
    } else {
        let (session, errors) = Session::survey(script, settings)?;
        let listing = session.listing();
        (session, listing, errors)
    };
    streams.write(&text);
    let verdict = Verdict::failure_if(!errors.is_empty());
    for error in errors {
        streams.report(error, session.sources());
    }
    Ok(verdict)
}

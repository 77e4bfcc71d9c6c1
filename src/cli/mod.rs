//! Turns flags into work: the debugger, `run`, `repl`, `code` and `check`.

mod arguments;
mod check;
mod debug;
mod shell;
mod streams;

use std::path::Path;
use std::process::ExitCode;

use arguments::{Action, Arguments, Debugging};
use clap::{CommandFactory, Parser};
use streams::Streams;

use crate::debugger::document::cannot;
use crate::debugger::refuse;
use crate::diagnostic::Diagnostic;
use crate::session::{Console, Script, Session, Settings};
use crate::text::Sources;

/// The exit status for bad usage or an unreadable file.
const MISUSE: u8 = 2;

/// Whether something in the user's program failed, or else why the work could not begin.
type Outcome = Result<bool, Diagnostic>;

/// The `calculist` program: reads the process's arguments, does the work and returns the exit status.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut streams = Streams::new();
    match dispatch(&arguments, &mut streams) {
        Ok(has_failed) => streams.finish(has_failed).into(),
        Err(error) => {
            streams.report(error, &Sources::default());
            MISUSE.into()
        }
    }
}

fn dispatch(arguments: &Arguments, streams: &mut Streams) -> Outcome {
    let settings = arguments.machine.settings();
    let Some(action) = &arguments.action else { return debug::debug(arguments, &settings, streams) };
    if arguments.debugging != Debugging::default() {
        return Err(refuse("a file before the command, --do, --batch and --snapshot are for the debugger alone"));
    }
    match action {
        Action::Run { file } => run(&read(file, streams)?, &settings, streams),
        Action::Repl => shell::shell(&settings, debug::look(&arguments.screen, true), streams),
        Action::Code { file, asm } => code(&read(file, streams)?, *asm, &settings, streams),
        Action::Check { file, deny_warnings, format } => {
            check::check(&read(file, streams)?, *deny_warnings, *format, &settings, streams)
        }
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "calculist", &mut script);
            streams.write(&String::from_utf8_lossy(&script));
            Ok(false)
        }
    }
}

fn read(path: &Path, streams: &mut Streams) -> Result<Script, Diagnostic> {
    Script::read(path, streams).map_err(|error| cannot("read", path, &error))
}

fn run(script: &Script, settings: &Settings, streams: &mut Streams) -> Outcome {
    let mut session = Session::new(settings)?;
    session.run_program(script, streams);
    Ok(session.failures > 0)
}

fn code(script: &Script, as_assembly: bool, settings: &Settings, streams: &mut Streams) -> Outcome {
    let (session, text, errors) = if as_assembly {
        Session::export(script, settings)?
    } else {
        let (session, errors) = Session::survey(script, settings)?;
        let listing = session.listing();
        (session, listing, errors)
    };
    streams.write(&text);
    let has_failed = !errors.is_empty();
    errors.into_iter().for_each(|error| streams.report(error, &session.sources));
    Ok(has_failed)
}

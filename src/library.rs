//! The public face of the crate. What is public is promised, so it speaks in text and hides every layer.

use std::io;

use crate::batch::Batch;
use crate::command::Command;
use crate::diagnostic::Diagnostic;
use crate::session::{Console, Script, Session, Settings};
use crate::text::Sources;
use crate::tui::{Look, snapshot};
use crate::workspace::Document;

/// Why a run could not begin, or a debugger command was refused. It displays as the program would print it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

fn error(diagnostic: impl Into<Diagnostic>) -> Error {
    Error(diagnostic.into().without_place().render(&Sources::default(), false).trim_end().to_owned())
}

/// What a program did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// All that it printed.
    pub output: String,
    /// A report for each statement that failed, as `calculist run` prints it.
    pub errors: Vec<String>,
    /// The micro-instructions of all its statements.
    pub clops: u64,
}

/// A wrapper, so that the crate's own trait does not show on a public type.
struct OutcomeConsole(Outcome);

impl Console for OutcomeConsole {
    fn print(&mut self, text: &str) -> io::Result<()> {
        self.0.output.push_str(text);
        Ok(())
    }

    fn notice(&mut self, _text: &str) {}

    fn report(&mut self, diagnostic: Diagnostic, sources: &Sources) {
        self.0.errors.push(diagnostic.render(sources, false));
    }
}

/// Runs `source` as `calculist run` would. `name` appears in errors, and is assembly if it ends in `.clm`.
///
/// The output is held in memory, so give a program that may not end [`Settings::max_clops`].
///
/// # Errors
///
/// If the computer cannot provide the memory asked for. Errors in the program are in the [`Outcome`].
pub fn run(name: &str, source: &str, settings: &Settings) -> Result<Outcome, Error> {
    let (mut session, mut console) = (Session::new(settings).map_err(error)?, OutcomeConsole(Outcome::default()));
    session.run_program(&Script::new(name, source), &mut console);
    Ok(Outcome { clops: session.machine().clops(), ..console.0 })
}

/// The debugger without a terminal.
#[derive(Debug)]
pub struct Debugger(Batch);

impl Debugger {
    /// Pauses before the first statement of `source` that runs code.
    ///
    /// # Errors
    ///
    /// If the computer cannot provide the memory asked for.
    pub fn new(name: &str, source: &str, settings: &Settings) -> Result<Self, Error> {
        Batch::new(Some(Document::unsaved(name, source)), settings, Look::default()).map(Self).map_err(error)
    }

    /// Carries out a command as `--do` does, and returns what `--batch` would print.
    ///
    /// # Errors
    ///
    /// If the command is misspelt, or cannot be carried out at this moment.
    pub fn command(&mut self, command: &str) -> Result<String, Error> {
        let answer = self.0.answer(&Command::parse(command).map_err(error)?);
        match answer.refusal {
            Some(refusal) => Err(error(refusal)),
            None => Ok(answer.text),
        }
    }

    /// The clop that the run is paused at.
    pub fn clop(&self) -> u64 {
        self.0.workspace().scene().situation.clop
    }

    /// The memory held for going back in time.
    pub fn history_bytes(&self) -> usize {
        self.0.workspace().history_bytes()
    }

    /// The screen as plain text.
    pub fn screen_text(&mut self, columns: u16, rows: u16) -> String {
        snapshot::text(&self.0.render(columns, rows))
    }

    /// The screen as an SVG picture.
    pub fn screen_svg(&mut self, columns: u16, rows: u16) -> String {
        snapshot::svg(&self.0.render(columns, rows))
    }
}

//! Where a session's results, notices and errors go.

use std::io;

use super::InputLine;
use crate::diagnostic::Diagnostic;
use crate::text::Sources;

pub trait Console {
    /// Takes a piece of the program's results. An error stops the printing, and fails the statement unless it is
    /// of the kind `FileTooLarge`, by which a console says that it has kept all it wants.
    fn print(&mut self, text: &str) -> io::Result<()>;

    /// A line that is no result: an echo, or word of a file written.
    fn notice(&mut self, text: &str);

    fn report(&mut self, diagnostic: Diagnostic, sources: &Sources);

    /// Tells of something doubtful in a statement that goes on all the same.
    fn warn(&mut self, warning: &Diagnostic, sources: &Sources) {
        for line in warning.render(sources, false).lines() {
            self.notice(line);
        }
    }

    /// Waits for the user to give a line of input. `None` if they interrupt instead.
    fn read_line(&mut self) -> Option<InputLine> {
        Some(InputLine::EndOfInput)
    }

    /// Takes note of a line that the program reads, for a console that does not show it anyway.
    fn echo(&mut self, _line: &str) {}

    /// Called now and then during a long run. Returns whether the user wants it stopped.
    fn is_interrupted(&mut self) -> bool {
        false
    }
}

/// Keeps the errors and drops the rest.
#[derive(Debug, Default)]
pub struct Errors(pub Vec<Diagnostic>);

impl Console for Errors {
    fn print(&mut self, _text: &str) -> io::Result<()> {
        Err(io::ErrorKind::FileTooLarge.into())
    }

    fn notice(&mut self, _text: &str) {}

    fn report(&mut self, diagnostic: Diagnostic, _sources: &Sources) {
        self.0.push(diagnostic);
    }
}

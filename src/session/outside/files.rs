//! Finds, reads and writes the files that a program names.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Mode, Outside};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::session::Console;
use crate::session::output::printing_error;
use crate::text::{Destination, FileIdentity, TextFile, check_writable, with_unix_line_ends, write_atomically};

#[derive(Clone, Debug)]
pub struct FoundFile {
    /// As the program spells it, with the ending if that was added.
    pub name: String,
    pub text: Rc<str>,
    pub identity: FileIdentity,
    /// That its encoding was guessed.
    pub notice: Option<String>,
}

/// What became of text that a program wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    Written,
    /// To standard output or standard error.
    Printed,
    Held,
    /// It would replace the program's own source, so the user will be asked.
    HeldForConsent,
}

/// The system's words for `error`, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase().replace("mib", "MiB");
    // Windows ends its messages with a full stop.
    text.split(" (os error").next().unwrap_or_default().trim_end_matches('.').to_owned()
}

pub(super) fn cannot_write(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::new(ErrorCode::File, format!("cannot write `{name}`: {}", reason(error)))
}

impl Outside {
    pub fn require_allowed(&self, name: &str) -> Result<(), Diagnostic> {
        if self.are_files_allowed {
            Ok(())
        } else {
            Err(Diagnostic::new(ErrorCode::FilesForbidden, format!("--no-files forbids using the file `{name}`")))
        }
    }

    /// Reads `name` as given, or else with the `ending` added.
    pub fn read(&self, statement: u64, name: &str, ending: &str, largest: u64) -> Result<FoundFile, Diagnostic> {
        self.require_allowed(name)?;
        let (spelling, path) = self.find(name, ending);
        let identity = FileIdentity::of(&path);
        if let Some(text) = self.contents.get(&identity) {
            return Ok(FoundFile { name: spelling, text: with_unix_line_ends(text).into(), identity, notice: None });
        }
        let from_disk = || match TextFile::read(&path, largest) {
            Ok(TextFile { text, format }) => {
                Ok(FoundFile { notice: format.notice(&spelling), name: spelling, text: text.into(), identity })
            }
            Err(error) => Err(Diagnostic::new(ErrorCode::File, format!("cannot read `{name}`: {}", reason(&error)))),
        };
        match self.record() {
            Some(record) => record.borrow_mut().reads.entry((statement, name.into())).or_insert_with(from_disk).clone(),
            None => from_disk(),
        }
    }

    /// The spelling that leads to a file, and its path: in the working directory, or else beside the program.
    fn find(&self, name: &str, ending: &str) -> (String, PathBuf) {
        let folders = [Some(Path::new("")), self.program.as_deref().and_then(Path::parent)];
        for folder in folders.into_iter().flatten() {
            for spelling in [name.to_owned(), format!("{name}{ending}")] {
                let path = folder.join(&spelling);
                if path.exists() && !path.is_dir() || self.contents.contains_key(&FileIdentity::of(&path)) {
                    return (spelling, path);
                }
            }
        }
        (name.to_owned(), name.into())
    }

    pub fn write(
        &mut self,
        statement: u64,
        name: &str,
        text: String,
        console: &mut dyn Console,
    ) -> Result<Delivery, Diagnostic> {
        self.require_allowed(name)?;
        let path = Path::new(name);
        match (Destination::of(path), &self.mode) {
            // Through the console, so that it takes its turn among the results, and does not spoil a screen.
            (Destination::StandardOutput, _) => match printing_error(console.print(&text)) {
                Some(error) => Err(error),
                None => Ok(Delivery::Printed),
            },
            (Destination::StandardError, Mode::Recorded(_) | Mode::Rehearsal) => {
                for line in text.lines() {
                    console.notice(line);
                }
                Ok(Delivery::Printed)
            }
            (destination, Mode::Direct) => {
                write_atomically(path, text.as_bytes()).map_err(|error| cannot_write(name, &error))?;
                Ok(if destination == Destination::StandardError { Delivery::Printed } else { Delivery::Written })
            }
            (destination, Mode::Recorded(_)) => {
                // The statement fails here if it would fail in `run`.
                check_writable(path).map_err(|error| cannot_write(name, &error))?;
                Ok(self.hold(statement, name, text, &destination))
            }
            (destination, Mode::Rehearsal) => Ok(self.hold(statement, name, text, &destination)),
        }
    }
}

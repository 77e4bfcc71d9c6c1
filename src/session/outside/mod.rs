//! The one door between a program and the world outside it.
//!
//! `run` goes straight through it. The debugger runs a program many times over and ahead of its user, so there the
//! door keeps a record: what comes in is read once and replayed, and what goes out is held until the user has got
//! that far.

mod files;
mod held;
mod input;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub use files::reason;
pub(super) use files::{Delivery, FoundFile};
use held::HeldWrite;
pub use held::WriteReport;
pub use input::InputLine;
use input::InputRecord;
use rustc_hash::FxHashMap;

use super::Settings;
use crate::diagnostic::Diagnostic;
use crate::text::FileIdentity;

/// What all the runs of one program share. Statements go by their number.
#[derive(Debug, Default)]
struct Record {
    reads: FxHashMap<(u64, String), Result<FoundFile, Diagnostic>>,
    /// The writes that need no more attention, in order: made, failed or turned down.
    settled: Vec<Rc<HeldWrite>>,
}

#[derive(Clone, Debug)]
enum Mode {
    Direct,
    Recorded(Rc<RefCell<Record>>),
    /// For a run that only serves to list or check the program. Writes are held for good, and never fail.
    Rehearsal,
}

/// A clone shares the record, and goes on holding writes of its own.
#[derive(Clone, Debug)]
pub(super) struct Outside {
    mode: Mode,
    input: Rc<RefCell<InputRecord>>,
    are_files_allowed: bool,
    /// The program's own file. A file that is not in the working directory is looked for beside it.
    program: Option<PathBuf>,
    /// What this run has written, oldest first.
    held: Vec<Rc<HeldWrite>>,
    /// What those writes would have left in each file.
    contents: FxHashMap<FileIdentity, Rc<str>>,
}

impl Outside {
    pub fn new(settings: &Settings) -> Self {
        Self {
            mode: Mode::Direct,
            input: Rc::new(RefCell::new(InputRecord::new(settings))),
            are_files_allowed: settings.files,
            program: None,
            held: Vec::new(),
            contents: FxHashMap::default(),
        }
    }

    pub fn set_program(&mut self, path: &Path) {
        self.program = Some(path.to_owned());
    }

    pub fn start_recording(&mut self) {
        self.mode = Mode::Recorded(Rc::default());
    }

    pub fn stop_recording(&mut self) {
        self.mode = Mode::Direct;
        self.held.clear();
        self.contents.clear();
    }

    pub fn share_record_of(&mut self, other: &Outside) {
        self.mode = other.mode.clone();
        self.input = Rc::clone(&other.input);
    }

    pub fn rehearse(&mut self) {
        self.mode = Mode::Rehearsal;
    }

    fn record(&self) -> Option<&RefCell<Record>> {
        match &self.mode {
            Mode::Recorded(record) => Some(record),
            Mode::Direct | Mode::Rehearsal => None,
        }
    }
}

//! The one gate through which a program reaches files.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic};
use crate::text::{TextFile, write_atomically};

/// A file's text, and the path that tells it from every other file.
#[derive(Clone, Debug)]
pub(super) struct Found {
    pub text: Rc<str>,
    pub path: PathBuf,
}

/// What each statement read and wrote, by the statement's number.
#[derive(Debug, Default)]
struct Memory {
    reads: FxHashMap<(u64, String), Result<Found, Diagnostic>>,
    writes: FxHashMap<(u64, String), Result<(), Diagnostic>>,
}

/// Clones share their memory, so a program that is run again reads what it read before and writes nothing twice.
#[derive(Clone, Debug)]
pub(super) struct Files {
    allowed: bool,
    /// Writes succeed without being made.
    pretends: bool,
    /// The program's folder, where a file is looked for when it is not in the working directory.
    pub folder: Option<PathBuf>,
    memory: Option<Rc<RefCell<Memory>>>,
}

/// The system's words for `error`, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase().replace("mib", "MiB");
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

impl Files {
    pub fn new(allowed: bool) -> Self {
        Self { allowed, pretends: false, folder: None, memory: None }
    }

    /// Starts a new memory, or ends remembering.
    pub fn remember(&mut self, wanted: bool) {
        self.memory = wanted.then(Rc::default);
    }

    pub fn pretend_to_write(&mut self) {
        self.pretends = true;
    }

    pub fn require_allowed(&self, name: &str) -> Result<(), Diagnostic> {
        if self.allowed {
            Ok(())
        } else {
            Err(Diagnostic::new(Code::FilesForbidden, format!("--no-files forbids using the file `{name}`")))
        }
    }

    /// Reads `name` as given, or else with the `ending` added.
    pub fn read(&self, statement: u64, name: &str, ending: &str, largest: u64) -> Result<Found, Diagnostic> {
        self.require_allowed(name)?;
        let read = || {
            let spellings = [name.to_owned(), format!("{name}{ending}")];
            let beside = self.folder.iter().flat_map(|folder| spellings.iter().map(|spelling| folder.join(spelling)));
            let mut candidates = spellings.iter().map(PathBuf::from).chain(beside);
            let path = candidates.find(|path| path.exists() && !path.is_dir()).unwrap_or_else(|| name.into());
            match TextFile::read(&path, largest) {
                Ok(file) => Ok(Found { text: file.text.into(), path: identity(&path) }),
                Err(error) => Err(Diagnostic::new(Code::File, format!("cannot read `{name}`: {}", reason(&error)))),
            }
        };
        match &self.memory {
            Some(memory) => memory.borrow_mut().reads.entry((statement, name.to_owned())).or_insert_with(read).clone(),
            None => read(),
        }
    }

    pub fn write(&self, statement: u64, name: &str, text: &str) -> Result<(), Diagnostic> {
        self.require_allowed(name)?;
        if self.pretends {
            return Ok(());
        }
        let write = || {
            write_atomically(Path::new(name), text.as_bytes())
                .map_err(|error| Diagnostic::new(Code::File, format!("cannot write `{name}`: {}", reason(&error))))
        };
        match &self.memory {
            Some(memory) => {
                memory.borrow_mut().writes.entry((statement, name.to_owned())).or_insert_with(write).clone()
            }
            None => write(),
        }
    }
}

pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

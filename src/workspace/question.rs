//! The questions that keep work from being lost.

use std::path::PathBuf;

use super::{Document, Reply, Response, Workspace};
use crate::command::Task;
use crate::debugger::{Pacer, Refusal};

#[derive(Debug)]
pub enum Question {
    /// The task would drop the unsaved work in the named program.
    Unsaved(String, Task),
    /// Both the file and the text here have changed.
    Conflict(Box<Document>),
    /// Saving under a new name would replace this file.
    Replace(PathBuf),
    /// The program writes to this file, which is its own source.
    OwnSource(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Yes,
    No,
    Cancel,
}

impl Question {
    pub fn text(&self) -> String {
        match self {
            Question::Unsaved(name, _) => format!("`{name}` has changes that are not saved. Save them?"),
            Question::Conflict(disk) => format!(
                "Another program has changed `{}`, and it has unsaved changes here too. Which text stays?",
                disk.name()
            ),
            Question::Replace(path) => format!("There is a file `{}` already. Replace it?", path.display()),
            Question::OwnSource(name) => format!("The program would overwrite `{name}`, its own source. Let it?"),
        }
    }

    /// The keys that answer it, with what each does.
    pub fn keys(&self) -> &'static [(&'static str, &'static str)] {
        match self {
            Question::Unsaved(..) => &[("y", "save"), ("n", "discard them"), ("Esc", "cancel")],
            Question::Conflict(_) => {
                &[("m", "mine: save over the file"), ("t", "theirs: load the file"), ("Esc", "decide later")]
            }
            Question::Replace(_) => &[("y", "replace it"), ("Esc", "cancel")],
            Question::OwnSource(_) => &[("y", "overwrite it"), ("n", "keep the file")],
        }
    }

    pub fn choice_of(&self, key: char) -> Option<Choice> {
        match (self, key) {
            (Question::Conflict(_), 'm') => Some(Choice::Yes),
            (Question::Conflict(_), 't') => Some(Choice::No),
            (Question::Conflict(_), _) => None,
            (_, 'y') => Some(Choice::Yes),
            (_, 'n') => Some(Choice::No),
            _ => None,
        }
    }
}

impl Workspace {
    pub fn answer(&mut self, question: Question, choice: Choice, pacer: &mut dyn Pacer) -> Result<Response, Refusal> {
        if choice != Choice::Yes {
            self.after_saving = None;
        }
        match (question, choice) {
            (Question::Unsaved(_, task), Choice::Yes) => {
                self.after_saving = Some(task);
                self.save(None, false, pacer)
            }
            (Question::Unsaved(_, task), Choice::No) => self.leave_program(&task, true),
            (Question::Conflict(_), Choice::Yes) => self.save(None, true, pacer),
            (Question::Conflict(disk), Choice::No) => self.take_from_disk(*disk),
            (Question::Replace(path), Choice::Yes) => self.save(Some(&path), true, pacer),
            (Question::OwnSource(_), Choice::Yes) => Ok(self.release_writes(Reply::Nothing, Some(true))),
            (Question::OwnSource(name), _) => {
                Ok(self.release_writes(Reply::Said(format!("`{name}` is left as it was.")), Some(false)))
            }
            _ => Ok(Reply::Nothing.into()),
        }
    }
}

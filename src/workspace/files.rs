//! Changing, opening and saving the program.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::examples::Example;
use super::{Document, Question, Reply, Response, Workspace};
use crate::command::Task;
use crate::debugger::{Debugger, Pacer, Reason, Refusal, refuse};
use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::present::{answers, narration};
use crate::session::Settings;
use crate::session::{Script, Session};
use crate::text::{Span, brief, counted};

fn no_document() -> Refusal {
    refuse("this is one statement of the shell; q goes back there")
}

impl Workspace {
    pub fn document(&self) -> Result<&Document, Refusal> {
        self.document.as_ref().ok_or_else(no_document)
    }

    /// The program's name, with a mark if it has unsaved work.
    pub fn title(&self) -> String {
        match &self.document {
            Some(document) if document.has_unsaved_work() => format!("{} (unsaved)", document.name()),
            Some(document) => document.name().to_owned(),
            None => "shell".to_owned(),
        }
    }

    /// Whether there is no program yet.
    pub fn is_blank(&self) -> bool {
        self.document.as_ref().is_some_and(|document| document.path().is_none() && document.text().is_empty())
    }

    pub fn has_file(&self) -> bool {
        self.document.as_ref().is_some_and(|document| document.path().is_some())
    }

    /// The program's errors, with their lines.
    pub fn mistakes(&self) -> impl Iterator<Item = &(usize, Diagnostic)> {
        let scene = self.scene();
        scene.notes(&scene.main_source().name).problems.iter().filter(|(_, problem)| !problem.is_warning())
    }

    /// Changes the text, but not yet the run.
    pub fn set_text(&mut self, text: &str) {
        if let Some(document) = &mut self.document {
            document.set_text(text.to_owned());
        }
    }

    /// Starts the run again, if the text is no longer the one that runs.
    pub fn compile(&mut self) -> Result<Reply, Refusal> {
        if *self.document()?.text() == *self.scene().main_source().text {
            return Ok(Reply::Nothing);
        }
        let dropped = self.reload()?;
        let count = counted(self.mistakes().count() as u64, "mistake");
        Ok(Reply::Recompiled(match self.mistakes().next() {
            Some((line, error)) => {
                format!("Compiled, with {count}; e edits again. Line {line}: {}.{dropped}", error.message)
            }
            None => format!("Compiled. The run is back at its start.{dropped}"),
        }))
    }

    /// Returns what to say of the breakpoints that this has cost.
    fn reload(&mut self) -> Result<String, Refusal> {
        let script = self.document()?.script();
        Ok(answers::points_dropped(&self.debugger.reload(&script)?))
    }

    /// Statements with a mistake are refused whole, and the program stays as it was.
    pub(super) fn add_statements(&mut self, text: &str, pacer: &mut dyn Pacer) -> Result<Response, Refusal> {
        let mut document = self.document()?.clone();
        if document.script().is_assembly() {
            return Err(refuse("an assembly program takes no statements").with_help("e edits it"));
        }
        let offset = document.append(text);
        let script = document.script();
        let (_, errors) = Session::survey(&script, self.settings())?;
        let main = self.scene().main_source_id();
        let is_new = |span: Span| span.source == main && span.end as usize >= offset;
        if let Some(error) = errors.into_iter().find(|error| error.span.is_some_and(is_new)) {
            return Err(error);
        }
        let dropped = answers::points_dropped(&self.debugger.extend(&script, offset, pacer)?);
        self.document = Some(document);
        let scene = self.scene();
        let said = match scene.situation.statement {
            _ if *scene.reason == Reason::Interrupted => {
                format!("Added to the program. {}", narration::sentence(&scene, 160))
            }
            _ if scene.situation.waits_for_input => {
                "Added to the program. On the way there, the run waits for input.".to_owned()
            }
            Some(statement) if !scene.situation.is_over => {
                let statement = brief(scene.sources().text(statement), 60);
                let ahead =
                    scene.moment.next_printed_line().map(|line| format!(", which will print `{}`", brief(line, 40)));
                format!("Added `{statement};`{}. Press s to step into it, or c to run it.", ahead.unwrap_or_default())
            }
            _ if text.trim_start().starts_with('!') => {
                "Added to the program. It has no code to step through. Any listing is in OUTPUT.".to_owned()
            }
            _ => "Added to the program. It has no code to step through.".to_owned(),
        };
        Ok(self.release_writes(Reply::Recompiled(said + &dropped), None))
    }

    /// `insists` passes over what would be asked.
    pub(super) fn save(
        &mut self,
        path: Option<&Path>,
        insists: bool,
        pacer: &mut dyn Pacer,
    ) -> Result<Response, Refusal> {
        let document = self.document.as_mut().ok_or_else(no_document)?;
        let Some(mut path) = path.or(document.path()).map(Path::to_owned) else {
            let said = format!("The program has no file yet. Name one, such as `{}`.", document.name());
            return Ok(Reply::NeedsName(said).into());
        };
        if path.extension().is_none() && !path.exists() && document.path() != Some(&path) {
            path.set_extension(document.ending());
        }
        if !insists {
            if document.path() != Some(&path) && path.is_file() {
                return Ok(Question::Replace(path).into());
            }
            if document.path() == Some(&path)
                && let Some(disk) = document.conflict()
            {
                return Ok(Question::Conflict(Box::new(disk)).into());
            }
        }
        let mut said = document.save(&path)?;
        let script = document.script();
        if let Some(task) = self.after_saving.take() {
            return self.leave_program(&task, false);
        }
        let running = Rc::clone(self.scene().main_source());
        if script.name != running.name {
            let script = Script { text: Rc::clone(&running.text), ..script };
            said += &answers::points_dropped(&self.debugger.rename(&script, pacer)?);
        }
        Ok(Reply::Said(said).into())
    }

    /// Forgets what was to follow a save that the user has given up.
    pub fn give_up_saving(&mut self) {
        self.after_saving = None;
    }

    /// Quits, or opens another program, once any unsaved work is dealt with.
    pub(super) fn leave_program(&mut self, task: &Task, discards: bool) -> Result<Response, Refusal> {
        let example = match task {
            Task::Example(name) if name != "empty" => Some(Example::named(name)?),
            _ => None,
        };
        let next = match task {
            Task::Open(path) if path.exists() && !path.is_file() || path == Path::new("-") => {
                return Err(refuse(format!("`{}` is not a file", path.display())));
            }
            Task::Open(path) => Some(Document::open(path)?),
            Task::Example(_) => {
                Some(example.map_or_else(Document::empty, |example| example.document(self.dialect_of_examples)))
            }
            _ => None,
        };
        if let Some(document) = &self.document
            && document.has_unsaved_work()
            && !discards
        {
            return Ok(Question::Unsaved(document.name().to_owned(), task.clone()).into());
        }
        let Some(next) = next else { return Ok(Reply::Quit.into()) };
        self.document()?;
        // An example shows its own dialect, but an empty program cannot.
        let dialect = match (task, example) {
            (Task::Open(_), _) => self.dialect_of_files,
            (_, None) if self.dialect_of_examples == Dialect::Five => Some(Dialect::Five),
            _ => None,
        };
        self.debugger = Debugger::new(&next.script(), &Settings { dialect, ..self.settings().clone() })?;
        self.example = example;
        let notice = next.encoding_notice().unwrap_or_default();
        self.document = Some(next);
        Ok(Reply::Opened(notice).into())
    }

    pub(super) fn take_from_disk(&mut self, disk: Document) -> Result<Response, Refusal> {
        let name = disk.name().to_owned();
        self.document = Some(disk);
        let dropped = self.reload()?;
        Ok(Reply::Recompiled(format!("`{name}` has changed, and is loaded again.{dropped}")).into())
    }

    /// Looks whether another editor has changed the file.
    pub fn watch_disk(&mut self) -> Option<Result<Response, Refusal>> {
        let document = self.document.as_mut()?;
        let disk = document.news_from_disk()?;
        if document.has_unsaved_work() {
            return Some(Ok(Question::Conflict(Box::new(disk)).into()));
        }
        Some(self.take_from_disk(disk))
    }

    /// For an end that leaves no chance to ask.
    pub fn rescue(&mut self) -> Option<PathBuf> {
        self.document.as_mut().filter(|document| document.has_unsaved_work())?.rescue()
    }
}

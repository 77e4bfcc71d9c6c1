//! Editing, opening and saving, and the questions that keep work from being lost.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::editor::Editor;
use super::prompt::Prompt;
use super::{App, Host, Relay};
use crate::debugger::command::Command;
use crate::debugger::document::Document;
use crate::debugger::examples::Example;
use crate::debugger::{Debugger, Refusal, refuse};
use crate::diagnostic::Diagnostic;
use crate::session::{Script, Session};
use crate::text::{brief, counted};

#[derive(Debug)]
pub enum Question {
    /// The command would drop the unsaved work in the named program.
    Unsaved(String, Command),
    /// Both the file and the text here have changed.
    Conflict(Box<Document>),
    /// Saving under a new name would replace this file.
    Replace(PathBuf),
    /// The program writes to this file, which is its own source.
    OwnSource(String),
}

impl Question {
    pub fn text(&self) -> String {
        match self {
            Question::Unsaved(name, _) => format!("`{name}` has changes that are not saved. Save them?"),
            Question::Conflict(disk) => {
                format!(
                    "Another program has changed `{}`, and it has unsaved changes here too. Which text stays?",
                    disk.name()
                )
            }
            Question::Replace(path) => format!("There is a file `{}` already. Replace it?", path.display()),
            Question::OwnSource(name) => format!("The program would overwrite `{name}`, its own source. Let it?"),
        }
    }

    pub fn choices(&self) -> &'static str {
        match self {
            Question::Unsaved(..) => "y  save|n  discard them|Esc  cancel",
            Question::Conflict(_) => "m  mine: save over the file|t  theirs: load the file|Esc  decide later",
            Question::Replace(_) => "y  replace it|Esc  cancel",
            Question::OwnSource(_) => "y  overwrite it|n  keep the file",
        }
    }
}

pub(super) fn empty_document() -> Document {
    Document::unsaved("untitled.cl", "")
}

impl App {
    fn document(&mut self) -> Result<&mut Document, Refusal> {
        self.document.as_mut().ok_or_else(|| refuse("this is one statement of the shell; q goes back there"))
    }

    /// Follows each move of the user's own position.
    pub(super) fn release_writes(&mut self, consent: Option<bool>) -> Result<(), Refusal> {
        let report = self.debugger.release_writes(consent);
        if let Some(name) = report.own_source {
            self.screen.question = Some(Question::OwnSource(name));
            self.screen.playing = None;
        }
        Diagnostic::first_of(report.failures, self.debugger.sources()).map_or(Ok(()), Err)
    }

    pub(super) fn retitle(&mut self) {
        self.screen.title = match &self.document {
            Some(document) if document.has_unsaved_work() => format!("{} (unsaved)", document.name()),
            Some(document) => document.name().to_owned(),
            None => "shell".to_owned(),
        };
    }

    /// The program's errors, with their lines.
    fn mistakes(&self) -> impl Iterator<Item = &(usize, Diagnostic)> {
        self.debugger
            .notes(&self.debugger.main_source().name)
            .problems
            .iter()
            .filter(|(_, problem)| !problem.is_warning())
    }

    pub(super) fn edit(&mut self) -> Result<String, Refusal> {
        let (script, panes) = (self.document()?.script(), &self.screen.panes);
        let (id, source) = panes.shown_source(&self.debugger);
        let line = source.line_range(panes.line_of_interest(&self.debugger));
        let here = if id == self.debugger.main_source_id() { line.start } else { 0 };
        let mistake = self.mistakes().next().and_then(|(_, error)| error.span).filter(|_| !panes.has_source_cursor());
        let offset = mistake.map_or(here, |span| span.start as usize);
        self.screen.editor.get_or_insert_with(|| Editor::new(script, self.debugger.settings(), offset));
        Ok(String::new())
    }

    /// The document follows the editor key by key, so that it always holds the latest work.
    pub(super) fn take_edits(&mut self) {
        if let Some((editor, document)) = self.screen.editor.as_ref().zip(self.document.as_mut()) {
            document.set_text(editor.text().to_owned());
        }
        self.retitle();
    }

    pub(super) fn leave_editor(&mut self) -> Result<(), Refusal> {
        let running = Rc::clone(&self.debugger.main_source().text);
        if *self.document()?.text != *running {
            self.recompile()?;
            let count = counted(self.mistakes().count() as u64, "mistake");
            let said = match self.mistakes().next() {
                Some((line, error)) => {
                    format!("Compiled, with {count}; e edits again. Line {line}: {}.", error.message)
                }
                None => "Compiled. The run is back at its start.".to_owned(),
            };
            self.say(said);
        }
        self.screen.editor = None;
        Ok(())
    }

    fn recompile(&mut self) -> Result<(), Refusal> {
        let script = self.document()?.script();
        self.debugger.reload(&script)?;
        self.screen.panes.follow();
        self.retitle();
        Ok(())
    }

    /// Statements with a mistake are refused whole, and the program stays as it was.
    pub(super) fn add_statements(&mut self, text: &str, host: &mut dyn Host) -> Result<String, Refusal> {
        let mut document = self.document()?.clone();
        if document.script().is_assembly() {
            return Err(refuse("an assembly program takes no statements").with_help("e edits it"));
        }
        let (offset, lists) = (document.append(text), text.trim_start().starts_with('!'));
        let script = document.script();
        let (_, errors) = Session::survey(&script, self.debugger.settings())?;
        let main = self.debugger.main_source_id();
        let is_new = |span: crate::text::Span| span.source == main && span.end as usize >= offset;
        if let Some(error) = errors.into_iter().find(|error| error.span.is_some_and(is_new)) {
            return Err(error);
        }
        self.debugger.extend(&script, offset, &mut Relay { screen: &mut self.screen, host })?;
        (self.document, self.screen.page) = (Some(document), None);
        self.screen.panes.follow();
        self.retitle();
        self.release_writes(None)?;
        let now = self.debugger.situation();
        if now.was_interrupted {
            return Ok(format!("Added to the program. {}", self.debugger.sentence()));
        }
        if now.is_over {
            let output = if lists { " Any listing is in OUTPUT." } else { "" };
            return Ok(format!("Added to the program. It has no code to step through.{output}"));
        }
        let ahead = self.debugger.next_printed().map(|line| format!(", which will print `{}`", brief(line, 40)));
        Ok(format!("Added `{}`{}. Press s to step into it, or c to run it.", now.statement, ahead.unwrap_or_default()))
    }

    /// `insists` passes over what would be asked.
    pub(super) fn save(&mut self, path: Option<&Path>, insists: bool, host: &mut dyn Host) -> Result<String, Refusal> {
        let document = self.document()?;
        let Some(path) = path.or(document.path.as_deref()).map(Path::to_owned) else {
            let said = format!("The program has no file yet. Name one, such as `{}`.", document.name());
            self.screen.prompt = Some(Prompt::new(':', "save "));
            return Ok(said);
        };
        let is_bare = path.extension().is_none() && !path.exists() && document.path.as_ref() != Some(&path);
        let path = if is_bare { path.with_extension(document.ending()) } else { path };
        let is_own = document.path.as_ref() == Some(&path);
        let question = match is_own {
            true => document.conflict().map(|disk| Question::Conflict(Box::new(disk))),
            false => path.is_file().then(|| Question::Replace(path.clone())),
        };
        if question.is_some() && !insists {
            self.screen.question = question;
            return Ok(String::new());
        }
        let said = document.save(&path)?;
        let (script, running) = (document.script(), self.debugger.main_source());
        if script.name != running.name && self.after_saving.is_none() {
            let script = Script { text: Rc::clone(&running.text), ..script };
            self.debugger.rename(&script, &mut Relay { screen: &mut self.screen, host })?;
        }
        self.retitle();
        match self.after_saving.take() {
            Some(command) => self.perform(&command, host).and(Ok(said)),
            None => Ok(said),
        }
    }

    /// Quits, or opens another program, once any unsaved work is dealt with.
    pub(super) fn leave_program(&mut self, command: &Command, discards: bool) -> Result<String, Refusal> {
        let next = match command {
            Command::Open(path) if path.exists() && !path.is_file() || path == Path::new("-") => {
                return Err(refuse(format!("`{}` is not a file", path.display())));
            }
            Command::Open(path) => Some(Document::open(path)?),
            Command::Example(Some(name)) if name == "empty" => Some(empty_document()),
            Command::Example(Some(name)) => Some(Example::named(name)?.document()),
            _ => None,
        };
        if let Some(document) = self.document.as_ref().filter(|document| document.has_unsaved_work() && !discards) {
            self.screen.question = Some(Question::Unsaved(document.name().to_owned(), command.clone()));
            return Ok(String::new());
        }
        let Some(next) = next else {
            self.wants_to_quit = true;
            return Ok(String::new());
        };
        self.document()?;
        self.debugger = Debugger::new(&next.script(), self.debugger.settings())?;
        let is_empty = next.text.is_empty();
        (self.document, self.screen.page, self.screen.editor) = (Some(next), None, None);
        self.screen.panes = Default::default();
        self.retitle();
        if is_empty { self.edit() } else { Ok(self.document()?.encoding_notice().unwrap_or_default()) }
    }

    /// `None` cancels. A key that is no answer leaves the question standing.
    pub(super) fn reply(&mut self, key: Option<char>, host: &mut dyn Host) -> Result<(), Refusal> {
        let said = match (self.screen.question.take(), key) {
            (Some(Question::Unsaved(_, command)), Some('y')) => {
                self.after_saving = Some(command);
                self.save(None, false, host)
            }
            (Some(Question::Unsaved(_, command)), Some('n')) => self.leave_program(&command, true),
            (Some(Question::Conflict(_)), Some('m')) => self.save(None, true, host),
            (Some(Question::Conflict(disk)), Some('t')) => self.take_from_disk(*disk),
            (Some(Question::Replace(path)), Some('y')) => self.save(Some(&path), true, host),
            (Some(Question::OwnSource(_)), Some('y')) => self.release_writes(Some(true)).map(|()| String::new()),
            (Some(Question::OwnSource(name)), Some('n') | None) => {
                self.release_writes(Some(false)).map(|()| format!("`{name}` is left as it was."))
            }
            (Some(Question::Replace(_)), Some('n')) | (_, None) => Ok(String::new()),
            (question, _) => {
                self.screen.question = question;
                return Ok(());
            }
        };
        if self.screen.question.is_none() && self.screen.prompt.is_none() {
            self.after_saving = None;
        }
        said.map(|said| drop((!said.is_empty()).then(|| self.say(said))))
    }

    fn take_from_disk(&mut self, disk: Document) -> Result<String, Refusal> {
        let said = format!("`{}` has changed, and is loaded again.", disk.name());
        self.document = Some(disk);
        self.recompile()?;
        if self.screen.editor.take().is_some() {
            self.edit()?;
        }
        self.screen.page.take_if(|page| !page.is_menu);
        Ok(said)
    }

    pub(super) fn has_file(&self) -> bool {
        self.document.as_ref().is_some_and(|document| document.path.is_some())
    }

    /// Looks whether another editor has changed the file, and tells whether the screen has changed.
    pub(super) fn watch_disk(&mut self) -> bool {
        let Some(document) = self.document.as_mut().filter(|_| self.screen.question.is_none()) else { return false };
        let Some(disk) = document.news_from_disk() else { return false };
        if document.has_unsaved_work() {
            self.screen.question = Some(Question::Conflict(Box::new(disk)));
        } else {
            match self.take_from_disk(disk) {
                Ok(said) => drop(self.say(said)),
                Err(refusal) => self.complain(&refusal),
            }
        }
        true
    }

    /// For an end that leaves no chance to ask.
    pub(super) fn rescue(&mut self) -> Option<PathBuf> {
        self.document.as_mut().filter(|document| document.has_unsaved_work())?.rescue()
    }
}

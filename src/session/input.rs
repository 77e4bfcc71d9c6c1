//! The texts that a session is reading: the program, and the files it imports.

use std::collections::VecDeque;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Console, Session};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::syntax::assembly::{self, AssemblyProgram};
use crate::syntax::data::count_semicolons;
use crate::syntax::tree::{Expression, Statement};
use crate::syntax::{Decision, StatementReader, parse_expression};
use crate::text::{FileIdentity, LARGEST_SOURCE, SourceId, Sources, TextFile, brief, grouped, with_unix_line_ends};

/// Imported before anything else, if it is in the working directory.
const UTILITIES: &str = "Utilities.cl";

/// A program as the user gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: Rc<str>,
}

impl Script {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), path: None, text: with_unix_line_ends(text).into() }
    }

    /// `-` is standard input. The console is told if the encoding is a guess.
    pub fn read(path: &Path, console: &mut dyn Console) -> io::Result<Self> {
        let (name, path, file) = if path == Path::new("-") {
            ("<stdin>".to_owned(), None, TextFile::read_from(io::stdin(), LARGEST_SOURCE)?)
        } else {
            (path.display().to_string(), Some(path.to_owned()), TextFile::read(path, LARGEST_SOURCE)?)
        };
        if let Some(notice) = file.format.notice(&name) {
            console.notice(&notice);
        }
        Ok(Self { name, path, text: file.text.into() })
    }

    /// Refuses a program that `tool` would need gigabytes for, before any time is spent on compiling it.
    pub fn require_at_most(&self, statements: usize, tool: &str) -> Result<(), Diagnostic> {
        if count_semicolons(&self.text) <= statements {
            return Ok(());
        }
        let message =
            format!("`{}` has more than the {} statements that {tool} takes", self.name, grouped(statements as u64));
        Err(Diagnostic::new(ErrorCode::TooLarge, message).with_help("`calculist run` has no such limit"))
    }

    /// By its name, or by a `$BEGIN` as its first line that is no comment.
    pub fn is_assembly(&self) -> bool {
        let is_comment = |line: &&str| line.starts_with('/') && !line.starts_with("/*");
        let first = self.text.lines().map(str::trim).find(|line| !line.is_empty() && !is_comment(line));
        let begins = first.and_then(|line| line.get(..6)).is_some_and(|word| word.eq_ignore_ascii_case("$BEGIN"));
        begins || self.name.to_lowercase().ends_with(".clm")
    }
}

#[derive(Clone, Debug)]
enum Unread {
    Statements(StatementReader),
    Assembly(VecDeque<Result<AssemblyProgram, Diagnostic>>),
}

#[derive(Clone, Debug)]
pub(super) struct OpenText {
    unread: Unread,
    file: Option<FileIdentity>,
    echoes: bool,
    /// Present if it is an imported file.
    imported: Option<SourceId>,
}

pub(super) enum TextItem {
    Statement(Statement),
    Assembly(AssemblyProgram),
}

impl Session {
    /// The dialect of the program, which an imported file need not share. It is 4.1 until something decides.
    pub fn dialect(&self) -> Dialect {
        self.decision.dialect()
    }

    /// Parses `text` as one expression, in the program's dialect.
    pub fn parse_expression(&self, text: &str) -> Result<Expression, Diagnostic> {
        let mut sources = Sources::default();
        let source = sources.add("", text.into());
        parse_expression(&sources, source, &self.decision)
    }

    /// Makes `script` the next thing to be read, as a whole program.
    pub fn load(&mut self, script: &Script) -> SourceId {
        let source = self.sources.add(&script.name, Rc::clone(&script.text));
        if self.settings.dialect.is_none() && !script.is_assembly() {
            self.decision = Decision::of_file(self.sources.get(source)).unwrap_or_default();
        }
        self.begin_reading(script, source);
        source
    }

    /// Makes `script` the next thing to be read, as more statements of a shell.
    pub fn load_entry(&mut self, script: &Script) {
        let source = self.sources.add(&script.name, Rc::clone(&script.text));
        self.begin_reading(script, source);
    }

    fn begin_reading(&mut self, script: &Script, source: SourceId) {
        let unread = if script.is_assembly() {
            let programs = assembly::programs(&self.sources, source, self.settings.dialect);
            if let Some(first) = programs.iter().flatten().find_map(|program| program.lines.first()) {
                self.decision = Decision::chosen(first.dialect);
            }
            Unread::Assembly(programs.into())
        } else {
            Unread::Statements(StatementReader::with_decision(&self.sources, source, self.decision.clone()))
        };
        if let Some(path) = &script.path {
            self.outside.set_program(path);
        }
        self.inputs.push(OpenText {
            unread,
            file: script.path.as_deref().map(FileIdentity::of),
            echoes: false,
            imported: None,
        });
    }

    /// Puts `Utilities.cl` before what is loaded, if there is one and it is not the program itself.
    pub fn load_utilities(&mut self, console: &mut dyn Console) {
        let is_assembly = self.inputs.iter().any(|input| matches!(input.unread, Unread::Assembly(_)));
        if self.settings.files && !is_assembly && Path::new(UTILITIES).is_file() {
            match self.import(UTILITIES, false, console) {
                Err(error) if error.code != ErrorCode::ImportCycle => self.reject(error, console),
                _ => {}
            }
        }
    }

    pub(super) fn import(&mut self, name: &str, echoes: bool, console: &mut dyn Console) -> Result<(), Diagnostic> {
        let found = self.outside.read(self.statements, name, ".cl", LARGEST_SOURCE)?;
        if self.inputs.iter().any(|input| input.file.as_ref() == Some(&found.identity)) {
            return Err(Diagnostic::new(
                ErrorCode::ImportCycle,
                format!("`{name}` is already being read, so importing it would never end"),
            ));
        }
        if let Some(notice) = &found.notice {
            console.notice(notice);
        }
        let source = self.sources.add(&found.name, found.text);
        let importers = match self.inputs.last().map(|input| &input.unread) {
            Some(Unread::Statements(reader)) => reader.decision(),
            _ => &self.decision,
        };
        let decision = Decision::of_file(self.sources.get(source)).unwrap_or_else(|| importers.clone());
        let unread = Unread::Statements(StatementReader::with_decision(&self.sources, source, decision));
        self.inputs.push(OpenText { unread, file: Some(found.identity), echoes, imported: Some(source) });
        Ok(())
    }

    pub(super) fn outermost_import(&self) -> Option<SourceId> {
        self.inputs.iter().find_map(|input| input.imported)
    }

    /// The next line of the text being read, as a file name.
    pub(super) fn take_line(&mut self) -> Option<String> {
        match &mut self.inputs.last_mut()?.unread {
            Unread::Statements(reader) => reader.take_line(),
            Unread::Assembly(_) => None,
        }
    }

    pub(super) fn next_item(&mut self, console: &mut dyn Console) -> Option<Result<TextItem, Diagnostic>> {
        loop {
            let input = self.inputs.last_mut()?;
            let item = match &mut input.unread {
                Unread::Statements(reader) => reader.next().map(|statement| statement.map(TextItem::Statement)),
                Unread::Assembly(programs) => programs.pop_front().map(|program| program.map(TextItem::Assembly)),
            };
            if let (Unread::Statements(reader), None) = (&input.unread, input.imported) {
                self.decision = reader.decision().clone();
            }
            if let Some(Ok(TextItem::Statement(statement))) = &item
                && input.echoes
            {
                console.notice(&format!(">> {};", brief(self.sources.text(statement.span), 200)));
            }
            if item.is_some() {
                return item;
            }
            self.inputs.pop();
        }
    }

    /// Whether no statement is left to read.
    pub fn has_read_everything(&self) -> bool {
        self.inputs.iter().all(|input| match &input.unread {
            Unread::Statements(reader) => reader.clone().next().is_none(),
            Unread::Assembly(programs) => programs.is_empty(),
        })
    }
}

//! The texts that a session is reading: the program, and the files it imports.

use std::collections::VecDeque;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Console, Session};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Dialect;
use crate::syntax::assembly::{self, AssemblyProgram};
use crate::syntax::tree::{Expression, Statement};
use crate::syntax::{Decision, Reader, parse_expression};
use crate::text::{FileIdentity, LARGEST_SOURCE, SourceId, Sources, TextFile, brief, with_unix_line_ends};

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

    /// By its name, or by a `$BEGIN` as its first line that is no comment.
    pub fn is_assembly(&self) -> bool {
        let is_comment = |line: &&str| line.starts_with('/') && !line.starts_with("/*");
        let first = self.text.lines().map(str::trim).find(|line| !line.is_empty() && !is_comment(line));
        let begins = first.and_then(|line| line.get(..6)).is_some_and(|word| word.eq_ignore_ascii_case("$BEGIN"));
        begins || self.name.to_lowercase().ends_with(".clm")
    }
}

#[derive(Clone, Debug)]
enum Content {
    Statements(Reader),
    Assembly(VecDeque<Result<AssemblyProgram, Diagnostic>>),
}

#[derive(Clone, Debug)]
pub(super) struct Input {
    content: Content,
    file: Option<FileIdentity>,
    echoes: bool,
    /// Present if it is an imported file.
    imported: Option<SourceId>,
}

pub(super) enum Item {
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
        let content = if script.is_assembly() {
            let programs = assembly::programs(&self.sources, source, self.settings.dialect);
            if let Some(first) = programs.iter().flatten().find_map(|program| program.lines.first()) {
                self.decision = Decision::chosen(first.dialect);
            }
            Content::Assembly(programs.into())
        } else {
            Content::Statements(Reader::with_decision(&self.sources, source, self.decision.clone()))
        };
        if let Some(path) = &script.path {
            self.outside.set_program(path);
        }
        self.inputs.push(Input {
            content,
            file: script.path.as_deref().map(FileIdentity::of),
            echoes: false,
            imported: None,
        });
    }

    /// Puts `Utilities.cl` before what is loaded, if there is one and it is not the program itself.
    pub fn load_utilities(&mut self, console: &mut dyn Console) {
        let is_assembly = self.inputs.iter().any(|input| matches!(input.content, Content::Assembly(_)));
        if self.settings.files && !is_assembly && Path::new(UTILITIES).is_file() {
            match self.import(UTILITIES, false, console) {
                Err(error) if error.code != Code::ImportCycle => self.reject(error, console),
                _ => {}
            }
        }
    }

    pub(super) fn import(&mut self, name: &str, echoes: bool, console: &mut dyn Console) -> Result<(), Diagnostic> {
        let found = self.outside.read(self.statements, name, ".cl", LARGEST_SOURCE)?;
        if self.inputs.iter().any(|input| input.file.as_ref() == Some(&found.identity)) {
            return Err(Diagnostic::new(
                Code::ImportCycle,
                format!("`{name}` is already being read, so importing it would never end"),
            ));
        }
        if let Some(notice) = &found.notice {
            console.notice(notice);
        }
        let source = self.sources.add(&found.name, found.text);
        let importers = match self.inputs.last().map(|input| &input.content) {
            Some(Content::Statements(reader)) => reader.decision(),
            _ => &self.decision,
        };
        let decision = Decision::of_file(self.sources.get(source)).unwrap_or_else(|| importers.clone());
        let content = Content::Statements(Reader::with_decision(&self.sources, source, decision));
        self.inputs.push(Input { content, file: Some(found.identity), echoes, imported: Some(source) });
        Ok(())
    }

    pub(super) fn outermost_import(&self) -> Option<SourceId> {
        self.inputs.iter().find_map(|input| input.imported)
    }

    /// The next line of the text being read, as a file name.
    pub(super) fn take_line(&mut self) -> Option<String> {
        match &mut self.inputs.last_mut()?.content {
            Content::Statements(reader) => reader.take_line(),
            Content::Assembly(_) => None,
        }
    }

    pub(super) fn next_item(&mut self, console: &mut dyn Console) -> Option<Result<Item, Diagnostic>> {
        loop {
            let input = self.inputs.last_mut()?;
            let item = match &mut input.content {
                Content::Statements(reader) => reader.next().map(|statement| statement.map(Item::Statement)),
                Content::Assembly(programs) => programs.pop_front().map(|program| program.map(Item::Assembly)),
            };
            if let (Content::Statements(reader), None) = (&input.content, input.imported) {
                self.decision = reader.decision().clone();
            }
            match &item {
                None => drop(self.inputs.pop()),
                Some(Ok(Item::Statement(statement))) if input.echoes => {
                    console.notice(&format!(">> {};", brief(self.sources.text(statement.span), 200)));
                    return item;
                }
                Some(_) => return item,
            }
        }
    }
}

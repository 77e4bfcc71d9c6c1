//! The program being edited, and the file that it is saved in.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::session::{Script, reason};
use crate::syntax::tree::StatementKind;
use crate::syntax::{StatementReader, is_complete};
use crate::text::{FileFormat, LARGEST_SOURCE, Sources, TextFile, with_unix_line_ends, write_atomically};

/// So many one-line definitions take more than a gigabyte, where they must be compiled twice.
const MOST_STATEMENTS: usize = 400_000;

#[derive(Clone, Debug)]
pub struct Document {
    name: String,
    path: Option<PathBuf>,
    /// With `\n` line ends. It is shared with the program that runs, since it can be large.
    text: Rc<str>,
    format: FileFormat,
    /// The text as it was read or last saved.
    saved: Rc<str>,
    /// Whether all that differs from `saved` is queries typed at the prompt, which are not worth a question.
    only_queried: bool,
    stamp: Option<(SystemTime, u64)>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    path.metadata().and_then(|metadata| Ok((metadata.modified()?, metadata.len()))).ok()
}

pub fn cannot(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::new(ErrorCode::File, format!("cannot {verb} `{}`: {}", path.display(), reason(error)))
}

impl Document {
    pub fn unsaved(name: &str, text: &str) -> Self {
        let text: Rc<str> = with_unix_line_ends(text).into();
        let format = FileFormat::default();
        Self {
            name: name.to_owned(),
            path: None,
            saved: Rc::clone(&text),
            text,
            format,
            only_queried: true,
            stamp: None,
        }
    }

    pub fn empty() -> Self {
        Self::unsaved("untitled.cl", "")
    }

    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let document = Self::read(path)?;
        document.script().require_at_most(MOST_STATEMENTS, "the debugger")?;
        Ok(document)
    }

    fn read(path: &Path) -> Result<Self, Diagnostic> {
        if path == Path::new("-") {
            let file =
                TextFile::read_from(io::stdin(), LARGEST_SOURCE).map_err(|error| cannot("read", path, &error))?;
            return Ok(Self { format: file.format, ..Self::unsaved("<stdin>", &file.text) });
        }
        let stamp = stamp(path);
        let TextFile { text, format } = TextFile::read(path, LARGEST_SOURCE).map_err(|error| {
            let help = "for a new program, pick `empty` among the examples, and save it";
            cannot("read", path, &error)
                .with_optional_help((error.kind() == io::ErrorKind::NotFound).then(|| help.to_owned()))
        })?;
        Ok(Self { path: Some(path.to_owned()), format, stamp, ..Self::unsaved(&path.display().to_string(), &text) })
    }

    pub fn script(&self) -> Script {
        Script { name: self.name.clone(), path: self.path.clone(), text: Rc::clone(&self.text) }
    }

    /// What to tell the user, if the file's encoding was guessed.
    pub fn encoding_notice(&self) -> Option<String> {
        self.format.notice(&self.name)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn ending(&self) -> &'static str {
        if self.script().is_assembly() { "clm" } else { "cl" }
    }

    pub fn has_unsaved_work(&self) -> bool {
        !self.only_queried && self.text != self.saved
    }

    pub fn set_text(&mut self, text: String) {
        let text: Rc<str> = with_unix_line_ends(&text).into();
        self.only_queried &= text == self.text;
        self.text = text;
    }

    /// Adds `statements` at the end, or before `halt`, and tells at which byte.
    pub fn append(&mut self, statements: &str) -> usize {
        let statements = with_unix_line_ends(statements);
        let mut sources = Sources::default();
        let (old, new) = (sources.add("", Rc::clone(&self.text)), sources.add("", statements.as_str().into()));
        let is_passing = |kind: &StatementKind| matches!(kind, StatementKind::Query { .. } | StatementKind::Service(_));
        self.only_queried &= StatementReader::new(&sources, new).flatten().all(|statement| is_passing(&statement.kind));
        let halt =
            StatementReader::new(&sources, old).flatten().find(|statement| statement.kind == StatementKind::Halt);
        let (front, rest) = self.text.split_at(halt.map_or(self.text.len(), |halt| halt.span.start as usize));
        let mut text = if is_complete(front) { front.to_owned() } else { format!("{};", front.trim_end()) };
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        let offset = text.len();
        text.push_str(&format!("{statements}{}\n{rest}", if is_complete(&statements) { "" } else { ";" }));
        self.text = text.into();
        offset
    }

    /// The file as it is now, if another program has changed its text. Each change is told of once.
    pub fn news_from_disk(&mut self) -> Option<Document> {
        // A pipe cannot be read twice.
        let path = self.path.clone().filter(|path| path.is_file())?;
        if std::mem::replace(&mut self.stamp, stamp(&path)) == self.stamp {
            return None;
        }
        self.conflict()
    }

    /// The file as it is now, if its text is not what was read or saved here.
    pub fn conflict(&self) -> Option<Document> {
        let path = self.path.as_deref().filter(|path| path.is_file())?;
        Document::read(path).ok().filter(|disk| disk.text != self.saved && disk.text != self.text)
    }

    /// Saves in the encoding and with the line ends that the file had. Returns what to tell the user.
    pub fn save(&mut self, path: &Path) -> Result<String, Diagnostic> {
        let encoded = self.format.encode(&self.text);
        let fits = encoded.is_some();
        let format = if fits { self.format.clone() } else { self.format.as_utf8() };
        let bytes = encoded.or_else(|| format.encode(&self.text)).unwrap_or_default();
        write_atomically(path, &bytes).map_err(|error| cannot("write", path, &error))?;
        let name = path.display().to_string();
        let how = if fits { "" } else { " as UTF-8, since its old encoding lacks a character that it now has" };
        let said = format!("Saved `{name}`{how}.");
        *self = Self { path: Some(path.to_owned()), format, stamp: stamp(path), ..Self::unsaved(&name, &self.text) };
        Ok(said)
    }

    /// Puts unsaved work in a new file, when there is no chance to ask. Returns which.
    pub fn rescue(&mut self) -> Option<PathBuf> {
        let original = self.path.clone().unwrap_or_else(|| PathBuf::from(&self.name));
        let ending = self.ending();
        let elsewhere = std::env::temp_dir().join(original.file_name()?);
        [original, elsewhere].into_iter().find_map(|base| {
            let mut names = (1..).map(|number: u32| base.with_extension(format!("unsaved-{number}.{ending}")));
            names.find(|path| !path.exists()).filter(|path| self.save(path).is_ok())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statements_go_before_halt_and_after_a_missing_semicolon() {
        let mut document = Document::unsaved("a.cl", "x=1\nhalt");
        assert_eq!(document.append("^x"), 5);
        assert_eq!((document.text(), document.has_unsaved_work()), ("x=1;\n^x;\nhalt", false));
        document.append("f(x): x;");
        assert!(document.has_unsaved_work());
    }

    #[test]
    fn saving_keeps_the_encoding_and_the_line_ends() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("però.cl");
        std::fs::write(&path, b"/* per\xf2 */\r\nx=1;\r\n").unwrap();
        let mut document = Document::open(&path).unwrap();
        document.append("y=2;");
        document.save(&path).unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), b"/* per\xf2 */\r\nx=1;\r\ny=2;\r\n");
        document.append("z=\"漢\";");
        assert!(document.save(&path).unwrap().contains("as UTF-8"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "/* però */\r\nx=1;\r\ny=2;\r\nz=\"漢\";\r\n");
    }
}

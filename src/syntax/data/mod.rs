//! Reads a data file into the steps that build its value: RFC 8259 JSON, and CalcuList's chars, type names,
//! comments, leading `+` and missing commas.
//!
//! It uses no pest grammar, which would take twice as long over a large file as all the rest of the loading.

mod scanner;

use std::ops::Range;

use rustc_hash::FxHashMap;

pub use scanner::count_semicolons;

use super::tree::Literal;
use super::{DEEPEST_NESTING, literal, mistakes};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::instruction::{Data, DataStep};
use crate::text::{SourceId, Span, brief, counted};

/// What may come next inside a list or a json, or in the file itself.
#[derive(Clone, Copy, PartialEq)]
enum Expecting {
    /// The file's one value, an element after a comma, or a field's value.
    Value,
    ValueOrEnd,
    Key,
    KeyOrEnd,
    Colon,
    /// A comma, which may be left out, or the closing bracket.
    More,
    Nothing,
}

/// A place in the steps and in the characters that go with them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct DataOffset {
    steps: usize,
    characters: usize,
}

/// A list or a json that is being read.
struct OpenBracket {
    span: Span,
    json: Option<OpenJson>,
}

#[derive(Default)]
struct OpenJson {
    fields: FxHashMap<String, ReadField>,
    /// The key whose value is being read, and where its field begins.
    current: Option<(String, DataOffset)>,
    has_repeats: bool,
}

struct ReadField {
    /// Where the key first stood, which decides the order.
    first: DataOffset,
    /// The key with its last value.
    last: Range<DataOffset>,
}

struct DataReader<'a> {
    data: Data,
    open: Vec<OpenBracket>,
    expecting: Expecting,
    left_out: &'a [String],
    dialect: Dialect,
    /// The file holds any number of values, which make a list.
    is_lines: bool,
    repeats: u64,
    first_repeat: Option<Diagnostic>,
}

pub struct DataFile {
    pub data: Data,
    pub warning: Option<Diagnostic>,
}

/// Whether a file with this name holds one value a line.
pub fn is_json_lines(name: &str) -> bool {
    let name = name.to_lowercase();
    name.ends_with(".jsonl") || name.ends_with(".ndjson")
}

/// Reads the one value in `text`, without the json fields whose key is in `left_out`.
pub fn read(text: &str, source: SourceId, left_out: &[String], dialect: Dialect) -> Result<DataFile, Diagnostic> {
    read_values(text, source, left_out, dialect, false)
}

/// Reads any number of values, as a list.
pub fn read_lines(text: &str, source: SourceId, left_out: &[String], dialect: Dialect) -> Result<DataFile, Diagnostic> {
    read_values(text, source, left_out, dialect, true)
}

fn read_values(
    text: &str,
    source: SourceId,
    left_out: &[String],
    dialect: Dialect,
    is_lines: bool,
) -> Result<DataFile, Diagnostic> {
    let mut reader = DataReader {
        data: Data::default(),
        open: Vec::new(),
        expecting: Expecting::Value,
        left_out,
        dialect,
        is_lines,
        repeats: 0,
        first_repeat: None,
    };
    if reader.is_lines {
        reader.data.steps.push(DataStep::StartList);
    }
    let mut offset = 0;
    while let Some(piece) = scanner::next_piece(text, offset) {
        offset = piece.end;
        reader.take(&text[piece.clone()], Span::new(source, piece))?;
    }
    if let Some(open) = reader.open.last() {
        return Err(Diagnostic::new(ErrorCode::Data, "the file ends before this is closed").at(open.span));
    }
    if reader.is_lines {
        reader.data.steps.push(DataStep::EndList);
    } else if reader.expecting != Expecting::Nothing {
        return Err(Diagnostic::new(ErrorCode::Data, "the file holds no value").at(Span::new(source, 0..0)));
    }
    let warning = match reader.first_repeat {
        Some(first) if reader.repeats > 1 => {
            Some(first.with_note(format!("the file has {}", counted(reader.repeats - 1, "more such key"))))
        }
        only => only,
    };
    Ok(DataFile { data: reader.data, warning })
}

fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_decimal = matches!(unsigned.as_bytes(), [b'0'..=b'9' | b'.', ..]) && unsigned.parse::<f64>().is_ok();
    is_decimal || matches!(unsigned, "Infinity" | "NaN")
}

fn is_long(text: &str) -> bool {
    text.strip_suffix(['L', 'l']).is_some_and(is_number)
}

fn is_quoted(text: &str, quote: char) -> bool {
    text.len() > 1 && text.starts_with(quote)
}

impl DataReader<'_> {
    fn in_json(&self) -> bool {
        self.open.last().is_some_and(|open| open.json.is_some())
    }

    fn take(&mut self, text: &str, span: Span) -> Result<(), Diagnostic> {
        use Expecting::{Colon, Key, KeyOrEnd, More, Value, ValueOrEnd};
        let in_json = self.in_json();
        match (self.expecting, text) {
            (More, ",") => self.expecting = if in_json { Key } else { Value },
            (Colon, ":") => self.expecting = Value,
            (More | KeyOrEnd, "}") if in_json => self.close(DataStep::EndJson),
            (More | ValueOrEnd, "]") if !in_json => self.close(DataStep::EndList),
            (More | Key | KeyOrEnd, _) if in_json && is_quoted(text, '"') => self.key(text, span)?,
            (More, _) if !in_json => self.value(text, span)?,
            (Value | ValueOrEnd, _) => self.value(text, span)?,
            _ => return Err(self.unexpected(text, span)),
        }
        Ok(())
    }

    fn value(&mut self, text: &str, span: Span) -> Result<(), Diagnostic> {
        let scalar = match text {
            "[" | "{" => return self.begin(text == "{", span),
            _ if is_quoted(text, '"') => {
                self.string(text, span)?;
                None
            }
            _ if is_number(text) || self.dialect == Dialect::Five && is_long(text) => {
                Some(literal::number(text, span, self.dialect)?)
            }
            _ if is_quoted(text, '\'') => Some(Literal::Char(literal::character(text, span)?)),
            _ => Some(literal::word(text, self.dialect).ok_or_else(|| self.unexpected(text, span))?),
        };
        self.data.steps.extend(scalar.and_then(|scalar| Some(DataStep::Scalar(scalar.word()?, scalar.type_of()))));
        self.end_value();
        Ok(())
    }

    fn string(&mut self, text: &str, span: Span) -> Result<(), Diagnostic> {
        let before = self.data.characters.len();
        literal::unescape(text, span, &mut self.data.characters)?;
        self.data.steps.push(DataStep::String((self.data.characters.len() - before) as u32));
        Ok(())
    }

    fn position(&self) -> DataOffset {
        DataOffset { steps: self.data.steps.len(), characters: self.data.characters.len() }
    }

    fn key(&mut self, text: &str, span: Span) -> Result<(), Diagnostic> {
        let start = self.position();
        self.string(text, span)?;
        let key: String = self.data.characters[start.characters..].iter().collect();
        if let Some(OpenBracket { json: Some(json), .. }) = self.open.last_mut() {
            if json.fields.contains_key(&key) {
                json.has_repeats = true;
                self.repeats += 1;
                self.first_repeat.get_or_insert_with(|| {
                    let message = format!("the key {} is there twice, and its last value is kept", brief(text, 40));
                    Diagnostic::new(ErrorCode::RepeatedKey, message).at(span)
                });
            }
            json.current = Some((key, start));
        }
        self.expecting = Expecting::Colon;
        Ok(())
    }

    fn begin(&mut self, is_json: bool, span: Span) -> Result<(), Diagnostic> {
        if self.open.len() == DEEPEST_NESTING {
            let message = format!("this nests deeper than {DEEPEST_NESTING} levels");
            return Err(Diagnostic::new(ErrorCode::TooLarge, message).at(span));
        }
        if is_json {
            self.open.push(OpenBracket { span, json: Some(OpenJson::default()) });
            self.data.steps.push(DataStep::StartJson);
            self.expecting = Expecting::KeyOrEnd;
        } else {
            self.open.push(OpenBracket { span, json: None });
            self.data.steps.push(DataStep::StartList);
            self.expecting = Expecting::ValueOrEnd;
        }
        Ok(())
    }

    fn close(&mut self, step: DataStep) {
        if let Some(OpenBracket { json: Some(json), .. }) = self.open.pop()
            && json.has_repeats
        {
            self.keep_last_values(json);
        }
        self.data.steps.push(step);
        self.end_value();
    }

    /// Lays the fields of `json` out again: each key where it first stood, with the value that it had last.
    fn keep_last_values(&mut self, json: OpenJson) {
        let mut fields: Vec<ReadField> = json.fields.into_values().collect();
        fields.sort_by_key(|field| field.first);
        let mut kept = Data::default();
        for ReadField { last: Range { start, end }, .. } in &fields {
            kept.steps.extend_from_slice(&self.data.steps[start.steps..end.steps]);
            kept.characters.extend_from_slice(&self.data.characters[start.characters..end.characters]);
        }
        self.go_back_to(fields[0].first);
        self.data.steps.append(&mut kept.steps);
        self.data.characters.append(&mut kept.characters);
    }

    fn go_back_to(&mut self, position: DataOffset) {
        self.data.steps.truncate(position.steps);
        self.data.characters.truncate(position.characters);
    }

    fn end_value(&mut self) {
        self.expecting = Expecting::More;
        match self.open.last_mut() {
            None if self.is_lines => {
                self.data.steps.push(DataStep::Element);
                self.expecting = Expecting::Value;
            }
            None => self.expecting = Expecting::Nothing,
            Some(OpenBracket { json: None, .. }) => self.data.steps.push(DataStep::Element),
            Some(OpenBracket { json: Some(json), .. }) => {
                if let Some((key, start)) = json.current.take() {
                    self.end_field(key, start);
                }
            }
        }
    }

    fn end_field(&mut self, key: String, start: DataOffset) {
        if self.left_out.contains(&key) {
            self.go_back_to(start);
            return;
        }
        self.data.steps.push(DataStep::Field);
        let last = start..self.position();
        if let Some(OpenBracket { json: Some(json), .. }) = self.open.last_mut() {
            let field = json.fields.entry(key).or_insert(ReadField { first: start, last: start..start });
            field.last = last;
        }
    }

    fn unexpected(&self, found: &str, span: Span) -> Diagnostic {
        if found == "`" {
            return Diagnostic::new(ErrorCode::Data, "a backtick is no part of the data")
                .at(span)
                .with_help("delete the ``` lines that came with it from a web page or a chat");
        }
        if let Some(stray) = found.chars().next().and_then(|first| mistakes::stray_character(first, span)) {
            return stray;
        }
        if found == "\"" {
            return Diagnostic::new(ErrorCode::Data, "this string is not closed on its line").at(span);
        }
        let begins_value =
            found.starts_with(['[', '{', '"']) || is_number(found) || literal::word(found, self.dialect).is_some();
        if self.expecting == Expecting::Nothing && begins_value {
            return Diagnostic::new(ErrorCode::Data, "a second value begins here, and a data file holds only one")
                .at(span)
                .with_help("put the values in a list; or end the file's name in `.jsonl`, and it is read as one");
        }
        let wanted = match self.expecting {
            Expecting::Value => "a value",
            Expecting::ValueOrEnd => "a value or `]`",
            Expecting::Key => "a key in double quotes",
            Expecting::KeyOrEnd => "a key in double quotes or `}`",
            Expecting::Colon => "`:`",
            Expecting::More if self.in_json() => "`,` or `}`",
            Expecting::More => "`,` or `]`",
            Expecting::Nothing => "the end of the file",
        };
        let error =
            Diagnostic::new(ErrorCode::Data, format!("expected {wanted}, found `{}`", brief(found, 20))).at(span);
        match (self.expecting, found) {
            (_, "/" | "#") => error.with_help("a comment goes between `/*` and `*/`"),
            (Expecting::Key, "}") => error.with_help("delete the comma after the last field"),
            (Expecting::Value, "]") if !self.open.is_empty() && !self.in_json() => {
                error.with_help("delete the comma after the last element")
            }
            _ => error,
        }
    }
}

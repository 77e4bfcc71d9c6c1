//! Reads a data file into the steps that build its value: RFC 8259 JSON, and CalcuList's chars, type names,
//! comments, leading `+` and missing commas.
//!
//! It uses no pest grammar, which would take twice as long over a large file as all the rest of the loading.

use rustc_hash::FxHashSet;

use super::tokens::{Token, is_name_character, tokens};
use super::tree::Literal;
use super::{DEEPEST_NESTING, literal, mistakes};
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::{Data, DataStep};
use crate::text::{SourceId, Span, brief};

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

struct Open {
    bracket: Span,
    /// The keys so far, if this is a json.
    keys: Option<FxHashSet<String>>,
    /// The lengths of the steps and characters to go back to, when the field being read is one to leave out.
    omitted: Option<(usize, usize)>,
}

struct DataReader<'a> {
    data: Data,
    open: Vec<Open>,
    expecting: Expecting,
    left_out: &'a [String],
}

/// Reads the one value in `text`, without the json fields whose key is in `left_out`.
pub fn read(text: &str, source: SourceId, left_out: &[String]) -> Result<Data, Diagnostic> {
    let mut reader = DataReader { data: Data::default(), open: Vec::new(), expecting: Expecting::Value, left_out };
    let mut offset = 0;
    while let Some(token) = next_token(text, offset) {
        offset = token.range.end;
        reader.take(token.text, Span::new(source, token.range))?;
    }
    match (reader.open.last(), reader.expecting) {
        (Some(open), _) => Err(Diagnostic::new(Code::Data, "the file ends before this is closed").at(open.bracket)),
        (None, Expecting::Nothing) => Ok(reader.data),
        (None, _) => Err(Diagnostic::new(Code::Data, "the file holds no value").at(Span::new(source, 0..0))),
    }
}

/// As in a program, but a number takes its signs with it.
fn next_token(text: &str, offset: usize) -> Option<Token<'_>> {
    let token = tokens(text, offset).find(|token| !token.is_gap() && token.text != "\u{1a}")?;
    if !matches!(token.text.as_bytes(), [b'0'..=b'9' | b'+' | b'-' | b'.', ..]) {
        return Some(token);
    }
    let (start, rest) = (token.range.start, &text[token.range.start..]);
    let length = rest.find(|next| !is_name_character(next) && !matches!(next, '+' | '-' | '.')).unwrap_or(rest.len());
    Some(Token { text: &rest[..length], range: start..start + length, ..token })
}

fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_decimal = matches!(unsigned.as_bytes(), [b'0'..=b'9' | b'.', ..]) && unsigned.parse::<f64>().is_ok();
    is_decimal || matches!(unsigned, "Infinity" | "NaN")
}

fn is_quoted(text: &str, quote: char) -> bool {
    text.len() > 1 && text.starts_with(quote)
}

impl DataReader<'_> {
    fn in_json(&self) -> bool {
        self.open.last().is_some_and(|open| open.keys.is_some())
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
            _ if is_number(text) => Some(literal::number(text)),
            _ if is_quoted(text, '\'') => Some(Literal::Char(literal::character(text, span)?)),
            _ => Some(literal::word(text).ok_or_else(|| self.unexpected(text, span))?),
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

    fn key(&mut self, text: &str, span: Span) -> Result<(), Diagnostic> {
        let before = (self.data.steps.len(), self.data.characters.len());
        self.string(text, span)?;
        let key: String = self.data.characters[before.1..].iter().collect();
        if let Some(Open { keys: Some(keys), omitted, .. }) = self.open.last_mut() {
            *omitted = self.left_out.contains(&key).then_some(before);
            if !keys.insert(key) {
                return Err(Diagnostic::new(Code::Data, format!("the key {} is there twice", brief(text, 40))).at(span));
            }
        }
        self.expecting = Expecting::Colon;
        Ok(())
    }

    fn begin(&mut self, is_json: bool, bracket: Span) -> Result<(), Diagnostic> {
        if self.open.len() == DEEPEST_NESTING {
            return Err(
                Diagnostic::new(Code::TooLarge, format!("this nests deeper than {DEEPEST_NESTING} levels")).at(bracket)
            );
        }
        self.open.push(Open { bracket, keys: is_json.then(FxHashSet::default), omitted: None });
        self.data.steps.push(if is_json { DataStep::StartJson } else { DataStep::StartList });
        self.expecting = if is_json { Expecting::KeyOrEnd } else { Expecting::ValueOrEnd };
        Ok(())
    }

    fn close(&mut self, step: DataStep) {
        self.open.pop();
        self.data.steps.push(step);
        self.end_value();
    }

    fn end_value(&mut self) {
        self.expecting = Expecting::More;
        match self.open.last() {
            None => self.expecting = Expecting::Nothing,
            Some(Open { keys: None, .. }) => self.data.steps.push(DataStep::Element),
            Some(Open { omitted: None, .. }) => self.data.steps.push(DataStep::Field),
            Some(Open { omitted: Some((steps, characters)), .. }) => {
                self.data.steps.truncate(*steps);
                self.data.characters.truncate(*characters);
            }
        }
    }

    fn unexpected(&self, found: &str, span: Span) -> Diagnostic {
        if let Some(stray) = found.chars().next().and_then(|first| mistakes::stray_character(first, span)) {
            return stray;
        }
        if found == "\"" {
            return Diagnostic::new(Code::Data, "this string is not closed on its line").at(span);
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
        Diagnostic::new(Code::Data, format!("expected {wanted}, found `{}`", brief(found, 20))).at(span)
    }
}

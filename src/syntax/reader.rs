//! Cuts a source into statements, so that a mistake in one leaves the others readable.

use std::rc::Rc;

use super::statement::parse_statement;
use super::tokens::{Token, TokenKind, is_space, tokens};
use super::tree::{Statement, StatementKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::text::{SourceId, Sources, Span};

/// Reads the statements of one source, in order.
#[derive(Clone, Debug)]
pub struct Reader {
    source: SourceId,
    text: Rc<str>,
    offset: usize,
}

impl Reader {
    pub fn new(sources: &Sources, source: SourceId) -> Self {
        Self { source, text: Rc::clone(&sources.get(source).text), offset: 0 }
    }

    /// Reads again a statement that was read before.
    pub fn reread(sources: &Sources, span: Span) -> Result<Statement, Diagnostic> {
        parse_statement(&sources.get(span.source).text, span)
    }

    /// Takes the next line that is not blank, as `!save` and `!import` do for a file name.
    pub fn take_line(&mut self) -> Option<String> {
        let start = tokens(&self.text, self.offset).find(|token| !token.is_gap())?.range.start;
        let rest = &self.text[start..];
        let line = rest.lines().next()?;
        self.offset = start + line.len();
        Some(line.trim_end_matches(is_space).trim_end_matches(';').trim_matches('"').to_owned())
    }
}

impl Iterator for Reader {
    type Item = Result<Statement, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut significant = tokens(&self.text, self.offset).filter(|token| !token.is_gap());
        let first = significant.find(|token| !is_lead_in(&self.text, token))?;
        let mut span = Span::new(self.source, first.range.clone());
        let has_prompt = self.text[..first.range.start].trim_end_matches(is_space).ends_with(">>");
        let comments =
            tokens(&self.text[..first.range.start], self.offset).filter(|token| token.kind == TokenKind::Comment);
        let preface = comments.map(|comment| Span::new(self.source, comment.range)).reduce(Span::to);
        if first.text == "halt" {
            self.offset = self.text.len();
            return Some(Ok(Statement { kind: StatementKind::Halt, span, preface: None }));
        }
        self.offset = self.text.len();
        let mut open_commands: usize = 0;
        let mut meets_prompt = false;
        for token in std::iter::once(first).chain(significant) {
            if begins_line_with_prompt(&self.text, &token) && !self.text[span.range()].ends_with('^') {
                self.offset = token.range.start;
                meets_prompt = true;
                break;
            }
            if token.kind == TokenKind::CommandBracket {
                open_commands =
                    if token.text.starts_with('{') { open_commands + 1 } else { open_commands.saturating_sub(1) };
            }
            if token.text == ";" && !(open_commands > 0 && closes_soon(&self.text, token.range.end)) {
                self.offset = token.range.end;
                break;
            }
            if token.kind == TokenKind::OpenComment {
                let opening = Span::new(self.source, token.range.start..token.range.start + 2);
                let error = Diagnostic::new(Code::Syntax, "this comment is never closed").at(opening);
                return Some(Err(error.with_help("end it with `*/`")));
            }
            // A last statement may lack its `;`, and `halt` never needs one.
            if token.text == "halt" && self.text[token.range.end..].trim_matches(is_space).is_empty() {
                let gap = &self.text[span.end as usize..token.range.start];
                if gap.contains('\n') {
                    self.offset = token.range.start;
                    break;
                }
            }
            span.end = token.range.end as u32;
        }
        Some(match parse_statement(&self.text, span) {
            Ok(statement) => Ok(Statement { preface, ..statement }),
            Err(error) if meets_prompt && !has_prompt => {
                Err(error.with_help("if this is output in a pasted transcript, delete it or make it a comment"))
            }
            Err(error) => Err(error),
        })
    }
}

/// Whether a command is closed within a few tokens of `offset`, so that a `;` there is a slip inside it.
fn closes_soon(text: &str, offset: usize) -> bool {
    let mut ahead = tokens(text, offset).filter(|token| !token.is_gap()).take(60);
    ahead.find(|token| token.kind == TokenKind::CommandBracket).is_some_and(|bracket| bracket.text.ends_with('}'))
}

/// Whether `token` is where the next statement of a pasted transcript begins.
fn begins_line_with_prompt(text: &str, token: &Token<'_>) -> bool {
    let (before, rest) = text.split_at(token.range.start);
    rest.starts_with(">>") && before.trim_end_matches(|next| next != '\n' && is_space(next)).ends_with('\n')
}

/// Empty statements, the `>>` prompts of code pasted from notes, and the end-of-file mark of old editors.
fn is_lead_in(text: &str, token: &Token<'_>) -> bool {
    let in_prompt = || text[token.range.start..].starts_with(">>") || text[..token.range.start].ends_with('>');
    token.text == ";" || token.text == "\u{1a}" || token.text == ">" && in_prompt()
}

/// Whether typed text can be run as it stands, or its last statement goes on in another line.
pub fn is_complete(text: &str) -> bool {
    let last = tokens(text, 0).filter(|token| !token.is_gap()).last();
    last.is_none_or(|token| token.text == ";" || token.text == "halt")
}

/// Where the last whole statement of `text` that looks like a definition of the function `name` begins.
pub fn find_definition(text: &str, name: &str) -> Option<usize> {
    let words: Vec<Token<'_>> = tokens(text, 0).filter(|token| !token.is_gap()).collect();
    words.split(|token| token.text == ";").rev().skip(1).find_map(|statement| match statement {
        [first, second, ..] if first.text == name && matches!(second.text, "(" | "*") => Some(first.range.start),
        _ => None,
    })
}

//! A forgiving split of any text into the grammar's tokens: enough to find where statements end, and to colour source.

use std::ops::Range;

use super::grammar::{self, ParseGoal, ParseNode, Rule};
use crate::dialect::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Space,
    Comment,
    /// A comment that the text ends in.
    OpenComment,
    /// A string or a char.
    Quoted,
    Number,
    Keyword,
    Name,
    /// `{!`, `!}`, `{^` or `^}`.
    CommandBracket,
    Mark,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub range: Range<usize>,
}

impl Token<'_> {
    /// Whether the grammar passes over it.
    pub fn is_gap(&self) -> bool {
        matches!(self.kind, TokenKind::Space | TokenKind::Comment)
    }
}

pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The tokens of `text` from the byte `start` on. Both dialects split a text alike; the keywords are those of 4.1.
pub fn tokens(text: &str, start: usize) -> impl Iterator<Item = Token<'_>> {
    tokens_in(Dialect::Four, text, start)
}

/// As [`tokens`], with the keywords of `dialect`.
pub fn tokens_in(dialect: Dialect, text: &str, start: usize) -> impl Iterator<Item = Token<'_>> {
    Tokens { dialect, text, offset: start, parsed: Vec::new().into_iter() }
}

struct Tokens<'a> {
    dialect: Dialect,
    text: &'a str,
    offset: usize,
    /// The tokens from `offset` on that the grammar has already given.
    parsed: std::vec::IntoIter<ParseNode>,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        if self.parsed.len() == 0 && self.offset < self.text.len() {
            let some = grammar::parse(self.dialect, ParseGoal::Tokens, self.text, self.offset..self.text.len()).ok()?;
            self.parsed = some.children.into_iter();
        }
        let ParseNode { rule, range, .. } = self.parsed.next()?;
        let kind = match rule {
            Rule::space => TokenKind::Space,
            Rule::comment => TokenKind::Comment,
            Rule::open_comment => TokenKind::OpenComment,
            Rule::string | Rule::character => TokenKind::Quoted,
            Rule::numeral => TokenKind::Number,
            Rule::keyword => TokenKind::Keyword,
            Rule::word => TokenKind::Name,
            Rule::block_bracket => TokenKind::CommandBracket,
            _ => TokenKind::Mark,
        };
        self.offset = range.end;
        Some(Token { kind, text: &self.text[range.clone()], range })
    }
}

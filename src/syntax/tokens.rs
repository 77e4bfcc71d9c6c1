//! A forgiving split of any text into the grammar's tokens: enough to find where statements end, and to colour source.

use std::ops::Range;

use super::grammar::{self, Rule};
use crate::dialect::Dialect;

/// Bytes that are split at once: enough to repay starting the grammar, and few enough for a look at one statement.
const STRETCH: usize = 256;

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
    let mut tokenizer = Tokenizer::new(dialect, start);
    std::iter::from_fn(move || tokenizer.next_in(text))
}

/// A place in a text, which splits that text a stretch at a time as it moves on.
#[derive(Clone, Debug, Default)]
pub(super) struct Tokenizer {
    dialect: Dialect,
    offset: usize,
    /// The tokens from `offset` on that the grammar has already given, each with its end. The next one is last.
    ahead: Vec<(Rule, usize)>,
}

impl Tokenizer {
    pub fn new(dialect: Dialect, offset: usize) -> Self {
        Self { dialect, offset, ahead: Vec::new() }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn move_to(&mut self, offset: usize) {
        if offset != self.offset {
            *self = Self::new(self.dialect, offset);
        }
    }

    /// `text` must be the same every time.
    pub fn next_in<'t>(&mut self, text: &'t str) -> Option<Token<'t>> {
        let mut length = STRETCH;
        while self.ahead.is_empty() && self.offset < text.len() {
            self.split(text, text.ceil_char_boundary(self.offset + length));
            length *= 4;
        }
        let (rule, end) = self.ahead.pop()?;
        let range = self.offset..end;
        self.offset = end;
        Some(Token { kind: kind_of(rule), text: &text[range.clone()], range })
    }

    /// Splits `text` up to the byte `end`, and keeps the tokens that the text after that cannot change.
    fn split(&mut self, text: &str, end: usize) {
        let stretch = &text[self.offset..end];
        let mut tokens = grammar::split(self.dialect, stretch);
        if end < text.len() {
            // The last token may go on, and a quote on the last line may yet be closed.
            tokens.pop();
            let last_line = stretch.rfind('\n').unwrap_or(0);
            let is_open_quote = |(rule, end): &(Rule, usize)| *rule == Rule::open_quote && *end > last_line;
            tokens.truncate(tokens.iter().position(is_open_quote).unwrap_or(tokens.len()));
        }
        self.ahead.extend(tokens.into_iter().rev().map(|(rule, end)| (rule, self.offset + end)));
    }
}

fn kind_of(rule: Rule) -> TokenKind {
    match rule {
        Rule::space => TokenKind::Space,
        Rule::comment => TokenKind::Comment,
        Rule::open_comment => TokenKind::OpenComment,
        Rule::string | Rule::character => TokenKind::Quoted,
        Rule::numeral => TokenKind::Number,
        Rule::keyword => TokenKind::Keyword,
        Rule::word => TokenKind::Name,
        Rule::block_bracket => TokenKind::CommandBracket,
        _ => TokenKind::Mark,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_splits_by_stretches_as_it_does_whole() {
        const PIECES: [&str; 22] = [
            "\"",
            "'",
            "\\",
            "/",
            "*",
            "/*",
            "*/",
            "%",
            "{",
            "!",
            "=",
            "-",
            ">",
            ";",
            " ",
            "\n",
            "é",
            "lambda",
            "x",
            "1.",
            "some text",
            "          ",
        ];
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..crate::testing::cases(300) {
            // Some pieces are left out, so that there are long lines, long strings and long comments.
            let pieces: Vec<&str> = random.choose_multiple(PIECES, 9);
            let text: String = (0..random.usize(..1500)).map(|_| pieces[random.usize(..9)]).collect();
            let whole: Vec<(TokenKind, usize)> =
                grammar::split(Dialect::Four, &text).into_iter().map(|(rule, end)| (kind_of(rule), end)).collect();
            let stretched: Vec<(TokenKind, usize)> =
                tokens(&text, 0).map(|token| (token.kind, token.range.end)).collect();
            assert_eq!(stretched, whole, "{text}");
        }
    }
}

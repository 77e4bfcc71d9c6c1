//! A forgiving split of any text into tokens: enough to find where statements end, and to colour source.

use std::ops::Range;

use crate::instruction::Type;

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

pub const KEYWORDS: [&str; 6] = ["true", "false", "null", "lambda", "exc", "halt"];

pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// The tokens of `text` from the byte `start` on.
pub fn tokens(text: &str, start: usize) -> impl Iterator<Item = Token<'_>> {
    let mut offset = start;
    // Where the search for each closing quote last ran out, so that a line of stray quotes is not searched again and again.
    let mut unclosed = [0; 2];
    std::iter::from_fn(move || {
        let rest = &text[offset..];
        let first = rest.chars().next()?;
        let run = |wanted: fn(char) -> bool| rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        let (kind, length) = match rest.as_bytes() {
            [b'/', b'*', ..] => match rest[2..].find("*/") {
                Some(end) => (TokenKind::Comment, end + 4),
                None => (TokenKind::OpenComment, rest.len()),
            },
            [b'\'', b'\'', b'\'', ..] => (TokenKind::Quoted, 3),
            [quote @ (b'"' | b'\''), ..] if offset >= unclosed[usize::from(*quote == b'"')] => {
                quoted_length(rest.as_bytes()).map(|length| (TokenKind::Quoted, length)).unwrap_or_else(|searched| {
                    unclosed[usize::from(*quote == b'"')] = offset + searched;
                    (TokenKind::Mark, 1)
                })
            }
            [b'{', b'!' | b'^', ..] | [b'!' | b'^', b'}', ..] => (TokenKind::CommandBracket, 2),
            [b'%', b'"' | b'+' | b'*' | b'>', ..] | [b'!', b'=', ..] => (TokenKind::Mark, 2),
            [b'/', b'/', after @ ..] if !after.starts_with(b"*") => (TokenKind::Mark, 2),
            [b'0'..=b'9', ..] => (TokenKind::Number, run(|character| is_name_character(character) || character == '.')),
            _ if is_space(first) => (TokenKind::Space, run(is_space)),
            _ if is_name_character(first) => {
                let word = &rest[..run(is_name_character)];
                let reserved = KEYWORDS.contains(&word) || Type::named(word).is_some();
                (if reserved { TokenKind::Keyword } else { TokenKind::Name }, word.len())
            }
            _ => (TokenKind::Mark, first.len_utf8()),
        };
        offset += length;
        Some(Token { kind, text: &rest[..length], range: offset - length..offset })
    })
}

/// The length of the literal that starts `bytes`, or else how far its line goes.
fn quoted_length(bytes: &[u8]) -> Result<usize, usize> {
    let mut index = 1;
    while let Some(&byte) = bytes.get(index).filter(|byte| **byte != b'\n') {
        if byte == bytes[0] {
            return Ok(index + 1);
        }
        index += if byte == b'\\' && bytes.get(index + 1) != Some(&b'\n') { 2 } else { 1 };
    }
    Err(index)
}

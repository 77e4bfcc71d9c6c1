//! Cuts a data file into its brackets, marks, literals and words.

use std::ops::Range;

use crate::syntax::tokens::{is_name_character, is_space};

/// How old editors end a file.
const END_OF_FILE_MARK: char = '\u{1a}';

/// The first piece from the byte `offset` on that is no space and no comment.
pub fn next_piece(text: &str, offset: usize) -> Option<Range<usize>> {
    let mut rest = &text[offset..];
    loop {
        rest = rest.trim_start_matches(|character| is_space(character) || character == END_OF_FILE_MARK);
        match rest.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
            Some((_, after)) => rest = after,
            None => break,
        }
    }
    let length = match rest.chars().next()? {
        '\'' if rest.starts_with("'''") => 3,
        '"' | '\'' => quoted_length(rest.as_bytes()).unwrap_or(1),
        '/' if rest.starts_with("/*") => rest.len(),
        first if is_in_word(first) => rest.find(|next| !is_in_word(next)).unwrap_or(rest.len()),
        first => first.len_utf8(),
    };
    let start = text.len() - rest.len();
    Some(start..start + length)
}

/// Those outside strings, chars and comments. This tells a program's size far sooner than its grammar could.
pub fn count_semicolons(text: &str) -> usize {
    let mut count = 0;
    let mut offset = 0;
    while let Some(piece) = next_piece(text, offset) {
        offset = piece.end;
        count += usize::from(&text[piece] == ";");
    }
    count
}

/// A number takes its signs and its point with it.
fn is_in_word(character: char) -> bool {
    is_name_character(character) || matches!(character, '+' | '-' | '.')
}

/// The length of the literal that starts `bytes`, if it is closed on its line.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut is_escaped = false;
    for (index, &byte) in bytes.iter().enumerate().skip(1) {
        if byte == b'\n' {
            break;
        }
        if byte == bytes[0] && !is_escaped {
            return Some(index + 1);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

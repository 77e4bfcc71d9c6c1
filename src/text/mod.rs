//! Text as it is stored on disk and pointed at by spans. Knows nothing of the language.

mod encoding;
mod file;
mod path;
mod source;
mod write;

use std::borrow::Cow;

pub use file::{FileFormat, LARGEST_DATA_FILE, LARGEST_SOURCE, TextFile, with_unix_line_ends};
pub use path::{Destination, FileIdentity};
pub use source::{Source, SourceId, Sources, Span};
pub use write::{check_writable, write_atomically};

/// Whether a terminal would obey `character` instead of showing it.
pub fn is_invisible(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Spells out the characters a terminal would obey, so that a program's text cannot drive it.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_invisible) {
        return Cow::Borrowed(text);
    }
    let spell = |character: char| match character {
        '\n' => "\\n".to_owned(),
        '\r' => "\\r".to_owned(),
        '\t' => "\\t".to_owned(),
        _ if is_invisible(character) => format!("\\u{:04x}", character as u32),
        _ => character.to_string(),
    };
    Cow::Owned(text.chars().map(spell).collect())
}

/// `text` on one line, cut with an ellipsis to at most `limit` characters.
pub fn brief(text: &str, limit: usize) -> String {
    let mut line = String::new();
    let mut length = 0;
    for character in text.trim().chars().map(|character| if character.is_whitespace() { ' ' } else { character }) {
        if character == ' ' && line.ends_with(' ') {
            continue;
        }
        if length == limit {
            line.pop();
            line.push('…');
            break;
        }
        line.push(character);
        length += 1;
    }
    line
}

/// `1204` as `1,204`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Reads `1,204` as the screen writes it, or `1_204`.
pub fn ungrouped(text: &str) -> Option<u64> {
    text.replace([',', '_'], "").parse().ok()
}

/// `1 call`, `2 calls`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<Name: AsRef<str> + Ord>(name: &str, candidates: impl IntoIterator<Item = Name>) -> Option<Name> {
    if name.len() >= 100 {
        return None;
    }
    let lower = name.to_lowercase();
    let mut is_in_name = [false; 256];
    for byte in lower.bytes() {
        is_in_name[usize::from(byte)] = true;
    }
    let is_foreign = |byte: &u8| byte.is_ascii() && !is_in_name[usize::from(byte.to_ascii_lowercase())];
    let mut allowed = (name.len() / 3).min(3);
    let mut best: Option<(usize, Name)> = None;
    for candidate in candidates {
        let text = candidate.as_ref();
        // Each extra or foreign letter takes an edit, which rules most candidates out cheaply.
        let least_edits = text.len().abs_diff(name.len()).max(text.bytes().filter(is_foreign).count());
        if least_edits > allowed || text == name {
            continue;
        }
        let found = (strsim::osa_distance(&lower, &text.to_lowercase()), candidate);
        if found.0 <= allowed && best.as_ref().is_none_or(|best| found < *best) {
            allowed = found.0;
            best = Some(found);
        }
    }
    best.map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(visible("a\u{1b}[2J\n\u{9b}é"), "a\\u001b[2J\\n\\u009bé");
    }

    #[test]
    fn brief_folds_space_and_cuts() {
        assert_eq!(brief(" a\n   b ", 10), "a b");
        assert_eq!(brief("abcdef", 4), "abc…");
    }

    #[test]
    fn numbers_are_grouped() {
        assert_eq!([grouped(0), grouped(999), grouped(1_204_000)], ["0", "999", "1,204,000"]);
    }

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(nearest("fcat", ["fib", "fact"]), Some("fact"));
        assert_eq!(nearest("l", ["L", "x"]), Some("L"));
        assert_eq!(nearest("total", ["fib", "fact"]), None);
    }
}

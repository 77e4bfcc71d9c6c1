//! Makes text and numbers fit to stand in a message.

use std::borrow::Cow;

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
}

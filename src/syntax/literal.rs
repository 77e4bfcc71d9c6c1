//! Reads numbers, strings and chars, which programs, data files and assembly spell alike.

use super::tree::Literal;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::instruction::Type;
use crate::text::Span;

/// A whole number is an int if it fits, then in dialect 5 a long, and then a double. With an `L` it is a long.
pub fn number(text: &str, span: Span, dialect: Dialect) -> Result<Literal, Diagnostic> {
    if let Some(digits) = text.strip_suffix(['L', 'l']) {
        return digits.parse().map(Literal::Long).map_err(|_| {
            Diagnostic::new(ErrorCode::BadLiteral, format!("a long is a whole number, and at most {}", i64::MAX))
                .at(span)
                .with_help("without the `L`, this is a double")
        });
    }
    if let Ok(int) = text.parse() {
        return Ok(Literal::Int(int));
    }
    if dialect == Dialect::Five
        && let Ok(long) = text.parse()
    {
        return Ok(Literal::Long(long));
    }
    // The grammars let only numbers through.
    Ok(Literal::Double(text.parse().unwrap_or(f64::NAN)))
}

/// `true`, `false`, `null` or the name of a type.
pub fn word(text: &str, dialect: Dialect) -> Option<Literal> {
    match text {
        "null" => Some(Literal::Null),
        "true" => Some(Literal::Bool(true)),
        "false" => Some(Literal::Bool(false)),
        _ => Type::named_in(text, dialect).map(Literal::Type),
    }
}

pub fn string(quoted: &str, span: Span) -> Result<String, Diagnostic> {
    let mut characters = Vec::new();
    unescape(quoted, span, &mut characters)?;
    Ok(characters.into_iter().collect())
}

pub fn character(quoted: &str, span: Span) -> Result<char, Diagnostic> {
    let mut characters = Vec::new();
    unescape(quoted, span, &mut characters)?;
    match characters[..] {
        [only] => Ok(only),
        _ => Err(Diagnostic::new(ErrorCode::BadLiteral, "a char holds exactly one character")
            .at(span)
            .with_help("a string goes between double quotes: \"…\"")),
    }
}

/// Appends the characters that the quoted literal at `span` stands for.
pub fn unescape(quoted: &str, span: Span, characters: &mut Vec<char>) -> Result<(), Diagnostic> {
    let mut rest = &quoted[1..quoted.len() - 1];
    while let Some((plain, escape)) = rest.find('\\').map(|offset| rest.split_at(offset)) {
        characters.extend(plain.chars());
        let Some((character, length)) = escaped(escape) else {
            let start = span.end as usize - 1 - escape.len();
            let length = escape.chars().take(2).map(char::len_utf8).sum::<usize>();
            return Err(Diagnostic::new(
                ErrorCode::BadLiteral,
                format!("`{}` is not a whole escape", &escape[..length]),
            )
            .at(Span::new(span.source, start..start + length))
            .with_help(r#"the escapes are \b \t \n \f \r \" \' \\ and \u with four hexadecimal digits"#));
        };
        characters.push(character);
        rest = &escape[length..];
    }
    characters.extend(rest.chars());
    Ok(())
}

/// The character of the escape that starts `text`, and the escape's length.
fn escaped(text: &str) -> Option<(char, usize)> {
    let character = match text.as_bytes().get(1)? {
        b'b' => '\u{8}',
        b't' => '\t',
        b'n' => '\n',
        b'f' => '\u{c}',
        b'r' => '\r',
        same @ (b'"' | b'\'' | b'\\' | b'/') => char::from(*same),
        b'u' => {
            let first = code_unit(text)?;
            let pair = [first, code_unit(&text[6..]).unwrap_or(0)];
            // JSON allows half a surrogate pair, which no char can hold.
            let character = char::decode_utf16(pair).next()?.unwrap_or(char::REPLACEMENT_CHARACTER);
            return Some((character, 6 * character.len_utf16()));
        }
        _ => return None,
    };
    Some((character, 2))
}

fn code_unit(text: &str) -> Option<u16> {
    let digits = text.strip_prefix("\\u")?.get(..4)?;
    if digits.starts_with('+') {
        return None;
    }
    u16::from_str_radix(digits, 16).ok()
}

/// `text` as a string literal that is safe to put on one line.
pub fn quote(text: impl IntoIterator<Item = char>) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        other => crate::text::visible(other.encode_utf8(&mut [0; 4])).into_owned(),
    };
    format!("\"{}\"", text.into_iter().map(escape).collect::<String>())
}

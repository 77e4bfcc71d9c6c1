//! The last guard on a drawn screen: nothing that a terminal would obey is left, and with `--ascii`, nothing that it
//! may lack.

use ratatui::buffer::Buffer;

use crate::text::is_invisible;

/// Glyphs, and what stands for each of them in ASCII.
const STAND_INS: [(&str, &str); 20] = [
    ("─━┄−", "-"),
    ("│┃┌┐┘", "|"),
    ("╭╮╰╯┏┓┗┛├┤┬┴┼", "+"),
    ("└", "`"),
    ("▸→", ">"),
    ("◂←↩≤", "<"),
    ("≥", ">"),
    ("▴↑", "^"),
    ("▾↓", "v"),
    ("●•×", "*"),
    ("·▁▂", "."),
    // As a dot, a list that is cut would read as the selector `[.]`.
    ("…", "~"),
    ("↻", "@"),
    ("✓", "+"),
    ("✗", "x"),
    ("≠", "#"),
    ("▃▄▅", ":"),
    ("▆▇█", "#"),
    ("◆", "O"),
    ("▪", "-"),
];

/// Whether `character` is sure to take one cell of its own: ASCII, and the lines, arrows and marks of the panes.
pub fn is_simple(character: char) -> bool {
    matches!(character, ' '..='~' | '─'..='◆' | '←'..='↻' | '●' | '•' | '·' | '…' | '−' | '✓' | '✗')
}

pub fn finish(buffer: &mut Buffer, ascii: bool) {
    if ascii {
        widen_signs(buffer);
    }
    for cell in &mut buffer.content {
        let symbol = cell.symbol();
        if symbol.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            continue;
        }
        if ascii {
            let stand_in = STAND_INS.iter().find(|(glyphs, _)| glyphs.contains(symbol));
            cell.set_symbol(stand_in.map_or("?", |(_, plain)| plain));
        } else if symbol.chars().any(is_invisible) {
            cell.set_symbol("\u{fffd}");
        }
    }
}

/// These would change their meaning in one column, so they take a space beside them where there is one.
fn widen_signs(buffer: &mut Buffer) {
    for index in 1..buffer.content.len() {
        let pair = match (buffer.content[index - 1].symbol(), buffer.content[index].symbol()) {
            ("←", " ") => ['<', '-'],
            ("→", " ") => ['-', '>'],
            ("≤", " ") => ['<', '='],
            ("≥", " ") => ['>', '='],
            ("≠", " ") => ['!', '='],
            // A `v` would read as the first letter of the name that it points from.
            ("▾", name) if name.starts_with(char::is_alphabetic) => {
                buffer.content[index - 1].set_char('\\');
                continue;
            }
            _ => continue,
        };
        buffer.content[index - 1].set_char(pair[0]);
        buffer.content[index].set_char(pair[1]);
    }
}

#[cfg(test)]
mod tests {
    use unicode_segmentation::UnicodeSegmentation;
    use unicode_width::UnicodeWidthStr;

    use super::*;

    #[test]
    fn simple_characters_take_one_cell_each_in_any_company() {
        let simple: Vec<char> = (char::MIN..=char::MAX).filter(|character| is_simple(*character)).collect();
        assert!(simple.len() > 300 && !simple.iter().any(|character| is_invisible(*character)));
        for first in &simple {
            for second in &simple {
                let pair = format!("{first}{second}");
                assert_eq!((pair.width(), pair.graphemes(true).count()), (2, 2), "{pair}");
            }
        }
    }
}

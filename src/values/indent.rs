//! Spreads a value over as many lines as it needs.

use unicode_width::UnicodeWidthStr;

use super::spell::{brackets, key_prefix, more, rest_mark, spell_within};
use super::{Entries, ValueTree};

const STEP: usize = 2;
/// What is nested so deeply that less room than this is left stays on one line.
const LEAST_ROOM: usize = 12;

/// All that `tree` holds. A list or json that does not fit in `width` has its entries on lines of their own, except
/// that plain elements fill their lines. A string is never broken, so its line may be wider.
pub fn indent(tree: &ValueTree, width: usize) -> Vec<String> {
    let mut page = IndentedLines { lines: Vec::new(), width };
    page.value(tree, 0, "", "");
    page.lines
}

struct IndentedLines {
    lines: Vec<String>,
    width: usize,
}

fn spell(tree: &ValueTree) -> String {
    spell_within(tree, usize::MAX).unwrap_or_default()
}

impl IndentedLines {
    fn line(&mut self, margin: usize, text: &str) {
        self.lines.push(" ".repeat(margin) + text);
    }

    fn value(&mut self, tree: &ValueTree, margin: usize, key: &str, comma: &str) {
        let room = self.width.saturating_sub(margin + key.width() + comma.len());
        match tree.entries() {
            Some(entries)
                if !entries.read.is_empty()
                    && margin + LEAST_ROOM <= self.width
                    && spell_within(tree, room).is_none() =>
            {
                let (open, close) = brackets(tree);
                self.line(margin, &format!("{key}{open}"));
                self.entries(entries, margin + STEP);
                self.line(margin, &format!("{close}{comma}"));
            }
            _ => self.line(margin, &format!("{key}{}{comma}", spell(tree))),
        }
    }

    fn entries(&mut self, entries: &Entries, margin: usize) {
        if entries.skipped > 0 {
            self.line(margin, &(more(entries.skipped) + ","));
        }
        let mark = rest_mark(entries, entries.read.len());
        let are_plain = entries.read.iter().all(|entry| entry.key.is_none() && entry.value.entries().is_none());
        for (index, entry) in entries.read.iter().enumerate() {
            let comma = if index + 1 < entries.read.len() || mark.is_some() { "," } else { "" };
            if are_plain && index > 0 {
                self.fill(margin, &(spell(&entry.value) + comma));
            } else {
                self.value(&entry.value, margin, &key_prefix(entry), comma);
            }
        }
        if let Some(mark) = mark {
            self.line(margin, &mark);
        }
    }

    /// Adds `text` to the last line if it fits there.
    fn fill(&mut self, margin: usize, text: &str) {
        match self.lines.last_mut() {
            Some(line) if line.width() + 1 + text.width() <= self.width => {
                line.push(' ');
                line.push_str(text);
            }
            _ => self.line(margin, text),
        }
    }
}

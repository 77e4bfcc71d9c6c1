//! Spells all that a tree holds, as a program would, with a mark wherever something was not read.

use unicode_width::UnicodeWidthStr;

use super::{Entries, Excerpt, Rest, TreeEntry, ValueTree};
use crate::machine::Value;
use crate::text::{grouped, visible};

pub(super) const SEPARATOR: &str = ", ";
pub(super) const CUT: &str = "…";
/// What a query prints where a value leads back into itself.
const CYCLE: &str = "...";

/// `text` as it is written between two `quote`s.
pub(super) fn escape(text: &str, quote: char) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '\u{8}' => escaped.push_str("\\b"),
            '\u{c}' => escaped.push_str("\\f"),
            _ if character == quote || character == '\\' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    visible(&escaped).into_owned()
}

pub(super) fn spell_char(value: Value) -> String {
    let character = char::from_u32(value.word as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
    format!("'{}'", escape(&character.to_string(), '\''))
}

pub(super) fn brackets(tree: &ValueTree) -> (char, char) {
    if matches!(tree, ValueTree::Json(_)) { ('{', '}') } else { ('[', ']') }
}

/// `parts` between the brackets of the list or json `tree`.
pub(super) fn enclose(tree: &ValueTree, parts: &[String]) -> String {
    let (open, close) = brackets(tree);
    format!("{open}{}{close}", parts.join(SEPARATOR))
}

/// `…3 more`.
pub(super) fn more(count: usize) -> String {
    format!("{CUT}{} more", grouped(count as u64))
}

/// What stands for all that follows the first `shown` of the entries that were read.
pub(super) fn rest_mark(entries: &Entries, shown: usize) -> Option<String> {
    let hidden = entries.read.len() - shown;
    match entries.rest {
        Rest::Nothing if hidden == 0 => None,
        Rest::Nothing => Some(more(hidden)),
        Rest::Exactly(count) => Some(more(hidden + count)),
        Rest::AtLeast(0) if hidden == 0 => Some(CUT.to_owned()),
        Rest::AtLeast(0) => Some(format!("{CUT}{}+ more", grouped(hidden as u64))),
        // The round number is as true, and does not change with the width.
        Rest::AtLeast(count) => Some(format!("{CUT}{}+ more", grouped(count as u64))),
        Rest::Cycle { .. } if hidden == 0 => Some(CYCLE.to_owned()),
        Rest::Cycle { .. } | Rest::Endless => Some(format!("{CUT}endless")),
    }
}

pub(super) fn spell_string(excerpt: &Excerpt) -> String {
    let before = if excerpt.skipped > 0 { CUT } else { "" };
    let after = if excerpt.skipped + excerpt.text.chars().count() < excerpt.length { CUT } else { "" };
    let quoted = format!("\"{before}{}{after}\"", escape(&excerpt.text, '"'));
    if excerpt.is_whole() { quoted } else { quoted + &length_note(excerpt) }
}

/// What follows a string that is cut.
pub(super) fn length_note(excerpt: &Excerpt) -> String {
    format!(" ({} chars)", grouped(excerpt.length as u64))
}

/// `"name": `, or nothing for an element of a list.
pub(super) fn key_prefix(entry: &TreeEntry) -> String {
    entry.key.as_ref().map_or_else(String::new, |key| spell_string(key) + ": ")
}

/// All of `tree`, if it takes at most `width` columns. The cost depends on the width.
pub(super) fn spell_within(tree: &ValueTree, width: usize) -> Option<String> {
    let mut line = Line { text: String::new(), room: width };
    line.tree(tree)?;
    Some(line.text)
}

pub(super) fn spell_entry_within(entry: &TreeEntry, width: usize) -> Option<String> {
    let mut line = Line { text: String::new(), room: width };
    line.entry(entry)?;
    Some(line.text)
}

/// Each method gives `None` when the room has run out.
struct Line {
    text: String,
    room: usize,
}

impl Line {
    fn add(&mut self, text: &str) -> Option<()> {
        self.room = self.room.checked_sub(text.width())?;
        self.text.push_str(text);
        Some(())
    }

    fn entry(&mut self, entry: &TreeEntry) -> Option<()> {
        self.add(&key_prefix(entry))?;
        self.tree(&entry.value)
    }

    fn tree(&mut self, tree: &ValueTree) -> Option<()> {
        match tree {
            ValueTree::Scalar { text, .. } | ValueTree::Function { text, .. } => self.add(&visible(text)),
            ValueTree::String(excerpt) => self.add(&spell_string(excerpt)),
            ValueTree::Cycle { .. } => self.add(CYCLE),
            ValueTree::List(entries) => self.entries("[", entries, "]"),
            ValueTree::Json(entries) => self.entries("{", entries, "}"),
        }
    }

    fn entries(&mut self, open: &str, entries: &Entries, close: &str) -> Option<()> {
        self.add(open)?;
        let mut separator = "";
        if entries.skipped > 0 {
            self.add(&more(entries.skipped))?;
            separator = SEPARATOR;
        }
        for entry in &entries.read {
            self.add(separator)?;
            self.entry(entry)?;
            separator = SEPARATOR;
        }
        if let Some(mark) = rest_mark(entries, entries.read.len()) {
            self.add(separator)?;
            self.add(&mark)?;
        }
        self.add(close)
    }
}

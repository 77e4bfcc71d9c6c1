//! Fits a value into a width, from its beginning.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::spell::{CUT, SEPARATOR, enclose, escape, key_prefix, length_note, more, rest_mark, spell_within};
use super::{Entries, Excerpt, TreeEntry, ValueTree};
use crate::text::visible;

/// `[…]`, `{…}` and `"…"`.
pub(super) const BARE_WIDTH: usize = 3;
/// With less than this, a part that is cut says too little to be worth the room: `{"name": "Ada", …}`.
const USEFUL_WIDTH: usize = 18;
/// A string that is cut tells its length if this much of it can still be shown.
const USEFUL_CHARS: usize = 12;

/// `tree` in at most `width` columns, and at least one.
pub fn shorten(tree: &ValueTree, width: usize) -> String {
    if let Some(whole) = spell_within(tree, width) {
        return whole;
    }
    match tree {
        ValueTree::Scalar { text, .. } => shorten_scalar(text, width),
        ValueTree::Function { text, .. } => shorten_source(&visible(text), width),
        _ if width < BARE_WIDTH => CUT.to_owned(),
        ValueTree::String(excerpt) => shorten_string(excerpt, 0, width).0,
        ValueTree::List(entries) | ValueTree::Json(entries) => shorten_entries(tree, entries, width),
        ValueTree::Cycle { .. } => CUT.to_owned(),
    }
}

/// The arguments of a call, which together take at most `width` columns when joined by `, `. Short ones stay whole,
/// and long ones get equal shares of what is left. Each takes at least one column.
pub fn shorten_all<'a>(trees: impl IntoIterator<Item = &'a ValueTree>, width: usize) -> Vec<String> {
    let trees: Vec<&ValueTree> = trees.into_iter().collect();
    let room = width.saturating_sub(SEPARATOR.len() * trees.len().saturating_sub(1));
    share(&trees, &vec![1; trees.len()], room)
}

/// The columns that all of `tree` takes, or `most` if it takes more.
pub fn width_up_to(tree: &ValueTree, most: usize) -> usize {
    if let ValueTree::Scalar { text, .. } = tree {
        return visible(text).width().min(most);
    }
    spell_within(tree, most).map_or(most, |text| text.width())
}

/// Spells `trees` in `room` columns altogether, giving each at least its `least`.
fn share(trees: &[&ValueTree], least: &[usize], room: usize) -> Vec<String> {
    let wanted: Vec<usize> = trees.iter().map(|tree| width_up_to(tree, room + 1)).collect();
    let mut order: Vec<usize> = (0..trees.len()).collect();
    // The narrowest go first, so that what they leave goes to the others. Among equals the first gets the most.
    order.sort_by_key(|index| (wanted[*index], std::cmp::Reverse(*index)));
    let mut texts = vec![String::new(); trees.len()];
    let mut room = room;
    let mut promised: usize = least.iter().sum();
    for (done, index) in order.into_iter().enumerate() {
        promised -= least[index];
        let equal_share = room / (trees.len() - done);
        texts[index] = shorten(trees[index], equal_share.min(room.saturating_sub(promised)).max(least[index]));
        room = room.saturating_sub(texts[index].width());
    }
    texts
}

/// Only a number's last decimals can go: half of anything else would read as another value.
fn shorten_scalar(text: &str, width: usize) -> String {
    let (digits, exponent) = text.split_at(text.find('E').unwrap_or(text.len()));
    let kept = width.saturating_sub(exponent.len() + 1);
    match digits.find('.') {
        Some(point) if !text.starts_with('\'') && point + 1 < kept => format!("{}{CUT}{exponent}", &digits[..kept]),
        _ => CUT.to_owned(),
    }
}

/// The beginning of a lambda's text, with the brackets and quotes that are open there closed.
fn shorten_source(text: &str, width: usize) -> String {
    let mut best = CUT.to_owned();
    let mut is_best_between_words = false;
    let mut closers: Vec<char> = Vec::new();
    let mut is_escaped = false;
    for (offset, character) in text.char_indices() {
        if !is_escaped {
            let kept = &text[..offset];
            if kept.width() + 1 > width {
                break;
            }
            let is_between_words =
                !matches!(closers.last(), Some('"' | '\'')) && kept.ends_with(['(', '[', '{', ',', ' ']);
            if kept.width() + 1 + closers.len() <= width && (is_between_words || !is_best_between_words) {
                is_best_between_words = is_between_words;
                best = format!("{kept}{CUT}{}", closers.iter().rev().collect::<String>());
            }
        }
        let is_quoted = matches!(closers.last(), Some('"' | '\''));
        match character {
            _ if is_escaped => is_escaped = false,
            '\\' if is_quoted => is_escaped = true,
            _ if closers.last() == Some(&character) => closers.truncate(closers.len() - 1),
            _ if is_quoted => {}
            '"' | '\'' => closers.push(character),
            '(' => closers.push(')'),
            '[' => closers.push(']'),
            '{' => closers.push('}'),
            _ => {}
        }
    }
    best
}

/// A string from char number `start` on, in at least [`BARE_WIDTH`] columns, and the number of the first char not shown.
pub(super) fn shorten_string(excerpt: &Excerpt, start: usize, width: usize) -> (String, usize) {
    let start = start.max(excerpt.skipped);
    let before = if start > 0 { CUT } else { "" };
    let mut note = length_note(excerpt);
    if width < USEFUL_CHARS + BARE_WIDTH + note.len() {
        note.clear();
    }
    let mut room = width.saturating_sub(2 + before.width() + note.len());
    let mut shown = String::new();
    let mut end = start;
    let text: String = excerpt.text.chars().skip(start - excerpt.skipped).collect();
    for grapheme in text.graphemes(true) {
        let escaped = escape(grapheme, '"');
        let next = end + grapheme.chars().count();
        if escaped.width() + usize::from(next < excerpt.length) > room {
            break;
        }
        room -= escaped.width();
        shown.push_str(&escaped);
        end = next;
    }
    let after = if end < excerpt.length && (start == 0 || end > start) { CUT } else { "" };
    (format!("\"{before}{shown}{after}\"{note}"), end)
}

/// The fewest columns in which the value of `entry` says something.
fn useful_width(entry: &TreeEntry) -> usize {
    match &entry.value {
        ValueTree::Scalar { text, .. } => text.width(),
        // The key says enough.
        ValueTree::List(_) | ValueTree::Json(_) if entry.key.is_some() => width_up_to(&entry.value, BARE_WIDTH),
        other => width_up_to(other, USEFUL_WIDTH),
    }
}

fn shorten_entries(tree: &ValueTree, entries: &Entries, width: usize) -> String {
    let mut parts: Vec<String> = Vec::new();
    let mut room = width - 2;
    if entries.skipped > 0 {
        parts.push(more(entries.skipped));
        match room.checked_sub(parts[0].width() + SEPARATOR.len() + 1) {
            Some(left) => room = left + 1,
            None => return enclose(tree, &[CUT.to_owned()]),
        }
    }
    // A json's fields say more than their number, so it tells that only if there is room left over.
    let is_json = matches!(tree, ValueTree::Json(_));
    let mark_width = |shown: usize| match rest_mark(entries, shown) {
        Some(mark) => SEPARATOR.len() + if is_json { 1 } else { mark.width() },
        None => 0,
    };
    let (least, frame_width) = choose_entries(&entries.read, room, mark_width);
    let shown = &entries.read[..least.len()];
    if !shown.is_empty() {
        let values: Vec<&ValueTree> = shown.iter().map(|entry| &entry.value).collect();
        let texts = share(&values, &least, room - frame_width - mark_width(shown.len()));
        for (entry, text) in shown.iter().zip(texts) {
            let part = key_prefix(entry) + &text;
            room = room.saturating_sub(part.width() + SEPARATOR.len());
            parts.push(part);
        }
    }
    if let Some(mark) = rest_mark(entries, shown.len()) {
        parts.push(if mark.width() <= room { mark } else { CUT.to_owned() });
    }
    enclose(tree, &parts)
}

/// The least width for the value of each entry that is to be shown, and what their keys and commas take.
/// `mark_width` tells what must be kept for the mark after so many entries.
fn choose_entries(entries: &[TreeEntry], room: usize, mark_width: impl Fn(usize) -> usize) -> (Vec<usize>, usize) {
    let mut least: Vec<usize> = Vec::new();
    let mut frame_width = 0;
    let mut values_width = 0;
    let mut best = (0, 0);
    let mut squeezed: Option<(usize, usize, usize)> = None;
    for (index, entry) in entries.iter().enumerate() {
        frame_width += key_prefix(entry).width() + if index > 0 { SEPARATOR.len() } else { 0 };
        if frame_width + values_width > room {
            break;
        }
        let left = room.saturating_sub(frame_width + values_width + mark_width(index + 1));
        let useful = useful_width(entry);
        if useful <= left {
            best = (index + 1, frame_width);
        } else if left >= BARE_WIDTH && !matches!(entry.value, ValueTree::Scalar { .. }) {
            squeezed = Some((index + 1, frame_width, left));
        }
        least.push(useful);
        values_width += useful;
    }
    // One entry more may have what is left, though that is less than it could use.
    if let Some((count, frame_width, left)) = squeezed
        && count > best.0
    {
        least.truncate(count);
        least[count - 1] = left;
        return (least, frame_width);
    }
    least.truncate(best.0);
    (least, best.1)
}

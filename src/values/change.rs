//! Fits an old and a new value into one width, around their first difference.

use unicode_width::UnicodeWidthStr;

use super::shorten::{BARE_WIDTH, shorten_string, width_up_to};
use super::spell::{CUT, SEPARATOR, enclose, key_prefix, more, rest_mark, spell_entry_within, spell_within};
use super::{Entries, Excerpt, Rest, ValueTree, shorten};

/// ` → `
const ARROW_WIDTH: usize = 3;
/// The most entries or chars that are shown before a difference, unless all are.
const MOST_CONTEXT: usize = 12;

/// The two sides of `old → new`, which with the arrow take at most `width` columns, if that is 12 or more.
/// Values that differ never look the same: where the difference cannot be shown, the new one says `changed`.
pub fn shorten_change(old: &ValueTree, new: &ValueTree, width: usize) -> (String, String) {
    let room = width.saturating_sub(ARROW_WIDTH);
    let path = difference(old, new);
    if let Some(path) = &path
        && let Some(texts) = both_around(old, new, path, room)
    {
        return texts;
    }
    let texts = both_from_the_start(old, new, room);
    let is_uncompared = new.entries().is_some_and(|entries| entries.is_uncompared);
    if texts.0 != texts.1 || (path.is_none() && !is_uncompared) {
        return texts;
    }
    let remark = if path.is_some() { "changed" } else { "changed?" };
    match room.checked_sub(remark.len() + " ()".len()) {
        Some(left) if left >= 2 * BARE_WIDTH => {
            let (old_text, new_text) = both_from_the_start(old, new, left);
            (old_text, format!("{new_text} ({remark})"))
        }
        _ => (shorten(old, room.saturating_sub(remark.len())), remark.to_owned()),
    }
}

/// Half of the room, or more if the new value does not need its half.
fn room_for_old(new: &ValueTree, room: usize) -> usize {
    room - width_up_to(new, room.div_ceil(2))
}

/// In equal shares, or else the two could differ only in where they are cut.
fn both_from_the_start(old: &ValueTree, new: &ValueTree, room: usize) -> (String, String) {
    (shorten(old, room / 2), shorten(new, room / 2))
}

/// Tries ever barer ways to show the place at `path` in both.
fn both_around(old: &ValueTree, new: &ValueTree, path: &[usize], room: usize) -> Option<(String, String)> {
    let most_context = path.iter().copied().max().unwrap_or(0).min(MOST_CONTEXT);
    let counted = (0..=most_context).rev().map(|context| ChangeWindow { context, has_counts: true });
    for window in counted.chain([ChangeWindow { context: 0, has_counts: false }]) {
        let Some(old_text) = window.around(old, path, room_for_old(new, room)) else { continue };
        let Some(new_text) = window.around(new, path, room.saturating_sub(old_text.width())) else { continue };
        if old_text != new_text {
            return Some((old_text, new_text));
        }
    }
    None
}

/// The numbers of the entries that lead to the first difference. What was not read is not taken for one.
fn difference(old: &ValueTree, new: &ValueTree) -> Option<Vec<usize>> {
    match (old, new) {
        (ValueTree::List(old), ValueTree::List(new)) | (ValueTree::Json(old), ValueTree::Json(new)) => {
            entries_difference(old, new)
        }
        (ValueTree::String(old), ValueTree::String(new)) => string_difference(old, new).map(|index| vec![index]),
        (ValueTree::Cycle { back: old, .. }, ValueTree::Cycle { back: new, .. }) if old == new => None,
        _ if old == new => None,
        _ => Some(Vec::new()),
    }
}

fn string_difference(old: &Excerpt, new: &Excerpt) -> Option<usize> {
    let start = old.skipped.max(new.skipped);
    let mut pairs = old.text.chars().skip(start - old.skipped).zip(new.text.chars().skip(start - new.skipped));
    match pairs.position(|(old, new)| old != new) {
        Some(offset) => Some(start + offset),
        None if old.length != new.length => Some(old.length.min(new.length)),
        None => None,
    }
}

fn entries_difference(old: &Entries, new: &Entries) -> Option<Vec<usize>> {
    let old_end = old.skipped + old.read.len();
    let new_end = new.skipped + new.read.len();
    let end = old_end.min(new_end);
    for index in old.skipped.max(new.skipped)..end {
        let (old_entry, new_entry) = (old.get(index)?, new.get(index)?);
        if let (Some(old_key), Some(new_key)) = (&old_entry.key, &new_entry.key)
            && string_difference(old_key, new_key).is_some()
        {
            return Some(vec![index]);
        }
        if let Some(mut path) = difference(&old_entry.value, &new_entry.value) {
            path.insert(0, index);
            return Some(path);
        }
    }
    let stops = |entries: &Entries| matches!(entries.rest, Rest::Nothing | Rest::Cycle { .. });
    let ends_differ = match (old.length(), new.length()) {
        (Some(old_length), Some(new_length)) => old_length != new_length,
        _ if stops(old) && stops(new) => old_end != new_end || old.rest != new.rest,
        _ => (stops(old) && old_end < new_end) || (stops(new) && new_end < old_end),
    };
    if ends_differ { Some(vec![end]) } else { None }
}

/// A way to show one place in a value.
#[derive(Clone, Copy)]
struct ChangeWindow {
    /// How many entries or chars come before it.
    context: usize,
    /// Whether a cut in a list says how much it hides.
    has_counts: bool,
}

impl ChangeWindow {
    /// `tree` with the place at `path` in view, if `width` allows.
    fn around(self, tree: &ValueTree, path: &[usize], width: usize) -> Option<String> {
        if let Some(whole) = spell_within(tree, width) {
            return Some(whole);
        }
        match (tree, path.first()) {
            (ValueTree::Scalar { .. } | ValueTree::Function { .. }, _) => None,
            _ if width < BARE_WIDTH => None,
            (ValueTree::String(excerpt), Some(&index)) => {
                let (text, end) = shorten_string(excerpt, index.saturating_sub(self.context), width);
                if end > index || end == excerpt.length { Some(text) } else { None }
            }
            (ValueTree::List(entries) | ValueTree::Json(entries), Some(_)) => {
                self.around_entry(tree, entries, path, width)
            }
            _ => Some(shorten(tree, width)),
        }
    }

    fn around_entry(self, tree: &ValueTree, entries: &Entries, path: &[usize], width: usize) -> Option<String> {
        let has_counts = self.has_counts && matches!(tree, ValueTree::List(_));
        let or_bare = |mark: String| if has_counts { mark } else { CUT.to_owned() };
        let mark_after = |shown: usize| rest_mark(entries, shown).map(or_bare);
        let mark_width = |shown: usize| mark_after(shown).map_or(0, |mark| SEPARATOR.len() + mark.width());

        let focus = path[0].checked_sub(entries.skipped)?.min(entries.read.len());
        let start = focus.saturating_sub(self.context);
        let mut parts: Vec<String> = Vec::new();
        if entries.skipped + start > 0 {
            let mark = or_bare(more(entries.skipped + start));
            let hidden = entries.read[..start].iter().map(|entry| spell_entry_within(entry, mark.width()));
            // No cut is made that takes more room than what it hides.
            match hidden.collect::<Option<Vec<String>>>().map(|texts| texts.join(SEPARATOR)) {
                Some(text) if entries.skipped == 0 && text.width() <= mark.width() => parts.push(text),
                _ => parts.push(mark),
            }
        }
        for entry in &entries.read[start..focus] {
            parts.push(spell_entry_within(entry, width)?);
        }
        let mut used = 2 + parts.iter().map(|part| part.width() + SEPARATOR.len()).sum::<usize>();
        let mut shown = focus;
        if let Some(entry) = entries.read.get(focus) {
            shown += 1;
            let key = key_prefix(entry);
            let room = width.checked_sub(used + key.width() + mark_width(shown))?;
            let part = key + &self.around(&entry.value, &path[1..], room)?;
            used += part.width() + SEPARATOR.len();
            parts.push(part);
        }
        for entry in &entries.read[shown..] {
            let room = width.saturating_sub(used + mark_width(shown + 1));
            let Some(part) = spell_entry_within(entry, room) else { break };
            used += part.width() + SEPARATOR.len();
            parts.push(part);
            shown += 1;
        }
        parts.extend(mark_after(shown));
        let text = enclose(tree, &parts);
        if text.width() <= width { Some(text) } else { None }
    }
}

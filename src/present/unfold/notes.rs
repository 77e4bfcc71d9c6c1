//! The notes beside a line: its side effects, or its failure.

use super::width_of;
use crate::inspect::unfold::{LineNote, NotedPlace, UnfoldLine};
use crate::present::Tone;
use crate::present::row::Piece;
use crate::present::waiting::CUT;
use crate::text::counted;
use crate::values::{ValueTree, shorten, shorten_change};

/// How much each note says.
#[derive(Clone, Copy, Debug)]
struct NoteDetail {
    value_width: usize,
    has_labels: bool,
    has_message: bool,
}

const ROOM_FOR_A_CHANGE: usize = 12;
const WHOLE: NoteDetail = NoteDetail { value_width: 60, has_labels: true, has_message: true };
const BRIEFER: [NoteDetail; 3] = [
    NoteDetail { value_width: 18, has_labels: true, has_message: false },
    NoteDetail { value_width: 12, has_labels: false, has_message: false },
    NoteDetail { value_width: 3, has_labels: false, has_message: false },
];

pub(super) fn whole(line: &UnfoldLine) -> Vec<Piece> {
    pieces(line, line.notes.len(), WHOLE)
}

/// In the `spare` columns that the line leaves, or else in the `share` that they may take from it. Details go first,
/// and then the later notes are only counted.
pub(super) fn within(line: &UnfoldLine, spare: usize, share: usize) -> Vec<Piece> {
    let all = whole(line);
    if width_of(&all) <= spare {
        return all;
    }
    let room = spare.max(share);
    for count in (1..=line.notes.len()).rev() {
        for detail in BRIEFER {
            let notes = pieces(line, count, detail);
            if width_of(&notes) <= room {
                return notes;
            }
        }
    }
    let count = line.notes.len() + line.unread_notes;
    let summary = match line.notes.last() {
        Some(LineNote::Failed(_)) => (Tone::Error, "✗ fails".to_owned()),
        _ => (Tone::Warning, counted(count as u64, "effect")),
    };
    vec![summary]
}

/// The first `count` notes, and how many others there are. A failure is never among those.
fn pieces(line: &UnfoldLine, count: usize, detail: NoteDetail) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut left_out = line.unread_notes;
    for (index, note) in line.notes.iter().enumerate() {
        if index >= count && !matches!(note, LineNote::Failed(_)) {
            left_out += 1;
            continue;
        }
        if !pieces.is_empty() {
            pieces.push((Tone::Faint, "; ".to_owned()));
        }
        pieces.push(piece(note, detail));
    }
    if left_out > 0 {
        pieces.push((Tone::Faint, format!("; {CUT}{left_out} more")));
    }
    pieces
}

fn piece(note: &LineNote, detail: NoteDetail) -> Piece {
    let name = |place: &NotedPlace| match &place.label {
        Some(label) if detail.has_labels => format!("{label}.{}", place.path),
        _ => place.path.clone(),
    };
    let text = |value: &ValueTree| match value {
        ValueTree::Scalar { text, .. } => text.clone(),
        _ => shorten(value, detail.value_width),
    };
    match note {
        LineNote::Stored { place, old, new } => {
            let is_cut = text(new) != shorten(new, WHOLE.value_width) || !new.is_whole();
            // A long value is cut around what has changed, where there is room to show that.
            let new = if is_cut && detail.value_width >= ROOM_FOR_A_CHANGE {
                shorten_change(old, new, 2 * detail.value_width).1
            } else {
                text(new)
            };
            (Tone::Warning, format!("{} ← {new}", name(place)))
        }
        LineNote::Assigned { place } => (Tone::Faint, format!("stored in {}", name(place))),
        LineNote::Deleted { place } => (Tone::Warning, format!("deletes {}", name(place))),
        LineNote::Printed(value) => (Tone::Warning, format!("prints {}", text(value))),
        LineNote::Failed(message) if detail.has_message => (Tone::Error, format!("✗ {message}")),
        LineNote::Failed(_) => (Tone::Error, "✗ fails".to_owned()),
    }
}

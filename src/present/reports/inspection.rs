//! The inspector: values as outlines, with indices and keys.

use crate::debugger::{InspectedValue, Inspection};
use crate::inspect::{Key, OutlineRow};
use crate::present::{Link, Listing, Row, Tone, answers};
use crate::syntax::literal::quote;
use crate::text::{counted, grouped};
use crate::values::{ValueTree, shorten};

/// Levels that are indented; deeper ones are numbered.
const LEVELS: usize = 20;
const REMARK: &str = "Right opens a row and Left closes it. w, o, y and p apply to the row, and steps leave it open.";

pub(super) fn listing(inspection: &Inspection, width: usize) -> Listing {
    let mut rows: Vec<Row> = Vec::new();
    for value in &inspection.values {
        match &value.rows {
            Ok(outline) => rows.extend(outline.iter().map(|row| outline_row(row, value, inspection, width))),
            Err(error) => rows.push(Row::new(Tone::Faint, error.in_one_line())),
        }
    }
    let title = match inspection.values.as_slice() {
        [only] => format!("Inside {}", answers::topic(&only.topic)),
        _ => "The names in sight".to_owned(),
    };
    Listing::new(title, Vec::new(), rows).with_remark(REMARK)
}

fn outline_row(outline: &OutlineRow, value: &InspectedValue, inspection: &Inspection, width: usize) -> Row {
    let sign = match outline.is_open {
        Some(true) => "▾ ",
        Some(false) => "▸ ",
        None => "  ",
    };
    let mut row = Row::new(Tone::Faint, "│ ".repeat(outline.level.min(LEVELS)));
    if outline.level > LEVELS {
        row = row.and(Tone::Faint, format!("#{} ", outline.level));
    }
    row = row.and(Tone::Tail, sign);
    row = match (&outline.part.range, outline.part.path.last()) {
        (Some(range), _) => {
            row.and(Tone::Faint, format!("{} to {}", grouped(range.start as u64), grouped(range.end as u64 - 1)))
        }
        (None, None) => row.and(Tone::Name, answers::topic(&value.topic)),
        (None, Some(Key::Index(index))) => row.and(Tone::Name, format!("[{index}]")),
        (None, Some(Key::Field(key))) => row.and(Tone::Name, quote(key.chars())),
    };
    let is_changed = outline.holder.is_some_and(|holder| inspection.changed.contains(&holder));
    match (&outline.value, outline.length) {
        (Some(tree), Some(length)) => {
            let cycle = if outline.is_cycle { ", in a cycle" } else { "" };
            row = row
                .and(if is_changed { Tone::Changed } else { Tone::Faint }, format!(": {}{cycle}", size(tree, length)));
        }
        (Some(tree), None) => {
            let text = shorten(tree, width.saturating_sub(row.width() + 3).max(20));
            row = row.and(Tone::Faint, " = ").and(if is_changed { Tone::Changed } else { Tone::Value }, text);
        }
        (None, _) => {}
    }
    row.stands_out = false;
    row.linked(Link::Part {
        whole: value.topic.clone(),
        part: outline.part.clone(),
        topic: value.topic_at(&outline.part.path),
        level: outline.level,
        is_open: outline.is_open,
    })
}

fn size(value: &ValueTree, length: usize) -> String {
    match value {
        ValueTree::Json(_) => format!("a json of {}", counted(length as u64, "field")),
        ValueTree::String(_) => format!("a string of {}", counted(length as u64, "char")),
        _ => format!("a list of {}", counted(length as u64, "element")),
    }
}

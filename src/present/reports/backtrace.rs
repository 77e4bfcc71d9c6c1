//! The calls under way.

use crate::inspect::reports::{Backtrace, BacktraceEntry};
use crate::present::{Link, Listing, Row, Tone, call, waiting};
use crate::text::{Sources, grouped};

pub(super) fn listing(backtrace: &Backtrace, sources: &Sources, width: usize) -> Listing {
    let row = |entry: &BacktraceEntry| match entry {
        BacktraceEntry::Folded(group) => Row::new(Tone::Faint, format!("  … {}", call::group_text(group))),
        BacktraceEntry::Frame { depth, call, waiting, span } => {
            let is_selected = *depth == backtrace.selected;
            let mut row = Row::new(Tone::Current, if is_selected { "▸" } else { " " })
                .and(Tone::Faint, format!("#{} ", grouped(*depth as u64)))
                .and(Tone::Heading, call::named_text(call, width * 3 / 5))
                .beside(Tone::Faint, span.map(|span| sources.place(span)).unwrap_or_default());
            let room = width.saturating_sub(row.width() + row.aside_width() + 13).max(20);
            if let Some(text) = waiting::text(waiting, room)
                && *depth > 0
            {
                row = row.and(Tone::Faint, format!("  waiting: {text}"));
            }
            row.linked(Link::Frame(*depth)).standing_out(is_selected)
        }
    };
    Listing::new("Calls under way, innermost first", Vec::new(), backtrace.entries.iter().map(row).collect())
        .with_remark("Pick a row and press Enter to select that frame.")
}

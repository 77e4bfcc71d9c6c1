//! The page of keys and commands.

use super::table::GROUPS;
use crate::dialect::Dialect;
use crate::present::{Listing, Row, Tone};
use crate::syntax::spelling;

/// The column at which a command's help begins.
const HELP_COLUMN: usize = 24;

pub fn listing(dialect: Dialect) -> Listing {
    let mut rows: Vec<Row> = Vec::new();
    for (group, entries) in GROUPS {
        rows.push(Row::new(Tone::Heading, group));
        for entry in *entries {
            let mut row = Row::new(Tone::Current, format!(" {:<6}", entry.key_names()))
                .and(Tone::Name, format!("{:<17}", entry.usage()));
            if row.width() > HELP_COLUMN {
                rows.push(std::mem::replace(&mut row, Row::new(Tone::Plain, " ".repeat(HELP_COLUMN))));
            }
            rows.push(row.and(Tone::Plain, entry.help));
        }
    }
    rows.push(Row::new(Tone::Heading, "Marks"));
    rows.push(Row::new(Tone::Plain, " ▸ where the run is   ● breakpoint   ↻ tail call   #2 a frame, by depth"));
    rows.push(Row::new(Tone::Plain, " [4|•] a cell and its link   ▾L#2 L of frame 2 points here"));
    rows.push(Row::new(Tone::Plain, " (a) a line too long to draw, to the box named (a)   …9 more: Enter opens"));
    rows.push(Row::new(Tone::Heading, format!("The language, in dialect {dialect}")));
    for (code, about) in spelling::tour(dialect) {
        rows.push(Row::new(Tone::Name, format!(" {code:<40}")).and(Tone::Plain, *about));
    }
    Listing::new("Keys and commands", Vec::new(), rows).with_remark(
        "Press a key, or type `:` and the command, which Tab completes. End shows the language in one screen.",
    )
}

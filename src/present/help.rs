//! The page of keys and commands.

use super::{Listing, Row, Tone};
use crate::command::table::GROUPS;

const CRIB: [(&str, &str); 8] = [
    ("x=[1,2];  ^x;", "assign; print"),
    ("half(n): n/2;", "define a function"),
    ("n==0? 1: 2", "choose"),
    ("L[.]  L[>]  [x|L]  L[i]  L[:]", "head, tail, prepend, element, copy"),
    ("{\"key\": 1}  J[\"key\"]", "a json, and its field"),
    ("each(L,f/1): …  lambda x: x+1", "a function as an argument"),
    ("g(n): <t> {! t=n*n !} t+t;", "a local, set by a command"),
    ("S: sum;  add*(n): <S*> …", "a label, and a function that uses it"),
];
/// The column at which a command's help begins.
const HELP_COLUMN: usize = 24;

pub fn listing() -> Listing {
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
    rows.push(Row::new(Tone::Heading, "The language"));
    rows.extend(CRIB.map(|(code, about)| Row::new(Tone::Name, format!(" {code:<36}")).and(Tone::Plain, about)));
    Listing::new("Keys and commands", Vec::new(), rows)
        .with_remark("Press a key, or type `:` and the command. Commands can be cut short, and Tab completes them.")
}

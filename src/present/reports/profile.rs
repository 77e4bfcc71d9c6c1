//! Calls and clops by function and by line, as two tables.

use std::cmp::Reverse;

use super::{title, with_progress};
use crate::inspect::Callee;
use crate::inspect::reports::{LineTally, Profile};
use crate::present::{Listing, Row, Tone, call};
use crate::text::{SourceId, Sources, brief, counted, grouped};
use crate::timeline::Tally;

/// Rows in each of the two tables. The rest are summed in one more.
const ROWS: usize = 200;

pub(super) fn listing(profile: &Profile, progress: Option<u64>, sources: &Sources, main: SourceId) -> Listing {
    let function = |(callee, tally): &(Option<Callee>, Tally)| {
        let name = match callee {
            None if profile.subject.is_none() => "the statements".to_owned(),
            None => "the statement".to_owned(),
            Some(Callee::Lambda { text, .. }) => brief(text, 40),
            Some(callee) => call::name(callee, 40),
        };
        (name, *tally)
    };
    let line = |LineTally { source, line, tally }: &LineTally| {
        let file = if *source == main { String::new() } else { format!("{}:", sources.get(*source).name) };
        (format!("{file}{line}  {}", brief(sources.get(*source).line(*line), 50)), *tally)
    };
    let mut rows = table("function", profile.functions.iter().map(function).collect(), profile.clops);
    rows.push(Row::default());
    rows.extend(table("line", profile.lines.iter().map(line).collect(), profile.clops));
    let mut total = format!("total: {}", counted(profile.clops, "clop"));
    if profile.declaration_clops > 0 {
        total += &format!(", after {} in declarations", grouped(profile.declaration_clops));
    }
    let title = match &profile.subject {
        Some(subject) => title("Profile", subject, sources),
        None => "Profile of the whole program".to_owned(),
    };
    Listing::new(title, vec![with_progress(Row::new(Tone::Plain, total), progress)], rows)
}

fn table(title: &str, mut tallies: Vec<(String, Tally)>, total: u64) -> Vec<Row> {
    tallies.sort_by_key(|(_, tally)| Reverse(tally.clops));
    if tallies.len() > ROWS {
        let mut rest = Tally::default();
        for (_, tally) in tallies.drain(ROWS..) {
            rest += tally;
        }
        tallies.push(("all others".to_owned(), rest));
    }
    let mut rows = vec![Row::new(Tone::Heading, format!("{:>11} {:>14} {:>17}  {title}", "calls", "clops", "share"))];
    for (name, Tally { calls, clops }) in tallies {
        let share = clops as f64 / total.max(1) as f64;
        let calls = if calls > 0 { grouped(calls) } else { String::new() };
        rows.push(
            Row::new(Tone::Value, format!("{calls:>11} {:>14} ", grouped(clops)))
                .and(Tone::Tail, format!("{:>10}", "█".repeat((share * 10.0).round() as usize)))
                .and(Tone::Faint, format!(" {:>5.1}%  ", 100.0 * share))
                .and(Tone::Plain, name),
        );
    }
    rows
}

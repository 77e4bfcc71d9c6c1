//! The stack's depth with tail calls on and off, side by side in block characters.

use super::title;
use crate::inspect::reports::{Comparison, DepthSeries};
use crate::present::{Listing, Row, Tone};
use crate::text::{Sources, grouped};

const BLOCKS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

pub(super) fn listing(comparison: &Comparison, sources: &Sources, width: usize, height: usize) -> Listing {
    let runs = [("tail calls on", Tone::Tail, &comparison.on), ("tail calls off", Tone::Warning, &comparison.off)];
    let columns = |cells: [&str; 4]| format!("{:<16}{:>12}{:>13}{:>16}", cells[0], cells[1], cells[2], cells[3]);
    let mut heading: Vec<Row> = Vec::new();
    if comparison.on.is_interrupted || comparison.off.is_interrupted {
        heading.push(Row::new(Tone::Warning, "Interrupted: this covers only the part that had run."));
    }
    heading.push(Row::new(Tone::Faint, columns(["", "peak depth", "peak words", "clops"])));
    for (name, tone, measures) in runs {
        let figures = [measures.series.peak(), measures.peak_words as u64, measures.series.length()].map(grouped);
        let mut row = Row::new(tone, columns([name, &figures[0], &figures[1], &figures[2]]));
        if let Some(failure) = &measures.failure {
            row = row.and(Tone::Error, format!("  {}", failure.message));
        }
        heading.push(row);
    }
    heading.push(Row::default());
    let plots = runs.map(|(name, tone, measures)| (name, tone, &measures.series));
    let rows = plot(&plots, width, height.saturating_sub(heading.len()));
    Listing::new(title("Stack depth", &comparison.subject, sources), heading, rows)
        .with_remark("The same statement, run both ways. t switches between them at the call that you are in.")
}

/// The series side by side, on the same two scales.
fn plot(all: &[(&str, Tone, &DepthSeries)], width: usize, height: usize) -> Vec<Row> {
    let peak = all.iter().map(|(.., series)| series.peak()).max().unwrap_or(0).max(1);
    let length = all.iter().map(|(.., series)| series.length()).max().unwrap_or(0).max(1);
    let margin = grouped(peak).len() + 1;
    let levels = height.saturating_sub(3).clamp(2, 16);
    let columns = (width / all.len()).saturating_sub(margin + 3).max(4);
    let time = |column: usize| (u128::from(length) * column as u128 / columns as u128) as u64;
    let mut rows: Vec<Row> = vec![Row::default(); levels + 3];
    for (name, tone, series) in all {
        let eighths: Vec<usize> = (0..columns)
            .map(|column| {
                (series.peak_between(time(column), time(column + 1)) * levels as u64 * 8).div_ceil(peak) as usize
            })
            .collect();
        let mut own = vec![Row::new(*tone, format!("{:margin$} {name:<columns$}", ""))];
        for level in (0..levels).rev() {
            let bars: String = eighths.iter().map(|height| BLOCKS[height.saturating_sub(8 * level).min(8)]).collect();
            let label = if level + 1 == levels { grouped(peak) } else { String::new() };
            own.push(Row::new(Tone::Faint, format!("{label:>margin$}│")).and(*tone, bars));
        }
        own.push(Row::new(Tone::Faint, format!("{:>margin$}└{}", 0, "─".repeat(columns))));
        own.push(Row::new(Tone::Faint, format!("{:margin$} {:>columns$}", "", format!("clop {}", grouped(length)))));
        for (row, part) in rows.iter_mut().zip(own) {
            row.pieces.extend(part.and(Tone::Plain, "  ").pieces);
        }
    }
    rows
}

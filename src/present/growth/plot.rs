//! Draws curves that share their two axes, each with a mark of its own.

use crate::present::{Row, Tone};
use crate::text::grouped;

/// One curve, as pairs of a size and its cost, smallest size first.
#[derive(Clone, Debug)]
pub(super) struct PlottedCurve {
    pub mark: &'static str,
    pub tone: Tone,
    pub points: Vec<(u32, u64)>,
}

impl PlottedCurve {
    /// The cost at `n`, on a straight line between the nearest sizes that were measured.
    fn cost_at(&self, n: f64) -> Option<f64> {
        let index = self.points.partition_point(|(size, _)| f64::from(*size) < n);
        let (right_n, right) = *self.points.get(index)?;
        if f64::from(right_n) == n {
            return Some(right as f64);
        }
        let (left_n, left) = *self.points.get(index.checked_sub(1)?)?;
        let along = (n - f64::from(left_n)) / f64::from(right_n - left_n);
        Some(left as f64 + along * (right as f64 - left as f64))
    }
}

/// Rows that a plot takes beside those of its curves: the title, the axis and its labels.
pub(super) const FRAME_ROWS: usize = 3;

/// The sizes from 1 to `largest`, in rows that are all exactly `width` columns wide.
pub(super) fn plot(title: &str, traces: &[PlottedCurve], largest: u32, width: usize, levels: usize) -> Vec<Row> {
    let shown = traces.iter().flat_map(|trace| &trace.points).filter(|(n, _)| *n <= largest);
    let peak = shown.map(|(_, cost)| *cost).max().unwrap_or(0).max(1);
    let margin = grouped(peak).len();
    let columns = width.saturating_sub(margin + 1).max(2);

    let mut grid: Vec<Vec<Option<&PlottedCurve>>> = vec![vec![None; columns]; levels];
    for column in 0..columns {
        let n = 1.0 + f64::from(largest - 1) * column as f64 / (columns - 1) as f64;
        // Curves that coincide take turns, so that none hides another.
        for turn in 0..traces.len() {
            let trace = &traces[(turn + column) % traces.len()];
            if let Some(cost) = trace.cost_at(n) {
                let level = (cost / peak as f64 * (levels - 1) as f64).round() as usize;
                grid[level.min(levels - 1)][column] = Some(trace);
            }
        }
    }

    let mut rows = vec![Row::new(Tone::Heading, format!("{:margin$} {title:<columns$}", ""))];
    for (level, cells) in grid.iter().enumerate().rev() {
        let label = match level {
            0 => "0".to_owned(),
            _ if level == levels - 1 => grouped(peak),
            _ => String::new(),
        };
        let mut row = Row::new(Tone::Faint, format!("{label:>margin$}│"));
        for cell in cells {
            row = match cell {
                Some(trace) => row.and(trace.tone, trace.mark),
                None => row.and(Tone::Plain, " "),
            };
        }
        rows.push(row);
    }
    rows.push(Row::new(Tone::Faint, format!("{:margin$}└{}", "", "─".repeat(columns))));
    let last = format!("n = {}", grouped(u64::from(largest)));
    rows.push(Row::new(Tone::Faint, format!("{:margin$} 1{last:>rest$}", "", rest = columns - 1)));
    rows
}

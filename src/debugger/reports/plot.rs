//! Stack depth over time, kept in bounded memory and drawn in block characters.

use crate::debugger::views::{Row, Tone};
use crate::text::grouped;

const BUCKETS: usize = 1024;

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub name: &'static str,
    pub tone: Tone,
    /// In clops.
    pub length: u64,
    /// The greatest depth in each stretch of `1 << scale` clops.
    peaks: Vec<u64>,
    scale: u32,
}

impl Series {
    pub fn new(name: &'static str, tone: Tone) -> Self {
        Self { name, tone, length: 0, peaks: Vec::new(), scale: 0 }
    }

    #[inline]
    pub fn add(&mut self, clop: u64, depth: u64) {
        while (clop >> self.scale) as usize >= BUCKETS {
            self.peaks = self.peaks.chunks(2).map(|pair| pair[0].max(pair[pair.len() - 1])).collect();
            self.scale += 1;
        }
        let bucket = (clop >> self.scale) as usize;
        if self.peaks.len() <= bucket {
            self.peaks.resize(bucket + 1, depth);
        }
        (self.peaks[bucket], self.length) = (self.peaks[bucket].max(depth), clop);
    }

    pub fn peak(&self) -> u64 {
        self.peaks.iter().copied().max().unwrap_or(0)
    }

    fn peak_between(&self, from: u64, to: u64) -> u64 {
        let buckets = self.peaks.iter().take((to >> self.scale) as usize + 1).skip((from >> self.scale) as usize);
        buckets.copied().max().unwrap_or(0)
    }
}

/// The series side by side, on the same two scales.
pub(super) fn draw(all: &[Series], width: usize, height: usize) -> Vec<Row> {
    const BLOCKS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
    let peak = all.iter().map(Series::peak).max().unwrap_or(0).max(1);
    let length = all.iter().map(|series| series.length).max().unwrap_or(0).max(1);
    let (margin, levels) = (grouped(peak).len() + 1, height.saturating_sub(3).clamp(2, 16) as u64);
    let columns = (width / all.len()).saturating_sub(margin + 3).max(4);
    let time = |column: usize| (u128::from(length) * column as u128 / columns as u128) as u64;
    let across = |part: &dyn Fn(Row, &Series) -> Row| {
        all.iter().fold(Row::default(), |row, series| part(row, series).and(Tone::Plain, "  "))
    };
    let mut rows =
        vec![across(&|row, series| row.and(series.tone, format!("{:margin$} {:<columns$}", "", series.name)))];
    for level in (0..levels).rev() {
        rows.push(across(&|row, series| {
            let eighths =
                |column: usize| (series.peak_between(time(column), time(column + 1)) * levels * 8).div_ceil(peak);
            let bars: String =
                (0..columns).map(|column| BLOCKS[eighths(column).saturating_sub(8 * level).min(8) as usize]).collect();
            let label = if level + 1 == levels { grouped(peak) } else { String::new() };
            row.and(Tone::Faint, format!("{label:>margin$}│")).and(series.tone, bars)
        }));
    }
    rows.push(across(&|row, _| row.and(Tone::Faint, format!("{:>margin$}└{}", 0, "─".repeat(columns)))));
    rows.push(across(&|row, _| {
        row.and(Tone::Faint, format!("{:margin$} {:>columns$}", "", format!("clop {}", grouped(length))))
    }));
    rows
}

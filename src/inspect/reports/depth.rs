//! The depth of the stack over one statement, kept in bounded memory.

use super::Subject;
use crate::diagnostic::Diagnostic;
use crate::timeline::{Event, EventKind, Timeline};

const BUCKETS: usize = 1024;

#[derive(Clone, Debug, Default)]
pub struct DepthSeries {
    length: u64,
    /// The greatest depth in each stretch of `1 << scale` clops.
    peaks: Vec<u64>,
    scale: u32,
    depth: u64,
}

impl DepthSeries {
    /// The depth becomes `depth` at `clop`, counted from the start of the statement.
    #[inline]
    pub fn add(&mut self, clop: u64, depth: u64) {
        while (clop >> self.scale) as usize >= BUCKETS {
            self.peaks = self.peaks.chunks(2).map(|pair| pair[0].max(pair[pair.len() - 1])).collect();
            self.scale += 1;
        }
        let bucket = (clop >> self.scale) as usize;
        if self.peaks.len() <= bucket {
            self.peaks.resize(bucket + 1, self.depth);
        }
        self.peaks[bucket] = self.peaks[bucket].max(depth);
        self.length = clop;
        self.depth = depth;
    }

    /// In clops.
    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn peak(&self) -> u64 {
        self.peaks.iter().copied().max().unwrap_or(0)
    }

    pub fn peak_between(&self, from: u64, to: u64) -> u64 {
        let buckets = self.peaks.iter().take((to >> self.scale) as usize + 1).skip((from >> self.scale) as usize);
        buckets.copied().max().unwrap_or(0)
    }
}

/// One run of a statement.
#[derive(Clone, Debug, Default)]
pub struct StackMeasures {
    pub series: DepthSeries,
    pub peak_words: i64,
    pub failure: Option<Diagnostic>,
    pub is_interrupted: bool,
}

impl StackMeasures {
    /// For a statement that began at the clop `start`.
    #[inline]
    pub fn hear(&mut self, event: &Event, start: u64) {
        let depth = match event.kind {
            EventKind::Call { is_tail: false } => self.series.depth + 1,
            EventKind::Return => self.series.depth.saturating_sub(1),
            _ => self.series.depth,
        };
        self.series.add(event.clop - start, depth);
    }

    /// With the machine where the statement has ended.
    pub fn note_end(&mut self, timeline: &Timeline) {
        self.failure = timeline.session().failure();
    }
}

/// A statement run with tail calls on and off.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub subject: Subject,
    pub on: StackMeasures,
    pub off: StackMeasures,
}

//! The depth of the stack over one statement, and which functions make it, kept in bounded memory.

use rustc_hash::FxHashMap;

use crate::diagnostic::Diagnostic;
use crate::inspect::Callee;
use crate::instruction::CodeAddress;
use crate::timeline::{Event, EventKind, Timeline};

const BUCKETS: usize = 1024;

/// A depth of the stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct StackLevel {
    pub depth: u64,
    /// The function with the most frames there, by its index in [`StackMeasures::functions`].
    pub mostly: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct DepthSeries {
    length: u64,
    /// The greatest depth in each stretch of `1 << scale` clops.
    peaks: Vec<StackLevel>,
    scale: u32,
    level: StackLevel,
}

impl DepthSeries {
    /// The stack comes to `level` at `clop`, counted from the start of the statement.
    #[inline]
    fn add(&mut self, clop: u64, level: StackLevel) {
        while (clop >> self.scale) as usize >= BUCKETS {
            self.peaks = self.peaks.chunks(2).map(|pair| pair[0].max(pair[pair.len() - 1])).collect();
            self.scale += 1;
        }
        let bucket = (clop >> self.scale) as usize;
        if self.peaks.len() <= bucket {
            self.peaks.resize(bucket + 1, self.level);
        }
        self.peaks[bucket] = self.peaks[bucket].max(level);
        self.length = clop;
        self.level = level;
    }

    /// In clops.
    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn peak(&self) -> StackLevel {
        self.peaks.iter().copied().max().unwrap_or_default()
    }

    pub fn peak_between(&self, from: u64, to: u64) -> StackLevel {
        let buckets = self.peaks.iter().take((to >> self.scale) as usize + 1).skip((from >> self.scale) as usize);
        buckets.copied().max().unwrap_or_default()
    }
}

/// The most frames that a function has had on the stack at once.
#[derive(Clone, Debug)]
pub struct FunctionPeak {
    pub callee: Callee,
    pub peak: u64,
    frames: u64,
}

/// A frame on the stack: its function, and the function with the most frames up to here, with their number.
#[derive(Clone, Copy, Debug)]
struct MeasuredFrame {
    function: usize,
    mostly: usize,
    most: u64,
}

/// One run of a statement.
#[derive(Clone, Debug, Default)]
pub struct StackMeasures {
    pub series: DepthSeries,
    pub peak_words: i64,
    pub failure: Option<Diagnostic>,
    /// In the order of their first calls.
    pub functions: Vec<FunctionPeak>,
    /// Their indexes, by the addresses of their calls' events.
    indexes: FxHashMap<CodeAddress, usize>,
    frames: Vec<MeasuredFrame>,
}

impl StackMeasures {
    /// For a statement that began at the clop `start`.
    #[inline]
    pub fn hear(&mut self, event: &Event, start: u64, timeline: &Timeline) {
        if matches!(event.kind, EventKind::Return | EventKind::Call { is_tail: true })
            && let Some(frame) = self.frames.pop()
        {
            self.functions[frame.function].frames -= 1;
        }
        if matches!(event.kind, EventKind::Call { .. })
            && let Some(function) = self.function_at(event.address, timeline)
        {
            self.open_frame(function);
        }
        let mostly = self.frames.last().map(|frame| frame.mostly);
        self.series.add(event.clop - start, StackLevel { depth: self.frames.len() as u64, mostly });
    }

    fn open_frame(&mut self, function: usize) {
        let own = &mut self.functions[function];
        own.frames += 1;
        own.peak = own.peak.max(own.frames);
        self.frames.push(match self.frames.last() {
            Some(caller) if caller.most >= own.frames => MeasuredFrame { function, ..*caller },
            _ => MeasuredFrame { function, mostly: function, most: own.frames },
        });
    }

    fn function_at(&mut self, address: CodeAddress, timeline: &Timeline) -> Option<usize> {
        if let Some(index) = self.indexes.get(&address) {
            return Some(*index);
        }
        let routine = timeline.program().info.routine_at(address)?;
        let index = *self.indexes.entry(routine.code.start).or_insert(self.functions.len());
        if index == self.functions.len() {
            self.functions.push(FunctionPeak { callee: Callee::of(timeline.session(), routine), peak: 0, frames: 0 });
        }
        self.indexes.insert(address, index);
        Some(index)
    }

    /// With the machine where the statement has ended.
    pub fn note_end(&mut self, timeline: &Timeline) {
        self.failure = timeline.session().failure();
        self.frames = Vec::new();
    }
}

//! A look ahead through the present statement, so that a screen can settle its sizes once instead of at every step.

use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashSet;

use crate::inspect::heap::{HeapGraph, HeapReach};
use crate::inspect::{Moment, Output, Pause, Stack};
use crate::timeline::{Event, EventKind, EventStream, Interest, Timeline};

/// How many clops of a statement are looked at.
const REACH: u64 = 200_000;
/// Frames and globals of a sample. No pane has more rows.
const SAMPLED_ROWS: usize = 60;
/// Samples between the statement's start and its end, besides the one at its deepest call.
const SAMPLES_BETWEEN: usize = 3;

static MADE: AtomicU64 = AtomicU64::new(1);

/// What the panes will have to show at some moment of the statement.
#[derive(Clone, Debug)]
pub struct Sample {
    pub stack: Stack,
    pub heap: HeapGraph,
}

/// It is made from the statement's first clops, so it is the same wherever in the statement the user is.
#[derive(Clone, Debug, Default)]
pub struct Forecast {
    /// The clop at which the statement starts.
    start: Option<u64>,
    pub samples: Vec<Sample>,
    pub calls: usize,
    /// It differs for each forecast that is made.
    pub number: u64,
    /// What will have been printed, as far as it has looked.
    pub output: Output,
}

impl Forecast {
    pub(super) fn is_for_present_statement(&self, timeline: &Timeline) -> bool {
        self.start == timeline.segment().map(|segment| segment.start)
    }

    /// Of the statement that the machine is in. It leaves the machine elsewhere.
    pub(super) fn make(timeline: &mut Timeline) -> Self {
        let Some(segment) = timeline.segment() else { return Self::default() };
        let index = timeline.segment_index();
        let mut forecast =
            Self { start: Some(segment.start), number: MADE.fetch_add(1, Ordering::Relaxed), ..Self::default() };
        // With so much memory in use that going back would be felt, the panes are full at any moment.
        if !timeline.is_in_easy_reach(segment.start) {
            timeline.seek_before(timeline.now());
            forecast.take_sample(timeline);
            forecast.calls = usize::MAX;
            return forecast;
        }
        let start = segment.start.max(timeline.start());
        let mut stream = EventStream::new(index, start, Interest::CALLS);
        let mut events: Vec<Event> = Vec::new();
        while stream.clop() < start + REACH
            && events.last().is_none_or(|event| event.kind != EventKind::End)
            && let Some(batch) = stream.read(timeline)
        {
            events.extend(batch);
        }
        let pause = Pause::still(timeline);
        forecast.output = Moment::new(timeline, &pause, 0).output();
        forecast.calls = events.iter().filter(|event| matches!(event.kind, EventKind::Call { .. })).count();
        for clop in sampled_clops(start, &events) {
            timeline.visit(clop);
            timeline.resume();
            forecast.take_sample(timeline);
        }
        forecast
    }

    fn take_sample(&mut self, timeline: &Timeline) {
        let pause = Pause::still(timeline);
        let moment = Moment::new(timeline, &pause, pause.innermost());
        self.samples.push(Sample {
            stack: moment.stack(SAMPLED_ROWS),
            heap: moment.heap_graph(HeapReach::with_opened(&FxHashSet::default())),
        });
    }
}

/// In order: the deepest call, the last instruction, and a few events between.
fn sampled_clops(start: u64, events: &[Event]) -> Vec<u64> {
    let mut depth: usize = 0;
    let mut deepest: (usize, u64) = (0, start);
    for event in events {
        match event.kind {
            EventKind::Call { is_tail: false } => depth += 1,
            EventKind::Return => depth = depth.saturating_sub(1),
            _ => continue,
        }
        if depth >= deepest.0 {
            deepest = (depth, event.clop);
        }
    }
    let between = (1..=SAMPLES_BETWEEN).filter_map(|part| events.get(events.len() * part / (SAMPLES_BETWEEN + 1)));
    let mut clops: Vec<u64> = between.chain(events.last()).map(|event| event.began).chain([deepest.1]).collect();
    clops.sort();
    clops.dedup();
    clops
}

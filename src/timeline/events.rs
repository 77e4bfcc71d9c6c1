//! The run as a stream of calls, returns and writes, which reports are folded from.
//!
//! An event holds only words and clops. Whoever wants the values of a moment goes there afterwards.

use super::Timeline;
use crate::machine::{Event, EventKind, Interest, Listener};

/// Clops in one batch of events. The end of a batch is stepped slowly, so a long one is cheaper for each clop.
const SHORTEST_BATCH: u64 = 250_000;
const LONGEST_BATCH: u64 = 2_000_000;
/// About as many as stay in the processor's cache.
const EVENTS_IN_BATCH: u64 = 4000;

/// A reader's place in the run. It can be taken up again after the machine has been elsewhere.
#[derive(Debug)]
pub struct EventStream {
    segment: usize,
    clop: u64,
    listener: Listener,
    /// How many of the program's routines the listener has been told of.
    routines: usize,
    /// The clops of the next batch, which is longer where events are few.
    batch: u64,
}

impl EventStream {
    /// From `clop`, a moment between instructions of the statement with the index `segment`.
    pub fn new(segment: usize, clop: u64, interest: Interest) -> Self {
        Self { segment, clop, listener: Listener::new(interest), routines: 0, batch: SHORTEST_BATCH }
    }

    /// From a call that an earlier stream has told of, which will be this one's first event.
    pub fn from_call(segment: usize, call: &Event) -> Self {
        let mut stream = Self::new(segment, call.began, Interest::CALLS);
        if call.kind == (EventKind::Call { is_tail: true }) {
            stream.listener.expect_tail_call();
        }
        stream
    }

    /// How far it has read.
    pub fn clop(&self) -> u64 {
        self.clop
    }

    /// The most words that the stack has held in what it has read, if its interest includes tallies.
    pub fn peak_words(&self) -> i64 {
        self.listener.peak_words()
    }

    /// The next batch of events, which may be empty and ends with its statement. `None` at the end of the run.
    pub fn read(&mut self, timeline: &mut Timeline) -> Option<&[Event]> {
        timeline.seek_in(self.segment, self.clop);
        if timeline.is_over() {
            return None;
        }
        let began = self.clop;
        let heard = self.run(timeline, began + self.batch).len() as u64;
        let clops_for_each_event = (self.clop - began) / heard.max(1);
        self.batch = (clops_for_each_event * EVENTS_IN_BATCH).clamp(SHORTEST_BATCH, LONGEST_BATCH);
        Some(self.listener.events())
    }

    /// Runs on from where the stream and the machine both are, as [`Timeline::run`] does, and tells what happened.
    pub fn run(&mut self, timeline: &mut Timeline, until: u64) -> &[Event] {
        let routines = timeline.program().info.routines();
        for routine in routines[self.routines..].iter().filter(|routine| routine.is_pure()) {
            self.listener.add_pure_code(routine.code.clone());
        }
        self.routines = routines.len();
        self.listener.clear_events();
        timeline.run_heard(until, &mut self.listener);
        self.clop = timeline.now();
        self.segment = timeline.segment_index();
        self.listener.events()
    }
}

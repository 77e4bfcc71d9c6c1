//! Runs a statement with tail calls on and off, and measures its stack.

use super::Survey;
use crate::debugger::{Debugger, Refusal};
use crate::inspect::reports::{StackMeasures, Subject};
use crate::timeline::{Event, EventStream, Interest, SLICE, Timeline};

/// Clops of new ground after which a statement is not waited for.
const PATIENCE: u64 = if cfg!(test) { 2_000_000 } else { 500_000_000 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrialState {
    UnderWay,
    Over,
    /// An earlier error keeps the statement from running.
    Unreached,
    /// It has come to a read of a line that the user has not typed yet.
    NeedsInput,
}

/// The statement, in a run of its own.
#[derive(Debug)]
pub struct StackTrial {
    /// Present while it is under way.
    timeline: Option<Box<Timeline>>,
    /// Present once the statement has begun, with the clop at which it did.
    stream: Option<(u64, EventStream)>,
    state: TrialState,
    measures: StackMeasures,
}

impl StackTrial {
    fn new(timeline: Timeline) -> Self {
        let measures = StackMeasures::default();
        Self { timeline: Some(Box::new(timeline)), stream: None, state: TrialState::UnderWay, measures }
    }

    pub fn state(&self) -> TrialState {
        self.state
    }

    pub fn measures(&self) -> &StackMeasures {
        &self.measures
    }

    /// How far it has got, if it is under way.
    fn clop(&self) -> Option<u64> {
        self.timeline.as_ref().map(|timeline| timeline.now())
    }

    /// `number` is that of the statement.
    fn advance(&mut self, number: u64) {
        let Some(timeline) = &mut self.timeline else { return };
        let segment = timeline.segment_index();
        let running = timeline.segment().map_or(u64::MAX, |segment| segment.run.number);
        if let Some((start, stream)) = &mut self.stream {
            let events: Vec<Event> = stream.read(timeline).unwrap_or_default().to_vec();
            for event in &events {
                self.measures.hear(event, *start, timeline);
            }
            self.measures.peak_words = stream.peak_words();
            if !timeline.is_within(segment) {
                self.measures.note_end(timeline);
                self.state = TrialState::Over;
            }
        } else if running == number {
            let interest = Interest { tallies: true, ..Interest::CALLS };
            self.stream = Some((timeline.now(), EventStream::new(segment, timeline.now(), interest)));
        } else if running > number || timeline.is_over() {
            self.state = TrialState::Unreached;
        } else if timeline.has_failed() {
            timeline.resume();
        } else {
            timeline.run(timeline.now() + SLICE);
        }
        if timeline.waits_for_input() && (self.stream.is_none() || timeline.segment_index() == segment) {
            self.state = TrialState::NeedsInput;
        }
        if self.state != TrialState::UnderWay {
            self.timeline = None;
        }
    }
}

#[derive(Debug)]
pub struct CompareSurvey {
    subject: Subject,
    number: u64,
    on: StackTrial,
    off: StackTrial,
    /// Whether tail calls are on in the user's run, and how many clops into the statement the user is.
    present: (bool, u64),
    /// The user's frontier when it began.
    frontier: u64,
}

impl CompareSurvey {
    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    pub fn trial(&self, tail_calls: bool) -> &StackTrial {
        if tail_calls { &self.on } else { &self.off }
    }

    /// How many clops into the statement the user is, if the user's run is this one.
    pub fn present_in(&self, tail_calls: bool) -> Option<u64> {
        if self.present.0 == tail_calls { Some(self.present.1) } else { None }
    }
}

impl Survey for CompareSurvey {
    /// The two runs keep pace with each other, since either may be endless.
    fn advance(&mut self, _timeline: &mut Timeline) {
        let behind = [&mut self.off, &mut self.on].into_iter().min_by_key(|trial| trial.clop().unwrap_or(u64::MAX));
        if let Some(trial) = behind {
            trial.advance(self.number);
        }
    }

    fn publish(&mut self, _timeline: &mut Timeline) {}

    fn is_finished(&self) -> bool {
        self.on.clop().is_none() && self.off.clop().is_none()
    }

    /// Without tail calls the same work takes more clops, but not twice as many.
    fn has_run_long(&self) -> bool {
        [&self.on, &self.off].iter().filter_map(|trial| trial.clop()).all(|clop| clop > 2 * self.frontier + PATIENCE)
    }
}

impl Debugger {
    pub(super) fn compare(&mut self) -> Result<CompareSurvey, Refusal> {
        self.require_compiled()?;
        let subject = self.subject()?;
        let run = self.timeline.segments()[subject.segment].run;
        Ok(CompareSurvey {
            number: run.number,
            on: StackTrial::new(Timeline::new(&mut self.origin, Some(true))?),
            off: StackTrial::new(Timeline::new(&mut self.origin, Some(false))?),
            present: (run.tail_calls, self.position.clop().saturating_sub(subject.start)),
            frontier: self.timeline.frontier(),
            subject,
        })
    }
}

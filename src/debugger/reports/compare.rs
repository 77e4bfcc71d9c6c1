//! Runs a statement with tail calls on and off, and measures its stack.

use crate::debugger::{Debugger, Pacer, Refusal, refuse};
use crate::inspect::reports::{Comparison, StackMeasures};
use crate::timeline::{EventStream, Interest, Pace, Timeline, Work};

impl Debugger {
    pub(super) fn compare(&mut self, pacer: &mut dyn Pacer) -> Result<Comparison, Refusal> {
        self.require_compiled()?;
        let subject = self.subject()?;
        let number = self.timeline.segments()[subject.segment].run.number;
        // Off goes first: an endless loop overflows its stack, but with tail calls on it has to be interrupted.
        let off = self.measure(number, false, pacer)?;
        let on = self.measure(number, true, pacer)?;
        Ok(Comparison { subject, on, off })
    }

    fn measure(&mut self, number: u64, tail_calls: bool, pacer: &mut dyn Pacer) -> Result<StackMeasures, Refusal> {
        let mut other = Timeline::new(&mut self.origin, Some(tail_calls))?;
        self.paced(pacer, |_, pace| {
            pace.begin(Work::Measuring { tail_calls });
            if other.run_to_statement(|run| run.number >= number, pace).is_interrupted() {
                return Err(refuse("interrupted before the statement began"));
            }
            if other.segment().is_none_or(|segment| segment.run.number != number) {
                let state = if tail_calls { "on" } else { "off" };
                return Err(refuse(format!(
                    "with tail calls {state}, an earlier error keeps this statement from running"
                )));
            }
            Ok(measure_statement(&mut other, pace))
        })
    }
}

/// From the start of a statement to its end.
fn measure_statement(timeline: &mut Timeline, pace: &mut Pace<'_>) -> StackMeasures {
    let segment = timeline.segment_index();
    let start = timeline.now();
    let mut stream = EventStream::new(segment, start, Interest { tallies: true, ..Interest::CALLS });
    let mut measures = StackMeasures::default();
    while timeline.is_within(segment) && !measures.is_interrupted {
        for event in stream.read(timeline).unwrap_or_default() {
            measures.hear(event, start);
        }
        measures.is_interrupted = pace.look(timeline).is_err();
    }
    measures.peak_words = stream.peak_words();
    measures.note_end(timeline);
    measures
}

//! Follows the whole run for its side effects.

use super::Survey;
use crate::inspect::Before;
use crate::inspect::reports::EffectLog;
use crate::timeline::{EventStream, Interest, Timeline};

#[derive(Debug)]
pub struct EffectsSurvey {
    log: EffectLog,
    stream: EventStream,
    is_at_end: bool,
}

impl EffectsSurvey {
    pub(super) fn new(position: u64, timeline: &mut Timeline) -> Self {
        timeline.seek(timeline.start());
        let stream = EventStream::new(timeline.segment_index(), timeline.start(), Interest::WRITES);
        Self { log: EffectLog::around(position), stream, is_at_end: false }
    }

    pub fn log(&self) -> &EffectLog {
        &self.log
    }

    /// How far it has got, if it is still at work.
    pub fn progress(&self) -> Option<u64> {
        if self.is_finished() { None } else { Some(self.stream.clop()) }
    }
}

impl Survey for EffectsSurvey {
    fn advance(&mut self, timeline: &mut Timeline) {
        let Some(events) = self.stream.read(timeline) else {
            self.is_at_end = true;
            return;
        };
        for event in events {
            self.log.hear(event, timeline);
        }
    }

    fn publish(&mut self, timeline: &mut Timeline) {
        // Until the present moment is passed, any effect may yet be dropped for a nearer one.
        if !self.is_finished() && self.stream.clop() < self.log.position() {
            return;
        }
        for effect in self.log.undescribed() {
            timeline.visit(effect.began);
            timeline.resume();
            if let Some(before) = Before::capture(timeline) {
                timeline.step();
                effect.describe(timeline, &before);
            }
        }
    }

    fn is_finished(&self) -> bool {
        self.is_at_end || self.log.is_full()
    }
}

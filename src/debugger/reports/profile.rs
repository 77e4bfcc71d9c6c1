//! Counts the clops of a statement, or of the whole program.

use super::Survey;
use crate::inspect::reports::{Profile, Subject};
use crate::timeline::{Tallies, Timeline};

#[derive(Debug)]
pub struct ProfileSurvey {
    profile: Profile,
    tallies: Tallies,
    /// Where counting goes on: the index of a statement, and a clop. `None` once it is over.
    next: Option<(usize, u64)>,
}

impl ProfileSurvey {
    pub(super) fn of_statement(subject: Subject) -> Self {
        let next = Some((subject.segment, subject.start));
        Self { profile: Profile { subject: Some(subject), ..Profile::default() }, tallies: Tallies::default(), next }
    }

    pub(super) fn of_program(declaration_clops: u64, timeline: &mut Timeline) -> Self {
        timeline.seek(timeline.start());
        let next = Some((timeline.segment_index(), timeline.start()));
        Self { profile: Profile { declaration_clops, ..Profile::default() }, tallies: Tallies::default(), next }
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    /// How far it has got, if it is still at work.
    pub fn progress(&self) -> Option<u64> {
        self.next.map(|(_, clop)| clop)
    }
}

impl Survey for ProfileSurvey {
    fn advance(&mut self, timeline: &mut Timeline) {
        let Some((segment, clop)) = self.next else { return };
        timeline.seek_in(segment, clop);
        self.tallies.count(timeline);
        let goes_on = if self.profile.subject.is_some() { timeline.is_within(segment) } else { !timeline.is_over() };
        self.next = goes_on.then(|| (timeline.segment_index(), timeline.now()));
    }

    fn publish(&mut self, timeline: &mut Timeline) {
        self.profile.sum_up(&self.tallies, timeline);
    }

    fn is_finished(&self) -> bool {
        self.next.is_none()
    }
}

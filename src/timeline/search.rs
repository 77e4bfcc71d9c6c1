//! Finds the clop at which a move should stop, forwards or backwards.

use std::collections::VecDeque;
use std::convert::Infallible;

use super::{Landmark, Pace, Paced, SLICE, Timeline, Work};
use crate::instruction::CodeAddress;
use crate::machine::Address;

/// What a search looks for.
pub trait Goal {
    /// What it has to tell when it is found.
    type Found;

    /// Sets the machine up for a search from where it is.
    fn prepare(&mut self, timeline: &mut Timeline, pace: &mut Pace<'_>) -> Paced;

    /// Runs at least one instruction, towards the clop `until`, and tells if this is a place to stop.
    fn advance(
        &mut self,
        timeline: &mut Timeline,
        until: u64,
        pace: &mut Pace<'_>,
    ) -> Paced<Option<Cause<Self::Found>>>;

    /// The most clops that a search backwards should replay at once.
    fn longest_stretch(&self) -> u64 {
        1 << 26
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause<Found> {
    /// At what was looked for, at an error, or at an end of the run.
    Arrived,
    Interrupted,
    Found(Found),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop<Found = Infallible> {
    pub clop: u64,
    pub cause: Cause<Found>,
}

impl<Found> Stop<Found> {
    pub fn at(clop: u64) -> Self {
        Self { clop, cause: Cause::Arrived }
    }

    pub fn interrupted(clop: u64) -> Self {
        Self { clop, cause: Cause::Interrupted }
    }

    pub fn is_interrupted(&self) -> bool {
        matches!(self.cause, Cause::Interrupted)
    }
}

/// The goals that need only the machine. An error stops all but `Write`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Instruction,
    Landmark,
    /// A write to this word.
    Write(Address),
    /// IP and FP having these values.
    Frame(CodeAddress, Address),
    StatementEnd,
}

impl Goal for Target {
    type Found = Infallible;

    fn prepare(&mut self, timeline: &mut Timeline, _pace: &mut Pace<'_>) -> Paced {
        match *self {
            Target::Write(address) => timeline.session.machine_mut().tracker.probe = Some(address),
            Target::Frame(address, _) => timeline.set_traps(vec![address]),
            _ => {}
        }
        Ok(())
    }

    fn advance(
        &mut self,
        timeline: &mut Timeline,
        until: u64,
        pace: &mut Pace<'_>,
    ) -> Paced<Option<Cause<Infallible>>> {
        let is_found = match *self {
            Target::Instruction | Target::Landmark | Target::Write(_) => {
                let executed = timeline.step();
                pace.step(timeline)?;
                match (*self, executed) {
                    (Target::Write(_), _) => timeline.machine().tracker.probe_written,
                    (Target::Landmark, Some(executed)) => Landmark::of(timeline.program(), executed).is_some(),
                    _ => true,
                }
            }
            Target::Frame(..) | Target::StatementEnd => {
                let segment = timeline.segment_index();
                timeline.run(until);
                let machine = timeline.machine();
                let is_in_frame = matches!(*self, Target::Frame(_, pointer) if machine.registers().fp == pointer.0);
                let is_found = (machine.is_at_trap() && is_in_frame) || !timeline.is_within(segment);
                if !is_found {
                    pace.look(timeline)?;
                }
                is_found
            }
        };
        Ok(is_found.then_some(Cause::Arrived))
    }
}

impl Timeline {
    /// The `count`th stop from where the machine is, or an error or the end before it.
    pub fn search_forward<G: Goal>(&mut self, goal: &mut G, count: u64, pace: &mut Pace<'_>) -> Stop<G::Found> {
        let from = self.now();
        let found = self.nth_stop(goal, count, pace);
        self.clear_traps();
        match found {
            Ok(Some(stop)) => stop,
            Ok(None) => Stop::at(self.now()),
            Err(_) => Stop::interrupted(self.now().max(from)),
        }
    }

    /// The `count`th stop back from `last`, which counts. Replays ever longer stretches, ever further back.
    pub fn search_back<G: Goal>(
        &mut self,
        goal: &mut G,
        mut last: u64,
        mut count: u64,
        pace: &mut Pace<'_>,
    ) -> Stop<G::Found> {
        pace.begin(Work::GoingBack);
        let mut stretch: u64 = 1000;
        while last > self.start && count > 0 {
            self.seek(last.saturating_sub(stretch));
            let from = if self.now() < last { self.now() } else { self.seek_before(last - 1) };
            let stops = self.stops_until(goal, last, count as usize, pace);
            self.clear_traps();
            let Ok(mut stops) = stops else { return Stop::interrupted(last) };
            count -= stops.len() as u64;
            if count == 0
                && let Some(stop) = stops.pop_front()
            {
                return stop;
            }
            last = from;
            stretch = goal.longest_stretch().min(4 * stretch);
        }
        Stop::at(last.max(self.start))
    }

    fn nth_stop<G: Goal>(&mut self, goal: &mut G, count: u64, pace: &mut Pace<'_>) -> Paced<Option<Stop<G::Found>>> {
        goal.prepare(self, pace)?;
        let mut found = None;
        for _ in 0..count {
            found = self.next_stop(goal, u64::MAX, pace)?;
            if !self.is_running() || self.waits_for_input() {
                break;
            }
            pace.step(self)?;
        }
        Ok(found)
    }

    /// The last `most` stops from here up to `last`.
    fn stops_until<G: Goal>(
        &mut self,
        goal: &mut G,
        last: u64,
        most: usize,
        pace: &mut Pace<'_>,
    ) -> Paced<VecDeque<Stop<G::Found>>> {
        goal.prepare(self, pace)?;
        let mut stops = VecDeque::new();
        while let Some(stop) = self.next_stop(goal, last, pace)?
            && stop.clop <= last
        {
            if stops.len() == most {
                stops.pop_front();
            }
            stops.push_back(stop);
            pace.step(self)?;
        }
        Ok(stops)
    }

    fn next_stop<G: Goal>(&mut self, goal: &mut G, until: u64, pace: &mut Pace<'_>) -> Paced<Option<Stop<G::Found>>> {
        while self.now() < until && !self.is_over() {
            if let Some(cause) = goal.advance(self, until.min(self.now() + SLICE), pace)? {
                return Ok(Some(Stop { clop: self.now(), cause }));
            }
        }
        Ok(None)
    }
}

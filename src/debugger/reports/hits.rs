//! Counts how often `continue` would stop at each breakpoint and watch, in the whole run.

use super::Survey;
use crate::debugger::goal::PointsGoal;
use crate::debugger::{Point, PointKind, Points};
use crate::timeline::{Cause, Goal, Onlooker, Pace, Progress, RunPoint, Timeline};

/// Clops counted at once: a few milliseconds.
const BATCH: u64 = 500_000;
/// Clops of new ground after which the run's end is not waited for.
const PATIENCE: u64 = 200_000_000;

#[derive(Clone, Debug)]
pub struct PointHits {
    pub point: Point,
    pub total: u64,
    /// How many come no later than the user's moment, the clop of the last of those, and that of the next.
    pub passed: u64,
    pub last: Option<u64>,
    pub next: Option<u64>,
    /// How far the count has got, unless that is the end of the run.
    pub counted_to: Option<RunPoint>,
}

/// A survey is left between two batches, so nobody needs to watch one.
struct NoOnlooker;

impl Onlooker for NoOnlooker {
    fn proceed(&mut self, _timeline: &Timeline, _progress: Progress) -> bool {
        true
    }
}

/// Each point has a pass of its own, since two may be hit at one moment.
#[derive(Debug)]
pub struct HitsSurvey {
    hits: Vec<PointHits>,
    goals: Vec<PointsGoal>,
    /// The index of the point that the machine is set up for.
    counting: Option<usize>,
    position: u64,
    limit: u64,
}

impl HitsSurvey {
    pub(super) fn new(points: &Points, position: u64, timeline: &mut Timeline) -> Self {
        timeline.seek(timeline.start());
        let mut survey = Self {
            hits: Vec::new(),
            goals: Vec::new(),
            counting: None,
            position,
            limit: timeline.frontier() + PATIENCE,
        };
        for point in points.all() {
            let mut goal = PointsGoal::new(Points::of(point.clone()));
            // Nothing can interrupt it.
            let _ = goal.prepare(timeline, &mut Pace::new(&mut NoOnlooker));
            survey.goals.push(goal);
            let counted_to = if matches!(point.kind, PointKind::Display(_)) { None } else { Some(timeline.point()) };
            survey.hits.push(PointHits {
                point: point.clone(),
                total: 0,
                passed: 0,
                last: None,
                next: None,
                counted_to,
            });
        }
        timeline.clear_traps();
        survey
    }

    pub fn hits(&self) -> &[PointHits] {
        &self.hits
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// The index of the count that has got the least far, and how far.
    fn furthest_behind(&self) -> Option<(usize, RunPoint)> {
        let unfinished = self.hits.iter().enumerate().filter_map(|(index, hits)| Some((index, hits.counted_to?)));
        unfinished.filter(|(_, point)| point.clop < self.limit).min_by_key(|(_, point)| point.clop)
    }
}

impl Survey for HitsSurvey {
    fn advance(&mut self, timeline: &mut Timeline) {
        if self.counting.is_none()
            && let Some((index, point)) = self.furthest_behind()
        {
            timeline.seek_point(point);
            self.goals[index].take_up(timeline);
            self.counting = Some(index);
        }
        let Some(index) = self.counting else { return };
        let hits = &mut self.hits[index];
        let until = timeline.now() + BATCH;
        let mut onlooker = NoOnlooker;
        let mut pace = Pace::new(&mut onlooker);
        while timeline.now() < until && !timeline.is_over() {
            if let Ok(Some(Cause::Found(_))) = self.goals[index].advance(timeline, until, &mut pace) {
                hits.total += 1;
                if timeline.now() <= self.position {
                    hits.passed += 1;
                    hits.last = Some(timeline.now());
                } else if hits.next.is_none() {
                    hits.next = Some(timeline.now());
                }
            }
        }
        hits.counted_to = if timeline.is_at_program_end() { None } else { Some(timeline.point()) };
        if timeline.waits_for_input() {
            self.limit = timeline.now();
        }
        if timeline.is_over() || timeline.now() >= self.limit {
            self.publish(timeline);
        }
    }

    fn publish(&mut self, timeline: &mut Timeline) {
        timeline.clear_traps();
        self.counting = None;
    }

    fn is_finished(&self) -> bool {
        self.furthest_behind().is_none()
    }
}

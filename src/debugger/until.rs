//! Runs to a line or a function, past any breakpoints and errors on the way.

use super::goal::PointsGoal;
use super::{Debugger, Pacer, Point, PointKind, Points, Reason, Refusal, Spot, refuse};
use crate::compiler::RoutineKind;
use crate::instruction::Operation;
use crate::text::nearest;
use crate::timeline::{Cause, Direction, Grain, Pace, Stop, Timeline};

impl Debugger {
    /// Forwards, it turns back if the run does not come to `spot` again.
    pub(super) fn run_until(
        &mut self,
        spot: &Spot,
        direction: Direction,
        pacer: &mut dyn Pacer,
    ) -> Result<(), Refusal> {
        let point = Point { number: 0, kind: self.kind_at(spot)?, condition: None };
        if let PointKind::Function(name) = &point.kind
            && self.outline.program().symbols.function(name).is_none()
        {
            return Err(self.no_function(name));
        }
        let directions: &[Direction] = match direction {
            Direction::Forward if !self.is_only_behind(&point) => &[Direction::Forward, Direction::Back],
            _ => &[Direction::Back],
        };
        let from = self.position.clop();
        for &going in directions {
            let mut goal = PointsGoal::new(Points::of(point.clone()));
            let stop = self.paced(pacer, |timeline, pace| search_past_errors(timeline, &mut goal, from, going, pace));
            let reason = match stop.cause {
                Cause::Arrived => continue,
                Cause::Interrupted => Reason::Interrupted,
                Cause::Found(_) => Reason::Reached { kind: point.kind, has_turned_back: going != direction },
            };
            let clop = self.statement_start_at(stop.clop).unwrap_or(stop.clop);
            self.arrive(clop, reason, Grain::Source);
            return Ok(());
        }
        self.come_back();
        let is_here =
            self.moment().program_counter().is_some_and(|at| point.stops_at(self.moment().compiled_code(), at));
        Err(refuse(match direction {
            Direction::Back => "the run has not been there before",
            Direction::Forward if is_here => "this is the only time that the run is there",
            Direction::Forward => "the run never comes there",
        }))
    }

    /// If a statement has just run its first instruction at `clop`, its start, unless an error stands there.
    fn statement_start_at(&mut self, clop: u64) -> Option<u64> {
        let before = self.timeline.seek_before(clop.saturating_sub(1));
        let (_, first) = self.timeline.machine().upcoming()?;
        if first.operation == Operation::Init { Some(before) } else { None }
    }

    /// Whether all the code of `point` is in earlier statements, so that an endless one need not be waited for.
    fn is_only_behind(&self, point: &Point) -> bool {
        let Some(present) = self.timeline.segment().map(|segment| segment.run.span) else { return false };
        let name = &self.timeline.sources().get(present.source).name;
        let code = self.outline.compiled_code();
        let mut hosts = code.info().routines().iter().filter(|routine| !point.addresses(code, routine).is_empty());
        matches!(point.kind, PointKind::Line { .. })
            && hosts.all(|routine| {
                let is_earlier =
                    routine.span.end <= present.start && code.sources().get(routine.span.source).name == *name;
                routine.kind == RoutineKind::Main && is_earlier
            })
    }

    fn no_function(&self, name: &str) -> Refusal {
        let names = self.outline.program().symbols.names();
        let near = nearest(name, names).map(|near| format!("did you mean `{near}`?"));
        refuse(format!("there is no function `{name}`")).with_optional_help(near)
    }
}

/// Its cause is [`Cause::Arrived`] only at an end of the run.
fn search_past_errors(
    timeline: &mut Timeline,
    goal: &mut PointsGoal,
    mut from: u64,
    direction: Direction,
    pace: &mut Pace<'_>,
) -> Stop<Reason> {
    timeline.seek_before(from);
    loop {
        let stop = match direction {
            Direction::Forward => timeline.search_forward(goal, 1, pace),
            Direction::Back => timeline.search_back(goal, from.saturating_sub(1), 1, pace),
        };
        let is_at_end = match direction {
            Direction::Forward => timeline.is_over(),
            Direction::Back => stop.clop <= timeline.start(),
        };
        if stop.cause != Cause::Arrived || is_at_end {
            return stop;
        }
        from = stop.clop;
    }
}

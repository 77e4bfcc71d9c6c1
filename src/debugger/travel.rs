//! The orders that move: steps of every size in both directions, `goto`, `origin` and `tailopt`.

use super::goal::PointsGoal;
use super::{Debugger, Forecast, Pacer, Position, Reason, Refusal, Stride, Topic, refuse};
use crate::inspect::Pause;
use crate::session::Frame;
use crate::timeline::{Cause, Direction, Goal, Grain, Pace, Stop, Target, Timeline};

impl Debugger {
    pub(super) fn travel(&mut self, stride: Stride, direction: Direction, count: u64, pacer: &mut dyn Pacer) {
        let from = self.position.clop();
        match (stride, direction) {
            (Stride::Micro, Direction::Back) => self.arrive(from.saturating_sub(count), Reason::Arrived, Grain::Micro),
            (Stride::Micro, Direction::Forward) => {
                let clop = from.saturating_add(count);
                let stop = self.paced(pacer, |timeline, pace| timeline.reach_or_fail(from, clop, pace));
                self.stop_at(stop, Grain::Micro);
            }
            (Stride::Instruction, _) => {
                let stop = self.search(Target::Instruction, direction, count, pacer);
                self.stop_at(stop, Grain::Instruction);
            }
            (Stride::Step, _) => {
                let stop = self.search(Target::Landmark, direction, count, pacer);
                self.stop_at(stop, Grain::Source);
            }
            (Stride::Continue, _) => {
                let stop = self.search(PointsGoal::new(self.points.clone()), direction, count, pacer);
                self.arrive(stop.clop, Reason::of(stop.cause, |reason| reason), Grain::Source);
            }
            (Stride::Next | Stride::Finish, _) => {
                let frame = self.moment().selected_frame();
                let globals = if direction == Direction::Forward { Pause::globals(&self.timeline) } else { Vec::new() };
                let crossing = Crossing { stride, direction, count, from, frame };
                let stop = self.paced(pacer, |timeline, pace| crossing.make(timeline, pace));
                let reason = Reason::of(stop.cause, |never| match never {});
                self.arrive_over_calls(stop.clop, reason, Grain::Source, globals);
            }
        }
    }

    fn search<G: Goal>(
        &mut self,
        mut goal: G,
        direction: Direction,
        count: u64,
        pacer: &mut dyn Pacer,
    ) -> Stop<G::Found> {
        let from = self.position.clop();
        self.paced(pacer, |timeline, pace| {
            if direction == Direction::Back {
                return timeline.search_back(&mut goal, from.saturating_sub(1), count, pace);
            }
            timeline.seek_before(from);
            let stop = timeline.search_forward(&mut goal, count, pace);
            Stop { clop: stop.clop.max(from), ..stop }
        })
    }

    pub(super) fn go_to(&mut self, clop: u64, grain: Grain, pacer: &mut dyn Pacer) {
        let stop = self.paced(pacer, |timeline, pace| timeline.reach(clop, pace));
        self.stop_at(stop, grain);
    }

    pub(super) fn go_to_origin(&mut self, topic: &Topic, pacer: &mut dyn Pacer) -> Result<(), Refusal> {
        let place = self.place_of(topic)?;
        let Some(location) = self.locate(&place) else {
            return Err(refuse(format!("`{place}` does not exist at this moment")));
        };
        let Some(address) = location.address else {
            return Err(refuse(format!("`{place}` is a value that no variable holds, so nothing wrote it")));
        };
        // Asked again, it goes on to the write before.
        let is_again = matches!(self.position.reason(), Reason::Origin(found, _) if *found == address);
        let last = self.position.clop() - u64::from(is_again);
        let stop = self.paced(pacer, |timeline, pace| timeline.search_back(&mut Target::Write(address), last, 1, pace));
        match stop.cause {
            Cause::Interrupted => self.stop_at(stop, Grain::Source),
            _ if stop.clop == self.timeline.start() => {
                self.come_back();
                return Err(refuse(format!("no earlier step wrote `{place}`")));
            }
            _ => self.arrive(stop.clop, Reason::Origin(address, place), Grain::Source),
        }
        Ok(())
    }

    /// Runs the program again the other way, up to the same moment.
    pub(super) fn switch_tail_calls(&mut self, on: bool, pacer: &mut dyn Pacer) -> Result<(), Refusal> {
        self.require_compiled()?;
        let clop = self.position.clop();
        let depth_before = self.moment().innermost();
        let mut other = Timeline::new(&mut self.origin, Some(on))?;
        if self.paced(pacer, |timeline, pace| timeline.align(clop, &mut other, pace)).is_err() {
            self.come_back();
            return Err(refuse("interrupted, so tail calls are as they were"));
        }
        let same_moment = other.now();
        other.scout();
        self.timeline = other;
        self.tail_calls = Some(on);
        self.position = Position::default();
        self.unfinished_move = None;
        self.forecast = Forecast::default();
        self.arrive(same_moment, Reason::TailCallsSwitched { on, depth_before }, Grain::Source);
        Ok(())
    }

    pub(super) fn require_compiled(&self) -> Result<(), Refusal> {
        if self.timeline.is_assembly() {
            return Err(refuse("assembly says for itself which calls reuse a frame"));
        }
        Ok(())
    }
}

/// `count` moves over or out of calls. The first `finish` leaves the selected `frame`.
struct Crossing {
    stride: Stride,
    direction: Direction,
    count: u64,
    from: u64,
    frame: Option<Frame>,
}

impl Crossing {
    fn make(mut self, timeline: &mut Timeline, pace: &mut Pace<'_>) -> Stop {
        let mut stop = Stop::at(self.from);
        for _ in 0..self.count {
            let from = stop.clop;
            stop = match (self.stride, self.direction) {
                (Stride::Next, Direction::Forward) => timeline.next(from, pace),
                (Stride::Next, Direction::Back) => timeline.previous(from, pace),
                _ => timeline.leave(from, self.frame.take(), self.direction, pace),
            };
            let has_failed = self.direction == Direction::Forward && timeline.has_failed();
            if stop.clop == from || has_failed || stop.is_interrupted() {
                break;
            }
            if pace.look(timeline).is_err() {
                return Stop::interrupted(stop.clop);
            }
        }
        stop
    }
}

//! Finds the clop at which a move should stop, forwards or backwards.

use std::collections::VecDeque;

use super::Debugger;
use super::event::Event;
use super::pace::{Pace, Paced, SLICE};
use crate::instruction::CodeAddress;
use crate::machine::Address;

/// What a move looks for. An error stops them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aim {
    Instruction,
    Event,
    /// A write to this word. It passes over errors.
    Write(Address),
    Breakpoints,
    /// IP and FP having these values.
    Frame(CodeAddress, Address),
    StatementEnd,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stop {
    pub clop: u64,
    pub reason: Reason,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Reason {
    #[default]
    Arrived,
    Interrupted,
    /// Before the instruction of the breakpoint with this number.
    Breakpoint(usize),
    /// After a change to a watched place, which `how` describes.
    Watch {
        number: usize,
        name: String,
        how: String,
    },
    /// After something that was looked for, with a few words for the status line and a sentence.
    Caught(String, String),
    /// After the write that `origin` looked for.
    Origin(Address, String),
}

impl Stop {
    pub fn at(clop: u64) -> Self {
        Self { clop, reason: Reason::Arrived }
    }
}

impl Debugger {
    /// The `count`th stop from where the machine is, or an error or the end before it.
    pub(super) fn search_on(&mut self, aim: Aim, count: u64, pace: &mut Pace<'_>) -> Stop {
        let found = self.arm(aim, pace).and_then(|()| {
            let mut found = None;
            for _ in 0..count {
                found = self.next_stop(aim, u64::MAX, pace)?;
                if !self.timeline.is_running() {
                    break;
                }
            }
            Ok(found)
        });
        self.disarm();
        match found {
            Ok(found) => found.unwrap_or(Stop::at(self.timeline.now())),
            Err(_) => Stop { clop: self.timeline.now().max(self.position), reason: Reason::Interrupted },
        }
    }

    /// The `count`th stop back from `last`, which counts. Replays ever longer stretches, ever further back.
    pub(super) fn search_back(&mut self, aim: Aim, mut last: u64, mut count: u64, pace: &mut Pace<'_>) -> Stop {
        pace.doing = "going back";
        let mut width = 1000;
        while last > self.timeline.start() && count > 0 {
            self.timeline.seek(last.saturating_sub(width));
            let from =
                if self.timeline.now() < last { self.timeline.now() } else { self.timeline.seek_before(last - 1) };
            let stops = self.stops_until(aim, last, count as usize, pace);
            self.disarm();
            let Ok(mut stops) = stops else { return Stop { clop: last, reason: Reason::Interrupted } };
            count -= stops.len() as u64;
            if let Some(stop) = stops.pop_front().filter(|_| count == 0) {
                return stop;
            }
            // Looking for hidden effects begins at the statement's start each time, so it takes few, long stretches.
            (last, width) = (from, (4 * width).min(if self.points.wants_hidden() { 1 << 50 } else { 1 << 26 }));
        }
        Stop::at(last.max(self.timeline.start()))
    }

    /// The last `most` stops from here up to `last`.
    fn stops_until(&mut self, aim: Aim, last: u64, most: usize, pace: &mut Pace<'_>) -> Paced<VecDeque<Stop>> {
        self.arm(aim, pace)?;
        let mut stops = VecDeque::new();
        while let Some(stop) = self.next_stop(aim, last, pace)?.filter(|stop| stop.clop <= last) {
            if stops.len() == most {
                stops.pop_front();
            }
            stops.push_back(stop);
        }
        Ok(stops)
    }

    fn arm(&mut self, aim: Aim, pace: &mut Pace<'_>) -> Paced {
        let machine = &mut self.timeline.session.machine;
        match aim {
            Aim::Write(address) => machine.tracker.probe = Some(address),
            Aim::Frame(address, _) => machine.code.set_traps(vec![address]),
            Aim::Breakpoints => return self.arm_points(pace),
            _ => {}
        }
        Ok(())
    }

    fn disarm(&mut self) {
        let machine = &mut self.timeline.session.machine;
        machine.tracker.probe = None;
        machine.code.set_traps(Vec::new());
        machine.watch(Default::default());
        self.armed = Default::default();
    }

    fn next_stop(&mut self, aim: Aim, until: u64, pace: &mut Pace<'_>) -> Paced<Option<Stop>> {
        while self.timeline.now() < until && !self.timeline.is_over() {
            let slice_end = until.min(self.timeline.now() + SLICE);
            let timeline = &mut self.timeline;
            let reason = match aim {
                Aim::Instruction | Aim::Event | Aim::Write(_) => {
                    let executed = timeline.step();
                    let is_found = match aim {
                        Aim::Write(_) => timeline.machine().tracker.probe_written,
                        Aim::Event => executed.is_none_or(|executed| Event::of(&timeline.session, executed).is_some()),
                        _ => true,
                    };
                    pace.step(self, self.timeline.now())?;
                    if is_found {
                        return Ok(Some(Stop::at(self.timeline.now())));
                    }
                    continue;
                }
                Aim::Breakpoints => self.run_to_point(slice_end),
                Aim::Frame(..) | Aim::StatementEnd => {
                    let statement = timeline.statement_index();
                    timeline.run(slice_end);
                    let is_there = match aim {
                        Aim::Frame(_, pointer) => {
                            timeline.machine().is_at_trap() && timeline.machine().registers().fp == pointer.0
                        }
                        _ => false,
                    };
                    (is_there || timeline.statement_index() != statement).then_some(Reason::Arrived)
                }
            };
            if let Some(reason) = reason.or(self.timeline.has_failed().then_some(Reason::Arrived)) {
                return Ok(Some(Stop { clop: self.timeline.now(), reason }));
            }
            pace.look(self, self.timeline.now())?;
        }
        Ok(None)
    }
}

//! Long work tells of its progress, and can be interrupted.

use std::time::{Duration, Instant};

use super::Debugger;

/// Clops run at full speed between two looks at the clock.
pub(super) const SLICE: u64 = 4_000_000;
/// Work this short is never interrupted, so that a held key does not cut its own steps short.
const GRACE: Duration = Duration::from_millis(100);
const PERIOD: Duration = Duration::from_millis(40);

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// `running`, `counting calls`.
    pub doing: &'static str,
    pub clop: u64,
}

/// Whoever waits for long work.
pub trait Pacer {
    /// Returns whether the work should go on. The debugger's views show where it has got to.
    fn proceed(&mut self, debugger: &Debugger, progress: Progress) -> bool;
}

#[derive(Debug)]
pub(super) struct Interrupted;

pub(super) type Paced<T = ()> = Result<T, Interrupted>;

/// One command's dealings with its pacer.
pub(super) struct Pace<'a> {
    pacer: &'a mut dyn Pacer,
    pub doing: &'static str,
    next_look: Instant,
    steps: u32,
}

impl<'a> Pace<'a> {
    pub fn new(pacer: &'a mut dyn Pacer) -> Self {
        Self { pacer, doing: "running", next_look: Instant::now() + GRACE, steps: 0 }
    }

    pub fn look(&mut self, debugger: &mut Debugger, clop: u64) -> Paced {
        if Instant::now() < self.next_look {
            return Ok(());
        }
        let began = Instant::now();
        debugger.glance();
        let goes_on = self.pacer.proceed(debugger, Progress { doing: self.doing, clop });
        // Showing progress takes a tenth of the time at most.
        self.next_look = Instant::now() + PERIOD.max(10 * began.elapsed()).min(5 * PERIOD);
        if goes_on { Ok(()) } else { Err(Interrupted) }
    }

    /// For work that goes one instruction at a time, which is quicker than reading the clock.
    #[inline]
    pub fn step(&mut self, debugger: &mut Debugger, clop: u64) -> Paced {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(256) { self.look(debugger, clop) } else { Ok(()) }
    }
}

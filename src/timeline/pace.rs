//! Long work tells of its progress, and can be interrupted.

use std::time::{Duration, Instant};

use super::Timeline;

/// Clops run at full speed between two looks at the clock.
pub const SLICE: u64 = 4_000_000;
/// Work this short is never interrupted, so that a held key does not cut its own steps short.
const GRACE: Duration = Duration::from_millis(100);
const PERIOD: Duration = Duration::from_millis(40);
/// Instructions run one at a time between two looks at the clock, which takes longer than one of them.
const STEPS: u32 = 256;

/// What takes long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    Running,
    GoingBack,
    FindingSameCall,
    /// `growth` is running its expression for this size.
    Growing {
        n: u32,
    },
    Reporting,
}

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub work: Work,
    pub clop: u64,
}

/// Whoever waits for long work.
pub trait Onlooker {
    /// Returns whether the work should go on. The timeline is where the work has got to.
    fn proceed(&mut self, timeline: &Timeline, progress: Progress) -> bool;
}

#[derive(Debug)]
pub struct Interrupted;

pub type Paced<T = ()> = Result<T, Interrupted>;

/// One command's dealings with its onlooker.
pub struct Pace<'a> {
    onlooker: &'a mut dyn Onlooker,
    work: Work,
    next_look: Instant,
    steps: u32,
}

impl<'a> Pace<'a> {
    pub fn new(onlooker: &'a mut dyn Onlooker) -> Self {
        Self { onlooker, work: Work::Running, next_look: Instant::now() + GRACE, steps: 0 }
    }

    pub fn begin(&mut self, work: Work) {
        self.work = work;
    }

    /// Shows the progress if that is due.
    pub fn look(&mut self, timeline: &Timeline) -> Paced {
        let began = Instant::now();
        if began < self.next_look {
            return Ok(());
        }
        let goes_on = self.onlooker.proceed(timeline, Progress { work: self.work, clop: timeline.now() });
        // Showing progress takes a tenth of the time at most.
        self.next_look = Instant::now() + (10 * began.elapsed()).clamp(PERIOD, 5 * PERIOD);
        if goes_on { Ok(()) } else { Err(Interrupted) }
    }

    /// As [`Pace::look`], for work that goes one instruction at a time.
    #[inline]
    pub fn step(&mut self, timeline: &Timeline) -> Paced {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS) { self.look(timeline) } else { Ok(()) }
    }
}

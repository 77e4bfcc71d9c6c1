//! How the cost of an expression grows with `n`: measurements, and the class that they show.

mod classify;
mod fit;
mod sizes;

#[cfg(test)]
mod tests;

use std::collections::VecDeque;

pub use classify::{GrowthClass, GrowthRemark, GrowthVerdict};

use crate::diagnostic::Diagnostic;
pub use crate::session::Cost;
use crate::session::{Experiment, ExperimentEnd};

/// Clops for all the runs of one expression: under a second.
pub const GROWTH_BUDGET: u64 = 100_000_000;
/// Expressions that can share a plot.
pub const MOST_CURVES: usize = 4;
/// Clops of one call of [`GrowthMeter::advance`].
const SLICE: u64 = 20_000;
/// A function may need a few elements to work on, so a failure up to this size is passed over.
const LARGEST_EXCUSED: u32 = 4;
/// A run that is cut off at this many times the cost of the one before it is no sign of growth, but of a mistake.
const RUNAWAY_FACTOR: u64 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Measurement {
    pub n: u32,
    pub cost: Cost,
}

/// Why no larger size was measured.
#[derive(Clone, Debug)]
pub enum GrowthLimit {
    LargestInt,
    Budget,
    Memory,
    /// The run for this size took all that was left of the budget, or of MEM, out of all proportion.
    Runaway(u32),
    Failure(u32, Diagnostic),
    Interrupted,
}

/// What was found out about one expression.
#[derive(Clone, Debug)]
pub struct Curve {
    pub expression: String,
    /// Smallest size first.
    pub samples: Vec<Measurement>,
    pub limit: GrowthLimit,
    pub clops: GrowthVerdict,
    pub depth: GrowthVerdict,
}

/// Measures a slice at a time, so that its caller can show progress and give up.
#[derive(Debug)]
pub struct GrowthMeter {
    experiment: Experiment,
    /// The size being run, then those to come.
    sizes: VecDeque<u32>,
    budget_left: u64,
    /// The clops of the costliest run so far, with those of its arguments.
    costliest: u64,
    samples: Vec<Measurement>,
    limit: Option<GrowthLimit>,
}

impl GrowthMeter {
    pub fn new(mut experiment: Experiment, budget: u64) -> Self {
        let sizes = VecDeque::from(sizes::sizes());
        experiment.begin(sizes[0], budget);
        Self { experiment, sizes, budget_left: budget, costliest: 0, samples: Vec::new(), limit: None }
    }

    /// The `n` that is being run.
    pub fn size(&self) -> u32 {
        self.sizes.front().copied().unwrap_or_default()
    }

    /// Measures a little more, and tells whether there is more to do.
    pub fn advance(&mut self) -> bool {
        if self.limit.is_none()
            && let Some(end) = self.experiment.advance(SLICE)
        {
            self.limit = self.conclude_run(end);
        }
        self.limit.is_none()
    }

    /// Begins the next run, or tells why there is none.
    fn conclude_run(&mut self, end: ExperimentEnd) -> Option<GrowthLimit> {
        let n = self.sizes.pop_front()?;
        let spent = self.experiment.clops_spent();
        match end {
            ExperimentEnd::Measured(cost) => self.samples.push(Measurement { n, cost }),
            ExperimentEnd::Failed(_) if self.samples.is_empty() && n <= LARGEST_EXCUSED => {}
            ExperimentEnd::Failed(error) => return Some(GrowthLimit::Failure(n, error)),
            _ if spent > RUNAWAY_FACTOR * self.costliest => return Some(GrowthLimit::Runaway(n)),
            ExperimentEnd::OutOfClops => return Some(GrowthLimit::Budget),
            ExperimentEnd::OutOfMemory => return Some(GrowthLimit::Memory),
        }
        self.costliest = self.costliest.max(spent);
        self.budget_left = self.budget_left.saturating_sub(spent);
        let Some(next) = self.sizes.front() else { return Some(GrowthLimit::LargestInt) };
        if self.budget_left < spent {
            return Some(GrowthLimit::Budget);
        }
        self.experiment.begin(*next, self.budget_left);
        None
    }

    /// What has been measured so far. If there was more to do, that counts as an interruption.
    pub fn finish(self, expression: &str) -> Curve {
        let limit = self.limit.unwrap_or(GrowthLimit::Interrupted);
        let verdict = |of: fn(Cost) -> u64| match limit {
            GrowthLimit::Runaway(_) => GrowthVerdict { class: GrowthClass::Unclear, remark: None },
            _ => classify::classify(self.samples.iter().map(|sample| (sample.n, of(sample.cost)))),
        };
        let clops = verdict(|cost| cost.clops);
        let depth = verdict(|cost| cost.peak_depth);
        Curve { expression: expression.to_owned(), samples: self.samples, limit, clops, depth }
    }
}

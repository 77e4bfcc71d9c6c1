//! What is found out about a whole statement or run, folded from the timeline's events.

mod backtrace;
mod call_tree;
mod depth;
mod effects;
mod profile;
mod repeats;
pub mod why;

pub use backtrace::{Backtrace, BacktraceEntry};
pub use call_tree::{CallNode, CallTree, NodeId, NodeKind, TreeBuilder};
pub use depth::{StackLevel, StackMeasures};
pub use effects::{Effect, EffectDetail, EffectLog};
pub use profile::{LineTally, Profile};

use super::Callee;
use crate::text::Span;
use crate::timeline::Timeline;

/// The statement that a report is about.
#[derive(Clone, Debug)]
pub struct Subject {
    /// Its index on the timeline, and the clop at which it begins.
    pub segment: usize,
    pub start: u64,
    pub span: Span,
    pub callee: Callee,
}

impl Subject {
    pub fn at(timeline: &Timeline, index: usize) -> Option<Self> {
        let segment = timeline.segments().get(index).filter(|segment| !segment.run.is_declaration)?;
        let routine = timeline.program().info.routine_at(segment.run.launch.entry)?;
        let callee = Callee::of(timeline.session(), routine);
        Some(Self { segment: index, start: segment.start, span: segment.run.span, callee })
    }

    pub fn makes_calls(&self, timeline: &Timeline) -> bool {
        let info = &timeline.program().info;
        let routine = info.routine_at(timeline.segments()[self.segment].run.launch.entry);
        self.callee == Callee::Main
            || routine.is_some_and(|routine| routine.addresses().any(|at| info.call_at(at).is_some()))
    }

    /// The statement that is running, or the last that was more than a declaration.
    pub fn present(timeline: &Timeline) -> Option<Self> {
        (0..=timeline.segment_index()).rev().find_map(|index| Self::at(timeline, index))
    }
}

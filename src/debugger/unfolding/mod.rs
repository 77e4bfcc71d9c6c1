//! Follows a statement for its lines. The command `unfold` gives the first of them.

mod pane;

use std::rc::Rc;

pub(super) use self::pane::PaneLines;
pub use self::pane::UnfoldRequest;
use super::{Debugger, Refusal};
use crate::inspect::reports::Subject;
use crate::inspect::unfold::{Reach, UnfoldLine, Unfolder, Upcoming};
use crate::timeline::Timeline;

/// What the command `unfold` gives: lines, and columns of one value.
const MOST_LINES: usize = 200;
pub const WHOLE_VALUE: usize = 2000;

/// Some lines of one statement, without a gap.
#[derive(Debug)]
pub struct Unfolding {
    pub subject: Subject,
    pub lines: Vec<Rc<UnfoldLine>>,
    pub has_earlier: bool,
    pub has_later: bool,
    /// The last line holds at least up to this clop.
    pub read_until: u64,
}

impl Unfolding {
    /// The index of the line that holds at `clop`.
    pub fn index_at(&self, clop: u64) -> usize {
        self.lines.partition_point(|line| line.since <= clop).saturating_sub(1)
    }

    fn read(timeline: &mut Timeline, subject: Subject, reach: Reach, stretch: UnfoldSpan) -> Option<Self> {
        timeline.seek_in(subject.segment, stretch.from);
        let mut unfolder = Unfolder::new(timeline, reach)?;
        let mut has_later = false;
        while let Some(upcoming) = Upcoming::of(timeline) {
            let lines = unfolder.lines();
            // Two more are read than are wanted, since the last may yet change.
            let has_enough =
                lines.len().checked_sub(stretch.count + 2).is_some_and(|first| lines[first].since > stretch.middle);
            if has_enough || timeline.now() > stretch.until {
                has_later = true;
                break;
            }
            timeline.step();
            unfolder.observe(timeline, upcoming);
        }
        let mut lines = unfolder.into_lines();
        let mut read_until = timeline.now();
        if has_later && timeline.now() <= stretch.until {
            read_until = lines[lines.len() - 2].since - 1;
            lines.truncate(lines.len() - 2);
        }
        has_later |= timeline.machine().request().is_some();
        let has_earlier = stretch.from > subject.start;
        if has_earlier && !lines.is_empty() {
            // It cannot be told whether this one continues another.
            lines.remove(0);
        }
        Some(Self { subject, lines: lines.into_iter().map(Rc::new).collect(), has_earlier, has_later, read_until })
    }
}

/// A stretch of a run to be unfolded: from the clop `from` until `count` lines after `middle`, but not past `until`.
#[derive(Clone, Copy, Debug)]
struct UnfoldSpan {
    from: u64,
    middle: u64,
    count: usize,
    until: u64,
}

impl Debugger {
    /// The first lines of the present statement.
    pub(super) fn unfold_statement(&mut self) -> Result<Unfolding, Refusal> {
        let subject = self.subject()?;
        let stretch = UnfoldSpan { from: subject.start, middle: 0, count: MOST_LINES, until: u64::MAX };
        let unfolding = Unfolding::read(&mut self.timeline, subject, Reach::Whole(WHOLE_VALUE), stretch);
        self.come_back();
        unfolding.ok_or_else(|| super::refuse("assembly has no expressions to unfold"))
    }
}

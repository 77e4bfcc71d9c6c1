//! Follows a statement for its lines: from its start for the command `unfold`, or around one clop for the pane.

use std::rc::Rc;

use super::{Debugger, Refusal};
use crate::inspect::reports::Subject;
use crate::inspect::unfold::{Reach, UnfoldLine, Unfolder, Upcoming};
use crate::timeline::{Landmark, Timeline};

/// What the command `unfold` gives: lines, and columns of one value.
const MOST_LINES: usize = 200;
pub const WHOLE_VALUE: usize = 2000;

/// How far from its middle the pane looks for lines, in clops. Only long instructions keep lines further apart.
const CLOPS_PER_LINE: u64 = 250;
const FURTHEST: u64 = 1_000_000;

/// Some lines of one statement, without a gap.
#[derive(Debug)]
pub struct Unfolding {
    pub subject: Subject,
    pub lines: Rc<[UnfoldLine]>,
    pub has_earlier: bool,
    pub has_later: bool,
    /// The last line holds at least up to this clop.
    pub read_until: u64,
}

/// Which lines a pane needs: `margin` on each side of the one at `clop`, for so many `columns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnfoldRequest {
    pub clop: u64,
    pub margin: usize,
    pub columns: usize,
}

impl Unfolding {
    /// The index of the line that holds at `clop`.
    pub fn index_at(&self, clop: u64) -> usize {
        self.lines.partition_point(|line| line.since <= clop).saturating_sub(1)
    }

    fn has_lines_for(&self, request: UnfoldRequest) -> bool {
        let index = self.index_at(request.clop);
        (!self.has_earlier || index >= request.margin) && (!self.has_later || index + request.margin < self.lines.len())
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
        Some(Self { subject, lines: lines.into(), has_earlier, has_later, read_until })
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

/// A clop from which at least `count` calls and returns lead up to `clop`, if the statement has so many near it.
fn clop_before(timeline: &mut Timeline, subject: &Subject, clop: u64, count: usize) -> u64 {
    let mut missing = count;
    let mut end = clop;
    let mut distance = CLOPS_PER_LINE * count as u64;
    loop {
        let wanted = end.saturating_sub(distance).max(subject.start);
        let from = timeline.seek_before(wanted).max(subject.start);
        timeline.seek_in(subject.segment, from);
        let mut found: Vec<u64> = Vec::new();
        while timeline.now() < end && timeline.is_within(subject.segment) {
            let began = timeline.now();
            let landmark = timeline.step().and_then(|executed| Landmark::of(timeline.program(), executed));
            if matches!(landmark, Some(Landmark::Call | Landmark::Loop | Landmark::Return)) {
                found.push(began);
            }
        }
        if let Some(first) = found.len().checked_sub(missing) {
            return found[first];
        }
        if wanted == subject.start || from == subject.start {
            return subject.start;
        }
        if distance >= FURTHEST {
            return from;
        }
        missing -= found.len();
        end = from;
        distance *= 4;
    }
}

/// The lines that the pane has, and what it last asked for.
#[derive(Debug)]
pub(super) struct PaneLines {
    unfolding: Option<Unfolding>,
    segment: usize,
    request: UnfoldRequest,
}

impl PaneLines {
    pub fn unfolding(&self) -> Option<&Unfolding> {
        self.unfolding.as_ref()
    }

    fn serves(&self, segment: usize, request: UnfoldRequest) -> bool {
        let has_lines = self.unfolding.as_ref().is_none_or(|unfolding| unfolding.has_lines_for(request));
        self.segment == segment && self.request.columns == request.columns && (has_lines || self.request == request)
    }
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

    /// Makes the scene hold these lines of the present statement. That is quick if it has them already.
    pub fn prepare_unfolding(&mut self, request: UnfoldRequest) {
        let Some(subject) = Subject::present(&self.timeline) else { return };
        let segment = subject.segment;
        if self.position.pane_lines().is_some_and(|lines| lines.serves(segment, request)) {
            return;
        }
        // More than the margin, so that most steps find their lines there. A return and a call may share a line.
        let count = request.margin + request.margin / 2 + 1;
        let middle = request.clop.max(subject.start);
        let from = clop_before(&mut self.timeline, &subject, middle, count + count / 2 + 4);
        let stretch = UnfoldSpan { from, middle, count, until: middle + FURTHEST };
        let unfolding = Unfolding::read(&mut self.timeline, subject, Reach::Columns(request.columns), stretch);
        self.position.set_pane_lines(PaneLines { unfolding, segment, request });
        self.come_back_unchanged();
    }
}

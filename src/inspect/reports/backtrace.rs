//! The calls under way. A deep stack is folded, but for its two ends and the frames around the selected one.

use crate::inspect::{Call, FrameGroup, Moment, Waiting};
use crate::text::Span;

const KEPT: usize = 20;

#[derive(Clone, Debug)]
pub enum BacktraceEntry {
    Frame { depth: usize, call: Call, waiting: Waiting, span: Option<Span> },
    Folded(FrameGroup),
}

#[derive(Clone, Debug)]
pub struct Backtrace {
    /// Innermost first.
    pub entries: Vec<BacktraceEntry>,
    pub selected: usize,
}

impl Backtrace {
    pub fn of(moment: &Moment<'_>) -> Self {
        let frames = moment.frames();
        let selected = moment.selected();
        let is_kept = |depth: &usize| *depth < KEPT || depth + KEPT >= frames.len() || depth.abs_diff(selected) < KEPT;
        let mut entries: Vec<BacktraceEntry> = Vec::new();
        let mut above = frames.len();
        for depth in (0..frames.len()).rev().filter(is_kept) {
            if depth + 1 < above {
                entries.push(BacktraceEntry::Folded(moment.frame_group(depth + 1..above)));
            }
            above = depth;
            let waiting = if depth < moment.innermost() { moment.waiting(depth) } else { Waiting::Nothing };
            if let Some(call) = moment.call_at(depth) {
                entries.push(BacktraceEntry::Frame { depth, call, waiting, span: moment.span_of(frames[depth].at) });
            }
        }
        Self { entries, selected }
    }
}

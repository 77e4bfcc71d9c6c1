//! Spells the frames that wait around a line. A line shares most of them with its neighbours, so they are remembered.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::inspect::waiting::PendingWork;
use crate::present::Tone;
use crate::present::waiting::{Precedence, SpeltTerm, TermDetail};

#[derive(Debug)]
pub(super) struct SpeltFrame {
    pub waiting: Rc<PendingWork>,
    pub text: SpeltTerm,
    pub width: usize,
}

/// It serves the rows of one drawing.
#[derive(Debug, Default)]
pub struct FrameSpeller {
    /// By where the work is in memory. Each entry keeps its work alive, so no other can take that place.
    known: FxHashMap<(*const PendingWork, TermDetail), Rc<SpeltFrame>>,
}

impl FrameSpeller {
    pub(super) fn spell(&mut self, waiting: &Rc<PendingWork>, detail: TermDetail) -> Rc<SpeltFrame> {
        let frame = self.known.entry((Rc::as_ptr(waiting), detail)).or_insert_with(|| {
            let text = if waiting.only_passes_on { brackets() } else { SpeltTerm::new(&waiting.term, detail) };
            Rc::new(SpeltFrame { waiting: Rc::clone(waiting), width: text.width(), text })
        });
        Rc::clone(frame)
    }
}

/// A frame that only passes its result on is a pair of brackets around that result.
fn brackets() -> SpeltTerm {
    SpeltTerm {
        before: vec![(Tone::Tail, "(".to_owned())],
        after: vec![(Tone::Tail, ")".to_owned())],
        precedence: Precedence::Primary,
        hole_needs: Precedence::Body,
    }
}

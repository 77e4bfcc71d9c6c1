//! Terms as text: what waits in one frame, and the parts that UNFOLD makes its lines of.

mod detail;
mod precedence;
mod printer;

pub use detail::{Folding, Purpose, TermDetail};
pub use precedence::Precedence;
pub use printer::{CUT, SpeltTerm};

use crate::inspect::Waiting;
use crate::inspect::waiting::Term;
use crate::text::brief;

/// `3 * …`, in at most `width` columns. `None` if the call is all there is to work out.
pub fn text(waiting: &Waiting, width: usize) -> Option<String> {
    let Waiting::Expression(term) = waiting else { return None };
    let SpeltTerm { before, after, .. } = fitted(term, Purpose::Frame, width.saturating_sub(1));
    let before = before.iter().map(|(_, text)| text.as_str());
    let after = after.iter().map(|(_, text)| text.as_str());
    Some(brief(&before.chain([CUT]).chain(after).collect::<String>(), width))
}

/// As much of `term` as fits in `width` columns, or else the least that can be said of it.
pub fn fitted(term: &Term, purpose: Purpose, width: usize) -> SpeltTerm {
    let [whole, .., least] = TermDetail::ladder(purpose, width);
    let spelt = SpeltTerm::new(term, whole);
    if spelt.width() <= width {
        return spelt;
    }
    // Values give way first, down to where they say little. Then parts are folded, and the values get that room.
    for (folding, narrowest) in [(Folding::Nothing, 12), (Folding::Branches, 3), (Folding::Arguments, 3)] {
        let with_values = |value_width: usize| SpeltTerm::new(term, TermDetail { purpose, value_width, folding });
        let mut best = with_values(narrowest);
        if best.width() > width {
            continue;
        }
        let mut untried = narrowest + 1..width;
        while !untried.is_empty() {
            let middle = untried.start.midpoint(untried.end);
            let spelt = with_values(middle);
            if spelt.width() <= width {
                best = spelt;
                untried.start = middle + 1;
            } else {
                untried.end = middle;
            }
        }
        return best;
    }
    SpeltTerm::new(term, least)
}

//! What a caller has left to do once its call returns.

use super::{DETAIL, Moment};
use crate::compiler::PartialKind;
use crate::text::Span;
use crate::values::ValueTree;

#[derive(Clone, Debug)]
pub enum Waiting {
    /// Its call is in tail position, but tail calls are off.
    PassesOn,
    /// It is a query that will print the result as it is.
    ToPrint,
    /// The source in `context`, with the values already known of parts of it, and the `call` still to return.
    Expression { context: Span, known: Vec<(Span, ValueTree)>, call: Span },
    /// The call is all there is, or the code is assembly.
    Nothing,
}

impl Moment<'_> {
    /// For the caller at `depth`.
    pub fn waiting(&self, depth: usize) -> Waiting {
        let Some(call) = self.session().program.info.call_at(self.frames()[depth].at) else { return Waiting::Nothing };
        if call.is_tail() {
            return Waiting::PassesOn;
        }
        if !call.context.contains(call.span) || call.context == call.span {
            return Waiting::Nothing;
        }
        let source = self.sources().text(call.context);
        let before = &source[..(call.span.start - call.context.start) as usize];
        if call.span.end == call.context.end && before.trim() == "^" {
            return Waiting::ToPrint;
        }
        let known = self.partials(depth).into_iter().filter(|(partial, _)| {
            partial.kind == PartialKind::Value
                && call.context.contains(partial.span)
                && partial.span.end <= call.span.start
        });
        let known = known.map(|(partial, at)| (partial.span, self.tree_of(self.slot_value(at), DETAIL))).collect();
        Waiting::Expression { context: call.context, known, call: call.span }
    }
}

//! Says whether a call is a tail call, and if not, why.

use crate::compiler::CallSite;
use crate::text::brief;

/// About `call`, in the source `text`.
pub fn verdict(call: &CallSite, text: &str) -> String {
    let text = brief(text.get(call.span.range()).unwrap_or_default(), 40);
    match call.usage.objection() {
        Some(objection) => format!("`{text}` is not a tail call: {objection}."),
        None => format!("`{text}` is a tail call: its result is its caller's, so it can take over the frame."),
    }
}

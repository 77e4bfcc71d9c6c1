//! Says whether a call is a tail call, and if not, why.

use crate::compiler::CallSite;
use crate::inspect::{Recursion, RecursiveCall};
use crate::text::brief;

/// About `call`, in the source `text`.
pub fn verdict(call: &CallSite, text: &str) -> String {
    let text = brief(text.get(call.span.range()).unwrap_or_default(), 40);
    match call.usage.objection() {
        Some(objection) => format!("`{text}` is not a tail call: {objection}."),
        None => format!("`{text}` is a tail call: its result is its caller's, so it can take over the frame."),
    }
}

fn recursive_verdict(call: &RecursiveCall, text: &str) -> String {
    if !call.is_in_lambda {
        return verdict(&call.site, text);
    }
    let text = brief(text.get(call.site.span.range()).unwrap_or_default(), 40);
    format!("`{text}` is not a tail call of the function: a lambda makes it, in a frame of its own.")
}

fn is_tail(call: &RecursiveCall) -> bool {
    call.site.is_tail() && !call.is_in_lambda
}

/// A function's `signature`, a line for each of its recursive calls, and what they do to the stack.
pub fn explanation(recursion: &Recursion, signature: Option<&str>) -> String {
    let name = &recursion.name;
    let mut lines: Vec<String> = Vec::from_iter(signature.map(str::to_owned));
    lines.extend(recursion.calls.iter().map(|call| recursive_verdict(call, &recursion.source.text)));
    lines.push(if recursion.calls.is_empty() {
        format!("`{name}` makes no recursive call.")
    } else if recursion.calls.iter().all(is_tail) {
        format!("So with tail calls on, no frame of `{name}` waits for a recursive call.")
    } else {
        format!("So the frames of `{name}` pile up, even with tail calls on.")
    });
    lines.join("\n")
}

/// Why switching tail calls has left the stack as deep as it was.
pub fn no_difference(recursion: &Recursion) -> String {
    match recursion.calls.iter().find(|call| !is_tail(call)) {
        Some(call) => recursive_verdict(call, &recursion.source.text),
        None => format!("`{}` has not made its tail call yet.", recursion.name),
    }
}

//! Calls and groups of frames in words.

use unicode_width::UnicodeWidthStr;

use crate::inspect::{Call, Callee, FrameGroup};
use crate::text::{brief, counted};
use crate::values::{ValueTree, shorten, shorten_all};

/// Source text on one line of `width` columns. If it is cut, its brackets are closed.
pub fn source(text: &str, width: usize) -> String {
    shorten(&ValueTree::function(&brief(text, 2 * width + 200)), width)
}

/// `fact`, `lambda`, or for a statement its text in `width` columns.
pub fn name(callee: &Callee, width: usize) -> String {
    match callee {
        Callee::Statement(text) => source(text, width.max(2) - 1) + ";",
        Callee::Main => "main".to_owned(),
        Callee::Function(name) => name.to_string(),
        Callee::Lambda { .. } => "lambda".to_owned(),
    }
}

/// A name that tells one lambda from another: its text in brackets, or if that is too long, its line.
pub fn distinct_name(callee: &Callee, width: usize) -> String {
    match callee {
        Callee::Lambda { text, .. } if text.width() + 2 <= width => format!("({text})"),
        Callee::Lambda { text, line } => format!("({} line {line})", source(text, width.saturating_sub(10).max(10))),
        _ => name(callee, width),
    }
}

/// `fact(3)`, in about `width` columns.
pub fn text(call: &Call, width: usize) -> String {
    spell(name(&call.callee, width), call, false, width)
}

/// `fact(n = 3)`.
pub fn named_text(call: &Call, width: usize) -> String {
    spell(name(&call.callee, width), call, true, width)
}

/// `(lambda x: x+1)(3)`.
pub fn distinct_text(call: &Call, width: usize) -> String {
    spell(distinct_name(&call.callee, (width * 2 / 3).min(44)), call, false, width)
}

fn spell(name: String, call: &Call, has_names: bool, width: usize) -> String {
    if call.callee.is_outermost() {
        return name;
    }
    let labels: Vec<String> = call
        .arguments
        .iter()
        .map(|argument| if has_names { format!("{} = ", argument.name) } else { String::new() })
        .collect();
    let values = call.arguments.iter().map(|argument| &argument.value);
    let taken = name.width() + 2 + labels.iter().map(|label| label.width()).sum::<usize>();
    let values = shorten_all(values, width.saturating_sub(taken));
    let mut arguments: Vec<String> = labels.into_iter().zip(values).map(|(label, value)| label + &value).collect();
    if call.omitted > 0 {
        arguments.push(format!("…{} more", call.omitted));
    }
    format!("{name}({})", arguments.join(", "))
}

/// `9,990 more calls of odd and even`.
pub fn group_text(group: &FrameGroup) -> String {
    if group.calls == 0 {
        return "the statement".to_owned();
    }
    let calls = counted(group.calls as u64, "more call");
    if group.functions.len() <= 3 { format!("{calls} of {}", group.functions.join(" and ")) } else { calls }
}

//! The expression that waits on a call: `3 * …`.

use crate::inspect::Waiting;
use crate::text::{Sources, brief};
use crate::values::shorten;

/// `*fib(n-2)` after a value reads better as ` * fib(n-2)`.
fn spaced(text: &str) -> String {
    let text = text.trim_start();
    let length = text.find(|character| !"+-*/%<>=!&|".contains(character)).unwrap_or(text.len());
    match text.split_at(length) {
        ("", rest) if rest.starts_with(['!', '^']) => format!(" {rest}"),
        ("", rest) => rest.to_owned(),
        (_, rest) if rest.starts_with('}') => format!(" {text}"),
        (operator, rest) => format!(" {operator} {}", rest.trim_start()),
    }
}

/// `None` if the call is all there is to work out.
pub fn text(waiting: &Waiting, sources: &Sources, width: usize) -> Option<String> {
    let Waiting::Expression { context, known, call } = waiting else { return None };
    let source = &sources.get(context.source).text;
    let values = known.iter().map(|(span, value)| (*span, shorten(value, (width / 2).max(14))));
    let mut text = String::new();
    let mut offset = context.start as usize;
    let mut add = |text: &mut String, until: usize, resume: usize| {
        let between = brief(&source[offset..until.max(offset)], 200);
        text.push_str(&if text.is_empty() { between } else { spaced(&between) });
        offset = resume.max(offset);
    };
    for (span, value) in values.chain([(*call, "…".to_owned())]) {
        add(&mut text, span.start as usize, span.end as usize);
        text.push_str(&value);
    }
    add(&mut text, context.end as usize, 0);
    Some(brief(&text, width))
}

//! A frame's partial results, and the expression that waits on its call: `3 * …`.

use crate::compiler::{Partial, PartialKind, RoutineKind};
use crate::debugger::Debugger;
use crate::machine::Address;
use crate::session::Frame;
use crate::text::brief;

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

impl Debugger {
    /// What `frame` has on the stack above its locals, lowest first.
    pub(super) fn partials(&self, frame: Frame) -> Vec<(Partial, Address)> {
        let session = &self.timeline.session;
        let routine = session.routine_of(frame);
        let first = match routine.kind {
            RoutineKind::Main => Address(session.machine.global_words()),
            _ => frame.pointer.offset(2 + 2 * routine.locals.len() as i64),
        };
        let addresses = (0..).map(|index| first.offset(2 * index));
        let in_use = addresses.take_while(|address| address.0 < session.machine.registers().sp);
        session.program.info.partials_at(frame.at).into_iter().zip(in_use).collect()
    }

    /// `None` if the call is all there is to work out.
    pub(in crate::debugger) fn waiting_text(&self, frame: Frame) -> Option<String> {
        let session = &self.timeline.session;
        let call = session.program.info.call_at(frame.at).filter(|call| !call.is_tail())?;
        let context = Some(call.context).filter(|context| context.contains(call.span) && *context != call.span)?;
        let source = &session.sources.get(context.source).text;
        let known = self.partials(frame).into_iter().filter(|(partial, _)| {
            partial.kind == PartialKind::Value && context.contains(partial.span) && partial.span.end <= call.span.start
        });
        let values = known.map(|(partial, at)| (partial.span, session.value_text(session.machine.stack_value(at), 14)));
        let (mut text, mut offset) = (String::new(), context.start as usize);
        let mut add = |text: &mut String, until: usize, resume: usize| {
            let between = brief(&source[offset..until.max(offset)], 200);
            text.push_str(&if text.is_empty() { between } else { spaced(&between) });
            offset = resume.max(offset);
        };
        for (span, value) in values.chain([(call.span, "…".to_owned())]) {
            add(&mut text, span.start as usize, span.end as usize);
            text.push_str(&value);
        }
        add(&mut text, context.end as usize, 0);
        Some(brief(&text, 120))
    }
}

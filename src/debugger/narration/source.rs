//! Sentences for source-level events.

use super::{Teller, WIDTH};
use crate::compiler::{Role, RoutineKind, typing};
use crate::debugger::event::Event;
use crate::instruction::{Operation, Type};
use crate::machine::{Change, Place, Value};
use crate::text::Span;

impl Teller<'_> {
    pub(super) fn event(&self, event: Event) -> String {
        let Some(site) = self.session.program.info.site(self.before.address) else { return String::new() };
        let text = self.text(site.span);
        match (event, site.role) {
            (_, Role::Assembly) => self.instruction(),
            (Event::Call | Event::Loop, _) => self.entry(),
            (Event::Return, _) => format!("`{}` returns {} to {}.", self.before.call, self.operand(0), self.call()),
            (_, Role::Operator) => self.operator(&text),
            (_, Role::Condition) => {
                let holds = self.before.values.first().is_some_and(|value| value.word != 0);
                let so = match (self.before.instruction.operation == Operation::JumpIfFalse, holds) {
                    (true, true) => "what it guards comes next",
                    (true, false) => "what it guards is skipped",
                    (false, true) => "the other alternatives are not tested",
                    (false, false) => "the next alternative is tested",
                };
                format!("The condition `{text}` is {holds}, so {so}.")
            }
            (_, Role::Store { target }) => self.store(&text, target),
            (_, Role::Print)
                if self.debugger.timeline.statement().is_some_and(|statement| statement.run.writes_file) =>
            {
                format!("{} goes to the file, which is written when the statement ends.", self.operand(0))
            }
            (_, Role::Print) if text == self.operand(0) => format!("{text} is printed."),
            (_, Role::Print) => format!("`{text}` is {}, which is printed.", self.operand(0)),
            (_, Role::Discard) => format!("The command `{text}` throws away its value, {}.", self.operand(0)),
            _ => self.instruction(),
        }
    }

    fn entry(&self) -> String {
        let frames = &self.debugger.pause.frames;
        let reuse = frames.last().and_then(|frame| self.debugger.reuse_of(*frame));
        match reuse.map(|reuse| self.debugger.replaced_calls(reuse).next()) {
            Some(Some(old)) => {
                format!("A tail call: {} takes over the frame of `{old}`, so the stack does not grow.", self.call())
            }
            Some(None) => {
                format!("A tail call: {} takes over its caller's frame, so the stack does not grow.", self.call())
            }
            None => format!("{} is called, and gets a new frame at depth {}.", self.call(), frames.len() - 1),
        }
    }

    fn operator(&self, text: &str) -> String {
        let (operation, result) = (self.before.instruction.operation, self.result());
        if self.change.is_some_and(|change| change.place == Place::Link) {
            let (first, second) = (self.operand(0), self.operand(1));
            return format!("`{text}` links the last cell of {first} to {second}, so the first list is now {result}.");
        }
        let sign = typing::rule(operation, operation.dialect()).map_or("", |rule| rule.spelling.trim_matches('`'));
        let worked = match operation {
            Operation::Divide => format!("{} / {}", self.operand(0), self.operand(1)),
            Operation::Closure => {
                return format!("`{text}` becomes a closure on the heap, holding {}.", self.captured());
            }
            _ if self.before.operands.len() == 2 && sign.len() <= 2 && !matches!(sign, "" | "|") => {
                format!("{} {sign} {}", self.operand(0), self.operand(1))
            }
            _ => String::new(),
        };
        let bare = |text: &str| text.replace(' ', "");
        if bare(text) == bare(&result) {
            format!("`{text}` is built on the heap.")
        } else if worked.is_empty() || bare(&worked) == bare(text) {
            format!("`{text}` is {result}.")
        } else {
            format!("`{text}` is {worked}, which is {result}.")
        }
    }

    pub(super) fn captured(&self) -> String {
        let count = (self.before.instruction.operand as usize).min(self.before.operands.len());
        self.before.operands[..count].join(", ")
    }

    fn store(&self, text: &str, target: Span) -> String {
        let Some(Change { place, address, old, new }) = self.change else { return self.instruction() };
        let routine = self.before.frame.map(|frame| self.session.routine_of(frame));
        let who =
            if routine.is_some_and(|routine| routine.kind == RoutineKind::Main) { "statement" } else { "command" };
        let name = match self.session.global_at(address).filter(|_| place == Place::Variable) {
            Some(global) => global.full_name(),
            None => self.text(target),
        };
        let value = |value: Value| self.session.value_text(value, WIDTH);
        if self.debugger.timeline.statement().is_some_and(|statement| statement.run.is_declaration) {
            return format!("The declaration makes `{name}` null.");
        }
        let what = match place {
            _ if new == Value::DELETED && place == Place::NewField => format!("finds no `{name}` to delete"),
            _ if new == Value::DELETED => format!("deletes `{name}`, which was {}", value(old)),
            Place::NewField => format!("adds the field `{name}`, with the value {}", value(new)),
            _ if old == new && new.is(Type::List) => {
                format!("leaves `{name}` at the same first cell; it is {}", value(new))
            }
            _ => format!("stores {} in `{name}`, which was {}", value(new), value(old)),
        };
        format!("The {who} `{text}` {what}.")
    }
}

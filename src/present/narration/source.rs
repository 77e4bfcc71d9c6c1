//! Sentences for the landmarks of the source.

use super::Narrator;
use crate::compiler::{Role, typing};
use crate::dialect::Dialect;
use crate::inspect::{Write, Written};
use crate::instruction::{Operation, Type};
use crate::machine::{ChangeKind, Value};
use crate::timeline::Landmark;

impl Narrator<'_> {
    pub(super) fn landmark(&self, landmark: Landmark) -> String {
        let text = self.source(self.step.line.span);
        let first = self.operand(0);
        match (landmark, self.step.role, &self.step.write) {
            (_, Role::Assembly, _) => self.instruction(),
            (Landmark::Call | Landmark::Loop, ..) => self.entry(),
            (Landmark::Return, ..) => format!("`{}` returns {first} to {}.", self.ended(), self.running()),
            (_, Role::Operator, _) => self.operator(&text),
            (_, Role::Condition, _) => self.condition(&text),
            (_, Role::Store { .. }, Some(write)) => self.store(&text, write),
            (_, Role::Print, _) if self.step.line.instruction.operation == Operation::Write => {
                format!("{first} is written to the console at once.")
            }
            (_, Role::Print, _) if self.step.writes_file => {
                format!("{first} goes to the file, which is written when the statement ends.")
            }
            (_, Role::Print, _) if text == first => format!("{text} is printed."),
            (_, Role::Print, _) => format!("`{text}` is {first}, which is printed."),
            (_, Role::Discard, _) => format!("The command `{text}` throws away its value, {first}."),
            _ => self.instruction(),
        }
    }

    fn entry(&self) -> String {
        let call = self.running();
        match &self.replaced {
            Some(Some(old)) => {
                format!("A tail call: {call} takes over the frame of `{}`, so the stack does not grow.", self.call(old))
            }
            Some(None) => format!("A tail call: {call} takes over its caller's frame, so the stack does not grow."),
            None => format!("{call} is called, and gets a new frame at depth {}.", self.depth),
        }
    }

    fn condition(&self, text: &str) -> String {
        let holds = self.operand_word(0) != 0;
        let so = match (self.step.line.instruction.operation == Operation::JumpIfFalse, holds) {
            (true, true) => "what it guards comes next",
            (true, false) => "what it guards is skipped",
            (false, true) => "the other alternatives are not tested",
            (false, false) => "the next alternative is tested",
        };
        format!("The condition `{text}` is {holds}, so {so}.")
    }

    fn operator(&self, text: &str) -> String {
        let operation = self.step.line.instruction.operation;
        let result = self.result();
        if self.is_link() {
            let (old, new) = self.change();
            return format!(
                "`{text}` links the last cell of {old} to {}, so the first list is now {new}.",
                self.operand(1)
            );
        }
        // Here the program may have written `+` or `++`, so the sentence has no sign.
        if operation == Operation::Add
            && self.step.line.instruction.dialect == Dialect::Five
            && self.step.result.value.is(Type::String)
        {
            return format!("`{text}` joins {} and {}, giving {result}.", self.operand(0), self.operand(1));
        }
        let sign = typing::rule(operation, operation.dialect()).map_or("", |rule| rule.spelling.trim_matches('`'));
        let worked = match operation {
            Operation::Divide => format!("{} / {}", self.operand(0), self.operand(1)),
            Operation::Closure => {
                return format!("`{text}` becomes a closure on the heap, holding {}.", self.taken_values());
            }
            _ if self.step.operands.len() == 2 && sign.len() <= 2 && !matches!(sign, "" | "|") => {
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

    /// Whether the step was a `+` that changed its first list.
    pub(super) fn is_link(&self) -> bool {
        self.step.write.as_ref().is_some_and(|write| write.change.kind == ChangeKind::Link)
    }

    fn store(&self, text: &str, write: &Write) -> String {
        let name = match &write.target {
            Written::Place(place) => place.to_string(),
            Written::Expression(span) => self.source(*span),
            Written::Word(address) => format!("word {address}"),
        };
        if self.step.is_declaration {
            return format!("The declaration makes `{name}` null.");
        }
        let change = write.change;
        let (old, new) = self.change();
        let what = match change.kind {
            ChangeKind::NewField if change.new == Value::DELETED => format!("finds no `{name}` to delete"),
            _ if change.new == Value::DELETED => format!("deletes `{name}`, which was {old}"),
            ChangeKind::NewField => format!("adds the field `{name}`, with the value {new}"),
            _ if change.old == change.new && change.new.is(Type::List) => {
                format!("leaves `{name}` at the same first cell; it is {new}")
            }
            _ => format!("stores {new} in `{name}`, which was {old}"),
        };
        let who = if self.running.is_some() { "command" } else { "statement" };
        format!("The {who} `{text}` {what}.")
    }
}

//! What `!variables`, `!functions`, `!labels`, `!about` and `!memory` print.

use std::rc::Rc;

use super::Session;
use crate::compiler::{GlobalId, Member};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::machine::Address;
use crate::syntax::spelling::{heading, member_heading};
use crate::syntax::tree::{Name, full_name};
use crate::text::{grouped, nearest};

/// Characters of a value in a listing.
const VALUE_WIDTH: usize = 200;

impl Session {
    /// `x = 3`.
    fn binding(&self, global: GlobalId) -> String {
        let value = self.value_text(self.machine.stack_value(Self::global_address(global)), VALUE_WIDTH);
        // Before anything has run, `ans` has no place on the stack yet.
        let is_placed = Self::global_address(global).0 < self.machine.global_words();
        format!(
            "{} = {}",
            self.program.symbols.globals()[global.0 as usize].full_name(),
            if is_placed { &value } else { "null" }
        )
    }

    pub(super) fn list_variables(&self) -> String {
        let globals = self.program.symbols.globals().iter().zip((0..).map(GlobalId));
        globals.filter(|(global, _)| global.defined).map(|(_, id)| self.binding(id) + "\n").collect()
    }

    pub(super) fn list_functions(&self) -> String {
        self.program.symbols.functions().iter().map(|function| heading(&function.tree) + "\n").collect()
    }

    pub(super) fn list_labels(&self) -> String {
        let symbols = &self.program.symbols;
        let member_text = |member: &Member| match member {
            Member::Variable(_) => symbols.member_name(member).to_string(),
            Member::Function(function) => member_heading(function),
        };
        let mut text = String::new();
        for (name, label) in symbols.labels() {
            let members: Vec<String> = label.members.iter().map(member_text).collect();
            text += &format!("{name}: {}\n", members.join(", "));
        }
        if let Some(namespace) = symbols.namespace() {
            text += &format!("The namespace is {namespace}.\n");
        }
        text
    }

    /// A label may share its name with a variable or a function; then both are shown.
    pub(super) fn about(&self, name: &Name) -> Result<String, Diagnostic> {
        let symbols = &self.program.symbols;
        let variable = |id: GlobalId| format!("{}, at address {}", self.binding(id), Self::global_address(id));
        let mut lines: Vec<String> = Vec::new();
        let (label, plain) = match name.text.split_once('.') {
            Some((label, plain)) => (Some(Rc::from(label)), Rc::from(plain)),
            None => (symbols.namespace_of(&name.text).cloned(), Rc::clone(&name.text)),
        };
        lines.extend(symbols.global(label.as_ref(), &plain).map(variable));
        if let Some(function) = symbols.function(&full_name(label.as_deref(), &plain)) {
            if function.tree.is_only_declared {
                lines.push(format!("{} is declared, and not defined yet", heading(&function.tree)));
            } else {
                lines.extend(crate::analysis::signature_of(&self.program, &self.machine.code, function));
                lines.extend(function.tree.documentation.clone());
                lines.push(format!("{};", self.sources.text(function.span)));
            }
        }
        if let Some(label) = symbols.label(&name.text) {
            lines.extend(label.documentation.clone());
            lines.extend(label.members.iter().map(|member| match member {
                Member::Variable(id) => variable(*id),
                Member::Function(function) => heading(function),
            }));
        }
        if lines.is_empty() {
            let help = nearest(&name.text, symbols.latest_names()).map(|near| format!("did you mean `{near}`?"));
            return Err(Diagnostic::new(ErrorCode::UnknownName, format!("`{}` is not defined", name.text))
                .at(name.span)
                .with_optional_help(help));
        }
        Ok(lines.join("\n") + "\n")
    }

    pub(super) fn memory_sizes(&self) -> String {
        let words = self.machine.memory_words() as i64;
        let stack = self.machine.global_words();
        let heap = words - 1 - self.machine.registers().hp;
        let [words, stack, heap, free] =
            [words, stack, heap, words - stack - heap].map(|count| grouped(count.max(0) as u64));
        format!("MEM {words} words: STACK {stack}, HEAP {heap}, free {free}\n")
    }

    /// The globals, and at most `most` of the heap's objects.
    pub(super) fn list_memory(&self, most: usize) -> String {
        let machine = &self.machine;
        let mut text = self.memory_sizes() + "STACK\n";
        let addresses = (0..machine.global_words()).step_by(2);
        let values: Vec<_> = addresses.map(|address| machine.stack_value(Address(address))).collect();
        for ((index, value), global) in values.iter().enumerate().zip(self.program.symbols.globals()) {
            text += &format!("{:>10}  {}: {}\n", 2 * index, global.full_name(), self.raw_text(*value));
        }
        text += "HEAP\n";
        let mut objects: Vec<_> = machine.reachable(values).collect();
        objects.sort_by_key(|object| std::cmp::Reverse(object.address));
        for object in objects.iter().take(most) {
            text += &format!("{:>10}  {}\n", object.address, self.object_text(*object));
        }
        if objects.len() > most {
            text += &format!("{:>10}  and {} more\n", "", grouped((objects.len() - most) as u64));
        }
        text
    }
}

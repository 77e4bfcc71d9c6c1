//! What `!variables`, `!functions`, `!labels`, `!about` and `!memory` print.

use std::rc::Rc;

use super::Session;
use crate::compiler::{GlobalId, heading};
use crate::diagnostic::{Code, Diagnostic};
use crate::machine::Address;
use crate::syntax::tree::Name;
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
        let name = |id: &GlobalId| &*self.program.symbols.globals()[id.0 as usize].name;
        let labels = self.program.symbols.labels();
        labels
            .iter()
            .map(|(label, about)| {
                format!("{label}: {}\n", about.variables.iter().map(name).collect::<Vec<_>>().join(", "))
            })
            .collect()
    }

    /// A label may share its name with a variable or a function; then both are shown.
    pub(super) fn about(&self, name: &Name) -> Result<String, Diagnostic> {
        let symbols = &self.program.symbols;
        let variable = |id: GlobalId| format!("{}, at address {}", self.binding(id), Self::global_address(id));
        let mut lines: Vec<String> = Vec::new();
        let (label, plain) =
            name.text.split_once('.').map_or((None, &*name.text), |(label, plain)| (Some(Rc::from(label)), plain));
        lines.extend(symbols.global(label.as_ref(), &plain.into()).map(variable));
        if let Some(function) = symbols.function(&name.text) {
            lines.extend(crate::analysis::signature_of(&self.program, &self.machine.code, function));
            lines.extend(function.tree.documentation.clone());
            lines.push(format!("{};", self.sources.text(function.span)));
        }
        if let Some(label) = symbols.label(&name.text) {
            lines.extend(label.documentation.clone());
            lines.extend(label.variables.iter().copied().map(variable));
        }
        if lines.is_empty() {
            let names: Vec<String> = symbols.names().collect();
            let help =
                nearest(&name.text, names.iter().map(String::as_str)).map(|near| format!("did you mean `{near}`?"));
            return Err(Diagnostic::new(Code::UnknownName, format!("`{}` is not defined", name.text))
                .at(name.span)
                .with_optional_help(help));
        }
        Ok(lines.join("\n") + "\n")
    }

    pub(super) fn list_memory(&self, cell_by_cell: bool) -> String {
        let (machine, registers) = (&self.machine, self.machine.registers());
        let words = machine.memory_words() as i64;
        let (stack, heap) = (machine.global_words(), words - 1 - registers.hp);
        let size = |count: i64| grouped(count.max(0) as u64);
        let mut text = format!(
            "MEM {} words: STACK {}, HEAP {}, free {}\n",
            size(words),
            size(stack),
            size(heap),
            size(words - stack - heap)
        );
        if cell_by_cell {
            text.push_str("STACK\n");
            let values: Vec<_> = (0..stack).step_by(2).map(|address| machine.stack_value(Address(address))).collect();
            for ((index, value), global) in values.iter().enumerate().zip(self.program.symbols.globals()) {
                text.push_str(&format!("{:>10}  {}: {}\n", 2 * index, global.full_name(), self.raw_text(*value)));
            }
            text.push_str("HEAP\n");
            let mut objects: Vec<_> = machine.reachable(values).collect();
            objects.sort_by_key(|object| std::cmp::Reverse(object.address));
            text.extend(
                objects.into_iter().map(|object| format!("{:>10}  {}\n", object.address, self.object_text(object))),
            );
        }
        text
    }
}

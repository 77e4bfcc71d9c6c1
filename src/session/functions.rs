//! Prints a function, which takes its source: the machine knows it only by its address.

use std::fmt::{self, Write};

use super::Session;
use crate::compiler::{Routine, RoutineKind};
use crate::instruction::{PrintStyle, Type};
use crate::machine::Value;
use crate::syntax::reprint;
use crate::syntax::tree::Literal;

impl Session {
    /// Writes `value` as a query prints it, even if it is a function.
    pub fn print_value(&self, value: Value, style: PrintStyle, out: &mut impl Write) -> fmt::Result {
        let Some(routine) = self.function_of(value) else { return self.machine.print(value, style, out) };
        out.write_str(&self.reprinted(routine))?;
        if !value.is(Type::Closure) {
            return Ok(());
        }
        let cells = self.machine.elements(self.machine.link(value.address()));
        for (slot, cell) in routine.parameters[routine.given().len()..].iter().zip(cells) {
            let kept = self.machine.heap_value(cell);
            write!(out, "\n- {}: ", slot.name)?;
            if let Some(function) = self.function_of(kept) {
                write!(out, "funct/{} = {}", function.given().len(), self.reprinted(function))?;
            } else {
                let type_name = if kept.is(Type::Metatype) { "type" } else { kept.type_of().map_or("?", Type::name) };
                write!(out, "{type_name} = ")?;
                self.machine.print(kept, PrintStyle::Quoted, out)?;
            }
        }
        Ok(())
    }

    fn reprinted(&self, routine: &Routine) -> String {
        let number_text = |number: &Literal| self.number_text(number);
        if routine.kind == RoutineKind::Lambda {
            return reprint::lambda(routine.span, routine.dialect, &self.sources, &number_text);
        }
        match self.program.symbols.function(&routine.name) {
            Some(definition) => reprint::function(&definition.tree, definition.span, &self.sources, &number_text),
            // Assembly has no source to show.
            None => routine.name.to_string(),
        }
    }

    /// A number as it would print in a list.
    fn number_text(&self, number: &Literal) -> String {
        let mut text = String::new();
        let value = Value::new(number.word().unwrap_or(0), number.type_of());
        self.machine.print(value, PrintStyle::Quoted, &mut text).unwrap_or_default();
        text
    }
}

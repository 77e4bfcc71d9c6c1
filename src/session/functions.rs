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
        let literal_text = |literal: &Literal| self.literal_text(literal);
        if routine.kind == RoutineKind::Lambda {
            return reprint::lambda(routine.span, routine.dialect, &self.sources, &literal_text);
        }
        match self.program.symbols.function(&routine.name) {
            Some(definition) => reprint::function(&definition.tree, definition.span, &self.sources, &literal_text),
            // Assembly has no source to show.
            None => routine.name.to_string(),
        }
    }

    /// A literal as it would print in a list.
    fn literal_text(&self, literal: &Literal) -> String {
        let quoted = |literal: &Literal| {
            let mut text = String::new();
            let value = Value::new(literal.word().unwrap_or(0), literal.type_of());
            self.machine.print(value, PrintStyle::Quoted, &mut text).unwrap_or_default();
            text
        };
        let Literal::String(string) = literal else {
            return if *literal == Literal::Char('"') { "'\"'".to_owned() } else { quoted(literal) };
        };
        // The string is not on the heap, but it has the escapes of its chars.
        let mut text = String::from('"');
        for character in string.chars() {
            let alone = quoted(&Literal::Char(character));
            text.push_str(&alone[1..alone.len() - 1]);
        }
        text + "\""
    }
}

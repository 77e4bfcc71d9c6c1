//! Turns values into text, without recursion, and with `...` where a cycle re-enters itself.

use std::fmt::{self, Write};

use rustc_hash::FxHashSet;

use super::{Address, Machine, Value, format_double, to_double};
use crate::instruction::{PrintStyle, Type};

const INDENT: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// `[ 1, 2 ]`
    Flat,
    /// One entry a line.
    Lines,
}

#[derive(Clone, Copy, PartialEq)]
enum Escapes {
    /// `\'`, and rare control characters as they are.
    AsInTheOriginal,
    AsInJson,
}

/// A list or json whose entries are being written.
struct Open {
    is_json: bool,
    layout: Layout,
    /// A list in a field starts its first entry on a new line; any other starts it after the bracket.
    in_field: bool,
    next: Address,
    entries: usize,
    /// Where its cells begin in `Renderer::path`.
    path_start: usize,
}

struct Renderer<'a, W: Write> {
    machine: &'a Machine,
    out: &'a mut W,
    style: PrintStyle,
    escapes: Escapes,
    open: Vec<Open>,
    /// The cells that lead to the entry being written. Meeting one again is a cycle; meeting any other is sharing.
    path: Vec<Address>,
    on_path: FxHashSet<Address>,
}

impl Machine {
    /// Writes `value` as a query prints it.
    pub fn print(&self, value: Value, style: PrintStyle, out: &mut impl Write) -> fmt::Result {
        self.print_with(value, style, Escapes::AsInTheOriginal, out)
    }

    /// The same for a file, where a value that JSON can hold must be valid JSON.
    pub fn print_as_data(&self, value: Value, style: PrintStyle, out: &mut impl Write) -> fmt::Result {
        self.print_with(value, style, Escapes::AsInJson, out)
    }

    fn print_with(&self, value: Value, style: PrintStyle, escapes: Escapes, out: &mut impl Write) -> fmt::Result {
        let bare = !style.quotes();
        match value.type_of() {
            Some(Type::Null) if bare => Ok(()),
            Some(Type::Char) if bare => out.write_char(character(value)),
            Some(Type::String) if bare => {
                self.chars(value.address()).try_for_each(|character| out.write_char(character))
            }
            Some(Type::List | Type::Json) if style.indents(0) => {
                out.write_char('\n')?;
                Renderer::new(self, out, style, escapes).render(value)
            }
            _ => Renderer::new(self, out, style, escapes).render(value),
        }
    }
}

fn character(value: Value) -> char {
    char::from_u32(value.word as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

impl<'a, W: Write> Renderer<'a, W> {
    fn new(machine: &'a Machine, out: &'a mut W, style: PrintStyle, escapes: Escapes) -> Self {
        Self { machine, out, style, escapes, open: Vec::new(), path: Vec::new(), on_path: FxHashSet::default() }
    }

    fn render(mut self, value: Value) -> fmt::Result {
        self.value(value, false)?;
        while let Some(open) = self.open.last_mut() {
            let (cell, is_json) = (open.next, open.is_json);
            if cell == Address::NULL {
                self.close()?;
                continue;
            }
            if !self.on_path.insert(cell) {
                open.next = Address::NULL;
                self.separate()?;
                self.out.write_str("...")?;
                continue;
            }
            self.path.push(cell);
            open.next = self.machine.link(cell);
            let holder = if is_json { Address(self.machine.word(cell)) } else { cell };
            let entry = self.machine.heap_value(holder);
            if entry != Value::DELETED {
                self.separate()?;
                if is_json {
                    self.string(self.machine.link(holder))?;
                    self.out.write_str(": ")?;
                }
                self.value(entry, is_json)?;
            }
        }
        Ok(())
    }

    fn value(&mut self, value: Value, in_field: bool) -> fmt::Result {
        let Value { word, code } = value;
        match value.type_of() {
            Some(Type::List | Type::Json) => self.begin(value, in_field),
            Some(Type::String) => self.string(value.address()),
            Some(Type::Char) => {
                self.out.write_char('\'')?;
                match character(value) {
                    '"' if !self.open.is_empty() => self.out.write_char('"')?,
                    other => self.escaped(other)?,
                }
                self.out.write_char('\'')
            }
            Some(Type::Double) => self.out.write_str(&format_double(to_double(word))),
            Some(Type::Int) => write!(self.out, "{word}"),
            Some(Type::Long) => write!(self.out, "{word}L"),
            Some(Type::Bool) => write!(self.out, "{}", word != 0),
            Some(Type::Null) => self.out.write_str("null"),
            Some(Type::Type | Type::Metatype) => self.out.write_str(Type::from_code(word).map_or("?", Type::name)),
            Some(other) => write!(self.out, "{} {word}", other.name()),
            None => write!(self.out, "({word} {code})"),
        }
    }

    fn string(&mut self, string: Address) -> fmt::Result {
        self.out.write_char('"')?;
        for character in self.machine.chars(string) {
            match character {
                '\'' if self.escapes == Escapes::AsInJson => self.out.write_char(character)?,
                _ => self.escaped(character)?,
            }
        }
        self.out.write_char('"')
    }

    fn escaped(&mut self, character: char) -> fmt::Result {
        let letter = match character {
            '\u{8}' => 'b',
            '\t' => 't',
            '\n' => 'n',
            '\u{c}' => 'f',
            '\r' => 'r',
            '"' | '\'' | '\\' => character,
            '\0'..' ' if self.escapes == Escapes::AsInJson => return write!(self.out, "\\u{:04x}", character as u32),
            _ => return self.out.write_char(character),
        };
        write!(self.out, "\\{letter}")
    }

    fn begin(&mut self, value: Value, in_field: bool) -> fmt::Result {
        let is_json = value.is(Type::Json);
        let first = if is_json { self.machine.link(value.address()) } else { value.address() };
        if self.on_path.contains(&first) {
            return self.out.write_str("...");
        }
        let layout = if self.style.indents(self.open.len()) { Layout::Lines } else { Layout::Flat };
        self.open.push(Open { is_json, layout, in_field, next: first, entries: 0, path_start: self.path.len() });
        self.out.write_char(if is_json { '{' } else { '[' })
    }

    fn new_line(&mut self, depth: usize) -> fmt::Result {
        self.out.write_char('\n')?;
        (0..depth * INDENT).try_for_each(|_| self.out.write_char(' '))
    }

    /// Writes what comes before an entry.
    fn separate(&mut self) -> fmt::Result {
        let depth = self.open.len();
        let Some(open) = self.open.last_mut() else { return Ok(()) };
        open.entries += 1;
        let (text, breaks) = match (open.layout, open.entries == 1) {
            (Layout::Flat, true) => (" ", false),
            (Layout::Flat, false) => (", ", false),
            (Layout::Lines, false) => (",", true),
            (Layout::Lines, true) if open.is_json => (" ", true),
            (Layout::Lines, true) if open.in_field => ("", true),
            (Layout::Lines, true) => ("    ", false),
        };
        self.out.write_str(text)?;
        if breaks { self.new_line(depth) } else { Ok(()) }
    }

    fn close(&mut self) -> fmt::Result {
        let Some(open) = self.open.pop() else { return Ok(()) };
        for cell in self.path.drain(open.path_start..) {
            self.on_path.remove(&cell);
        }
        match (open.layout, open.entries) {
            (Layout::Flat, 0) => self.out.write_str("  ")?,
            (Layout::Lines, 0) if open.in_field && !open.is_json => {}
            (Layout::Flat, _) | (Layout::Lines, 0) => self.out.write_char(' ')?,
            (Layout::Lines, _) => self.new_line(self.open.len())?,
        }
        self.out.write_char(if open.is_json { '}' } else { ']' })
    }
}

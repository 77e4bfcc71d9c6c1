//! Turns values into text, without recursion, and with `...` where a cycle re-enters itself.

use std::fmt::{self, Write};

use rustc_hash::FxHashSet;

use super::{Address, Machine, Value, format_double, to_double};
use crate::instruction::{PrintStyle, Type};

const INDENT: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// `[1, 2]`, for the debugger and error messages.
    Tight,
    /// `[ 1, 2 ]`
    Flat,
    /// One entry a line.
    Lines,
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
    /// `None` for the tight layout.
    style: Option<PrintStyle>,
    open: Vec<Open>,
    /// The cells that lead to the entry being written. Meeting one again is a cycle; meeting any other is sharing.
    path: Vec<Address>,
    on_path: FxHashSet<Address>,
}

/// Takes text up to a number of characters, then refuses, which ends the rendering.
struct Bounded {
    text: String,
    room: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            self.text.push(character);
        }
        Ok(())
    }
}

impl Machine {
    /// Writes `value` as a query prints it.
    pub fn print(&self, value: Value, style: PrintStyle, out: &mut impl Write) -> fmt::Result {
        let bare = matches!(style, PrintStyle::Plain | PrintStyle::Indented);
        match value.type_of() {
            Some(Type::Null) if bare => Ok(()),
            Some(Type::Char) if bare => out.write_char(character(value)),
            Some(Type::String) if bare => {
                self.chars(value.address()).try_for_each(|character| out.write_char(character))
            }
            Some(Type::List | Type::Json) if matches!(style, PrintStyle::Indented | PrintStyle::Expanded) => {
                out.write_char('\n')?;
                Renderer::new(self, out, Some(style)).render(value)
            }
            _ => Renderer::new(self, out, Some(style)).render(value),
        }
    }

    /// `value` as a program would spell it, cut to `limit` characters. The cost depends on the limit, not the value.
    pub fn brief(&self, value: Value, limit: usize) -> String {
        let mut out = Bounded { text: String::new(), room: limit };
        if Renderer::new(self, &mut out, None).render(value).is_err() {
            let closing = match out.text.chars().next() {
                Some('[') => "…]",
                Some('{') => "…}",
                Some('"') => "…\"",
                _ => "…",
            };
            for _ in closing.chars() {
                out.text.pop();
            }
            // Half a number would read as another number.
            if let Some(last_comma) =
                out.text.rfind(", ").filter(|comma| out.text.len() - comma < 14 && closing != "…\"")
            {
                out.text.truncate(last_comma + 2);
            }
            out.text.push_str(closing);
        }
        out.text
    }
}

fn character(value: Value) -> char {
    char::from_u32(value.word as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

impl<'a, W: Write> Renderer<'a, W> {
    fn new(machine: &'a Machine, out: &'a mut W, style: Option<PrintStyle>) -> Self {
        Self { machine, out, style, open: Vec::new(), path: Vec::new(), on_path: FxHashSet::default() }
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
                    '"' if !self.open.is_empty() || self.style.is_none() => self.out.write_char('"')?,
                    other => self.escaped(other)?,
                }
                self.out.write_char('\'')
            }
            Some(Type::Double) => self.out.write_str(&format_double(to_double(word))),
            Some(Type::Int) => write!(self.out, "{word}"),
            Some(Type::Bool) => write!(self.out, "{}", word != 0),
            Some(Type::Null) => self.out.write_str("null"),
            Some(Type::Type | Type::Metatype) => self.out.write_str(Type::from_code(word).map_or("?", Type::name)),
            Some(other) => write!(self.out, "{} {word}", other.name()),
            None => write!(self.out, "({word} {code})"),
        }
    }

    fn string(&mut self, string: Address) -> fmt::Result {
        self.out.write_char('"')?;
        let machine = self.machine;
        machine.chars(string).try_for_each(|character| self.escaped(character))?;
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
        let layout = match self.style {
            None => Layout::Tight,
            Some(PrintStyle::Expanded) => Layout::Lines,
            Some(PrintStyle::Indented) if self.open.is_empty() => Layout::Lines,
            Some(_) => Layout::Flat,
        };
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
            (Layout::Tight, true) => ("", false),
            (Layout::Flat, true) => (" ", false),
            (Layout::Tight | Layout::Flat, false) => (", ", false),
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
            (Layout::Tight, _) => {}
            (Layout::Flat, 0) => self.out.write_str("  ")?,
            (Layout::Lines, 0) if open.in_field && !open.is_json => {}
            (Layout::Flat, _) | (Layout::Lines, 0) => self.out.write_char(' ')?,
            (Layout::Lines, _) => self.new_line(self.open.len())?,
        }
        self.out.write_char(if open.is_json { '}' } else { ']' })
    }
}

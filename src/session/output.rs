//! Turns OUTPUT into text, for the console or for a file.
//!
//! As in the original, OUTPUT holds references, and a list prints as it is when the statement ends.

use std::fmt::{self, Write};
use std::io;

use rustc_hash::FxHashSet;

use super::outside::{Delivery, reason};
use super::{Console, Session};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::instruction::{PrintStyle, Type};
use crate::machine::{Fault, Machine, Status, Value};
use crate::syntax::data::is_json_lines;

/// Bytes that a statement can write to a file, which is held in memory until the statement has succeeded.
const LARGEST_FILE: u64 = 256 << 20;
/// Sharing lets a few clops print without end, so `--max-clops N` also stops at N bytes, or this many if that is more.
const LEAST_BOUND: u64 = 16 << 20;

/// What the running statement has printed.
#[derive(Clone, Debug, Default)]
pub(super) struct Printing {
    file: Option<OutputFile>,
    /// Entries of OUTPUT that have been printed ahead of the rest.
    early: usize,
    last: Option<Value>,
    bytes: u64,
    error: Option<Diagnostic>,
}

/// The file that a statement's output goes to, with the text so far.
#[derive(Clone, Debug)]
struct OutputFile {
    name: String,
    text: String,
}

impl Printing {
    pub fn new(file: Option<String>) -> Self {
        Self { file: file.map(|name| OutputFile { name, text: String::new() }), ..Self::default() }
    }
}

struct Sink<'a> {
    printing: &'a mut Printing,
    console: &'a mut dyn Console,
    most_bytes: u64,
}

impl Write for Sink<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.printing.bytes += text.len() as u64;
        self.printing.error = match &mut self.printing.file {
            _ if self.printing.bytes > self.most_bytes => {
                Some(Diagnostic::new(ErrorCode::ClopLimit, "the statement printed more than --max-clops allows"))
            }
            Some(_) if self.printing.bytes > LARGEST_FILE => Some(Diagnostic::new(
                ErrorCode::TooLarge,
                format!("a statement can write at most {} MiB to a file", LARGEST_FILE >> 20),
            )),
            Some(file) => return file.text.write_str(text),
            None => match self.console.print(text) {
                Ok(()) => return Ok(()),
                refused => printing_error(refused),
            },
        };
        Err(fmt::Error)
    }
}

impl Sink<'_> {
    fn print(&mut self, session: &Session, value: Value, style: PrintStyle) -> fmt::Result {
        let machine = &session.machine;
        let file = match &self.printing.file {
            Some(file) if session.function_of(value).is_none() => file,
            _ => return session.print_value(value, style, self),
        };
        if !is_json_lines(&file.name) || !is_list_with_an_end(machine, value) {
            return machine.print_as_data(value, style, self);
        }
        // Such a file reads as the list of its lines.
        for (index, cell) in machine.elements(value.address()).enumerate() {
            if index > 0 {
                self.write_char('\n')?;
            }
            machine.print_as_data(machine.heap_value(cell), PrintStyle::Quoted, self)?;
        }
        Ok(())
    }
}

fn is_list_with_an_end(machine: &Machine, value: Value) -> bool {
    let mut seen = FxHashSet::default();
    value.is(Type::List) && machine.cells(value.address()).all(|cell| seen.insert(cell))
}

/// The error, if it is one, when a console has not taken what was printed.
pub(super) fn printing_error(printed: io::Result<()>) -> Option<Diagnostic> {
    let error = printed.err()?;
    match error.kind() {
        io::ErrorKind::FileTooLarge => None,
        io::ErrorKind::Interrupted => Some(Diagnostic::new(ErrorCode::Interrupted, "interrupted")),
        _ => Some(Diagnostic::new(ErrorCode::File, format!("cannot write the output: {}", reason(&error)))),
    }
}

pub(super) fn consent_notice(name: &str) -> String {
    format!("`{name}` is this program's own source, so it is written only if you agree.")
}

impl Session {
    /// Prints the values at the front of OUTPUT that nothing can change any more, so that a long run shows them.
    pub(super) fn print_early(&mut self, console: &mut dyn Console) {
        self.print_while(console, |value| !value.is(Type::List) && !value.is(Type::Json));
    }

    /// Prints what a `WRITE` has just given, which goes to the console even if the statement has a file.
    pub(super) fn print_written(&mut self, console: &mut dyn Console) {
        let most_bytes = self.most_bytes();
        let (Some(value), Some(running)) = (self.machine.written(), &mut self.running) else { return };
        let mut printing = Printing { bytes: running.printing.bytes, ..Printing::default() };
        let mut sink = Sink { printing: &mut printing, console, most_bytes };
        if self.machine.print(value, PrintStyle::Plain, &mut sink).is_err() && printing.error.is_some() {
            running.printing.error = printing.error;
        }
        running.printing.bytes = printing.bytes;
    }

    fn most_bytes(&self) -> u64 {
        self.settings.max_clops.map_or(u64::MAX, |most| most.max(LEAST_BOUND))
    }

    /// Prints all of OUTPUT, which the machine is about to empty.
    pub(super) fn print_output(&mut self, console: &mut dyn Console) {
        self.print_while(console, |_| true);
        if let Some(running) = &mut self.running {
            running.printing.early = 0;
        }
    }

    fn print_while(&mut self, console: &mut dyn Console, is_ready: impl Fn(Value) -> bool) {
        let most_bytes = self.most_bytes();
        let Some(running) = &mut self.running else { return };
        if running.printing.error.is_some() {
            return;
        }
        let mut printing = std::mem::take(&mut running.printing);
        let mut sink = Sink { printing: &mut printing, console, most_bytes };
        for (value, style) in self.machine.output(sink.printing.early).take_while(|(value, _)| is_ready(*value)) {
            sink.printing.early += 1;
            sink.printing.last = Some(value);
            if sink.print(self, value, style).is_err() {
                break;
            }
        }
        if let Some(running) = &mut self.running {
            running.printing = printing;
        }
    }

    /// Whether printing has failed, so that the statement need not go on.
    pub(super) fn printing_fault(&self) -> Option<Fault> {
        if self.machine.status() != Status::Running {
            return None;
        }
        let error = self.running.as_ref()?.printing.error.as_ref()?;
        Some(if error.code == ErrorCode::ClopLimit { Fault::ClopLimit } else { Fault::Interrupted })
    }

    /// Ends the line, or writes the file if the statement has one and has `succeeded`.
    pub(super) fn end_printing(
        &mut self,
        printing: Printing,
        succeeded: bool,
        console: &mut dyn Console,
    ) -> Result<(), Diagnostic> {
        let mut error = printing.error;
        if printing.file.is_none() && printing.last.is_some() {
            error = error.or(printing_error(console.print("\n")));
        }
        match (error, printing.file) {
            (Some(error), _) => Err(error),
            (None, Some(file)) if succeeded => self.write_file(file, printing.last, console),
            (None, _) => Ok(()),
        }
    }

    fn write_file(
        &mut self,
        file: OutputFile,
        last: Option<Value>,
        console: &mut dyn Console,
    ) -> Result<(), Diagnostic> {
        let OutputFile { name, mut text } = file;
        // Null alone prints as nothing, which would not read back.
        if text.is_empty() && last.is_some_and(|last| last.is(Type::Null)) {
            text.push_str("null");
        }
        text.push('\n');
        match self.outside.write(self.statements, &name, text, console)? {
            Delivery::Printed => {}
            Delivery::HeldForConsent => console.notice(&consent_notice(&name)),
            Delivery::Held | Delivery::Written => console.notice(&format!("Written to `{name}`.")),
        }
        Ok(())
    }
}

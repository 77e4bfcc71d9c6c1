//! Turns OUTPUT into text, for the console or for a file.
//!
//! As in the original, OUTPUT holds references, and a list prints as it is when the statement ends.

use std::fmt::{self, Write};
use std::io;

use super::files::reason;
use super::{Console, Session};
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::{PrintStyle, Type};
use crate::machine::{Fault, Status, Value};

/// Bytes that a statement can write to a file, which is held in memory until the statement has succeeded.
const LARGEST_FILE: u64 = 256 << 20;
/// Sharing lets a few clops print without end, so `--max-clops N` also stops at N bytes, or this many if that is more.
const LEAST_BOUND: u64 = 16 << 20;

/// What the running statement has printed.
#[derive(Clone, Debug, Default)]
pub(super) struct Printing {
    /// The file that its output goes to, with the text so far.
    file: Option<(String, String)>,
    /// Entries of OUTPUT that have been printed ahead of the rest.
    early: usize,
    values: u64,
    last: Option<Value>,
    bytes: u64,
    error: Option<Diagnostic>,
}

impl Printing {
    pub fn new(file: Option<String>) -> Self {
        Self { file: file.map(|name| (name, String::new())), ..Self::default() }
    }
}

struct Sink<'a> {
    printing: &'a mut Printing,
    console: &'a mut dyn Console,
    bound: u64,
}

impl Write for Sink<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.printing.bytes += text.len() as u64;
        let error = match &mut self.printing.file {
            _ if self.printing.bytes > self.bound => {
                Some(Diagnostic::new(Code::ClopLimit, "the statement printed more than --max-clops allows"))
            }
            Some(_) if self.printing.bytes > LARGEST_FILE => Some(Diagnostic::new(
                Code::TooLarge,
                format!("a statement can write at most {} MiB to a file", LARGEST_FILE >> 20),
            )),
            Some((_, content)) => return content.write_str(text),
            None => match self.console.print(text) {
                Ok(()) => return Ok(()),
                Err(error) => refusal(&error),
            },
        };
        self.printing.error = error;
        Err(fmt::Error)
    }
}

/// The error, if it is one, when a console will not take what is printed.
pub(super) fn refusal(error: &io::Error) -> Option<Diagnostic> {
    match error.kind() {
        io::ErrorKind::FileTooLarge => None,
        io::ErrorKind::Interrupted => Some(Diagnostic::new(Code::Interrupted, "interrupted")),
        _ => Some(Diagnostic::new(Code::File, format!("cannot write the output: {}", reason(error)))),
    }
}

impl Session {
    /// Prints the values at the front of OUTPUT that nothing can change any more, so that a long run shows them.
    pub(super) fn print_early(&mut self, console: &mut dyn Console) {
        self.print_while(console, |value| !value.is(Type::List) && !value.is(Type::Json));
    }

    /// Prints all of OUTPUT, which the machine is about to empty.
    pub(super) fn print_output(&mut self, console: &mut dyn Console) {
        self.print_while(console, |_| true);
        if let Some(running) = &mut self.running {
            running.printing.early = 0;
        }
    }

    fn print_while(&mut self, console: &mut dyn Console, is_ready: impl Fn(Value) -> bool) {
        let Some(running) = self.running.as_mut().filter(|running| running.printing.error.is_none()) else { return };
        let bound = self.settings.max_clops.map_or(u64::MAX, |most| most.max(LEAST_BOUND));
        let mut sink = Sink { printing: &mut running.printing, console, bound };
        for (value, style) in self.machine.output(sink.printing.early).take_while(|(value, _)| is_ready(*value)) {
            sink.printing.early += 1;
            sink.printing.values += 1;
            sink.printing.last = Some(value);
            if self.machine.print(value, style, &mut sink).is_err() {
                break;
            }
        }
    }

    /// Whether printing has failed, so that the statement need not go on.
    pub(super) fn printing_fault(&self) -> Option<Fault> {
        let error =
            self.running.as_ref()?.printing.error.as_ref().filter(|_| self.machine.status() == Status::Running)?;
        Some(if error.code == Code::ClopLimit { Fault::ClopLimit } else { Fault::Interrupted })
    }

    /// Ends the line, and writes the file if the statement has one and has `succeeded`.
    pub(super) fn end_printing(
        &self,
        printing: Printing,
        succeeded: bool,
        console: &mut dyn Console,
    ) -> Result<(), Diagnostic> {
        let Some((name, mut content)) = printing.file else {
            let ended = if printing.values > 0 { console.print("\n").err().as_ref().and_then(refusal) } else { None };
            return printing.error.or(ended).map_or(Ok(()), Err);
        };
        if let Some(error) = printing.error {
            return Err(error);
        }
        if !succeeded {
            return Ok(());
        }
        // Null alone prints as nothing, which would not read back.
        if let Some(null) = printing.last.filter(|last| last.is(Type::Null) && content.is_empty()) {
            self.machine.print(null, PrintStyle::Quoted, &mut content).unwrap_or_default();
        }
        self.files.write(self.statements, &name, &(content + "\n"))?;
        console.notice(&format!("Written to `{name}`."));
        Ok(())
    }
}

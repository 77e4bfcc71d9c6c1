//! The REGISTERS and MICRO panes.

use super::{Row, Tone};
use crate::debugger::notation::{REGISTERS, micro_result, micro_text, register_name, word_text};
use crate::debugger::{Debugger, Grain};
use crate::machine::micro::{Register, WORKING_REGISTERS};
use crate::text::{brief, grouped};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegisterView {
    pub name: String,
    pub value: String,
    /// Present if the last step changed it.
    pub old: Option<String>,
    pub is_working: bool,
}

impl Debugger {
    pub fn registers(&self) -> Vec<RegisterView> {
        let named = REGISTERS.iter().map(|(register, ..)| *register);
        let working = (1..=WORKING_REGISTERS as u8).map(|number| Some(Register::Working(number)));
        named
            .chain(working)
            .map(|register| register.map_or_else(|| self.instruction_register(), |r| self.register(r)))
            .collect()
    }

    fn register(&self, register: Register) -> RegisterView {
        let value = self.timeline.machine().registers().get(register);
        let is_working = matches!(register, Register::Working(_));
        // Working registers change all the time, which matters only to someone who is stepping through clops.
        let counts = !is_working || self.pause.grain == Grain::Micro;
        let old = self.pause.journal.registers.get(&register).filter(|old| counts && **old != value);
        RegisterView {
            name: register_name(register),
            value: word_text(value),
            old: old.copied().map(word_text),
            is_working,
        }
    }

    /// An instruction is in IR from its second micro-instruction on.
    fn instruction_register(&self) -> RegisterView {
        let trace = self.pause.trace.as_ref();
        let executed = self.timeline.machine().executed().map(|executed| executed.address);
        let address = trace.filter(|trace| trace.done < 2).map_or(executed, |trace| trace.previous);
        let value =
            address.map_or("-".to_owned(), |address| brief(&self.timeline.session.instruction_text(address).0, 14));
        let is_fetch = self.pause.grain == Grain::Micro && trace.is_some_and(|trace| trace.done == 2);
        RegisterView { name: "IR".to_owned(), value, old: is_fetch.then(String::new), is_working: false }
    }

    /// `CALL 5/8`, and the micro-instructions: those done with their values, and those to come.
    pub fn micro_rows(&self) -> (String, Vec<Row>) {
        let Some(trace) = &self.pause.trace else {
            return (
                String::new(),
                vec![Row::new(
                    Tone::Faint,
                    if self.timeline.is_running() { "No instruction has run yet." } else { "The machine has stopped." },
                )],
            );
        };
        let title =
            format!("{} {}/{}", trace.instruction.operation.mnemonic(), grouped(trace.done), grouped(trace.length));
        let more = |count: u64| (count > 0).then(|| Row::new(Tone::Faint, format!("  … {} more", grouped(count))));
        let rows = trace.steps.iter().zip(trace.skipped + 1..).map(|(micro, number)| {
            let (text, result) = (micro_text(micro), micro_result(micro));
            if number > trace.done {
                Row::new(Tone::Faint, format!("  {text}"))
            } else if number == trace.done && self.pause.grain == Grain::Micro {
                Row::new(Tone::Current, format!("▸ {text}")).beside(Tone::Changed, result).standing_out(true)
            } else {
                Row::new(Tone::Faint, "✓ ")
                    .and(Tone::Plain, text)
                    .beside(Tone::Value, result)
                    .standing_out(number == trace.done)
            }
        });
        let after = trace.length - trace.skipped - trace.steps.len() as u64;
        (title, more(trace.skipped).into_iter().chain(rows).chain(more(after)).collect())
    }
}

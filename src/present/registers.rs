//! The REGISTERS and MICRO panes.

use super::notation::{REGISTERS, micro_result, micro_text, register_name, word_text};
use super::{Row, Tone};
use crate::inspect::{Moment, RunState};
use crate::machine::micro::{Register, WORKING_REGISTERS};
use crate::text::{brief, grouped};
use crate::timeline::{Grain, Trace};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegisterText {
    /// `None` for IR.
    pub register: Option<Register>,
    pub name: String,
    pub value: String,
    pub is_changed: bool,
    pub old: Option<String>,
}

impl RegisterText {
    pub fn is_working(&self) -> bool {
        matches!(self.register, Some(Register::Working(_)))
    }
}

/// The lasting registers, then the working ones.
pub fn registers(moment: &Moment<'_>) -> Vec<RegisterText> {
    let lasting = REGISTERS.iter().map(|(register, ..)| *register);
    let working = (1..=WORKING_REGISTERS as u8).map(|number| Some(Register::Working(number)));
    let text = |register: Option<Register>| match register {
        Some(named) => {
            let value = moment.register(named);
            let old = value.old.map(word_text);
            RegisterText {
                register,
                name: register_name(named),
                value: word_text(value.word),
                is_changed: old.is_some(),
                old,
            }
        }
        None => {
            let held = moment.instruction_register();
            let value = held.instruction.map_or("-".to_owned(), |instruction| brief(&instruction, 14));
            RegisterText { register, name: "IR".to_owned(), value, is_changed: held.is_just_fetched, old: None }
        }
    };
    lasting.chain(working).map(text).collect()
}

/// `CALL 5/8`.
pub fn micro_caption(trace: &Trace) -> String {
    format!("{} {}/{}", trace.instruction.operation.mnemonic(), grouped(trace.done), grouped(trace.length))
}

/// What MICRO says when there is no instruction to show.
pub fn no_micro(state: RunState) -> Row {
    let text = match state {
        RunState::Paused => "This statement has not begun.",
        RunState::Running => "The machine is running.",
        RunState::Failed | RunState::Ended => "The machine has stopped.",
    };
    Row::new(Tone::Faint, text)
}

/// The micro-instructions: those done with their values, and those to come.
pub fn micro_rows(trace: &Trace, grain: Grain) -> Vec<Row> {
    let more = |count: u64| Row::new(Tone::Faint, format!("  … {} more", grouped(count)));
    let mut rows: Vec<Row> = Vec::new();
    if trace.skipped > 0 {
        rows.push(more(trace.skipped));
    }
    for (micro, number) in trace.steps.iter().zip(trace.skipped + 1..) {
        let text = micro_text(micro);
        let row = if number > trace.done {
            Row::new(Tone::Faint, format!("  {text}"))
        } else if number == trace.done && grain == Grain::Micro {
            Row::new(Tone::Current, format!("▸ {text}")).beside(Tone::Changed, micro_result(micro))
        } else {
            Row::new(Tone::Faint, "✓ ").and(Tone::Plain, text).beside(Tone::Value, micro_result(micro))
        };
        rows.push(row.standing_out(number == trace.done));
    }
    let after = trace.length - trace.skipped - trace.steps.len() as u64;
    if after > 0 {
        rows.push(more(after));
    }
    rows
}

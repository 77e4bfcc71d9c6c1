//! How micro-instructions and registers are written, and what registers and instructions mean.

use crate::instruction::{Operation, Type};
use crate::machine::micro::{Alu, Condition, LookupTable, Micro, MicroInput, Origin, Register, Relation};
use crate::machine::{format_double, to_double};

/// The registers that last from one instruction to the next. IR, which holds no word, is `None`.
pub const REGISTERS: [(Option<Register>, &str, &str); 10] = [
    (Some(Register::Instruction), "IP", "the instruction pointer: the address in CODE of the next instruction"),
    (None, "IR", "the instruction register: the instruction that was fetched last"),
    (Some(Register::Frame), "FP", "the frame pointer: the address of the running call's return address"),
    (Some(Register::Stack), "SP", "the stack pointer: the last word of the STACK that is in use"),
    (Some(Register::Heap), "HP", "the heap pointer: the first free word under the HEAP, which grows down"),
    (Some(Register::Output), "OP", "the output pointer: the first free word of OUTPUT"),
    (Some(Register::Garbage), "GP", "the garbage pointer: the first of the freed cells that can be used again, or 0"),
    (Some(Register::FirstString), "FSPP", "the first string of the pool, in which each string is stored once"),
    (Some(Register::LastString), "LSPP", "the last string of the pool, to which a new one is linked"),
    (Some(Register::NewString), "NSPP", "the string that is being built, or 0"),
];

pub fn register_name(register: Register) -> String {
    match register {
        Register::Working(number) => format!("WR{number}"),
        _ => REGISTERS.iter().find(|(known, ..)| *known == Some(register)).map_or("", |(_, name, _)| name).to_owned(),
    }
}

/// What the instruction or register called `name` is.
pub fn explain(name: &str) -> Option<String> {
    let name = name.to_uppercase();
    if let Some(operation) = Operation::from_mnemonic(&name) {
        let description = operation.description();
        let own = if operation.is_extension() { " It is this project's own." } else { "" };
        return Some(format!("{name} ({}): {}{own}", description.effect, description.meaning));
    }
    if matches!(name.as_bytes(), [b'W', b'R', b'1'..=b'9']) {
        return Some(format!("{name} is a working register. It carries nothing from one instruction to the next."));
    }
    REGISTERS.iter().find(|(_, known, _)| *known == name).map(|(_, _, meaning)| format!("{name} is {meaning}."))
}

/// A word far too large for an int or an address is the bits of a double.
pub fn word_text(word: i64) -> String {
    if word.unsigned_abs() >> 52 == 0 { word.to_string() } else { format_double(to_double(word)) }
}

fn name(input: MicroInput) -> String {
    match input.origin {
        Origin::Register(register) => register_name(register),
        Origin::Type(named) => named.name().to_owned(),
        Origin::Constant => word_text(input.value),
        Origin::Operand => "IR.n".to_owned(),
        Origin::SecondOperand => "IR.m".to_owned(),
    }
}

fn condition_text(condition: Condition, left: &str, right: &str) -> String {
    match condition {
        Condition::Words(relation) | Condition::Doubles(relation) => {
            let sign = match relation {
                Relation::Equal => "=",
                Relation::NotEqual => "≠",
                Relation::Less => "<",
                Relation::LessOrEqual => "≤",
                Relation::Greater => ">",
                Relation::GreaterOrEqual => "≥",
            };
            format!("{left} {sign} {right}")
        }
        Condition::InCode => format!("{left} in CODE"),
        Condition::FitsInt | Condition::DoubleFitsInt => format!("{left} fits an int"),
        Condition::DoubleFitsLong => format!("{left} fits a long"),
        Condition::SumFits => format!("{left}+{right} fits a long"),
        Condition::DifferenceFits => format!("{left}−{right} fits a long"),
        Condition::ProductFits => format!("{left}×{right} fits a long"),
        Condition::QuotientFits => format!("{left}//{right} fits a long"),
        Condition::IsChar => format!("{left} is a char"),
        Condition::PowerOfTwo => format!("{left} a power of 2"),
    }
}

fn alu_text(alu: Alu, left: &str, right: &str) -> String {
    let sign = match alu {
        Alu::Add | Alu::AddDoubles => "+",
        Alu::Subtract | Alu::SubtractDoubles => "−",
        Alu::Multiply | Alu::MultiplyDoubles => "×",
        Alu::DivideDoubles => "/",
        Alu::Remainder | Alu::RemainderOfDoubles => "%",
        Alu::Quotient => "//",
        Alu::Power => "^",
        Alu::Copy => return left.to_owned(),
        Alu::Minimum => return format!("min({left},{right})"),
        Alu::Compare(condition) => return format!("({})", condition_text(condition, left, right)),
        Alu::ToDouble => return format!("double({left})"),
        Alu::Truncate => return format!("int({left})"),
        Alu::NegateDouble => return format!("−{left}"),
        Alu::Exponential => return format!("exp({left})"),
        Alu::Logarithm => return format!("log({left})"),
    };
    format!("{left}{sign}{right}")
}

fn table_text(table: LookupTable, key: &str) -> String {
    match table {
        LookupTable::Constants => format!("CONST[{key}]"),
        LookupTable::Literal => format!("TEXT[{key}]"),
        LookupTable::Pool => format!("POOL[{key}]"),
        LookupTable::Room => format!("ROOM[{key}]"),
        LookupTable::Random => "random".to_owned(),
        LookupTable::Clock => "clock".to_owned(),
        LookupTable::Calendar => format!("DATE[{key}]"),
        LookupTable::SetAside => format!("ASIDE[{key}]"),
    }
}

/// `WR1 ← MEM[SP]`.
pub fn micro_text(micro: &Micro) -> String {
    match *micro {
        Micro::Fetch { .. } => "IR ← CODE[IP]".to_owned(),
        Micro::Test { condition, left, right, .. } => condition_text(condition, &name(left), &name(right)) + "?",
        Micro::Compute { to, alu, left, right, .. } => {
            format!("{} ← {}", register_name(to), alu_text(alu, &name(left), &name(right)))
        }
        Micro::Read { to, address, .. } => format!("{} ← MEM[{}]", register_name(to), name(address)),
        Micro::Lookup { to, table, key, .. } => format!("{} ← {}", register_name(to), table_text(table, &name(key))),
        Micro::Write { address, value, .. } => format!("MEM[{}] ← {}", name(address), name(value)),
        Micro::Output { value, .. } => format!("OUTPUT[OP] ← {}", name(value)),
    }
}

/// What it gave: `14`, `yes`, `[20] 3`.
pub fn micro_result(micro: &Micro) -> String {
    match *micro {
        Micro::Fetch { instruction, .. } => instruction.operation.mnemonic().to_owned(),
        Micro::Test { outcome, .. } => if outcome { "yes" } else { "no" }.to_owned(),
        Micro::Compute { new, .. } | Micro::Read { new, .. } | Micro::Lookup { new, .. } => word_text(new),
        // A heap address leaves no room for the value.
        Micro::Write { address, value, .. } if address.value > 99_999 => word_text(value.value),
        Micro::Write { address: MicroInput { value: at, .. }, value, .. } | Micro::Output { at, value } => {
            format!("[{at}] {}", word_text(value.value))
        }
    }
}

pub fn micro_sentence(micro: &Micro) -> String {
    let value = |input: MicroInput| word_text(input.value);
    let what = match *micro {
        Micro::Fetch { address, instruction } => {
            format!("fetches {} from address {address}", instruction.operation.mnemonic())
        }
        Micro::Test { condition, left, right, outcome } => {
            let as_type =
                |input: MicroInput| Type::from_code(input.value).map(|of| format!("{} ({})", input.value, of.name()));
            let is_about_types = matches!(right.origin, Origin::Type(_));
            let text = |input: MicroInput| match as_type(input) {
                Some(text) if is_about_types => text,
                _ => value(input),
            };
            format!("tests {}, which is {outcome}", condition_text(condition, &text(left), &text(right)))
        }
        Micro::Compute { to, alu: Alu::Copy, new, old, .. } => {
            format!("sets {} to {}; it was {}", register_name(to), word_text(new), word_text(old))
        }
        Micro::Compute { to, alu, left, right, new, .. } => {
            let sum = alu_text(alu, &value(left), &value(right));
            format!("works out {sum}, and puts {} in {}", word_text(new), register_name(to))
        }
        Micro::Read { to, address, new, .. } => {
            format!("reads {} from word {} into {}", word_text(new), address.value, register_name(to))
        }
        Micro::Lookup { to, table, new, .. } => {
            let what = match table {
                LookupTable::Constants => "where the string constant is (0 before its first use)",
                LookupTable::Literal => "the constant's next word",
                LookupTable::Pool => "an equal string in the pool (0 if there is none)",
                LookupTable::Room => "room for the string",
                LookupTable::Random => "a random number",
                LookupTable::Clock => "the time",
                LookupTable::Calendar => "the calendar's answer",
                LookupTable::SetAside => "the function that was set aside",
            };
            format!("looks up {what}, and puts {} in {}", word_text(new), register_name(to))
        }
        Micro::Write { address, value: written, old } => {
            format!("writes {} to word {}, which held {}", value(written), address.value, word_text(old))
        }
        Micro::Output { at, value: written } => format!("writes {} to word {at} of OUTPUT", value(written)),
    };
    format!("`{}` {what}.", micro_text(micro))
}

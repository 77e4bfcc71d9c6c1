//! What a micro-instruction is: one read, write, ALU operation or test, with its actual values.

use super::value::{from_double, to_double};
use crate::instruction::{Instruction, Type};

pub const WORKING_REGISTERS: usize = 9;

/// A register that holds a word. IR holds an instruction and is apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Register {
    Instruction,
    Frame,
    Stack,
    Heap,
    Output,
    Garbage,
    FirstString,
    LastString,
    NewString,
    /// Numbered from 1.
    Working(u8),
}

/// Where an input of a micro-instruction comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Register(Register),
    Constant,
    Type(Type),
    /// The operand of the instruction in IR.
    Operand,
    SecondOperand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MicroInput {
    pub origin: Origin,
    pub value: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    #[inline(always)]
    fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Relation::Equal => left == right,
            Relation::NotEqual => left != right,
            Relation::Less => left < right,
            Relation::LessOrEqual => left <= right,
            Relation::Greater => left > right,
            Relation::GreaterOrEqual => left >= right,
        }
    }
}

/// What a test asks of its one or two inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Words(Relation),
    Doubles(Relation),
    InCode,
    FitsInt,
    /// NaN passes, and becomes 0.
    DoubleFitsInt,
    DoubleFitsLong,
    /// Whether the exact result has at most 64 bits.
    SumFits,
    DifferenceFits,
    ProductFits,
    QuotientFits,
    IsChar,
    PowerOfTwo,
}

impl Condition {
    #[inline(always)]
    pub(super) fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Condition::Words(relation) => relation.holds(left, right),
            Condition::Doubles(relation) => relation.holds(to_double(left), to_double(right)),
            Condition::InCode => (0..right).contains(&left),
            Condition::FitsInt => i64::from(left as i32) == left,
            Condition::DoubleFitsInt => {
                let number = to_double(left);
                number.is_nan() || (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(&number)
            }
            Condition::DoubleFitsLong => {
                let number = to_double(left);
                number.is_nan() || (i64::MIN as f64..i64::MAX as f64).contains(&number)
            }
            Condition::SumFits => left.checked_add(right).is_some(),
            Condition::DifferenceFits => left.checked_sub(right).is_some(),
            Condition::ProductFits => left.checked_mul(right).is_some(),
            Condition::QuotientFits => left != i64::MIN || right != -1,
            Condition::IsChar => u32::try_from(left).is_ok_and(|code| char::from_u32(code).is_some()),
            Condition::PowerOfTwo => left & left.wrapping_sub(1) == 0,
        }
    }
}

/// An operation of the arithmetic unit. Those with one input ignore the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alu {
    Copy,
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Minimum,
    Compare(Condition),
    ToDouble,
    Truncate,
    AddDoubles,
    SubtractDoubles,
    MultiplyDoubles,
    DivideDoubles,
    RemainderOfDoubles,
    NegateDouble,
    Power,
    Exponential,
    Logarithm,
}

impl Alu {
    #[inline(always)]
    pub(super) fn apply(self, left: i64, right: i64) -> i64 {
        let (a, b) = (to_double(left), to_double(right));
        match self {
            Alu::Copy => left,
            Alu::Add => left.wrapping_add(right),
            Alu::Subtract => left.wrapping_sub(right),
            Alu::Multiply => left.wrapping_mul(right),
            Alu::Quotient => left.checked_div(right).unwrap_or(0),
            // The only overflow has remainder 0.
            Alu::Remainder => left.checked_rem(right).unwrap_or(0),
            Alu::Minimum => left.min(right),
            Alu::Compare(condition) => i64::from(condition.holds(left, right)),
            Alu::ToDouble => from_double(left as f64),
            Alu::Truncate => a as i64,
            Alu::AddDoubles => from_double(a + b),
            Alu::SubtractDoubles => from_double(a - b),
            Alu::MultiplyDoubles => from_double(a * b),
            Alu::DivideDoubles => from_double(a / b),
            Alu::RemainderOfDoubles => from_double(a % b),
            Alu::NegateDouble => from_double(-a),
            // Java, unlike C, has no answer for these.
            Alu::Power if b.is_nan() || b.is_infinite() && a.abs() == 1.0 => from_double(f64::NAN),
            // As in Java, these two are exact. They are also much quicker.
            Alu::Power if b == 2.0 => from_double(a * a),
            Alu::Power if b == 0.5 && a > 0.0 => from_double(a.sqrt()),
            Alu::Power => from_double(a.powf(b)),
            Alu::Exponential => from_double(a.exp()),
            Alu::Logarithm => from_double(a.ln()),
        }
    }
}

/// Something beside MEM that a micro-instruction can read a word from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LookupTable {
    /// Where a string constant is on the heap, or 0 before its first use.
    Constants,
    /// The words of a string constant or a data file, in order.
    Literal,
    /// The pooled string equal to the new one, or 0.
    Pool,
    /// Where there is room for a string of a given size.
    Room,
    Random,
    /// The milliseconds since 1970 began, as the tape has them.
    Clock,
    /// A date from its text, or a field of a date.
    Calendar,
    /// The two words of the function that `STOREF` set aside last.
    SetAside,
}

/// One clop, as it happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Micro {
    Fetch { address: i64, instruction: Instruction },
    Test { condition: Condition, left: MicroInput, right: MicroInput, outcome: bool },
    Compute { to: Register, alu: Alu, left: MicroInput, right: MicroInput, old: i64, new: i64 },
    Read { to: Register, address: MicroInput, old: i64, new: i64 },
    Lookup { to: Register, table: LookupTable, key: MicroInput, old: i64, new: i64 },
    Write { address: MicroInput, value: MicroInput, old: i64 },
    Output { at: i64, value: MicroInput },
}

impl Micro {
    /// The register it sets, with the old and the new value.
    pub fn register_change(&self) -> Option<(Register, i64, i64)> {
        match *self {
            Micro::Compute { to, old, new, .. }
            | Micro::Read { to, old, new, .. }
            | Micro::Lookup { to, old, new, .. } => Some((to, old, new)),
            _ => None,
        }
    }
}

//! The instruction set and the type codes: all that the compiler and the machine share.

mod operation;
mod types;

use std::fmt;

use crate::dialect::Dialect;
pub use operation::{MOST_SLOTS, OperandKind, Operation};
pub use types::Type;

/// A place in CODE.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CodeAddress(pub u32);

impl CodeAddress {
    /// The address a register or a word holds, unless it is negative, as IP is after `HALT`.
    pub fn from_word(word: i64) -> Option<Self> {
        u32::try_from(word).ok().map(Self)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn word(self) -> i64 {
        i64::from(self.0)
    }

    pub fn offset(self, by: i32) -> Self {
        Self(self.0.wrapping_add_signed(by))
    }
}

impl fmt::Display for CodeAddress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// How a value is printed: the operand of `PRINT`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PrintStyle {
    #[default]
    Plain,
    Quoted,
    /// One entry a line at the first level: `%>` in dialect 4.1.
    Indented,
    /// Quoted, and one entry a line at every level: `%*` in dialect 4.1.
    Expanded,
    /// Quoted, and one entry a line at the first level: `%*` in dialect 5.
    QuotedIndented,
    /// One entry a line at every level: `%>` in dialect 5.
    BareExpanded,
}

impl PrintStyle {
    pub const ALL: [PrintStyle; 6] =
        [Self::Plain, Self::Quoted, Self::Indented, Self::Expanded, Self::QuotedIndented, Self::BareExpanded];

    /// Whether a string, a char or null that stands alone is written as a program would spell it.
    pub fn quotes(self) -> bool {
        matches!(self, Self::Quoted | Self::Expanded | Self::QuotedIndented)
    }

    /// Whether a list or a json inside `depth` others has one entry a line.
    pub fn indents(self, depth: usize) -> bool {
        match self {
            Self::Plain | Self::Quoted => false,
            Self::Indented | Self::QuotedIndented => depth == 0,
            Self::Expanded | Self::BareExpanded => true,
        }
    }
}

/// One word of CODE.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub operation: Operation,
    pub operand: i64,
    /// Only `TAILCALL` has a second operand.
    pub second: u16,
    /// The dialect whose meaning it has, so that a function keeps its meaning whoever calls it.
    pub dialect: Dialect,
}

impl Instruction {
    pub const fn new(operation: Operation, operand: i64) -> Self {
        Self { operation, operand, second: 0, dialect: Dialect::Four }
    }

    pub const fn in_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// The instruction that assembly in `dialect` means, unless it has no type or style with that `number`.
    pub fn from_written(operation: Operation, number: i64, dialect: Dialect) -> Option<Self> {
        let operand = match operation.numbering(dialect) {
            Some(numbering) => numbering.iter().find(|(written, _)| *written == number)?.1,
            None => number,
        };
        Some(Self::new(operation, operand).in_dialect(dialect))
    }

    /// The operand as assembly in the instruction's dialect writes it.
    pub fn written_operand(self) -> i64 {
        let numbering = self.operation.numbering(self.dialect).unwrap_or_default();
        numbering.iter().find(|(_, operand)| *operand == self.operand).map_or(self.operand, |(written, _)| *written)
    }

    /// How many two-word entries it takes from the top of the stack.
    pub fn takes(self) -> usize {
        use Operation::*;
        let more = match self.operation {
            MoveArguments | TailCall | Closure | Lift | Slice | SliceList | SliceString | PrintDate => self.operand,
            GetDate => 2 * self.operand,
            _ => 0,
        };
        self.operation.description().takes + more as usize
    }

    /// How many two-word entries it leaves there.
    pub fn leaves(self) -> usize {
        self.operation.description().leaves + if self.operation == Operation::Lift { self.operand as usize } else { 0 }
    }
}

/// One step in building the value of a data file, which `READ` follows in order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DataStep {
    /// Push a value that needs no heap: its word and its type.
    Scalar(i64, Type),
    /// Push this many of the file's characters as a string.
    String(u32),
    StartList,
    Element,
    EndList,
    StartJson,
    /// A key and a value are on top.
    Field,
    EndJson,
}

/// A data file, ready for `READ`.
#[derive(Debug, Default, PartialEq)]
pub struct Data {
    pub steps: Vec<DataStep>,
    /// The characters of all its strings, in order.
    pub characters: Vec<char>,
}

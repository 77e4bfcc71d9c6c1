//! Which instruction works out each operator, built-in and cast.

use crate::instruction::{Operation, Type};
use crate::syntax::tree::{Binary, Builtin};

/// `//` is a division, which a cast to a whole number then follows.
pub fn binary_operation(operator: Binary) -> Operation {
    match operator {
        Binary::Add | Binary::Concatenate => Operation::Add,
        Binary::Subtract => Operation::Subtract,
        Binary::Multiply => Operation::Multiply,
        Binary::Divide | Binary::Quotient => Operation::Divide,
        Binary::Remainder => Operation::Remainder,
        Binary::Equal => Operation::Equal,
        Binary::NotEqual => Operation::NotEqual,
        Binary::Less => Operation::Less,
        Binary::LessOrEqual => Operation::LessOrEqual,
        Binary::Greater => Operation::Greater,
        Binary::GreaterOrEqual => Operation::GreaterOrEqual,
    }
}

pub fn builtin_operation(builtin: Builtin) -> Operation {
    match builtin {
        Builtin::Length => Operation::Length,
        Builtin::Exponential => Operation::Exponential,
        Builtin::Logarithm => Operation::Logarithm,
        Builtin::Power => Operation::Power,
        Builtin::Random => Operation::Random,
        Builtin::Index => Operation::StringIndex,
        Builtin::IsKey => Operation::IsKey,
        Builtin::Tuple => Operation::Tuple,
        Builtin::GetDate => Operation::GetDate,
        Builtin::PrintDate => Operation::PrintDate,
    }
}

pub fn cast_operation(target: Type) -> Operation {
    match target {
        Type::Double => Operation::ToDouble,
        Type::Int => Operation::ToInt,
        Type::Long => Operation::ToLong,
        Type::Char => Operation::ToChar,
        Type::String => Operation::ToString,
        Type::List => Operation::ToList,
        Type::Json => Operation::ToJson,
        _ => Operation::ToType,
    }
}

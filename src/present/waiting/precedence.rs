//! How tightly a term holds together, which decides where brackets are needed.

use crate::inspect::waiting::Term;
use crate::syntax::tree::{Binary, Literal, Logic};
use crate::values::ValueTree;

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// A value with commands around it.
    Body,
    /// A conditional or a lambda.
    Branch,
    Or,
    And,
    Equality,
    Order,
    Sum,
    Product,
    Sign,
    Primary,
}

impl Precedence {
    pub fn of(term: &Term) -> Self {
        match term {
            Term::Conditional { .. } | Term::Lambda { .. } | Term::Exception(_) => Self::Branch,
            Term::Commanded { .. } => Self::Body,
            Term::Logic(Logic::Or, _) => Self::Or,
            Term::Logic(Logic::And, _) => Self::And,
            // Along a run the operators only get looser.
            Term::Chain { rest, .. } => rest.last().map_or(Self::Primary, |(operator, _)| Self::of_binary(*operator)),
            Term::Unary(..) | Term::Literal(Literal::Int(..0) | Literal::Long(..0)) => Self::Sign,
            Term::Value(ValueTree::Scalar { text, .. }) if text.starts_with('-') => Self::Sign,
            Term::IllTyped(branch) => Self::of(branch),
            _ => Self::Primary,
        }
    }

    pub fn of_binary(operator: Binary) -> Self {
        match operator {
            Binary::Equal | Binary::NotEqual => Self::Equality,
            Binary::Less | Binary::LessOrEqual | Binary::Greater | Binary::GreaterOrEqual => Self::Order,
            Binary::Add | Binary::Concatenate | Binary::Subtract => Self::Sum,
            Binary::Multiply | Binary::Divide | Binary::Quotient | Binary::Remainder => Self::Product,
        }
    }

    /// What a right operand needs, since every operator groups to the left.
    pub fn tighter(self) -> Self {
        match self {
            Self::Body => Self::Branch,
            Self::Branch => Self::Or,
            Self::Or => Self::And,
            Self::And => Self::Equality,
            Self::Equality => Self::Order,
            Self::Order => Self::Sum,
            Self::Sum => Self::Product,
            Self::Product => Self::Sign,
            Self::Sign | Self::Primary => Self::Primary,
        }
    }
}

//! What is known about one value, and what a comparison tells about its operands.

use super::sharing::{Owners, Sharing};
use crate::compiler::typing::Types;
use crate::instruction::{CodeAddress, Operation, Type};

const CONTAINER: Types = Types::all_of(&[Type::List, Type::Json]);
pub(super) const LIST: Types = Types::of(Type::List);
const NULL: Types = Types::of(Type::Null);

/// Names a value, so that what one use shows about it holds for the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Parameter(usize),
    Global(i64),
    /// What the instruction at this address stored.
    Stored(CodeAddress),
}

/// The types that an operand can have when a test is false, and when it is true.
pub(super) type Outcomes = Option<(Identity, [Types; 2])>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Clue {
    #[default]
    None,
    /// The reference that this load pushes.
    Variable(Operation, i64),
    EmptyList,
    Type(Type),
    /// `x@type`, with what is known of `x`.
    TypeOf(Option<Identity>, Types),
    /// A comparison. If `emptiness` is given, that outcome means that the parameter is the empty list.
    Test {
        operands: [Outcomes; 2],
        emptiness: Option<(bool, usize)>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fact {
    /// A function counts as any type, since the compiler has checked where functions go.
    pub types: Types,
    pub identity: Option<Identity>,
    pub sharing: Sharing,
    /// The code that it calls, if it is a function and always that one.
    pub function: Option<CodeAddress>,
    /// Whether it can be false, and whether it can be true.
    pub truths: [bool; 2],
    pub clue: Clue,
}

impl Fact {
    pub fn of(types: Types) -> Self {
        Self { types, identity: None, sharing: Sharing::default(), function: None, truths: [true; 2], clue: Clue::None }
    }

    /// Only lists, jsons and closures have cells.
    pub fn with_sharing(self, sharing: Sharing) -> Self {
        Self { sharing: if (self.types & CONTAINER).is_empty() { Sharing::default() } else { sharing }, ..self }
    }

    pub fn cells(&self) -> Owners {
        self.sharing.0[0]
    }

    pub fn parameter(&self) -> Option<usize> {
        if let Some(Identity::Parameter(index)) = self.identity { Some(index) } else { None }
    }

    /// What holds of a value that is this one or the `other`.
    pub fn or(self, other: Fact) -> Fact {
        Fact {
            types: self.types | other.types,
            identity: self.identity.filter(|_| self.identity == other.identity),
            sharing: self.sharing | other.sharing,
            function: self.function.filter(|_| self.function == other.function),
            truths: [0, 1].map(|truth| self.truths[truth] || other.truths[truth]),
            clue: if self.clue == other.clue { self.clue } else { Clue::None },
        }
    }

    pub fn negated(self) -> Fact {
        let clue = match self.clue {
            Clue::Test { operands, emptiness } => Clue::Test {
                operands: operands.map(|operand| operand.map(|(identity, [no, yes])| (identity, [yes, no]))),
                emptiness: emptiness.map(|(outcome, parameter)| (!outcome, parameter)),
            },
            _ => Clue::None,
        };
        Fact { truths: [self.truths[1], self.truths[0]], clue, ..Fact::of(Types::of(Type::Bool)) }
    }

    pub fn equality(left: Fact, right: Fact) -> Fact {
        let outcomes = |one: Fact, other: Fact| match (one.clue, other.clue) {
            (Clue::TypeOf(identity, types), Clue::Type(named)) => {
                (identity, [types.without(Types::of(named)), types & Types::of(named)])
            }
            _ => {
                let numbers = if (other.types & Types::NUMBER).is_empty() { Types::NONE } else { Types::NUMBER };
                let unequal = if other.types == NULL { one.types.without(NULL) } else { one.types };
                (one.identity, [unequal, one.types & (other.types | numbers)])
            }
        };
        let empty = |one: Fact, other: Fact| one.parameter().filter(|_| other.clue == Clue::EmptyList);
        let emptiness = empty(left, right).or(empty(right, left)).map(|parameter| (true, parameter));
        Fact::test([outcomes(left, right), outcomes(right, left)], emptiness)
    }

    /// An order with null is false, but for `null<=null` and `null>=null`.
    pub fn order(left: Fact, right: Fact, is_strict: bool) -> Fact {
        let outcomes = |one: Fact, other: Fact| {
            let can_be_null = !is_strict && other.types.has(Type::Null);
            (one.identity, [one.types, if can_be_null { one.types } else { one.types.without(NULL) }])
        };
        Fact::test([outcomes(left, right), outcomes(right, left)], None)
    }

    fn test(operands: [(Option<Identity>, [Types; 2]); 2], emptiness: Option<(bool, usize)>) -> Fact {
        let truths = [0, 1].map(|truth| operands.iter().all(|(_, types)| !types[truth].is_empty()));
        let operands = operands.map(|(identity, types)| identity.map(|identity| (identity, types)));
        Fact { truths, clue: Clue::Test { operands, emptiness }, ..Fact::of(Types::of(Type::Bool)) }
    }
}

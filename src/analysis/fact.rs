//! What is known about one value, and what a comparison tells about its operands.

use super::sharing::{Owners, Sharing};
use crate::compiler::typing::Types;
use crate::instruction::{CodeAddress, Operation, Type};

const CONTAINER: Types = Types::all_of(&[Type::List, Type::Json]);
const NULL: Types = Types::of(Type::Null);
const BOOL: Types = Types::of(Type::Bool);

/// Names a value, so that what one use shows about it holds for the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Parameter(usize),
    Global(i64),
    /// What the instruction at this address stored.
    Stored(CodeAddress),
}

/// The types that an operand of a comparison can have, by how the comparison comes out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TestedOperand {
    pub identity: Option<Identity>,
    pub if_false: Types,
    pub if_true: Types,
}

impl TestedOperand {
    fn negated(self) -> Self {
        Self { identity: self.identity, if_false: self.if_true, if_true: self.if_false }
    }

    fn of_equality(one: Fact, other: Fact) -> Self {
        if let (Provenance::TypeOf(identity, types), Provenance::Type(named)) = (one.provenance, other.provenance) {
            return Self { identity, if_false: types.without(Types::of(named)), if_true: types & Types::of(named) };
        }
        let numbers = if (other.types & Types::NUMBER).is_empty() { Types::NONE } else { Types::NUMBER };
        let if_false = if other.types == NULL { one.types.without(NULL) } else { one.types };
        Self { identity: one.identity, if_false, if_true: one.types & (other.types | numbers) }
    }

    /// An order with null is false, but for `null<=null` and `null>=null`.
    fn of_order(one: Fact, other: Fact, is_strict: bool) -> Self {
        let can_be_null = !is_strict && other.types.has(Type::Null);
        let if_true = if can_be_null { one.types } else { one.types.without(NULL) };
        Self { identity: one.identity, if_false: one.types, if_true }
    }
}

/// A comparison of a parameter with `[]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct EmptinessTest {
    pub parameter: usize,
    /// The outcome that means that the parameter is empty.
    pub empty_when: bool,
}

/// How a value was made, where a later instruction can learn from that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Provenance {
    #[default]
    None,
    /// The reference that this load pushes.
    Variable(Operation, i64),
    EmptyList,
    Type(Type),
    /// `x@type`, with what is known of `x`.
    TypeOf(Option<Identity>, Types),
    /// A comparison.
    Test {
        operands: [TestedOperand; 2],
        emptiness: Option<EmptinessTest>,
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
    pub can_be_false: bool,
    pub can_be_true: bool,
    pub provenance: Provenance,
}

impl Fact {
    pub fn of(types: Types) -> Self {
        Self {
            types,
            identity: None,
            sharing: Sharing::default(),
            function: None,
            can_be_false: true,
            can_be_true: true,
            provenance: Provenance::None,
        }
    }

    /// Only lists, jsons and closures have cells.
    pub fn with_sharing(self, sharing: Sharing) -> Self {
        let has_cells = !(self.types & CONTAINER).is_empty();
        Self { sharing: if has_cells { sharing } else { Sharing::default() }, ..self }
    }

    pub fn cells(&self) -> Owners {
        self.sharing.level(0)
    }

    pub fn parameter(&self) -> Option<usize> {
        if let Some(Identity::Parameter(index)) = self.identity { Some(index) } else { None }
    }

    /// What holds of a value that is this one or the `other`.
    pub fn or(self, other: Fact) -> Fact {
        Fact {
            types: self.types | other.types,
            identity: if self.identity == other.identity { self.identity } else { None },
            sharing: self.sharing | other.sharing,
            function: if self.function == other.function { self.function } else { None },
            can_be_false: self.can_be_false || other.can_be_false,
            can_be_true: self.can_be_true || other.can_be_true,
            provenance: if self.provenance == other.provenance { self.provenance } else { Provenance::None },
        }
    }

    pub fn negated(self) -> Fact {
        let provenance = match self.provenance {
            Provenance::Test { operands, emptiness } => Provenance::Test {
                operands: operands.map(TestedOperand::negated),
                emptiness: emptiness.map(|test| EmptinessTest { empty_when: !test.empty_when, ..test }),
            },
            _ => Provenance::None,
        };
        Fact { can_be_false: self.can_be_true, can_be_true: self.can_be_false, provenance, ..Fact::of(BOOL) }
    }

    pub fn equality(left: Fact, right: Fact) -> Fact {
        let compared_with_empty = match (left.provenance, right.provenance) {
            (_, Provenance::EmptyList) => left.parameter(),
            (Provenance::EmptyList, _) => right.parameter(),
            _ => None,
        };
        let emptiness = compared_with_empty.map(|parameter| EmptinessTest { parameter, empty_when: true });
        Fact::test([TestedOperand::of_equality(left, right), TestedOperand::of_equality(right, left)], emptiness)
    }

    pub fn order(left: Fact, right: Fact, is_strict: bool) -> Fact {
        let operands =
            [TestedOperand::of_order(left, right, is_strict), TestedOperand::of_order(right, left, is_strict)];
        Fact::test(operands, None)
    }

    fn test(operands: [TestedOperand; 2], emptiness: Option<EmptinessTest>) -> Fact {
        Fact {
            can_be_false: operands.iter().all(|operand| !operand.if_false.is_empty()),
            can_be_true: operands.iter().all(|operand| !operand.if_true.is_empty()),
            provenance: Provenance::Test { operands, emptiness },
            ..Fact::of(BOOL)
        }
    }
}

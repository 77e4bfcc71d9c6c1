//! What `check` says of a function: the types that it can work on, and those that it is written for.

use std::fmt;
use std::rc::Rc;

use super::solver::Solver;
use super::usual::{self, UsualTypes};
use crate::compiler::typing::Types;
use crate::compiler::{Routine, RoutineKind};
use crate::instruction::Type;
use crate::text::Span;

/// The type of a parameter or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignatureType {
    Value(Types),
    /// With its arity.
    Function(usize),
}

impl SignatureType {
    fn new(arity: Option<usize>, types: Types) -> Self {
        match arity {
            Some(arity) => SignatureType::Function(arity),
            None => SignatureType::Value(types),
        }
    }
}

impl fmt::Display for SignatureType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // `type` is also the name of the type of types, so no name is missing from this set.
            SignatureType::Value(types) if (*types | Types::of(Type::Metatype)).covers(Types::ANY) => {
                Types::ANY.fmt(formatter)
            }
            SignatureType::Value(types) => types.fmt(formatter),
            SignatureType::Function(arity) => write!(formatter, "function/{arity}"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct ParameterSignature {
    pub name: Rc<str>,
    /// All that it can be in a call that does not fail on a type.
    pub kind: SignatureType,
    /// What the program shows that it is meant to be.
    pub usual_kind: SignatureType,
    /// Whether a call may change the list or json that it is given, or one inside that.
    pub may_change: bool,
    /// Whether the result may share cells with it.
    pub may_share: bool,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub name: Rc<str>,
    pub star: bool,
    pub parameters: Vec<ParameterSignature>,
    /// All that any call can give.
    pub result: SignatureType,
    /// All that a call with the usual arguments can give.
    pub usual_result: SignatureType,
    pub span: Span,
}

impl Signature {
    pub(super) fn new<'p>(solver: &mut Solver<'p>, usual: &UsualTypes, routine: &'p Routine) -> Self {
        let general = solver.general(routine);
        let accepted = solver.accepted(general);
        let typed = solver.typed(routine);
        let usual_types = usual.of(routine).unwrap_or(&accepted);
        let usual_instance = solver.given(routine, usual_types);

        let summary = &solver[typed].summary;
        let parameters = routine.given().iter().enumerate().map(|(index, slot)| ParameterSignature {
            name: Rc::clone(&slot.name),
            kind: SignatureType::new(slot.arity, accepted[index]),
            usual_kind: SignatureType::new(slot.arity, usual_types[index]),
            may_change: summary.changes.has_parameter(index),
            may_share: summary.result.is_some_and(|result| result.sharing.all().has_parameter(index)),
        });
        let usual_result = solver[usual_instance].summary.result_types() & summary.result_types();
        Signature {
            name: Rc::clone(&routine.name),
            star: routine.kind == RoutineKind::Function { star: true },
            parameters: parameters.collect(),
            result: SignatureType::new(routine.result_arity, summary.result_types()),
            usual_result: SignatureType::new(routine.result_arity, usual::rounded_up(usual_result)),
            span: routine.span,
        }
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters: Vec<String> =
            self.parameters.iter().map(|parameter| format!("{}: {}", parameter.name, parameter.usual_kind)).collect();
        let star = if self.star { "*" } else { "" };
        write!(formatter, "{}{star}({}) -> {}", self.name, parameters.join(", "), self.usual_result)
    }
}

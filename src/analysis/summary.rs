//! What a pass over a routine finds: a summary for its callers, and observations for the warnings and signatures.

use super::fact::Fact;
use super::sharing::{Owners, Sharing};
use super::solver::InstanceId;
use crate::compiler::typing::Types;
use crate::dialect::Dialect;
use crate::instruction::{CodeAddress, Operation};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct RoutineSummary {
    /// What each parameter can be on a path that returns or throws. `None` while there is no such path.
    pub accepts: Option<Vec<Types>>,
    pub result: Option<Fact>,
    /// Whether a path ends in a type error.
    pub fails: bool,
    /// The cells that it may change.
    pub changes: Owners,
    /// Of those, the ones that something shows it to change.
    pub shown: Owners,
    /// What it may link to those cells or store in them.
    pub attached: Sharing,
}

impl RoutineSummary {
    pub fn can_end(&self) -> bool {
        self.accepts.is_some()
    }

    pub fn result_types(&self) -> Types {
        self.result.map_or(Types::NONE, |result| result.types)
    }

    /// Whether a call with these arguments can only end in a type error.
    pub fn must_fail_on(&self, arguments: &[Fact]) -> bool {
        match &self.accepts {
            Some(accepts) => accepts.iter().zip(arguments).any(|(wanted, given)| (*wanted & given.types).is_empty()),
            None => self.fails,
        }
    }

    /// What holds of a call that goes as this says or as the `other` does.
    pub fn or(self, other: &RoutineSummary) -> RoutineSummary {
        let accepts = match (self.accepts, &other.accepts) {
            (Some(ours), Some(theirs)) => Some(ours.iter().zip(theirs).map(|(our, their)| *our | *their).collect()),
            (ours, theirs) => ours.or(theirs.clone()),
        };
        let result = match (self.result, other.result) {
            (Some(ours), Some(theirs)) => Some(ours.or(theirs)),
            (ours, theirs) => ours.or(theirs),
        };
        RoutineSummary {
            accepts,
            result,
            fails: self.fails || other.fails,
            changes: self.changes | other.changes,
            shown: self.shown | other.shown,
            attached: self.attached | other.attached,
        }
    }
}

/// An instruction whose operands cannot have types that it works on.
#[derive(Clone, Debug)]
pub(super) struct TypeFailure {
    pub address: CodeAddress,
    pub operation: Operation,
    pub operands: Vec<Types>,
    pub dialect: Dialect,
}

#[derive(Clone, Debug)]
pub(super) struct SeenCall {
    pub address: CodeAddress,
    pub callee: InstanceId,
    /// Where the callee's code begins.
    pub entry: CodeAddress,
    pub arguments: Vec<Fact>,
    pub must_fail: bool,
}

/// A use of a parameter that shows what it is meant to be.
#[derive(Clone, Copy, Debug)]
pub(super) enum Evidence {
    /// An instruction works only if it has one of these types.
    Needed(Types),
    /// It is compared with a value of these types.
    Compared(Types),
    /// It is an operand of `<` or one of its kin.
    Ordered,
    /// It is the operand of `@type`.
    TypeTested,
    /// It is given to the routine that begins at `callee`, or captured by that lambda.
    Passed {
        callee: CodeAddress,
        position: usize,
    },
    Returned,
}

/// What the latest pass over an instance met on its way.
#[derive(Clone, Debug, Default)]
pub(super) struct Observations {
    pub failures: Vec<TypeFailure>,
    pub calls: Vec<SeenCall>,
    /// The instructions that are shown to change cells themselves, and whose.
    pub writes: Vec<(CodeAddress, Owners)>,
    /// The global that a statement assigns.
    pub assigns: Option<(i64, Fact)>,
    /// Each with the index of the parameter that it is about.
    pub evidence: Vec<(usize, Evidence)>,
    /// The types of the results that it makes itself: neither a parameter nor that of a tail call.
    pub returned: Types,
}

//! What is known at one instruction of a routine, on all the paths that lead there.

use rustc_hash::FxHashMap;

use super::fact::{Fact, Identity, Provenance};
use super::sharing::{Owners, Sharing};
use crate::compiler::typing::Types;

#[derive(Clone, Debug, Default)]
pub(super) struct PathState {
    stack: Vec<Fact>,
    /// The parameters, then the locals.
    variables: Vec<Fact>,
    /// What a value must be for the run to have got here.
    known: FxHashMap<Identity, Types>,
    /// The parameters that are the empty list, and so have no cells to change or share.
    empty: Owners,
    /// The parameters that have been compared with `[]`, which shows that they are meant to be lists.
    listlike: Owners,
}

impl PathState {
    pub fn new(variables: Vec<Fact>) -> Self {
        Self { variables, ..Self::default() }
    }

    pub fn variable(&self, index: usize) -> Fact {
        self.variables[index]
    }

    pub fn set_variable(&mut self, index: usize, value: Fact) {
        self.variables[index] = value;
    }

    pub fn known(&self, identity: Identity) -> Types {
        self.known.get(&identity).copied().unwrap_or(Types::ANY)
    }

    pub fn is_listlike(&self, value: Fact) -> bool {
        value.parameter().is_some_and(|index| self.listlike.has_parameter(index))
    }

    /// `fact` with all that has been learnt since it was pushed.
    pub fn resolve(&self, fact: Fact) -> Fact {
        let types = fact.identity.map_or(fact.types, |identity| fact.types & self.known(identity));
        Fact { types, ..fact }.with_sharing(fact.sharing.map(|owners| owners.without(self.empty)))
    }

    pub fn narrow(&mut self, identity: Option<Identity>, types: Types) {
        if let Some(identity) = identity
            && !types.covers(Types::ANY)
        {
            self.known.insert(identity, self.known(identity) & types);
        }
    }

    pub fn push(&mut self, value: Fact) {
        self.stack.push(value);
    }

    /// Takes `count` values off the stack, lowest first.
    pub fn pop(&mut self, count: usize) -> Vec<Fact> {
        let taken = self.stack.split_off(self.stack.len().saturating_sub(count));
        taken.into_iter().map(|fact| self.resolve(fact)).collect()
    }

    /// The state in which `condition` has this `outcome`, if it can.
    pub fn assuming(&self, condition: Fact, outcome: bool) -> Option<PathState> {
        let is_possible = if outcome { condition.can_be_true } else { condition.can_be_false };
        if !is_possible {
            return None;
        }
        let mut state = self.clone();
        let Provenance::Test { operands, emptiness } = condition.provenance else { return Some(state) };
        for operand in operands {
            state.narrow(operand.identity, if outcome { operand.if_true } else { operand.if_false });
        }
        // Far parameters share their owner, so one being empty says nothing of it.
        if let Some(test) = emptiness
            && Owners::tells_apart(test.parameter)
        {
            state.listlike |= Owners::parameter(test.parameter);
            if test.empty_when == outcome {
                state.empty |= Owners::parameter(test.parameter);
            }
        }
        Some(state)
    }

    /// Every value that may hold the changed cells now holds what was `added` too.
    pub fn attach(&mut self, target: Owners, added: Sharing) {
        for fact in self.stack.iter_mut().chain(&mut self.variables) {
            fact.sharing.attach(target, added);
        }
    }

    /// What holds where the paths to this state and to the `other` meet.
    pub fn or(&self, other: &PathState) -> PathState {
        let merge = |ours: &[Fact], theirs: &[Fact]| -> Vec<Fact> {
            ours.iter().zip(theirs).map(|(our, their)| self.resolve(*our).or(other.resolve(*their))).collect()
        };
        let mut known: FxHashMap<Identity, Types> = FxHashMap::default();
        for (identity, ours) in &self.known {
            if let Some(theirs) = other.known.get(identity) {
                known.insert(*identity, *ours | *theirs);
            }
        }
        PathState {
            stack: merge(&self.stack, &other.stack),
            variables: merge(&self.variables, &other.variables),
            known,
            empty: self.empty & other.empty,
            listlike: self.listlike | other.listlike,
        }
    }
}

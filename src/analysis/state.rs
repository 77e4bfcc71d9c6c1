//! What is known at one instruction of a routine, on all the paths that lead there.

use rustc_hash::FxHashMap;

use super::fact::{Clue, Fact, Identity};
use super::sharing::{Owners, Sharing};
use crate::compiler::typing::Types;

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub stack: Vec<Fact>,
    /// The parameters, then the locals.
    pub variables: Vec<Fact>,
    /// What a value must be for the run to have got here.
    known: FxHashMap<Identity, Types>,
    /// The parameters that are the empty list, and so have no cells to change or share.
    pub empty: Owners,
    /// The parameters that have been compared with `[]`, which shows that they are meant to be lists.
    pub listlike: Owners,
}

impl State {
    pub fn new(variables: Vec<Fact>) -> Self {
        Self { variables, ..Self::default() }
    }

    pub fn known(&self, identity: Identity) -> Types {
        self.known.get(&identity).copied().unwrap_or(Types::ANY)
    }

    /// `fact` with all that has been learnt since it was pushed.
    pub fn resolve(&self, fact: Fact) -> Fact {
        let types = fact.identity.map_or(fact.types, |identity| fact.types & self.known(identity));
        Fact { types, ..fact }.with_sharing(fact.sharing.map(|owners| owners.without(self.empty)))
    }

    pub fn narrow(&mut self, identity: Option<Identity>, types: Types) {
        if let Some(identity) = identity.filter(|_| !types.covers(Types::ANY)) {
            self.known.insert(identity, self.known(identity) & types);
        }
    }

    /// Takes `count` values off the stack, lowest first.
    pub fn pop(&mut self, count: usize) -> Vec<Fact> {
        let taken = self.stack.split_off(self.stack.len().saturating_sub(count));
        taken.into_iter().map(|fact| self.resolve(fact)).collect()
    }

    /// The state in which `condition` has this `outcome`, if it can.
    pub fn assuming(&self, condition: Fact, outcome: bool) -> Option<State> {
        let mut state = condition.truths[usize::from(outcome)].then(|| self.clone())?;
        if let Clue::Test { operands, emptiness } = condition.clue {
            for (identity, types) in operands.into_iter().flatten() {
                state.narrow(Some(identity), types[usize::from(outcome)]);
            }
            // Far parameters share their owner, so one being empty says nothing of it.
            if let Some((when, parameter)) =
                emptiness.filter(|(_, index)| !Owners::parameter(index + 1).has_parameter(*index))
            {
                state.listlike |= Owners::parameter(parameter);
                state.empty |= if when == outcome { Owners::parameter(parameter) } else { Owners::NONE };
            }
        }
        Some(state)
    }

    /// Every value that may hold the changed cells now holds what was `added` too.
    pub fn attach(&mut self, target: Owners, added: Sharing) {
        self.stack.iter_mut().chain(&mut self.variables).for_each(|fact| fact.sharing.attach(target, added));
    }

    pub fn or(self, other: State) -> State {
        let merge = |ours: &[Fact], theirs: &[Fact]| {
            ours.iter().zip(theirs).map(|(our, their)| self.resolve(*our).or(other.resolve(*their))).collect()
        };
        let both = |(identity, types): (&Identity, &Types)| Some((*identity, *types | *other.known.get(identity)?));
        State {
            stack: merge(&self.stack, &other.stack),
            variables: merge(&self.variables, &other.variables),
            known: self.known.iter().filter_map(both).collect(),
            empty: self.empty & other.empty,
            listlike: self.listlike | other.listlike,
        }
    }
}

//! The types that a function is written for, which are fewer than those that it can take.
//!
//! `gcd("a",0)` works, since one path never looks at `n`. So the solver, which asks what suits *some* path, says
//! `any`. A student asks what suits *every* path, and writes `number`. Where the evidence disagrees with itself, the
//! function relies on dynamic typing, and the solver's answer stands. No warning rests on these types.

use rustc_hash::{FxHashMap, FxHashSet};

use super::solver::Solver;
use super::summary::{Evidence, Observations};
use crate::compiler::Routine;
use crate::compiler::typing::Types;
use crate::instruction::{CodeAddress, Type};

/// One parameter's type may settle the next one's, as in `a>b? …: a+1`. Longer chains than this are rare.
const ROUNDS: usize = 3;

const NULL: Types = Types::of(Type::Null);
const BOOL: Types = Types::of(Type::Bool);
const CHAR: Types = Types::of(Type::Char);
const RARE: Types = Types::all_of(&[Type::Null, Type::Type, Type::Metatype]);

/// The usual types of each routine's parameters, by its entry.
#[derive(Debug, Default)]
pub(super) struct UsualTypes {
    parameters: FxHashMap<CodeAddress, Vec<Types>>,
    /// The parameters whose type the function asks for, or that it uses in ways that disagree.
    dynamic: FxHashSet<(CodeAddress, usize)>,
    /// The parameters that are compared with null, by the function or by one that it gives them to.
    nullable: FxHashSet<(CodeAddress, usize)>,
}

impl UsualTypes {
    pub fn infer<'p>(solver: &mut Solver<'p>, routines: &[&'p Routine]) -> Self {
        let mut usual = Self::default();
        for routine in routines {
            let general = solver.general(routine);
            usual.parameters.insert(routine.code.start, solver.accepted(general));
        }
        for _ in 0..ROUNDS {
            for routine in routines {
                usual.learn_from_body(solver, routine);
            }
        }
        usual.learn_from_calls(solver, routines);
        usual
    }

    pub fn of(&self, routine: &Routine) -> Option<&[Types]> {
        self.parameters.get(&routine.code.start).map(Vec::as_slice)
    }

    /// Takes `types` for the routine's parameters, unless it cannot end with them.
    fn settle<'p>(&mut self, solver: &mut Solver<'p>, routine: &'p Routine, types: Vec<Types>) {
        let instance = solver.given(routine, &types);
        if solver[instance].summary.can_end() {
            self.parameters.insert(routine.code.start, types);
        }
    }

    fn learn_from_body<'p>(&mut self, solver: &mut Solver<'p>, routine: &'p Routine) {
        let entry = routine.code.start;
        let mut types: Vec<Types> = self.parameters[&entry].clone();
        let instance = solver.given(routine, &types);
        let seen = &solver[instance].seen;
        for (index, parameter) in types.iter_mut().enumerate() {
            if self.is_compared_with_null(seen, index) {
                self.nullable.insert((entry, index));
            }
            let Some(suiting) = self.suiting_every_use(seen, entry, index, *parameter) else {
                self.dynamic.insert((entry, index));
                continue;
            };
            let null = if self.nullable.contains(&(entry, index)) { *parameter & NULL } else { Types::NONE };
            *parameter = rounded_up(suiting | null);
        }
        self.settle(solver, routine, types);
    }

    fn is_compared_with_null(&self, seen: &Observations, index: usize) -> bool {
        seen.evidence.iter().any(|(parameter, evidence)| match *evidence {
            _ if *parameter != index => false,
            Evidence::Passed { callee, position } => self.nullable.contains(&(callee, position)),
            other => matches!(other, Evidence::Compared(NULL)),
        })
    }

    /// Those of the `possible` types that suit all the evidence about a parameter, if any do.
    fn suiting_every_use(
        &self,
        seen: &Observations,
        entry: CodeAddress,
        index: usize,
        possible: Types,
    ) -> Option<Types> {
        let mut suiting = possible;
        let mut is_returned = false;
        for (_, evidence) in seen.evidence.iter().filter(|(parameter, _)| *parameter == index) {
            match *evidence {
                Evidence::TypeTested => return None,
                Evidence::Needed(types) => suiting = suiting & types,
                Evidence::Compared(NULL) => {}
                Evidence::Compared(other) => suiting = suiting & with_all_numbers(other | NULL),
                Evidence::Ordered if suiting.without(NULL) == BOOL => suiting = BOOL,
                Evidence::Ordered => suiting = suiting.without(NULL | BOOL),
                Evidence::Passed { callee, position } => {
                    let wanted = self.parameters.get(&callee).and_then(|types| types.get(position));
                    suiting = suiting & wanted.copied().unwrap_or(Types::ANY);
                }
                Evidence::Returned => is_returned = true,
            }
        }
        // What a recursion returns at its end is meant to be like what it builds on the way: `B` in `append(A,B)`.
        // A bool or null is more often a sign that nothing was found.
        let built = with_all_numbers(seen.returned.without(NULL | BOOL));
        let is_recursive = seen.calls.iter().any(|call| call.entry == entry);
        if is_returned
            && is_recursive
            && !(suiting & built).is_empty()
            && !built.covers(Types::ANY.without(RARE | BOOL))
        {
            suiting = suiting & built;
        }
        if suiting.without(NULL).is_empty() { None } else { Some(suiting) }
    }

    /// Where a body leaves a choice, as `s[i]` does, the program's calls make it.
    fn learn_from_calls<'p>(&mut self, solver: &mut Solver<'p>, routines: &[&'p Routine]) {
        let mut given: FxHashMap<(CodeAddress, usize), Types> = FxHashMap::default();
        // Callers mostly come after their callees, so going backwards settles them first.
        for routine in routines.iter().rev() {
            let entry = routine.code.start;
            let mut types: Vec<Types> = self.parameters[&entry].clone();
            for (index, parameter) in types.iter_mut().enumerate() {
                if !parameter.covers(Types::ANY) && !self.dynamic.contains(&(entry, index)) {
                    *parameter = chosen(*parameter, given.get(&(entry, index)).copied().unwrap_or(Types::NONE));
                }
            }
            self.settle(solver, routine, types);

            let instance = solver.given(routine, &self.parameters[&entry]);
            for call in &solver[instance].seen.calls {
                for (index, argument) in call.arguments.iter().enumerate() {
                    let so_far = given.entry((call.entry, index)).or_default();
                    *so_far = *so_far | argument.types;
                }
            }
        }
    }
}

/// Those of the `suiting` types that the calls are seen to give.
fn chosen(suiting: Types, given: Types) -> Types {
    let seen = suiting & with_all_numbers(given);
    // A parameter that is compared with null is meant to take it, whether or not a call shows that.
    let types = if seen.without(NULL).is_empty() { suiting } else { seen | (suiting & NULL) };
    // A char can stand in for an index, or for a string after `+`. Nobody writes a function for that.
    let is_stand_in = types != CHAR && !types.covers(Types::SUM) && (given.covers(Types::ANY) || !given.covers(CHAR));
    if is_stand_in { types.without(CHAR) } else { types }
}

/// An int is evidence of a number, and not that a double would be wrong.
fn with_all_numbers(types: Types) -> Types {
    if (types & Types::SUM).is_empty() { types } else { types | Types::NUMBER }
}

/// A long list of nearly every type says less than `any` does.
pub(super) fn rounded_up(types: Types) -> Types {
    if (types | RARE).covers(Types::ANY) { Types::ANY } else { types }
}

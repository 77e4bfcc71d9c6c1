//! Works out what each routine does with each shape of arguments that it is given, until nothing more is learnt.
//!
//! A summary starts as "never returns" and only grows, so a recursion ends at the least answer that holds.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::fact::Fact;
use super::pass::Pass;
use super::summary::{Observations, RoutineSummary};
use crate::compiler::typing::Types;
use crate::compiler::{Program, Routine, RoutineKind};
use crate::instruction::{CodeAddress, Instruction};
use crate::machine::CodeMemory;
use crate::syntax::descend;

/// Shapes that one routine is looked at with. Calls with yet others use its general instance.
const MOST_INSTANCES: usize = 12;
/// How many calls deep a new instance is worked out at once. Deeper ones wait their turn.
const DEEPEST: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct InstanceId(usize);

/// What an instance is told of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ArgumentShape {
    pub types: Types,
    pub function: Option<CodeAddress>,
}

/// A routine, looked at with one shape of arguments.
#[derive(Debug)]
pub(super) struct Instance<'p> {
    pub routine: &'p Routine,
    pub shapes: Vec<ArgumentShape>,
    pub summary: RoutineSummary,
    pub seen: Observations,
    callers: BTreeSet<InstanceId>,
}

#[derive(Debug)]
pub(super) struct Solver<'p> {
    program: &'p Program,
    code: &'p CodeMemory,
    /// The unlabeled globals, as the statements so far may have left them.
    globals: FxHashMap<i64, Fact>,
    last_redefinition: CodeAddress,
    instances: Vec<Instance<'p>>,
    by_routine: FxHashMap<CodeAddress, Vec<InstanceId>>,
    waiting: BTreeSet<InstanceId>,
    depth: usize,
}

impl<'p> std::ops::Index<InstanceId> for Solver<'p> {
    type Output = Instance<'p>;

    fn index(&self, id: InstanceId) -> &Instance<'p> {
        &self.instances[id.0]
    }
}

impl<'p> Solver<'p> {
    pub fn new(program: &'p Program, code: &'p CodeMemory) -> Self {
        let redefined = program.symbols.functions().iter().filter(|function| function.entries.len() > 1);
        Self {
            program,
            code,
            globals: FxHashMap::default(),
            last_redefinition: redefined.map(|function| function.entry()).max().unwrap_or_default(),
            instances: Vec::new(),
            by_routine: FxHashMap::default(),
            waiting: BTreeSet::new(),
            depth: 0,
        }
    }

    pub fn program(&self) -> &'p Program {
        self.program
    }

    pub fn instruction(&self, address: CodeAddress) -> Option<Instruction> {
        self.code.get(address)
    }

    /// What is known of an unlabeled global that a statement has assigned.
    pub fn global(&self, number: i64) -> Option<Fact> {
        self.globals.get(&number).copied()
    }

    /// CODE is as the last redefinition left it, so little can be said about a statement before that.
    pub fn is_before_a_redefinition(&self, address: CodeAddress) -> bool {
        address < self.last_redefinition
    }

    /// The routine with any arguments, worked out. Statements must be asked for in order.
    pub fn general(&mut self, routine: &'p Routine) -> InstanceId {
        let is_new_statement = routine.kind == RoutineKind::Main && !self.by_routine.contains_key(&routine.code.start);
        let id = self.given(routine, &vec![Types::ANY; routine.parameters.len()]);
        if is_new_statement && let Some((global, fact)) = self[id].seen.assigns {
            // The statement may fail, and leave the value that was there.
            self.globals.entry(global).and_modify(|old| *old = old.or(fact)).or_insert(fact);
        }
        id
    }

    /// The routine with the arguments that it accepts, so that a late use shows what an early one works on.
    pub fn typed(&mut self, routine: &'p Routine) -> InstanceId {
        let general = self.general(routine);
        self.given(routine, &self.accepted(general))
    }

    /// The routine with arguments of these `types`, worked out.
    pub fn given(&mut self, routine: &'p Routine, types: &[Types]) -> InstanceId {
        let shapes = types.iter().map(|types| ArgumentShape { types: *types, function: None });
        let id = self.instance(routine, shapes.collect());
        while let Some(next) = self.waiting.pop_last() {
            self.evaluate(next);
        }
        id
    }

    pub fn accepted(&self, id: InstanceId) -> Vec<Types> {
        self[id].summary.accepts.clone().unwrap_or_else(|| vec![Types::ANY; self[id].shapes.len()])
    }

    /// The instance that a call from `caller` uses. `caller` is looked at again whenever more is learnt of it.
    pub fn callee(&mut self, caller: InstanceId, routine: &'p Routine, mut shapes: Vec<ArgumentShape>) -> InstanceId {
        if self.instances_of(routine).len() >= MOST_INSTANCES && self.find(routine, &shapes).is_none() {
            shapes.fill(ArgumentShape { types: Types::ANY, function: None });
        }
        let id = self.instance(routine, shapes);
        self.instances[id.0].callers.insert(caller);
        id
    }

    fn instances_of(&self, routine: &Routine) -> &[InstanceId] {
        self.by_routine.get(&routine.code.start).map(Vec::as_slice).unwrap_or_default()
    }

    fn find(&self, routine: &Routine, shapes: &[ArgumentShape]) -> Option<InstanceId> {
        self.instances_of(routine).iter().copied().find(|id| self[*id].shapes == shapes)
    }

    fn instance(&mut self, routine: &'p Routine, shapes: Vec<ArgumentShape>) -> InstanceId {
        if let Some(id) = self.find(routine, &shapes) {
            return id;
        }
        let id = InstanceId(self.instances.len());
        self.by_routine.entry(routine.code.start).or_default().push(id);
        self.instances.push(Instance {
            routine,
            shapes,
            summary: RoutineSummary::default(),
            seen: Observations::default(),
            callers: BTreeSet::new(),
        });
        if self.depth < DEEPEST {
            self.depth += 1;
            descend(|| self.evaluate(id));
            self.depth -= 1;
        } else {
            self.waiting.insert(id);
        }
        id
    }

    fn evaluate(&mut self, id: InstanceId) {
        let (summary, mut seen) = Pass::run(self, id);
        // There are several instances for each function, and most see one call or none.
        seen.calls.shrink_to_fit();
        seen.evidence.shrink_to_fit();
        let instance = &mut self.instances[id.0];
        let summary = summary.or(&instance.summary);
        if summary != instance.summary {
            self.waiting.extend(&instance.callers);
        }
        instance.summary = summary;
        instance.seen = seen;
    }
}

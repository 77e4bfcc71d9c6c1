//! Works out what each routine does with each shape of arguments that it is given, until nothing more is learnt.
//!
//! A summary starts as "never returns" and only grows, so a recursion ends at the least answer that holds.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::fact::Fact;
use super::flow::Pass;
use super::sharing::{Owners, Sharing};
use crate::compiler::typing::Types;
use crate::compiler::{Program, Routine, RoutineKind};
use crate::instruction::{CodeAddress, Operation};
use crate::machine::Code;
use crate::syntax::descend;

/// Shapes that one routine is looked at with. Calls with yet others use its general instance.
const MOST_INSTANCES: usize = 12;
/// How many calls deep a new instance is worked out at once. Deeper ones wait their turn.
const DEEPEST: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct InstanceId(usize);

/// What an instance is told of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub types: Types,
    pub function: Option<CodeAddress>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Summary {
    /// What each parameter can be on a path that returns or throws. Empty while there is no such path.
    pub accepts: Option<Vec<Types>>,
    pub result: Option<Fact>,
    /// Whether a path ends in a type error.
    pub fails: bool,
    /// The cells that it may change, and of those, the ones that something shows it to.
    pub changes: Owners,
    pub shown: Owners,
    /// What it may link to those cells or store in them.
    pub attached: Sharing,
}

impl Summary {
    pub fn can_end(&self) -> bool {
        self.accepts.is_some()
    }

    pub fn or(self, other: &Summary) -> Summary {
        let accepts = match (self.accepts, &other.accepts) {
            (Some(ours), Some(theirs)) => Some(ours.iter().zip(theirs).map(|(our, their)| *our | *their).collect()),
            (ours, theirs) => ours.or(theirs.clone()),
        };
        Summary {
            accepts,
            result: self.result.into_iter().chain(other.result).reduce(Fact::or),
            fails: self.fails || other.fails,
            changes: self.changes | other.changes,
            shown: self.shown | other.shown,
            attached: self.attached | other.attached,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub address: CodeAddress,
    pub operation: Operation,
    pub operands: Vec<Types>,
}

#[derive(Clone, Debug)]
pub(super) struct Call {
    pub address: CodeAddress,
    pub callee: InstanceId,
    pub arguments: Vec<Fact>,
    pub must_fail: bool,
}

/// What the latest pass over an instance met on its way.
#[derive(Clone, Debug, Default)]
pub(super) struct Seen {
    pub failures: Vec<Failure>,
    pub calls: Vec<Call>,
    /// The instructions that are shown to change cells themselves, and whose.
    pub writes: Vec<(CodeAddress, Owners)>,
    /// The global that a statement assigns.
    pub assigns: Option<(i64, Fact)>,
}

#[derive(Debug)]
pub(super) struct Instance<'p> {
    pub routine: &'p Routine,
    pub shapes: Vec<Shape>,
    pub summary: Summary,
    pub seen: Seen,
    callers: BTreeSet<InstanceId>,
}

#[derive(Debug)]
pub(super) struct Solver<'p> {
    pub program: &'p Program,
    pub code: &'p Code,
    /// The unlabeled globals, as the statements so far may have left them.
    pub globals: FxHashMap<i64, Fact>,
    /// CODE is as the last redefinition left it, so little can be said about a statement before this.
    pub last_redefinition: CodeAddress,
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
    pub fn new(program: &'p Program, code: &'p Code) -> Self {
        let redefined = program.symbols.functions().iter().filter(|function| function.entries.len() > 1);
        let last_redefinition = redefined.map(|function| function.entry()).max().unwrap_or_default();
        let (globals, instances, by_routine, waiting) = Default::default();
        Self { program, code, globals, last_redefinition, instances, by_routine, waiting, depth: 0 }
    }

    /// The routine with any arguments, worked out. Statements must be asked for in order.
    pub fn general(&mut self, routine: &'p Routine) -> InstanceId {
        let is_new = !self.by_routine.contains_key(&routine.code.start);
        let id = self.solved(routine, vec![Types::ANY; routine.parameters.len()]);
        if let Some((global, fact)) = self[id].seen.assigns.filter(|_| is_new && routine.kind == RoutineKind::Main) {
            // The statement may fail, and leave the value that was there.
            self.globals.entry(global).and_modify(|old| *old = old.or(fact)).or_insert(fact);
        }
        id
    }

    /// The routine with the arguments that it accepts, so that a late use shows what an early one works on.
    pub fn typed(&mut self, routine: &'p Routine) -> InstanceId {
        let general = self.general(routine);
        self.solved(routine, self.accepted(general))
    }

    pub fn accepted(&self, id: InstanceId) -> Vec<Types> {
        self[id].summary.accepts.clone().unwrap_or_else(|| vec![Types::ANY; self[id].shapes.len()])
    }

    fn solved(&mut self, routine: &'p Routine, types: Vec<Types>) -> InstanceId {
        let id = self.instance(routine, types.into_iter().map(|types| Shape { types, function: None }).collect());
        while let Some(next) = self.waiting.pop_last() {
            self.evaluate(next);
        }
        id
    }

    /// The instance that a call from `caller` uses. `caller` is looked at again whenever more is learnt of it.
    pub fn callee(&mut self, caller: InstanceId, routine: &'p Routine, mut shapes: Vec<Shape>) -> InstanceId {
        let known = self.by_routine.get(&routine.code.start).map_or([].as_slice(), Vec::as_slice);
        if known.len() >= MOST_INSTANCES && !known.iter().any(|id| self[*id].shapes == shapes) {
            shapes.fill(Shape { types: Types::ANY, function: None });
        }
        let id = self.instance(routine, shapes);
        self.instances[id.0].callers.insert(caller);
        id
    }

    fn instance(&mut self, routine: &'p Routine, shapes: Vec<Shape>) -> InstanceId {
        let known = self.by_routine.entry(routine.code.start).or_default();
        if let Some(id) = known.iter().find(|id| self.instances[id.0].shapes == shapes) {
            return *id;
        }
        let id = InstanceId(self.instances.len());
        known.push(id);
        let (summary, seen, callers) = Default::default();
        self.instances.push(Instance { routine, shapes, summary, seen, callers });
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
        let (summary, seen) = Pass::run(self, id);
        let instance = &mut self.instances[id.0];
        let summary = summary.or(&instance.summary);
        if summary != instance.summary {
            self.waiting.extend(&instance.callers);
        }
        (instance.summary, instance.seen) = (summary, seen);
    }
}

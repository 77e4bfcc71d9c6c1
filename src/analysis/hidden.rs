//! Decides which hidden side effects deserve a warning, and says by which path each comes about.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sharing::Owners;
use super::solver::{InstanceId, Solver};
use super::summary::SeenCall;
use crate::compiler::{Routine, RoutineKind};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::instruction::{CodeAddress, Operation};
use crate::text::{Sources, Span, brief};

/// Steps of a path that are followed.
const LONGEST_PATH: usize = 12;

/// A step on the way from a parameter to the instruction that changes it.
#[derive(Clone, Copy, Debug)]
enum Handover<'p> {
    /// The call at this address passes it on.
    Passed(CodeAddress, &'p Routine),
    /// The instruction at this address changes it.
    Changed(CodeAddress),
}

impl Handover<'_> {
    fn address(self) -> CodeAddress {
        match self {
            Handover::Passed(address, _) | Handover::Changed(address) => address,
        }
    }
}

struct HiddenEffects<'a, 'p> {
    solver: &'a Solver<'p>,
    sources: &'a Sources,
}

/// `instances` are those of every statement, function and lambda.
pub(super) fn warnings(solver: &Solver<'_>, instances: &[InstanceId], sources: &Sources) -> Vec<Diagnostic> {
    let effects = HiddenEffects { solver, sources };
    let calls = instances.iter().flat_map(|id| &solver[*id].seen.calls);
    let mut warnings: Vec<Diagnostic> = calls.filter_map(|call| effects.changed_global(call)).collect();
    for id in effects.uncalled(instances) {
        warnings.extend(effects.changed_parameters(id).filter_map(|index| effects.changed_parameter(id, index)));
    }
    warnings
}

/// The cells of the argument at `index` that the callee is shown to change, as the caller knows them.
fn changed_part(solver: &Solver<'_>, call: &SeenCall, index: usize) -> Owners {
    solver[call.callee].summary.shown.within_argument(index, call.arguments[index].sharing)
}

impl<'p> HiddenEffects<'_, 'p> {
    fn span(&self, address: CodeAddress) -> Span {
        self.solver.program().info.site(address).map(|site| site.span).unwrap_or_default()
    }

    fn text(&self, span: Span) -> String {
        brief(self.sources.text(span), 40)
    }

    fn changed_parameters(&self, id: InstanceId) -> impl Iterator<Item = usize> {
        let instance = &self.solver[id];
        let is_pure_function = instance.routine.kind == RoutineKind::Function { star: false };
        (0..instance.shapes.len()).filter(move |index| is_pure_function && instance.summary.shown.has_parameter(*index))
    }

    fn entry(&self, id: InstanceId) -> CodeAddress {
        self.solver[id].routine.code.start
    }

    /// The other routines that `routine` calls or passes on.
    fn named_by(&self, routine: &Routine) -> Vec<CodeAddress> {
        let mut named: Vec<CodeAddress> = Vec::new();
        for instruction in routine.addresses().filter_map(|address| self.solver.instruction(address)) {
            if matches!(instruction.operation, Operation::Call | Operation::PushFunction)
                && let Some(entry) = CodeAddress::from_word(instruction.operand)
                && entry != routine.code.start
            {
                named.push(entry);
            }
        }
        named
    }

    /// The functions that change a parameter and that nothing else calls. Where a function is called, its caller
    /// answers for what it hands over. Of a group that only call each other, the first stands for all.
    fn uncalled(&self, instances: &[InstanceId]) -> Vec<InstanceId> {
        let callees: FxHashMap<CodeAddress, Vec<CodeAddress>> =
            instances.iter().map(|id| (self.entry(*id), self.named_by(self.solver[*id].routine))).collect();
        let called: FxHashSet<CodeAddress> = callees.values().flatten().copied().collect();
        let mut in_turn = instances.to_vec();
        in_turn.sort_by_key(|id| (self.changed_parameters(*id).next().is_some(), called.contains(&self.entry(*id))));

        let mut answered_for: FxHashSet<CodeAddress> = FxHashSet::default();
        let mut uncalled: Vec<InstanceId> = Vec::new();
        for id in in_turn {
            if !answered_for.contains(&self.entry(id)) {
                uncalled.push(id);
            }
            let mut pending = vec![self.entry(id)];
            while let Some(next) = pending.pop() {
                if answered_for.insert(next)
                    && let Some(named) = callees.get(&next)
                {
                    pending.extend(named);
                }
            }
        }
        uncalled
    }

    /// The calls that pass the parameter at `index` on, and last, the instruction that changes it.
    fn path(&self, mut id: InstanceId, mut index: usize) -> Vec<Handover<'p>> {
        let mut path: Vec<Handover<'p>> = Vec::new();
        let mut visited: Vec<(InstanceId, usize)> = Vec::new();
        while path.len() < LONGEST_PATH {
            visited.push((id, index));
            let seen = &self.solver[id].seen;
            if let Some((address, _)) = seen.writes.iter().find(|(_, owners)| owners.has_parameter(index)) {
                path.push(Handover::Changed(*address));
                break;
            }
            let mut handed =
                seen.calls.iter().flat_map(|call| (0..call.arguments.len()).map(move |given| (call, given)));
            let is_next = |&(call, given): &(&SeenCall, usize)| {
                changed_part(self.solver, call, given).has_parameter(index) && !visited.contains(&(call.callee, given))
            };
            let Some((call, given)) = handed.find(is_next) else { break };
            path.push(Handover::Passed(call.address, self.solver[call.callee].routine));
            id = call.callee;
            index = given;
        }
        path
    }

    fn is_sum(&self, address: CodeAddress) -> bool {
        self.solver.instruction(address).is_some_and(|instruction| instruction.operation == Operation::Add)
    }

    /// Whether the last operand of the instruction at `address` is a list's first element.
    fn ends_in_head(&self, address: CodeAddress) -> bool {
        self.solver.instruction(address.offset(-1)).is_some_and(|before| before.operation == Operation::Head)
    }

    fn explain(&self, mut warning: Diagnostic, path: &[Handover<'p>]) -> Diagnostic {
        for step in path {
            let deed = match *step {
                Handover::Passed(_, callee) => format!("hands it on to `{}`", callee.name),
                Handover::Changed(address) if self.is_sum(address) => {
                    let joined = if self.ends_in_head(address) {
                        "the element after the `+`, which fails unless that is a list; `L+[x]` adds an element"
                    } else {
                        "the list after the `+`"
                    };
                    format!("links its last cell to {joined}")
                }
                Handover::Changed(_) => "stores in one of its cells, through a name that shares them".to_owned(),
            };
            let span = self.span(step.address());
            warning = warning.with_note(format!("`{}` at {} {deed}", self.text(span), self.sources.place(span)));
        }
        warning
    }

    /// The expression at `address`, with a copy made of its operand `from_last` places before the last.
    fn with_copy(&self, address: CodeAddress, from_last: usize) -> Option<String> {
        let info = &self.solver.program().info;
        let span = self.span(address);
        let mut partials = info.partials_at(address);
        // A function value lies on top of its arguments, though it is written before them.
        if info.call_at(address).is_some() {
            partials.pop_if(|last| last.span.start == span.start);
        }
        let operand = partials.iter().rev().nth(from_last)?.span;
        if !span.contains(operand) {
            return None;
        }
        let before = self.sources.text(Span { end: operand.end, ..span });
        let after = self.sources.text(Span { start: operand.end, ..span });
        Some(brief(&format!("{before}[:]{after}"), 60))
    }

    fn changed_parameter(&self, id: InstanceId, index: usize) -> Option<Diagnostic> {
        let routine = self.solver[id].routine;
        let function = &routine.name;
        let name = &routine.parameters[index].name;
        let path = self.path(id, index);
        let first = path.first()?.address();
        let is_own = self.solver[id].summary.shown.meets(Owners::level(index, 0));
        let what = if is_own {
            format!("its argument `{name}`")
        } else {
            format!("a list or json inside its argument `{name}`")
        };
        let copy = match self.with_copy(first, 1) {
            Some(copy) if self.is_sum(first) => format!("copy first, as in `{copy}`"),
            _ if is_own => format!("work on a copy, `{name}[:]`"),
            _ => "copy the inner one with `[:]` first".to_owned(),
        };
        let warning =
            Diagnostic::new(ErrorCode::HiddenEffect, format!("`{function}` has no `*`, yet it changes {what}"))
                .at(self.span(first))
                .with_help(format!("{copy}; or if the change is meant, say so with a star: `{function}*(…)`"));
        Some(self.explain(warning, &path))
    }

    fn changed_global(&self, call: &SeenCall) -> Option<Diagnostic> {
        let callee = self.solver[call.callee].routine;
        if !callee.is_pure() {
            return None;
        }
        let given = callee.given().len();
        let held = callee.parameters.len();
        let index = (0..held).find(|index| changed_part(self.solver, call, *index).meets(Owners::GLOBALS))?;
        let function = &callee.name;
        let name = &callee.parameters[index].name;
        if index >= given || callee.parameters[index].arity.is_some() {
            return Some(self.changed_capture(call, index));
        }
        let message =
            format!("this call changes a global: `{function}` has no `*`, yet it changes its argument `{name}`");
        let is_own = self.solver[call.callee].summary.shown.meets(Owners::level(index, 0));
        let copy = match self.with_copy(call.address, given - 1 - index) {
            Some(copy) if is_own => format!("pass a copy, as in `{copy}`"),
            _ => "copy the list that is changed with `[:]` first".to_owned(),
        };
        let warning = Diagnostic::new(ErrorCode::ChangesGlobal, message)
            .at(self.span(call.address))
            .with_help(format!("{copy}; or if the change is meant, say so with a star: `{function}*(…)`"));
        Some(self.explain(warning, &self.path(call.callee, index)))
    }

    /// The global's cells are held by a closure: the callee itself, or its argument at `index`.
    fn changed_capture(&self, call: &SeenCall, index: usize) -> Diagnostic {
        let callee = self.solver[call.callee].routine;
        let name = &callee.parameters[index].name;
        let how = if index < callee.given().len() {
            format!("the lambda given as `{name}` changes a list or json that it has captured")
        } else {
            format!("the lambda changes `{name}`, which it has captured")
        };
        let warning = Diagnostic::new(ErrorCode::ChangesGlobal, format!("this call changes a global: {how}"))
            .at(self.span(call.address))
            .with_help("have the lambda copy it with `[:]` first");
        self.explain(warning, &self.path(call.callee, index))
    }
}

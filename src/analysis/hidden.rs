//! Decides which hidden side effects deserve a warning, and says by which path each comes about.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sharing::{LEVELS, Owners};
use super::solver::{Call, InstanceId, Solver};
use crate::compiler::{Routine, RoutineKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::{CodeAddress, Operation};
use crate::text::{Sources, Span, brief};

/// Steps of a path that are followed.
const LONGEST_PATH: usize = 12;

struct Reporter<'a, 'p> {
    solver: &'a Solver<'p>,
    sources: &'a Sources,
}

/// `instances` are those of every statement, function and lambda.
pub(super) fn warnings(solver: &Solver<'_>, instances: &[InstanceId], sources: &Sources) -> Vec<Diagnostic> {
    let reporter = Reporter { solver, sources };
    let calls = instances.iter().flat_map(|id| &solver[*id].seen.calls);
    let mut warnings: Vec<Diagnostic> = calls.filter_map(|call| reporter.changed_global(call)).collect();
    for id in reporter.uncalled(instances) {
        warnings.extend(reporter.changed_parameters(id).filter_map(|index| reporter.changed_parameter(id, index)));
    }
    warnings
}

/// The cells of the argument at `index` that the callee is shown to change, as the caller knows them.
fn changed_part(solver: &Solver<'_>, call: &Call, index: usize) -> Owners {
    let shown = solver[call.callee].summary.shown;
    let levels = (0..LEVELS).filter(|level| shown.meets(Owners::level(index, *level)));
    levels.fold(Owners::NONE, |all, level| all | call.arguments[index].sharing.0[level])
}

impl Reporter<'_, '_> {
    fn span(&self, address: CodeAddress) -> Span {
        self.solver.program.info.site(address).map(|site| site.span).unwrap_or_default()
    }

    fn text(&self, span: Span) -> String {
        brief(self.sources.text(span), 40)
    }

    fn changed_parameters(&self, id: InstanceId) -> impl Iterator<Item = usize> {
        let instance = &self.solver[id];
        let is_pure_function = instance.routine.kind == RoutineKind::Function { star: false };
        (0..instance.shapes.len()).filter(move |index| is_pure_function && instance.summary.shown.has_parameter(*index))
    }

    /// The functions that change a parameter and that nothing else calls. Where a function is called, its caller
    /// answers for what it hands over. Of a group that only call each other, the first stands for all.
    fn uncalled(&self, instances: &[InstanceId]) -> Vec<InstanceId> {
        let named_by = |routine: &Routine| -> Vec<CodeAddress> {
            let instructions = routine.addresses().filter_map(|address| self.solver.code.get(address));
            let naming =
                instructions.filter(|each| matches!(each.operation, Operation::Call | Operation::PushFunction));
            naming.map(|each| CodeAddress(each.operand as u32)).filter(|entry| *entry != routine.code.start).collect()
        };
        let callees: FxHashMap<CodeAddress, Vec<CodeAddress>> = instances
            .iter()
            .map(|id| self.solver[*id].routine)
            .map(|routine| (routine.code.start, named_by(routine)))
            .collect();
        let called: FxHashSet<CodeAddress> = callees.values().flatten().copied().collect();
        let mut in_turn = instances.to_vec();
        in_turn.sort_by_key(|id| {
            (self.changed_parameters(*id).next().is_some(), called.contains(&self.solver[*id].routine.code.start))
        });
        let (mut answered, mut uncalled) = (FxHashSet::default(), Vec::new());
        for id in in_turn {
            let start = self.solver[id].routine.code.start;
            uncalled.extend((!answered.contains(&start)).then_some(id));
            let mut pending = vec![start];
            while let Some(next) = pending.pop() {
                if answered.insert(next) {
                    pending.extend(callees.get(&next).into_iter().flatten());
                }
            }
        }
        uncalled
    }

    /// The calls that pass the parameter at `index` on, and last, the instruction that changes it.
    fn path(&self, mut id: InstanceId, mut index: usize) -> Vec<(CodeAddress, Option<&Routine>)> {
        let (mut path, mut visited) = (Vec::new(), Vec::new());
        while path.len() < LONGEST_PATH {
            visited.push((id, index));
            let seen = &self.solver[id].seen;
            if let Some((address, _)) = seen.writes.iter().find(|(_, owners)| owners.has_parameter(index)) {
                path.push((*address, None));
                break;
            }
            let mut handed =
                seen.calls.iter().flat_map(|call| (0..call.arguments.len()).map(move |given| (call, given)));
            let is_next = |(call, given): &(&Call, usize)| {
                changed_part(self.solver, call, *given).has_parameter(index)
                    && !visited.contains(&(call.callee, *given))
            };
            let Some((call, given)) = handed.find(is_next) else { break };
            path.push((call.address, Some(self.solver[call.callee].routine)));
            (id, index) = (call.callee, given);
        }
        path
    }

    /// Whether the last operand of the instruction at `address` is a list's first element.
    fn ends_in_head(&self, address: CodeAddress) -> bool {
        self.solver.code.get(address.offset(-1)).is_some_and(|before| before.operation == Operation::Head)
    }

    fn explain(&self, warning: Diagnostic, path: &[(CodeAddress, Option<&Routine>)]) -> Diagnostic {
        path.iter().fold(warning, |warning, (address, callee)| {
            let (text, place) = (self.text(self.span(*address)), self.sources.place(self.span(*address)));
            warning.with_note(match (callee, self.solver.code.get(*address).map(|instruction| instruction.operation)) {
                (Some(callee), _) => format!("`{text}` at {place} hands it on to `{}`", callee.name),
                (None, Some(Operation::Add)) => {
                    let joined = if self.ends_in_head(*address) {
                        "the element after the `+`, which fails unless that is a list; `L+[x]` adds an element"
                    } else {
                        "the list after the `+`"
                    };
                    format!("`{text}` at {place} links its last cell to {joined}")
                }
                (None, _) => format!("`{text}` at {place} stores in one of its cells, through a name that shares them"),
            })
        })
    }

    /// The expression at `address`, with a copy made of its operand `from_last` places before the last.
    fn with_copy(&self, address: CodeAddress, from_last: usize) -> Option<String> {
        let mut partials = self.solver.program.info.partials_at(address);
        let span = self.span(address);
        // A function value lies on top of its arguments, though it is written before them.
        partials.pop_if(|last| last.span.start == span.start && self.solver.program.info.call_at(address).is_some());
        let operand = partials
            .iter()
            .rev()
            .nth(from_last)
            .map(|partial| partial.span)
            .filter(|operand| span.contains(*operand))?;
        let (before, after) = (Span { end: operand.end, ..span }, Span { start: operand.end, ..span });
        Some(brief(&format!("{}[:]{}", self.sources.text(before), self.sources.text(after)), 60))
    }

    fn changed_parameter(&self, id: InstanceId, index: usize) -> Option<Diagnostic> {
        let (routine, path) = (self.solver[id].routine, self.path(id, index));
        let (function, name, (first, _)) = (&routine.name, &routine.parameters[index].name, *path.first()?);
        let is_own = self.solver[id].summary.shown.meets(Owners::level(index, 0));
        let what = if is_own {
            format!("its argument `{name}`")
        } else {
            format!("a list or json inside its argument `{name}`")
        };
        let is_sum = self.solver.code.get(first)?.operation == Operation::Add;
        let copy = match self.with_copy(first, 1).filter(|_| is_sum) {
            Some(copy) => format!("copy first, as in `{copy}`"),
            None if is_own => format!("work on a copy, `{name}[:]`"),
            None => "copy the inner one with `[:]` first".to_owned(),
        };
        let warning = Diagnostic::new(Code::HiddenEffect, format!("`{function}` has no `*`, yet it changes {what}"))
            .at(self.span(first))
            .with_help(format!("{copy}; or if the change is meant, say so with a star: `{function}*(…)`"));
        Some(self.explain(warning, &path))
    }

    fn changed_global(&self, call: &Call) -> Option<Diagnostic> {
        let callee = Some(self.solver[call.callee].routine).filter(|callee| callee.is_pure())?;
        let (given, held) = (callee.given().len(), callee.parameters.len());
        let index = (0..held).find(|index| changed_part(self.solver, call, *index).meets(Owners::GLOBALS))?;
        let (function, name) = (&callee.name, &callee.parameters[index].name);
        if index >= given || callee.parameters[index].arity.is_some() {
            return Some(self.changed_capture(call, index));
        }
        let message =
            format!("this call changes a global: `{function}` has no `*`, yet it changes its argument `{name}`");
        let is_own = self.solver[call.callee].summary.shown.meets(Owners::level(index, 0));
        let copy = match self.with_copy(call.address, given - 1 - index).filter(|_| is_own) {
            Some(copy) => format!("pass a copy, as in `{copy}`"),
            None => "copy the list that is changed with `[:]` first".to_owned(),
        };
        let warning = Diagnostic::new(Code::ChangesGlobal, message)
            .at(self.span(call.address))
            .with_help(format!("{copy}; or if the change is meant, say so with a star: `{function}*(…)`"));
        Some(self.explain(warning, &self.path(call.callee, index)))
    }

    /// The global's cells are held by a closure: the callee itself, or its argument at `index`.
    fn changed_capture(&self, call: &Call, index: usize) -> Diagnostic {
        let callee = self.solver[call.callee].routine;
        let name = &callee.parameters[index].name;
        let how = if index < callee.given().len() {
            format!("the lambda given as `{name}` changes a list or json that it has captured")
        } else {
            format!("the lambda changes `{name}`, which it has captured")
        };
        let warning = Diagnostic::new(Code::ChangesGlobal, format!("this call changes a global: {how}"))
            .at(self.span(call.address))
            .with_help("have the lambda copy it with `[:]` first");
        self.explain(warning, &self.path(call.callee, index))
    }
}

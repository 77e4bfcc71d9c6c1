//! `check`: infers types and finds hidden side effects, by running CODE on sets of values instead of values.

mod calls;
mod fact;
mod flow;
mod hidden;
mod sharing;
mod solver;
mod state;

#[cfg(test)]
mod tests;

use std::fmt;
use std::rc::Rc;

use solver::Solver;

use crate::compiler::typing::Types;
use crate::compiler::{Definition, Program, Role, Routine, RoutineKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::machine;
use crate::text::{Sources, Span, brief};

/// What a parameter or a result can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Value(Types),
    /// With its arity.
    Function(usize),
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Kind::Value(types) => types.fmt(formatter),
            Kind::Function(arity) => write!(formatter, "function/{arity}"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Rc<str>,
    pub kind: Kind,
    /// Whether a call may change the list or json that it is given, or one inside that.
    pub may_change: bool,
    /// Whether the result may share cells with it.
    pub may_share: bool,
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub name: Rc<str>,
    pub star: bool,
    pub parameters: Vec<Parameter>,
    pub result: Kind,
    pub span: Span,
}

impl fmt::Display for Signature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameters: Vec<_> = self.parameters.iter().map(|each| format!("{}: {}", each.name, each.kind)).collect();
        let star = if self.star { "*" } else { "" };
        write!(formatter, "{}{star}({}) -> {}", self.name, parameters.join(", "), self.result)
    }
}

#[derive(Debug, Default)]
pub struct Findings {
    pub signatures: Vec<Signature>,
    /// In order of place.
    pub warnings: Vec<Diagnostic>,
}

/// The signature of one function, for `!about`.
pub fn signature_of(program: &Program, code: &machine::Code, function: &Definition) -> Option<String> {
    let routine = program.info.routine_at(function.entry())?;
    Some(Solver::new(program, code).signature(routine).to_string())
}

/// Looks at every statement, and at the last definition of every function.
pub fn analyse(program: &Program, code: &machine::Code, sources: &Sources) -> Findings {
    let mut solver = Solver::new(program, code);
    let mut findings = Findings::default();
    let (mut looked_at, mut is_replaced) = (Vec::new(), false);
    for routine in program.info.routines() {
        // A lambda follows the routine that it is written in, and is replaced with it.
        is_replaced = match routine.kind {
            RoutineKind::Lambda => is_replaced,
            RoutineKind::Function { .. } => {
                program.symbols.function(&routine.name).is_none_or(|last| last.entry() != routine.code.start)
            }
            _ => program.info.site(routine.code.start).is_none_or(|site| site.role == Role::Assembly),
        };
        if is_replaced {
            continue;
        }
        let instance = solver.general(routine);
        findings.warnings.extend(failures(&mut solver, instance, sources));
        if matches!(routine.kind, RoutineKind::Function { .. }) {
            findings.signatures.push(solver.signature(routine));
        }
        looked_at.push(solver.typed(routine));
    }
    findings.warnings.extend(hidden::warnings(&solver, &looked_at, sources));
    findings.warnings.sort_by_key(|warning| warning.span);
    findings.warnings.dedup_by(|one, other| (one.span, one.code) == (other.span, other.code));
    findings
}

/// The operations and calls of one instance that must fail.
fn failures(solver: &mut Solver<'_>, instance: solver::InstanceId, sources: &Sources) -> Vec<Diagnostic> {
    let seen = solver[instance].seen.clone();
    let info = &solver.program.info;
    let mut warnings = Vec::new();
    for failure in &seen.failures {
        let error = crate::compiler::typing::mismatch(failure.operation, &failure.operands);
        let warning = Diagnostic::new(Code::MustFail, format!("this must fail: {}", error.message));
        warnings.extend(
            info.site(failure.address).map(|site| warning.with_optional_help(error.help.clone()).at(site.span)),
        );
    }
    for call in seen.calls.iter().filter(|call| call.must_fail) {
        let callee = solver[call.callee].routine;
        // A function that fails whatever it is given has its own warning.
        let general = solver.general(callee);
        let Some(site) = info.site(call.address).filter(|_| solver[general].summary.can_end()) else { continue };
        let signature = solver.signature(callee);
        let unfit =
            signature.parameters.iter().zip(&call.arguments).find_map(|(parameter, given)| match parameter.kind {
                Kind::Value(wanted) if (wanted & given.types).is_empty() => Some(format!(
                    "`{}` must be {}, not {}",
                    parameter.name,
                    wanted.described(),
                    given.types.described()
                )),
                _ => None,
            });
        let why = unfit.unwrap_or_else(|| format!("these arguments do not go together in `{}`", callee.name));
        let message = format!("`{}` must fail: {why}", brief(sources.text(site.span), 40));
        warnings.push(Diagnostic::new(Code::MustFail, message).at(site.span).with_note(signature.to_string()));
    }
    warnings
}

impl<'p> Solver<'p> {
    fn signature(&mut self, routine: &'p Routine) -> Signature {
        let (general, typed) = (self.general(routine), self.typed(routine));
        let (accepted, summary) = (self.accepted(general), &self[typed].summary);
        let parameters = routine.given().iter().enumerate().map(|(index, slot)| Parameter {
            name: Rc::clone(&slot.name),
            kind: slot.arity.map_or(Kind::Value(accepted[index]), Kind::Function),
            may_change: summary.changes.has_parameter(index),
            may_share: summary.result.is_some_and(|result| result.sharing.all().has_parameter(index)),
        });
        let result = summary.result.map_or(Types::NONE, |result| result.types);
        Signature {
            name: Rc::clone(&routine.name),
            star: routine.kind == RoutineKind::Function { star: true },
            parameters: parameters.collect(),
            result: routine.result_arity.map_or(Kind::Value(result), Kind::Function),
            span: routine.span,
        }
    }
}

//! `check`: infers types and finds hidden side effects, by running CODE on sets of values instead of values.

mod fact;
mod failures;
mod hidden;
mod pass;
mod sharing;
mod signature;
mod solver;
mod state;
mod summary;
mod usual;

#[cfg(test)]
mod tests;

pub use signature::Signature;
use solver::{InstanceId, Solver};
use usual::UsualTypes;

use crate::compiler::{Definition, Program, Role, Routine, RoutineKind};
use crate::diagnostic::Diagnostic;
use crate::machine;
use crate::text::Sources;

#[derive(Debug, Default)]
pub struct Findings {
    pub signatures: Vec<Signature>,
    /// In order of place.
    pub warnings: Vec<Diagnostic>,
}

/// The signature of one function, as `check` prints it.
pub fn signature_of(program: &Program, code: &machine::CodeMemory, function: &Definition) -> Option<String> {
    let routine = program.info.routine_at(function.entry())?;
    let mut solver = Solver::new(program, code);
    let routines = routines_in_force(program);
    solve_in_order(&mut solver, &routines);
    let usual = UsualTypes::infer(&mut solver, &routines);
    Some(Signature::new(&mut solver, &usual, routine).to_string())
}

/// Looks at every statement, and at the last definition of every function.
pub fn analyse(program: &Program, code: &machine::CodeMemory, sources: &Sources) -> Findings {
    let mut solver = Solver::new(program, code);
    let routines = routines_in_force(program);
    let instances = solve_in_order(&mut solver, &routines);
    let usual = UsualTypes::infer(&mut solver, &routines);

    let mut findings = Findings::default();
    for routine in routines {
        findings.warnings.extend(failures::warnings(&mut solver, &usual, routine, sources));
        if matches!(routine.kind, RoutineKind::Function { .. }) {
            findings.signatures.push(Signature::new(&mut solver, &usual, routine));
        }
    }
    findings.warnings.extend(hidden::warnings(&solver, &instances, sources));
    findings.warnings.sort_by_key(|warning| warning.span);
    findings.warnings.dedup_by_key(|warning| (warning.span, warning.code));
    findings
}

/// The statements, and the functions and lambdas that no redefinition has replaced, in the program's order.
fn routines_in_force(program: &Program) -> Vec<&Routine> {
    let mut in_force: Vec<&Routine> = Vec::new();
    let mut is_left_out = false;
    for routine in program.info.routines() {
        is_left_out = match routine.kind {
            // A lambda follows the routine that it is written in, and is replaced with it.
            RoutineKind::Lambda => is_left_out,
            RoutineKind::Function { .. } => {
                program.symbols.function(&routine.name).is_none_or(|last| last.entry() != routine.code.start)
            }
            _ => program.info.site(routine.code.start).is_none_or(|site| site.role == Role::Assembly),
        };
        if !is_left_out {
            in_force.push(routine);
        }
    }
    in_force
}

/// The order matters: a statement sees the globals as those before it have left them.
fn solve_in_order<'p>(solver: &mut Solver<'p>, routines: &[&'p Routine]) -> Vec<InstanceId> {
    routines.iter().map(|routine| solver.typed(routine)).collect()
}

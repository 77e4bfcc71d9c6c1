//! Warns of the operations and calls that must fail whenever a run reaches them.

use super::signature::{Signature, SignatureType};
use super::solver::Solver;
use super::summary::SeenCall;
use super::usual::UsualTypes;
use crate::compiler::{Routine, typing};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::text::{Sources, brief};

pub(super) fn warnings<'p>(
    solver: &mut Solver<'p>,
    usual: &UsualTypes,
    routine: &'p Routine,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let instance = solver.general(routine);
    let seen = solver[instance].seen.clone();
    let info = &solver.program().info;
    let mut warnings: Vec<Diagnostic> = Vec::new();
    for failure in &seen.failures {
        let Some(site) = info.site(failure.address) else { continue };
        let error = typing::mismatch(failure.operation, &failure.operands, failure.dialect);
        let warning = Diagnostic::new(ErrorCode::MustFail, format!("this must fail: {}", error.message));
        warnings.push(warning.with_optional_help(error.help.clone()).at(site.span));
    }
    for call in seen.calls.iter().filter(|call| call.must_fail) {
        let Some(site) = info.site(call.address) else { continue };
        let callee = solver[call.callee].routine;
        let general = solver.general(callee);
        // A function that fails whatever it is given has its own warning.
        if !solver[general].summary.can_end() {
            continue;
        }
        let signature = Signature::new(solver, usual, callee);
        let message = format!("`{}` must fail: {}", brief(sources.text(site.span), 40), misfit(call, &signature));
        warnings.push(Diagnostic::new(ErrorCode::MustFail, message).at(site.span).with_note(signature.to_string()));
    }
    warnings
}

/// Names the first argument that the callee cannot take.
fn misfit(call: &SeenCall, signature: &Signature) -> String {
    for (parameter, given) in signature.parameters.iter().zip(&call.arguments) {
        if let SignatureType::Value(wanted) = parameter.kind
            && (wanted & given.types).is_empty()
        {
            return format!("`{}` must be {}, not {}", parameter.name, wanted.described(), given.types.described());
        }
    }
    format!("these arguments do not go together in `{}`", signature.name)
}

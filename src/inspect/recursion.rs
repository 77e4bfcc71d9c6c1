//! The calls of a function that lead back to it, read from CODE.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::CompiledCode;
use crate::compiler::{CallSite, Routine, RoutineKind};
use crate::instruction::{CodeAddress, Operation};
use crate::text::Source;

#[derive(Clone, Debug)]
pub struct RecursiveCall {
    pub site: CallSite,
    /// It runs in the frame of a lambda that the function has made.
    pub is_in_lambda: bool,
}

#[derive(Clone, Debug)]
pub struct Recursion {
    pub name: Rc<str>,
    /// Where the function is defined.
    pub source: Rc<Source>,
    /// In the order of the source. There are none if it is not recursive.
    pub calls: Vec<RecursiveCall>,
}

/// The function that the instruction at `address` calls or pushes, if it names one.
fn function_named(code: CompiledCode<'_>, address: CodeAddress) -> Option<&Rc<Routine>> {
    let instruction = code.instruction(address)?;
    match instruction.operation {
        Operation::Call | Operation::PushFunction => {
            code.info().routine_at(CodeAddress::from_word(instruction.operand)?)
        }
        Operation::MoveArguments => code.info().routine_at(address),
        _ => None,
    }
}

fn leads_to(code: CompiledCode<'_>, first: &Routine, wanted: &Routine) -> bool {
    let mut waiting: Vec<&Routine> = vec![first];
    let mut seen: FxHashSet<CodeAddress> = FxHashSet::default();
    while let Some(routine) = waiting.pop() {
        if routine.code == wanted.code {
            return true;
        }
        if seen.insert(routine.code.start) {
            waiting.extend(routine.addresses().filter_map(|address| function_named(code, address)).map(Rc::as_ref));
        }
    }
    false
}

impl Recursion {
    pub fn of(code: CompiledCode<'_>, function: &Routine) -> Self {
        let routines = code.info().routines();
        let later = &routines[routines.partition_point(|routine| routine.code.start <= function.code.start)..];
        let lambdas = later.iter().map(Rc::as_ref).take_while(|routine| routine.kind == RoutineKind::Lambda);
        let mut calls: Vec<RecursiveCall> = Vec::new();
        for address in std::iter::once(function).chain(lambdas).flat_map(Routine::addresses) {
            if let Some(site) = code.info().call_at(address)
                && function_named(code, address).is_some_and(|callee| leads_to(code, callee, function))
            {
                calls.push(RecursiveCall { site: *site, is_in_lambda: !function.code.contains(&address) });
            }
        }
        calls.sort_by_key(|call| call.site.span);
        let source = Rc::clone(code.sources().get(function.span.source));
        Self { name: Rc::clone(&function.name), source, calls }
    }

    /// That of the first recursive function among `routines`, or else among those that the last of them calls.
    pub fn nearest(code: CompiledCode<'_>, routines: &[&Routine]) -> Option<Self> {
        let addresses = routines.last()?.addresses().rev().filter(|address| code.info().call_at(*address).is_some());
        let called = addresses.filter_map(|address| function_named(code, address)).map(Rc::as_ref);
        let functions = routines.iter().copied().chain(called).filter(|routine| routine.kind != RoutineKind::Main);
        functions.map(|function| Self::of(code, function)).find(|recursion| !recursion.calls.is_empty())
    }
}

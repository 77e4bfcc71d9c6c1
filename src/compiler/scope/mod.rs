//! What a name means where it stands. This is the one resolver, for statements, functions and the debugger.

mod unknown;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::info::{Home, Routine, Slot};
use super::symbols::{FunctionId, GlobalId, Label, Symbols};
use super::{Compiled, Horizon};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::instruction::{CodeAddress, MOST_SLOTS, Operation};
use crate::syntax::tree::{Expression, ExpressionKind, Function, Name, Parameter, Variable, full_name};

pub(super) enum Meaning {
    Variable(Load),
    Function(KnownFunction),
}

/// The instruction that pushes a variable's address.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub operation: Operation,
    pub number: i64,
    /// Present if the variable holds a function.
    pub arity: Option<usize>,
}

impl Load {
    pub fn global(id: GlobalId) -> Self {
        Self { operation: Operation::LoadGlobal, number: i64::from(id.0), arity: None }
    }
}

#[derive(Clone, Debug)]
pub(super) struct KnownFunction {
    pub id: FunctionId,
    pub tree: Rc<Function>,
    pub entry: CodeAddress,
}

/// What a name stands for, for those outside the compiler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// By its index among the routine's parameters.
    Parameter(usize),
    Local(usize),
    Global(GlobalId),
    Function,
}

/// The names in sight of one routine.
pub(super) struct Scope<'a> {
    pub symbols: &'a Symbols,
    pub routine: &'a Routine,
    /// True in a statement and in the debugger's expressions, but not in the lambdas inside them.
    pub sees_globals: bool,
    /// The function whose definition this is, which may call itself before it is known.
    pub defining: Option<&'a KnownFunction>,
    /// Present when compiling for an earlier moment of a run.
    pub horizon: Option<Horizon>,
}

impl<'a> Scope<'a> {
    pub fn of_statement(symbols: &'a Symbols, routine: &'a Routine) -> Self {
        Self { symbols, routine, sees_globals: true, defining: None, horizon: None }
    }

    pub fn resolve(&self, variable: &Variable) -> Compiled<Meaning> {
        self.find(variable).ok_or_else(|| self.unresolved(variable))
    }

    pub fn find(&self, variable: &Variable) -> Option<Meaning> {
        let name = &variable.name.text;
        match &variable.label {
            Some(label) => self.labeled_name(&label.text, name),
            None => self.slot(name).map(Meaning::Variable).or_else(|| self.bare_name(name)),
        }
    }

    /// `LABEL.f` can be called from anywhere, but a function must list the label to see `LABEL.x`.
    fn labeled_name(&self, label: &Rc<str>, name: &Rc<str>) -> Option<Meaning> {
        let meaning = self.member(Some(label), name)?;
        let is_listed = self.routine.home == Home::StarFunction && self.routine.labels.contains(label);
        if matches!(meaning, Meaning::Function(_)) || self.sees_globals || is_listed { Some(meaning) } else { None }
    }

    /// The first place that has the name decides, even if its variable is out of sight.
    fn bare_name(&self, name: &Rc<str>) -> Option<Meaning> {
        for label in self.places() {
            let Some(meaning) = self.member(label, name) else { continue };
            let is_in_sight = matches!(meaning, Meaning::Function(_))
                || self.sees_globals
                || label.is_some() && self.routine.home == Home::StarFunction;
            return if is_in_sight { Some(meaning) } else { None };
        }
        self.member_of_any_label(name)
    }

    /// The labels in which a bare name is looked for, in order. `None` stands for the plain names.
    fn places(&self) -> Vec<Option<&'a Rc<str>>> {
        let mut places: Vec<Option<&Rc<str>>> = self.routine.labels.iter().map(Some).collect();
        match (&self.routine.namespace, self.routine.home) {
            (None, _) => places.push(None),
            (Some(namespace), Home::Statement) => places.extend([Some(namespace), None]),
            (Some(namespace), _) => places.extend([None, Some(namespace)]),
        }
        places
    }

    /// In the debugger, a bare name that means nothing else may be a member of any label.
    fn member_of_any_label(&self, name: &Rc<str>) -> Option<Meaning> {
        if self.horizon.is_none() || self.symbols.label(name).is_some() {
            return None;
        }
        self.symbols.labels().into_iter().find_map(|(label, _)| self.member(Some(label), name))
    }

    /// The function or global with exactly this label and name, whether it is in sight or not.
    pub fn member(&self, label: Option<&Rc<str>>, name: &Rc<str>) -> Option<Meaning> {
        if let Some(callee) = self.function(&full_name(label.map(|label| &**label), name)) {
            return Some(Meaning::Function(callee));
        }
        let id = self.symbols.global(label, name)?;
        if self.horizon.is_some_and(|horizon| id.0 >= horizon.globals) {
            return None;
        }
        Some(Meaning::Variable(Load::global(id)))
    }

    fn function(&self, full_name: &str) -> Option<KnownFunction> {
        let id = self.symbols.function_id(full_name);
        if let Some(itself) = self.defining.filter(|itself| itself.id == id && *itself.tree.full_name() == *full_name) {
            return Some(itself.clone());
        }
        let definition = self.symbols.function(full_name)?;
        let has_been_compiled = |entry: &&CodeAddress| self.horizon.is_none_or(|horizon| **entry < horizon.code_end);
        let entry = *definition.entries.iter().rfind(has_been_compiled)?;
        Some(KnownFunction { id, tree: Rc::clone(&definition.tree), entry })
    }

    /// A parameter or a local.
    pub fn slot(&self, name: &str) -> Option<Load> {
        let find = |slots: &[Slot]| slots.iter().position(|slot| &*slot.name == name);
        let parameters = &self.routine.parameters;
        if let Some(index) = find(parameters) {
            let number = (parameters.len() - index) as i64;
            return Some(Load { operation: Operation::LoadArgument, number, arity: parameters[index].arity });
        }
        let index = find(&self.routine.locals)?;
        Some(Load { operation: Operation::LoadLocal, number: index as i64, arity: None })
    }

    /// The label that `expression` names, if it is a bare name that means nothing else.
    pub fn label_named_by(&self, expression: &Expression) -> Option<&'a Label> {
        match &expression.kind {
            ExpressionKind::Variable(variable) if variable.label.is_none() && self.find(variable).is_none() => {
                self.symbols.label(&variable.name.text)
            }
            _ => None,
        }
    }

    pub fn storage_of(&self, variable: &Variable) -> Compiled<Storage> {
        let Meaning::Variable(Load { operation, number, .. }) = self.resolve(variable)? else {
            return Ok(Storage::Function);
        };
        Ok(match operation {
            Operation::LoadArgument => Storage::Parameter(self.routine.parameters.len() - number as usize),
            Operation::LoadLocal => Storage::Local(number as usize),
            _ => Storage::Global(GlobalId(number as u32)),
        })
    }

    /// The slots of this frame that `body` mentions, in order of first mention, apart from the `bound` names.
    pub fn captures(&self, body: &Expression, bound: &[Parameter]) -> Vec<(Name, Load)> {
        let mut captured = Vec::new();
        let mut seen: FxHashSet<&str> = bound.iter().map(|parameter| &*parameter.name.text).collect();
        // An inner lambda's parameter may hide a slot. Capturing that slot all the same does no harm.
        let mut pending = vec![body];
        while let Some(expression) = pending.pop() {
            if let ExpressionKind::Variable(Variable { label: None, name }) = &expression.kind
                && seen.insert(&name.text)
                && let Some(load) = self.slot(&name.text)
            {
                captured.push((name.clone(), load));
            }
            pending.extend(expression.children().into_iter().rev());
        }
        captured
    }
}

/// Fails if a name other than `_` is there twice.
pub(super) fn require_distinct<'n>(names: impl Iterator<Item = &'n Name>) -> Compiled {
    let mut seen = FxHashSet::default();
    for Name { text, span } in names {
        if &**text != "_" && !seen.insert(text) {
            return Err(Diagnostic::new(ErrorCode::DuplicateName, format!("`{text}` is declared twice")).at(*span));
        }
    }
    Ok(())
}

/// Fails if there are more names than a frame or a label can have.
pub(super) fn require_few_enough<'n>(mut names: impl Iterator<Item = &'n Name>) -> Compiled {
    let Some(extra) = names.nth(MOST_SLOTS) else { return Ok(()) };
    Err(Diagnostic::new(ErrorCode::TooLarge, format!("a definition can declare at most {MOST_SLOTS} names"))
        .at(extra.span))
}

pub(super) fn slots(parameters: &[Parameter]) -> Vec<Slot> {
    parameters.iter().map(|parameter| Slot { name: Rc::clone(&parameter.name.text), arity: parameter.arity }).collect()
}

//! What a name means where it stands, and what to say when it means nothing.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Compiled;
use super::generator::Generator;
use super::info::{RoutineKind, Slot};
use super::symbols::{FunctionId, GlobalId};
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::{CodeAddress, MOST_SLOTS, Operation};
use crate::syntax::tree::{Expression, ExpressionKind, Function, Name, Parameter, Variable};
use crate::text::nearest;

/// How many names are searched for a near one, so that many errors in a huge program stay cheap.
const MOST_SUGGESTIONS: usize = 2000;

pub(super) enum Meaning {
    /// The instruction that pushes its address, with its operand; and its arity if it holds a function.
    Variable(Operation, i64, Option<usize>),
    Function(Callee),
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

pub(super) struct Callee {
    pub id: FunctionId,
    pub tree: Rc<Function>,
    pub entry: CodeAddress,
}

pub(super) fn global(id: GlobalId) -> Meaning {
    Meaning::Variable(Operation::LoadGlobal, i64::from(id.0), None)
}

impl Generator<'_> {
    pub fn resolve(&self, variable: &Variable) -> Compiled<Meaning> {
        let name = &variable.name.text;
        let found = match &variable.label {
            Some(label) if self.sees_globals || self.routine.labels.contains(&label.text) => {
                self.global(Some(&label.text), name)
            }
            Some(_) => None,
            None => self
                .slot(name)
                .or_else(|| self.routine.labels.iter().find_map(|label| self.global(Some(label), name)))
                .or_else(|| self.function(name).map(Meaning::Function))
                .or_else(|| self.global(None, name).filter(|_| self.sees_globals))
                .or_else(|| self.variable_of_any_label(name)),
        };
        found.ok_or_else(|| self.unresolved(variable))
    }

    pub fn storage_of(&self, variable: &Variable) -> Compiled<Storage> {
        Ok(match self.resolve(variable)? {
            Meaning::Variable(Operation::LoadArgument, number, _) => {
                Storage::Parameter(self.routine.parameters.len() - number as usize)
            }
            Meaning::Variable(Operation::LoadLocal, index, _) => Storage::Local(index as usize),
            Meaning::Variable(_, number, _) => Storage::Global(GlobalId(number as u32)),
            Meaning::Function(_) => Storage::Function,
        })
    }

    /// In the debugger, a bare name that means nothing else may be the variable of any label.
    fn variable_of_any_label(&self, name: &Rc<str>) -> Option<Meaning> {
        let symbols = &self.out.program.symbols;
        if self.horizon.is_none() || symbols.label(name).is_some() {
            return None;
        }
        symbols.labels().into_iter().find_map(|(label, _)| self.global(Some(label), name))
    }

    pub fn slot(&self, name: &str) -> Option<Meaning> {
        let find = |slots: &[Slot]| slots.iter().position(|slot| &*slot.name == name);
        let parameters = &self.routine.parameters;
        let argument = |index: usize| {
            Meaning::Variable(Operation::LoadArgument, (parameters.len() - index) as i64, parameters[index].arity)
        };
        find(parameters).map(argument).or_else(|| {
            find(&self.routine.locals).map(|index| Meaning::Variable(Operation::LoadLocal, index as i64, None))
        })
    }

    fn global(&self, label: Option<&Rc<str>>, name: &Rc<str>) -> Option<Meaning> {
        self.out
            .program
            .symbols
            .global(label, name)
            .filter(|id| self.horizon.is_none_or(|horizon| id.0 < horizon.globals))
            .map(global)
    }

    fn function(&self, name: &str) -> Option<Callee> {
        if let Some((id, tree)) = self.defining.as_ref().filter(|(_, tree)| &*tree.name.text == name) {
            return Some(Callee { id: *id, tree: Rc::clone(tree), entry: self.out.program.info.end() });
        }
        let symbols = &self.out.program.symbols;
        let (id, definition) = (*symbols.function_names.get(name)?, symbols.function(name)?);
        let entry =
            *definition.entries.iter().rfind(|entry| self.horizon.is_none_or(|horizon| **entry < horizon.code_end))?;
        Some(Callee { id, tree: Rc::clone(&definition.tree), entry })
    }

    fn unresolved(&self, variable: &Variable) -> Diagnostic {
        let (symbols, name, span) = (&self.out.program.symbols, &variable.name.text, variable.span());
        let label = variable.label.as_ref().map(|label| &label.text);
        let full_name = label.map_or_else(|| name.to_string(), |label| format!("{label}.{name}"));
        let owner = label.cloned().or_else(|| {
            let labeled = symbols.globals().iter().take(MOST_SUGGESTIONS).filter(|global| global.name == *name);
            labeled.filter_map(|global| global.label.clone()).next()
        });
        let is_plain_global = label.is_none() && symbols.global(None, name).is_some();
        let owner = owner.filter(|owner| !is_plain_global && symbols.global(Some(owner), name).is_some());
        let function = &self.routine.name;
        if (is_plain_global || owner.is_some()) && !self.sees_globals {
            let (what, help) = match (self.routine.kind, &owner) {
                (RoutineKind::Lambda, _) => {
                    ("lambda", format!("make the lambda in a function that takes `{name}` as a parameter"))
                }
                (RoutineKind::Function { star: true }, Some(owner)) => {
                    ("function", format!("list its label: `{function}*(…): <{owner}*> …`"))
                }
                (_, Some(owner)) => {
                    ("function", format!("give the function a star and list the label: `{function}*(…): <{owner}*> …`"))
                }
                (_, None) => (
                    "function",
                    format!(
                        "pass `{name}` as an argument; or put it in a label, `G: {name};`, and list that in a star function: `{function}*(…): <G*> …`"
                    ),
                ),
            };
            return Diagnostic::new(
                Code::HiddenGlobal,
                format!("the global `{full_name}` cannot be seen inside this {what}"),
            )
            .at(span)
            .with_note("a function sees only its parameters, its locals and the labels it lists")
            .with_help(help);
        }
        if let Some(error) = self.misused(variable) {
            return error.at(span);
        }
        let slots = self.routine.parameters.iter().chain(&self.routine.locals).map(|slot| slot.name.to_string());
        let own = self.defining.iter().map(|(_, tree)| tree.name.text.to_string());
        let listed = symbols
            .globals()
            .iter()
            .filter(|global| global.label.as_ref().is_some_and(|label| self.routine.labels.contains(label)));
        let candidates: Vec<String> = slots
            .chain(own)
            .chain(listed.map(|global| global.name.to_string()))
            .chain(symbols.names())
            .take(MOST_SUGGESTIONS)
            .collect();
        let builtins = crate::syntax::tree::Builtin::ALL.iter().map(|builtin| builtin.spelling());
        let help = match (
            owner,
            nearest(&full_name, candidates.iter().map(String::as_str).chain(builtins).chain(["true", "false", "null"])),
        ) {
            (Some(owner), _) if label.is_none() => Some(format!("did you mean `{owner}.{name}`?")),
            (_, Some(near)) => Some(format!("did you mean `{near}`?")),
            _ if symbols.reserved(None, name).is_some() && label.is_none() => {
                Some("the statement that was to set it failed, or has not run yet".to_owned())
            }
            _ if self.defining.is_some() && label.is_none() => Some(format!(
                "a local is declared as `<{name}>`; a function must be defined first, if only as a placeholder: `{name}(_): null;`"
            )),
            _ => None,
        };
        Diagnostic::new(Code::UnknownName, format!("`{full_name}` is not defined")).at(span).with_optional_help(help)
    }

    /// The error for a label that is used as a variable, or a variable as a label.
    fn misused(&self, variable: &Variable) -> Option<Diagnostic> {
        let (symbols, name) = (&self.out.program.symbols, &variable.name.text);
        let (message, help) = match variable.label.as_ref().map(|label| &label.text) {
            Some(owner)
                if symbols.label(owner).is_none()
                    && (self.slot(owner).is_some() || symbols.global(None, owner).is_some()) =>
            {
                (
                    format!("`{owner}` is a variable, not a label"),
                    format!("a json's field is written `{owner}[\"{name}\"]`"),
                )
            }
            Some(_) => return None,
            None => {
                let first = &symbols.globals()[symbols.label(name)?.variables.first()?.0 as usize];
                (
                    format!("`{name}` is a label, which has no value"),
                    format!("name one of its variables, such as `{}`", first.full_name()),
                )
            }
        };
        Some(Diagnostic::new(Code::UnknownName, message).with_help(help))
    }

    /// The slots of this frame that `body` mentions, in order of first mention, apart from the `bound` names.
    pub fn captures(&self, body: &Expression, bound: &[Parameter]) -> Vec<Name> {
        let mut captured = Vec::new();
        let mut seen = FxHashSet::default();
        // An inner lambda's parameter may hide a slot. Capturing that slot all the same does no harm.
        let mut pending = vec![body];
        while let Some(expression) = pending.pop() {
            if let ExpressionKind::Variable(Variable { label: None, name }) = &expression.kind
                && seen.insert(&name.text)
                && !bound.iter().any(|parameter| parameter.name.text == name.text)
                && self.slot(&name.text).is_some()
            {
                captured.push(name.clone());
            }
            pending.extend(expression.children().into_iter().rev());
        }
        captured
    }
}

/// Fails if a name other than `_` is there twice, or there are too many.
pub(super) fn require_distinct<'n>(names: impl Iterator<Item = &'n Name>) -> Compiled {
    let mut seen = FxHashSet::default();
    for (index, name) in names.enumerate() {
        if index == MOST_SLOTS {
            return Err(Diagnostic::new(
                Code::TooLarge,
                format!("a definition can declare at most {MOST_SLOTS} names"),
            )
            .at(name.span));
        }
        if &*name.text != "_" && !seen.insert(&name.text) {
            return Err(
                Diagnostic::new(Code::DuplicateName, format!("`{}` is declared twice", name.text)).at(name.span)
            );
        }
    }
    Ok(())
}

pub(super) fn slots(parameters: &[Parameter]) -> Vec<Slot> {
    parameters.iter().map(|parameter| Slot { name: Rc::clone(&parameter.name.text), arity: parameter.arity }).collect()
}

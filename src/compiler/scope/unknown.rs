//! What to say of a name that means nothing where it stands.

use std::borrow::Cow;
use std::rc::Rc;

use super::Scope;
use crate::compiler::info::{Home, RoutineKind};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::syntax::spelling;
use crate::syntax::tree::Variable;
use crate::text::nearest;

impl Scope<'_> {
    pub(super) fn unresolved(&self, variable: &Variable) -> Diagnostic {
        let error = self.hidden_global(variable).or_else(|| self.misused(variable)).unwrap_or_else(|| {
            Diagnostic::new(ErrorCode::UnknownName, format!("`{}` is not defined", variable.full_name()))
                .with_optional_help(self.suggestion(variable))
        });
        error.at(variable.span())
    }

    /// The label that has a member of this name. One in which names are looked for comes first.
    fn owner_of(&self, name: &Rc<str>) -> Option<&Rc<str>> {
        let others = self.symbols.latest_labels().map(Some);
        self.places().into_iter().chain(others).find(|label| self.symbols.has(*label, name))?
    }

    /// The error for a global that exists, but that this function or lambda does not see.
    fn hidden_global(&self, variable: &Variable) -> Option<Diagnostic> {
        let name = &variable.name.text;
        let owner = variable.label.as_ref().map(|label| &label.text).or_else(|| self.owner_of(name));
        if self.sees_globals || self.symbols.global(owner, name).is_none() {
            return None;
        }
        let function = &self.routine.name;
        let is_lambda = self.routine.kind == RoutineKind::Lambda;
        let listing = |label: &str| {
            spelling::definition(self.routine.dialect, &format!("{function}*(…)"), &format!("<{label}*> …"))
        };
        let help = match owner {
            _ if is_lambda => format!("make the lambda in a function that takes `{name}` as a parameter"),
            Some(owner) if self.routine.home == Home::StarFunction => format!("list its label: `{}`", listing(owner)),
            Some(owner) if self.routine.labels.contains(owner) => {
                format!("only a star function sees its label's variables: declare and define it as `{function}*(…)`")
            }
            Some(owner) => format!("give the function a star and list the label: `{}`", listing(owner)),
            None => format!(
                "pass `{name}` as an argument; or put it in a label, `G: {name};`, and list that in a star function: `{}`",
                listing("G")
            ),
        };
        let what = if is_lambda { "lambda" } else { "function" };
        let message = format!("the global `{}` cannot be seen inside this {what}", variable.full_name());
        let error = Diagnostic::new(ErrorCode::HiddenGlobal, message);
        Some(error.with_note("a function sees only its parameters, its locals and the labels it lists").with_help(help))
    }

    /// The error for a label that is used as a variable, or a variable as a label.
    fn misused(&self, variable: &Variable) -> Option<Diagnostic> {
        let name = &variable.name.text;
        let Some(owner) = variable.label.as_ref().map(|label| &label.text) else {
            let label = self.symbols.label(name)?;
            let first = self.symbols.member_name(label.members.first()?);
            let what = if label.variables.len() == label.members.len() { "variables" } else { "members" };
            let error = Diagnostic::new(ErrorCode::UnknownName, format!("`{name}` is a label, which has no value"));
            return Some(error.with_help(format!("name one of its {what}, such as `{name}.{first}`")));
        };
        let is_variable = self.slot(owner).is_some() || self.symbols.global(None, owner).is_some();
        if !is_variable || self.symbols.label(owner).is_some() {
            return None;
        }
        let error = Diagnostic::new(ErrorCode::UnknownName, format!("`{owner}` is a variable, not a label"));
        Some(error.with_help(format!("a json's field is written `{owner}[\"{name}\"]`")))
    }

    fn suggestion(&self, variable: &Variable) -> Option<String> {
        let name = &variable.name.text;
        let is_bare = variable.label.is_none();
        if is_bare && let Some(owner) = self.owner_of(name) {
            return Some(format!("did you mean `{owner}.{name}`?"));
        }
        if let Some(near) = nearest(&variable.full_name(), self.names_in_sight()) {
            return Some(format!("did you mean `{near}`?"));
        }
        if !is_bare {
            return None;
        }
        if self.symbols.reserved(None, name).is_some() {
            return Some("the statement that was to set it failed, or has not run yet".to_owned());
        }
        if &**name == "long" && self.routine.dialect == Dialect::Four {
            return Some("the type `long` belongs to CalcuList 5, which --dialect 5 chooses".to_owned());
        }
        self.defining?;
        let placeholder = spelling::definition(self.routine.dialect, &format!("{name}(_)"), "null");
        Some(format!(
            "a local is declared as `<{name}>`; a function must be defined first, if only as a placeholder: `{placeholder};`"
        ))
    }

    /// The names that a misspelt one may have been meant as.
    fn names_in_sight(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let mut names: Vec<&str> = spelling::builtins(self.routine.dialect).chain(["true", "false", "null"]).collect();
        names.extend(self.routine.parameters.iter().chain(&self.routine.locals).map(|slot| &*slot.name));
        names.extend(self.defining.map(|itself| &*itself.tree.name.text));
        let listed = self.routine.labels.iter().filter_map(|label| self.symbols.label(label));
        let members = listed.flat_map(|label| self.symbols.latest_members(label));
        names.into_iter().map(Cow::from).chain(members).chain(self.symbols.latest_names())
    }
}

//! The statements that define names: functions, labels and namespaces.

use std::rc::Rc;

use super::generator::CodeGenerator;
use super::info::{Home, Routine, RoutineKind, Slot};
use super::scope::{KnownFunction, require_distinct, require_few_enough, slots};
use super::symbols::{GlobalId, Member};
use super::{Compiled, Program, Unit};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::syntax::LazyTree;
use crate::syntax::spelling::{heading, member_heading};
use crate::syntax::tree::{
    Expression, ExpressionKind, Function, LabelDeclaration, Literal, MemberDeclaration, Name, full_name,
};
use crate::text::{Sources, Span, nearest};

/// Whether a caller that was compiled for one of the functions can call the other.
fn headings_agree(one: &Function, other: &Function) -> bool {
    let arities = |function: &Function| -> Vec<Option<usize>> {
        function.parameters.iter().map(|parameter| parameter.arity).collect()
    };
    one.star == other.star && one.result_arity == other.result_arity && arities(one) == arities(other)
}

fn never_both(message: String, name: &Name) -> Diagnostic {
    Diagnostic::new(ErrorCode::Redefinition, message)
        .at(name.span)
        .with_note("a name is a function or a variable, never both")
}

impl Program {
    pub fn function(
        &mut self,
        function: &Rc<Function>,
        body: &Expression,
        span: Span,
        sources: &Sources,
    ) -> Compiled<Unit> {
        let function = self.in_namespace(function);
        self.require_definable(&function)?;
        self.require_sound_declarations(&function)?;
        let tree = LazyTree::body_of(sources.get(span.source), span, function.dialect);
        self.define(function, body, tree, span)
    }

    /// A bare name defines the namespace's member, if it has one of that name.
    fn in_namespace(&self, function: &Rc<Function>) -> Rc<Function> {
        match self.symbols.namespace_of(&function.name.text) {
            Some(label) if function.label.is_none() => {
                let label = Some(Name { text: Rc::clone(label), span: function.name.span });
                Rc::new(Function { label, ..Function::clone(function) })
            }
            _ => Rc::clone(function),
        }
    }

    fn define(&mut self, function: Rc<Function>, body: &Expression, tree: LazyTree, span: Span) -> Compiled<Unit> {
        let name = function.full_name();
        let id = self.symbols.function_id(&name);
        let routine = Routine {
            parameters: slots(&function.parameters),
            locals: function.locals.iter().map(|local| Slot { name: Rc::clone(&local.text), arity: None }).collect(),
            labels: function.label.iter().chain(&function.labels).map(|label| Rc::clone(&label.text)).collect(),
            namespace: self.symbols.namespace().cloned(),
            home: if function.star { Home::StarFunction } else { Home::PureFunction },
            result_arity: function.result_arity,
            dialect: function.dialect,
            ..Routine::new(name, RoutineKind::Function { star: function.star }, span)
        };
        let itself = KnownFunction { id, tree: Rc::clone(&function), entry: self.info.end() };
        let mut emitted = CodeGenerator::function(self, routine, itself, &function, body, tree)?;
        let links = std::mem::take(&mut emitted.links);
        let unit = self.commit(emitted);
        self.symbols.define(function, span, unit.entry, links);
        Ok(Unit { patches: self.relink(self.symbols.links_to(id)), ..unit })
    }

    /// Fails unless the function's name is free, or is that of a function with the same heading.
    fn require_definable(&self, function: &Function) -> Compiled {
        let name = function.full_name();
        let label = function.label.as_ref();
        if self.symbols.global(label.map(|label| &label.text), &function.name.text).is_some() {
            return Err(never_both(format!("`{name}` is a variable, so it cannot become a function"), &function.name));
        }
        match (self.symbols.function(&name), label) {
            (Some(earlier), _) if !headings_agree(&earlier.tree, function) => {
                let verb = if earlier.tree.is_only_declared { "declared" } else { "defined" };
                let message = format!("`{name}` is already {verb} as `{}`", heading(&earlier.tree));
                Err(Diagnostic::new(ErrorCode::Redefinition, message).at(function.heading).with_help(
                    "a redefinition keeps the parameters, arities and star, because its callers are already compiled",
                ))
            }
            (None, Some(label)) => {
                let message = format!("no label `{}` has declared a function `{}`", label.text, function.name.text);
                let help = format!("declare it first: `{}: {};`", label.text, member_heading(function));
                Err(Diagnostic::new(ErrorCode::UnknownName, message)
                    .at(label.span.to(function.name.span))
                    .with_help(help))
            }
            _ => Ok(()),
        }
    }

    /// Checks the function's parameters, its locals and the labels that it lists.
    fn require_sound_declarations(&self, function: &Function) -> Compiled {
        let parameters = function.parameters.iter().map(|parameter| &parameter.name);
        require_few_enough(parameters.clone())?;
        require_few_enough(function.locals.iter())?;
        require_distinct(std::iter::once(&function.name).chain(parameters).chain(&function.locals))?;
        require_distinct(function.labels.iter())?;
        let name = function.full_name();
        for label in &function.labels {
            self.require_label(label)?;
            let listed = &label.text;
            if !function.star {
                return Err(Diagnostic::new(
                    ErrorCode::NeedsStar,
                    format!("the pure `{name}` cannot use the label `{listed}`"),
                )
                .at(label.span)
                .with_help(format!("only a star function sees labeled globals: define it as `{name}*(…)`")));
            }
            if function.label.as_ref().is_some_and(|own| own.text == *listed) {
                return Err(Diagnostic::new(ErrorCode::DuplicateName, format!("`{name}` lists its own label"))
                    .at(label.span)
                    .with_help(format!("leave out `{listed}*`: a labeled function sees its own label's members")));
            }
        }
        Ok(())
    }

    fn require_label(&self, Name { text: label, span }: &Name) -> Compiled {
        if self.symbols.label(label).is_some() {
            return Ok(());
        }
        let help = match nearest(label, self.symbols.latest_labels()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("declare it first, with its variables: `{label}: a, b;`"),
        };
        Err(Diagnostic::new(ErrorCode::UnknownName, format!("there is no label `{label}`")).at(*span).with_help(help))
    }

    /// Makes `label` the namespace, or with `None`, ends it.
    pub fn set_namespace(&mut self, label: Option<&Name>) -> Compiled {
        if let Some(label) = label {
            self.require_label(label)?;
        }
        self.symbols.set_namespace(label.map(|label| Rc::clone(&label.text)));
        Ok(())
    }

    /// Code that sets the label's variables to null, and after it a body for each new function.
    pub fn label(&mut self, declaration: &LabelDeclaration, span: Span, dialect: Dialect) -> Compiled<Unit> {
        let label = &declaration.name.text;
        require_few_enough(declaration.members.iter().map(MemberDeclaration::name))?;
        require_distinct(declaration.members.iter().map(MemberDeclaration::name))?;
        for member in &declaration.members {
            self.require_declarable(label, member)?;
        }
        let mut to_reset: Vec<(GlobalId, Span)> = Vec::new();
        let mut new_functions = Vec::new();
        for member in &declaration.members {
            let is_new = !self.symbols.has(Some(label), &member.name().text);
            match member {
                // Dialect 5 keeps the value of a variable that is declared again.
                MemberDeclaration::Variable(name) if is_new || dialect == Dialect::Four => {
                    to_reset.push((self.symbols.reserve(Some(label), &name.text), name.span));
                }
                MemberDeclaration::Function(function) if is_new => {
                    self.symbols.declare_label(label).members.push(Member::Function(Rc::clone(function)));
                    new_functions.push(function);
                }
                _ => {}
            }
        }
        if declaration.documentation.is_some() {
            self.symbols.declare_label(label).documentation = declaration.documentation.clone();
        }
        let emitted = CodeGenerator::main(self, span, dialect, 0, |generator| generator.reset(&to_reset))?;
        let mut unit = self.commit(emitted);
        for function in new_functions {
            let null = Rc::new(Expression { kind: ExpressionKind::Literal(Literal::Null), span: function.heading });
            let tree = LazyTree::Kept(Rc::clone(&null));
            unit.instructions.extend(self.define(Rc::clone(function), &null, tree, function.heading)?.instructions);
        }
        Ok(unit)
    }

    /// A member is a variable or a function for good, and a function keeps its heading.
    fn require_declarable(&self, label: &Rc<str>, member: &MemberDeclaration) -> Compiled {
        let name = full_name(Some(label), &member.name().text);
        match member {
            MemberDeclaration::Variable(variable) if self.symbols.function(&name).is_some() => {
                Err(never_both(format!("`{name}` is a function, so it cannot become a variable"), variable))
            }
            MemberDeclaration::Function(function) if self.symbols.has(Some(label), &function.name.text) => {
                self.require_definable(function)
            }
            _ => Ok(()),
        }
    }
}

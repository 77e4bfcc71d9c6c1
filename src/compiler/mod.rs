//! Names, checks, code and debug information. Knows nothing of running.

mod assembler;
mod calls;
mod commands;
mod emitter;
mod generator;
mod info;
mod link;
mod listing;
pub mod operations;
mod scope;
mod symbols;
pub mod typing;

#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use calls::heading;
use emitter::Emitter;
use generator::Generator;
use info::Use;
#[allow(unused_imports)]
pub use info::{CallSite, CompiledExpression, DebugInfo, Partial, PartialKind, Role, Routine, RoutineKind, Slot};
use link::Link;
pub use listing::operand_text;
pub use scope::Storage;
use symbols::FunctionId;
pub use symbols::{Definition, Global, GlobalId, Symbols};

use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::syntax::tree::{Assigned, Assignment, Expression, Function, Name, Printed, Variable};
use crate::text::{Span, nearest};

type Compiled<T = ()> = Result<T, Diagnostic>;

/// What is to be added to CODE, and changed in it.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    /// Where the instructions go: the end of CODE.
    pub entry: CodeAddress,
    pub instructions: Vec<Instruction>,
    pub strings: Vec<Rc<[char]>>,
    pub patches: Vec<(CodeAddress, Instruction)>,
    /// The global that exists once the unit has run to its end.
    pub defines: Option<GlobalId>,
}

/// How much of the program existed at some moment of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Horizon {
    pub globals: u32,
    pub code_end: CodeAddress,
}

/// Everything compiled so far. A statement that fails to compile leaves it as it was.
#[derive(Clone, Debug)]
pub struct Program {
    pub symbols: Symbols,
    pub info: DebugInfo,
    tail_calls: bool,
    /// How many string constants and data files CODE has.
    strings: usize,
    data: usize,
}

/// An emitter's work, free of its borrow of the program.
struct Emitted {
    instructions: Vec<Instruction>,
    strings: Vec<Rc<[char]>>,
    info: DebugInfo,
    links: Vec<Link>,
}

impl From<Emitter<'_>> for Emitted {
    fn from(Emitter { instructions, strings, info, links, .. }: Emitter<'_>) -> Self {
        Self { instructions, strings, info, links }
    }
}

impl Program {
    pub fn new(tail_calls: bool) -> Self {
        Self { symbols: Symbols::default(), info: DebugInfo::default(), tail_calls, strings: 0, data: 0 }
    }

    pub fn tail_calls(&self) -> bool {
        self.tail_calls
    }

    fn commit(&mut self, Emitted { instructions, strings, info, .. }: Emitted) -> Unit {
        let entry = self.info.end();
        self.strings += strings.len();
        self.info.sites.extend(info.sites);
        self.info.partials.extend(info.partials);
        self.info.calls.extend(info.calls);
        self.info.routines.extend(info.routines);
        Unit { entry, instructions, strings, ..Unit::default() }
    }

    /// A main unit: `INIT`, what `compile` adds, and `HALT`.
    fn main<'p>(
        &'p self,
        span: Span,
        new_globals: usize,
        compile: impl FnOnce(&mut Generator<'p>) -> Compiled,
    ) -> Compiled<Emitted> {
        let mut generator = Generator::new(self, Routine::main(span));
        let globals = self.symbols.globals().len() + new_globals;
        generator.out.raw(Instruction::new(Operation::Init, globals as i64), span, Role::Plain);
        compile(&mut generator)?;
        generator.out.raw(Instruction::new(Operation::Halt, 0), span, Role::Plain);
        generator.finish().map(Emitted::from)
    }

    pub fn query(&mut self, printed: &[Printed], span: Span) -> Compiled<Unit> {
        let emitted = self.main(span, 0, |generator| generator.query(printed, span))?;
        Ok(self.commit(emitted))
    }

    /// An assignment that reads a file names the next data file of CODE, which the caller must add.
    pub fn assignment(&mut self, assignment: &Assignment, span: Span) -> Compiled<Unit> {
        let name = &assignment.variable.name.text;
        let is_whole = assignment.variable.label.is_none() && assignment.subscripts.is_empty();
        let is_unknown = self.symbols.global(None, name).is_none() && self.symbols.function(name).is_none();
        let is_new = is_whole && is_unknown && !matches!(assignment.value, Assigned::Combined(..));
        let (next, reserved) = (GlobalId(self.symbols.globals().len() as u32), self.symbols.reserved(None, name));
        let defines = is_new.then(|| reserved.unwrap_or(next));
        let emitted = self.main(span, usize::from(defines == Some(next)), |generator| {
            generator.assignment(assignment, span, defines)
        })?;
        if is_new {
            self.symbols.reserve(None, name);
        }
        self.data += usize::from(matches!(assignment.value, Assigned::File(_)));
        Ok(Unit { defines, ..self.commit(emitted) })
    }

    pub fn label(
        &mut self,
        label: &Name,
        variables: &[Name],
        documentation: Option<&String>,
        span: Span,
    ) -> Compiled<Unit> {
        scope::require_distinct(variables.iter())?;
        let globals: Vec<GlobalId> =
            variables.iter().map(|name| self.symbols.reserve(Some(&label.text), &name.text)).collect();
        self.symbols.document_label(&label.text, documentation);
        let reset = |generator: &mut Generator<'_>| {
            globals.iter().zip(variables).try_for_each(|(id, name)| generator.reset(*id, name.span))
        };
        let emitted = self.main(span, 0, reset)?;
        Ok(self.commit(emitted))
    }

    pub fn function(&mut self, function: &Rc<Function>, span: Span) -> Compiled<Unit> {
        self.require_definable(function)?;
        let name = &function.name.text;
        let id =
            self.symbols.function_names.get(name).copied().unwrap_or(FunctionId(self.symbols.functions.len() as u32));
        let routine = Routine {
            parameters: scope::slots(&function.parameters),
            locals: function.locals.iter().map(|local| Slot { name: Rc::clone(&local.text), arity: None }).collect(),
            labels: function.labels.iter().map(|label| Rc::clone(&label.text)).collect(),
            result_arity: function.result_arity,
            ..Routine::new(Rc::clone(name), RoutineKind::Function { star: function.star }, span)
        };
        let mut generator = Generator { defining: Some((id, Rc::clone(function))), ..Generator::new(self, routine) };
        generator.body(&function.body, function.heading)?;
        let mut emitted = Emitted::from(generator.finish()?);
        let links = std::mem::take(&mut emitted.links);
        let mut unit = self.commit(emitted);

        let functions = &mut self.symbols.functions;
        if self.symbols.function_names.insert(Rc::clone(name), id).is_none() {
            let (entries, links, callers) = Default::default();
            functions.push(Definition { tree: Rc::clone(function), span, entries, links, callers });
        }
        for callee in links.iter().filter_map(|link| link.function).filter(|callee| *callee != id) {
            functions[callee.0 as usize].callers.insert(id);
        }
        let definition = &mut functions[id.0 as usize];
        (definition.tree, definition.span, definition.links) = (Rc::clone(function), span, links);
        definition.entries.push(unit.entry);
        let functions = &self.symbols.functions;
        let callers = functions[id.0 as usize].callers.iter().flat_map(|caller| &functions[caller.0 as usize].links);
        unit.patches = self.relink(callers.filter(|link| link.function == Some(id)));
        Ok(unit)
    }

    /// Switches tail calls in every function there is, and in those to come.
    pub fn set_tail_calls(&mut self, on: bool) -> Unit {
        self.tail_calls = on;
        let patches = self.relink(self.symbols.functions.iter().flat_map(|function| &function.links));
        Unit { entry: self.info.end(), patches, ..Unit::default() }
    }

    fn relink<'l>(&self, links: impl Iterator<Item = &'l Link>) -> Vec<(CodeAddress, Instruction)> {
        let patches = |link: &Link| {
            let entry = link.function.map_or(CodeAddress(0), |id| self.symbols.functions[id.0 as usize].entry());
            (link.address.0..).map(CodeAddress).zip(link.instructions(entry, self.tail_calls))
        };
        links.flat_map(patches).collect()
    }

    fn require_definable(&self, function: &Function) -> Compiled {
        let Name { text: name, span } = &function.name;
        if self.symbols.global(None, name).is_some() {
            return Err(Diagnostic::new(
                Code::Redefinition,
                format!("`{name}` is a variable, so it cannot become a function"),
            )
            .at(*span)
            .with_note("a name is a function or a variable, never both"));
        }
        let shape = |function: &Function| {
            (
                function.star,
                function.result_arity,
                function.parameters.iter().map(|parameter| parameter.arity).collect::<Vec<_>>(),
            )
        };
        if let Some(earlier) = self.symbols.function(name).filter(|earlier| shape(&earlier.tree) != shape(function)) {
            return Err(Diagnostic::new(
                Code::Redefinition,
                format!("`{name}` is already defined as `{}`", heading(&earlier.tree)),
            )
            .at(function.heading)
            .with_help(
                "a redefinition keeps the parameters, arities and star, because its callers are already compiled",
            ));
        }
        let parameters = function.parameters.iter().map(|parameter| &parameter.name);
        scope::require_distinct(std::iter::once(&function.name).chain(parameters).chain(&function.locals))?;
        scope::require_distinct(function.labels.iter())?;
        for Name { text: label, span } in &function.labels {
            if self.symbols.label(label).is_none() {
                let labels = self.symbols.labels();
                let help = nearest(label, labels.iter().map(|(known, _)| &***known)).map_or_else(
                    || format!("declare it first, with its variables: `{label}: a, b;`"),
                    |near| format!("did you mean `{near}`?"),
                );
                return Err(Diagnostic::new(Code::UnknownName, format!("there is no label `{label}`"))
                    .at(*span)
                    .with_help(help));
            }
            if !function.star {
                return Err(Diagnostic::new(
                    Code::NeedsStar,
                    format!("the pure `{name}` cannot use the label `{label}`"),
                )
                .at(*span)
                .with_help(format!("only a star function sees labeled globals: define it as `{name}*(…)`")));
            }
        }
        Ok(())
    }

    /// Code that leaves the value of `expression` on the stack and halts. It runs in a frame of `routine`, and sees
    /// every global and function of that `horizon`. The program is not changed, so the unit is for one use.
    pub fn evaluation(&self, expression: &Expression, routine: &Routine, horizon: Horizon) -> Compiled<Unit> {
        let mut generator = self.evaluator(routine, horizon);
        generator.value(expression, Use::Statement)?;
        generator.out.raw(Instruction::new(Operation::Halt, 0), expression.span, Role::Plain);
        let Emitted { instructions, strings, .. } = generator.finish()?.into();
        Ok(Unit { entry: self.info.end(), instructions, strings, ..Unit::default() })
    }

    /// What `variable` would mean in an [`Program::evaluation`].
    #[allow(dead_code)]
    pub fn resolve_in(&self, variable: &Variable, routine: &Routine, horizon: Horizon) -> Compiled<Storage> {
        self.evaluator(routine, horizon).storage_of(variable)
    }

    fn evaluator(&self, routine: &Routine, horizon: Horizon) -> Generator<'_> {
        Generator { sees_globals: true, horizon: Some(horizon), ..Generator::new(self, routine.clone()) }
    }
}

//! Names, checks, code and debug information. Knows nothing of running.
//!
//! A [`Program`] takes one statement's tree at a time. The `generator` walks it, asks the `scope` what each name
//! means, and hands instructions to the `emitter`, which checks their `typing` and keeps their debug `info`.

mod assembler;
mod definitions;
mod emitter;
mod generator;
mod info;
mod link;
mod listing;
pub mod operations;
mod scope;
mod sites;
mod symbols;
pub mod typing;

#[cfg(test)]
mod tests;

use std::rc::Rc;

use emitter::Emitted;
use generator::CodeGenerator;
pub use info::{CallSite, CompiledExpression, DebugInfo, PartialKind, Role, Routine, RoutineKind, Slot};
use link::CallLink;
pub use listing::operand_text;
use scope::Scope;
pub use scope::Storage;
pub use symbols::{Definition, GlobalId, GlobalVariable, Member, Symbols};

use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::instruction::{CodeAddress, Instruction};
use crate::syntax::tree::{Assigned, Assignment, Expression, Printed, Variable};
use crate::text::Span;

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
    /// How many string constants CODE has.
    strings: usize,
    /// How many data files CODE has.
    data: usize,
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
        self.info.append(info);
        Unit { entry, instructions, strings, ..Unit::default() }
    }

    pub fn query(&mut self, printed: &[Printed], span: Span, dialect: Dialect) -> Compiled<Unit> {
        let emitted = CodeGenerator::main(self, span, dialect, 0, |generator| generator.query(printed, span))?;
        Ok(self.commit(emitted))
    }

    /// An assignment that reads a file names the next data file of CODE, which the caller must add.
    pub fn assignment(&mut self, assignment: &Assignment, span: Span, dialect: Dialect) -> Compiled<Unit> {
        let name = &assignment.variable.name.text;
        let next = GlobalId(self.symbols.globals().len() as u32);
        let defines =
            if self.makes_a_global(assignment) { self.symbols.reserved(None, name).or(Some(next)) } else { None };
        let new_globals = usize::from(defines == Some(next));
        let emitted = CodeGenerator::main(self, span, dialect, new_globals, |generator| {
            generator.assignment(assignment, span, defines)
        })?;
        if defines.is_some() {
            self.symbols.reserve(None, name);
        }
        if matches!(assignment.value, Assigned::File(_)) {
            self.data += 1;
        }
        Ok(Unit { defines, ..self.commit(emitted) })
    }

    /// Whether it gives a whole value to a bare name that means nothing yet.
    fn makes_a_global(&self, Assignment { variable, subscripts, value, .. }: &Assignment) -> bool {
        let name = &variable.name.text;
        let is_known = self.symbols.has(None, name) || self.symbols.namespace_of(name).is_some();
        variable.label.is_none() && subscripts.is_empty() && !is_known && !matches!(value, Assigned::Combined(..))
    }

    /// The global that `variable` names in the next statement, if it names one.
    pub fn global_named(&self, variable: &Variable) -> Option<GlobalId> {
        let routine = self.main_routine(variable.span(), Dialect::default());
        match Scope::of_statement(&self.symbols, &routine).storage_of(variable) {
            Ok(Storage::Global(global)) => Some(global),
            _ => None,
        }
    }

    /// The routine of the next statement, before it has code.
    fn main_routine(&self, span: Span, dialect: Dialect) -> Routine {
        Routine { namespace: self.symbols.namespace().cloned(), dialect, ..Routine::main(span) }
    }

    /// Switches tail calls in every function there is, and in those to come.
    pub fn set_tail_calls(&mut self, on: bool) -> Unit {
        self.tail_calls = on;
        Unit { entry: self.info.end(), patches: self.relink(self.symbols.links()), ..Unit::default() }
    }

    /// The instructions that the `links` should now have, each with its address.
    fn relink<'l>(&self, links: impl Iterator<Item = &'l CallLink>) -> Vec<(CodeAddress, Instruction)> {
        let mut patches = Vec::new();
        for link in links {
            let entry = link.function.map_or(CodeAddress(0), |id| self.symbols.definition(id).entry());
            for (index, instruction) in link.instructions(entry, self.tail_calls).into_iter().enumerate() {
                patches.push((link.address.offset(index as i32), instruction));
            }
        }
        patches
    }

    /// Code that leaves the value of `expression` on the stack and halts. It runs in a frame of `routine`, and sees
    /// every global and function of that `horizon`. The program is not changed, so the unit is for one use.
    pub fn evaluation(&self, expression: &Expression, routine: &Routine, horizon: Horizon) -> Compiled<Unit> {
        let Emitted { instructions, strings, .. } = CodeGenerator::evaluation(self, routine, horizon, expression)?;
        Ok(Unit { entry: self.info.end(), instructions, strings, ..Unit::default() })
    }

    /// What `variable` would mean in an [`Program::evaluation`].
    pub fn resolve_in(&self, variable: &Variable, routine: &Routine, horizon: Horizon) -> Compiled<Storage> {
        Scope { horizon: Some(horizon), ..Scope::of_statement(&self.symbols, routine) }.storage_of(variable)
    }
}

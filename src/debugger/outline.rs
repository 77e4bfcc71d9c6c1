//! What can be said about a program before it runs: its errors, warnings, signatures and calls.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis;
use crate::compiler::{CallSite, Program};
use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::inspect::{CompiledCode, Recursion};
use crate::instruction::{CodeAddress, Operation};
use crate::machine::MemoryRefused;
use crate::session::{Script, Session, Settings};
use crate::syntax::tree::Expression;
use crate::text::Span;
use crate::timeline::Timeline;

/// Past this, the debugger does without signatures and warnings, which take twice the memory of the code.
const MOST_ANALYSED_FUNCTIONS: usize = 5000;

fn is_huge(program: &Program) -> bool {
    program.symbols.functions().len() > MOST_ANALYSED_FUNCTIONS
}

/// What SOURCE shows about one file. Each list is in order of place.
#[derive(Debug, Default)]
pub struct Notes {
    pub calls: Vec<CallSite>,
    /// With the line that each stands by.
    pub problems: Vec<(usize, Diagnostic)>,
    pub signatures: Vec<(usize, String)>,
}

impl Notes {
    /// The calls that begin within these bytes.
    pub fn calls_in(&self, range: std::ops::Range<usize>) -> &[CallSite] {
        let index = |offset: usize| self.calls.partition_point(|call| (call.span.start as usize) < offset);
        &self.calls[index(range.start)..index(range.end)]
    }
}

#[derive(Debug)]
pub struct Outline {
    session: Session,
    /// By the name of the source: a run may number its sources differently.
    notes: FxHashMap<String, Notes>,
    blank: Notes,
    /// By the name of the function.
    signatures: FxHashMap<Rc<str>, String>,
}

impl Outline {
    /// The outline of the program that `timeline` runs. A huge one is not compiled twice if that can be helped.
    pub(super) fn of_run(script: &Script, timeline: &Timeline) -> Result<Self, MemoryRefused> {
        if is_huge(timeline.program())
            && let Some(session) = timeline.whole_program()
        {
            return Ok(Self::of_session(session?, Vec::new()));
        }
        Self::of_script(script, timeline.settings())
    }

    pub fn of_script(script: &Script, settings: &Settings) -> Result<Self, MemoryRefused> {
        Session::survey(script, settings).map(|(session, errors)| Self::of_session(session, errors))
    }

    pub(super) fn of_session(session: Session, errors: Vec<Diagnostic>) -> Self {
        let findings = if is_huge(session.program()) {
            analysis::Findings::default()
        } else {
            analysis::analyse(session.program(), &session.machine().code, session.sources())
        };
        let mut outline =
            Self { session, notes: FxHashMap::default(), blank: Notes::default(), signatures: FxHashMap::default() };
        for index in 0..outline.session.program().info.calls().len() {
            let call = outline.session.program().info.calls()[index];
            outline.notes_at(call.span).0.calls.push(call);
        }
        for problem in errors.into_iter().chain(findings.warnings) {
            if let Some((notes, line)) = problem.span.map(|span| outline.notes_at(span)) {
                notes.problems.push((line, problem));
            }
        }
        for signature in findings.signatures {
            let (notes, line) = outline.notes_at(signature.span);
            notes.signatures.push((line, signature.to_string()));
            outline.signatures.insert(Rc::clone(&signature.name), signature.to_string());
        }
        for notes in outline.notes.values_mut() {
            notes.calls.sort_by_key(|call| call.span);
            notes.calls.dedup_by_key(|call| call.span);
            notes.problems.sort_by_key(|(line, _)| *line);
            notes.signatures.sort_by_key(|(line, _)| *line);
        }
        outline
    }

    /// The whole program as it compiles, which knows of statements that the run has not reached.
    pub(super) fn program(&self) -> &Program {
        self.session.program()
    }

    pub fn dialect(&self) -> Dialect {
        self.session.dialect()
    }

    /// In the program's dialect.
    pub(super) fn parse_expression(&self, text: &str) -> Result<Expression, Diagnostic> {
        self.session.parse_expression(text)
    }

    pub(super) fn compiled_code(&self) -> CompiledCode<'_> {
        CompiledCode::of(&self.session)
    }

    /// The definition of a function, or the first statement that sets a global.
    pub(super) fn definition(&self, name: &str) -> Option<Span> {
        let Program { symbols, info, .. } = self.program();
        if let Some(function) = symbols.function(name) {
            return Some(function.span);
        }
        let number = symbols.globals().iter().position(|global| global.full_name() == name)? as i64;
        let is_load = |address: CodeAddress| {
            let instruction = self.compiled_code().instruction(address);
            instruction.is_some_and(|load| load.operation == Operation::LoadGlobal && load.operand == number)
        };
        info.routines().iter().find(|routine| routine.addresses().any(is_load)).map(|routine| routine.span)
    }

    pub(super) fn function(&self, name: &str) -> Option<(Recursion, Option<&str>)> {
        let entry = self.program().symbols.function(name)?.entries.last()?;
        let recursion = Recursion::of(self.compiled_code(), self.program().info.routine_at(*entry)?);
        Some((recursion, self.signatures.get(name).map(String::as_str)))
    }

    fn notes_at(&mut self, span: Span) -> (&mut Notes, usize) {
        let source = self.session.sources().get(span.source);
        (self.notes.entry(source.name.clone()).or_default(), source.line_of(span.start))
    }

    pub fn notes(&self, source: &str) -> &Notes {
        self.notes.get(source).unwrap_or(&self.blank)
    }
}

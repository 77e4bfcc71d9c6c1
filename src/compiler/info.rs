//! Debug information: what the source says about each instruction, routine and stack slot.

use std::num::NonZeroU32;
use std::ops::Range;
use std::rc::Rc;

use super::sites::{Site, Sites};
use crate::dialect::Dialect;
use crate::instruction::CodeAddress;
use crate::syntax::LazyTree;
use crate::text::Span;

/// What an instruction means to the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A step on the way to one of the others.
    Plain,
    /// Gives the result of an operator, a built-in, a selector or a constructor.
    Operator,
    /// Picks a branch by the condition in its span.
    Condition,
    /// Carries out the assignment in its span.
    Store {
        target: Span,
    },
    Print,
    Discard,
    /// Part of a call: its number in [`DebugInfo::calls`].
    Call(u32),
    /// A line of assembly.
    Assembly,
}

/// Names an entry of [`DebugInfo::partials`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartialId(NonZeroU32);

/// It counts from 1, so that an `Option` of it takes no more room.
impl PartialId {
    pub(super) fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub(super) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A partial result: an entry on the stack above the locals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Partial {
    pub span: Span,
    pub kind: PartialKind,
    pub(super) under: Option<PartialId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartialKind {
    /// The value of its span.
    Value,
    /// The `s e` of the list or json in its span.
    Builder,
    /// Where the assignment to its span will store.
    Place,
}

/// What becomes of an expression's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// It is the function's result, so a call here is a tail call.
    Result,
    /// It is an operand of this, as a program spells it.
    Operand(&'static str),
    Argument,
    Callee,
    Element,
    Condition,
    Command,
    CommandAfter,
    Statement,
}

impl Use {
    /// Why a call with this use is not a tail call.
    pub fn objection(self) -> Option<String> {
        Some(match self {
            Use::Result => return None,
            Use::Operand(operator) => format!("its result is still needed by `{operator}`"),
            Use::Argument => "its result is an argument of another call".to_owned(),
            Use::Callee => "the function it returns is still to be called".to_owned(),
            Use::Element => "its result is still to be put in a list or a json".to_owned(),
            Use::Condition => "its result is a condition, and a branch runs after it".to_owned(),
            Use::Command => "it is inside a command, and the function goes on after it".to_owned(),
            Use::CommandAfter => "a command runs after it".to_owned(),
            Use::Statement => "it is made by a statement, which has no frame to reuse".to_owned(),
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CallSite {
    pub span: Span,
    pub usage: Use,
    pub arguments: usize,
}

impl CallSite {
    pub fn is_tail(&self) -> bool {
        self.usage == Use::Result
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    /// A statement, or the start of an assembly program.
    Main,
    Function {
        star: bool,
    },
    Lambda,
    /// From one `START` in assembly to the next.
    Assembly,
}

/// The text that a routine is part of, which decides what its names mean. A lambda has that of the text around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Statement,
    PureFunction,
    StarFunction,
}

/// A stretch of CODE that runs in one frame.
#[derive(Clone, Debug)]
pub struct Routine {
    /// With its label, if it has one.
    pub name: Rc<str>,
    pub kind: RoutineKind,
    pub code: Range<CodeAddress>,
    /// In stack order: those written, then those a lambda has captured.
    pub parameters: Vec<Slot>,
    pub captured: usize,
    pub locals: Vec<Slot>,
    /// The labels whose members it names without them: its own, then those it lists.
    pub labels: Vec<Rc<str>>,
    /// The namespace when it was compiled.
    pub namespace: Option<Rc<str>>,
    pub home: Home,
    pub dialect: Dialect,
    /// Whether it may print a function, which takes that function's source.
    pub prints_functions: bool,
    /// The arity of the function it returns, if it returns one.
    pub result_arity: Option<usize>,
    pub span: Span,
    /// The body of a function or lambda, or each value that a statement prints or assigns. In order of address.
    pub expressions: Vec<CompiledExpression>,
}

/// An expression that is part of no other, and the code that works it out.
#[derive(Clone, Debug)]
pub struct CompiledExpression {
    pub tree: LazyTree,
    pub code: Range<CodeAddress>,
}

/// A named place in a frame.
#[derive(Clone, Debug)]
pub struct Slot {
    pub name: Rc<str>,
    /// Present if it holds a function.
    pub arity: Option<usize>,
}

impl Routine {
    pub(super) fn new(name: Rc<str>, kind: RoutineKind, span: Span) -> Self {
        Self {
            name,
            kind,
            code: CodeAddress(0)..CodeAddress(0),
            parameters: Vec::new(),
            captured: 0,
            locals: Vec::new(),
            labels: Vec::new(),
            namespace: None,
            home: Home::Statement,
            dialect: Dialect::default(),
            prints_functions: false,
            result_arity: None,
            span,
            expressions: Vec::new(),
        }
    }

    pub fn main(span: Span) -> Self {
        Self::new("main".into(), RoutineKind::Main, span)
    }

    /// Whether it promises to have no side effects.
    pub fn is_pure(&self) -> bool {
        matches!(self.kind, RoutineKind::Function { star: false } | RoutineKind::Lambda)
    }

    /// The parameters that a call gives, without those captured.
    pub fn given(&self) -> &[Slot] {
        &self.parameters[..self.parameters.len() - self.captured]
    }

    pub fn addresses(&self) -> impl DoubleEndedIterator<Item = CodeAddress> + use<> {
        (self.code.start.0..self.code.end.0).map(CodeAddress)
    }

    /// The expression that the instruction at `address` helps to work out.
    pub fn expression_at(&self, address: CodeAddress) -> Option<&CompiledExpression> {
        let index = self.expressions.partition_point(|expression| expression.code.end <= address);
        self.expressions.get(index).filter(|expression| expression.code.contains(&address))
    }

    /// The parameter that `LOADARG number` names.
    pub fn argument(&self, number: i64) -> Option<&Slot> {
        self.parameters.get(self.parameters.len().checked_sub(number as usize)?)
    }
}

/// Grows with CODE: there is a site for every instruction.
#[derive(Clone, Debug, Default)]
pub struct DebugInfo {
    pub(super) sites: Sites,
    pub(super) partials: Vec<Partial>,
    pub(super) calls: Vec<CallSite>,
    /// In order of address.
    pub(super) routines: Vec<Rc<Routine>>,
    has_dialect_five: bool,
}

impl DebugInfo {
    /// Adds the information on code that follows at the end.
    pub(super) fn append(&mut self, more: DebugInfo) {
        self.has_dialect_five |= more.routines.iter().any(|routine| routine.dialect == Dialect::Five);
        self.sites.append(&more.sites);
        self.partials.extend(more.partials);
        self.calls.extend(more.calls);
        self.routines.extend(more.routines);
    }

    pub fn end(&self) -> CodeAddress {
        self.sites.end()
    }

    #[inline]
    pub fn site(&self, address: CodeAddress) -> Option<Site> {
        self.sites.get(address)
    }

    pub fn routines(&self) -> &[Rc<Routine>] {
        &self.routines
    }

    pub fn routine_at(&self, address: CodeAddress) -> Option<&Rc<Routine>> {
        self.routines.get(self.routines.partition_point(|routine| routine.code.end <= address))
    }

    /// Whether any routine is in dialect 5.
    pub fn has_dialect_five(&self) -> bool {
        self.has_dialect_five
    }

    pub fn calls(&self) -> &[CallSite] {
        &self.calls
    }

    pub fn call_at(&self, address: CodeAddress) -> Option<&CallSite> {
        match self.site(address)?.role {
            Role::Call(number) => self.calls.get(number as usize),
            _ => None,
        }
    }

    /// The partial results on the stack when the instruction at `address` begins, lowest first.
    pub fn partials_at(&self, address: CodeAddress) -> Vec<Partial> {
        let get = |id: Option<PartialId>| id.map(|id| self.partials[id.index()]);
        let mut all: Vec<_> =
            std::iter::successors(get(self.site(address).and_then(|site| site.top)), |partial| get(partial.under))
                .collect();
        all.reverse();
        all
    }
}

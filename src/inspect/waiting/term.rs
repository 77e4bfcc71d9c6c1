//! An expression in mid-evaluation: a syntax tree that holds values, and perhaps a hole for a call.

use std::rc::Rc;

use crate::dialect::Dialect;
use crate::instruction::{PrintStyle, Type};
use crate::syntax::tree::{Binary, Builtin, Literal, Logic, Unary};
use crate::values::ValueTree;

/// As in the syntax tree, runs of operators, selectors and branches are flat.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// The call whose result is awaited.
    Hole,
    /// What has been worked out, or what a name holds.
    Value(ValueTree),
    Literal(Literal),
    /// A function, a lambda's parameter, or a variable that may change before it is read.
    Name(Rc<str>),
    /// So many terms that there was no room to read.
    Omitted(usize),
    Builtin(Builtin, Vec<Term>),
    List {
        elements: Vec<Term>,
        tail: Option<Box<Term>>,
    },
    Json(Vec<Term>),
    /// A key and its value, in a json.
    Field(Box<Term>, Box<Term>),
    Lambda {
        parameters: Vec<Rc<str>>,
        body: Box<Term>,
        dialect: Dialect,
    },
    Unary(Unary, Box<Term>),
    Chain {
        first: Box<Term>,
        rest: Vec<(Binary, Term)>,
    },
    Logic(Logic, Vec<Term>),
    Postfix {
        base: Box<Term>,
        steps: Vec<TermStep>,
    },
    /// Guards are shown as this too, since they can only be the whole body of a function.
    Conditional {
        arms: Vec<(Term, Term)>,
        otherwise: Box<Term>,
    },
    Commanded {
        before: Vec<TermCommand>,
        value: Box<Term>,
        after: Vec<TermCommand>,
        dialect: Dialect,
    },
    Exception(Box<Term>),
    /// A branch that would fail on the values now in it, such as `null["left"]`, and so had better not be taken.
    IllTyped(Box<Term>),
}

/// What follows the base of a [`Term::Postfix`].
#[derive(Clone, Debug, PartialEq)]
pub enum TermStep {
    Call(Vec<Term>),
    Index(Term),
    Head,
    Tail(Option<Term>),
    Slice(Option<Term>, Option<Term>),
    Cast(Type),
}

#[derive(Clone, Debug, PartialEq)]
pub enum TermCommand {
    /// `target = value`, or with an `operator`, `target += value`.
    Set {
        target: Term,
        operator: Option<Binary>,
        value: Term,
    },
    Delete(Term),
    Discard(Term),
    Print(Vec<(Term, PrintStyle)>),
    Write(Term),
    ReadLine(Term),
    /// The condition and the text of `exc(condition, text)`.
    Check([Term; 2]),
}

impl Term {
    /// `callee(arguments)`.
    pub fn call(callee: Term, arguments: Vec<Term>) -> Term {
        Term::Postfix { base: Box::new(callee), steps: vec![TermStep::Call(arguments)] }
    }
}

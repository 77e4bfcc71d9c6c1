//! Walks a syntax tree beside a frame: what is done becomes its value, and what is to come gets its names' values.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::term::{Term, TermStep};
use super::typing::marked_if_ill_typed;
use crate::compiler::{CompiledExpression, GlobalId, PartialKind, Routine, RoutineKind};
use crate::dialect::Dialect;
use crate::instruction::{CodeAddress, Operation, Type};
use crate::machine::frame::VALUE_WORDS;
use crate::machine::{Address, Value};
use crate::session::{Frame, Session};
use crate::syntax::descend;
use crate::syntax::tree::{Binary, Expression, ExpressionKind, Logic, Postfix, PostfixKind, Variable};
use crate::text::Span;

/// A partial result, with the source that it is the value of.
#[derive(Clone, Copy, Debug)]
struct Known {
    span: Span,
    kind: PartialKind,
    value: Value,
}

pub(super) struct TermReader<'s> {
    session: &'s Session,
    dialect: Dialect,
    width: usize,
    terms_read: usize,
    /// The call that is the hole.
    hole: Option<Span>,
    partials: Vec<Known>,
    /// The variables in scope, innermost last. One without a value stays a name.
    scope: Vec<(Rc<str>, Option<Value>)>,
    /// What each mention of a global reads, in a statement.
    globals: FxHashMap<Span, Value>,
}

impl<'s> TermReader<'s> {
    pub fn new(session: &'s Session, width: usize) -> Self {
        Self {
            session,
            dialect: Dialect::default(),
            width,
            terms_read: 0,
            hole: None,
            partials: Vec::new(),
            scope: Vec::new(),
            globals: FxHashMap::default(),
        }
    }

    pub fn in_frame(
        session: &'s Session,
        frame: Frame,
        expression: &CompiledExpression,
        hole: Option<Span>,
        width: usize,
    ) -> Self {
        let machine = session.machine();
        let routine = session.routine_of(frame);
        let mut reader = Self { hole, dialect: routine.dialect, ..Self::new(session, width) };
        for (slot, address) in frame.parameters(routine).chain(frame.locals(routine)) {
            reader.scope.push((Rc::clone(&slot.name), Some(machine.stack_value(address))));
        }
        let mut address = frame.layout().local(routine.locals.len());
        if routine.kind == RoutineKind::Main {
            address = Address(machine.global_words());
            reader.read_globals(frame.at, expression.code.end);
        }
        for partial in session.program().info.partials_at(frame.at) {
            reader.partials.push(Known { span: partial.span, kind: partial.kind, value: machine.stack_value(address) });
            address = address.offset(VALUE_WORDS);
        }
        reader
    }

    /// The code says which global a name means. A labeled one stays a name, since the call may set it.
    fn read_globals(&mut self, from: CodeAddress, to: CodeAddress) {
        let machine = self.session.machine();
        let program = self.session.program();
        for address in (from.0..to.0).map(CodeAddress) {
            if let Some(load) = machine.code.get(address)
                && load.operation == Operation::LoadGlobal
                && let Some(site) = program.info.site(address)
                && program.symbols.globals().get(load.operand as usize).is_some_and(|global| global.label.is_none())
            {
                let value = machine.stack_value(Session::global_address(GlobalId(load.operand as u32)));
                self.globals.insert(site.span, value);
            }
        }
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Several times what could be shown, since it is not known yet which parts will get the room.
    fn is_exhausted(&self) -> bool {
        self.terms_read > 4 * self.width
    }

    pub fn holds_hole(&self, span: Span) -> bool {
        self.hole.is_some_and(|hole| span.contains(hole))
    }

    /// The value of the source in `span`, if that has been worked out. Parentheses make a node's span the wider one.
    fn result_within(&self, span: Span) -> Option<Value> {
        let mut results = self.partials.iter().filter(|known| known.kind == PartialKind::Value);
        results.find(|known| span.contains(known.span)).map(|known| known.value)
    }

    /// The list or json in `span`, as far as it has been built.
    fn built_so_far(&self, span: Span) -> Option<Address> {
        let mut builders = self.partials.iter().filter(|known| known.kind == PartialKind::Builder);
        builders.find(|known| known.span.start == span.start).map(|known| known.value.address())
    }

    /// From here on `name` stays a name.
    pub fn forget(&mut self, name: &Rc<str>) {
        self.scope.push((Rc::clone(name), None));
    }

    pub fn value(&mut self, value: Value) -> Term {
        self.terms_read += 1;
        let machine = self.session.machine();
        let Some(routine) = self.session.function_of(value) else {
            return Term::Value(self.session.value_tree(value, self.width));
        };
        let mut captured: Vec<Value> = Vec::new();
        if value.is(Type::Closure) {
            let cells = machine.cells(machine.link(value.address())).take(routine.captured);
            captured.extend(cells.map(|cell| machine.heap_value(cell)));
        }
        self.function(routine, &captured)
    }

    pub fn function(&mut self, routine: &Routine, captured: &[Value]) -> Term {
        let (RoutineKind::Lambda, Some(body)) = (routine.kind, routine.expressions.first()) else {
            return Term::Name(Rc::clone(&routine.name));
        };
        let mut inside =
            Self { terms_read: self.terms_read, dialect: routine.dialect, ..Self::new(self.session, self.width) };
        for (slot, value) in routine.parameters[routine.given().len()..].iter().zip(captured) {
            inside.scope.push((Rc::clone(&slot.name), Some(*value)));
        }
        let lambda = inside.lambda(routine.given().iter().map(|slot| Rc::clone(&slot.name)).collect(), &body.tree);
        self.terms_read = inside.terms_read;
        lambda
    }

    fn lambda(&mut self, parameters: Vec<Rc<str>>, body: &Expression) -> Term {
        let outer = self.scope.len();
        for name in &parameters {
            self.forget(name);
        }
        let body = Box::new(self.branch(body));
        self.scope.truncate(outer);
        Term::Lambda { parameters, body, dialect: self.dialect }
    }

    /// An expression that may never be worked out.
    fn branch(&mut self, expression: &Expression) -> Term {
        marked_if_ill_typed(self.term(expression), self.dialect)
    }

    pub fn term(&mut self, expression: &Expression) -> Term {
        let span = expression.span;
        if !self.holds_hole(span) {
            if let Some(value) = self.result_within(span) {
                return self.value(value);
            }
            if self.is_exhausted() {
                return Term::Omitted(1);
            }
        }
        self.terms_read += 1;
        descend(|| match &expression.kind {
            ExpressionKind::Literal(literal) => Term::Literal(literal.clone()),
            ExpressionKind::Variable(variable) => self.variable(variable, span),
            ExpressionKind::Builtin(builtin, arguments) => Term::Builtin(*builtin, self.terms(arguments)),
            ExpressionKind::List { elements, tail } => self.list(elements, tail.as_deref(), span),
            ExpressionKind::Json(fields) => self.json(fields, span),
            ExpressionKind::Lambda { parameters, body } => {
                self.lambda(parameters.iter().map(|parameter| Rc::clone(&parameter.name.text)).collect(), body)
            }
            ExpressionKind::Unary(operator, operand) => Term::Unary(*operator, Box::new(self.term(operand))),
            ExpressionKind::Chain { first, rest } => self.chain(first, rest),
            ExpressionKind::Logic(logic, operands) => self.logic(*logic, operands),
            ExpressionKind::Postfix { base, steps } => self.postfix(base, steps),
            ExpressionKind::Conditional { arms, otherwise, .. } => self.conditional(arms, otherwise),
            ExpressionKind::Commanded { before, value, after } => self.commanded(before, value, after),
            ExpressionKind::Exception(text) => Term::Exception(Box::new(self.term(text))),
        })
    }

    fn terms(&mut self, expressions: &[Expression]) -> Vec<Term> {
        let mut terms: Vec<Term> = Vec::new();
        for expression in expressions {
            push_counting_omissions(&mut terms, self.term(expression));
        }
        terms
    }

    fn variable(&mut self, variable: &Variable, span: Span) -> Term {
        let in_scope =
            self.scope.iter().rev().find(|(name, _)| variable.label.is_none() && *name == variable.name.text);
        let value = match in_scope {
            Some((_, value)) => *value,
            None => self.globals.get(&span).copied(),
        };
        match value {
            Some(value) => self.value(value),
            None => Term::Name(variable.full_name()),
        }
    }

    /// The value in a cell or triplet of something half built.
    fn entry(&mut self, address: Address) -> Term {
        if self.is_exhausted() { Term::Omitted(1) } else { self.value(self.session.machine().heap_value(address)) }
    }

    fn list(&mut self, written: &[Expression], tail: Option<&Expression>, span: Span) -> Term {
        let machine = self.session.machine();
        let mut elements: Vec<Term> = Vec::new();
        let mut built = 0;
        for cell in machine.cells(self.built_so_far(span).unwrap_or(Address::NULL)).take(written.len()) {
            push_counting_omissions(&mut elements, self.entry(cell));
            built += 1;
        }
        elements.extend(self.terms(&written[built..]));
        Term::List { elements, tail: tail.map(|tail| Box::new(self.term(tail))) }
    }

    fn json(&mut self, written: &[(Expression, Expression)], span: Span) -> Term {
        let machine = self.session.machine();
        let mut fields: Vec<Term> = Vec::new();
        let mut to_come = written;
        if let Some(json) = self.built_so_far(span) {
            for triplet in machine.fields(json) {
                let key = Value::new(machine.link(triplet).0, Type::String);
                let field = match self.entry(triplet) {
                    Term::Omitted(count) => Term::Omitted(count),
                    value => Term::Field(Box::new(self.value(key)), Box::new(value)),
                };
                push_counting_omissions(&mut fields, field);
            }
            // A key that is written twice has one field, so the fields cannot be counted off.
            let present = written.iter().position(|(key, value)| self.holds_hole(key.span.to(value.span)));
            to_come = &written[present.unwrap_or(0)..];
        }
        for (key, value) in to_come {
            let field = match (self.term(key), self.term(value)) {
                (Term::Omitted(_), Term::Omitted(_)) => Term::Omitted(1),
                (key, value) => Term::Field(Box::new(key), Box::new(value)),
            };
            push_counting_omissions(&mut fields, field);
        }
        Term::Json(fields)
    }

    /// All that is left of the operand with the hole has become one value.
    fn chain(&mut self, first: &Expression, rest: &[(Binary, Expression)]) -> Term {
        let present = rest.iter().position(|(_, operand)| self.holds_hole(operand.span)).unwrap_or(0);
        let first = match present {
            0 => self.term(first),
            _ => self.result_of(first.span.to(rest[present - 1].1.span)),
        };
        let mut operations: Vec<(Binary, Term)> = Vec::new();
        for (operator, operand) in &rest[present..] {
            let operand = self.term(operand);
            let is_last = matches!(operand, Term::Omitted(_));
            operations.push((*operator, operand));
            if is_last {
                break;
            }
        }
        Term::Chain { first: Box::new(first), rest: operations }
    }

    fn result_of(&mut self, span: Span) -> Term {
        match self.result_within(span) {
            Some(value) => self.value(value),
            None => Term::Omitted(1),
        }
    }

    /// The operands before the hole have not decided it, and are gone.
    fn logic(&mut self, logic: Logic, operands: &[Expression]) -> Term {
        let present = operands.iter().position(|operand| self.holds_hole(operand.span)).unwrap_or(0);
        let mut terms = vec![self.term(&operands[present])];
        for operand in &operands[present + 1..] {
            push_counting_omissions(&mut terms, self.branch(operand));
        }
        if terms.len() == 1 { terms.remove(0) } else { Term::Logic(logic, terms) }
    }

    /// A branch that has been taken is all that is left, and the conditions that were false are gone.
    fn conditional(&mut self, arms: &[(Expression, Expression)], otherwise: &Expression) -> Term {
        let mut branches = arms.iter().map(|(_, branch)| branch).chain([otherwise]);
        if let Some(taken) = branches.find(|branch| self.holds_hole(branch.span)) {
            return self.term(taken);
        }
        let present = arms.iter().position(|(condition, _)| self.holds_hole(condition.span)).unwrap_or(0);
        let mut terms: Vec<(Term, Term)> = Vec::new();
        for (condition, branch) in &arms[present..] {
            if !terms.is_empty() && self.is_exhausted() {
                break;
            }
            let condition = if terms.is_empty() { self.term(condition) } else { self.branch(condition) };
            terms.push((condition, self.branch(branch)));
        }
        Term::Conditional { arms: terms, otherwise: Box::new(self.branch(otherwise)) }
    }

    fn postfix(&mut self, base: &Expression, steps: &[Postfix]) -> Term {
        let present = steps.iter().position(|step| self.holds_hole(step.span));
        let (base, to_come) = match present {
            _ if self.holds_hole(base.span) => (self.term(base), steps),
            Some(index) if self.hole == Some(steps[index].span) => (Term::Hole, &steps[index + 1..]),
            Some(index) if index > 0 => (self.result_of(steps[index - 1].span), &steps[index..]),
            _ => (self.term(base), steps),
        };
        if to_come.is_empty() {
            return base;
        }
        Term::Postfix { base: Box::new(base), steps: to_come.iter().map(|step| self.step(&step.kind)).collect() }
    }

    fn step(&mut self, step: &PostfixKind) -> TermStep {
        let mut optional = |operand: &Option<Expression>| operand.as_ref().map(|operand| self.term(operand));
        match step {
            PostfixKind::Head => TermStep::Head,
            PostfixKind::Cast(target) => TermStep::Cast(*target),
            PostfixKind::Tail(count) => TermStep::Tail(optional(count)),
            PostfixKind::Slice(from, to) => TermStep::Slice(optional(from), optional(to)),
            PostfixKind::Index(index) => TermStep::Index(self.term(index)),
            PostfixKind::Call(arguments) => TermStep::Call(self.terms(arguments)),
        }
    }
}

/// A run of omitted terms becomes one, which says how many they are.
fn push_counting_omissions(terms: &mut Vec<Term>, term: Term) {
    match (terms.last_mut(), term) {
        (Some(Term::Omitted(count)), Term::Omitted(more)) => *count += more,
        (_, term) => terms.push(term),
    }
}

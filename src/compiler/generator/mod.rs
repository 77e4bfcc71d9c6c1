//! Turns trees into plain code, with no folding or reordering: the listing is for reading.

mod branches;
mod calls;
mod commands;
mod printing;
mod values;

use std::collections::VecDeque;
use std::rc::Rc;

use super::emitter::{Emitted, Emitter, Forward};
use super::info::{CompiledExpression, Role, Routine, RoutineKind, Use};
use super::scope::{KnownFunction, Scope};
use super::{Compiled, Horizon, Program};
use crate::dialect::Dialect;
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::syntax::tree::{Expression, ExpressionKind, Function};
use crate::syntax::{LazyTree, descend};
use crate::text::Span;

/// Where an expression stands.
#[derive(Clone, Copy, Debug)]
struct ValuePosition {
    usage: Use,
    /// The arity of the function that is wanted here, if a function is.
    arity: Option<usize>,
    /// Whether it is a function's body or a branch of it, where commands and `exc` belong.
    in_body: bool,
}

impl ValuePosition {
    fn value(usage: Use) -> Self {
        Self { usage, arity: None, in_body: false }
    }

    fn callee(arguments: usize) -> Self {
        Self { usage: Use::Callee, arity: Some(arguments), in_body: false }
    }
}

/// A lambda whose code comes after that of the routine around it.
#[derive(Debug)]
struct PendingLambda<'p> {
    /// The `PUSHF` that names it.
    push: Forward,
    routine: Routine,
    body: &'p Expression,
}

/// Compiles one statement, definition or debugger's expression.
#[derive(Debug)]
pub(super) struct CodeGenerator<'p> {
    program: &'p Program,
    out: Emitter<'p>,
    /// The routine being compiled.
    routine: Routine,
    /// These three are those of its [`Scope`].
    sees_globals: bool,
    defining: Option<KnownFunction>,
    horizon: Option<Horizon>,
    lambdas: VecDeque<PendingLambda<'p>>,
}

impl<'p> CodeGenerator<'p> {
    fn new(program: &'p Program, mut routine: Routine) -> Self {
        routine.code.start = program.info.end();
        Self {
            program,
            out: Emitter::new(program, routine.dialect),
            sees_globals: true,
            defining: None,
            horizon: None,
            lambdas: VecDeque::new(),
            routine,
        }
    }

    /// A main unit: `INIT`, what `compile` adds, and `HALT`.
    pub fn main(
        program: &'p Program,
        span: Span,
        dialect: Dialect,
        new_globals: usize,
        compile: impl FnOnce(&mut Self) -> Compiled,
    ) -> Compiled<Emitted> {
        let mut generator = Self::new(program, program.main_routine(span, dialect));
        let globals = program.symbols.globals().len() + new_globals;
        generator.out.raw(Instruction::new(Operation::Init, globals as i64), span, Role::Plain);
        compile(&mut generator)?;
        generator.out.raw(Instruction::new(Operation::Halt, 0), span, Role::Plain);
        generator.finish()
    }

    /// The body of `function`, which names itself as `itself`.
    pub fn function(
        program: &'p Program,
        routine: Routine,
        itself: KnownFunction,
        function: &Function,
        body: &'p Expression,
        tree: LazyTree,
    ) -> Compiled<Emitted> {
        let mut generator = Self { sees_globals: false, defining: Some(itself), ..Self::new(program, routine) };
        // A function that is only declared gives null, even in place of a function.
        let result_arity = if function.is_only_declared { None } else { function.result_arity };
        let start = generator.body(body, function.heading, result_arity)?;
        generator.keep_tree(tree, start);
        generator.finish()
    }

    /// Code that leaves the value of `expression` on top of a frame of `routine`, and halts.
    pub fn evaluation(
        program: &'p Program,
        routine: &Routine,
        horizon: Horizon,
        expression: &'p Expression,
    ) -> Compiled<Emitted> {
        let mut generator = Self { horizon: Some(horizon), ..Self::new(program, routine.clone()) };
        generator.shown(expression, Use::Statement)?;
        generator.out.raw(Instruction::new(Operation::Halt, 0), expression.span, Role::Plain);
        generator.finish()
    }

    fn scope(&self) -> Scope<'_> {
        Scope {
            symbols: &self.program.symbols,
            routine: &self.routine,
            sees_globals: self.sees_globals,
            defining: self.defining.as_ref(),
            horizon: self.horizon,
        }
    }

    /// Compiles the body of the function or lambda in `self.routine`. Returns the address after its `START`.
    fn body(&mut self, body: &'p Expression, heading: Span, result_arity: Option<usize>) -> Compiled<CodeAddress> {
        self.out.raw(Instruction::new(Operation::Start, self.routine.locals.len() as i64), heading, Role::Plain);
        let in_body = self.routine.kind != RoutineKind::Lambda;
        let start = self.out.here();
        self.expression(body, ValuePosition { usage: Use::Result, arity: result_arity, in_body })?;
        Ok(start)
    }

    /// Keeps for the debugger the tree of what has been compiled since `start`.
    fn keep_tree(&mut self, tree: LazyTree, start: CodeAddress) {
        self.routine.expressions.push(CompiledExpression { tree, code: start..self.out.here() });
    }

    /// Ends the routine, and compiles the lambdas in it.
    fn finish(mut self) -> Compiled<Emitted> {
        while let Some(PendingLambda { push, mut routine, body }) = self.lambdas.pop_front() {
            self.out.land(push);
            routine.code.start = self.out.here();
            self.out.end_routine(std::mem::replace(&mut self.routine, routine));
            self.sees_globals = false;
            let start = self.body(body, self.routine.span, None)?;
            self.keep_tree(LazyTree::Kept(Rc::new(body.clone())), start);
        }
        self.out.end_routine(self.routine);
        Ok(self.out.finish())
    }

    fn value(&mut self, expression: &'p Expression, usage: Use) -> Compiled {
        let start = self.out.here();
        self.expression(expression, ValuePosition::value(usage))?;
        if usage == Use::Statement {
            self.keep_tree(LazyTree::Kept(Rc::new(expression.clone())), start);
        }
        Ok(())
    }

    /// Leaves the value on the stack, or returns it if it is the function's result.
    fn expression(&mut self, expression: &'p Expression, position: ValuePosition) -> Compiled {
        let span = expression.span;
        descend(|| {
            match &expression.kind {
                ExpressionKind::Conditional { arms, otherwise, .. } => {
                    return self.conditional(arms, otherwise, span, position);
                }
                ExpressionKind::Commanded { before, value, after } => {
                    return self.commanded(before, value, after, position);
                }
                ExpressionKind::Exception(text) => return self.exception(text, span, position),
                ExpressionKind::Postfix { base, steps } => return self.postfix(base, steps, position),
                ExpressionKind::Variable(variable) => self.variable(variable, span, position)?,
                ExpressionKind::Lambda { parameters, body } => self.lambda(parameters, body, span, position)?,
                _ if position.arity.is_some() => return Err(self.mismatch(None, span, position)),
                ExpressionKind::Logic(logic, operands) => return self.logic(*logic, operands, span, position),
                ExpressionKind::Literal(literal) => self.literal(literal, span),
                ExpressionKind::Builtin(builtin, arguments) => self.builtin(*builtin, arguments, span)?,
                ExpressionKind::List { elements, tail } => self.list(elements, tail.as_deref(), span)?,
                ExpressionKind::Json(fields) => self.json(fields, span)?,
                ExpressionKind::Unary(operator, operand) => self.unary(*operator, operand, span)?,
                ExpressionKind::Chain { first, rest } => self.chain(first, rest, span)?,
            }
            self.deliver(span, position);
            Ok(())
        })
    }

    /// Returns the value on top, if it is the function's result.
    fn deliver(&mut self, span: Span, position: ValuePosition) {
        if position.usage == Use::Result {
            self.out.raw(Instruction::new(Operation::Return, self.routine.parameters.len() as i64), span, Role::Plain);
            self.out.pop(1);
        }
    }
}

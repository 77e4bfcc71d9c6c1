//! Turns expressions into plain code, with no folding or reordering: the listing is for reading.

use std::collections::VecDeque;
use std::rc::Rc;

use super::emitter::{Emitter, Forward};
use super::info::{CompiledExpression, PartialKind, Role, Routine, RoutineKind, Use};
use super::operations::{binary_operation, builtin_operation};
use super::symbols::FunctionId;
use super::typing::Types;
use super::{Compiled, Horizon, Program};
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::{CodeAddress, Instruction, Operation, Type};
use crate::syntax::descend;
use crate::syntax::tree::{Binary, Builtin, Expression, ExpressionKind, Function, Literal, Logic, PostfixKind, Unary};
use crate::text::Span;

/// Where an expression stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub usage: Use,
    /// The arity of the function that is wanted here, if a function is.
    pub arity: Option<usize>,
    /// Whether it is a function's body or a branch of it, where commands and `exc` belong.
    pub in_body: bool,
}

impl Position {
    pub fn value(usage: Use) -> Self {
        Self { usage, arity: None, in_body: false }
    }
}

#[derive(Debug)]
pub(super) struct Generator<'p> {
    pub out: Emitter<'p>,
    /// The routine being compiled.
    pub routine: Routine,
    pub sees_globals: bool,
    /// The function whose definition this is, which may call itself before it is known.
    pub defining: Option<(FunctionId, Rc<Function>)>,
    /// Present when compiling for an earlier moment of a run.
    pub horizon: Option<Horizon>,
    /// The branch, condition or command being compiled.
    pub context: Span,
    /// Lambdas whose code comes after the routine's, each with the `PUSHF` that names it.
    pub lambdas: VecDeque<(Forward, Routine, &'p Expression)>,
}

impl<'p> Generator<'p> {
    pub fn new(program: &'p Program, mut routine: Routine) -> Self {
        routine.code.start = program.info.end();
        let (sees_globals, context) = (routine.kind == RoutineKind::Main, routine.span);
        Self {
            out: Emitter::new(program),
            routine,
            sees_globals,
            defining: None,
            horizon: None,
            context,
            lambdas: VecDeque::new(),
        }
    }

    /// Compiles the body of the function or lambda in `self.routine`.
    pub fn body(&mut self, body: &'p Expression, heading: Span) -> Compiled {
        self.out.raw(Instruction::new(Operation::Start, self.routine.locals.len() as i64), heading, Role::Plain);
        let in_body = self.routine.kind != RoutineKind::Lambda;
        let start = self.out.here();
        self.branch(body, Position { usage: Use::Result, arity: self.routine.result_arity, in_body })?;
        self.keep_tree(body, start);
        Ok(())
    }

    /// Keeps for the debugger the tree of what has been compiled since `start`.
    fn keep_tree(&mut self, expression: &Expression, start: CodeAddress) {
        let tree = Rc::new(expression.clone());
        self.routine.expressions.push(CompiledExpression { tree, code: start..self.out.here() });
    }

    /// Ends the routine, and compiles the lambdas in it.
    pub fn finish(mut self) -> Compiled<Emitter<'p>> {
        loop {
            self.routine.code.end = self.out.here();
            let Some((push, mut lambda, body)) = self.lambdas.pop_front() else {
                self.out.info.routines.push(Rc::new(self.routine));
                return Ok(self.out);
            };
            self.out.land(push);
            lambda.code.start = self.out.here();
            self.out.info.routines.push(Rc::new(std::mem::replace(&mut self.routine, lambda)));
            self.sees_globals = false;
            self.body(body, self.routine.span)?;
        }
    }

    /// Compiles an expression that is the context of the calls in it.
    fn branch(&mut self, expression: &'p Expression, position: Position) -> Compiled {
        let outer = self.context;
        if position.usage == Use::Result {
            self.context = expression.span;
        }
        self.expression(expression, position)?;
        self.context = outer;
        Ok(())
    }

    pub fn value(&mut self, expression: &'p Expression, usage: Use) -> Compiled {
        let start = self.out.here();
        self.expression(expression, Position::value(usage))?;
        if usage == Use::Statement {
            self.keep_tree(expression, start);
        }
        Ok(())
    }

    /// Leaves the value on the stack, or returns it if it is the function's result.
    pub fn expression(&mut self, expression: &'p Expression, position: Position) -> Compiled {
        let span = expression.span;
        descend(|| {
            match &expression.kind {
                ExpressionKind::Conditional { arms, otherwise } => {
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
    pub fn deliver(&mut self, span: Span, position: Position) {
        if position.usage == Use::Result {
            self.out.raw(Instruction::new(Operation::Return, self.routine.parameters.len() as i64), span, Role::Plain);
            self.out.pop(1);
        }
    }

    pub fn literal(&mut self, literal: &Literal, span: Span) {
        let operation = match literal.type_of() {
            Type::Int => Operation::PushInt,
            Type::Double => Operation::PushDouble,
            Type::Char => Operation::PushChar,
            Type::Bool => Operation::PushBool,
            Type::String => Operation::PushString,
            Type::Type => Operation::PushType,
            Type::Metatype => Operation::PushMetatype,
            _ => Operation::PushNull,
        };
        let operand = match literal {
            Literal::String(text) => self.out.string(text),
            Literal::Type(Type::Type) => 0,
            other => other.word().unwrap_or(0),
        };
        self.out.plain(operation, operand, span, PartialKind::Value, Types::of(literal.type_of()));
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &'p [Expression], span: Span) -> Compiled {
        arguments.iter().try_for_each(|argument| self.value(argument, Use::Operand(builtin.spelling())))?;
        if builtin == Builtin::Index && arguments.len() == 2 {
            self.literal(&Literal::Int(0), span);
        }
        let operation = builtin_operation(builtin);
        self.out.checked(operation, 0, span, Role::Operator)
    }

    fn list(&mut self, elements: &'p [Expression], tail: Option<&'p Expression>, span: Span) -> Compiled {
        self.out.plain(Operation::StartList, 0, span, PartialKind::Builder, Types::ANY);
        for (index, element) in elements.iter().enumerate() {
            self.value(element, Use::Element)?;
            let operation = if index == 0 { Operation::FirstElement } else { Operation::LaterElement };
            self.add_to_builder(operation, element.span, span.to(element.span));
        }
        if let Some(tail) = tail {
            self.value(tail, Use::Operand("|"))?;
            return self.out.checked(Operation::AttachTail, 0, span, Role::Operator);
        }
        self.end_builder(Operation::EndList, Type::List, elements.is_empty(), span)
    }

    fn json(&mut self, fields: &'p [(Expression, Expression)], span: Span) -> Compiled {
        self.out.plain(Operation::StartJson, 0, span, PartialKind::Builder, Types::ANY);
        for (key, value) in fields {
            self.value(key, Use::Element).map_err(|error| match &key.kind {
                ExpressionKind::Variable(variable) if variable.label.is_none() && error.code == Code::UnknownName => {
                    error.with_help(format!("a key is a string, so it needs quotes: `\"{}\"`", variable.name.text))
                }
                _ => error,
            })?;
            self.value(value, Use::Element)?;
            let field = key.span.to(value.span);
            self.out.checked(Operation::NewField, 0, field, Role::Plain)?;
            self.add_to_builder(Operation::AddField, field, span.to(field));
        }
        self.end_builder(Operation::EndJson, Type::Json, fields.is_empty(), span)
    }

    fn add_to_builder(&mut self, operation: Operation, added: Span, so_far: Span) {
        self.out.plain(operation, 0, added, PartialKind::Builder, Types::ANY);
        self.out.describe(so_far, PartialKind::Builder, Types::ANY);
    }

    /// `[]` and `{}` read as constants, so stepping does not stop at them.
    fn end_builder(&mut self, operation: Operation, built: Type, is_empty: bool, span: Span) -> Compiled {
        self.out.checked(operation, 0, span, if is_empty { Role::Plain } else { Role::Operator })?;
        self.out.describe(span, PartialKind::Value, Types::of(built));
        Ok(())
    }

    fn unary(&mut self, operator: Unary, operand: &'p Expression, span: Span) -> Compiled {
        let (spelling, operation) = match operator {
            Unary::Plus => ("+", Operation::Negate),
            Unary::Minus => ("-", Operation::Negate),
            Unary::Not => ("!", Operation::Not),
        };
        self.value(operand, Use::Operand(spelling))?;
        if operator != Unary::Plus {
            let is_constant = matches!(operand.kind, ExpressionKind::Literal(_));
            return self.out.checked(operation, 0, span, if is_constant { Role::Plain } else { Role::Operator });
        }
        let types = self.out.top_types();
        if (types & Types::NUMBER).is_empty() {
            let error =
                Diagnostic::new(Code::WrongType, format!("a sign `+` needs a number, not {}", types.described()));
            return Err(error
                .at(span)
                .with_help("to join two values, write one `+`: `++` is the syntax of a later release"));
        }
        Ok(())
    }

    fn chain(&mut self, first: &'p Expression, rest: &'p [(Binary, Expression)], span: Span) -> Compiled {
        self.value(first, Use::Operand(rest[0].0.spelling()))?;
        for (index, (operator, operand)) in rest.iter().enumerate() {
            self.value(operand, Use::Operand(operator.spelling()))?;
            self.binary(
                *operator,
                if index + 1 == rest.len() { span } else { first.span.to(operand.span) },
                Role::Operator,
            )?;
        }
        Ok(())
    }

    pub fn binary(&mut self, operator: Binary, span: Span, role: Role) -> Compiled {
        let mut operation = binary_operation(operator);
        if operator == Binary::Quotient {
            self.out.checked(operation, 0, span, Role::Plain)?;
            operation = Operation::ToInt;
        }
        self.out.checked(operation, 0, span, role)
    }

    /// Jumps away if `condition` is `wanted`, and falls through if not. `&&` and `||` become jumps alone.
    fn jump_if(&mut self, condition: &'p Expression, wanted: bool, jumps: &mut Vec<Forward>) -> Compiled {
        descend(|| match &condition.kind {
            ExpressionKind::Logic(logic, operands) => {
                let decisive = *logic == Logic::Or;
                let mut past = Vec::new();
                for (index, operand) in operands.iter().enumerate() {
                    if index + 1 == operands.len() || decisive == wanted {
                        self.jump_if(operand, wanted, jumps)?;
                    } else {
                        self.jump_if(operand, decisive, &mut past)?;
                    }
                }
                past.into_iter().for_each(|jump| self.out.land(jump));
                Ok(())
            }
            _ => {
                let outer = std::mem::replace(&mut self.context, condition.span);
                self.value(condition, Use::Condition)?;
                self.context = outer;
                let operation = if wanted { Operation::JumpIfTrue } else { Operation::JumpIfFalse };
                self.out.checked(operation, 0, condition.span, Role::Condition)?;
                jumps.push(self.out.forward());
                Ok(())
            }
        })
    }

    /// Ends a branch that is not the last: unless it has returned, it jumps past the others.
    fn leave_branch(&mut self, span: Span, position: Position, ends: &mut Vec<Forward>) {
        if position.usage != Use::Result {
            self.out.raw(Instruction::new(Operation::Jump, 0), span, Role::Plain);
            ends.push(self.out.forward());
            self.out.pop(1);
        }
    }

    fn join_branches(&mut self, ends: Vec<Forward>, span: Span, position: Position, types: Types) {
        if position.usage != Use::Result {
            ends.into_iter().for_each(|end| self.out.land(end));
            self.out.describe(span, PartialKind::Value, types);
        }
    }

    fn conditional(
        &mut self,
        arms: &'p [(Expression, Expression)],
        otherwise: &'p Expression,
        span: Span,
        position: Position,
    ) -> Compiled {
        let mut ends = Vec::new();
        for (condition, branch) in arms {
            let mut condition = condition;
            if let ExpressionKind::Commanded { before, value, after } = &condition.kind
                && after.is_empty()
            {
                self.commands(before, position)?;
                condition = value;
            }
            let mut to_next = Vec::new();
            self.jump_if(condition, false, &mut to_next)?;
            self.branch(branch, position)?;
            self.leave_branch(branch.span, position, &mut ends);
            to_next.into_iter().for_each(|jump| self.out.land(jump));
        }
        self.branch(otherwise, position)?;
        self.join_branches(ends, span, position, Types::ANY);
        Ok(())
    }

    /// The last operand is the value as it stands, unchecked at run time, so a call there can be a tail call.
    fn logic(&mut self, logic: Logic, operands: &'p [Expression], span: Span, position: Position) -> Compiled {
        let decisive = logic == Logic::Or;
        let (mut decided, mut ends) = (Vec::new(), Vec::new());
        let Some((last, others)) = operands.split_last() else { return Ok(()) };
        others.iter().try_for_each(|operand| self.jump_if(operand, decisive, &mut decided))?;
        let may_call = match &last.kind {
            ExpressionKind::Postfix { steps, .. } => {
                steps.last().is_some_and(|step| matches!(step.kind, PostfixKind::Call(_)))
            }
            other => matches!(other, ExpressionKind::Logic(..) | ExpressionKind::Conditional { .. }),
        };
        if may_call && position.usage == Use::Result {
            self.branch(last, Position::value(Use::Result))?;
        } else {
            self.value(last, if position.usage == Use::Result { Use::Condition } else { position.usage })?;
            self.out.check(Instruction::new(Operation::JumpIfFalse, 0), last.span)?;
            self.deliver(last.span, position);
        }
        self.leave_branch(last.span, position, &mut ends);
        decided.into_iter().for_each(|jump| self.out.land(jump));
        self.literal(&Literal::Bool(decisive), span);
        self.deliver(span, position);
        self.join_branches(ends, span, position, Types::of(Type::Bool));
        Ok(())
    }

    fn exception(&mut self, text: &'p Expression, span: Span, position: Position) -> Compiled {
        if !position.in_body {
            return Err(Diagnostic::new(Code::Misplaced, "`exc` can only be a whole branch of a function's body")
                .at(span)
                .with_help("as in `half(n): n%2!=0? exc(\"odd\"): n//2;`"));
        }
        self.value(text, Use::Operand("exc"))?;
        self.literal(&Literal::String(Rc::clone(&self.routine.name)), span);
        self.out.checked(Operation::Throw, 0, span, Role::Plain)?;
        if position.usage != Use::Result {
            self.out.push(span, PartialKind::Value, Types::ANY);
        }
        Ok(())
    }
}

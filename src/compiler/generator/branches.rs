//! Compiles what picks a way to go on: conditionals, guards, `&&`, `||` and exceptions.

use std::rc::Rc;

use super::{CodeGenerator, ValuePosition};
use crate::compiler::Compiled;
use crate::compiler::emitter::Forward;
use crate::compiler::info::{PartialKind, Role, Use};
use crate::compiler::typing::Types;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::instruction::{Instruction, Operation, Type};
use crate::syntax::tree::{Expression, ExpressionKind, Literal, Logic, PostfixKind};
use crate::syntax::{descend, spelling};
use crate::text::Span;

impl<'p> CodeGenerator<'p> {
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
                self.out.land_all(past);
                Ok(())
            }
            _ => {
                self.value(condition, Use::Condition)?;
                let operation = if wanted { Operation::JumpIfTrue } else { Operation::JumpIfFalse };
                self.out.checked(operation, 0, condition.span, Role::Condition)?;
                jumps.push(self.out.forward());
                Ok(())
            }
        })
    }

    /// Ends a branch that is not the last: unless it has returned, it jumps past the others.
    fn leave_branch(&mut self, span: Span, position: ValuePosition, ends: &mut Vec<Forward>) {
        if position.usage != Use::Result {
            self.out.raw(Instruction::new(Operation::Jump, 0), span, Role::Plain);
            ends.push(self.out.forward());
            self.out.pop(1);
        }
    }

    fn join_branches(&mut self, ends: Vec<Forward>, span: Span, position: ValuePosition, types: Types) {
        if position.usage != Use::Result {
            self.out.land_all(ends);
            self.out.describe(span, PartialKind::Value, types);
        }
    }

    pub(super) fn conditional(
        &mut self,
        arms: &'p [(Expression, Expression)],
        otherwise: &'p Expression,
        span: Span,
        position: ValuePosition,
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
            self.expression(branch, position)?;
            self.leave_branch(branch.span, position, &mut ends);
            self.out.land_all(to_next);
        }
        self.expression(otherwise, position)?;
        self.join_branches(ends, span, position, Types::ANY);
        Ok(())
    }

    /// The last operand is the value as it stands, unchecked at run time, so a call there can be a tail call.
    pub(super) fn logic(
        &mut self,
        logic: Logic,
        operands: &'p [Expression],
        span: Span,
        position: ValuePosition,
    ) -> Compiled {
        let decisive = logic == Logic::Or;
        let mut decided = Vec::new();
        let mut ends = Vec::new();
        let Some((last, others)) = operands.split_last() else { return Ok(()) };
        for operand in others {
            self.jump_if(operand, decisive, &mut decided)?;
        }
        let may_call = match &last.kind {
            ExpressionKind::Postfix { steps, .. } => {
                steps.last().is_some_and(|step| matches!(step.kind, PostfixKind::Call(_)))
            }
            other => matches!(other, ExpressionKind::Logic(..) | ExpressionKind::Conditional { .. }),
        };
        if may_call && position.usage == Use::Result {
            self.expression(last, ValuePosition::value(Use::Result))?;
        } else {
            self.value(last, if position.usage == Use::Result { Use::Condition } else { position.usage })?;
            self.out.check(Instruction::new(Operation::JumpIfFalse, 0), last.span)?;
            self.deliver(last.span, position);
        }
        self.leave_branch(last.span, position, &mut ends);
        self.out.land_all(decided);
        self.literal(&Literal::Bool(decisive), span);
        self.deliver(span, position);
        self.join_branches(ends, span, position, Types::of(Type::Bool));
        Ok(())
    }

    pub(super) fn exception(&mut self, text: &'p Expression, span: Span, position: ValuePosition) -> Compiled {
        if !position.in_body {
            let example = spelling::definition(self.routine.dialect, "half(n)", "n%2!=0? exc(\"odd\"): n//2");
            return Err(Diagnostic::new(ErrorCode::Misplaced, "`exc` can only be a whole branch of a function's body")
                .at(span)
                .with_help(format!("as in `{example};`")));
        }
        self.throw(text, span)?;
        if position.usage != Use::Result {
            self.out.push(span, PartialKind::Value, Types::ANY);
        }
        Ok(())
    }

    /// The command `exc(condition, text)`.
    pub(super) fn throw_if(&mut self, condition: &'p Expression, text: &'p Expression, span: Span) -> Compiled {
        let mut past = Vec::new();
        self.jump_if(condition, false, &mut past)?;
        self.throw(text, span)?;
        self.out.land_all(past);
        Ok(())
    }

    fn throw(&mut self, text: &'p Expression, span: Span) -> Compiled {
        self.value(text, Use::Operand("exc"))?;
        self.literal(&Literal::String(Rc::clone(&self.routine.name)), span);
        self.out.checked(Operation::Throw, 0, span, Role::Plain)
    }
}

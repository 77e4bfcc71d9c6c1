//! Compiles literals, lists, jsons, built-ins and operators.

use super::CodeGenerator;
use crate::compiler::Compiled;
use crate::compiler::info::{PartialKind, Role, Use};
use crate::compiler::operations::{binary_operation, builtin_operation};
use crate::compiler::typing::Types;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::instruction::{Operation, Type};
use crate::syntax::spelling;
use crate::syntax::tree::{Binary, Builtin, Expression, ExpressionKind, Literal, Unary};
use crate::text::Span;

impl<'p> CodeGenerator<'p> {
    pub(super) fn literal(&mut self, literal: &Literal, span: Span) {
        let operation = match literal.type_of() {
            Type::Int => Operation::PushInt,
            Type::Long => Operation::PushLong,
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

    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &'p [Expression], span: Span) -> Compiled {
        for argument in arguments {
            self.value(argument, Use::Operand(builtin.spelling()))?;
        }
        if builtin == Builtin::Index && arguments.len() == 2 {
            self.literal(&Literal::Int(0), span);
        }
        let has_pattern = matches!(builtin, Builtin::GetDate | Builtin::PrintDate) && arguments.len() == 2;
        self.out.checked(builtin_operation(builtin), i64::from(has_pattern), span, Role::Operator)
    }

    pub(super) fn list(&mut self, elements: &'p [Expression], tail: Option<&'p Expression>, span: Span) -> Compiled {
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

    pub(super) fn json(&mut self, fields: &'p [(Expression, Expression)], span: Span) -> Compiled {
        self.out.plain(Operation::StartJson, 0, span, PartialKind::Builder, Types::ANY);
        for (key, value) in fields {
            self.value(key, Use::Element).map_err(|error| match &key.kind {
                ExpressionKind::Variable(variable)
                    if variable.label.is_none() && error.code == ErrorCode::UnknownName =>
                {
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

    pub(super) fn add_to_builder(&mut self, operation: Operation, added: Span, so_far: Span) {
        self.out.plain(operation, 0, added, PartialKind::Builder, Types::ANY);
        self.out.describe(so_far, PartialKind::Builder, Types::ANY);
    }

    /// `[]` and `{}` read as constants, so stepping does not stop at them.
    pub(super) fn end_builder(&mut self, operation: Operation, built: Type, is_empty: bool, span: Span) -> Compiled {
        self.out.checked(operation, 0, span, if is_empty { Role::Plain } else { Role::Operator })?;
        self.out.describe(span, PartialKind::Value, Types::of(built));
        Ok(())
    }

    pub(super) fn unary(&mut self, operator: Unary, operand: &'p Expression, span: Span) -> Compiled {
        let (sign, operation) = match operator {
            Unary::Plus => ("+", Operation::Negate),
            Unary::Minus => ("-", Operation::Negate),
            Unary::Not => ("!", Operation::Not),
        };
        self.value(operand, Use::Operand(sign))?;
        if operator != Unary::Plus {
            let is_constant = matches!(operand.kind, ExpressionKind::Literal(_));
            return self.out.checked(operation, 0, span, if is_constant { Role::Plain } else { Role::Operator });
        }
        let types = self.out.top_types();
        if (types & Types::NUMBER).is_empty() {
            let error =
                Diagnostic::new(ErrorCode::WrongType, format!("a sign `+` needs a number, not {}", types.described()));
            let join = spelling::concatenation(self.routine.dialect);
            return Err(error.at(span).with_help(format!("to join two values, write `a{join}b`")));
        }
        Ok(())
    }

    pub(super) fn chain(&mut self, first: &'p Expression, rest: &'p [(Binary, Expression)], span: Span) -> Compiled {
        self.value(first, Use::Operand(rest[0].0.spelling()))?;
        for (index, (operator, operand)) in rest.iter().enumerate() {
            self.value(operand, Use::Operand(operator.spelling()))?;
            let so_far = if index + 1 == rest.len() { span } else { first.span.to(operand.span) };
            self.binary(*operator, so_far, Role::Operator)?;
        }
        Ok(())
    }

    pub(super) fn binary(&mut self, operator: Binary, span: Span, role: Role) -> Compiled {
        match (operator, self.routine.dialect) {
            (Binary::Quotient, Dialect::Four) => {
                self.out.checked(Operation::Divide, 0, span, Role::Plain)?;
                self.out.checked(Operation::ToInt, 0, span, role)
            }
            // A double cannot hold every long, so this quotient does not go through one.
            (Binary::Quotient, Dialect::Five) => self.out.checked(Operation::Quotient, 0, span, role),
            _ => self.out.checked(binary_operation(operator), 0, span, role),
        }
    }
}

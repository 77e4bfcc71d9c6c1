//! Compiles queries and printing commands, which in dialect 5 can also show a function or a label.

use std::rc::Rc;

use super::{CodeGenerator, ValuePosition};
use crate::compiler::Compiled;
use crate::compiler::info::{PartialKind, Role, Use};
use crate::compiler::scope::{Load, Meaning};
use crate::compiler::symbols::{GlobalId, Label, Member};
use crate::compiler::typing::Types;
use crate::dialect::Dialect;
use crate::instruction::{Operation, Type};
use crate::syntax::tree::{Expression, ExpressionKind, Literal, Postfix, PostfixKind, Printed};
use crate::syntax::{LazyTree, spelling};
use crate::text::Span;

/// What [`CodeGenerator::shown`] has left on the stack.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PrintedKind {
    Value,
    Function,
}

impl<'p> CodeGenerator<'p> {
    /// The first value is also stored in `ans`, or null if it is a function.
    pub fn query(&mut self, printed: &'p [Printed], span: Span) -> Compiled {
        let Some((Printed { value, style }, others)) = printed.split_first() else { return Ok(()) };
        self.address(Load::global(GlobalId::ANS), span);
        let shown = self.shown(value, Use::Statement)?;
        if shown == PrintedKind::Value {
            self.out.plain(Operation::Duplicate, 0, value.span, PartialKind::Value, Types::ANY);
        }
        self.out.checked(Operation::Print, *style as i64, value.span, Role::Print)?;
        if shown == PrintedKind::Function {
            self.literal(&Literal::Null, value.span);
        }
        self.out.checked(Operation::Store, 0, span, Role::Plain)?;
        self.print(others, Use::Statement)
    }

    pub(super) fn print(&mut self, printed: &'p [Printed], usage: Use) -> Compiled {
        for Printed { value, style } in printed {
            self.shown(value, usage)?;
            self.out.checked(Operation::Print, *style as i64, value.span, Role::Print)?;
        }
        Ok(())
    }

    /// Leaves on the stack what is to be printed for `expression`.
    pub(super) fn shown(&mut self, expression: &'p Expression, usage: Use) -> Compiled<PrintedKind> {
        if self.routine.dialect == Dialect::Five {
            if let Some(arity) = self.function_arity(expression) {
                let start = self.out.here();
                self.expression(expression, ValuePosition { usage, arity: Some(arity), in_body: false })?;
                if usage == Use::Statement {
                    self.keep_tree(LazyTree::Kept(Rc::new(expression.clone())), start);
                }
                self.routine.prints_functions = true;
                return Ok(PrintedKind::Function);
            }
            if self.sees_globals
                && let Some(label) = self.scope().label_named_by(expression).cloned()
            {
                self.label_as_json(&label, expression.span)?;
                return Ok(PrintedKind::Value);
            }
        }
        self.value(expression, usage)?;
        Ok(PrintedKind::Value)
    }

    /// How many parameters the function has that `expression` gives, if it gives a function.
    fn function_arity(&self, mut expression: &Expression) -> Option<usize> {
        while let ExpressionKind::Conditional { otherwise, .. } = &expression.kind {
            expression = otherwise;
        }
        match &expression.kind {
            ExpressionKind::Lambda { parameters, .. } => Some(parameters.len()),
            ExpressionKind::Variable(variable) => match self.scope().find(variable)? {
                Meaning::Function(callee) => Some(callee.tree.parameters.len()),
                Meaning::Variable(load) => load.arity,
            },
            ExpressionKind::Postfix { base, steps } => match (&base.kind, steps.as_slice()) {
                (ExpressionKind::Variable(variable), [Postfix { kind: PostfixKind::Call(_), .. }]) => {
                    match self.scope().find(variable)? {
                        Meaning::Function(callee) => callee.tree.result_arity,
                        Meaning::Variable(_) => None,
                    }
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Builds a json of the label's members, with a function's heading as its value.
    fn label_as_json(&mut self, label: &Label, span: Span) -> Compiled {
        self.out.plain(Operation::StartJson, 0, span, PartialKind::Builder, Types::ANY);
        for member in &label.members {
            let name = self.program.symbols.member_name(member);
            // In the debugger, a member may be declared only later in the run.
            if self.scope().member(Some(&label.name), name).is_none() {
                continue;
            }
            self.literal(&Literal::String(name.clone()), span);
            match member {
                Member::Variable(id) => self.read(Load::global(*id), span),
                Member::Function(function) => {
                    self.literal(&Literal::String(spelling::member_heading(function).into()), span);
                }
            }
            self.out.checked(Operation::NewField, 0, span, Role::Plain)?;
            self.add_to_builder(Operation::AddField, span, span);
        }
        self.end_builder(Operation::EndJson, Type::Json, false, span)
    }
}

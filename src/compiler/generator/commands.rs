//! Compiles assignments, as statements and as commands, and the other commands.

use super::{CodeGenerator, ValuePosition};
use crate::compiler::Compiled;
use crate::compiler::info::{PartialKind, Role, Use};
use crate::compiler::scope::{Load, Meaning};
use crate::compiler::symbols::GlobalId;
use crate::compiler::typing::Types;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::instruction::{Instruction, Operation};
use crate::syntax::tree::{Assigned, Assignment, BlockCommand, CommandKind, Expression, ExpressionKind, Literal};
use crate::text::Span;

impl<'p> CodeGenerator<'p> {
    pub(super) fn commanded(
        &mut self,
        before: &'p [BlockCommand],
        value: &'p Expression,
        after: &'p [BlockCommand],
        position: ValuePosition,
    ) -> Compiled {
        self.commands(before, position)?;
        let Some(first_after) = after.first() else { return self.expression(value, position) };
        if matches!(value.kind, ExpressionKind::Exception(_)) {
            return Err(
                Diagnostic::new(ErrorCode::Misplaced, "a command after `exc` would never run").at(first_after.span)
            );
        }
        self.expression(value, ValuePosition { usage: Use::CommandAfter, ..position })?;
        self.commands(after, position)?;
        self.deliver(value.span, position);
        Ok(())
    }

    pub(super) fn commands(&mut self, commands: &'p [BlockCommand], position: ValuePosition) -> Compiled {
        for BlockCommand { kind, span } in commands {
            if !position.in_body {
                let message = "a command can only stand before or after a function's body or a branch of it";
                return Err(Diagnostic::new(ErrorCode::Misplaced, message)
                    .at(*span)
                    .with_note("it cannot be in a lambda, an operand, a query or an assignment"));
            }
            self.command(kind, *span)?;
        }
        Ok(())
    }

    fn command(&mut self, kind: &'p CommandKind, span: Span) -> Compiled {
        match kind {
            CommandKind::Set(assignment) => self.assignment(assignment, span, None),
            CommandKind::Print(printed) => self.print(printed, Use::Command),
            CommandKind::Check { condition, text } => self.throw_if(condition, text, span),
            CommandKind::Discard(value) => {
                self.value(value, Use::Command)?;
                self.out.checked(Operation::Pop, 0, span, Role::Discard)
            }
            CommandKind::Write(value) => {
                self.value(value, Use::Command)?;
                self.out.checked(Operation::Write, 0, value.span, Role::Print)
            }
        }
    }

    /// Sets each of the `globals`, named at its span, to null.
    pub fn reset(&mut self, globals: &[(GlobalId, Span)]) -> Compiled {
        for &(global, span) in globals {
            self.address(Load::global(global), span);
            self.literal(&Literal::Null, span);
            self.out.checked(Operation::Store, 0, span, Role::Store { target: span })?;
        }
        Ok(())
    }

    /// `new` is the global that the assignment defines, if it defines one.
    pub fn assignment(&mut self, assignment: &'p Assignment, span: Span, new: Option<GlobalId>) -> Compiled {
        let target = assignment.target_span();
        let is_element = !assignment.subscripts.is_empty();
        let usage = if self.sees_globals { Use::Statement } else { Use::Command };
        self.place(assignment, new)?;
        match &assignment.value {
            Assigned::Value(value) => self.value(value, usage)?,
            Assigned::Combined(operator, value) => {
                self.out.plain(Operation::Duplicate, 0, target, PartialKind::Place, Types::ANY);
                let read = if is_element { Operation::PlaceValue } else { Operation::Dereference };
                self.out.checked(read, 0, target, Role::Plain)?;
                self.value(value, usage)?;
                self.binary(*operator, assignment.span, Role::Plain)?;
            }
            Assigned::Deletion => {
                self.literal(&Literal::Null, assignment.span);
                self.out.checked(Operation::Nullify, i64::from(is_element), assignment.span, Role::Plain)?;
            }
            Assigned::Line => self.out.checked(Operation::ReadLine, 0, assignment.span, Role::Plain)?,
            Assigned::File(_) if self.sees_globals => {
                self.out.checked(Operation::Read, self.program.data as i64, assignment.span, Role::Plain)?;
            }
            Assigned::File(_) => {
                return Err(Diagnostic::new(
                    ErrorCode::Misplaced,
                    "a file is read by a statement, not inside a function",
                )
                .at(assignment.span)
                .with_help("write `data=<<(\"file\");` first, and pass `data` to the function"));
            }
        }
        let store = if is_element { Operation::StoreElement } else { Operation::Store };
        self.out.checked(store, 0, span, Role::Store { target })
    }

    /// The variable that `assignment` changes, if it may.
    fn target(&self, assignment: &Assignment) -> Compiled<Load> {
        let name = assignment.variable.full_name();
        let Meaning::Variable(load @ Load { arity: None, .. }) = self.scope().resolve(&assignment.variable)? else {
            return Err(Diagnostic::new(
                ErrorCode::Redefinition,
                format!("`{name}` is a function, so it cannot be assigned"),
            )
            .at(assignment.variable.span())
            .with_note("a name is a function or a variable, never both"));
        };
        if load.operation == Operation::LoadArgument && !self.may_have_effects() {
            let function = &self.routine.name;
            let message = format!("the pure `{function}` cannot change its parameter `{name}`");
            let help = format!("use a local, declared as `<t>`; or allow side effects with a star: `{function}*(…)`");
            return Err(Diagnostic::new(ErrorCode::NeedsStar, message).at(assignment.target_span()).with_help(help));
        }
        Ok(load)
    }

    /// Pushes the reference, cell or field that the assignment stores in.
    fn place(&mut self, assignment: &'p Assignment, new: Option<GlobalId>) -> Compiled {
        let span = assignment.variable.span();
        let load = match new {
            Some(global) => Load::global(global),
            None => self.target(assignment)?,
        };
        let Some(((last, whole), others)) = assignment.subscripts.split_last() else {
            self.address(load, span);
            return Ok(());
        };
        self.read(load, span);
        for (index, so_far) in others {
            self.value(index, Use::Operand("[…]"))?;
            self.out.checked(Operation::Element, 0, *so_far, Role::Plain)?;
        }
        self.value(last, Use::Operand("[…]"))?;
        self.out.check(Instruction::new(Operation::FindPlace, 0), *whole)?;
        self.out.plain(Operation::FindPlace, 0, *whole, PartialKind::Place, Types::ANY);
        Ok(())
    }
}

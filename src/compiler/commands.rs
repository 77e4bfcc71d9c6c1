//! Compiles assignments and printing, as statements and as commands.

use super::Compiled;
use super::generator::{Generator, Position};
use super::info::{PartialKind, Role, Use};
use super::scope::Meaning;
use super::symbols::GlobalId;
use super::typing::Types;
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::{Instruction, Operation};
use crate::syntax::tree::{Assigned, Assignment, Command, CommandKind, Expression, ExpressionKind, Literal, Printed};
use crate::text::Span;

impl<'p> Generator<'p> {
    pub fn commanded(
        &mut self,
        before: &'p [Command],
        value: &'p Expression,
        after: &'p [Command],
        position: Position,
    ) -> Compiled {
        self.commands(before, position)?;
        self.context = value.span;
        let Some(first_after) = after.first() else { return self.expression(value, position) };
        if matches!(value.kind, ExpressionKind::Exception(_)) {
            return Err(Diagnostic::new(Code::Misplaced, "a command after `exc` would never run").at(first_after.span));
        }
        self.expression(value, Position { usage: Use::CommandAfter, ..position })?;
        self.commands(after, position)?;
        self.deliver(value.span, position);
        Ok(())
    }

    pub fn commands(&mut self, commands: &'p [Command], position: Position) -> Compiled {
        for Command { kind, span } in commands {
            if !position.in_body {
                return Err(Diagnostic::new(
                    Code::Misplaced,
                    "a command can only stand before or after a function's body or a branch of it",
                )
                .at(*span)
                .with_note("it cannot be in a lambda, an operand, a query or an assignment"));
            }
            let outer = std::mem::replace(&mut self.context, *span);
            match kind {
                CommandKind::Set(assignment) => self.assignment(assignment, *span, None)?,
                CommandKind::Print(printed) => {
                    printed.iter().try_for_each(|printed| self.print(printed, Use::Command))?
                }
                CommandKind::Discard(value) => {
                    self.value(value, Use::Command)?;
                    self.out.checked(Operation::Pop, 0, *span, Role::Discard)?;
                }
            }
            self.context = outer;
        }
        Ok(())
    }

    fn print(&mut self, Printed { value, style }: &'p Printed, usage: Use) -> Compiled {
        self.value(value, usage)?;
        self.out.checked(Operation::Print, *style as i64, value.span, Role::Print)
    }

    /// The first value is also stored in `ans`.
    pub fn query(&mut self, printed: &'p [Printed], span: Span) -> Compiled {
        let Some((Printed { value, style }, others)) = printed.split_first() else { return Ok(()) };
        self.out.plain(Operation::LoadGlobal, i64::from(GlobalId::ANS.0), span, PartialKind::Place, Types::ANY);
        self.value(value, Use::Statement)?;
        self.out.plain(Operation::Duplicate, 0, value.span, PartialKind::Value, Types::ANY);
        self.out.checked(Operation::Print, *style as i64, value.span, Role::Print)?;
        self.out.checked(Operation::Store, 0, span, Role::Plain)?;
        others.iter().try_for_each(|printed| self.print(printed, Use::Statement))
    }

    pub fn reset(&mut self, global: GlobalId, span: Span) -> Compiled {
        self.out.plain(Operation::LoadGlobal, i64::from(global.0), span, PartialKind::Place, Types::ANY);
        self.literal(&Literal::Null, span);
        self.out.checked(Operation::Store, 0, span, Role::Store { target: span })
    }

    /// `new` is the global that the assignment defines, if it defines one.
    pub fn assignment(&mut self, assignment: &'p Assignment, span: Span, new: Option<GlobalId>) -> Compiled {
        let (target, is_element) = (assignment.target_span(), !assignment.subscripts.is_empty());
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
            Assigned::File(_) if self.sees_globals => {
                self.out.checked(Operation::Read, self.out.program.data as i64, assignment.span, Role::Plain)?;
            }
            Assigned::File(_) => {
                return Err(Diagnostic::new(Code::Misplaced, "a file is read by a statement, not inside a function")
                    .at(assignment.span)
                    .with_help("write `data=<<(\"file\");` first, and pass `data` to the function"));
            }
        }
        self.out.checked(
            if is_element { Operation::StoreElement } else { Operation::Store },
            0,
            span,
            Role::Store { target },
        )
    }

    /// Pushes the reference, cell or field that the assignment stores in.
    fn place(&mut self, assignment: &'p Assignment, new: Option<GlobalId>) -> Compiled {
        let (span, name) = (assignment.variable.span(), &assignment.variable.name.text);
        let (load, number) =
            match new.map_or_else(|| self.resolve(&assignment.variable), |id| Ok(super::scope::global(id)))? {
                Meaning::Variable(load, number, None) => (load, number),
                _ => {
                    return Err(Diagnostic::new(
                        Code::Redefinition,
                        format!("`{name}` is a function, so it cannot be assigned"),
                    )
                    .at(span)
                    .with_note("a name is a function or a variable, never both"));
                }
            };
        if load == Operation::LoadArgument && !self.may_have_effects() {
            let function = &self.routine.name;
            return Err(Diagnostic::new(
                Code::NeedsStar,
                format!("the pure `{function}` cannot change its parameter `{name}`"),
            )
            .at(assignment.target_span())
            .with_help(format!(
                "use a local, declared as `<t>`; or allow side effects with a star: `{function}*(…)`"
            )));
        }
        let Some(((last, whole), others)) = assignment.subscripts.split_last() else {
            self.out.plain(load, number, span, PartialKind::Place, Types::ANY);
            return Ok(());
        };
        self.read(load, number, span);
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

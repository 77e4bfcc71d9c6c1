//! Reads the commands that a frame has still to carry out.

use super::reader::TermReader;
use super::term::{Term, TermCommand, TermStep};
use crate::syntax::tree::{Assigned, Assignment, BlockCommand, CommandKind, Expression, Literal};

impl TermReader<'_> {
    pub(super) fn commanded(&mut self, before: &[BlockCommand], value: &Expression, after: &[BlockCommand]) -> Term {
        let is_past_before = self.holds_hole(value.span) || after.iter().any(|command| self.holds_hole(command.span));
        let before = if is_past_before { Vec::new() } else { self.commands(before) };
        let value = self.term(value);
        let after = self.commands(after);
        if before.is_empty() && after.is_empty() {
            return value;
        }
        Term::Commanded { before, value: Box::new(value), after, dialect: self.dialect() }
    }

    /// Those before the one with the hole are done.
    fn commands(&mut self, commands: &[BlockCommand]) -> Vec<TermCommand> {
        let present = commands.iter().position(|command| self.holds_hole(command.span)).unwrap_or(0);
        commands[present..].iter().map(|command| self.command(&command.kind)).collect()
    }

    fn command(&mut self, command: &CommandKind) -> TermCommand {
        match command {
            CommandKind::Set(assignment) => self.assignment(assignment),
            CommandKind::Discard(value) => TermCommand::Discard(self.term(value)),
            CommandKind::Write(value) => TermCommand::Write(self.term(value)),
            CommandKind::Check { text, .. } if self.holds_hole(text.span) => {
                TermCommand::Check([Term::Literal(Literal::Bool(true)), self.term(text)])
            }
            CommandKind::Check { condition, text } => TermCommand::Check([self.term(condition), self.term(text)]),
            CommandKind::Print(printed) => {
                let present = printed.iter().position(|each| self.holds_hole(each.value.span)).unwrap_or(0);
                TermCommand::Print(printed[present..].iter().map(|each| (self.term(&each.value), each.style)).collect())
            }
        }
    }

    fn assignment(&mut self, assignment: &Assignment) -> TermCommand {
        let mut target = Term::Name(assignment.variable.full_name());
        if !assignment.subscripts.is_empty() {
            let steps = assignment.subscripts.iter().map(|(index, _)| TermStep::Index(self.term(index))).collect();
            target = Term::Postfix { base: Box::new(target), steps };
        }
        let command = match &assignment.value {
            Assigned::Value(value) => TermCommand::Set { target, operator: None, value: self.term(value) },
            Assigned::Combined(operator, value) => {
                TermCommand::Set { target, operator: Some(*operator), value: self.term(value) }
            }
            Assigned::Deletion => TermCommand::Delete(target),
            Assigned::Line => TermCommand::ReadLine(target),
            // Only a statement reads a file, and that is no command.
            Assigned::File(_) => TermCommand::Set { target, operator: None, value: Term::Omitted(1) },
        };
        // What it holds now is not what it will hold when it is next read.
        if assignment.variable.label.is_none() {
            self.forget(&assignment.variable.name.text);
        }
        command
    }
}

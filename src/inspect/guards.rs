//! What a condition has decided, where it belongs to a guard or to the command `exc(condition, text)`.

use super::Moment;
use crate::compiler::Role;
use crate::instruction::CodeAddress;
use crate::syntax::tree::{BlockCommand, CommandKind, ConditionalStyle, Expression, ExpressionKind};
use crate::text::Span;

/// Guards are numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GuardOutcome {
    Taken(usize),
    /// Only a part of its condition has been tested.
    Undecided(usize),
    PassedOver(usize),
    /// The guard that was passed over was the last before the default.
    LeftToDefault(usize),
    ExceptionRaised,
    ExceptionSpared,
}

/// A jump on a condition: the source that it tested, and that of the instruction it led to.
#[derive(Clone, Copy)]
struct Branching {
    tested: Span,
    next: Span,
}

impl Moment<'_> {
    /// What the last step decided, if it tested such a condition.
    pub fn guard_outcome(&self) -> Option<GuardOutcome> {
        let step = self.step().filter(|step| step.role == Role::Condition)?;
        let info = &self.session().program().info;
        let next = info.site(CodeAddress::from_word(step.registers.ip)?)?.span;
        let body = info.routine_at(step.line.address)?.expression_at(step.line.address)?;
        Branching { tested: step.line.span, next }.outcome_in(&body.tree)
    }
}

impl Branching {
    /// Goes down through the branches and commands of `body`, towards what was tested.
    fn outcome_in(self, mut body: &Expression) -> Option<GuardOutcome> {
        loop {
            if let ExpressionKind::Commanded { before, after, .. } = &body.kind
                && let Some(command) = before.iter().chain(after).find(|command| command.span.contains(self.tested))
            {
                return self.outcome_of_command(command);
            }
            if let ExpressionKind::Conditional { arms, choice: ConditionalStyle::Guards, .. } = &body.kind
                && let Some(outcome) = self.outcome_of_guards(arms)
            {
                return Some(outcome);
            }
            body = body.children().into_iter().find(|child| child.span.contains(self.tested))?;
        }
    }

    fn outcome_of_command(self, command: &BlockCommand) -> Option<GuardOutcome> {
        let CommandKind::Check { condition, text } = &command.kind else { return None };
        if !condition.span.contains(self.tested) || condition.span.contains(self.next) {
            return None;
        }
        Some(if text.span.contains(self.next) { GuardOutcome::ExceptionRaised } else { GuardOutcome::ExceptionSpared })
    }

    fn outcome_of_guards(self, arms: &[(Expression, Expression)]) -> Option<GuardOutcome> {
        let index = arms.iter().position(|(condition, _)| condition.span.contains(self.tested))?;
        let (condition, result) = &arms[index];
        let number = index + 1;
        if let ExpressionKind::Commanded { value, .. } = &condition.kind
            && !value.span.contains(self.tested)
        {
            return None;
        }
        if condition.span.contains(self.next) {
            Some(GuardOutcome::Undecided(number))
        } else if result.span.contains(self.next) {
            Some(GuardOutcome::Taken(number))
        } else if number == arms.len() {
            Some(GuardOutcome::LeftToDefault(number))
        } else {
            Some(GuardOutcome::PassedOver(number))
        }
    }
}

//! Sentences for the conditions of guards, and of `exc(condition, text)`.

use super::Narrator;
use crate::inspect::GuardOutcome;

impl Narrator<'_> {
    pub(super) fn guard(&self, outcome: GuardOutcome) -> String {
        let so = match outcome {
            GuardOutcome::Taken(number) => format!("guard {number} gives the result"),
            GuardOutcome::Undecided(number) => format!("the test of guard {number} goes on"),
            GuardOutcome::PassedOver(number) => format!("guard {number} is passed over, and the next is tried"),
            GuardOutcome::LeftToDefault(number) => format!("guard {number} is passed over, and the default is taken"),
            GuardOutcome::ExceptionRaised => "`exc` raises its exception".to_owned(),
            GuardOutcome::ExceptionSpared => "`exc` lets the function go on".to_owned(),
        };
        format!("The condition `{}` is {}, so {so}.", self.source(self.step.line.span), self.operand(0))
    }
}

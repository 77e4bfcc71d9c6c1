//! Measures expressions for growing `n`, each on a copy of the run as it stands.

use super::{Debugger, Pacer, Refusal, refuse};
use crate::compiler::Horizon;
use crate::inspect::growth::{Curve, GROWTH_BUDGET, GrowthMeter, MOST_CURVES};
use crate::session::Experiment;
use crate::syntax::tokens::tokens;
use crate::text::brief;
use crate::timeline::Work;

const EXAMPLE: &str = "as in `growth size(range(1,n))`";

/// The parts of `text` between its `;`s, apart from those in strings and comments.
fn expressions(text: &str) -> Vec<&str> {
    let mut parts: Vec<&str> = Vec::new();
    let mut start = 0;
    for separator in tokens(text, 0).filter(|token| token.text == ";") {
        parts.push(text[start..separator.range.start].trim());
        start = separator.range.end;
    }
    parts.push(text[start..].trim());
    parts.retain(|part| !part.is_empty());
    parts
}

impl Debugger {
    /// After an interruption, the curves are those that had been begun.
    pub(super) fn measure_growth(&mut self, text: &str, pacer: &mut dyn Pacer) -> Result<Vec<Curve>, Refusal> {
        if self.timeline.is_assembly() {
            return Err(refuse("assembly has no functions for an expression to call"));
        }
        let texts = expressions(text);
        if texts.is_empty() || texts.len() > MOST_CURVES {
            return Err(refuse(format!("`growth` takes 1 to {MOST_CURVES} expressions, with `;` between them")));
        }
        // All are compiled first, so that a mistake in the last is not found after a wait.
        let mut experiments: Vec<Experiment> = Vec::new();
        for text in &texts {
            experiments.push(self.between_instructions(|debugger| debugger.experiment(text))?);
        }
        let mut curves: Vec<Curve> = Vec::new();
        self.between_instructions(|debugger| {
            debugger.paced(pacer, |timeline, pace| {
                for (text, experiment) in texts.iter().zip(experiments) {
                    let mut meter = GrowthMeter::new(experiment, GROWTH_BUDGET);
                    let mut is_interrupted = false;
                    while !is_interrupted && meter.advance() {
                        pace.begin(Work::Growing { n: meter.size() });
                        is_interrupted = pace.look(timeline).is_err();
                    }
                    curves.push(meter.finish(text));
                    if is_interrupted {
                        break;
                    }
                }
            });
        });
        Ok(curves)
    }

    fn experiment(&mut self, text: &str) -> Result<Experiment, Refusal> {
        let expression = self.parse_expression(text)?;
        if !tokens(text, 0).any(|token| token.text == "n") {
            return Err(refuse(format!("`{}` has no `n` to grow", brief(text, 40))).with_help(EXAMPLE));
        }
        let now = self.timeline.horizon();
        // A function may be measured before the run has reached its definition.
        let with_later_functions = Horizon { code_end: self.timeline.program().info.end(), ..now };
        Experiment::new(self.timeline.fork_session()?, &expression, now)
            .or_else(|_| Experiment::new(self.timeline.fork_session()?, &expression, with_later_functions))
    }
}

//! The key that is most likely to help at this moment, so that none of the views needs the manual.

use crate::debugger::{Reason, Scene};
use crate::inspect::RunState;
use crate::timeline::Grain;

/// A command to offer, by its name in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hint {
    pub command: &'static str,
    /// Its word in the footer.
    pub word: &'static str,
    /// What follows the step's sentence if there is room, after the key.
    pub advice: Option<&'static str>,
}

/// The best first. `is_crowded` is whether the program's own panes hide much.
pub fn hints(scene: &Scene<'_>, is_crowded: bool) -> Vec<Hint> {
    let situation = &scene.situation;
    let hint = |command: &'static str, word: &'static str, advice: Option<&'static str>| Hint { command, word, advice };
    let mut hints: Vec<Hint> = Vec::new();
    let is_compiled = situation.tail_calls.is_some();
    match situation.state {
        RunState::Failed if is_compiled => hints.push(hint("why", "why", Some("asks why."))),
        RunState::Ended if is_compiled && scene.moment.has_code() && scene.moment.failures() == 0 => {
            hints.push(hint("why", "why", Some("asks where the last result came from.")));
            hints.push(hint("calls", "calls", Some("lists its calls.")));
        }
        RunState::Paused if is_compiled && matches!(scene.reason, Reason::Watch { .. } | Reason::Breakpoint(_)) => {
            hints.push(hint("why", "why", None));
        }
        _ => {}
    }
    if situation.state != RunState::Failed && scene.moment.reported_error().is_some() {
        hints.push(hint("edit", "edit", Some("opens the editor.")));
    }
    if is_crowded && situation.grain == Grain::Source {
        let is_at_start = scene.moment.step().is_none() && situation.state == RunState::Paused;
        hints.push(hint("layout", "more room", is_at_start.then_some("gives the program's own panes more room.")));
    }
    hints
}

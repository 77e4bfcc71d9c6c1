//! The state of the run in a word or two, and what long work is busy with.

use super::Tone;
use crate::debugger::{Reason, Scene};
use crate::inspect::RunState;
use crate::text::grouped;
use crate::timeline::{Progress, Work};

/// `paused`, `paused: breakpoint 1`, `error`, `ended`.
pub fn state(scene: &Scene<'_>) -> (Tone, String) {
    let why = match (scene.situation.state, scene.reason) {
        (RunState::Failed, _) => return (Tone::Error, "error".to_owned()),
        (RunState::Ended, _) => return (Tone::Plain, "ended".to_owned()),
        (RunState::Running, _) => return (Tone::Tail, "running".to_owned()),
        _ if scene.situation.waits_for_input => return (Tone::Warning, "waits for input".to_owned()),
        (_, Reason::Breakpoint(number) | Reason::ConditionFailed { number, .. }) => format!("breakpoint {number}"),
        (_, Reason::Watch { place, .. }) => format!("{place} changed"),
        (_, Reason::HiddenEffect) => "hidden side effect".to_owned(),
        (_, Reason::Collection) => "garbage collected".to_owned(),
        _ if scene.moment.reported_error().is_some() => return (Tone::Error, "paused: error".to_owned()),
        _ => return (Tone::Plain, "paused".to_owned()),
    };
    (Tone::Warning, format!("paused: {why}"))
}

pub fn progress(scene: &Scene<'_>, progress: Progress) -> String {
    let doing = match progress.work {
        Work::Running => "running",
        Work::GoingBack => "going back",
        Work::FindingSameCall => "finding the same call",
        Work::Growing { n } => return format!("Still measuring, with n = {}…", grouped(u64::from(n))),
        Work::Reporting => "following the run",
    };
    let is_new_ground = scene.situation.clop == scene.situation.frontier && !scene.situation.is_complete;
    let warning = if is_new_ground { " It may never end, if a recursion lacks a case that stops it." } else { "" };
    format!("Still {doing}, at clop {}…{warning}", grouped(progress.clop))
}

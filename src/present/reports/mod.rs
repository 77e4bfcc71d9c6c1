//! Reports as listings.

mod backtrace;
mod calls;
mod compare;
mod effects;
mod hits;
mod inspection;
mod profile;
mod why;

pub use calls::TreeView;

use super::{Listing, Row, Tone};
use crate::debugger::Scene;
use crate::debugger::reports::Report;
use crate::inspect::Callee;
use crate::inspect::reports::Subject;
use crate::text::{Sources, brief, grouped};

const TRAVEL: &str = "Pick a row and press Enter: the run travels to that moment.";

/// `report` for a page of this size. `view` is what the user has folded and filtered of a call tree.
pub fn listing(report: &Report, scene: &Scene<'_>, view: &TreeView, width: usize, height: usize) -> Listing {
    let mut listing = bare_listing(report, scene, view, width, height);
    if scene.situation.is_frontier_waiting && !matches!(report, Report::Points(_) | Report::Backtrace(_)) {
        let clop = grouped(scene.situation.frontier);
        let caveat = format!("The run is known up to clop {clop}, where it waits for input.");
        listing.heading.insert(0, Row::new(Tone::Warning, caveat));
    }
    listing
}

fn bare_listing(report: &Report, scene: &Scene<'_>, view: &TreeView, width: usize, height: usize) -> Listing {
    let sources = scene.sources();
    match report {
        Report::Points(survey) => hits::listing(survey, width),
        Report::Why(survey) => why::listing(survey, sources, scene.main_source_id(), width),
        Report::Backtrace(backtrace) => backtrace::listing(backtrace, sources, width),
        Report::Inspection(inspection) => inspection::listing(inspection, width),
        Report::Calls(survey) => calls::listing(survey, view, sources, width),
        Report::Effects(survey) => effects::listing(survey.log(), survey.progress(), sources, width),
        Report::Profile(survey) => {
            profile::listing(survey.profile(), survey.progress(), sources, scene.main_source_id())
        }
        Report::Growth(curves) => super::growth::listing(curves, width, height),
        Report::Comparison(comparison) => compare::listing(comparison, sources, width, height),
    }
}

/// `Calls of ^fib(4);`.
fn title(what: &str, subject: &Subject, sources: &Sources) -> String {
    match &subject.callee {
        Callee::Statement(text) => format!("{what} of {};", brief(text, 50)),
        _ => format!("{what} of the program at {}", sources.place(subject.span)),
    }
}

/// What a heading adds while its report is filling in.
fn with_progress(row: Row, progress: Option<u64>) -> Row {
    match progress {
        Some(clop) => row.and(Tone::Warning, format!("; so far, up to clop {}", grouped(clop))),
        None => row,
    }
}

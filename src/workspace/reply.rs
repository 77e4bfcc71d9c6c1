//! What a command has come to, for a screen to show or for `--batch` to print.

use super::Question;
use crate::debugger::{HeapScope, Refusal, Scene, Unfolding};
use crate::inspect::heap::HeapGraph;
use crate::present::heap::{self, HeapView};
use crate::present::reports::{self, TreeView};
use crate::present::{Listing, answers, narration, unfold};
use crate::values::ValueTree;

#[derive(Debug)]
pub enum Reply {
    Nothing,
    Said(String),
    /// The run is at another moment, or another frame is selected.
    Moved,
    /// The program has changed, and its run with it.
    Recompiled(String),
    /// Another program is open.
    Opened(String),
    /// A value, with the expression that has it.
    Value(String, ValueTree),
    /// With the view that was asked for, if one was.
    Heap {
        scope: HeapScope,
        graph: HeapGraph,
        view: Option<HeapView>,
    },
    Listing(Listing),
    /// The examples to pick from.
    Menu(Listing),
    /// The first lines of the present statement. A screen has a pane for them.
    Unfolded(Unfolding),
    /// The scene has a report.
    Report,
    ReportChanged,
    /// The program cannot be saved until it is given a file's name.
    NeedsName(String),
    Quit,
}

#[derive(Debug)]
pub struct Response {
    pub reply: Reply,
    /// What must be answered before anything else is done.
    pub question: Option<Question>,
    /// What went wrong although the command was carried out: a file that could not be written.
    pub failure: Option<Refusal>,
}

impl From<Reply> for Response {
    fn from(reply: Reply) -> Self {
        Self { reply, question: None, failure: None }
    }
}

impl From<Question> for Response {
    fn from(question: Question) -> Self {
        Self { reply: Reply::Nothing, question: Some(question), failure: None }
    }
}

impl Reply {
    /// As plain text.
    pub fn text(&self, scene: &Scene<'_>) -> String {
        match self {
            Reply::Nothing | Reply::Quit => String::new(),
            Reply::Said(text) | Reply::Recompiled(text) | Reply::Opened(text) | Reply::NeedsName(text) => text.clone(),
            Reply::Unfolded(unfolding) => unfold::whole_text(unfolding),
            Reply::Moved => {
                let displays =
                    scene.displays.iter().map(|displayed| answers::displayed(displayed, Listing::WIDTH).text(0));
                [narration::summary(scene)].into_iter().chain(displays).collect::<Vec<_>>().join("\n")
            }
            Reply::Value(name, value) => answers::value(name, value, Listing::WIDTH),
            Reply::Heap { scope, graph, view } => {
                heap::listing(scope, graph, view.unwrap_or(HeapView::Cells), Listing::WIDTH).text()
            }
            Reply::Listing(listing) | Reply::Menu(listing) => listing.text(),
            Reply::Report | Reply::ReportChanged => match scene.report {
                Some(report) => {
                    reports::listing(report, scene, &TreeView::default(), Listing::WIDTH, Listing::HEIGHT + 4).text()
                }
                None => String::new(),
            },
        }
    }
}

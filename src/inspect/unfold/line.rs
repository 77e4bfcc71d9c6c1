//! One line of a statement's rewriting.

use std::rc::Rc;

use crate::inspect::waiting::{PendingWork, Term};
use crate::values::ValueTree;

/// The step that a line records.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineStep {
    /// One of the statement's expressions is about to be worked out.
    Written,
    /// A call has been entered.
    Entered,
    /// A call has returned.
    Returned,
    /// The whole expression has its value.
    Finished,
}

#[derive(Clone, Debug, PartialEq)]
pub struct UnfoldLine {
    pub kind: LineStep,
    /// The clop from which the statement stands so.
    pub since: u64,
    /// The clop of its own step. That is later than `since` if the step before led to a line that read the same.
    pub clop: u64,
    /// It is the first of its expression, and so equal to no line above it.
    pub begins: bool,
    /// The call entered, or the value returned.
    pub focus: Term,
    /// The work that waits around the focus, innermost first.
    pub waiting: Vec<Rc<PendingWork>>,
    /// How many more frames wait around those, which there could be no room for.
    pub unread_frames: usize,
    /// The first few of the things that happen before the next line.
    pub notes: Vec<LineNote>,
    pub unread_notes: usize,
}

/// Something that happens which the rewriting does not show.
#[derive(Clone, Debug, PartialEq)]
pub enum LineNote {
    /// Both values are read around their first difference.
    Stored {
        place: NotedPlace,
        old: ValueTree,
        new: ValueTree,
    },
    /// The statement stores the value of this line.
    Assigned {
        place: NotedPlace,
    },
    Deleted {
        place: NotedPlace,
    },
    Printed(ValueTree),
    /// With the error's message.
    Failed(String),
}

/// `Q.stock["milk"]`, in two parts, since the label can go where room is short.
#[derive(Clone, Debug, PartialEq)]
pub struct NotedPlace {
    pub label: Option<Rc<str>>,
    pub path: String,
}

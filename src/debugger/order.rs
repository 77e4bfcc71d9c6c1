//! What the debugger can be asked, and what it answers.

use std::rc::Rc;

use super::Unfolding;
use super::{Displayed, HeapScope, Point, PointKind};
use crate::diagnostic::Diagnostic;
use crate::inspect::OutlinePart;
use crate::inspect::Place;
use crate::inspect::heap::HeapGraph;
use crate::instruction::CodeAddress;
use crate::machine::{Address, Value};
use crate::session::InputLine;
use crate::timeline::Direction;
use crate::values::ValueTree;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    Step,
    Next,
    Finish,
    Instruction,
    Micro,
    Continue,
}

/// Where a breakpoint goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spot {
    Name(String),
    /// In the named source, or else in the program's own.
    Line(Option<String>, usize),
    Address(CodeAddress),
}

/// The value that an order is about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    /// An expression, to be read in the selected frame.
    Typed(String),
    /// A place that was picked on the screen.
    Picked(Place),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order {
    Move(Stride, Direction, u64),
    Goto(u64),
    Until(Spot, Direction),
    Up(u64),
    Down(u64),
    /// Selects the frame at this depth.
    Select(usize),
    Break(Spot, Option<String>),
    Toggle(Spot),
    Delete(Option<usize>),
    Breakpoints,
    Watch(Topic),
    Origin(Topic),
    /// Without a topic, about what made the error, or else the last result.
    Why(Option<Topic>),
    Print(Topic),
    Display(Topic),
    /// Without a topic, every name in sight.
    Inspect(Option<Topic>),
    /// Opens or closes a part of an inspected value.
    OpenPart {
        whole: Topic,
        part: OutlinePart,
        is_open: bool,
    },
    /// What this expression leads to, or else all that is in view.
    Heap(Option<String>),
    /// Gives the line that the program waits for, and goes on with the move that ran into the read.
    Input(InputLine),
    ForgetInput,
    TailCalls(Option<bool>),
    Backtrace,
    Calls,
    Effects,
    Profile {
        all: bool,
    },
    Compare,
    Unfold,
    /// Expressions in `n`, with `;` between them.
    Growth(String),
}

#[derive(Debug)]
pub enum Answer {
    /// The run is at another moment, or another frame is selected.
    Moved,
    PointSet(Point, Option<Caveat>),
    PointDeleted(Point),
    AllPointsDeleted,
    Value(Topic, ValueTree),
    Heap(HeapScope, HeapGraph),
    /// The first lines of the present statement.
    Unfolded(Unfolding),
    /// A report is open, and may still be filling in.
    Report,
    /// The open report shows something else now.
    ReportChanged,
    Displayed(Displayed),
}

/// Why a new breakpoint or watch may never stop the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Caveat {
    Undefined {
        name: String,
        near: Option<String>,
    },
    BeyondCode,
    /// The name is only that of a parameter or a local, in this function.
    OnlyLocal(Rc<str>),
}

/// Why the run is paused where it is.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Reason {
    #[default]
    Arrived,
    Interrupted,
    /// Before the instruction of the breakpoint with this number.
    Breakpoint(usize),
    /// After a change to a watched place, or inside it. `old` is what the place held.
    Watch {
        number: usize,
        place: Place,
        old: Value,
    },
    InputForgotten,
    /// Where `until` was to go. It has turned back if that place is not ahead.
    Reached {
        kind: PointKind,
        has_turned_back: bool,
    },
    HiddenEffect,
    Collection,
    ConditionFailed {
        number: usize,
        error: Diagnostic,
    },
    /// After the write to this address that `origin` looked for.
    Origin(Address, Place),
    TailCallsSwitched {
        on: bool,
        depth_before: usize,
    },
}

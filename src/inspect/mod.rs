//! A moment of a run, and reports on it, as typed data. Knows nothing of words or widths, and never moves time.
//!
//! [`Moment`] is a read-only handle. Each of its queries returns plain data of a bounded size, whatever the size of
//! the stack, the heap or the run.

mod call;
mod code;
mod footprint;
pub mod growth;
mod guards;
pub mod heap;
mod labels;
mod moment;
mod names;
mod outline;
mod output;
mod path;
mod pause;
mod place;
mod recursion;
mod registers;
pub mod reports;
mod roots;
mod stack;
mod step;
pub mod unfold;
mod variables;
pub mod waiting;
mod words;

pub use call::{Call, Callee};
pub use code::{CodeLine, CompiledCode};
pub use footprint::Footprint;
pub use guards::GuardOutcome;
pub use labels::LabelGroup;
pub use moment::{Moment, RunState, Situation};
pub use outline::{OutlinePart, OutlineRow, outline};
pub use output::{Output, OutputEntry, Printout};
pub use pause::Pause;
pub use place::{Key, Location, Place, Root};
pub use recursion::{Recursion, RecursiveCall};
pub use stack::{Binding, FrameGroup, FrameState, Global, Globals, Intermediate, IntermediateKind, Stack, StackFrame};
pub use step::{Before, Step, Write, Written};
pub use waiting::Waiting;
pub use words::{ObjectWords, StackWord, StackWords, WordRole};

/// How much of a value is read, in characters: more than a row of a pane shows.
const DETAIL: usize = 160;

//! Commands as values. Keys, the `:` prompt, `--do` and `--batch` all make them from the same text.

mod arguments;
pub mod help;
mod pane;
mod parse;
pub mod table;

use std::path::PathBuf;

pub use pane::{LayoutKind, Pane};
use table::Entry;

use crate::debugger::{Order, Spot};
use crate::present::heap::HeapView;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Task(Task),
    Screen(ScreenCommand),
    /// A command that came without its argument, for the cursor or a prompt to supply.
    Ask(&'static Entry),
}

/// A command that means the same with a screen and without one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Task {
    Run(Order),
    /// In this view or the last one, what this expression leads to or all.
    Heap(Option<HeapView>, Option<String>),
    Statements(String),
    Open(PathBuf),
    Save(Option<PathBuf>),
    Example(String),
    Examples,
    SwitchDialect,
    Help,
    Explain(String),
    Quit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScreenCommand {
    Play(Option<u64>),
    Faster,
    Slower,
    /// What the cursor is on, or else the next instruction.
    Explain,
    /// Without a text, the next match of the last one.
    Find(Option<String>),
    List(Spot),
    Edit,
    Focus(Pane),
    Zoom(Option<Pane>),
    View(Option<Pane>),
    /// This one, or else the other.
    Layout(Option<LayoutKind>),
    Show(Pane),
    Hide(Pane),
    Theme(String),
    Mouse(Option<bool>),
}

impl From<Order> for Command {
    fn from(order: Order) -> Self {
        Command::Task(Task::Run(order))
    }
}

impl From<Task> for Command {
    fn from(task: Task) -> Self {
        Command::Task(task)
    }
}

impl From<ScreenCommand> for Command {
    fn from(command: ScreenCommand) -> Self {
        Command::Screen(command)
    }
}

//! The panes and their layouts, as commands name them.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum LayoutKind {
    /// All the machine's panes
    #[default]
    Machine,
    /// SOURCE, UNFOLD, STACK, HEAP and OUTPUT
    Program,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pane {
    Source,
    Code,
    Stack,
    Registers,
    Micro,
    Heap,
    Output,
    Unfold,
}

impl Pane {
    pub const COUNT: usize = 8;
    pub const ALL: [Pane; Self::COUNT] =
        [Pane::Source, Pane::Code, Pane::Stack, Pane::Registers, Pane::Micro, Pane::Heap, Pane::Output, Pane::Unfold];

    pub fn name(self) -> &'static str {
        ["SOURCE", "CODE", "STACK", "REGISTERS", "MICRO", "HEAP", "OUTPUT", "UNFOLD"][self as usize]
    }

    /// The digit that goes to it.
    pub fn key(self) -> char {
        char::from(b'1' + self as u8)
    }

    /// By its number, or by the start of its name.
    pub(super) fn named(word: &str) -> Option<Pane> {
        match word.parse::<usize>() {
            Ok(number) => Pane::ALL.get(number.checked_sub(1)?).copied(),
            Err(_) => Pane::ALL.into_iter().find(|pane| pane.name().starts_with(&word.to_uppercase())),
        }
    }
}

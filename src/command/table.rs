//! The one table of commands, which drives parsing, the keyboard, completion, the footer and the help.

use super::arguments::Arguments;
use super::{Command, ScreenCommand, Task};
use crate::debugger::{Order, Refusal, Stride, Topic, refuse};
use crate::session::InputLine;

/// A key, and the command that it types.
pub type KeyBinding = (char, &'static str);

/// Where a command that came without its argument takes it from.
#[derive(Clone, Copy, Debug)]
pub enum Supply {
    Prompt,
    /// The line or the instruction under the cursor, where a breakpoint is toggled.
    Spot,
    /// The value under the cursor, or else a prompt.
    Place(fn(Topic) -> Order),
}

#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    /// In brackets if they can be left out.
    pub arguments: &'static str,
    pub help: &'static str,
    pub keys: &'static [KeyBinding],
    /// Its claim to a place in the footer, where 1 is the strongest, and its word there.
    pub footer: Option<(u8, &'static str)>,
    /// The name that gdb has taught.
    pub alias: Option<&'static str>,
    /// A prefix that commands share means the one of the lowest generation, so that no short form ever changes.
    pub generation: u8,
    pub supply: Supply,
    make: fn(Arguments<'_>) -> Option<Command>,
}

const fn command(
    name: &'static str,
    arguments: &'static str,
    help: &'static str,
    make: fn(Arguments<'_>) -> Option<Command>,
) -> Entry {
    Entry { name, arguments, help, keys: &[], footer: None, alias: None, generation: 1, supply: Supply::Prompt, make }
}

const MOVES: &[Entry] = &[
    command("step", "[N]", "to the next call, return, branch, result or command", |given| given.stride(Stride::Step))
        .keys(&[('s', "step"), ('S', "back step")])
        .footer(1, "step"),
    command("next", "[N]", "the same, over calls", |given| given.stride(Stride::Next))
        .keys(&[('n', "next"), ('N', "back next")])
        .footer(3, "over"),
    command("finish", "[N]", "out of the selected frame, showing its result", |given| given.stride(Stride::Finish))
        .keys(&[('f', "finish"), ('F', "back finish")])
        .footer(8, "out"),
    command("instruction", "[N]", "one CLVM instruction", |given| given.stride(Stride::Instruction))
        .keys(&[('i', "instruction"), ('I', "back instruction")])
        .footer(4, "instr"),
    command("micro", "[N]", "one micro-instruction: one clop", |given| given.stride(Stride::Micro))
        .keys(&[('m', "micro"), ('M', "back micro")])
        .footer(4, "micro"),
    command("continue", "[N]", "to a breakpoint, a watch, an error or the end", |given| given.stride(Stride::Continue))
        .keys(&[('c', "continue"), ('C', "back continue")])
        .footer(2, "continue")
        .alias("run"),
    command("play", "[N]", "repeat the last kind of step, N a second", |given| {
        Some(ScreenCommand::Play(given.optional(Arguments::count)?).into())
    })
    .keys(&[(' ', "play")]),
    command("faster", "", "play faster", |_| Some(ScreenCommand::Faster.into())).keys(&[('+', "faster")]),
    command("slower", "", "play slower", |_| Some(ScreenCommand::Slower.into())).keys(&[('-', "slower")]),
    command("restart", "", "to the start", |_| Some(Order::Goto(0).into())).keys(&[('r', "restart")]),
    command("goto", "CLOP|end", "to any clop of the run", |given| Some(Order::Goto(given.clop()?).into()))
        .keys(&[('g', "goto")]),
    command("until", "LINE|NAME", "to a line or a function, ahead or else behind; or Enter on a line", |given| {
        Some(Order::Until(given.spot()?, given.direction).into())
    })
    .generation(2),
];

const RECURSION: &[Entry] = &[
    command("up", "[N]", "select the caller's frame; the other panes follow", |given| {
        Some(Order::Up(given.count()?).into())
    })
    .keys(&[('u', "up")]),
    command("down", "[N]", "select the frame it called", |given| Some(Order::Down(given.count()?).into()))
        .keys(&[('d', "down")]),
    command("backtrace", "", "list the calls under way", |_| Some(Order::Backtrace.into())).alias("bt"),
    command("calls", "", "the statement's call tree; pick a call to go there", |_| Some(Order::Calls.into()))
        .keys(&[('a', "calls")])
        .footer(6, "calls"),
    command("unfold", "", "the statement rewritten call by call; pick a line to go there", |_| {
        Some(Order::Unfold.into())
    })
    .generation(2),
    command("growth", "EXPR[; EXPR]", "plot clops and depth as `n` grows, and name their classes", |given| {
        Some(Order::Growth(given.text.to_owned()).into())
    })
    .generation(2),
    command("profile", "[all]", "calls and clops by function and by line", |given| match given.text {
        "" => Some(Order::Profile { all: false }.into()),
        "all" => Some(Order::Profile { all: true }.into()),
        _ => None,
    }),
];

const SIDE_EFFECTS: &[Entry] = &[
    command("effects", "", "every write to a global, parameter, element or field", |_| Some(Order::Effects.into()))
        .keys(&[('x', "effects")])
        .footer(6, "effects"),
    command("watch", "TARGET", "stop when a global, label, element or field changes", |given| {
        Some(Order::Watch(given.topic()).into())
    })
    .keys(&[('w', "watch")])
    .supply(Supply::Place(Order::Watch)),
    command("origin", "TARGET", "go back to the step that wrote this value", |given| {
        Some(Order::Origin(given.topic()).into())
    })
    .keys(&[('o', "origin")])
    .supply(Supply::Place(Order::Origin)),
];

const TAIL_CALLS: &[Entry] = &[
    command("tailopt", "[on|off]", "switch tail calls, and return to the same call", |given| {
        Some(Order::TailCalls(given.optional(Arguments::switch)?).into())
    })
    .keys(&[('t', "tailopt")])
    .footer(6, "tail"),
    command("compare", "", "plot the stack's depth, tail calls on beside off", |_| Some(Order::Compare.into()))
        .keys(&[('=', "compare")]),
];

const LOOKING: &[Entry] = &[
    command("why", "[TARGET]", "follow a value back to what made it; alone, the error or last result", |given| {
        Some(Order::Why(given.given().map(|_| given.topic())).into())
    })
    .keys(&[('y', "why")])
    .supply(Supply::Place(|topic| Order::Why(Some(topic))))
    .generation(2),
    command(
        "break",
        "NAME|LINE|@ADDRESS|hidden|gc [if EXPR]",
        "set a breakpoint; the key toggles one at the cursor",
        |given| Some(given.breakpoint()?.into()),
    )
    .keys(&[('b', "break")])
    .footer(5, "break")
    .supply(Supply::Spot),
    command("breakpoints", "", "list the breakpoints and watches, with their hits", |_| {
        Some(Order::Breakpoints.into())
    }),
    command("delete", "N|all", "delete a breakpoint, a watch or a display", |given| {
        Some(Order::Delete(given.number_or_all()?).into())
    }),
    command("print", "EXPR", "evaluate in the selected frame, leaving no trace", |given| {
        Some(Order::Print(given.topic()).into())
    })
    .keys(&[('p', "print")])
    .footer(9, "print")
    .supply(Supply::Place(Order::Print)),
    command("inspect", "[EXPR]", "open a value as an outline; or Enter on one", |given| {
        Some(Order::Inspect(given.optional(|given| Some(given.topic()))?).into())
    })
    .generation(2),
    command("display", "EXPR", "show it in STACK after every move", |given| Some(Order::Display(given.topic()).into()))
        .generation(2),
    command("heap", "[cells|shapes] [EXPR]", "draw cells, or trees and tables; only what EXPR leads to", |given| {
        Some(given.heap().into())
    })
    .generation(2),
    command("explain", "[NAME]", "a function, an instruction, a register, or what the cursor is on", |given| {
        Some(given.given().map_or(ScreenCommand::Explain.into(), |name| Task::Explain(name.to_owned()).into()))
    }),
    command("find", "[TEXT]", "search SOURCE; alone, for the next match", |given| {
        Some(ScreenCommand::Find(given.given().map(str::to_owned)).into())
    })
    .keys(&[('/', "find")])
    .generation(2),
    command("list", "LINE|NAME", "show a line or a definition", |given| {
        Some(ScreenCommand::List(given.spot()?).into())
    })
    .generation(2),
];

const CONSOLE: &[Entry] = &[
    command("input", "LINE", "give the line that the program waits for", |given| {
        Some(Order::Input(InputLine::Text(given.verbatim().to_owned())).into())
    })
    .generation(2),
    command("forget", "", "forget the input from here on, to be asked again", |_| Some(Order::ForgetInput.into()))
        .generation(2),
];

const PROGRAM: &[Entry] = &[
    command(">", "STATEMENTS", "add statements to the program", |given| {
        Some(Task::Statements(given.text.to_owned()).into())
    })
    .keys(&[('>', ">")]),
    command("edit", "", "edit the source in place", |_| Some(ScreenCommand::Edit.into()))
        .keys(&[('e', "edit")])
        .footer(7, "edit"),
    command("open", "FILE", "open a .cl or .clm file", |given| Some(Task::Open(given.path()?).into())),
    command("save", "[FILE]", "save the program", |given| Some(Task::Save(given.optional(Arguments::path)?).into())),
    command("example", "[NAME]", "open a built-in example", |given| {
        Some(given.given().map_or(Task::Examples, |name| Task::Example(name.to_owned())).into())
    })
    .keys(&[('E', "example")])
    .footer(9, "examples"),
    command("dialect", "", "switch the examples between dialects 4.1 and 5", |_| Some(Task::SwitchDialect.into()))
        .keys(&[('D', "dialect")])
        .generation(2),
];

const SCREEN: &[Entry] = &[
    command("focus", "PANE", "go to a pane (Tab: the next one); arrows move in it", |given| {
        Some(ScreenCommand::Focus(given.pane()?).into())
    })
    .keys(&[
        ('1', "focus source"),
        ('2', "focus code"),
        ('3', "focus stack"),
        ('4', "focus registers"),
        ('5', "focus micro"),
        ('6', "focus heap"),
        ('7', "focus output"),
        ('8', "focus unfold"),
    ]),
    command("layout", "[program|machine]", "the program's own panes with more room, or all", |given| {
        Some(ScreenCommand::Layout(given.optional(Arguments::layout)?).into())
    })
    .keys(&[('l', "layout")])
    .footer(7, "layout")
    .generation(2),
    command("show", "PANE", "add a pane to the layout", |given| Some(ScreenCommand::Show(given.pane()?).into()))
        .generation(2),
    command("hide", "PANE", "take a pane out of the layout", |given| Some(ScreenCommand::Hide(given.pane()?).into()))
        .generation(2),
    command("zoom", "[PANE]", "fill the screen with the pane, and back", |given| {
        Some(ScreenCommand::Zoom(given.optional(Arguments::pane)?).into())
    })
    .keys(&[('z', "zoom")]),
    command("view", "[PANE]", "STACK or OUTPUT: raw words; HEAP: cells, shapes, raw", |given| {
        Some(ScreenCommand::View(given.optional(Arguments::pane)?).into())
    })
    .keys(&[('v', "view")]),
    command("theme", "NAME|FILE", "change the colours", |given| {
        Some(ScreenCommand::Theme(given.unquoted().to_owned()).into())
    }),
    command("mouse", "[on|off]", "switch the mouse off, to select text", |given| {
        Some(ScreenCommand::Mouse(given.optional(Arguments::switch)?).into())
    }),
    command("help", "[COMMAND]", "this page, or one line of it", |given| {
        Some(given.given().map_or(Task::Help, |name| Task::Explain(name.to_owned())).into())
    })
    .keys(&[('?', "help")])
    .footer(1, "help"),
    command("quit", "", "leave", |_| Some(Task::Quit.into())).keys(&[('q', "quit")]).footer(2, "quit"),
];

/// The commands, by group.
pub const GROUPS: &[(&str, &[Entry])] = &[
    ("Move (a capital letter, or `back` before the command, goes backwards)", MOVES),
    ("Recursion", RECURSION),
    ("Side effects", SIDE_EFFECTS),
    ("Tail calls", TAIL_CALLS),
    ("Stop and look", LOOKING),
    ("Console", CONSOLE),
    ("Program", PROGRAM),
    ("Screen", SCREEN),
];

pub fn entries() -> impl Iterator<Item = &'static Entry> {
    GROUPS.iter().flat_map(|(_, entries)| *entries)
}

pub fn named(name: &str) -> Option<&'static Entry> {
    entries().find(|entry| entry.name == name)
}

/// The command that `key` types.
pub fn typed_by(key: char) -> Option<&'static str> {
    entries().flat_map(|entry| entry.keys).find(|(bound, _)| *bound == key).map(|(_, typed)| *typed)
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Entry {}

impl Entry {
    const fn keys(self, keys: &'static [KeyBinding]) -> Self {
        Self { keys, ..self }
    }

    const fn footer(self, rank: u8, word: &'static str) -> Self {
        Self { footer: Some((rank, word)), ..self }
    }

    const fn alias(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    const fn generation(self, generation: u8) -> Self {
        Self { generation, ..self }
    }

    const fn supply(self, supply: Supply) -> Self {
        Self { supply, ..self }
    }

    pub(super) fn read(&'static self, given: Arguments<'_>) -> Result<Command, Refusal> {
        let needs_argument = !self.arguments.is_empty() && !self.arguments.starts_with('[');
        match given.given() {
            None if needs_argument => Ok(Command::Ask(self)),
            Some(_) if self.arguments.is_empty() => Err(self.misuse()),
            _ => (self.make)(given).ok_or_else(|| self.misuse()),
        }
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().to_owned()
    }

    pub fn misuse(&self) -> Refusal {
        refuse(format!("this command is written `{}`", self.usage()))
    }

    pub fn summary(&self) -> String {
        format!("`{}`: {}.", self.usage(), self.help)
    }

    /// `s S`, `Space`, `1-8`.
    pub fn key_names(&self) -> String {
        match self.keys {
            [(' ', _)] => "Space".to_owned(),
            [(first, _), _, .., (last, _)] => format!("{first}-{last}"),
            keys => keys.iter().map(|(key, _)| key.to_string()).collect::<Vec<_>>().join(" "),
        }
    }
}

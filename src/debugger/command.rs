//! Commands as values. Keys, the `:` prompt, `--do` and `--batch` all make them from the same text.

use std::path::PathBuf;

use super::table::{self, Entry};
use super::{Refusal, refuse};
use crate::instruction::CodeAddress;
use crate::text::{brief, nearest, ungrouped};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    Step,
    Next,
    Finish,
    Instruction,
    Micro,
    Continue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Back,
}

/// Where a breakpoint goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spot {
    Name(String),
    /// In the named source, or else in the program's own.
    Line(Option<String>, usize),
    Address(CodeAddress),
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
}

impl Pane {
    pub const ALL: [Pane; 7] =
        [Pane::Source, Pane::Code, Pane::Stack, Pane::Registers, Pane::Micro, Pane::Heap, Pane::Output];

    pub fn name(self) -> &'static str {
        ["SOURCE", "CODE", "STACK", "REGISTERS", "MICRO", "HEAP", "OUTPUT"][self as usize]
    }

    fn named(word: &str) -> Option<Pane> {
        let by_number = word.parse::<usize>().ok().and_then(|number| Pane::ALL.get(number.checked_sub(1)?).copied());
        by_number.or(Pane::ALL.into_iter().find(|pane| pane.name().starts_with(&word.to_uppercase())))
    }
}

/// A command about the run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Order {
    Move(Stride, Direction, u64),
    Goto(u64),
    Up(u64),
    Down(u64),
    Break(Spot, Option<String>),
    Toggle(Spot),
    Delete(Option<usize>),
    Breakpoints,
    Watch(String),
    Origin(String),
    Print(String),
    TailCalls(Option<bool>),
    Backtrace,
    Calls,
    Effects,
    Profile { all: bool },
    Compare,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Run(Order),
    /// A command that came without its argument, for the cursor or a prompt to supply.
    Ask(&'static str),
    Play(Option<u64>),
    Faster,
    Slower,
    Explain(Option<String>),
    Statements(String),
    Edit,
    Open(PathBuf),
    Save(Option<PathBuf>),
    Example(Option<String>),
    Focus(Pane),
    Zoom(Option<Pane>),
    View(Option<Pane>),
    Theme(String),
    Mouse(Option<bool>),
    Help,
    Quit,
}

/// By its name, or by a prefix of it that no other has.
fn find(word: &str) -> Result<&'static Entry, Refusal> {
    // The names that gdb has taught.
    let word = match word {
        "bt" => "backtrace",
        "run" => "continue",
        _ => word,
    };
    let fitting: Vec<_> = table::entries().filter(|entry| entry.name.starts_with(word)).collect();
    match fitting.as_slice() {
        [first, others @ ..] if others.iter().all(|other| other.name.starts_with(first.name)) => Ok(first),
        [] => {
            let near = nearest(word, table::entries().map(|entry| entry.name));
            let help = near.map_or("`help` lists them".to_owned(), |near| format!("did you mean `{near}`?"));
            Err(refuse(format!("there is no command `{}`", brief(word, 40))).with_help(help))
        }
        _ => {
            let names: Vec<_> = fitting.iter().map(|entry| entry.name).collect();
            Err(refuse(format!("`{word}` could be {}", names.join(" or "))))
        }
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

fn spot(text: &str) -> Option<Spot> {
    if let Some(address) = text.strip_prefix('@') {
        return Some(Spot::Address(CodeAddress(address.parse().ok()?)));
    }
    if let Some((source, line)) = text.rsplit_once(':') {
        return Some(Spot::Line(Some(source.to_owned()), line.parse().ok()?));
    }
    let name = text.trim_end_matches('*');
    let is_name = name.starts_with(char::is_alphabetic) && name.chars().all(crate::syntax::tokens::is_name_character);
    if is_name { Some(Spot::Name(name.to_owned())) } else { Some(Spot::Line(None, text.parse().ok()?)) }
}

impl Command {
    pub fn parse(text: &str) -> Result<Command, Refusal> {
        let text = text.trim().trim_start_matches(':').trim_start();
        if let Some(statements) = text.strip_prefix('>') {
            let statements = statements.trim_start_matches('>').trim();
            return Ok(if statements.is_empty() { Command::Ask(">") } else { Command::Statements(statements.into()) });
        }
        if text.starts_with('^') {
            return Ok(Command::Statements(text.to_owned()));
        }
        let (word, rest) = first_word(text);
        let mut letters = word.chars();
        let typed = letters.next().filter(|_| letters.next().is_none()).and_then(table::typed_by);
        match typed {
            _ if word.is_empty() => Err(refuse("the command is empty")),
            Some(typed) => Self::parse_words(format!("{typed} {rest}").trim()),
            None => Self::parse_words(text),
        }
    }

    fn parse_words(text: &str) -> Result<Command, Refusal> {
        let (mut word, mut rest) = first_word(text);
        let says_back = word.eq_ignore_ascii_case("back");
        if says_back {
            (word, rest) = if rest.is_empty() || ungrouped(rest).is_some() { ("step", rest) } else { first_word(rest) };
            let key = word.chars().next().filter(|_| word.len() == 1);
            word = key.and_then(|key| table::typed_by(key.to_ascii_lowercase())).unwrap_or(word);
        }
        let entry = find(&word.to_lowercase())?;
        let is_back = says_back || word.starts_with(char::is_uppercase);
        let direction = if is_back { Direction::Back } else { Direction::Forward };
        match Self::with_arguments(entry, rest, direction) {
            Some(command) if !says_back || matches!(command, Command::Run(Order::Move(..))) => Ok(command),
            Some(_) => Err(refuse(format!("`{}` cannot go backwards", entry.name))),
            None => Err(entry.misuse()),
        }
    }

    fn with_arguments(entry: &'static Entry, rest: &str, direction: Direction) -> Option<Command> {
        let given = Some(rest).filter(|rest| !rest.is_empty());
        let count = || given.map_or(Some(1), ungrouped).filter(|count| *count > 0);
        let stride = |stride: Stride| Some(Order::Move(stride, direction, count()?));
        let switch = || match rest {
            "" => Some(None),
            "on" | "off" => Some(Some(rest == "on")),
            _ => None,
        };
        let pane = || given.map_or(Some(None), |word| Pane::named(word).map(Some));
        let path = || PathBuf::from(rest.trim_matches('"'));
        let is_required = !entry.arguments.is_empty() && !entry.arguments.starts_with('[');
        let order = match entry.name {
            name if is_required && given.is_none() => return Some(Command::Ask(name)),
            _ if entry.arguments.is_empty() && given.is_some() => return None,
            "step" => stride(Stride::Step)?,
            "next" => stride(Stride::Next)?,
            "finish" => stride(Stride::Finish)?,
            "instruction" => stride(Stride::Instruction)?,
            "micro" => stride(Stride::Micro)?,
            "continue" => stride(Stride::Continue)?,
            "restart" => Order::Goto(0),
            "goto" => Order::Goto(if rest == "end" { u64::MAX } else { ungrouped(rest)? }),
            "up" => Order::Up(count()?),
            "down" => Order::Down(count()?),
            "break" => match rest.split_once(" if ") {
                Some((place, condition)) => Order::Break(spot(place.trim())?, Some(condition.trim().to_owned())),
                None => Order::Break(spot(rest)?, None),
            },
            "delete" => Order::Delete(if rest == "all" { None } else { Some(rest.parse().ok()?) }),
            "breakpoints" => Order::Breakpoints,
            "watch" => Order::Watch(rest.to_owned()),
            "origin" => Order::Origin(rest.to_owned()),
            "print" => Order::Print(rest.to_owned()),
            "tailopt" => Order::TailCalls(switch()?),
            "backtrace" => Order::Backtrace,
            "calls" => Order::Calls,
            "effects" => Order::Effects,
            "profile" if matches!(rest, "" | "all") => Order::Profile { all: given.is_some() },
            "compare" => Order::Compare,
            name => {
                return Some(match name {
                    "play" => Command::Play(if given.is_some() { Some(count()?) } else { None }),
                    "faster" => Command::Faster,
                    "slower" => Command::Slower,
                    "explain" => Command::Explain(given.map(str::to_owned)),
                    "edit" => Command::Edit,
                    "open" => Command::Open(path()),
                    "save" => Command::Save(given.map(|_| path())),
                    "example" => Command::Example(given.map(str::to_owned)),
                    "focus" => Command::Focus(pane()??),
                    "zoom" => Command::Zoom(pane()?),
                    "view" => Command::View(pane()?),
                    "theme" => Command::Theme(rest.trim_matches('"').to_owned()),
                    "mouse" => Command::Mouse(switch()?),
                    "help" if given.is_none() => Command::Help,
                    "help" => Command::Explain(given.map(str::to_owned)),
                    "quit" => Command::Quit,
                    _ => return None,
                });
            }
        };
        Some(Command::Run(order))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_types_a_command_and_no_two_share_one() {
        let keys: Vec<_> = table::entries().flat_map(|entry| entry.keys).collect();
        for (index, (key, typed)) in keys.iter().enumerate() {
            assert!(Command::parse(typed).is_ok(), "{typed}");
            assert!(keys[..index].iter().all(|(other, _)| other != key), "{key}");
        }
        assert!(table::entries().all(|entry| Command::parse(entry.name).is_ok()));
    }

    #[test]
    fn backwards_has_several_spellings() {
        for text in ["S 3", "back step 3", "Step 3", "back 3", "back s 3", ":back ste 3"] {
            let expected = Command::Run(Order::Move(Stride::Step, Direction::Back, 3));
            assert_eq!(Command::parse(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn mistakes_are_explained() {
        let complaint = |text: &str| Command::parse(text).map_err(|error| (error.message.clone(), error.help.clone()));
        let near = Some("did you mean `continue`?".to_owned());
        assert_eq!(complaint("contniue"), Err(("there is no command `contniue`".to_owned(), near)));
        assert_eq!(complaint("step -1"), Err(("this command is written `step [N]`".to_owned(), None)));
        assert_eq!(complaint("back calls"), Err(("`calls` cannot go backwards".to_owned(), None)));
        assert_eq!(complaint("co"), Err(("`co` could be continue or compare".to_owned(), None)));
    }
}

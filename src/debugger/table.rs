//! The one table of commands and their keys, which drives parsing, the keyboard, the footer and the help.

use super::{Refusal, refuse};

/// A key, and the command that it types.
pub type Binding = (char, &'static str);

#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    pub arguments: &'static str,
    pub keys: &'static [Binding],
    /// Its claim to a place in the footer, where 1 is the strongest and 0 none, and its word there.
    pub rank: u8,
    pub hint: &'static str,
    pub help: &'static str,
}

macro_rules! table {
    ($($group:literal { $($name:literal $arguments:literal [$($key:literal $typed:literal),*] $rank:literal $hint:literal $help:literal,)* })*) => {
        /// The commands, by group.
        pub const GROUPS: &[(&str, &[Entry])] = &[$(($group, &[$(
            Entry { name: $name, arguments: $arguments, keys: &[$(($key, $typed)),*], rank: $rank, hint: $hint, help: $help },
        )*]),)*];
    };
}

table! {
    "Move (a capital letter, or `back` before the command, goes backwards)" {
        "step" "[N]" ['s' "step", 'S' "back step"] 1 "step" "to the next call, return, branch, result or command",
        "next" "[N]" ['n' "next", 'N' "back next"] 3 "over" "the same, over calls",
        "finish" "[N]" ['f' "finish", 'F' "back finish"] 8 "out" "out of the selected frame, showing its result",
        "instruction" "[N]" ['i' "instruction", 'I' "back instruction"] 4 "instr" "one CLVM instruction",
        "micro" "[N]" ['m' "micro", 'M' "back micro"] 4 "micro" "one micro-instruction: one clop",
        "continue" "[N]" ['c' "continue", 'C' "back continue"] 2 "continue" "to a breakpoint, a watch, an error or the end",
        "play" "[N]" [' ' "play"] 0 "" "repeat the last kind of step, N a second",
        "faster" "" ['+' "faster"] 0 "" "play faster",
        "slower" "" ['-' "slower"] 0 "" "play slower",
        "restart" "" ['r' "restart"] 0 "" "to the start",
        "goto" "CLOP|end" ['g' "goto"] 0 "" "to any clop of the run",
    }
    "Recursion" {
        "up" "[N]" ['u' "up"] 0 "" "select the caller's frame; the other panes follow",
        "down" "[N]" ['d' "down"] 0 "" "select the frame it called",
        "backtrace" "" [] 0 "" "list the calls under way",
        "calls" "" ['a' "calls"] 6 "calls" "the statement's call tree; pick a call to go there",
        "profile" "[all]" [] 0 "" "calls and clops by function and by line",
    }
    "Side effects" {
        "effects" "" ['x' "effects"] 6 "effects" "every write to a global, parameter, element or field",
        "watch" "TARGET" ['w' "watch"] 0 "" "stop when a global, label, element or field changes",
        "origin" "TARGET" ['o' "origin"] 0 "" "go back to the step that wrote this value",
    }
    "Tail calls" {
        "tailopt" "[on|off]" ['t' "tailopt"] 6 "tail" "switch tail calls, and return to the same call",
        "compare" "" ['=' "compare"] 0 "" "plot the stack's depth, tail calls on beside off",
    }
    "Stop and look" {
        "break" "NAME|LINE|@ADDRESS|hidden|gc [if EXPR]" ['b' "break"] 5 "break" "set a breakpoint; the key toggles one at the cursor",
        "breakpoints" "" [] 0 "" "list the breakpoints and watches",
        "delete" "N|all" [] 0 "" "delete a breakpoint or a watch",
        "print" "EXPR" ['p' "print"] 9 "print" "evaluate in the selected frame, leaving no trace",
        "explain" "[NAME]" [] 0 "" "an instruction or a register; or move the cursor onto one",
    }
    "Program" {
        ">" "STATEMENTS" ['>' ">"] 0 "" "add statements to the program",
        "edit" "" ['e' "edit"] 7 "edit" "edit the source in place",
        "open" "FILE" [] 0 "" "open a .cl or .clm file",
        "save" "[FILE]" [] 0 "" "save the program",
        "example" "[NAME]" ['E' "example"] 9 "examples" "open a built-in example",
    }
    "Screen" {
        "focus" "PANE" ['1' "focus source", '2' "focus code", '3' "focus stack", '4' "focus registers", '5' "focus micro", '6' "focus heap", '7' "focus output"] 0 "" "go to a pane (Tab: the next one); arrows move in it",
        "zoom" "[PANE]" ['z' "zoom"] 0 "" "fill the screen with the pane, and back",
        "view" "[PANE]" ['v' "view"] 0 "" "switch STACK, HEAP or OUTPUT to raw words, and back",
        "theme" "NAME|FILE" [] 0 "" "change the colours",
        "mouse" "[on|off]" [] 0 "" "switch the mouse off, to select text",
        "help" "[COMMAND]" ['?' "help"] 1 "help" "this page, or one line of it",
        "quit" "" ['q' "quit"] 2 "quit" "leave",
    }
}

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

impl Entry {
    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().to_owned()
    }

    pub fn misuse(&self) -> Refusal {
        refuse(format!("this command is written `{}`", self.usage()))
    }

    pub fn summary(&self) -> String {
        format!("`{}`: {}.", self.usage(), self.help)
    }

    /// `s S`, `Space`, `1-7`.
    pub fn key_names(&self) -> String {
        match self.keys {
            [(' ', _)] => "Space".to_owned(),
            [(first, _), _, .., (last, _)] => format!("{first}-{last}"),
            keys => keys.iter().map(|(key, _)| key.to_string()).collect::<Vec<_>>().join(" "),
        }
    }
}

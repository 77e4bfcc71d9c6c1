//! The examples that are built into the program.

use super::document::Document;
use super::{Refusal, refuse};

#[derive(Debug)]
pub struct Example {
    pub file: &'static str,
    pub about: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($file:literal $about:literal,)*) => {
        pub const EXAMPLES: &[Example] =
            &[$(Example { file: $file, about: $about, text: include_str!(concat!("../../examples/", $file)) },)*];
    };
}

examples! {
    "factorial.cl" "Recursion: frames pile up, then hand their results back",
    "fibonacci.cl" "Recursion: the call tree shows work done twice",
    "bank.cl" "Side effects: commands change labeled globals",
    "sharing.cl" "Side effects: + changes the list on its left",
    "swap.cl" "Side effects: a function changes its caller's list",
    "tail-calls.cl" "Tail calls: one frame does the work of many",
    "closures.cl" "Functions as values: a closure keeps what it saw",
    "inventory.cl" "Jsons: fields are added, changed and deleted",
    "mistake.cl" "Errors: walk back from a failure to its cause",
    "garbage.cl" "Memory: the collector takes back lost cells",
    "clops.clm" "The machine: assembly, clop by clop",
}

impl Example {
    pub fn name(&self) -> &'static str {
        self.file.split('.').next().unwrap_or_default()
    }

    pub fn named(name: &str) -> Result<&'static Example, Refusal> {
        EXAMPLES.iter().find(|example| example.file.starts_with(name)).ok_or_else(|| {
            let names: Vec<_> = EXAMPLES.iter().map(Example::name).collect();
            refuse(format!("there is no example `{name}`")).with_help(format!("the examples are {}", names.join(", ")))
        })
    }

    pub fn document(&self) -> Document {
        Document::unsaved(self.file, self.text)
    }
}

//! The examples that are built into the program.

use super::document::Document;
use crate::debugger::{Refusal, refuse};
use crate::dialect::Dialect;
use crate::present::{Link, Listing, Row, Tone};
use crate::syntax::spelling;

#[derive(Debug)]
pub struct Example {
    pub file: &'static str,
    pub about: &'static str,
    /// In dialect 4.1.
    pub text: &'static str,
    text_in_five: &'static str,
}

macro_rules! examples {
    ($($file:literal $about:literal,)*) => {
        pub const EXAMPLES: &[Example] = &[$(Example {
            file: $file,
            about: $about,
            text: include_str!(concat!("../../examples/", $file)),
            text_in_five: include_str!(concat!("../../examples/5/", $file)),
        },)*];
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
    "tree.cl" "Trees: an old and a new one share their branches",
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

    pub fn text_in(&self, dialect: Dialect) -> &'static str {
        match dialect {
            Dialect::Four => self.text,
            Dialect::Five => self.text_in_five,
        }
    }

    pub fn document(&self, dialect: Dialect) -> Document {
        Document::unsaved(self.file, self.text_in(dialect))
    }
}

/// The examples to pick from.
pub fn menu(dialect: Dialect) -> Listing {
    let heading = vec![
        Row::new(Tone::Plain, "Step through a CalcuList program, forwards and backwards, and watch"),
        Row::new(Tone::Plain, "the machine that runs it. Each example says which keys to press."),
        Row::new(Tone::Plain, format!("They are in dialect {dialect}, as in "))
            .and(Tone::Name, spelling::definition(dialect, "half(n)", "n/2"))
            .and(Tone::Plain, format!(". D switches to {}.", dialect.other())),
        Row::default(),
    ];
    let choices = EXAMPLES.iter().map(|example| (example.name(), example.about));
    let rows = choices.chain([("empty", "An empty program, for you to write")]).map(|(name, about)| {
        Row::new(Tone::Name, format!("{name:<12}")).and(Tone::Plain, about).linked(Link::Example(name))
    });
    Listing::new("Welcome", heading, rows.collect())
        .with_remark("To open a file of your own, type `:open FILE`, or start with `calculist FILE`.")
}

//! The command line, as clap reads it.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::command::LayoutKind;
use crate::dialect::Dialect;
use crate::session::Settings;
use crate::text::{grouped, ungrouped};

const EXAMPLES: &str = "\
Examples:
  calculist                             pick a built-in example to step through
  calculist sum.cl                      debug a program
  calculist run sum.cl                  run it
  calculist check sum.cl                infer its types, find hidden side effects
  calculist sum.cl --do 'break total' --do continue
                                        open at an interesting moment
  calculist sum.cl --do calls --batch   print its call tree
  calculist sum.cl --do 'step 20' --snapshot talk.html
                                        make slides, one for each step
  calculist run --max-clops 100000000 --no-files theirs.cl
                                        run someone else's program safely

In the debugger, ? lists the keys and commands.";

/// A compiler, a stack machine and a time-travelling debugger for the CalcuList language
#[derive(Debug, Parser)]
#[command(name = "calculist", version, after_help = EXAMPLES)]
pub struct CommandLine {
    #[command(subcommand)]
    pub action: Option<Action>,
    #[command(flatten)]
    pub debugging: Debugging,
    #[command(flatten)]
    pub machine: MachineOptions,
    #[command(flatten)]
    pub screen: ScreenOptions,
}

#[derive(Debug, Subcommand)]
pub enum Action {
    /// Run a program without the screen
    Run {
        /// A .cl or .clm file, or - for standard input
        file: PathBuf,
    },
    /// Start the >> shell
    Repl,
    /// List a program's CLVM code beside its source
    Code {
        /// A .cl or .clm file, or - for standard input
        file: PathBuf,
        /// Write assembly that runs to the same output
        #[arg(long)]
        asm: bool,
    },
    /// Report errors, inferred types and hidden side effects, without running
    Check {
        /// A .cl or .clm file, or - for standard input
        file: PathBuf,
        /// Exit with 1 if there is a warning
        #[arg(long)]
        deny_warnings: bool,
        /// For people, or for editors and marking scripts
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Print a completion script for a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Debug, Default, PartialEq, Args)]
pub struct Debugging {
    /// The .cl or .clm file to debug; without one, the built-in examples are offered
    pub file: Option<PathBuf>,
    /// Run a debugger command first; may be repeated
    #[arg(long = "do", value_name = "CMD", allow_hyphen_values = true)]
    pub commands: Vec<String>,
    /// Print the answers to the --do commands, and exit
    #[arg(long)]
    pub batch: bool,
    /// Write the screen as .svg or as text (.txt, or - for standard output), or each step as .html, and exit
    #[arg(long, value_name = "OUT")]
    pub snapshot: Option<PathBuf>,
    /// Make a .svg snapshot that plays each step
    #[arg(long, requires = "snapshot")]
    pub animate: bool,
    /// The size of the snapshot [default: 120x36]
    #[arg(long, value_name = "COLUMNSxROWS", value_parser = size, requires = "snapshot")]
    pub size: Option<(u16, u16)>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Machine")]
pub struct MachineOptions {
    /// The dialect of the program [default: found from its text]
    #[arg(long, global = true, value_name = "4.1|5")]
    dialect: Option<Dialect>,
    /// Words of MEM [default: 16000000]
    #[arg(long, global = true, value_name = "N", value_parser = memory)]
    mem: Option<usize>,
    /// Give every call a frame of its own
    #[arg(long, global = true)]
    no_tail_opt: bool,
    /// The seed of _rand [default: a random one]
    #[arg(long, global = true, value_name = "N")]
    seed: Option<u64>,
    /// The lines that the program reads from the console [default: standard input]
    #[arg(long, global = true, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Stop any statement after this many clops
    #[arg(long, global = true, value_name = "N", value_parser = count)]
    max_clops: Option<u64>,
    /// Forbid the program to read or write files
    #[arg(long, global = true)]
    no_files: bool,
    /// Collect garbage at every opportunity, to test the collector
    #[arg(long, global = true)]
    gc_stress: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Screen")]
pub struct ScreenOptions {
    /// dark, light, high-contrast, colour-blind, terminal, mono, or a .toml file
    #[arg(long, global = true, value_name = "NAME")]
    pub theme: Option<String>,
    /// Start with the program's own panes, or with all the machine's
    #[arg(long, global = true, value_enum, default_value = "machine")]
    pub layout: LayoutKind,
    /// Draw with ASCII characters only
    #[arg(long, global = true)]
    pub ascii: bool,
    /// Leave the mouse to the terminal, so that text can be selected
    #[arg(long, global = true)]
    pub no_mouse: bool,
}

fn count(text: &str) -> Result<u64, String> {
    ungrouped(text).ok_or("it must be a whole number".to_owned())
}

fn memory(text: &str) -> Result<usize, String> {
    let range = Settings::MEMORY_RANGE;
    let words = usize::try_from(count(text)?).ok().filter(|words| range.contains(words));
    words.ok_or(format!("MEM can have from {} to {} words", range.start(), grouped(*range.end() as u64)))
}

fn size(text: &str) -> Result<(u16, u16), String> {
    let side = |text: &str| text.parse().ok().filter(|cells| (1..=1000).contains(cells));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| side(width).zip(side(height)));
    sides.ok_or("write it as 120x36, with each side from 1 to 1000".to_owned())
}

impl MachineOptions {
    pub fn settings(&self) -> Settings {
        let default = Settings::default();
        Settings {
            memory_words: self.mem.unwrap_or(default.memory_words),
            tail_calls: !self.no_tail_opt,
            seed: self.seed.unwrap_or(default.seed),
            max_clops: self.max_clops,
            files: !self.no_files,
            gc_stress: self.gc_stress,
            dialect: self.dialect,
            ..default
        }
    }
}

//! A compiler, a stack machine and a time-travelling debugger for the CalcuList teaching language.
//!
//! Most people want the `calculist` program. This library offers the same things to a marking script or a test:
//! [`run`] a program, or drive a [`Debugger`] with the commands that its prompt takes.
//!
//! ```
//! use calculist::{Debugger, Settings};
//!
//! let program = "fact(n): n<=1? 1: n*fact(n-1); ^fact(5);";
//! assert_eq!(calculist::run("fact.cl", program, &Settings::default())?.output, "120\n");
//!
//! let mut debugger = Debugger::new("fact.cl", program, &Settings::default())?;
//! debugger.command("break fact if n==2")?;
//! debugger.command("continue")?;
//! assert_eq!(debugger.command("print n*10")?, "n*10 = 20\n");
//! # Ok::<(), calculist::Error>(())
//! ```

mod analysis;
mod batch;
mod cli;
mod command;
mod compiler;
mod debugger;
mod diagnostic;
mod dialect;
mod inspect;
mod instruction;
mod library;
mod machine;
mod present;
mod session;
mod syntax;
#[cfg(test)]
mod testing;
mod text;
mod timeline;
mod tui;
mod values;
mod workspace;

pub use cli::main;
pub use dialect::Dialect;
pub use library::{Debugger, Error, Outcome, run};
pub use session::Settings;

//! x
#![allow(dead_code)]
mod analysis;
mod cli;
mod compiler;
mod diagnostic;
mod instruction;
mod machine;
mod session;
mod syntax;
mod text;
pub use cli::main;

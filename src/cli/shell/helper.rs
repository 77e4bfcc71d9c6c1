//! What the shell's line editor needs to know of the language: where a statement ends, its colours and its names.

use std::borrow::Cow;

use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use crate::cli::environment::is_colour_wanted;
use crate::dialect::Dialect;
use crate::session::complete;
use crate::syntax::tokens::{TokenKind, tokens_in};
use crate::syntax::{awaits_file_name, is_complete};

pub struct Helper {
    pub names: Vec<String>,
    pub dialect: Dialect,
}

impl rustyline::Helper for Helper {}

/// Stands in for a continuation prompt, which the line editor lacks.
pub struct Unfinished(&'static str);

impl Hint for Unfinished {
    fn display(&self) -> &str {
        self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Helper {
    type Hint = Unfinished;

    fn hint(&self, line: &str, _position: usize, _: &Context<'_>) -> Option<Unfinished> {
        if !line.ends_with('\n') {
            None
        } else if awaits_file_name(line) {
            Some(Unfinished("   … now the file's name"))
        } else {
            (!is_complete(line)).then_some(Unfinished("   … go on, and end with ;"))
        }
    }
}

impl Completer for Helper {
    type Candidate = String;

    fn complete(&self, line: &str, position: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(complete(&line[..position], self.names.iter().cloned()))
    }
}

impl Validator for Helper {
    /// Two blank lines send what there is, so that a stray quote or comment cannot hold the user.
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let text = context.input();
        let is_ready = super::is_ready(text) || super::shell_word(text).is_some() || text.ends_with("\n\n");
        Ok(if is_ready { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _position: usize) -> Cow<'l, str> {
        use anstyle::AnsiColor::{Green, Magenta, Yellow};
        if !is_colour_wanted() {
            return line.into();
        }
        let coloured = tokens_in(self.dialect, line, 0).map(|token| {
            let style = match token.kind {
                TokenKind::Comment | TokenKind::OpenComment => anstyle::Style::new().dimmed(),
                TokenKind::Quoted => Green.on_default(),
                TokenKind::Number => Yellow.on_default(),
                TokenKind::Keyword | TokenKind::CommandBracket => Magenta.on_default(),
                _ => anstyle::Style::new(),
            };
            format!("{style}{}{style:#}", token.text)
        });
        coloured.collect::<String>().into()
    }

    fn highlight_char(&self, _line: &str, _position: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor && is_colour_wanted()
    }
}

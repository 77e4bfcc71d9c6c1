//! What the shell's line editor needs to know of the language: where a statement ends, its colours and its names.

use std::borrow::Cow;

use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use crate::cli::streams::is_colour_wanted;
use crate::session::complete;
use crate::syntax::tokens::{TokenKind, tokens};

pub struct Helper {
    pub names: Vec<String>,
}

impl rustyline::Helper for Helper {}

impl Hinter for Helper {
    type Hint = String;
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
        let is_ready = super::is_ready(context.input()) || context.input().ends_with("\n\n");
        Ok(if is_ready { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _position: usize) -> Cow<'l, str> {
        use anstyle::AnsiColor::{Green, Magenta, Yellow};
        if !is_colour_wanted() {
            return line.into();
        }
        let coloured = tokens(line, 0).map(|token| {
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

//! The accepted statements, which `!history` lists, `!exec` runs again and `!save` writes.

use super::output::consent_notice;
use super::outside::Delivery;
use super::{Console, Run, Session};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::syntax::literal::quote;
use crate::syntax::tree::Statement;
use crate::syntax::{dialect_of, reread};
use crate::text::{SourceId, Span, brief, counted};

/// An accepted statement.
#[derive(Clone, Copy, Debug)]
pub(super) struct Remembered {
    span: Span,
    preface: Option<Span>,
    dialect: Dialect,
    /// The outermost imported file that led to it.
    import: Option<SourceId>,
}

impl Session {
    pub(super) fn remember(&mut self, &Statement { span, preface, dialect, .. }: &Statement) {
        self.history.push(Remembered { span, preface, dialect, import: self.outermost_import() });
    }

    /// Statements are numbered from 1; 0 and below count back from the last.
    fn history_index(&self, number: i64) -> i64 {
        if number > 0 { number - 1 } else { (self.history.len() as i64 - 1).saturating_add(number) }
    }

    pub(super) fn list_history(&self, first: Option<i64>) -> String {
        let skipped = first.map_or(0, |number| self.history_index(number).max(0) as usize);
        let line = |(index, statement): (usize, &Remembered)| {
            format!("{:>4}  {};\n", index + 1, self.sources.text(statement.span))
        };
        self.history.iter().enumerate().skip(skipped).map(line).collect()
    }

    pub(super) fn run_again(
        &mut self,
        number: i64,
        span: Span,
        console: &mut dyn Console,
    ) -> Result<Option<Run>, Diagnostic> {
        let Some(&earlier) = self.history.get(self.history_index(number) as usize) else {
            let length = counted(self.history.len() as u64, "statement");
            let message = format!("there is no statement {number} in a history of {length}");
            return Err(Diagnostic::new(ErrorCode::Service, message).at(span));
        };
        console.notice(&format!(">> {};", brief(self.sources.text(earlier.span), 200)));
        self.statement(&reread(&self.sources, earlier.span, earlier.dialect)?, console)
    }

    pub(super) fn save(&mut self, file: &str, console: &mut dyn Console) -> Result<(), Diagnostic> {
        let statements = counted(self.history.len() as u64, "statement");
        match self.outside.write(self.statements, file, self.history_as_program(), console)? {
            Delivery::Printed => {}
            Delivery::HeldForConsent => console.notice(&consent_notice(file)),
            // The debugger shows this from its first screen on, before the file is written.
            Delivery::Held if self.last_clops == 0 => {
                console.notice(&format!("Running saves {statements} to `{file}`."))
            }
            Delivery::Held | Delivery::Written => console.notice(&format!("Saved {statements} to `{file}`.")),
        }
        Ok(())
    }

    /// A program has one dialect, so a file in the other one is imported again instead of being copied.
    fn history_as_program(&self) -> String {
        let mut text = String::new();
        for statements in self.history.chunk_by(|one, next| one.import == next.import) {
            if let Some(file) = statements[0].import
                && statements.iter().any(|statement| statement.dialect != self.dialect())
            {
                text += &format!("!import {};\n", quote(self.sources.get(file).name.chars()));
                continue;
            }
            for statement in statements {
                if let Some(preface) = statement.preface {
                    text += &format!("{}\n", self.sources.text(preface));
                }
                text += &format!("{};\n", self.sources.text(statement.span));
            }
        }
        if self.dialect() == Dialect::Five && dialect_of(&text).is_none() {
            text.insert_str(0, ":#; /* This says that the program is in dialect 5. */\n");
        }
        text
    }
}

//! The files that `<<` and `>>` name, and the data that `<<` reads from one.

use std::rc::Rc;

use super::{Console, Session};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::instruction::{Data, Type};
use crate::syntax::data;
use crate::syntax::tree::{Expression, ExpressionKind, Literal};
use crate::text::LARGEST_DATA_FILE;

impl Session {
    /// The string that a literal or a global gives as a file name or a key.
    fn text_of(&self, text: &Expression) -> Result<String, Diagnostic> {
        let variable = match &text.kind {
            ExpressionKind::Literal(Literal::String(text)) => return Ok(text.to_string()),
            ExpressionKind::Variable(variable) => variable,
            _ => return Ok(String::new()),
        };
        let name = self.sources.text(text.span);
        let Some(global) = self.program.global_named(variable) else {
            let error = Diagnostic::new(ErrorCode::UnknownName, format!("`{name}` is not defined")).at(text.span);
            return Err(error.with_help(format!("for a name that is meant as it stands, write `\"{name}\"`")));
        };
        let value = self.machine.stack_value(Self::global_address(global));
        if value.is(Type::String) || self.dry {
            return Ok(self.machine.chars(value.address()).collect());
        }
        Err(Diagnostic::new(
            ErrorCode::WrongType,
            format!("`{name}` must hold a string, not {}", value.described_type()),
        )
        .at(text.span))
    }

    pub(super) fn file_name(&self, text: &Expression) -> Result<String, Diagnostic> {
        let name = self.text_of(text)?;
        self.outside.require_allowed(&name).map_err(|error| error.at(text.span))?;
        Ok(name)
    }

    pub(super) fn read_data(
        &mut self,
        texts: &[Expression],
        dialect: Dialect,
        console: &mut dyn Console,
    ) -> Result<Data, Diagnostic> {
        let name = self.file_name(&texts[0])?;
        let span = texts[0].span;
        let left_out: Vec<String> = texts[1..].iter().map(|key| self.text_of(key)).collect::<Result<_, _>>()?;
        if self.dry {
            return Ok(Data::default());
        }
        let found = self.outside.read(self.statements, &name, "", LARGEST_DATA_FILE).map_err(|error| error.at(span))?;
        if let Some(notice) = &found.notice {
            console.notice(notice);
        }
        let source = self.sources.add(&name, Rc::clone(&found.text));
        let read_at = format!("read at {}", self.sources.place(span));
        let read = if data::is_json_lines(&name) { data::read_lines } else { data::read };
        let file = read(&found.text, source, &left_out, dialect).map_err(|error| error.with_note(&read_at))?;
        if let Some(warning) = file.warning {
            console.warn(&warning.with_note(read_at), &self.sources);
        }
        self.sources.forget_from(source);
        Ok(file.data)
    }
}

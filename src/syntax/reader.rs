//! Reads the statements of a source, each in the dialect that the source is in.

use std::rc::Rc;

use super::detection::Decision;
use super::pieces::{StatementText, next_line};
use super::tokens::{TokenKind, Tokenizer, is_space};
use super::tree::{Statement, StatementKind};
use super::{Parsed, parse_statement};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::text::{Source, SourceId, Sources, Span};

/// Reads the statements of one source, in order.
#[derive(Clone, Debug)]
pub struct StatementReader {
    id: SourceId,
    source: Rc<Source>,
    tokenizer: Tokenizer,
    decision: Decision,
}

impl StatementReader {
    /// For a file that is judged by itself.
    pub fn new(sources: &Sources, source: SourceId) -> Self {
        Self::with_decision(sources, source, Decision::of_file(sources.get(source)).unwrap_or_default())
    }

    /// If the `decision` is still open, the first statement that shows a dialect settles it.
    pub fn with_decision(sources: &Sources, source: SourceId, decision: Decision) -> Self {
        Self { id: source, source: Rc::clone(sources.get(source)), tokenizer: Tokenizer::default(), decision }
    }

    pub fn decision(&self) -> &Decision {
        &self.decision
    }

    /// Takes the next line that is not blank, as `!save` and `!import` do for a file name.
    pub fn take_line(&mut self) -> Option<String> {
        let line = next_line(&self.source.text, self.tokenizer.offset())?;
        self.tokenizer.move_to(line.end);
        Some(self.source.text[line].trim_end_matches(is_space).trim_end_matches(';').trim_matches('"').to_owned())
    }

    fn statement(&mut self, piece: StatementText<'_>) -> Parsed<Statement> {
        let span = Span::new(self.id, piece.range());
        if piece.is_halt() {
            return Ok(Statement { kind: StatementKind::Halt, span, preface: None, dialect: self.decision.dialect() });
        }
        if let Some(comment) = piece.tokens.last().filter(|token| token.kind == TokenKind::OpenComment) {
            let opening = Span::new(self.id, comment.range.start..comment.range.start + 2);
            let error = Diagnostic::new(ErrorCode::Syntax, "this comment is never closed");
            return Err(error.at(opening).with_help("end it with `*/`"));
        }
        let decision = self.decision.after(&piece.tokens, &self.source);
        let kind = parse_statement(&self.source.text, span, &piece.tokens, &decision).map_err(|error| {
            if piece.may_be_output {
                return error.with_help("if this is output in a pasted transcript, delete it or make it a comment");
            }
            error
        })?;
        // Only now, so that a slip of the finger does not settle the dialect of a shell.
        self.decision = decision;
        let preface = piece.preface.map(|preface| Span::new(self.id, preface));
        Ok(Statement { kind, span, preface, dialect: self.decision.dialect() })
    }
}

impl Iterator for StatementReader {
    type Item = Parsed<Statement>;

    fn next(&mut self) -> Option<Self::Item> {
        let text = Rc::clone(&self.source.text);
        let piece = StatementText::cut(&text, &mut self.tokenizer)?;
        Some(self.statement(piece))
    }
}

//! What the tokens of a line mean for its look: their colours, and where a row may end.

use std::ops::Range;
use std::rc::Rc;

use ratatui::style::Style;

use crate::dialect::Dialect;
use crate::present::Seam;
use crate::session::Script;
use crate::syntax::dialect_of;
use crate::syntax::tokens::{TokenKind, tokens, tokens_in};
use crate::text::Source;
use crate::tui::theme::Theme;

/// Bytes. The dialect changes the colour of only two words, which is not worth reading a huge file twice.
const SEARCHED_FOR_DIALECT: usize = 16 << 10;

/// A token, or as much of it as is on the line.
pub struct ColouredToken {
    pub range: Range<usize>,
    pub kind: TokenKind,
    pub style: Style,
    /// The place before it.
    pub seam: Seam,
}

/// What a line alone does not tell.
#[derive(Debug, Default)]
pub struct Colouring {
    comments: Vec<Range<usize>>,
    is_assembly: bool,
    dialect: Dialect,
}

impl Colouring {
    /// For the first `bytes` of `source`.
    pub fn of(source: &Source, bytes: usize) -> Self {
        let mut script = Script::new(&source.name, "");
        script.text = Rc::clone(&source.text);
        if script.is_assembly() {
            return Self { is_assembly: true, ..Self::default() };
        }
        let text = &source.text[..source.text.floor_char_boundary(bytes)];
        let comments =
            tokens(text, 0).filter(|token| matches!(token.kind, TokenKind::Comment | TokenKind::OpenComment));
        let dialect = dialect_of(&text[..text.floor_char_boundary(SEARCHED_FOR_DIALECT)]).unwrap_or_default();
        Self { comments: comments.map(|token| token.range).collect(), is_assembly: false, dialect }
    }

    /// The tokens of these bytes of one line.
    pub fn tokens(&self, text: &str, range: Range<usize>, theme: &Theme) -> Vec<ColouredToken> {
        let text = &text[..range.end];
        let comment = |range: Range<usize>| ColouredToken {
            range,
            kind: TokenKind::Comment,
            style: theme.comment,
            seam: Seam::BetweenWords,
        };
        let mut coloured = Vec::new();
        let mut start = range.start;
        let next_comment = self.comments.get(self.comments.partition_point(|comment| comment.end <= start));
        if let Some(around) = next_comment.filter(|comment| comment.start < start) {
            start = around.end.min(range.end);
            coloured.push(comment(range.start..start));
        }
        for token in tokens_in(self.dialect, text, start) {
            if self.is_assembly && token.text.starts_with('/') {
                coloured.push(comment(token.range.start..range.end));
                break;
            }
            let is_called = text[token.range.end..].trim_start_matches('*').starts_with('(');
            let style = match token.kind {
                TokenKind::Comment | TokenKind::OpenComment => {
                    coloured.push(comment(token.range));
                    continue;
                }
                TokenKind::Quoted => theme.string,
                TokenKind::Number => theme.number,
                TokenKind::Keyword => theme.keyword,
                TokenKind::Mark if token.text == "\\" => theme.keyword,
                TokenKind::CommandBracket => theme.command,
                TokenKind::Name if self.is_assembly || is_called => theme.heading,
                _ => Style::new(),
            };
            let seam = match coloured.last() {
                Some(before) => seam_between(&text[before.range.clone()], token.text),
                None => Seam::InsideToken,
            };
            coloured.push(ColouredToken { range: token.range, kind: token.kind, style, seam });
        }
        coloured
    }
}

/// A row ends best after a space or a comma, and next best before an operator.
fn seam_between(before: &str, token: &str) -> Seam {
    let is_operator = |text: &str| text.starts_with(|first: char| "+-*/%<>=!&|.@".contains(first));
    let ends_an_operand = before.ends_with(|last: char| last.is_alphanumeric() || "_)]".contains(last));
    let is_exponent = before.starts_with(char::is_numeric) && before.ends_with(['e', 'E']);
    if token.trim().is_empty() || is_operator(token) && (is_operator(before) || is_exponent) {
        // The colouring may take `<=` or `1e-3` in pieces.
        Seam::InsideToken
    } else if matches!(token, "," | ";" | ")" | "]" | "}" | "?" | ":" | ".") {
        Seam::InsidePhrase
    } else if before.trim().is_empty() || matches!(before, "," | ";" | "?") {
        Seam::BetweenWords
    } else if is_operator(before) || matches!(before, "[" | "{" | "^") || ends_an_operand && matches!(token, "(" | "[")
    {
        Seam::InsidePhrase
    } else {
        Seam::BetweenTokens
    }
}

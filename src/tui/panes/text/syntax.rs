//! What the tokens of a line mean for its look: their colours, and where a row may end.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use ratatui::style::Style;
use rustc_hash::FxHashMap;

use crate::dialect::Dialect;
use crate::present::Seam;
use crate::session::Script;
use crate::syntax::dialect_of;
use crate::syntax::tokens::{TokenKind, tokens, tokens_in};
use crate::text::Source;
use crate::tui::theme::Theme;

/// Bytes. The dialect changes the colour of only two words, which is not worth reading a huge file twice.
const SEARCHED_FOR_DIALECT: usize = 16 << 10;
/// The tokens of so many lines are kept, which is more than a screen shows.
const KEPT_LINES: usize = 500;

/// What decides the colour of a token.
#[derive(Clone, Copy, Debug)]
pub enum TokenColour {
    Plain,
    Comment,
    String,
    Number,
    Keyword,
    Command,
    Called,
}

impl TokenColour {
    pub fn style(self, theme: &Theme) -> Style {
        match self {
            Self::Plain => Style::new(),
            Self::Comment => theme.comment,
            Self::String => theme.string,
            Self::Number => theme.number,
            Self::Keyword => theme.keyword,
            Self::Command => theme.command,
            Self::Called => theme.heading,
        }
    }
}

/// A token, or as much of it as is on the line.
#[derive(Debug)]
pub struct ColouredToken {
    pub range: Range<usize>,
    pub kind: TokenKind,
    pub colour: TokenColour,
    /// The place before it.
    pub seam: Seam,
}

/// What a line alone does not tell.
#[derive(Debug, Default)]
pub struct Colouring {
    comments: Vec<Range<usize>>,
    is_assembly: bool,
    dialect: Dialect,
    /// By their bytes. A step changes the marks on a line, but never its tokens.
    known_lines: RefCell<FxHashMap<Range<usize>, Rc<[ColouredToken]>>>,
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
        Self { comments: comments.map(|token| token.range).collect(), dialect, ..Self::default() }
    }

    /// The tokens of these bytes of one line of the source's `text`.
    pub fn tokens(&self, text: &str, range: Range<usize>) -> Rc<[ColouredToken]> {
        let mut known = self.known_lines.borrow_mut();
        if known.len() > KEPT_LINES {
            known.clear();
        }
        Rc::clone(known.entry(range.clone()).or_insert_with(|| self.read_tokens(text, range).into()))
    }

    fn read_tokens(&self, text: &str, range: Range<usize>) -> Vec<ColouredToken> {
        let text = &text[..range.end];
        let comment = |range: Range<usize>| ColouredToken {
            range,
            kind: TokenKind::Comment,
            colour: TokenColour::Comment,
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
            let colour = match token.kind {
                TokenKind::Comment | TokenKind::OpenComment => {
                    coloured.push(comment(token.range));
                    continue;
                }
                TokenKind::Quoted => TokenColour::String,
                TokenKind::Number => TokenColour::Number,
                TokenKind::Keyword => TokenColour::Keyword,
                TokenKind::Mark if token.text == "\\" => TokenColour::Keyword,
                TokenKind::CommandBracket => TokenColour::Command,
                TokenKind::Name if self.is_assembly || is_called => TokenColour::Called,
                _ => TokenColour::Plain,
            };
            let seam = match coloured.last() {
                Some(before) => seam_between(&text[before.range.clone()], token.text),
                None => Seam::InsideToken,
            };
            coloured.push(ColouredToken { range: token.range, kind: token.kind, colour, seam });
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

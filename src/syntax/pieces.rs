//! Cuts a text at its semicolons, so that a mistake in one statement leaves the others readable.

use std::ops::Range;

use super::tokens::{Token, TokenKind, Tokenizer, is_space, tokens};

/// How many tokens after a `;` a block's closing bracket is looked for.
const LOOK_AHEAD: usize = 60;

/// The text of one statement, not yet parsed.
pub(super) struct StatementText<'t> {
    /// Without spaces, comments and the closing `;`. There is at least one.
    pub tokens: Vec<Token<'t>>,
    /// The comments before it.
    pub preface: Option<Range<usize>>,
    /// It has no `>>` prompt, and runs into one: it may be output in a pasted transcript.
    pub may_be_output: bool,
}

impl<'t> StatementText<'t> {
    /// The first statement of `text` from where `tokenizer` is, which is left where the text after it begins.
    pub fn cut(text: &'t str, tokenizer: &mut Tokenizer) -> Option<Self> {
        let mut piece = StatementText { tokens: Vec::with_capacity(16), preface: None, may_be_output: false };
        let mut open_blocks: usize = 0;
        while let Some(token) = tokenizer.next_in(text) {
            if piece.tokens.is_empty() && token.kind == TokenKind::Comment {
                let start = piece.preface.map_or(token.range.start, |preface| preface.start);
                piece.preface = Some(start..token.range.end);
            }
            if token.is_gap() || piece.tokens.is_empty() && is_lead_in(text, &token) {
                continue;
            }
            match token.text {
                "{!" | "{^" => open_blocks += 1,
                "!}" | "^}" => open_blocks = open_blocks.saturating_sub(1),
                ";" if open_blocks == 0 || !block_closes_soon(text, token.range.end) => break,
                "halt" if piece.is_ended_by(text, &token) => {
                    tokenizer.move_to(token.range.start);
                    break;
                }
                ">" if piece.meets_prompt(text, &token) => {
                    tokenizer.move_to(token.range.start);
                    piece.may_be_output = !text[..piece.range().start].trim_end_matches(is_space).ends_with(">>");
                    break;
                }
                _ => {}
            }
            piece.tokens.push(token);
            if piece.is_halt() {
                tokenizer.move_to(text.len());
                break;
            }
        }
        if piece.tokens.is_empty() { None } else { Some(piece) }
    }

    /// A last statement may lack its `;`, if only a `halt` follows it, on a later line.
    fn is_ended_by(&self, text: &str, halt: &Token<'_>) -> bool {
        let Some(last) = self.tokens.last() else { return false };
        text[last.range.end..halt.range.start].contains('\n') && text[halt.range.end..].chars().all(is_space)
    }

    /// Whether `token` is where the next statement of a pasted transcript begins.
    fn meets_prompt(&self, text: &str, token: &Token<'_>) -> bool {
        let (before, rest) = text.split_at(token.range.start);
        let begins_line = before.trim_end_matches(|next| next != '\n' && is_space(next)).ends_with('\n');
        begins_line && rest.starts_with(">>") && self.tokens.last().is_some_and(|last| last.text != "^")
    }

    pub fn is_halt(&self) -> bool {
        self.tokens[0].text == "halt"
    }

    pub fn range(&self) -> Range<usize> {
        self.tokens[0].range.start..self.tokens[self.tokens.len() - 1].range.end
    }

    /// Whether it is a `!save` or an `!import` whose file name is on the next line.
    pub fn awaits_file_name(&self) -> bool {
        let abbreviates = |token: &Token<'_>, words: [&str; 2]| {
            words.iter().any(|word| word.starts_with(&token.text.to_ascii_lowercase()))
        };
        let [bang, name, options @ ..] = self.tokens.as_slice() else { return false };
        bang.text == "!"
            && abbreviates(name, ["save", "import"])
            && options.iter().all(|option| abbreviates(option, ["echo", "noecho"]))
    }
}

/// The bytes of the next line from `offset` on that is not blank or a comment.
pub(super) fn next_line(text: &str, offset: usize) -> Option<Range<usize>> {
    let start = tokens(text, offset).find(|token| !token.is_gap())?.range.start;
    Some(start..start + text[start..].lines().next()?.len())
}

/// Whether a block is closed within a few tokens of `offset`, so that a `;` there is a slip inside it.
fn block_closes_soon(text: &str, offset: usize) -> bool {
    let mut ahead = tokens(text, offset).filter(|token| !token.is_gap()).take(LOOK_AHEAD);
    ahead.find(|token| token.kind == TokenKind::CommandBracket).is_some_and(|bracket| bracket.text.ends_with('}'))
}

/// Empty statements, the `>>` prompts of code pasted from notes, and the end-of-file mark of old editors.
fn is_lead_in(text: &str, token: &Token<'_>) -> bool {
    let in_prompt = || text[token.range.start..].starts_with(">>") || text[..token.range.start].ends_with('>');
    token.text == ";" || token.text == "\u{1a}" || token.text == ">" && in_prompt()
}

/// Whether typed text can be run as it stands, or its last statement goes on in another line.
pub fn is_complete(text: &str) -> bool {
    let last = tokens(text, 0).filter(|token| !token.is_gap()).last();
    last.is_none_or(|token| token.text == ";" || token.text == "halt")
}

/// Whether `text` ends with a `!save;` or an `!import;` whose file name is still to come, on a line of its own.
pub fn awaits_file_name(text: &str) -> bool {
    let mut tokenizer = Tokenizer::default();
    let pieces = std::iter::from_fn(|| StatementText::cut(text, &mut tokenizer));
    pieces.last().is_some_and(|last| last.awaits_file_name()) && is_complete(text)
}

/// Where the last whole statement of `text` that looks like a definition of the function `name` begins.
pub fn find_definition(text: &str, name: &str) -> Option<usize> {
    // This is asked at every unknown name, and a plain search rules most of them out far sooner than the grammar.
    let may_begin_definition = |(start, _): (usize, &str)| {
        let before = text[..start].trim_end_matches(super::tokens::is_space);
        let after = text[start + name.len()..].trim_start_matches(super::tokens::is_space);
        (before.is_empty() || before.ends_with([';', '/'])) && after.starts_with(['(', '*', '/'])
    };
    if !text.match_indices(name).any(may_begin_definition) {
        return None;
    }
    let words: Vec<Token<'_>> = tokens(text, 0).filter(|token| !token.is_gap()).collect();
    words.split(|token| token.text == ";").rev().skip(1).find_map(|statement| match statement {
        [first, second, ..] if first.text == name && matches!(second.text, "(" | "*") => Some(first.range.start),
        _ => None,
    })
}

//! Finds which dialect a text is in, and refuses the forms of the other one.

use std::ops::Range;
use std::rc::Rc;

use super::pieces::{StatementText, next_line};
use super::spelling::DialectForm;
use super::tokens::{Token, TokenKind, Tokenizer};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::text::{Source, SourceId, Span};

/// The dialect that a text is read in, and why.
#[derive(Clone, Debug, Default)]
pub struct Decision {
    dialect: Dialect,
    ground: Ground,
}

#[derive(Clone, Debug, Default)]
enum Ground {
    /// Nothing has decided yet.
    #[default]
    Open,
    Chosen,
    Found {
        form: DialectForm,
        source: Rc<Source>,
        offset: usize,
    },
}

impl Decision {
    /// The user's own choice, as `--dialect` makes it.
    pub fn chosen(dialect: Dialect) -> Self {
        Self { dialect, ground: Ground::Chosen }
    }

    /// `None` if nothing in the file decides.
    pub fn of_file(source: &Rc<Source>) -> Option<Self> {
        Some(Self::found(&deciding_clue(&source.text)?, source))
    }

    fn found(clue: &DialectClue, source: &Rc<Source>) -> Self {
        let ground = Ground::Found { form: clue.form, source: Rc::clone(source), offset: clue.range.start };
        Self { dialect: clue.form.dialect(), ground }
    }

    /// 4.1 while nothing has decided.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// This decision, or if it is open, what the statement made of `tokens` decides.
    pub(super) fn after(&self, tokens: &[Token<'_>], source: &Rc<Source>) -> Self {
        if matches!(self.ground, Ground::Open)
            && let Some(clue) = clues(tokens).next()
        {
            return Self::found(&clue, source);
        }
        self.clone()
    }

    /// Fails at the first form of the other dialect among `tokens`.
    pub(super) fn require_own_forms(&self, tokens: &[Token<'_>], source: SourceId) -> Result<(), Diagnostic> {
        let dialect = self.dialect;
        let Some(DialectClue { form, range }) = clues(tokens).find(|clue| clue.form.dialect() != dialect) else {
            return Ok(());
        };
        let message =
            format!("{} belongs to CalcuList {}, and this is CalcuList {dialect}", form.name(), form.dialect());
        let reason = match &self.ground {
            Ground::Open => "nothing in the program is of dialect 5; --dialect 5 would make it so".to_owned(),
            Ground::Chosen => format!("--dialect {dialect} decided that"),
            Ground::Found { form, source, offset } => {
                format!("{} at {}:{} decided that", form.name(), source.name, source.line_of(*offset as u32))
            }
        };
        Err(Diagnostic::new(ErrorCode::OtherDialect, message)
            .at(Span::new(source, range))
            .with_note(reason)
            .with_help(format!("in {dialect}, {}", form.replacement())))
    }
}

/// A form that only one dialect has, and where it stands.
struct DialectClue {
    form: DialectForm,
    range: Range<usize>,
}

/// `None` if nothing in `text` decides.
pub fn dialect_of(text: &str) -> Option<Dialect> {
    Some(deciding_clue(text)?.form.dialect())
}

/// The first function heading decides, and in a text without one, the first form that only one dialect has.
fn deciding_clue(text: &str) -> Option<DialectClue> {
    if !may_have_clue(text) {
        return None;
    }
    let mut first = None;
    let mut tokenizer = Tokenizer::default();
    while let Some(piece) = StatementText::cut(text, &mut tokenizer) {
        if let Some(clue) = heading(&piece.tokens) {
            return Some(clue);
        }
        if first.is_none() {
            first = clues(&piece.tokens).next();
        }
        if piece.awaits_file_name()
            && let Some(line) = next_line(text, tokenizer.offset())
        {
            tokenizer.move_to(line.end);
        }
    }
    first
}

/// A plain search, far quicker than cutting the text into statements, for the marks that the forms have in them.
fn may_have_clue(text: &str) -> bool {
    const MARKS: [&str; 10] = ["(", ":", "&", "\\", "->", "%+", "++", "lambda", "long", "Date"];
    let ends_long = |pair: &[u8]| matches!(pair, [b'0'..=b'9' | b'.', b'L' | b'l']);
    MARKS.iter().any(|mark| text.contains(mark)) || text.as_bytes().windows(2).any(ends_long)
}

/// The clues in one statement: its heading's first, and the others in order.
fn clues<'a>(tokens: &'a [Token<'_>]) -> impl Iterator<Item = DialectClue> + 'a {
    let statement = StatementTokens(tokens);
    // The arguments of a service command are file names and the like.
    let searched = if statement.is_service() { 0 } else { tokens.iter().take_while(|token| !is_stray(token)).count() };
    heading(tokens).into_iter().chain((0..searched).filter_map(move |index| statement.clue_at(index)))
}

/// An unclosed or a curly quote. What follows it was meant as text, so it says nothing of the dialect.
fn is_stray(token: &Token<'_>) -> bool {
    token.kind == TokenKind::Mark && (matches!(token.text, "\"" | "'") || !token.text.is_ascii())
}

/// The mark after the heading, if the statement is a function's definition.
fn heading(tokens: &[Token<'_>]) -> Option<DialectClue> {
    let statement = StatementTokens(tokens);
    let mut index = if statement.text(1) == "." { 3 } else { 1 };
    if statement.text(index) == "*" {
        index += 1;
    }
    if !statement.is_word(0) || statement.text(index) != "(" {
        return None;
    }
    index += 1;
    while statement.is_word(index)
        || statement.is(index, TokenKind::Number)
        || matches!(statement.text(index), "," | "/")
    {
        index += 1;
    }
    if statement.text(index) != ")" {
        return None;
    }
    index += if statement.text(index + 1) == "/" { 3 } else { 1 };
    let form = match statement.text(index) {
        ":" => DialectForm::ColonAfterHeading,
        "=" => DialectForm::EqualsAfterHeading,
        "->" => DialectForm::Arrow,
        _ => return None,
    };
    Some(DialectClue { form, range: tokens[index].range.clone() })
}

/// The tokens of one statement. An index past either end names no token.
#[derive(Clone, Copy)]
struct StatementTokens<'a>(&'a [Token<'a>]);

impl StatementTokens<'_> {
    fn text(&self, index: usize) -> &str {
        self.0.get(index).map_or("", |token| token.text)
    }

    fn is(&self, index: usize, kind: TokenKind) -> bool {
        self.0.get(index).is_some_and(|token| token.kind == kind)
    }

    /// A name in at least one dialect.
    fn is_word(&self, index: usize) -> bool {
        self.is(index, TokenKind::Name) || self.text(index) == "lambda"
    }

    fn is_string(&self, index: usize) -> bool {
        self.is(index, TokenKind::Quoted) && self.text(index).starts_with('"')
    }

    /// Whether the token after `index` is `text`, with no space before it.
    fn touches(&self, index: usize, text: &str) -> bool {
        self.text(index + 1) == text && self.0[index].range.end == self.0[index + 1].range.start
    }

    fn is_service(&self) -> bool {
        self.text(0) == "!"
    }

    /// Whether the token at `index` is the name of a member in a label's list.
    fn is_member(&self, index: usize) -> bool {
        self.text(1) == ":" && self.is_word(index) && matches!(self.text(index.wrapping_sub(1)), ":" | ",")
    }

    fn clue_at(&self, index: usize) -> Option<DialectClue> {
        let before = index.wrapping_sub(1);
        let (form, length) = match self.text(index) {
            "lambda" if self.is(index + 1, TokenKind::Name) => (DialectForm::LambdaWord, 1),
            "%+" => (DialectForm::PercentPlus, 1),
            "&" if self.text(before) == "{!" => (DialectForm::AmpersandDiscard, 1),
            "&" => (DialectForm::Ampersand, 1),
            "->" => (DialectForm::Arrow, 1),
            "\\" => (DialectForm::Backslash, 1),
            "@" if self.text(index + 1) == "long" => (DialectForm::LongCast, 2),
            "_gDate" | "_pDate" => (DialectForm::Date, 1),
            ":" if index == 0 && self.0.len() == 2 => (DialectForm::Namespace, 2),
            "/" | "(" if self.is_member(before) => (DialectForm::DeclaredFunction, 1),
            "*" if self.is_member(before) && matches!(self.text(index + 1), "/" | "(") => {
                (DialectForm::DeclaredFunction, 1)
            }
            "+" if self.touches(index, "+") && self.is_concatenation(index) => (DialectForm::Concatenation, 2),
            _ if self.is_labeled_call(index) => (DialectForm::LabeledFunction, 3),
            text if self.is(index, TokenKind::Number) && is_long(text) => (DialectForm::LongNumber, 1),
            _ => return None,
        };
        Some(DialectClue { form, range: self.0[index].range.start..self.0[index + length - 1].range.end })
    }

    /// Any other `++` decides nothing, since `1++2` is valid 4.1.
    fn is_concatenation(&self, first_plus: usize) -> bool {
        let after = first_plus + 2;
        self.is_string(first_plus.wrapping_sub(1)) || self.is_string(after) || matches!(self.text(after), "[" | "=")
    }

    fn is_labeled_call(&self, index: usize) -> bool {
        self.text(index + 1) == "." && self.text(index + 3) == "(" && self.is_word(index) && self.is_word(index + 2)
    }
}

fn is_long(number: &str) -> bool {
    number.strip_suffix(['L', 'l']).is_some_and(|digits| digits.parse::<f64>().is_ok())
}

//! Errors and warnings, and the one format in which they are shown.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::text::{Source, Sources, Span, is_invisible, visible};

macro_rules! codes {
    ($($name:ident $text:literal,)*) => {
        /// What kind of problem a diagnostic reports. `docs/errors.md` explains each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum ErrorCode { $($name,)* }

        impl ErrorCode {
            #[cfg(test)]
            pub const ALL: &[ErrorCode] = &[$(ErrorCode::$name,)*];

            pub fn text(self) -> &'static str {
                match self { $(ErrorCode::$name => $text,)* }
            }
        }
    };
}

codes! {
    Syntax "E101",
    BadLiteral "E102",
    StrayCharacter "E103",
    OtherDialect "E104",
    Misplaced "E105",
    TooLarge "E106",
    Assembly "E107",
    UnknownName "E201",
    HiddenGlobal "E202",
    NeedsStar "E203",
    Arguments "E204",
    Redefinition "E205",
    DuplicateName "E206",
    FunctionAsValue "E207",
    WrongType "E301",
    DivisionByZero "E302",
    EmptyList "E303",
    OutOfRange "E304",
    DuplicateKey "E305",
    Cycle "E306",
    Exception "E307",
    StackOverflow "E401",
    OutOfMemory "E402",
    ClopLimit "E403",
    Interrupted "E404",
    BrokenMachine "E405",
    File "E501",
    Data "E502",
    FilesForbidden "E503",
    ImportCycle "E504",
    Service "E505",
    Usage "E506",
    Theme "E507",
    MustFail "W101",
    HiddenEffect "W201",
    ChangesGlobal "W202",
    RepeatedKey "W501",
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.text())
    }
}

/// One problem, with what helps to mend it. Boxed, as it travels in many a `Result`.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic(Box<Details>);

/// The parts of a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq)]
pub struct Details {
    pub code: ErrorCode,
    pub message: String,
    pub span: Option<Span>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// The calls that led to a run-time error, innermost first.
    pub calls: Vec<String>,
}

impl std::ops::Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}

/// Lines longer than this are shown as a window around the place.
const WIDEST_LINE: usize = 400;

impl Diagnostic {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details { code, message, span: None, notes: Vec::new(), help: None, calls: Vec::new() }))
    }

    pub fn at(mut self, span: Span) -> Self {
        self.0.span = Some(span);
        self
    }

    pub fn without_place(mut self) -> Self {
        self.0.span = None;
        self
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        self.with_optional_help(Some(help.into()))
    }

    pub fn with_optional_help(mut self, help: Option<String>) -> Self {
        if help.is_some() {
            self.0.help = help;
        }
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// More mistakes than [`Diagnostic::first_of`] lists, so that a search for them can end here.
    pub const ENOUGH: usize = 12;

    /// The first of the `mistakes` of one statement, with the others as notes.
    pub fn first_of(mut mistakes: Vec<Diagnostic>, sources: &Sources) -> Option<Self> {
        mistakes.sort_by_key(|mistake| mistake.span);
        let mut mistakes = mistakes.into_iter();
        let mut first = mistakes.next()?;
        for other in mistakes.by_ref().take(Self::ENOUGH - 2) {
            let place = other.span.map(|span| format!(", at {}", sources.place(span))).unwrap_or_default();
            first = first.with_note(format!("also{place}: {}", other.message));
        }
        Some(if mistakes.len() > 0 { first.with_note("and there are more") } else { first })
    }

    pub fn with_calls(mut self, calls: Vec<String>) -> Self {
        self.0.calls = calls;
        self
    }

    pub fn is_warning(&self) -> bool {
        self.code.text().starts_with('W')
    }

    pub fn severity(&self) -> &'static str {
        if self.is_warning() { "warning" } else { "error" }
    }

    /// The first line: `error[E302]: division by zero`.
    pub fn headline(&self) -> String {
        format!("{}[{}]: {}", self.severity(), self.code, visible(&self.message))
    }

    /// The message and its help, as sentences.
    pub fn in_one_line(&self) -> String {
        let sentence = |text: &String| {
            let (first, rest) = text.split_at(text.ceil_char_boundary(1));
            format!("{}{rest}{}", first.to_uppercase(), if text.ends_with(['?', '.']) { "" } else { "." })
        };
        std::iter::once(&self.message).chain(&self.help).map(sentence).collect::<Vec<_>>().join(" ")
    }

    /// The whole report, ending in a newline.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = if self.is_warning() { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(visible(&self.message)).id(self.code.text()));
        if let Some(span) = self.span {
            group = with_excerpt(group, sources.get(span.source), span);
        }
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(visible(note))));
        if !self.calls.is_empty() {
            let calls: Vec<_> = self.calls.iter().map(|call| visible(call)).collect();
            group = group.element(Level::NOTE.with_name("calls").message(calls.join("\n")));
        }
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(visible(help))));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + "\n"
    }
}

/// Adds the place and its first line. Only that line is handed over, so the cost does not grow with the file.
fn with_excerpt<'a>(group: Group<'a>, source: &'a Source, span: Span) -> Group<'a> {
    let line = source.line_of(span.start);
    let whole = source.line_range(line);
    let start = span.start as usize;
    let text = &*source.text;
    let from = if whole.len() > WIDEST_LINE { text.floor_char_boundary(start.saturating_sub(40)) } else { 0 };
    let from = from.max(whole.start);
    let to = text.floor_char_boundary(from + WIDEST_LINE).min(whole.end);
    let end = (span.end as usize).clamp(start, to.max(start));
    let shown = |part: &str| -> String {
        part.chars()
            .map(|character| if character != '\t' && is_invisible(character) { '�' } else { character })
            .collect()
    };
    let before = shown(&text[from..start]);
    let marked = shown(&text[start..end]);
    let after = shown(&text[end..to.max(end)]);
    let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
    let snippet = Snippet::source(before + &marked + &after).line_start(line).annotation(mark);
    let name = visible(&source.name);
    if from == whole.start {
        group.element(snippet.path(name))
    } else {
        group.element(Origin::path(name).line(line).char_column(source.column_of(span.start))).element(snippet)
    }
}

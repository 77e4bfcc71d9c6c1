//! Source texts, and spans that point into them.

use std::ops::Range;
use std::rc::Rc;

/// Names one text in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(u32);

/// A stretch of one source, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Files are far below 4 GiB (see `LARGEST_DATA_FILE`), so offsets fit.
    pub fn new(source: SourceId, range: Range<usize>) -> Self {
        Self { source, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn contains(self, other: Span) -> bool {
        self.source == other.source && self.start <= other.start && other.end <= self.end
    }
}

/// A named text whose lines end in `\n`.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: Rc<str>,
    line_starts: Vec<u32>,
}

impl Source {
    pub fn new(name: &str, text: Rc<str>) -> Self {
        let breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Self { name: name.to_owned(), text, line_starts }
    }

    /// The line, from 1, that holds the byte at `offset`.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    /// The column, from 1 and in characters, of the byte at `offset`.
    pub fn column_of(&self, offset: u32) -> usize {
        self.text[self.line_range(self.line_of(offset)).start..offset as usize].chars().count() + 1
    }

    /// The bytes of `line`, from 1, without its line end. Empty past the last line.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.line_starts.get(line.wrapping_sub(1)).map_or(self.text.len(), |start| *start as usize);
        let end = self.line_starts.get(line).map_or(self.text.len(), |next| *next as usize - 1);
        start..end.max(start)
    }

    pub fn line(&self, line: usize) -> &str {
        &self.text[self.line_range(line)]
    }

    /// A final newline does not begin another line.
    pub fn line_count(&self) -> usize {
        self.line_starts.len() - usize::from(self.text.ends_with('\n'))
    }
}

/// Every text that has been read so far.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Rc<Source>>);

impl Sources {
    pub fn add(&mut self, name: &str, text: Rc<str>) -> SourceId {
        self.0.push(Rc::new(Source::new(name, text)));
        SourceId(self.0.len() as u32 - 1)
    }

    /// Forgets `first` and all that were added after it.
    pub fn forget_from(&mut self, first: SourceId) {
        self.0.truncate(first.0 as usize);
    }

    pub fn get(&self, id: SourceId) -> &Rc<Source> {
        &self.0[id.0 as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.get(span.source).text[span.range()]
    }

    pub fn line_of(&self, span: Span) -> usize {
        self.get(span.source).line_of(span.start)
    }

    /// `file:line`.
    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self.get(span.source).name, self.line_of(span))
    }
}

//! Lays the lines of a source out as rows of styled characters.

use std::borrow::Cow;
use std::ops::Range;

use ratatui::style::{Modifier, Style};
use rustc_hash::FxHashMap;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::syntax::{ColouredToken, Colouring};
use super::{Marks, tone_of};
use crate::debugger::Notes;
use crate::present::{Extent, Row, Seam, Tone, row_starts, wrap};
use crate::syntax::tokens::TokenKind;
use crate::text::{Source, visible};
use crate::tui::theme::Theme;

const TAB: usize = 4;
/// How much further in than its line a continuation row begins.
const CONTINUATION: usize = 2;
/// A line shows this many of its signatures, and of its problems.
const MOST_REMARKS: usize = 2;
const MOST_ROWS_OF_A_PROBLEM: usize = 3;

pub struct Glyph<'a> {
    pub text: Cow<'a, str>,
    pub style: Style,
    /// Its byte in the source, if it is from there.
    pub offset: Option<usize>,
    seam: Seam,
}

impl<'a> Glyph<'a> {
    fn added(text: impl Into<Cow<'a, str>>, style: Style) -> Self {
        Self { text: text.into(), style, offset: None, seam: Seam::InsideToken }
    }

    fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}

/// One row of the screen.
pub struct Strip<'a> {
    /// Present on the first row of a line.
    pub line: Option<usize>,
    pub indent: usize,
    pub glyphs: Vec<Glyph<'a>>,
}

/// What is the same for every line of one drawing.
pub struct Sheet<'a> {
    pub colouring: &'a Colouring,
    pub theme: &'a Theme,
    pub source: &'a Source,
    pub notes: &'a Notes,
    pub marks: &'a Marks,
    pub width: usize,
    pub height: usize,
    pub has_signatures: bool,
    /// By line, the rows of code that were laid out to be counted, and are kept to be drawn.
    pub counted: FxHashMap<usize, Vec<Strip<'a>>>,
}

/// `all` is sorted by line.
fn on_line<T>(all: &[(usize, T)], line: usize) -> impl Iterator<Item = &T> {
    let first = all.partition_point(|(at, _)| *at < line);
    all[first..].iter().take_while(move |(at, _)| *at == line).take(MOST_REMARKS).map(|(_, item)| item)
}

impl<'a> Sheet<'a> {
    /// The rows of the first `lines`, counted up to `most`.
    pub fn rows(&mut self, lines: usize, most: usize) -> usize {
        let mut rows = 0;
        for line in 1..=lines {
            rows += self.rows_of(line);
            if rows >= most {
                return most;
            }
        }
        rows
    }

    /// The fewest lines that can be scrolled away for all of `last` to show.
    pub fn top_to_show(&mut self, last: usize) -> usize {
        let mut rows = self.rows_of(last);
        for line in (1..last).rev() {
            rows += self.rows_of(line);
            if rows > self.height {
                return line;
            }
        }
        0
    }

    fn rows_of(&mut self, line: usize) -> usize {
        if !self.counted.contains_key(&line) {
            self.counted.insert(line, self.code(line));
        }
        self.signatures(line).len() + self.counted[&line].len() + self.problems(line).len()
    }

    /// The rows of `line`, with the signatures above it and the problems below.
    pub fn strips(&mut self, line: usize) -> Vec<Strip<'a>> {
        let mut strips = self.signatures(line);
        strips.extend(self.counted.remove(&line).unwrap_or_else(|| self.code(line)));
        strips.extend(self.problems(line));
        strips
    }

    fn signatures(&self, line: usize) -> Vec<Strip<'a>> {
        if !self.has_signatures {
            return Vec::new();
        }
        on_line(&self.notes.signatures, line).map(|text| self.remark(format!("· {text}"), Tone::Faint)).collect()
    }

    fn problems(&self, line: usize) -> Vec<Strip<'a>> {
        let mut strips = Vec::new();
        for problem in on_line(&self.notes.problems, line) {
            let sign = if problem.is_warning() { "!" } else { "✗" };
            let row = Row::new(Tone::Plain, format!("{sign} {}", problem.message));
            let mut rows: Vec<String> = wrap(&row, self.width, CONTINUATION).iter().map(|row| row.text(0)).collect();
            if rows.len() > MOST_ROWS_OF_A_PROBLEM {
                rows.truncate(MOST_ROWS_OF_A_PROBLEM);
                rows[MOST_ROWS_OF_A_PROBLEM - 1].push('…');
            }
            strips.extend(rows.into_iter().map(|text| self.remark(text, tone_of(problem))));
        }
        strips
    }

    /// The canvas cuts what is too wide.
    fn remark(&self, text: String, tone: Tone) -> Strip<'a> {
        Strip { line: None, indent: 0, glyphs: vec![Glyph::added(text, self.theme.tone(tone))] }
    }

    fn code(&self, line: usize) -> Vec<Strip<'a>> {
        let whole = self.source.line_range(line);
        let leading = self.source.text[whole].bytes().take(self.width).take_while(u8::is_ascii_whitespace);
        let leading: usize = leading.map(|byte| if byte == b'\t' { TAB } else { 1 }).sum();
        let indent = (leading + CONTINUATION).min(self.width / 3);
        let mut glyphs = self.glyphs(line, self.width - indent);
        // In the editor the caret must be able to stand on every space.
        let extent = |glyph: &Glyph| Extent {
            seam: glyph.seam,
            columns: glyph.text.width(),
            may_hang: glyph.is_blank() && self.marks.caret.is_none(),
        };
        let extents: Vec<Extent> = glyphs.iter().map(extent).collect();
        let mut strips = Vec::new();
        for start in row_starts(&extents, self.width, indent)[1..].iter().rev() {
            strips.push(Strip { line: None, indent, glyphs: glyphs.split_off(*start) });
        }
        strips.push(Strip { line: Some(line), indent: 0, glyphs });
        strips.reverse();
        strips
    }

    /// Of a line too long for the pane, the part around what is looked at.
    fn window(&self, line: &Range<usize>, row_width: usize) -> Range<usize> {
        let text = &self.source.text;
        let most = row_width * (self.height * 2 / 3).max(self.height.clamp(1, 4));
        let is_short = line.len() <= most || line.len() <= 4 * most && text[line.clone()].width() <= most;
        if is_short || line.len() <= self.width {
            return line.clone();
        }
        let eye = self.marks.eye.filter(|eye| (line.start..=line.end).contains(eye)).unwrap_or(line.start);
        // It moves by whole rows, so that the text does not shift on every step.
        let start = line.start + ((eye - line.start) / row_width).saturating_sub(self.height / 4) * row_width;
        text.floor_char_boundary(start)..text.floor_char_boundary((start + most).min(line.end))
    }

    /// `row_width` is that of a continuation row.
    fn glyphs(&self, line: usize, row_width: usize) -> Vec<Glyph<'a>> {
        let text: &'a str = &self.source.text;
        let whole = self.source.line_range(line);
        let window = self.window(&whole, row_width);
        let problems: Vec<Range<usize>> =
            on_line(&self.notes.problems, line).filter_map(|problem| Some(problem.span?.range())).collect();
        let tokens = self.colouring.tokens(text, window.clone());
        let tail_calls = self.tail_calls(window.clone());
        let mut glyphs = Vec::with_capacity(window.len() + 1);
        if window.start > whole.start {
            glyphs.push(Glyph::added("…", self.theme.faint));
        }
        let mut column = 0;
        for (index, grapheme) in text[window.clone()].grapheme_indices(true) {
            let offset = window.start + index;
            let token = &tokens[tokens.partition_point(|token| token.range.end <= offset)];
            let mut seam = seam_at(text, token, offset, row_width);
            if tail_calls.contains(&offset) {
                glyphs.push(Glyph { seam, ..Glyph::added("↻", self.theme.tail) });
                seam = Seam::InsideToken;
            }
            let shown: Cow<'a, str> = match grapheme {
                "\t" => " ".repeat(TAB - column % TAB).into(),
                // A mark with nothing to stand on gets a space, so that it takes a cell of its own.
                _ if visible(grapheme).width() == 0 => format!(" {grapheme}").into(),
                _ => visible(grapheme),
            };
            column += shown.width();
            glyphs.push(Glyph {
                text: shown,
                style: self.marked(token.colour.style(self.theme), offset, &problems),
                offset: Some(offset),
                seam,
            });
        }
        let end = if window.end < whole.end {
            "…"
        } else if self.marks.caret == Some(whole.end) {
            " "
        } else {
            ""
        };
        glyphs.push(Glyph {
            offset: Some(window.end),
            seam: Seam::BetweenTokens,
            ..Glyph::added(end, self.theme.faint)
        });
        glyphs
    }

    /// The bytes at which the marked tail calls start.
    fn tail_calls(&self, range: Range<usize>) -> Vec<usize> {
        if self.marks.caret.is_some() {
            return Vec::new();
        }
        self.notes.calls_in(range).iter().filter(|call| call.is_tail()).map(|call| call.span.start as usize).collect()
    }

    fn marked(&self, mut style: Style, offset: usize, problems: &[Range<usize>]) -> Style {
        if problems.iter().any(|range| range.contains(&offset) || range.start == offset) {
            style = style.add_modifier(Modifier::UNDERLINED);
        }
        if self.marks.selected.as_ref().is_some_and(|range| range.contains(&offset)) {
            style = style.patch(self.theme.selection).add_modifier(Modifier::UNDERLINED);
        }
        if let Some((range, mark)) = &self.marks.mark
            && range.contains(&offset)
        {
            style = style.patch(*mark);
        }
        style
    }
}

/// A comment breaks at its spaces, and so does a string that no row could hold.
fn seam_at(text: &str, token: &ColouredToken, offset: usize, row_width: usize) -> Seam {
    if offset == token.range.start {
        return token.seam;
    }
    let starts_a_word = text[..offset].ends_with(' ') && !text[offset..].starts_with(' ');
    let is_prose = || token.kind == TokenKind::Comment || text[token.range.clone()].width() > row_width;
    if starts_a_word && is_prose() { Seam::BetweenWords } else { Seam::InsideToken }
}

//! Draws source text: coloured by syntax, wrapped, with its marks, signatures and problems.

use std::ops::Range;
use std::rc::Rc;

use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::debugger::Notes;
use crate::debugger::views::Tone;
use crate::diagnostic::Diagnostic;
use crate::syntax::tokens::{TokenKind, tokens};
use crate::text::{Source, visible};
use crate::tui::canvas::{Canvas, Hit, after};
use crate::tui::scroll::Scroll;
use crate::tui::theme::Theme;

const TAB: usize = 4;

/// Offsets are bytes of the source, and lines count from 1.
#[derive(Debug, Default)]
pub struct Marks {
    /// What to keep in view.
    pub eye: Option<usize>,
    pub mark: Option<(Range<usize>, Style)>,
    pub selected: Option<Range<usize>>,
    pub current_line: Option<usize>,
    pub cursor_line: Option<usize>,
    pub breakpoints: Vec<usize>,
    /// Where typing goes. The editor shows no tail-call marks, which would shift its text.
    pub caret: Option<usize>,
}

struct Glyph {
    text: String,
    style: Style,
    offset: Option<usize>,
}

/// One row of the screen.
struct Strip {
    /// Present on the first row of a line.
    line: Option<usize>,
    glyphs: Vec<Glyph>,
}

#[derive(Debug, Default)]
pub struct TextView {
    /// In lines, from 0.
    pub scroll: Scroll,
    /// The comments of the source last drawn: a line alone does not tell whether it is in one.
    comments: Vec<Range<usize>>,
    drawn: Option<Rc<Source>>,
    is_assembly: bool,
}

pub fn tone_of(problem: &Diagnostic) -> Tone {
    if problem.is_warning() { Tone::Warning } else { Tone::Error }
}

fn margin(source: &Source) -> usize {
    source.line_count().to_string().len().max(2) + 3
}

/// Roughly the rows that all of `source` takes in a pane of this width, up to 100.
pub fn rows_needed(source: &Source, notes: &Notes, width: u16) -> u16 {
    let room = usize::from(width).saturating_sub(margin(source) + 2).max(1);
    let rows = |bytes: usize| bytes.div_ceil(room).max(1);
    let lines = (1..=source.line_count().min(100)).map(|line| rows(source.line_range(line).len()));
    let remarks = notes.problems.iter().take(100).map(|(_, problem)| rows(problem.message.len() + 2).min(3));
    (lines.chain(remarks).sum::<usize>() + notes.signatures.len()).min(100) as u16
}

/// What is the same for every line of one drawing.
struct Sheet<'a> {
    view: &'a TextView,
    theme: &'a Theme,
    source: &'a Source,
    notes: &'a Notes,
    marks: &'a Marks,
    width: usize,
    height: usize,
}

impl TextView {
    pub fn draw(&mut self, canvas: &mut Canvas<'_>, inner: Rect, source: &Rc<Source>, notes: &Notes, marks: &Marks) {
        self.take(source);
        let (margin, height) = (margin(source), usize::from(inner.height));
        let width = usize::from(inner.width).saturating_sub(margin).max(2);
        let sheet = Sheet { view: self, theme: canvas.theme, source, notes, marks, width, height };
        let count = source.line_count().max(marks.caret.map_or(0, |_| source.line_of(u32::MAX)));
        let fitting = |last: usize| {
            let mut rows = 0;
            (1..=last)
                .rev()
                .take_while(|line| {
                    rows += sheet.strips(*line).len();
                    rows <= height
                })
                .last()
                .unwrap_or(last)
                - 1
        };
        let mut top = self.scroll.top.min(fitting(count.max(1)));
        if let Some(line) = marks.eye.filter(|_| !self.scroll.is_free).map(|eye| source.line_of(eye as u32)) {
            // A line of context on each side, where there is room.
            let least = fitting((line + 1).min(count).max(line)).min(line - 1);
            top = top.min(line.saturating_sub(2)).max(least);
        }
        let strips: Vec<Strip> = (top + 1..=count).flat_map(|line| sheet.strips(line)).take(height + 1).collect();
        for (row, strip) in inner.rows().zip(&strips) {
            draw_strip(canvas, row, strip, margin, marks);
        }
        canvas.scroll_marks(inner, top > 0, strips.len() > height);
        (self.scroll.top, self.scroll.height) = (top, height);
    }

    fn take(&mut self, source: &Rc<Source>) {
        if self.drawn.as_ref().is_some_and(|drawn| Rc::ptr_eq(drawn, source)) {
            return;
        }
        let script = crate::session::Script { name: source.name.clone(), path: None, text: Rc::clone(&source.text) };
        self.is_assembly = script.is_assembly();
        let comments =
            tokens(&source.text, 0).filter(|token| matches!(token.kind, TokenKind::Comment | TokenKind::OpenComment));
        self.comments = comments.map(|token| token.range).collect();
        self.drawn = Some(Rc::clone(source));
    }
}

fn draw_strip(canvas: &mut Canvas<'_>, row: Rect, strip: &Strip, margin: usize, marks: &Marks) {
    let theme = canvas.theme;
    if let Some(line) = strip.line {
        if marks.cursor_line == Some(line) {
            canvas.tint(row, theme.selection);
            canvas.text(Rect { x: row.x - 1, width: 1, ..row }, "▸", theme.key);
        }
        let is_current = marks.current_line == Some(line);
        let rest = canvas.text(row, if marks.breakpoints.contains(&line) { "●" } else { " " }, theme.breakpoint);
        let rest = canvas.text(rest, if is_current { "▸" } else { " " }, theme.key);
        canvas.text(rest, &format!("{line:>0$}", margin - 3), if is_current { theme.current } else { theme.faint });
        canvas.hit(Rect { width: row.width.min(margin as u16), ..row }, Hit::LineMargin(line));
    }
    let mut rest = after(row, margin);
    for glyph in &strip.glyphs {
        if let Some(offset) = glyph.offset {
            canvas.hit(rest, Hit::Text(offset));
            if marks.caret == Some(offset) && !rest.is_empty() {
                canvas.cursor = Some(Position::new(rest.x, rest.y));
            }
        }
        rest = canvas.text(rest, &glyph.text, glyph.style);
    }
}

impl Sheet<'_> {
    /// The rows of `line`, with the signatures above it and the problems below.
    fn strips(&self, line: usize) -> Vec<Strip> {
        fn at<T>(all: &[(usize, T)], line: usize) -> impl Iterator<Item = &T> {
            let first = all.partition_point(|(at, _)| *at < line);
            all[first..].iter().take_while(move |(at, _)| *at == line).take(2).map(|(_, item)| item)
        }
        let remark = |text: String, style: Style, most: usize| {
            let glyphs = text.graphemes(true).take(most * self.width + 1).map(|text| Glyph {
                text: visible(text).into(),
                style,
                offset: None,
            });
            let mut strips = self.wrap(glyphs.collect(), None);
            if strips.len() > most {
                strips.truncate(most);
                strips[most - 1].glyphs.last_mut().into_iter().for_each(|last| last.text = "…".to_owned());
            }
            strips
        };
        let signatures = at(&self.notes.signatures, line)
            .flat_map(|signature| remark(format!("· {signature}"), self.theme.faint, 1));
        let problems = at(&self.notes.problems, line).flat_map(|problem| {
            let sign = if problem.is_warning() { "!" } else { "✗" };
            remark(format!("{sign} {}", problem.message), self.theme.tone(tone_of(problem)), 3)
        });
        let underlined: Vec<_> =
            at(&self.notes.problems, line).filter_map(|problem| Some(problem.span?.range())).collect();
        signatures.chain(self.wrap(self.glyphs(line, &underlined), Some(line))).chain(problems).collect()
    }

    /// Breaks after a space where one is near the edge.
    fn wrap(&self, glyphs: Vec<Glyph>, line: Option<usize>) -> Vec<Strip> {
        let mut strips = vec![Strip { line, glyphs: Vec::new() }];
        let mut column = 0;
        for glyph in glyphs {
            let last = strips.len() - 1;
            if column + glyph.text.width() > self.width && column > 0 {
                let full = &mut strips[last].glyphs;
                let space = full
                    .iter()
                    .rposition(|glyph| glyph.text == " ")
                    .filter(|space| full.len() - space < 12 && *space > 12);
                let carried = full.split_off(space.map_or(full.len(), |space| space + 1));
                column = carried.iter().map(|glyph| glyph.text.width()).sum();
                strips.push(Strip { line: None, glyphs: carried });
            }
            column += glyph.text.width();
            strips.last_mut().into_iter().zip([glyph]).for_each(|(strip, glyph)| strip.glyphs.push(glyph));
        }
        strips
    }

    /// Of a line too long for the pane, the part around what is looked at.
    fn window(&self, line: &Range<usize>) -> Range<usize> {
        let (text, most) = (&self.source.text, self.width * (self.height * 2 / 3).max(1));
        let eye = self.marks.eye.filter(|eye| (line.start..=line.end).contains(eye)).unwrap_or(line.start);
        let is_short = line.len() <= most || line.len() <= 4 * most && text[line.clone()].width() <= most;
        if is_short {
            return line.clone();
        }
        // It moves by whole rows, so that the text does not shift on every step.
        let start = line.start + ((eye - line.start) / self.width).saturating_sub(self.height / 4) * self.width;
        text.floor_char_boundary(start)..text.floor_char_boundary((start + most).min(line.end))
    }

    fn glyphs(&self, line: usize, underlined: &[Range<usize>]) -> Vec<Glyph> {
        let (whole, marks) = (self.source.line_range(line), self.marks);
        let window = self.window(&whole);
        let plain = |text: &str, style: Style| Glyph { text: text.to_owned(), style, offset: None };
        let calls = self.notes.calls_in(window.clone()).iter().filter(|call| call.is_tail() && marks.caret.is_none());
        let tail_calls: Vec<usize> = calls.map(|call| call.span.start as usize).collect();
        let mut glyphs: Vec<Glyph> =
            (window.start > whole.start).then(|| plain("…", self.theme.faint)).into_iter().collect();
        let (colours, mut column) = (self.colours(window.clone()), 0);
        for (offset, grapheme) in self.source.text[window.clone()].grapheme_indices(true) {
            let offset = window.start + offset;
            let mut style = colours
                .get(colours.partition_point(|(end, _)| *end <= offset))
                .map_or(Style::new(), |(_, style)| *style);
            if underlined.iter().any(|range| range.contains(&offset) || range.start == offset) {
                style = style.add_modifier(Modifier::UNDERLINED);
            }
            if marks.selected.as_ref().is_some_and(|range| range.contains(&offset)) {
                style = style.patch(self.theme.selection).add_modifier(Modifier::UNDERLINED);
            }
            if let Some((_, marked)) = marks.mark.as_ref().filter(|(range, _)| range.contains(&offset)) {
                style = style.patch(*marked);
            }
            if tail_calls.contains(&offset) {
                glyphs.push(plain("↻", self.theme.tail));
            }
            let text = match grapheme {
                "\t" => " ".repeat(TAB - column % TAB),
                // A mark with nothing to stand on gets a space, so that it takes a cell of its own.
                _ if visible(grapheme).width() == 0 => format!(" {grapheme}"),
                _ => visible(grapheme).into_owned(),
            };
            column += text.width();
            glyphs.push(Glyph { text, style, offset: Some(offset) });
        }
        let end = if window.end < whole.end {
            "…"
        } else if marks.caret == Some(whole.end) {
            " "
        } else {
            ""
        };
        glyphs.push(Glyph { offset: Some(window.end), ..plain(end, self.theme.faint) });
        glyphs
    }

    /// The styles of these bytes, each with the offset at which it ends.
    fn colours(&self, range: Range<usize>) -> Vec<(usize, Style)> {
        let (theme, comments, text) = (self.theme, &self.view.comments, &self.source.text[..range.end]);
        let around = comments.get(comments.partition_point(|comment| comment.end <= range.start));
        let around = around.filter(|comment| comment.start < range.start && !self.view.is_assembly);
        let mut colours: Vec<_> = around.map(|comment| (comment.end, theme.comment)).into_iter().collect();
        for token in tokens(text, around.map_or(range.start, |comment| comment.end.min(range.end))) {
            let style = match token.kind {
                _ if self.view.is_assembly && token.text.starts_with('/') => {
                    colours.push((range.end, theme.comment));
                    break;
                }
                TokenKind::Comment | TokenKind::OpenComment => theme.comment,
                TokenKind::Quoted => theme.string,
                TokenKind::Number => theme.number,
                TokenKind::Keyword => theme.keyword,
                TokenKind::CommandBracket => theme.command,
                TokenKind::Name
                    if self.view.is_assembly || text[token.range.end..].trim_start_matches('*').starts_with('(') =>
                {
                    theme.heading
                }
                _ => Style::new(),
            };
            colours.push((token.range.end, style));
        }
        colours
    }
}

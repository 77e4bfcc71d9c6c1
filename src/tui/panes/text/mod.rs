//! Draws source text: coloured by syntax, wrapped, with its marks, signatures and problems.

mod sheet;
mod syntax;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::rc::Rc;

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use self::sheet::{Sheet, Strip};
use self::syntax::Colouring;
use crate::debugger::Notes;
use crate::diagnostic::Diagnostic;
use crate::present::Tone;
use crate::text::Source;
use crate::tui::canvas::{Canvas, Hit, after};
use crate::tui::scroll::Scroll;
use crate::tui::theme::Theme;

/// [`rows_wanted`] counts no further than this, so that a long file costs no more than a short one.
const MOST_ROWS: usize = 120;
/// It looks for comments in this many bytes.
const MOST_BYTES: usize = 32 << 10;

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

/// The rows that all of a source takes, with its problems, inside a pane's border.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceRows {
    pub without_signatures: u16,
    pub with_signatures: u16,
}

#[derive(Debug, Default)]
pub struct TextView {
    /// In lines, from 0.
    pub scroll: Scroll,
    /// The source last drawn.
    drawn: Option<Rc<Source>>,
    colouring: Colouring,
}

pub fn tone_of(problem: &Diagnostic) -> Tone {
    if problem.is_warning() { Tone::Warning } else { Tone::Error }
}

/// The columns for a breakpoint, the arrow, the line's number and a space.
fn margin(source: &Source) -> usize {
    source.line_count().to_string().len().max(2) + 3
}

fn text_width(source: &Source, inner_width: u16) -> usize {
    usize::from(inner_width).saturating_sub(margin(source)).max(2)
}

/// For a pane of `pane_width` columns, its border included.
pub fn rows_wanted(source: &Source, notes: &Notes, pane_width: u16) -> SourceRows {
    let mut sheet = Sheet {
        colouring: &Colouring::of(source, MOST_BYTES),
        theme: &Theme::default(),
        source,
        notes,
        marks: &Marks::default(),
        width: text_width(source, pane_width.saturating_sub(2)),
        height: MOST_ROWS,
        has_signatures: false,
        counted: FxHashMap::default(),
    };
    let without_signatures = sheet.rows(source.line_count(), MOST_ROWS) as u16;
    sheet.has_signatures = true;
    SourceRows { without_signatures, with_signatures: sheet.rows(source.line_count(), MOST_ROWS) as u16 }
}

impl TextView {
    pub fn draw(&mut self, canvas: &mut Canvas<'_>, inner: Rect, source: &Rc<Source>, notes: &Notes, marks: &Marks) {
        if !self.drawn.as_ref().is_some_and(|drawn| Rc::ptr_eq(drawn, source)) {
            self.colouring = Colouring::of(source, source.text.len());
            self.drawn = Some(Rc::clone(source));
        }
        let height = usize::from(inner.height);
        // The caret can also be on the empty line after the last line end.
        let lines = if marks.caret.is_some() { source.line_of(u32::MAX) } else { source.line_count() };
        let mut sheet = Sheet {
            colouring: &self.colouring,
            theme: canvas.theme,
            source,
            notes,
            marks,
            width: text_width(source, inner.width),
            height,
            has_signatures: true,
            counted: FxHashMap::default(),
        };
        // Signatures take no row that code could have.
        sheet.has_signatures = sheet.rows(lines, height + 1) <= height;

        let mut top = self.scroll.top.min(sheet.top_to_show(lines.max(1)));
        if let Some(eye) = marks.eye
            && !self.scroll.is_free
        {
            // A line of context on each side, where there is room.
            let line = source.line_of(eye as u32);
            let least = sheet.top_to_show((line + 1).min(lines).max(line)).min(line - 1);
            top = top.min(line.saturating_sub(2)).max(least);
        }
        let strips: Vec<Strip> = (top + 1..=lines).flat_map(|line| sheet.strips(line)).take(height + 1).collect();
        for (row, strip) in inner.rows().zip(&strips) {
            if let Some(line) = strip.line {
                draw_margin(canvas, row, line, margin(source), marks);
            }
            draw_glyphs(canvas, after(row, margin(source) + strip.indent), strip, marks);
        }
        canvas.scroll_marks(inner, top > 0, strips.len() > height);
        self.scroll.top = top;
        self.scroll.height = height;
    }
}

fn draw_margin(canvas: &mut Canvas<'_>, row: Rect, line: usize, margin: usize, marks: &Marks) {
    let theme = canvas.theme;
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

fn draw_glyphs(canvas: &mut Canvas<'_>, mut rest: Rect, strip: &Strip, marks: &Marks) {
    for glyph in &strip.glyphs {
        if let Some(offset) = glyph.offset {
            canvas.hit(rest, Hit::Text(offset));
            if marks.caret == Some(offset) && !rest.is_empty() {
                canvas.cursor = Some(Position::new(rest.x, rest.y));
            }
        }
        let hangs_over = glyph.text.width() > usize::from(rest.width) && glyph.text.trim().is_empty();
        if !hangs_over {
            rest = canvas.text(rest, &glyph.text, glyph.style);
        }
    }
}

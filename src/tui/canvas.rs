//! Puts text in a buffer, cut to its place, and remembers what a click on it would mean.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Widget};
use unicode_width::UnicodeWidthStr;

use super::glyphs::is_simple;
use super::theme::Theme;
use crate::command::Pane;
use crate::instruction::CodeAddress;
use crate::present::{Row, Tone};
use crate::text::visible;

/// What is under the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hit {
    Pane(Pane),
    /// A row of a pane, or one of the registers.
    Item(Pane, usize),
    /// A frame of the stack, by its depth.
    Frame(usize),
    /// A byte of the source.
    Text(usize),
    LineMargin(usize),
    CodeMargin(CodeAddress),
    PageRow(usize),
    /// The clops at the two ends of the bar.
    Timeline(u64, u64),
    Key(char),
}

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    /// Later ones lie over earlier ones.
    pub hits: Vec<(Rect, Hit)>,
    /// Where the terminal's cursor goes, if text is being typed.
    pub cursor: Option<Position>,
}

/// The rest of `line` after `columns`.
pub fn after(line: Rect, columns: usize) -> Rect {
    let columns = columns.min(usize::from(line.width)) as u16;
    Rect { x: line.x + columns, width: line.width - columns, ..line }
}

/// A screen with nothing on it but the theme's background.
pub fn blank_screen(area: Rect, theme: &Theme) -> Buffer {
    let blank = || {
        let mut cell = Cell::EMPTY;
        cell.set_style(theme.screen);
        cell
    };
    Buffer { area, content: std::iter::repeat_with(blank).take(area.area() as usize).collect() }
}

impl Canvas<'_> {
    /// Writes as much of `text` as fits in `line`, and returns what is left of the line.
    pub fn text(&mut self, line: Rect, text: &str, style: Style) -> Rect {
        let line = line.intersection(self.buffer.area);
        if line.is_empty() {
            return line;
        }
        // Nearly all text can do without the search for graphemes and their widths, which takes most of the time.
        let length = text.chars().count();
        if length <= line.width.into() && text.chars().all(is_simple) {
            let first = self.buffer.index_of(line.x, line.y);
            for (cell, character) in self.buffer.content[first..].iter_mut().zip(text.chars()) {
                cell.set_char(character).set_style(style);
            }
            return after(line, length);
        }
        let text = visible(text);
        let (end, _) = self.buffer.set_stringn(line.x, line.y, &text, line.width.into(), style);
        if text.width() <= line.width.into() {
            return after(line, (end - line.x).into());
        }
        // Half of a wide character cannot stay.
        let last = line.right() - 1;
        if last > line.x && self.buffer[(last - 1, line.y)].symbol().width() > 1 {
            self.buffer[(last - 1, line.y)].set_symbol(" ");
        }
        self.buffer[(last, line.y)].set_symbol("…").set_style(style);
        after(line, line.width.into())
    }

    pub fn toned(&mut self, line: Rect, text: &str, tone: Tone) -> Rect {
        self.text(line, text, self.theme.tone(tone))
    }

    /// What is set aside gives way to the rest, unless it `is_needed`.
    pub fn row(&mut self, line: Rect, row: &Row, is_needed: bool) {
        let aside = row.aside_width();
        let start = usize::from(line.width).saturating_sub(aside);
        let has_aside = aside > 0 && (row.width() < start || is_needed && start > 8);
        let mut rest = if has_aside { Rect { width: start as u16 - 1, ..line } } else { line };
        for (tone, text) in &row.pieces {
            rest = self.toned(rest, text, *tone);
        }
        if has_aside {
            let mut rest = after(line, start);
            for (tone, text) in &row.aside {
                rest = self.toned(rest, text, *tone);
            }
        }
    }

    pub fn tint(&mut self, area: Rect, style: Style) {
        self.buffer.set_style(area, style);
    }

    pub fn hit(&mut self, area: Rect, hit: Hit) {
        self.hits.push((area, hit));
    }

    /// Draws a border with a title round `area`, and returns the inside. Focus is a heavier line, not only a colour.
    pub fn frame(&mut self, area: Rect, title: &Row, has_focus: bool) -> Rect {
        let (kind, style) =
            if has_focus { (BorderType::Thick, self.theme.focus) } else { (BorderType::Rounded, self.theme.border) };
        let block = Block::bordered().border_type(kind).border_style(style);
        let inner = block.inner(area);
        block.render(area, self.buffer);
        let line = Rect { y: area.y, height: 1, ..inner };
        self.plain(line, title.width());
        self.row(line, title, false);
        inner
    }

    /// Takes the border's style off the first `columns` of `line`.
    pub fn plain(&mut self, line: Rect, columns: usize) {
        let area = Rect { width: line.width.min(columns as u16), ..line };
        for position in area.positions() {
            self.buffer[position].reset();
        }
        self.tint(area, self.theme.screen);
    }

    /// Marks the border of `inner` where there is more above or below.
    pub fn scroll_marks(&mut self, inner: Rect, above: bool, below: bool) {
        let at = |y: u16| Rect::new(inner.right(), y, 1, 1);
        if above {
            self.text(at(inner.y), "▴", self.theme.faint);
        }
        if below {
            self.text(at(inner.bottom().max(1) - 1), "▾", self.theme.faint);
        }
    }
}

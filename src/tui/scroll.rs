//! A window on a list of rows, with a cursor.

use std::ops::Range;

use ratatui::layout::Rect;

use super::canvas::{Canvas, Hit};
use crate::present::{Link, Row};

#[derive(Clone, Debug, Default)]
pub struct Scroll {
    pub top: usize,
    pub cursor: Option<usize>,
    /// The wheel has moved the window, so it follows nothing until the next step or key.
    pub is_free: bool,
    /// From the last drawing: the rows in view, where the eye was led, and the link under the cursor.
    pub height: usize,
    pub eye: usize,
    pub link: Option<Link>,
}

impl Scroll {
    /// Moves as little as will show `wanted`, or its start, so that a pane does not jump on a step.
    pub fn show(&mut self, wanted: Range<usize>, length: usize, height: usize) {
        if !self.is_free {
            self.top = self.top.max(wanted.end.saturating_sub(height)).min(wanted.start);
        }
        self.top = self.top.min(length.saturating_sub(height));
        self.height = height;
    }

    /// The cursor starts from where the eye is.
    pub fn move_cursor(&mut self, by: isize) {
        let from = self.cursor.unwrap_or(self.eye);
        let is_first_press = self.cursor.is_none() && by.unsigned_abs() == 1;
        self.cursor = Some(if is_first_press { from } else { from.saturating_add_signed(by) });
        self.is_free = false;
    }

    /// How far PgUp and PgDn go.
    pub fn page(&self) -> usize {
        self.height.max(2) - 1
    }

    pub fn wheel(&mut self, by: isize) {
        self.top = self.top.saturating_add_signed(by);
        self.is_free = true;
    }

    pub fn follow(&mut self) {
        self.cursor = None;
        self.link = None;
        self.is_free = false;
    }

    /// Shows the cursor, or else the rows that stand out and `margin` rows after them.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas<'_>,
        inner: Rect,
        rows: &[Row],
        margin: usize,
        hit: impl Fn(usize) -> Hit,
    ) {
        let height = usize::from(inner.height);
        self.cursor = self.cursor.and_then(|cursor| Some(cursor.min(rows.len().checked_sub(1)?)));
        let first = rows.iter().position(|row| row.stands_out);
        let last = rows.iter().rposition(|row| row.stands_out);
        let wanted = match (self.cursor, first, last) {
            (Some(cursor), ..) => cursor..cursor + 1,
            (None, Some(first), Some(last)) => first..last + 1 + margin,
            _ => self.top..self.top,
        };
        self.show(wanted, rows.len(), height);
        self.eye = first.filter(|first| (self.top..self.top + height).contains(first)).unwrap_or(self.top);
        self.link = self.cursor.and_then(|cursor| rows[cursor].link.clone());
        for (line, (index, row)) in inner.rows().zip(rows.iter().enumerate().skip(self.top)) {
            if self.cursor == Some(index) {
                canvas.tint(line, canvas.theme.selection);
                canvas.text(Rect { x: line.x - 1, width: 1, ..line }, "▸", canvas.theme.key);
            }
            canvas.row(line, row, matches!(hit(index), Hit::PageRow(_)));
            canvas.hit(
                line,
                match (hit(index), &row.link) {
                    (Hit::Item(..), Some(Link::Frame(depth))) => Hit::Frame(*depth),
                    (hit, _) => hit,
                },
            );
        }
        canvas.scroll_marks(inner, self.top > 0, self.top + height < rows.len());
    }
}

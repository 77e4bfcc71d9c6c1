//! Draws UNFOLD. The debugger holds only the lines near those in view, so the pane knows its place by their clops.

use std::rc::Rc;

use ratatui::layout::Rect;

use crate::command::Pane;
use crate::debugger::{Scene, UnfoldRequest, Unfolding};
use crate::inspect::unfold::UnfoldLine;
use crate::present::Row;
use crate::present::unfold::{FrameSpeller, in_tense, no_lines, tense_of, unfold_row};
use crate::tui::canvas::{Canvas, Hit};
use crate::tui::scroll::Scroll;

/// A line as it was last drawn: its index among the lines then held, and its clop.
#[derive(Clone, Copy, Debug)]
struct DrawnLine {
    index: usize,
    since: u64,
}

/// Fitting a long line is slow, and a step leaves most rows as they were.
#[derive(Debug)]
struct FittedRow {
    line: Rc<UnfoldLine>,
    width: usize,
    row: Row,
}

#[derive(Debug, Default)]
pub struct UnfoldPane {
    /// The rows last in view.
    fitted: Vec<FittedRow>,
    top: Option<DrawnLine>,
    /// The clop of the line in the middle of the view.
    middle: u64,
}

impl UnfoldPane {
    /// The lines that a pane with this `area` needs. The margin is enough to turn a page either way.
    pub fn request(&self, scene: &Scene<'_>, scroll: &Scroll, area: Rect) -> UnfoldRequest {
        let is_browsed = self.top.is_some() && (scroll.cursor.is_some() || scroll.is_free);
        let rows = usize::from(area.height);
        UnfoldRequest {
            clop: if is_browsed { self.middle } else { scene.situation.clop },
            margin: if is_browsed { rows + rows / 2 } else { rows },
            columns: usize::from(area.width),
        }
    }

    /// Keeps `scroll` on the same lines, now that they may have other indexes. Tells whether they are still held.
    fn keep_place(&self, unfolding: &Unfolding, scroll: &mut Scroll) -> bool {
        let Some(top) = self.top else { return false };
        let Ok(index) = unfolding.lines.binary_search_by_key(&top.since, |line| line.since) else { return false };
        let shift = index as isize - top.index as isize;
        scroll.top = scroll.top.saturating_add_signed(shift);
        scroll.cursor = scroll.cursor.map(|cursor| cursor.saturating_add_signed(shift));
        true
    }

    pub fn draw(&mut self, scene: &Scene<'_>, scroll: &mut Scroll, canvas: &mut Canvas<'_>, inner: Rect) {
        let width = usize::from(inner.width);
        let height = usize::from(inner.height);
        let hit = |index: usize| Hit::Item(Pane::Unfold, index);
        let Some(unfolding) = scene.unfolding.filter(|unfolding| !unfolding.lines.is_empty()) else {
            self.top = None;
            return scroll.draw(canvas, inner, &no_lines(&scene.situation, width), 0, hit);
        };
        let count = unfolding.lines.len();
        let now = scene.situation.clop;
        let present = unfolding.index_at(now);
        if !self.keep_place(unfolding, scroll) {
            scroll.top = present.saturating_sub(height / 2);
        }
        scroll.cursor = scroll.cursor.map(|cursor| cursor.min(count - 1));
        // The lines on both sides of the present one stay in view, if there is room.
        let context = (height / 3).min(2);
        let wanted = match scroll.cursor {
            Some(cursor) => cursor..cursor + 1,
            None => present.saturating_sub(context)..present + 1 + context,
        };
        scroll.show(wanted, count, height);

        // Only the rows in view are worth fitting.
        let mut rows = vec![Row::default(); count];
        let mut speller = FrameSpeller::default();
        let mut earlier = std::mem::take(&mut self.fitted);
        for (index, line) in unfolding.lines.iter().enumerate().skip(scroll.top).take(height) {
            let is_same = |known: &FittedRow| known.width == width && Rc::ptr_eq(&known.line, line);
            let fitted = match earlier.iter().position(is_same) {
                Some(known) => earlier.swap_remove(known),
                None => FittedRow { line: Rc::clone(line), width, row: unfold_row(line, width, &mut speller) },
            };
            rows[index] = in_tense(&fitted.row, tense_of(unfolding, index, now));
            self.fitted.push(fitted);
        }
        for (area, row) in inner.rows().zip(&rows[scroll.top..]) {
            if row.stands_out {
                canvas.tint(area, canvas.theme.bar);
            }
        }
        scroll.draw(canvas, inner, &rows, 0, hit);
        self.top = Some(DrawnLine { index: scroll.top, since: unfolding.lines[scroll.top].since });
        self.middle = unfolding.lines[(scroll.top + height / 2).min(count - 1)].since;
    }
}

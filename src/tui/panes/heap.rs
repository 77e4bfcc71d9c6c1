//! The HEAP pane: which view it has, what it is narrowed to, and a cursor that goes from box to box.

use std::ops::Range;

use ratatui::layout::Rect;

use crate::command::Pane;
use crate::inspect::heap::HeapGraph;
use crate::inspect::{Moment, Place};
use crate::present::heap::{self, HeapDrawing, HeapMemory, HeapSpot, HeapView, SpotSubject};
use crate::present::{Link, Row};
use crate::text::{Span, counted, grouped};
use crate::tui::canvas::{Canvas, Hit, after};
use crate::tui::scroll::Scroll;

#[derive(Debug, Default)]
pub struct HeapPane {
    view: HeapView,
    /// If present, only what this leads to is drawn.
    only: Option<Place>,
    memory: HeapMemory,
    /// The statement of the last drawing. With the next one, the gaps that boxes have left are closed.
    statement: Option<Span>,
    /// The last one.
    drawing: HeapDrawing,
    /// What that was made from. Most steps and keys change none of it, and need no new drawing.
    drawn: Option<(HeapGraph, usize, usize)>,
    /// A row and a column. The cursor is on the spot that is nearest, so it outlasts a change of the drawing.
    cursor: Option<(usize, usize)>,
}

impl HeapPane {
    pub fn view(&self) -> HeapView {
        self.view
    }

    /// Whether the user sees shapes, by choice or because the data has them.
    pub fn shows_shapes(&self) -> bool {
        self.view == HeapView::Shapes || self.drawing.has_shapes
    }

    pub fn set_view(&mut self, view: HeapView) {
        self.view = view;
        self.memory.forget_places();
        self.drawing = HeapDrawing::default();
        self.drawn = None;
        self.cursor = None;
    }

    pub fn narrow_to(&mut self, place: Option<Place>) {
        self.only = place;
        self.drawn = None;
    }

    pub fn drop_cursor(&mut self) {
        self.cursor = None;
    }

    fn graph(&self, moment: &Moment<'_>, width: usize, height: usize) -> HeapGraph {
        let reach = self.memory.reach(self.view, width, height);
        match &self.only {
            Some(place) => moment.heap_graph_from(place, reach),
            None => moment.heap_graph(reach),
        }
    }

    /// Makes the drawing for this moment, and returns its caption.
    pub fn prepare(&mut self, moment: &Moment<'_>, width: usize, height: usize) -> String {
        let statement = moment.situation().statement;
        if statement != self.statement {
            self.statement = statement;
            self.memory.forget_places();
            self.drawn = None;
        }
        let wanted = (self.graph(moment, width, height), width, height);
        if self.drawn.as_ref() != Some(&wanted) {
            self.drawing = heap::draw_heap(&wanted.0, self.view, width, height, &mut self.memory);
        }
        let (graph, ..) = self.drawn.insert(wanted);
        let mut parts: Vec<String> = Vec::new();
        if let Some(place) = &self.only {
            parts.push(format!("only {place}"));
            if graph.names.is_empty() {
                self.drawing.rows = vec![heap::leads_nowhere(&place.to_string())];
            }
        }
        if self.shows_shapes() {
            parts.push("shapes".to_owned());
        }
        parts.push(match moment.collection() {
            Some(collection) => format!("collected: {} freed", grouped(collection.freed as u64)),
            None => counted(moment.heap_words(), "word"),
        });
        parts.join(" · ")
    }

    fn spot(&self) -> Option<&HeapSpot> {
        let (row, column) = self.cursor?;
        self.drawing.spots.iter().min_by_key(|spot| (spot.row.abs_diff(row), columns_apart(spot, column)))
    }

    /// Left and Right go through the spots in the order of reading. The first key only shows the cursor.
    pub fn move_cursor(&mut self, scroll: &mut Scroll, down: isize, right: isize) {
        scroll.is_free = false;
        let is_first_press = self.cursor.is_none() && down.unsigned_abs() <= 1;
        let (_, column) = *self.cursor.get_or_insert((scroll.eye, 0));
        let Some(from) = self.spot() else { return };
        let spots = &self.drawing.spots;
        let row = from.row.saturating_add_signed(down);
        let cursor = match down {
            _ if is_first_press => Some((from.row, from.columns.start)),
            0 => {
                let number = spots.iter().position(|spot| spot == from).unwrap_or(0);
                spots.get(number.saturating_add_signed(right)).map(|spot| (spot.row, spot.columns.start))
            }
            1.. => spots.iter().find(|spot| spot.row >= row).or(spots.last()).map(|spot| (spot.row, column)),
            _ => spots.iter().rfind(|spot| spot.row <= row).or(spots.first()).map(|spot| (spot.row, column)),
        };
        self.cursor = cursor.or(self.cursor);
    }

    /// For a click on the spot with this number, which opens a fold at once.
    pub fn point_at(&mut self, number: usize) {
        self.cursor = self.drawing.spots.get(number).map(|spot| (spot.row, spot.columns.start));
        self.open_fold();
    }

    pub fn is_at_fold(&self) -> bool {
        matches!(self.spot(), Some(HeapSpot { subject: SpotSubject::Fold(_), .. }))
    }

    pub fn open_fold(&mut self) {
        if let Some(&HeapSpot { subject: SpotSubject::Fold(fold), .. }) = self.spot() {
            self.memory.open(fold);
            self.drawn = None;
        }
    }

    /// The rows to keep in view: the cursor's, or those that stand out, with the names above them.
    fn wanted_rows(&self) -> Option<Range<usize>> {
        let rows = &self.drawing.rows;
        let (first, last) = match self.spot() {
            Some(spot) => (spot.row, spot.row),
            None => (rows.iter().position(|row| row.stands_out)?, rows.iter().rposition(|row| row.stands_out)?),
        };
        Some(first.saturating_sub(1)..last + 2)
    }

    pub fn draw(&self, scroll: &mut Scroll, canvas: &mut Canvas<'_>, inner: Rect) {
        let height = usize::from(inner.height);
        let rows: &[Row] = &self.drawing.rows;
        scroll.show(self.wanted_rows().unwrap_or(scroll.top..scroll.top), rows.len(), height);
        let in_view = scroll.top..(scroll.top + height).min(rows.len());
        scroll.eye = in_view.clone().find(|row| rows[*row].stands_out).unwrap_or(scroll.top);
        for (line, row) in inner.rows().zip(&rows[in_view.clone()]) {
            canvas.row(line, row, false);
        }
        let cursor = self.spot();
        for (number, spot) in self.drawing.spots.iter().enumerate().filter(|(_, spot)| in_view.contains(&spot.row)) {
            let line = Rect { y: inner.y + (spot.row - scroll.top) as u16, height: 1, ..inner };
            let rest = after(line, spot.columns.start);
            let area = Rect { width: rest.width.min(spot.columns.len() as u16), ..rest };
            canvas.hit(area, Hit::Item(Pane::Heap, number));
            if cursor == Some(spot) {
                canvas.tint(area, canvas.theme.mark);
                canvas.text(Rect { x: line.x - 1, width: 1, ..line }, "▸", canvas.theme.key);
            }
        }
        scroll.link = match cursor {
            Some(HeapSpot { subject: SpotSubject::Value(place), .. }) => Some(Link::Place(place.clone())),
            _ => None,
        };
        canvas.scroll_marks(inner, scroll.top > 0, in_view.end < rows.len());
    }
}

fn columns_apart(spot: &HeapSpot, column: usize) -> usize {
    spot.columns.start.saturating_sub(column) + (column + 1).saturating_sub(spot.columns.end)
}

//! The HEAP diagram: boxes joined by lines, or the trees, tables and grids that they make.
//!
//! Each structure is first drawn as a figure of its own. A pointer to an object that no figure has yet draws that
//! object beneath or beside it; any other pointer is a loose end. The figures are then put on one sheet, near where
//! they were last time, names are written beside them, and a line is found for each loose end. Where there is no way
//! for a line, the figures are drawn again with a letter at both of its ends.

mod answer;
mod arrange;
mod chain;
mod drafter;
mod figure;
mod forms;
mod geometry;
mod labels;
mod overview;
mod record;
mod route;
mod sheet;
mod spine;
mod strip;
mod table;
mod tree;

#[cfg(test)]
mod tests;

use std::ops::Range;

use rustc_hash::FxHashSet;

pub use self::answer::{leads_nowhere, listing};
use self::arrange::{Arrangement, EarlierPlaces};
use self::drafter::{Detail, Draft, Drafter, Tags};
use self::overview::Overview;
use self::route::Router;
use super::{Row, Tone};
use crate::inspect::Place;
use crate::inspect::heap::{HeapGraph, HeapReach};
use crate::machine::Address;

/// The diagram is never made narrower than this. A pane that is cuts it off.
const LEAST_WIDTH: usize = 24;
/// A diagram of up to so many rows is scrolled and not folded, however low its pane.
const LEAST_ALLOWANCE: usize = 24;
/// How often lines are looked for before all that are left become letters.
const ROUNDS: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HeapView {
    /// Trees, tables and wide grids as shapes, since their cells would fill the pane, and all else as cells.
    #[default]
    Automatic,
    Cells,
    Shapes,
}

/// What one drawing leaves for the next: where the boxes were, and which folds the user has opened.
#[derive(Clone, Debug, Default)]
pub struct HeapMemory {
    places: EarlierPlaces,
    opened: FxHashSet<Address>,
}

impl HeapMemory {
    pub fn open(&mut self, fold: Address) {
        self.opened.insert(fold);
    }

    pub fn forget_places(&mut self) {
        self.places.clear();
    }

    fn column(&self, address: Address) -> Option<usize> {
        self.places.get(&address).map(|place| place.x)
    }

    /// How much must be read for a drawing in a pane of `width` and `height`.
    pub fn reach(&self, view: HeapView, width: usize, height: usize) -> HeapReach<'_> {
        let mut reach = HeapReach::with_opened(&self.opened);
        // Shapes pack a list tighter than boxes do, and an opened fold is drawn whatever room it takes.
        if view != HeapView::Shapes && self.opened.is_empty() {
            reach.cells_in_view = Some(chain::most_cells(width.max(LEAST_WIDTH), allowance(height)));
        }
        reach
    }

    pub fn opened(&self) -> &FxHashSet<Address> {
        &self.opened
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct HeapDrawing {
    pub rows: Vec<Row>,
    /// What a cursor can be on, in the order of reading.
    pub spots: Vec<HeapSpot>,
    /// Whether anything is drawn as a shape.
    pub has_shapes: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct HeapSpot {
    pub row: usize,
    pub columns: Range<usize>,
    pub subject: SpotSubject,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SpotSubject {
    Value(Place),
    /// For [`HeapMemory::open`].
    Fold(Address),
}

/// Draws `graph` for a pane of `width` and `height`. The drawing may be higher, and then marks the rows to scroll to.
pub fn draw_heap(
    graph: &HeapGraph,
    view: HeapView,
    width: usize,
    height: usize,
    memory: &mut HeapMemory,
) -> HeapDrawing {
    let overview = Overview::new(graph, view, width.max(LEAST_WIDTH));
    let mut tags = Tags::default();
    // The detail is chosen without the opened folds, so that opening one does not close others.
    let (detail, plain_draft) = fitting_draft(&overview, height);
    if plain_draft.figures.is_empty() {
        memory.places.clear();
        return HeapDrawing {
            rows: vec![Row::new(Tone::Faint, "No list or json is in use.")],
            ..HeapDrawing::default()
        };
    }

    let mut router = Router::new(height);
    let mut round = 1;
    loop {
        let draft = Drafter::new(&overview, detail, memory, &tags).draft();
        let mut arrangement = Arrangement::new(&draft.figures, &overview, &memory.places);
        labels::write(&overview, &tags, &mut arrangement);
        let failed = router.route_all(&overview, &mut arrangement);
        if failed.is_empty() {
            let (rows, spots) = arrangement.finish(graph, height, &mut memory.places);
            return HeapDrawing { rows, spots, has_shapes: draft.has_shapes };
        }
        for end in failed {
            tags.add(end.pointer, end.target);
        }
        round += 1;
        if round > ROUNDS {
            router.give_up();
        }
    }
}

/// About how many columns and rows the drawing takes in a pane of at most `width` and `height`. It looks for no lines.
pub fn heap_size(graph: &HeapGraph, view: HeapView, width: usize, height: usize) -> (usize, usize) {
    let overview = Overview::new(graph, view, width.max(LEAST_WIDTH));
    let (_, draft) = fitting_draft(&overview, height);
    arrange::estimate(&draft.figures, &overview)
}

/// The most rows that a drawing takes without being folded further.
fn allowance(height: usize) -> usize {
    (height + height / 2).max(LEAST_ALLOWANCE)
}

/// The most detail that needs little scrolling in `height` rows.
fn fitting_draft(overview: &Overview, height: usize) -> (Detail, Draft) {
    let allowance = allowance(height);
    let memory = HeapMemory::default();
    let tags = Tags::default();
    let generous = Detail::GENEROUS.map(|detail| (detail, height));
    let sparing = Detail::SPARING.map(|detail| (detail, allowance));
    for (detail, most_rows) in [(Detail::WHOLE, allowance)].into_iter().chain(generous).chain(sparing) {
        let draft = Drafter::new(overview, detail, &memory, &tags).within(most_rows, 2 * allowance).draft();
        if !draft.is_cut_short {
            return (detail, draft);
        }
    }
    (Detail::LEAST, Drafter::new(overview, Detail::LEAST, &memory, &tags).draft())
}

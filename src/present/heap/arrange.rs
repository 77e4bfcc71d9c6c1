//! Puts figures on the sheet, and the sheet's lines into rows, as near as can be to where they were last time.

use rustc_hash::FxHashMap;

use super::figure::{Anchor, Appearance, Company, Figure, LooseEnd, Pick};
use super::geometry::{LINES_IN_A_ROW, RouteStep, SheetPatch, SheetPoint, line_of};
use super::overview::Overview;
use super::sheet::{HeapSheet, Square};
use super::{HeapSpot, SpotSubject};
use crate::inspect::heap::{HeapGraph, Holder};
use crate::machine::Address;
use crate::present::{Row, Tone};

/// Columns between two figures that stand side by side.
const NEIGHBOUR_GAP: usize = 2;
/// From one list that is being built to the next: enough for `▾[…]#12`.
const LEAST_PITCH: usize = 8;
/// Inside a figure, so many rows may be left empty to keep a box in its place.
const MOST_INNER_PADDING: usize = 2;

/// For each object, the column and the row that it had in the last drawing.
pub(super) type EarlierPlaces = FxHashMap<Address, SheetPoint>;

/// How hard the rows try to be pleasant, if there is room.
#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    /// Boxes keep their rows, and a row is left between figures.
    Still,
    Airy,
    /// Only the row above the first figure is spared.
    Parted,
    Tight,
}

/// The first row of one figure, or of several that stand side by side.
struct Shelf {
    row: usize,
    earlier: Option<usize>,
}

/// The figures on one sheet. All places are those of the sheet.
pub(super) struct Arrangement {
    pub sheet: HeapSheet,
    pub anchors: FxHashMap<Address, Anchor>,
    pub titles: FxHashMap<Address, Anchor>,
    pub loose_ends: Vec<LooseEnd>,
    pub writes: Vec<(Anchor, Holder)>,
    /// The rows that the selected frame points at.
    pub selected_rows: Vec<usize>,
    pub fences: Vec<SheetPatch>,
    picks: Vec<(SheetPatch, Pick)>,
    shelves: Vec<Shelf>,
}

/// About how many rows a figure takes, with one above it.
fn height(figure: &Figure) -> usize {
    1 + figure.rows + figure.turns + figure.loose_ends.len().min(2)
}

/// The column and the row of each of `figures`. They stand one under another, except that a company shares a shelf.
fn positions<'a>(figures: impl IntoIterator<Item = &'a Figure>, overview: &Overview) -> Vec<(usize, usize)> {
    let mut positions: Vec<(usize, usize)> = Vec::new();
    let mut shelf = 0;
    let mut bottom = 0;
    let mut beside: Option<(Company, usize)> = None;
    for figure in figures {
        let x = match beside {
            Some((company, x)) if figure.company == Some(company) && x + figure.width < overview.width() => x,
            _ => {
                shelf = bottom;
                0
            }
        };
        positions.push((x, shelf));
        bottom = bottom.max(shelf + figure.rows);
        beside = match figure.company {
            Some(Company::Trees) => Some((Company::Trees, x + figure.width + NEIGHBOUR_GAP)),
            // Their names stand above them, so they need no gutter.
            Some(Company::Unfinished) => {
                let pitch = (figure.width + NEIGHBOUR_GAP).saturating_sub(overview.gutter());
                Some((Company::Unfinished, x + pitch.max(LEAST_PITCH)))
            }
            None => None,
        };
    }
    positions
}

/// About how many columns and rows `figures` take.
pub(super) fn estimate(figures: &[Figure], overview: &Overview) -> (usize, usize) {
    let mut columns = 0;
    let mut rows = 0;
    let mut shelf_top = 0;
    for (figure, (x, _)) in figures.iter().zip(positions(figures, overview)) {
        if x == 0 {
            shelf_top = rows;
        }
        columns = columns.max(x + figure.width + 2);
        rows = rows.max(shelf_top + height(figure));
    }
    (columns.min(overview.width()), rows.max(1))
}

/// The row that the top of `figure` had last time, if any of its objects was there.
fn earlier_top(figure: &Figure, earlier: &EarlierPlaces) -> Option<usize> {
    let top = |(address, anchor): &(Address, Anchor)| Some(earlier.get(address)?.y.saturating_sub(anchor.patch.row));
    figure.anchors.iter().find_map(top)
}

/// The figures from the top down: old ones as they were, and a new one in the first hole that is large enough.
fn order<'a>(figures: &'a [Figure], earlier: &EarlierPlaces) -> Vec<(&'a Figure, Option<usize>)> {
    let tops: Vec<Option<usize>> = figures.iter().map(|figure| earlier_top(figure, earlier)).collect();
    let mut order: Vec<usize> = (0..figures.len()).filter(|number| tops[*number].is_some()).collect();
    order.sort_by_key(|number| tops[*number]);
    for number in (0..figures.len()).filter(|number| tops[*number].is_none()) {
        let figure = &figures[number];
        let mut bottom = 0;
        let mut hole = None;
        for (at, other) in order.iter().enumerate() {
            if tops[*other].is_some_and(|top| top > bottom + height(figure)) {
                hole = Some(at);
                break;
            }
            bottom = tops[*other].map_or(bottom + 1, |top| top.max(bottom)) + height(&figures[*other]) - 1;
        }
        let follows = number > 0
            && (figure.is_continuation || (figure.company.is_some() && figure.company == figures[number - 1].company));
        let after_previous = if follows { order.iter().position(|other| *other == number - 1) } else { None };
        order.insert(after_previous.map(|at| at + 1).or(hole).unwrap_or(order.len()), number);
    }
    order.into_iter().map(|number| (&figures[number], tops[number])).collect()
}

impl Arrangement {
    pub fn new(figures: &[Figure], overview: &Overview, earlier: &EarlierPlaces) -> Self {
        let figures = order(figures, earlier);
        let positions = positions(figures.iter().map(|(figure, _)| *figure), overview);
        let rows = figures.iter().zip(&positions).map(|((figure, _), (_, row))| row + figure.rows).max().unwrap_or(0);
        let mut arrangement = Self {
            sheet: HeapSheet::new(overview.width(), rows),
            anchors: FxHashMap::default(),
            titles: FxHashMap::default(),
            loose_ends: Vec::new(),
            writes: Vec::new(),
            selected_rows: Vec::new(),
            fences: Vec::new(),
            picks: Vec::new(),
            shelves: Vec::new(),
        };
        for ((figure, earlier), (x, row)) in figures.into_iter().zip(positions) {
            if x == 0 {
                arrangement.shelves.push(Shelf { row, earlier });
                arrangement.sheet.offer(line_of(row) - 1);
            }
            arrangement.paste(figure, x, row);
        }
        arrangement
    }

    fn paste(&mut self, figure: &Figure, x: usize, row: usize) {
        for wall in &figure.walls {
            self.sheet.wall(wall.moved(x, row));
        }
        for text in &figure.texts {
            self.sheet.write(text.at.moved(x, row), text.tone, &text.text);
        }
        for line in &figure.lines {
            let points: Vec<SheetPoint> = line.iter().map(|point| point.moved(x, row)).collect();
            self.sheet.line(&points, Tone::Faint);
        }
        for end in &figure.loose_ends {
            let start = RouteStep { at: end.start.at.moved(x, row), ..end.start };
            self.sheet.set(start.at, Square::Reserved);
            self.loose_ends.push(LooseEnd { start, ..*end });
        }
        let moved = |anchor: &Anchor| Anchor { patch: anchor.patch.moved(x, row), ..*anchor };
        self.anchors.extend(figure.anchors.iter().map(|(address, anchor)| (*address, moved(anchor))));
        self.fences.extend(figure.fence.map(|fence| fence.moved(x, row)));
        self.titles.extend(figure.titles.iter().map(|(address, anchor)| (*address, moved(anchor))));
        self.writes.extend(figure.writes.iter().map(|(anchor, holder)| (moved(anchor), *holder)));
        self.picks.extend(figure.picks.iter().map(|(patch, pick)| (patch.moved(x, row), *pick)));
    }

    /// The rows of the drawing and what is on them. `earlier` is brought up to date.
    pub fn finish(self, graph: &HeapGraph, height: usize, earlier: &mut EarlierPlaces) -> (Vec<Row>, Vec<HeapSpot>) {
        let used = (0..self.sheet.lines()).filter(|y| self.sheet.is_used(*y)).count();
        let mut paddings =
            [Spacing::Still, Spacing::Airy, Spacing::Parted].into_iter().map(|spacing| self.padding(spacing, earlier));
        let padding = paddings.find(|padding| used + padding.iter().sum::<usize>() <= height);
        let padding = padding.unwrap_or_else(|| self.padding(Spacing::Tight, earlier));

        let mut rows: Vec<Row> = Vec::new();
        let mut row_numbers: Vec<usize> = Vec::new();
        for y in 0..self.sheet.lines() {
            // Not before the first spare line, which may hold an arrowhead that must touch the box above it.
            if y % LINES_IN_A_ROW == 1 {
                let count = padding.get(y / LINES_IN_A_ROW).copied().unwrap_or(0);
                rows.extend((0..count).map(|_| self.sheet.filler(y)));
            }
            if y == line_of(row_numbers.len()) {
                row_numbers.push(rows.len());
            }
            if self.sheet.is_used(y) {
                rows.push(self.sheet.row(y));
            }
        }
        if rows.iter().all(|row| !row.stands_out) {
            for row in &self.selected_rows {
                rows[row_numbers[*row]].stands_out = true;
            }
        }
        earlier.clear();
        earlier.extend(
            self.anchors.iter().map(|(address, anchor)| {
                (*address, SheetPoint { x: anchor.patch.x, y: row_numbers[anchor.patch.row] })
            }),
        );

        let spot = |(patch, pick): &(SheetPatch, Pick)| {
            let subject = match *pick {
                Pick::Held(holder) => SpotSubject::Value(graph.place(holder)?),
                Pick::Object(address) => SpotSubject::Value(graph.place_of_object(address)?),
                Pick::Fold(address) => SpotSubject::Fold(address),
            };
            Some(HeapSpot { row: row_numbers[patch.row], columns: patch.x..patch.right(), subject })
        };
        let mut spots: Vec<HeapSpot> = self.picks.iter().filter_map(spot).collect();
        spots.sort_by_key(|spot| (spot.row, spot.columns.start));
        (rows, spots)
    }

    /// How many empty rows go before each row of the sheet.
    fn padding(&self, spacing: Spacing, earlier: &EarlierPlaces) -> Vec<usize> {
        let rows = self.sheet.lines() / LINES_IN_A_ROW;
        let mut padding = vec![0; rows];
        if spacing == Spacing::Tight {
            return padding;
        }
        let mut earlier_rows: Vec<Option<usize>> = vec![None; rows];
        for (address, anchor) in self.anchors.iter().filter(|(_, anchor)| anchor.look == Appearance::Box) {
            earlier_rows[anchor.patch.row] =
                earlier_rows[anchor.patch.row].max(earlier.get(address).map(|place| place.y));
        }
        let mut shelves = self.shelves.iter().peekable();
        let mut number = 0;
        for row in 0..rows {
            let spare = (row * LINES_IN_A_ROW..line_of(row)).filter(|y| self.sheet.is_used(*y)).count();
            number += spare;
            let shelf = shelves.next_if(|shelf| shelf.row == row);
            padding[row] = match (shelf, earlier_rows[row]) {
                (Some(Shelf { earlier: Some(top), .. }), _) if spacing == Spacing::Still => top.saturating_sub(number),
                (Some(_), _) if spacing == Spacing::Parted && row == 0 => 0,
                // The row above a figure is also where names go, which can then come without moving it.
                (Some(_), _) => usize::from(!self.sheet.is_used(line_of(row) - 1)),
                (None, Some(wanted)) if spacing == Spacing::Still && wanted <= number + MOST_INNER_PADDING => {
                    wanted.saturating_sub(number)
                }
                (None, _) => 0,
            };
            number += padding[row] + 1;
        }
        padding
    }
}

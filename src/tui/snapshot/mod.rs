//! A screen as plain text or as a picture, and a series of screens as slides or as a moving picture.

mod animation;
mod film;
mod marks;
mod shapes;
mod slides;
mod svg;

use ratatui::buffer::{Buffer, Cell};
use unicode_width::UnicodeWidthStr;

pub use self::animation::animation;
pub use self::film::Film;
pub use self::slides::slides;
pub use self::svg::svg;
use super::glyphs::is_simple;

/// A cell of the screen, with the columns that it takes.
#[derive(Clone, Copy)]
struct PlacedCell<'a> {
    column: usize,
    columns: usize,
    symbol: &'a str,
    cell: &'a Cell,
}

fn cell_rows(buffer: &Buffer) -> impl Iterator<Item = &[Cell]> {
    buffer.content.chunks(usize::from(buffer.area.width).max(1))
}

/// The cells of `row`, less those that a wide character covers.
fn placed_cells(row: &[Cell]) -> impl Iterator<Item = PlacedCell<'_>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let cell = row.get(next)?;
        let symbol = cell.symbol();
        let columns = if symbol.len() == 1 || symbol.chars().all(is_simple) { 1 } else { symbol.width().max(1) };
        let placed = PlacedCell { column: next, columns, symbol, cell };
        next += columns;
        Some(placed)
    })
}

fn rows(buffer: &Buffer) -> impl Iterator<Item = Vec<PlacedCell<'_>>> {
    cell_rows(buffer).map(|row| placed_cells(row).collect())
}

fn symbols(cells: &[PlacedCell<'_>]) -> String {
    cells.iter().map(|placed| placed.symbol).collect()
}

pub fn text(buffer: &Buffer) -> String {
    let mut text = String::with_capacity(2 * buffer.content.len());
    for row in cell_rows(buffer) {
        let start = text.len();
        for placed in placed_cells(row) {
            match placed.symbol.as_bytes() {
                [ascii] => text.push(char::from(*ascii)),
                _ => text.push_str(placed.symbol),
            }
        }
        text.truncate(start + text[start..].trim_end().len());
        text.push('\n');
    }
    text
}

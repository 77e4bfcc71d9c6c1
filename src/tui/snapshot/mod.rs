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

/// The cells of each row, less those that a wide character covers.
fn rows(buffer: &Buffer) -> impl Iterator<Item = Vec<PlacedCell<'_>>> {
    buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(|row| {
        let mut placed = Vec::with_capacity(row.len());
        let mut column = 0;
        while let Some(cell) = row.get(column) {
            let symbol = cell.symbol();
            let columns = if symbol.chars().all(is_simple) { 1 } else { symbol.width().max(1) };
            placed.push(PlacedCell { column, columns, symbol, cell });
            column += columns;
        }
        placed
    })
}

fn symbols(cells: &[PlacedCell<'_>]) -> String {
    let mut text = String::with_capacity(cells.len());
    text.extend(cells.iter().flat_map(|placed| placed.symbol.chars()));
    text
}

pub fn text(buffer: &Buffer) -> String {
    rows(buffer).map(|row| format!("{}\n", symbols(&row).trim_end())).collect()
}

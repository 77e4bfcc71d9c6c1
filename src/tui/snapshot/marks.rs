//! Takes a screen apart into what a picture of it is made of: backgrounds, shapes and words, each at its own place.

use std::fmt;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use super::shapes::{HEIGHT, Paint, WIDTH, rectangle, shape, stretches};
use super::{PlacedCell, rows, symbols};
use crate::tui::theme::rgb_of;

/// Pixels around the screen.
pub const PADDING: usize = 10;

/// What stands in for a terminal's own colours.
const DEFAULT_INK: Rgb = Rgb([0xd8; 3]);
const DEFAULT_PAPER: Rgb = Rgb([0x10; 3]);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rgb([u8; 3]);

impl Rgb {
    pub fn is_dark(self) -> bool {
        self.0.iter().map(|part| u16::from(*part)).sum::<u16>() < 3 * 128
    }

    fn of(colour: Color) -> Option<Self> {
        rgb_of(colour).map(|rgb| Self([rgb.r(), rgb.g(), rgb.b()]))
    }
}

impl fmt::Display for Rgb {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lettering {
    pub ink: Rgb,
    pub is_bold: bool,
    pub is_italic: bool,
}

/// In the order in which they are painted. Places are in pixels.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Background { paper: Rgb, path: String },
    Shape { paint: Paint, ink: Rgb, path: String },
    Words { lettering: Lettering, y: usize, x: usize, width: usize, text: String },
}

/// The ink and the paper.
fn colours(cell: &Cell) -> (Rgb, Rgb) {
    let mut ink = Rgb::of(cell.fg).unwrap_or(DEFAULT_INK);
    let mut paper = Rgb::of(cell.bg).unwrap_or(DEFAULT_PAPER);
    if cell.modifier.contains(Modifier::REVERSED) {
        std::mem::swap(&mut ink, &mut paper);
    }
    if cell.modifier.contains(Modifier::DIM) {
        ink = Rgb(std::array::from_fn(|part| ((3 * u16::from(ink.0[part]) + 2 * u16::from(paper.0[part])) / 5) as u8));
    }
    (ink, paper)
}

/// The paper of the screen as a whole, which the margin of the narration has.
pub fn backdrop(buffer: &Buffer) -> Rgb {
    let margin = buffer.cell((0, buffer.area.height.saturating_sub(3)));
    margin.map_or(DEFAULT_PAPER, |cell| colours(cell).1)
}

/// Everything on the screen but the `backdrop`.
pub fn marks(buffer: &Buffer, backdrop: Rgb) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (index, row) in rows(buffer).enumerate() {
        let y = PADDING + HEIGHT * index;
        for run in row.chunk_by(|one, next| colours(one.cell).1 == colours(next.cell).1) {
            let (_, paper) = colours(run[0].cell);
            if paper != backdrop {
                marks.push(Mark::Background { paper, path: rectangle(left(run), y, width(run), HEIGHT) });
            }
        }
        for run in row.chunk_by(|one, next| one.cell.style() == next.cell.style()) {
            add_run(&mut marks, run, y);
        }
    }
    marks
}

fn left(run: &[PlacedCell<'_>]) -> usize {
    PADDING + WIDTH * run[0].column
}

fn width(run: &[PlacedCell<'_>]) -> usize {
    WIDTH * run.iter().map(|placed| placed.columns).sum::<usize>()
}

fn is_space(placed: &PlacedCell<'_>) -> bool {
    placed.symbol == " "
}

/// Browsers collapse spaces, so words never hold two in a row. A character outside ASCII stands by itself, since its
/// width depends on the font.
fn belong_together(one: &PlacedCell<'_>, next: &PlacedCell<'_>) -> bool {
    let symbol = one.symbol;
    if symbol == next.symbol && !symbol.is_ascii() {
        return stretches(symbol);
    }
    symbol.is_ascii() && next.symbol.is_ascii() && !(is_space(one) && is_space(next))
}

/// The cells of `run` have one style.
fn add_run(marks: &mut Vec<Mark>, run: &[PlacedCell<'_>], y: usize) {
    let modifier = run[0].cell.modifier;
    let (ink, _) = colours(run[0].cell);
    if modifier.contains(Modifier::UNDERLINED) {
        marks.push(Mark::Shape { paint: Paint::Fill, ink, path: rectangle(left(run), y + HEIGHT - 2, width(run), 1) });
    }
    let lettering =
        Lettering { ink, is_bold: modifier.contains(Modifier::BOLD), is_italic: modifier.contains(Modifier::ITALIC) };
    for part in run.chunk_by(belong_together) {
        let Some(first) = part.iter().position(|placed| !is_space(placed)) else { continue };
        let last = part.iter().rposition(|placed| !is_space(placed)).unwrap_or(first);
        let part = &part[first..=last];
        marks.push(match shape(part[0].symbol, left(part), y, part.len()) {
            Some((paint, path)) => Mark::Shape { paint, ink, path },
            None => Mark::Words { lettering, y, x: left(part), width: width(part), text: symbols(part) },
        });
    }
}

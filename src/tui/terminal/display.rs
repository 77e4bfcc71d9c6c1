//! Brings the terminal's screen up to date, by sending it the cells that have changed.

use std::io::{self, BufWriter, Write};

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::style::{Colors, ResetColor, SetColors};
use crossterm::terminal::{self, Clear, ClearType};
use ratatui::backend::{Backend, CrosstermBackend, IntoCrossterm};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier};

use super::console::{has_escape_codes, queue};

/// Bytes that are sent together, so that a screen arrives in one piece.
const BATCH: usize = 64 << 10;

#[derive(Default)]
pub struct Display {
    shown: Buffer,
}

impl Display {
    /// The next drawing starts from a cleared screen.
    pub fn forget(&mut self) {
        self.shown = Buffer::default();
    }

    /// `paint` makes a screen of the terminal's size, and says where the cursor goes.
    pub fn draw(&mut self, paint: impl FnOnce(Rect) -> (Buffer, Option<Position>)) -> io::Result<()> {
        let (width, height) = terminal::size()?;
        let (next, cursor) = paint(Rect::new(0, 0, width, height));
        let mut out = BufWriter::with_capacity(BATCH, io::stdout());
        queue(&mut out, Hide)?;
        if self.shown.area != next.area {
            queue(&mut out, Clear(ClearType::All))?;
            self.shown = Buffer::empty(next.area);
        }
        let changes = self.shown.diff(&next);
        if has_escape_codes() {
            CrosstermBackend::new(&mut out).draw(changes.into_iter())?;
        } else {
            draw_in_colours_only(&mut out, &changes, next.area)?;
        }
        if let Some(cursor) = cursor {
            queue(&mut out, MoveTo(cursor.x, cursor.y))?;
            queue(&mut out, Show)?;
        }
        self.shown = next;
        out.flush()
    }
}

/// For a console without escape codes, on which ratatui's own drawing fails.
fn draw_in_colours_only(out: &mut impl Write, changes: &[(u16, u16, &Cell)], area: Rect) -> io::Result<()> {
    let runs = changes.chunk_by(|(x, y, cell), (next_x, next_y, next)| {
        x + 1 == *next_x && y == next_y && cell.style() == next.style()
    });
    for run in runs {
        let (x, y, first) = run[0];
        let mut ink = if first.fg == Color::Reset { Color::Gray } else { first.fg };
        let mut paper = if first.bg == Color::Reset { Color::Black } else { first.bg };
        if first.modifier.intersects(Modifier::REVERSED | Modifier::UNDERLINED) {
            std::mem::swap(&mut ink, &mut paper);
        }
        queue(out, MoveTo(x, y))?;
        queue(out, SetColors(Colors::new(ink.into_crossterm(), paper.into_crossterm())))?;
        for (x, y, cell) in run {
            // Writing in the last corner would scroll the console.
            if (x + 1, y + 1) != (area.width, area.height) {
                out.write_all(cell.symbol().as_bytes())?;
            }
        }
    }
    queue(out, ResetColor)
}

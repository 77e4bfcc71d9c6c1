//! What the user has done to the screen, and the drawing of the whole of it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::canvas::{Canvas, Hit, finish};
use super::editor::Editor;
use super::files::Question;
use super::layout::{Bands, LEAST_HEIGHT, LEAST_WIDTH};
use super::page::Page;
use super::panes::Panes;
use super::prompt::Prompt;
use super::theme::Theme;
use super::{bars, editor};
use crate::debugger::views::Tone;
use crate::debugger::{Debugger, Progress};

#[derive(Debug, Default)]
pub struct Screen {
    pub theme: Theme,
    pub ascii: bool,
    /// The program's name, with a mark if it has unsaved work.
    pub title: String,
    pub panes: Panes,
    // Of these four, the first that is there takes the keys.
    pub question: Option<Question>,
    pub prompt: Option<Prompt>,
    pub page: Option<Page>,
    pub editor: Option<Editor>,
    /// Stands in for the narration until the next key.
    pub message: Option<(Tone, String)>,
    pub progress: Option<Progress>,
    /// Steps a second, while playing.
    pub playing: Option<u64>,
    /// From the last drawing.
    pub area: Rect,
    hits: Vec<(Rect, Hit)>,
}

impl Screen {
    /// Returns where the terminal's cursor should be.
    pub fn draw(&mut self, debugger: &Debugger, buffer: &mut Buffer) -> Option<Position> {
        let (area, theme) = (buffer.area, self.theme.clone());
        buffer.set_style(area, theme.screen);
        let mut canvas = Canvas { buffer, theme: &theme, hits: Vec::new(), cursor: None };
        if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
            let text = format!(
                "Too small: the debugger needs {LEAST_WIDTH}x{LEAST_HEIGHT}, and this is {}x{}.",
                area.width, area.height
            );
            let text = self.question.as_ref().map_or(text, |question| {
                format!("{} {}", question.text(), question.choices().replace("  ", ": ").replace('|', ", "))
            });
            Paragraph::new(text).wrap(Wrap { trim: true }).render(area, canvas.buffer);
        } else {
            let bands = Bands::of(area);
            match (&mut self.page, &mut self.editor) {
                (Some(page), _) => page.draw(&mut canvas, bands.body),
                (None, Some(open)) => editor::draw(open, &mut canvas, bands.body),
                (None, None) => self.panes.draw(debugger, &mut canvas, bands.body),
            }
            bars::draw(self, debugger, &mut canvas, bands);
        }
        (self.area, self.hits) = (area, canvas.hits);
        finish(canvas.buffer, self.ascii);
        canvas.cursor.filter(|_| self.question.is_none())
    }

    /// What is at `position`, topmost first.
    pub fn hits_at(&self, position: Position) -> impl Iterator<Item = (Rect, Hit)> {
        self.hits.iter().rev().filter(move |(area, _)| area.contains(position)).copied()
    }
}

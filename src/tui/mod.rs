//! Draws the debugger's views, and turns keys and clicks into commands. Knows nothing of how memory is laid out.

mod bars;
mod canvas;
mod console;
mod editor;
mod glyphs;
mod input;
mod keys;
mod layout;
mod mouse;
mod page;
mod panes;
mod perform;
mod prompt;
mod screen;
mod scroll;
pub mod snapshot;
pub mod terminal;
pub mod theme;

#[cfg(test)]
mod tests;

use ratatui::layout::Rect;

pub use self::screen::Screen;
use self::theme::{Palette, Theme};
use crate::command::LayoutKind;
use crate::debugger::{Pacer, Points, Scene, Stride};
use crate::diagnostic::Diagnostic;
use crate::session::{Session, Settings};
use crate::timeline::{Direction, Progress, Work};
use crate::workspace::{Document, Workspace};

/// How the screen looks.
#[derive(Clone, Debug)]
pub struct Look {
    pub theme: Option<String>,
    pub palette: Palette,
    pub ascii: bool,
    pub mouse: bool,
    pub layout: LayoutKind,
    /// Where the user's own themes are.
    pub config: Option<std::path::PathBuf>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            theme: None,
            palette: Palette::Full,
            ascii: false,
            mouse: true,
            layout: LayoutKind::default(),
            config: None,
        }
    }
}

impl Look {
    pub fn load_theme(&self) -> Result<Theme, Diagnostic> {
        Theme::load(self.theme.as_deref(), self.palette, self.config.as_deref())
    }
}

/// Whoever shows the screen while a command takes long.
trait Host {
    /// Returns whether the command should go on. A key that stops it does nothing else.
    fn proceed(&mut self, screen: &mut Screen, scene: &Scene<'_>) -> bool;

    /// Whether a key or a click is waiting to be handled.
    fn has_input(&mut self) -> bool;

    fn draw(&mut self, screen: &mut Screen, scene: &Scene<'_>);
}

struct Repainter<'a> {
    screen: &'a mut Screen,
    host: &'a mut dyn Host,
}

impl Pacer for Repainter<'_> {
    fn proceed(&mut self, scene: &Scene<'_>, progress: Progress) -> bool {
        if progress.work == Work::Reporting
            && let Some(page) = &mut self.screen.page
        {
            page.invalidate();
            self.host.draw(self.screen, scene);
            return true;
        }
        self.screen.progress = Some(progress);
        let goes_on = self.host.proceed(self.screen, scene);
        self.screen.progress = None;
        goes_on
    }

    fn is_wanted_elsewhere(&mut self) -> bool {
        self.host.has_input()
    }
}

/// A workspace and its screen, worked by keys and the mouse.
#[derive(Debug)]
pub struct App {
    workspace: Workspace,
    screen: Screen,
    /// What has been typed at the prompts.
    history: Vec<String>,
    /// What `play` repeats.
    stride: (Stride, Direction),
    /// The timeline bar, while the mouse holds it.
    dragged: Option<(Rect, u64, u64)>,
    wants_to_quit: bool,
    wants_to_suspend: bool,
}

impl App {
    /// Without a document, it offers the examples.
    pub fn new(document: Option<Document>, settings: &Settings, look: Look) -> Result<Self, Diagnostic> {
        let is_welcome = document.is_none();
        Self::with(Workspace::new(document.unwrap_or_else(Document::empty), settings)?, look, is_welcome)
    }

    /// For the statement that the shell has launched.
    pub fn attach(session: &mut Session, points: Points, look: Look) -> Result<Self, Diagnostic> {
        Self::with(Workspace::attach(session, points)?, look, false)
    }

    pub fn take_points(&mut self) -> Points {
        self.workspace.take_points()
    }

    fn with(workspace: Workspace, look: Look, is_welcome: bool) -> Result<Self, Diagnostic> {
        Ok(Self {
            screen: Screen::new(look, &workspace, is_welcome)?,
            workspace,
            history: Vec::new(),
            stride: (Stride::Step, Direction::Forward),
            dragged: None,
            wants_to_quit: false,
            wants_to_suspend: false,
        })
    }
}

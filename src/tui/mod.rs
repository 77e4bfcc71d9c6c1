//! Draws the debugger's views, and turns keys and clicks into commands. Knows nothing of how memory is laid out.

mod bars;
mod canvas;
mod editor;
mod files;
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

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::page::Page;
use self::screen::Screen;
use self::theme::{Palette, Theme};
use crate::debugger::command::{Command, Direction, Stride};
use crate::debugger::document::Document;
use crate::debugger::{Debugger, Pacer, Points, Progress};
use crate::diagnostic::Diagnostic;
use crate::session::{Session, Settings};

/// How the screen looks.
#[derive(Clone, Debug)]
pub struct Look {
    pub theme: Option<String>,
    pub palette: Palette,
    pub ascii: bool,
    pub mouse: bool,
    /// Where the user's own themes are.
    pub config: Option<std::path::PathBuf>,
}

impl Default for Look {
    fn default() -> Self {
        Self { theme: None, palette: Palette::Full, ascii: false, mouse: true, config: None }
    }
}

impl Look {
    pub fn load_theme(&self) -> Result<Theme, Diagnostic> {
        Theme::load(self.theme.as_deref(), self.palette, self.config.as_deref())
    }
}

/// Whoever shows the screen while a command takes long.
pub trait Host {
    /// Returns whether the command should go on.
    fn proceed(&mut self, screen: &mut Screen, debugger: &Debugger) -> bool;
}

/// Shows nothing, and waits for as long as it takes.
#[derive(Debug)]
pub struct Headless;

impl Host for Headless {
    fn proceed(&mut self, _screen: &mut Screen, _debugger: &Debugger) -> bool {
        true
    }
}

struct Relay<'a> {
    screen: &'a mut Screen,
    host: &'a mut dyn Host,
}

impl Pacer for Relay<'_> {
    fn proceed(&mut self, debugger: &Debugger, progress: Progress) -> bool {
        self.screen.progress = Some(progress);
        let goes_on = self.host.proceed(self.screen, debugger);
        self.screen.progress = None;
        goes_on
    }
}

/// The debugger with its screen, apart from any terminal.
#[derive(Debug)]
pub struct App {
    pub debugger: Debugger,
    /// `None` when it looks at one statement of the shell.
    document: Option<Document>,
    screen: Screen,
    look: Look,
    /// What has been typed at the prompts.
    history: Vec<String>,
    /// What `play` repeats, and how many times a second.
    stride: (Stride, Direction),
    rate: u64,
    /// What to do once a name has been given and the program is saved.
    after_saving: Option<Command>,
    /// The timeline bar, while the mouse holds it.
    dragged: Option<(Rect, u64, u64)>,
    pub wants_to_quit: bool,
    wants_to_suspend: bool,
}

impl App {
    /// Without a document, it offers the examples.
    pub fn new(document: Option<Document>, settings: &Settings, look: Look) -> Result<Self, Diagnostic> {
        let page = document.is_none().then(Page::examples);
        let document = document.unwrap_or_else(files::empty_document);
        let notice = document.encoding_notice();
        let mut app = Self::with(Debugger::new(&document.script(), settings)?, Some(document), look)?;
        if let Some(notice) = notice {
            app.say(notice);
        }
        app.screen.page = page;
        Ok(app)
    }

    /// For the statement that the shell has launched.
    pub fn attach(session: &mut Session, points: Points, look: Look) -> Result<Self, Diagnostic> {
        Self::with(Debugger::attach(session, points)?, None, look)
    }

    pub fn take_points(&mut self) -> Points {
        self.debugger.take_points()
    }

    fn with(debugger: Debugger, document: Option<Document>, look: Look) -> Result<Self, Diagnostic> {
        let mut screen = Screen::default();
        (screen.theme, screen.ascii) = (look.load_theme()?, look.ascii);
        let mut app = Self {
            debugger,
            document,
            screen,
            look,
            history: Vec::new(),
            stride: (Stride::Step, Direction::Forward),
            rate: 3,
            after_saving: None,
            dragged: None,
            wants_to_quit: false,
            wants_to_suspend: false,
        };
        app.retitle();
        Ok(app)
    }

    pub fn render(&mut self, width: u16, height: u16) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        self.screen.draw(&self.debugger, &mut buffer);
        buffer
    }
}

//! Real key and mouse events in, screens out.

mod editing;
mod fuzz;
mod hazards;
mod heap;
mod mouse;
mod screens;
mod unfold;
mod views;
mod walkthroughs;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use unicode_width::UnicodeWidthStr;

use super::{App, Host, Look, Screen, snapshot};
use crate::debugger::Scene;
use crate::session::Settings;
use crate::workspace::Document;

const FACT: &str = "fact(n): n<=1? 1:\n    n*fact(n-1);\n\n^fact(4);\n";
const ROOMY: (u16, u16) = (120, 36);
const SMALL: (u16, u16) = (80, 24);

/// The debugger on a screen, which is drawn after every event as it is on a terminal.
struct Driver {
    app: App,
    size: (u16, u16),
}

/// Shows nothing, and waits for as long as it takes.
struct Headless;

impl Host for Headless {
    fn proceed(&mut self, _screen: &mut Screen, _scene: &Scene<'_>) -> bool {
        true
    }

    fn has_input(&mut self) -> bool {
        false
    }

    fn draw(&mut self, _screen: &mut Screen, _scene: &Scene<'_>) {}
}

/// Control characters stand for the keys that send them, and arrows for the arrow keys.
fn key(character: char) -> Event {
    let code = match character {
        '\n' => KeyCode::Enter,
        '\t' => KeyCode::Tab,
        '\x1b' => KeyCode::Esc,
        '\x7f' => KeyCode::Backspace,
        '↑' => KeyCode::Up,
        '↓' => KeyCode::Down,
        '←' => KeyCode::Left,
        '→' => KeyCode::Right,
        '⇞' => KeyCode::PageUp,
        '⇟' => KeyCode::PageDown,
        '⇱' => KeyCode::Home,
        '⇲' => KeyCode::End,
        '\x01'..='\x1a' => {
            return Event::Key(KeyEvent::new(KeyCode::Char(char::from(character as u8 + 96)), KeyModifiers::CONTROL));
        }
        _ => KeyCode::Char(character),
    };
    Event::Key(code.into())
}

impl Driver {
    fn with(document: Option<Document>, settings: &Settings, size: (u16, u16)) -> Self {
        let mut driver = Self { app: App::new(document, settings, Look::default()).unwrap(), size };
        driver.screen();
        driver
    }

    fn open(document: Option<Document>, size: (u16, u16)) -> Self {
        Self::with(document, &Settings { seed: 7, ..Settings::default() }, size)
    }

    fn new(source: &str, size: (u16, u16)) -> Self {
        Self::open(Some(Document::unsaved("test.cl", source)), size)
    }

    fn send(&mut self, event: &Event) -> &mut Self {
        self.app.handle(event, &mut Headless);
        if self.app.has_unfinished_report() {
            self.app.workspace.finish_report();
            self.app.screen.page.as_mut().unwrap().invalidate();
        }
        self.render();
        self
    }

    fn render(&mut self) -> ratatui::buffer::Buffer {
        self.app.screen.prepare(&mut self.app.workspace, self.size.0, self.size.1);
        self.app.screen.render(&self.app.workspace.scene(), self.size.0, self.size.1)
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        keys.chars().fold(self, |driver, character| driver.send(&key(character)))
    }

    fn screen(&mut self) -> String {
        snapshot::text(&self.render())
    }

    fn clop(&self) -> u64 {
        self.app.workspace.scene().situation.clop
    }

    /// The column and row at which `text` begins.
    #[track_caller]
    fn find(&mut self, text: &str) -> (u16, u16) {
        let screen = self.screen();
        let place = |(row, line): (usize, &str)| Some((line[..line.find(text)?].width() as u16, row as u16));
        let Some(found) = screen.lines().enumerate().find_map(place) else { panic!("no `{text}` in\n{screen}") };
        found
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        self.find(text);
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(!screen.contains(text), "`{text}` is in\n{screen}");
        self
    }

    /// The stretches of the screen that have the background of `role`.
    fn lit(&mut self, role: fn(&super::Theme) -> ratatui::style::Style) -> Vec<String> {
        let (buffer, wanted) = (self.render(), role(&self.app.screen.theme).bg);
        let runs = buffer.content.chunk_by(|one, other| one.bg == other.bg).filter(|run| Some(run[0].bg) == wanted);
        runs.map(|run| run.iter().map(|cell| cell.symbol()).collect::<String>().trim().to_owned()).collect()
    }
}

//! Real key and mouse events in, screens out.

mod editing;
mod fuzz;
mod hazards;
mod mouse;
mod screens;
mod walkthroughs;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use unicode_width::UnicodeWidthStr;

use super::{App, Headless, Look, snapshot};
use crate::debugger::document::Document;
use crate::session::Settings;

const FACT: &str = "fact(n): n<=1? 1:\n    n*fact(n-1);\n\n^fact(4);\n";
const ROOMY: (u16, u16) = (120, 36);
const SMALL: (u16, u16) = (80, 24);

/// The debugger on a screen, which is drawn after every event as it is on a terminal.
struct Desk {
    app: App,
    size: (u16, u16),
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

impl Desk {
    fn with(document: Option<Document>, settings: &Settings, size: (u16, u16)) -> Self {
        let mut desk = Self { app: App::new(document, settings, Look::default()).unwrap(), size };
        desk.screen();
        desk
    }

    fn open(document: Option<Document>, size: (u16, u16)) -> Self {
        Self::with(document, &Settings { seed: 7, ..Settings::default() }, size)
    }

    fn new(source: &str, size: (u16, u16)) -> Self {
        Self::open(Some(Document::unsaved("test.cl", source)), size)
    }

    fn send(&mut self, event: &Event) -> &mut Self {
        self.app.handle(event, &mut Headless);
        self.app.render(self.size.0, self.size.1);
        self
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        keys.chars().fold(self, |desk, character| desk.send(&key(character)))
    }

    fn screen(&mut self) -> String {
        snapshot::text(&self.app.render(self.size.0, self.size.1))
    }

    fn clop(&self) -> u64 {
        self.app.debugger.situation().clop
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
        let (buffer, wanted) = (self.app.render(self.size.0, self.size.1), role(&self.app.screen.theme).bg);
        let runs = buffer.content.chunk_by(|one, other| one.bg == other.bg).filter(|run| Some(run[0].bg) == wanted);
        runs.map(|run| run.iter().map(|cell| cell.symbol()).collect::<String>().trim().to_owned()).collect()
    }
}

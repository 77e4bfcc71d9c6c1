//! Reads the terminal's input, and evens out what differs from one system to another.

use std::io;
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEventKind};

use super::modes::MARKS_PASTES;
use crate::tui::keys::{is_line_end, typed};

/// How long to wait for more input that belongs with the first. Given no time at all, crossterm does not look.
const GAP: Duration = if MARKS_PASTES { Duration::from_micros(100) } else { Duration::from_millis(5) };

/// A Windows console passes a paste on in pieces, so the wait is longer once the keys come faster than fingers.
const GAP_IN_A_PASTE: Duration = if MARKS_PASTES { GAP } else { Duration::from_millis(60) };

/// The most events that are read in one go.
const LONGEST_BURST: usize = 20_000;

/// Windows reports these on the release of a dead key, which types nothing.
const ACCENTS: &str = "`´¨^~¸";

#[derive(Default)]
pub struct Keyboard {
    /// The keys that are down, on a system that reports their release.
    held: Vec<KeyCode>,
}

impl Keyboard {
    /// Waits for input, and returns all that came together.
    pub fn read_burst(&mut self) -> io::Result<Vec<Event>> {
        let mut events = vec![event::read()?];
        let first = key_code(&events[0]);
        let mut gap = GAP;
        while events.len() < LONGEST_BURST && event::poll(gap)? {
            let event = event::read()?;
            if event.is_key_press() && first.is_some() && key_code(&event) != first {
                gap = GAP_IN_A_PASTE;
            }
            events.push(event);
        }
        Ok(self.sift(events))
    }

    /// Leaves out what means nothing to the debugger.
    fn sift(&mut self, events: Vec<Event>) -> Vec<Event> {
        let mut kept: Vec<Event> = Vec::new();
        for event in events {
            match event {
                Event::Key(key) if key.kind == KeyEventKind::Release => kept.extend(self.release(key).map(Event::Key)),
                Event::Key(key) => {
                    if cfg!(any(windows, test)) && !self.held.contains(&key.code) {
                        self.held.push(key.code);
                    }
                    let is_line_feed = key == KeyEvent::new(KeyCode::Char('j'), KeyModifiers::CONTROL);
                    let follows_return = kept.last() == Some(&Event::Key(KeyCode::Enter.into()));
                    if !(is_line_feed && follows_return) {
                        kept.push(event);
                    }
                }
                Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved => {}
                Event::FocusLost => self.held.clear(),
                _ => kept.push(event),
            }
        }
        kept
    }

    /// A character that is typed as Alt and its number, or pasted and not on the keyboard, comes as a release alone.
    fn release(&mut self, key: KeyEvent) -> Option<KeyEvent> {
        if self.held.is_empty() {
            let character = key.code.as_char().filter(|character| !ACCENTS.contains(*character))?;
            return Some(KeyCode::Char(character).into());
        }
        // If Shift or AltGr was let go first, the key has changed its name.
        let index = self.held.iter().position(|held| *held == key.code).unwrap_or(0);
        self.held.remove(index);
        None
    }
}

/// The text of `burst`, if that is a paste which the terminal has not marked as one. Keys that were typed ahead, or
/// sent by a script, come in a burst too, so it must look like a program.
pub fn unmarked_paste(burst: &[Event], takes_text: bool) -> Option<String> {
    let text: String = burst.iter().map(character_of).collect::<Option<_>>()?;
    let is_paste = if takes_text {
        text.trim().contains('\n') && text.contains(';')
    } else {
        let opens_a_prompt = text.starts_with([':', '>', '^']);
        let is_prose = !MARKS_PASTES && text.trim().contains(' ');
        // `e` opens the editor, so one line that starts with it may be meant as keys.
        let is_program = text.contains(';') && (!text.starts_with('e') || text.contains('\n'));
        !opens_a_prompt && text.len() > 1 && (is_program || is_prose)
    };
    is_paste.then_some(text)
}

fn key_code(event: &Event) -> Option<KeyCode> {
    event.as_key_event().map(|key| key.code)
}

fn character_of(event: &Event) -> Option<char> {
    match *event {
        Event::Key(key) if is_line_end(key) => Some('\n'),
        Event::Key(key) if key.code == KeyCode::Tab => Some('\t'),
        Event::Key(key) => typed(key),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn press(character: char) -> Event {
        Event::Key(match character {
            '\r' => KeyCode::Enter.into(),
            '\n' => KeyEvent::new(KeyCode::Char('j'), KeyModifiers::CONTROL),
            _ => KeyCode::Char(character).into(),
        })
    }

    fn release(character: char, modifiers: KeyModifiers) -> Event {
        Event::Key(KeyEvent::new_with_kind(KeyCode::Char(character), modifiers, KeyEventKind::Release))
    }

    #[test]
    fn a_release_types_nothing_unless_it_ends_an_alt_code() {
        let none = KeyModifiers::NONE;
        let held_down = [press('s'), press('s'), release('s', KeyModifiers::ALT)];
        let renamed = [press('@'), release('ò', none)];
        let alone = [release('´', none), release('{', none)];
        let events = [&held_down[..], &renamed, &alone].concat();
        assert_eq!(Keyboard::default().sift(events), ['s', 's', '@', '{'].map(press));
    }

    #[test]
    fn a_burst_that_looks_like_a_program_is_a_paste() {
        let paste = |text: &str, takes_text: bool| {
            unmarked_paste(&Keyboard::default().sift(text.chars().map(press).collect()), takes_text)
        };
        assert_eq!(paste("sq(x): x*x;\r\n^sq(2);\n", false).as_deref(), Some("sq(x): x*x;\n^sq(2);\n"));
        assert_eq!(paste("x=1;\ry=2;\r", true).as_deref(), Some("x=1;\ny=2;\n"));
        for (keys, takes_text) in [("sssq", false), (":break f\rc", false), (">x=1;\r", false), ("x=1;\r", true)] {
            assert_eq!(paste(keys, takes_text), None, "{keys}");
        }
    }
}

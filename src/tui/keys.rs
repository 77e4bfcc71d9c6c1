//! What a key event stands for, whichever terminal and keyboard it comes from.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// The letter held with Ctrl, if that is what `key` is.
pub fn control(key: KeyEvent) -> Option<char> {
    if key.modifiers == KeyModifiers::CONTROL { key.code.as_char() } else { None }
}

/// The character that `key` types. Windows reports AltGr as Ctrl and Alt, with the character that it gives.
pub fn typed(key: KeyEvent) -> Option<char> {
    let character = key.code.as_char()?;
    let modifiers = key.modifiers - KeyModifiers::SHIFT;
    let is_alt_gr = modifiers == KeyModifiers::CONTROL | KeyModifiers::ALT && !character.is_ascii_alphanumeric();
    (modifiers.is_empty() || is_alt_gr).then_some(character)
}

/// Enter, or one of the control characters that end the lines of a pasted text.
pub fn is_line_end(key: KeyEvent) -> bool {
    key.code == KeyCode::Enter || matches!(control(key), Some('j' | 'm'))
}

/// `key` as tui-textarea knows it.
pub fn for_text_area(key: KeyEvent) -> KeyEvent {
    if let Some(character) = typed(key) {
        return KeyCode::Char(character).into();
    }
    match key.code {
        _ if is_line_end(key) => KeyCode::Enter.into(),
        // Option and an arrow move by words on a Mac.
        KeyCode::Left | KeyCode::Right if key.modifiers - KeyModifiers::SHIFT == KeyModifiers::ALT => {
            KeyEvent::new(key.code, (key.modifiers - KeyModifiers::ALT) | KeyModifiers::CONTROL)
        }
        _ => key,
    }
}

/// A terminal sends a quick Esc and a key just as it sends Alt and that key. Returns the key after the Esc, unless the
/// pair has a use in text: Alt with `b`, `f` or `d` works on a word.
pub fn after_escape(key: KeyEvent, takes_text: bool) -> Option<KeyEvent> {
    if !key.modifiers.contains(KeyModifiers::ALT) || key.modifiers.contains(KeyModifiers::CONTROL) {
        return None;
    }
    let may_be_a_command =
        key.code.as_char().is_some_and(|character| character.is_ascii() && !"bfd".contains(character));
    // Windows tells Alt and Esc apart.
    if takes_text && (cfg!(windows) || !may_be_a_command) {
        return None;
    }
    Some(KeyEvent { modifiers: key.modifiers - KeyModifiers::ALT, ..key })
}

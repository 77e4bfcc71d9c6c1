//! Switches the terminal into the modes that the debugger needs, and back.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{io, panic};

use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{cursor, event, style};

use super::console::{has_escape_codes, send};

// These are global, since a panic anywhere must be able to give the terminal back.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);
static HAS_MOUSE: AtomicBool = AtomicBool::new(false);

/// A Windows console turns all input into keys, and so cannot mark a paste.
pub const MARKS_PASTES: bool = !cfg!(windows);

pub fn take_over() -> io::Result<()> {
    give_back_on_panic();
    IS_TAKEN.store(true, Ordering::SeqCst);
    // After a stop that could not be caught, the shell has reset the modes without crossterm knowing.
    set_mouse(false)?;
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    // The theme has had its say on NO_COLOR, which crossterm would overrule.
    style::force_color_output(true);
    if has_escape_codes() {
        send(terminal::EnterAlternateScreen)?;
    }
    if MARKS_PASTES {
        send(event::EnableBracketedPaste)?;
    }
    // crossterm notices a resize only from its first look at the input on, so that must come before any drawing.
    event::poll(Duration::ZERO)?;
    Ok(())
}

/// On Windows it is an error to switch the mouse off if it was never on.
pub fn set_mouse(is_wanted: bool) -> io::Result<()> {
    match (HAS_MOUSE.swap(is_wanted, Ordering::SeqCst), is_wanted) {
        (false, true) => send(event::EnableMouseCapture),
        (true, false) => send(event::DisableMouseCapture),
        _ => Ok(()),
    }
}

/// Each step is tried even if the one before fails: the terminal may be gone.
pub fn give_back() {
    if !IS_TAKEN.swap(false, Ordering::SeqCst) {
        return;
    }
    // On Windows this brings back the modes from when the mouse was switched on, so raw mode must end after it.
    let _ = set_mouse(false);
    if MARKS_PASTES {
        let _ = send(event::DisableBracketedPaste);
    }
    let _ = if has_escape_codes() { send(terminal::LeaveAlternateScreen) } else { send(Clear(ClearType::All)) };
    let _ = send(cursor::Show);
    let _ = terminal::disable_raw_mode();
}

fn give_back_on_panic() {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
        }));
    });
}

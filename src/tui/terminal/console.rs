//! Sends commands to the terminal: as escape codes, or as system calls to a Windows console that lacks those.

use std::io::{self, Write};

use crossterm::{Command, QueueableCommand};

/// Whether the terminal obeys escape codes.
#[cfg(not(windows))]
pub fn has_escape_codes() -> bool {
    true
}

/// Whether the console obeys escape codes. Asking also switches them on.
#[cfg(windows)]
pub fn has_escape_codes() -> bool {
    static ANSWER: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
    *ANSWER.get_or_init(|| crossterm::ansi_support::supports_ansi() && !prints_escape_codes().unwrap_or(false))
}

/// Some consoles, Wine's among them, agree to obey escape codes and then print them. That moves the cursor.
#[cfg(windows)]
fn prints_escape_codes() -> io::Result<bool> {
    use std::io::IsTerminal;

    use crossterm::cursor::{MoveTo, position};

    const PLAIN_STYLE: &str = "\x1b[m";
    let mut out: Box<dyn Write> =
        if io::stdout().is_terminal() { Box::new(io::stdout()) } else { Box::new(io::stderr()) };
    out.flush()?;
    let (column, row) = position()?;
    out.write_all(PLAIN_STYLE.as_bytes())?;
    out.flush()?;
    if position()? == (column, row) {
        return Ok(false);
    }
    MoveTo(column, row).execute_winapi()?;
    out.write_all(" ".repeat(PLAIN_STYLE.len()).as_bytes())?;
    out.flush()?;
    MoveTo(column, row).execute_winapi()?;
    Ok(true)
}

/// The command may wait in `out` until that is flushed.
pub fn queue(out: &mut impl Write, command: impl Command) -> io::Result<()> {
    #[cfg(windows)]
    if !has_escape_codes() {
        out.flush()?;
        return command.execute_winapi();
    }
    out.queue(command)?;
    Ok(())
}

pub fn send(command: impl Command) -> io::Result<()> {
    queue(&mut io::stdout(), command)?;
    io::stdout().flush()
}

//! Where a program's console input comes from: `--input`, a pipe, or the keyboard.

use std::io;
use std::path::Path;

use super::streams::Streams;
use crate::diagnostic::Diagnostic;
use crate::session::Console;
use crate::text::{LARGEST_DATA_FILE, TextFile};
use crate::workspace::cannot;

/// The text of the file that `--input` names. `-` is standard input.
pub fn read_input_file(path: &Path, streams: &mut Streams) -> Result<String, Diagnostic> {
    let read = if path == Path::new("-") {
        TextFile::read_from(io::stdin(), LARGEST_DATA_FILE)
    } else {
        TextFile::read(path, LARGEST_DATA_FILE)
    };
    let file = read.map_err(|error| cannot("read", path, &error))?;
    if let Some(notice) = file.format.notice(&path.display().to_string()) {
        streams.notice(&notice);
    }
    Ok(file.text)
}

/// Whether standard input is a pipe or a file, and not a terminal or `/dev/null`.
#[cfg(unix)]
pub fn is_input_piped() -> bool {
    use rustix::fs::{FileType, fstat};
    fstat(io::stdin()).is_ok_and(|status| FileType::from_raw_mode(status.st_mode) != FileType::CharacterDevice)
}

#[cfg(not(unix))]
pub fn is_input_piped() -> bool {
    !io::IsTerminal::is_terminal(&io::stdin())
}

/// Waits a moment for the user to end a line, and tells whether they have. A read itself would sleep through Ctrl-C.
#[cfg(unix)]
pub fn has_typed_a_line() -> bool {
    use filedescriptor::{POLLIN, poll, pollfd};
    let mut keyboard = [pollfd { fd: std::os::fd::AsRawFd::as_raw_fd(&io::stdin()), events: POLLIN, revents: 0 }];
    poll(&mut keyboard, Some(std::time::Duration::from_millis(100))).is_ok_and(|ready| ready > 0)
}

#[cfg(not(unix))]
pub fn has_typed_a_line() -> bool {
    true
}

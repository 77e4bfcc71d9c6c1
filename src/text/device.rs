//! Reads and writes pipes and devices, which unlike files can keep a program waiting for ever.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;

const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// Like the terminal, this belongs to the whole process.
static HAS_SCREEN: AtomicBool = AtomicBool::new(false);

/// From now on the debugger's screen has the terminal, and no key is heard while a device is waited for.
pub fn guard_screen_from_devices() {
    HAS_SCREEN.store(true, Ordering::Relaxed);
}

/// Gives `work` the device that `open` opens. Under a screen that is done by a thread, which is not waited for long.
pub(super) fn use_device<T: Send + 'static>(
    open: impl FnOnce() -> io::Result<File> + Send + 'static,
    work: impl FnOnce(File) -> io::Result<T> + Send + 'static,
) -> io::Result<T> {
    if !HAS_SCREEN.load(Ordering::Relaxed) {
        return work(open()?);
    }
    let attempt = move || {
        let device = open()?;
        if device.is_terminal() {
            return Err(io::Error::other("the debugger is using the terminal"));
        }
        work(device)
    };
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(attempt()))?;
    receiver.recv_timeout(LONGEST_WAIT).unwrap_or_else(|_| {
        Err(io::Error::other(format!("the other end has not answered in {} seconds", LONGEST_WAIT.as_secs())))
    })
}

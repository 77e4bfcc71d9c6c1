//! The real terminal: taking it over, the event loop, and giving it back however the program ends.

mod console;
mod display;
mod keyboard;
mod live;
mod modes;
mod signals;

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};

use anyhow::Context;

pub use self::console::has_escape_codes;
use self::live::Live;
use super::App;
use crate::command::Command;
use crate::text::visible;

/// Shows `app`, after the `commands`, until the user quits.
pub fn run(app: &mut App, commands: &[Command]) -> anyhow::Result<()> {
    with_terminal(app, |live, app| live.run(app, commands)).context("cannot use the terminal")
}

fn with_terminal(app: &mut App, work: impl FnOnce(&mut Live, &mut App) -> io::Result<()>) -> io::Result<()> {
    let mut live = Live::start();
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        modes::take_over()?;
        work(&mut live, app)
    }));
    modes::give_back();
    if !app.wants_to_quit
        && let Some(path) = app.workspace.rescue()
    {
        // The terminal may be gone, and then there is nobody to tell.
        let _ = writeln!(io::stderr(), "The unsaved work is in `{}`.", visible(&path.display().to_string()));
    }
    let ending = live.stop();
    match outcome {
        Ok(outcome) => outcome?,
        Err(panic) => panic::resume_unwind(panic),
    }
    if let Some(signal) = ending? {
        signals::take_usual_effect(signal);
    }
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    #[ignore = "it is the child process of the test below"]
    fn panic_on_the_screen() {
        let mut app = App::new(None, &Default::default(), Default::default()).unwrap();
        with_terminal(&mut app, |_, _| panic!("on purpose")).unwrap();
    }

    #[test]
    fn a_panic_is_reported_on_a_restored_terminal() {
        let pair = portable_pty::native_pty_system().openpty(Default::default()).unwrap();
        let modes = pair.master.get_termios();
        let mut command = portable_pty::CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["--ignored", "--nocapture", "panic_on_the_screen"]);
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut bytes = Vec::new();
        pair.master.try_clone_reader().unwrap().read_to_end(&mut bytes).unwrap_or_default();
        assert!(!child.wait().unwrap().success());
        let text = String::from_utf8_lossy(&bytes);
        let [taken, given_back, reported] =
            ["\x1b[?1049h", "\x1b[?1049l", "on purpose"].map(|part| text.find(part).unwrap());
        assert!(taken < given_back && given_back < reported, "{text}");
        assert_eq!(pair.master.get_termios(), modes);
    }
}

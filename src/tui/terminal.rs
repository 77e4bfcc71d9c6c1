//! The real terminal: taking it over, the event loop, and giving it back however the program ends.

use std::collections::VecDeque;
use std::io::{self, Stdout};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyEventKind, MouseEventKind};
use crossterm::{cursor, execute, terminal};
use ratatui::backend::CrosstermBackend;

use super::screen::Screen;
use super::{App, Host, signals};
use crate::debugger::Debugger;
use crate::debugger::command::Command;

/// How often the program's file is looked at.
const DISK_PERIOD: Duration = Duration::from_millis(500);

/// How long to look for input that is already there. Given no time at all, crossterm does not look.
const INSTANT: Duration = Duration::from_micros(100);

/// Whether the terminal is taken over.
static IS_TAKEN: AtomicBool = AtomicBool::new(false);

#[derive(Debug)]
pub(super) enum Message {
    Input(io::Result<Vec<Event>>),
    Suspend,
    Resumed,
    Terminate(i32),
}

fn take_over() -> io::Result<()> {
    static HOOKED: std::sync::Once = std::sync::Once::new();
    HOOKED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            give_back();
            report(panic);
        }));
    });
    IS_TAKEN.store(true, Ordering::SeqCst);
    // After a stop that could not be caught, the shell has reset the modes without crossterm knowing.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    // crossterm notices a resize only from its first look at the input on, so that must come before any drawing.
    event::poll(Duration::ZERO)?;
    execute!(
        io::stdout(),
        terminal::EnterAlternateScreen,
        event::EnableBracketedPaste,
        terminal::Clear(terminal::ClearType::All)
    )
}

/// Each step is tried even if the one before fails: the terminal may be gone.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        let modes = (event::DisableMouseCapture, event::DisableBracketedPaste, terminal::LeaveAlternateScreen);
        execute!(io::stdout(), modes.0, modes.1, modes.2, cursor::Show).unwrap_or_default();
        terminal::disable_raw_mode().unwrap_or_default();
    }
}

/// Reads input only when asked, so that none is taken from the shell once the debugger has closed.
fn read_input(asked: &Receiver<()>, messages: &Sender<Message>) {
    let read_all = || {
        let mut events = vec![event::read()?];
        while events.len() < 1000 && event::poll(INSTANT)? {
            events.push(event::read()?);
        }
        Ok(events)
    };
    while asked.recv().is_ok() && messages.send(Message::Input(read_all())).is_ok() {}
}

struct Live {
    terminal: ratatui::Terminal<CrosstermBackend<Stdout>>,
    messages: Receiver<Message>,
    ask: Sender<()>,
    has_asked: bool,
    pending: VecDeque<Event>,
    /// Whether the terminal reports the mouse, if that is known.
    mouse: Option<bool>,
    /// Why the loop must end: a signal, or a terminal that has failed.
    ending: Option<io::Result<i32>>,
}

impl Live {
    fn draw(&mut self, screen: &mut Screen, debugger: &Debugger) {
        let drawn = self.terminal.draw(|frame| {
            if let Some(position) = screen.draw(debugger, frame.buffer_mut()) {
                frame.set_cursor_position(position);
            }
        });
        if let Err(error) = drawn {
            self.ending.get_or_insert(Err(error));
        }
    }

    /// Takes the terminal again, and forgets what was on it.
    fn retake(&mut self) -> io::Result<()> {
        self.mouse = None;
        take_over()?;
        self.terminal.swap_buffers();
        Ok(())
    }

    fn suspend(&mut self) -> io::Result<()> {
        give_back();
        signals::suspend();
        self.retake()
    }

    /// Waits for a message, for as long as `patience` if that is given. Returns whether one came.
    fn receive(&mut self, patience: Option<Duration>) -> bool {
        if !std::mem::replace(&mut self.has_asked, true) {
            self.ask.send(()).unwrap_or_default();
        }
        let outcome = match self.messages.recv_timeout(patience.unwrap_or(Duration::MAX)) {
            Ok(Message::Input(events)) => events.map(|events| {
                let is_idle =
                    |event: &Event| matches!(event, Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved);
                self.pending.extend(events.into_iter().filter(|event| !is_idle(event)));
                self.has_asked = false;
            }),
            Ok(Message::Suspend) => self.suspend(),
            Ok(Message::Resumed) => self.retake(),
            Ok(Message::Terminate(signal)) => {
                self.ending = Some(Ok(signal));
                Ok(())
            }
            Err(RecvTimeoutError::Timeout) => return false,
            Err(RecvTimeoutError::Disconnected) => Err(io::ErrorKind::UnexpectedEof.into()),
        };
        if let Err(error) = outcome {
            self.ending.get_or_insert(Err(error));
        }
        true
    }

    fn run(&mut self, app: &mut App, commands: &[Command]) -> io::Result<()> {
        for command in commands {
            if let Err(refusal) = app.answer(command, self) {
                app.complain(&refusal);
                break;
            }
        }
        let (mut last_beat, mut is_stale) = (Instant::now(), true);
        while !app.wants_to_quit && self.ending.is_none() {
            if std::mem::take(&mut app.wants_to_suspend) {
                self.suspend()?;
            }
            match (self.mouse.replace(app.look.mouse), app.look.mouse) {
                (Some(before), now) if before == now => {}
                (_, true) => execute!(io::stdout(), event::EnableMouseCapture)?,
                (_, false) => execute!(io::stdout(), event::DisableMouseCapture)?,
            }
            if std::mem::take(&mut is_stale) {
                self.draw(&mut app.screen, &app.debugger);
            }
            if let Some(event) = self.pending.pop_front() {
                // Of a held key only the last needs drawing, and of a drag only the last needs doing.
                let is_drag = |event: &Event| matches!(event, Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Drag(_)));
                if !(is_drag(&event) && self.pending.front().is_some_and(is_drag)) {
                    app.handle(&event, self);
                    is_stale = self.pending.front() != Some(&event);
                }
                continue;
            }
            let until_beat = app.beat().map(|beat| beat.saturating_sub(last_beat.elapsed()));
            if self.receive(until_beat.or(app.has_file().then_some(DISK_PERIOD))) {
                is_stale = self.mouse.is_none();
            } else if until_beat.is_some() {
                (last_beat, is_stale) = (Instant::now(), true);
                app.play_on(self);
            } else {
                is_stale = app.watch_disk();
            }
        }
        Ok(())
    }
}

impl Host for Live {
    /// The key or click that pauses does nothing else.
    fn proceed(&mut self, screen: &mut Screen, debugger: &Debugger) -> bool {
        self.receive(Some(Duration::ZERO));
        let pauses = |event: &Event| match event {
            Event::Key(key) => key.kind != KeyEventKind::Release,
            Event::Mouse(mouse) => matches!(mouse.kind, MouseEventKind::Down(_)),
            _ => false,
        };
        let pause = self.pending.iter().position(pauses).and_then(|index| self.pending.remove(index));
        self.draw(screen, debugger);
        pause.is_none() && self.ending.is_none()
    }
}

/// Shows `app`, after the `commands`, until the user quits.
pub fn run(app: &mut App, commands: &[Command]) -> io::Result<()> {
    with_terminal(app, |live, app| live.run(app, commands))
}

fn with_terminal(app: &mut App, work: impl FnOnce(&mut Live, &mut App) -> io::Result<()>) -> io::Result<()> {
    let ((sender, messages), (ask, asked)) = (mpsc::channel(), mpsc::channel());
    let terminal = ratatui::Terminal::new(CrosstermBackend::new(io::stdout()))?;
    let mut live =
        Live { terminal, messages, ask, has_asked: false, pending: VecDeque::new(), mouse: None, ending: None };
    signals::send_to(Some(sender.clone()));
    std::thread::spawn(move || read_input(&asked, &sender));
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| take_over().and_then(|()| work(&mut live, app))));
    give_back();
    if let Some(path) = (!app.wants_to_quit).then(|| app.rescue()).flatten() {
        let notice = format!("The unsaved work is in `{}`.\n", crate::text::visible(&path.display().to_string()));
        io::Write::write_all(&mut io::stderr(), notice.as_bytes()).unwrap_or_default();
    }
    signals::send_to(None);
    // Dropping it would write to a terminal that may be gone, and panic at the failure.
    let Live { terminal, ending, .. } = live;
    std::mem::forget(terminal);
    outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))?;
    ending.transpose().map(|signal| signal.into_iter().for_each(signals::take_usual_effect))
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

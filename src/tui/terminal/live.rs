//! The event loop: it waits for input, a signal or the clock, and draws when something has changed.

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crossterm::event::{Event, MouseEventKind};

use super::display::Display;
use super::keyboard::{Keyboard, unmarked_paste};
use super::{modes, signals};
use crate::command::Command;
use crate::debugger::Scene;
use crate::tui::screen::Screen;
use crate::tui::{App, Host};

/// How often the program's file is looked at.
const DISK_PERIOD: Duration = Duration::from_millis(500);

#[derive(Debug)]
#[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has signals"))]
pub enum Message {
    Input(io::Result<Vec<Event>>),
    Suspend(i32),
    Resumed,
    Terminate(i32),
}

pub struct Live {
    display: Display,
    messages: Receiver<Message>,
    input_requests: Sender<()>,
    is_reading: bool,
    pending: VecDeque<Event>,
    /// Whether the pending events have only just come, and may be a paste.
    is_new_burst: bool,
    is_stale: bool,
    /// The terminal is given back, and the signal to stop is on its way.
    is_suspending: bool,
    /// Why the loop must end: a signal, or a terminal that has failed.
    ending: Option<io::Result<i32>>,
}

/// Reads input only when asked, so that none is taken from the shell once the debugger has closed.
fn read_input(requests: &Receiver<()>, messages: &Sender<Message>) {
    let mut keyboard = Keyboard::default();
    while requests.recv().is_ok() {
        if messages.send(Message::Input(keyboard.read_burst())).is_err() {
            return;
        }
    }
}

fn is_drag(event: &Event) -> bool {
    matches!(event, Event::Mouse(mouse) if matches!(mouse.kind, MouseEventKind::Drag(_)))
}

impl Live {
    pub fn start() -> Self {
        let (sender, messages) = mpsc::channel();
        let (input_requests, requests) = mpsc::channel();
        signals::send_to(Some(sender.clone()));
        std::thread::spawn(move || read_input(&requests, &sender));
        Self {
            display: Display::default(),
            messages,
            input_requests,
            is_reading: false,
            pending: VecDeque::new(),
            is_new_burst: false,
            is_stale: true,
            is_suspending: false,
            ending: None,
        }
    }

    /// Returns the signal that ended the loop, if one did.
    pub fn stop(self) -> io::Result<Option<i32>> {
        signals::send_to(None);
        self.ending.transpose()
    }

    pub fn run(&mut self, app: &mut App, commands: &[Command]) -> io::Result<()> {
        for command in commands {
            if !app.begin_with(command, self) {
                break;
            }
        }
        let mut last_beat = Instant::now();
        while !app.wants_to_quit && self.ending.is_none() {
            if std::mem::take(&mut app.wants_to_suspend) {
                self.suspend(app)?;
                continue;
            }
            modes::set_mouse(app.screen.look.mouse)?;
            if std::mem::take(&mut self.is_stale) {
                let (width, height) = crossterm::terminal::size()?;
                app.screen.prepare(&mut app.workspace, width, height);
                self.draw(&mut app.screen, &app.workspace.scene());
            }
            if let Some(event) = self.next_event(app) {
                app.handle(&event, self);
                // Of a held key, only the last needs drawing.
                self.is_stale = self.pending.front() != Some(&event);
            } else if app.has_unfinished_report() {
                app.continue_report(self);
                self.is_stale = true;
            } else if let Some(beat) = app.beat() {
                if !self.receive(beat.saturating_sub(last_beat.elapsed())) {
                    last_beat = Instant::now();
                    app.play_on(self);
                    self.is_stale = true;
                }
            } else if !self.receive(if app.workspace.has_file() { DISK_PERIOD } else { Duration::MAX }) {
                self.is_stale = app.watch_disk();
            }
        }
        Ok(())
    }

    fn next_event(&mut self, app: &App) -> Option<Event> {
        if std::mem::take(&mut self.is_new_burst)
            && let Some(text) = unmarked_paste(self.pending.make_contiguous(), app.takes_text())
        {
            self.pending.clear();
            return Some(Event::Paste(text));
        }
        // Of a drag, only the last place matters.
        while self.pending.len() > 1 && self.pending.iter().take(2).all(is_drag) {
            self.pending.pop_front();
        }
        self.pending.pop_front()
    }

    fn suspend(&mut self, app: &mut App) -> io::Result<()> {
        if !signals::can_suspend() {
            app.screen.say("Ctrl-Z needs a shell that can bring the debugger back, and there is none. q quits.");
            return Ok(());
        }
        // The shell takes the terminal as soon as the job stops, so it must be in order before that.
        modes::give_back();
        signals::suspend_job()?;
        self.is_suspending = true;
        while self.is_suspending && self.ending.is_none() {
            self.wait(Duration::MAX);
        }
        Ok(())
    }

    /// Asks for input, and waits for that or a signal. Returns whether one came in time.
    fn receive(&mut self, patience: Duration) -> bool {
        if !self.is_reading {
            self.is_reading = self.input_requests.send(()).is_ok();
        }
        self.wait(patience)
    }

    fn wait(&mut self, patience: Duration) -> bool {
        let outcome = match self.messages.recv_timeout(patience) {
            Ok(message) => self.take(message),
            Err(RecvTimeoutError::Timeout) => return false,
            Err(RecvTimeoutError::Disconnected) => Err(io::ErrorKind::UnexpectedEof.into()),
        };
        if let Err(error) = outcome {
            self.ending.get_or_insert(Err(error));
        }
        true
    }

    fn take(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Input(events) => {
                self.is_reading = false;
                self.is_new_burst = self.pending.is_empty();
                self.pending.extend(events?);
            }
            Message::Suspend(signal) => {
                modes::give_back();
                signals::take_usual_effect(signal);
                self.is_suspending = false;
                self.retake()?;
            }
            Message::Resumed if self.is_suspending => {}
            Message::Resumed => self.retake()?,
            Message::Terminate(signal) => self.ending = Some(Ok(signal)),
        }
        Ok(())
    }

    /// Takes the terminal again, and forgets what was on it.
    fn retake(&mut self) -> io::Result<()> {
        self.display.forget();
        self.is_stale = true;
        modes::take_over()
    }
}

impl Host for Live {
    fn proceed(&mut self, screen: &mut Screen, scene: &Scene<'_>) -> bool {
        self.receive(Duration::ZERO);
        let pause = self.pending.iter().position(|event| match event {
            Event::Key(_) => true,
            Event::Mouse(mouse) => matches!(mouse.kind, MouseEventKind::Down(_)),
            _ => false,
        });
        if let Some(index) = pause {
            self.pending.remove(index);
        }
        self.draw(screen, scene);
        pause.is_none() && self.ending.is_none()
    }

    fn has_input(&mut self) -> bool {
        self.receive(Duration::ZERO);
        !self.pending.is_empty() || self.ending.is_some()
    }

    fn draw(&mut self, screen: &mut Screen, scene: &Scene<'_>) {
        if let Err(error) = self.display.draw(|area| screen.draw(scene, area)) {
            self.ending.get_or_insert(Err(error));
        }
    }
}

//! `calculist repl`: the `>>` shell.

mod helper;

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use helper::Helper;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::streams::Streams;
use super::{Outcome, debug};
use crate::debugger::Points;
use crate::diagnostic::{Code, Diagnostic};
use crate::session::{Console, Script, Session, Settings, awaits_file_name, reason};
use crate::syntax::is_complete;
use crate::text::{LARGEST_SOURCE, TextFile};
use crate::tui::{App, Look};

const GREETING: [&str; 3] = [
    "End a statement with `;`, as in `half(n): n/2;` and `^half(7);`.",
    "`!debug on;` steps through what follows, Tab after `!` lists such commands,",
    "and `halt` leaves.",
];

/// What people type to find their way in a shell. None is a statement.
fn plea(text: &str) -> Option<&str> {
    Some(text.trim().trim_start_matches('!').trim_end_matches(';'))
        .filter(|word| matches!(*word, "help" | "quit" | "exit"))
}

/// Whether the lines typed so far can be run.
fn is_ready(text: &str) -> bool {
    let mut lines = text.trim_end().rsplitn(2, '\n');
    let names_a_file = lines.nth(1).is_some_and(awaits_file_name);
    names_a_file || is_complete(text) && !awaits_file_name(text)
}

fn unreadable(reason: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(Code::File, format!("cannot read the input: {reason}"))
}

struct Shell<'a> {
    session: Session,
    streams: &'a mut Streams,
    /// Present if there is a terminal to debug on.
    look: Option<Look>,
    /// Kept from one debugged statement to the next.
    points: Points,
    entries: usize,
    has_guessed_encoding: bool,
}

pub fn shell(settings: &Settings, look: Look, streams: &mut Streams) -> Outcome {
    let is_interactive = io::stdin().is_terminal();
    look.load_theme()?;
    let look = (is_interactive && debug::has_screen()).then_some(look);
    let mut shell = Shell {
        session: Session::new(settings)?,
        streams,
        look,
        points: Points::default(),
        entries: 0,
        has_guessed_encoding: false,
    };
    shell.session.load_utilities(shell.streams);
    if is_interactive {
        shell.converse().map_err(unreadable).map(|()| false)
    } else {
        shell.read_pipe().map_err(|error| unreadable(reason(&error))).map(|()| shell.session.failures > 0)
    }
}

fn history_file() -> Option<PathBuf> {
    let given = std::env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let folder = given.or_else(dirs::state_dir).or_else(dirs::data_local_dir)?.join("calculist");
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

impl Shell<'_> {
    fn is_done(&self) -> bool {
        self.session.halted || self.streams.is_broken()
    }

    fn greet(&mut self) {
        self.streams.notice(concat!("calculist ", env!("CARGO_PKG_VERSION")));
        GREETING.into_iter().for_each(|line| self.streams.notice(line));
    }

    fn converse(&mut self) -> rustyline::Result<()> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(2000)?.build();
        let mut editor: Editor<Helper, FileHistory> = Editor::with_config(config)?;
        // The shell is of use without a history, so a file that cannot be read or written is passed over.
        let history = history_file();
        history.iter().for_each(|path| editor.load_history(path).unwrap_or_default());
        signal_hook::flag::register(signal_hook::consts::SIGINT, self.streams.interrupt.clone())?;
        self.greet();
        self.run_loaded();
        while !self.is_done() {
            editor.set_helper(Some(Helper { names: self.session.program.symbols.names().collect() }));
            match editor.readline(">> ") {
                Ok(text) => {
                    editor.add_history_entry(text.trim())?;
                    history.iter().for_each(|path| editor.append_history(path).unwrap_or_default());
                    match plea(&text) {
                        Some("help") => self.greet(),
                        Some(_) => break,
                        None => self.enter(&text),
                    }
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    self.streams.notice("That was not UTF-8 text, so it is dropped.");
                }
                Err(ReadlineError::Eof) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Answers each statement as soon as it is whole, so that another program can hold a conversation.
    fn read_pipe(&mut self) -> io::Result<()> {
        let mut input = io::stdin().lock();
        self.run_loaded();
        // UTF-16 cannot be cut at newline bytes.
        if input.fill_buf()?.iter().take(4).any(|byte| matches!(byte, 0 | 0xFE | 0xFF)) {
            let text = self.text_of(TextFile::read_from(input, LARGEST_SOURCE)?);
            self.enter(&text);
            return Ok(());
        }
        let (mut text, mut line, mut next_try) = (String::new(), Vec::new(), 0);
        while !self.is_done() && input.by_ref().take(LARGEST_SOURCE + 1).read_until(b'\n', &mut line)? > 0 {
            text += &self.text_of(TextFile::decode(std::mem::take(&mut line)));
            if text.len() as u64 > LARGEST_SOURCE {
                return Err(io::Error::other(format!(
                    "a statement is larger than the limit of {} MiB",
                    LARGEST_SOURCE >> 20
                )));
            }
            // A very long statement is looked at ever less often, or reading it would take quadratic time.
            if text.len() >= next_try {
                if is_ready(&text) {
                    self.enter(&std::mem::take(&mut text));
                }
                next_try = if text.len() > 64 << 10 { text.len() + text.len() / 8 } else { 0 };
            }
        }
        if !self.is_done() {
            self.enter(&text);
        }
        Ok(())
    }

    /// A pipe is decoded piece by piece, and the user hears of the first guess only.
    fn text_of(&mut self, piece: TextFile) -> String {
        if !self.has_guessed_encoding
            && let Some(notice) = piece.format.notice(&format!("<input {}>", self.entries + 1))
        {
            self.has_guessed_encoding = true;
            self.streams.notice(&notice);
        }
        piece.text
    }

    fn enter(&mut self, text: &str) {
        self.entries += 1;
        self.session.load(&Script::new(&format!("<input {}>", self.entries), text));
        self.run_loaded();
    }

    fn run_loaded(&mut self) {
        self.streams.interrupt.store(false, Ordering::Relaxed);
        while let Some(run) = self.session.next_run(self.streams) {
            if let Some(look) = self.look.clone().filter(|_| self.session.debug && !run.is_declaration) {
                self.streams.flush();
                // The debugger runs a copy. Whichever of the two gets there first writes the statement's file.
                self.session.start_recording();
                let shown = App::attach(&mut self.session, self.points.clone(), look).and_then(|mut app| {
                    let shown = debug::show(&mut app, &[]);
                    self.points = app.take_points();
                    shown
                });
                if let Err(error) = shown {
                    self.streams.report(error, &self.session.sources);
                }
            }
            self.session.complete_run(self.streams);
            self.session.stop_recording(self.streams);
        }
        self.streams.flush();
    }
}

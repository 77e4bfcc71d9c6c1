//! `calculist repl`: the `>>` shell.

mod helper;

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::PathBuf;

use anyhow::{Context, ensure};
use helper::Helper;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Editor};

use super::environment::{has_line_editing, has_screen, state_folder};
use super::streams::Streams;
use super::{Verdict, diagnose};
use crate::debugger::Points;
use crate::dialect::Dialect;
use crate::session::{Console, Script, Session, Settings};
use crate::syntax::{awaits_file_name, is_complete, spelling};
use crate::text::{LARGEST_SOURCE, TextFile};
use crate::tui::{App, Look, terminal};

const PROMPT: &str = ">> ";

fn greeting(dialect: Dialect) -> [String; 3] {
    let half = spelling::definition(dialect, "half(n)", "n/2");
    [
        format!("End a statement with `;`, as in `{half};` and `^half(7);`."),
        "`!debug on;` steps through what follows, `!!;` lists such commands,".to_owned(),
        "and `halt` leaves.".to_owned(),
    ]
}

/// What people type to find their way in a shell. None is a statement.
enum ShellWord {
    Help,
    Quit,
}

fn shell_word(text: &str) -> Option<ShellWord> {
    match text.trim().trim_start_matches('!').trim_end_matches(';') {
        "help" => Some(ShellWord::Help),
        "quit" | "exit" => Some(ShellWord::Quit),
        _ => None,
    }
}

/// Whether the lines typed so far can be run.
fn is_ready(text: &str) -> bool {
    let mut lines = text.trim_end().rsplitn(2, '\n');
    let names_a_file = lines.nth(1).is_some_and(awaits_file_name);
    names_a_file || is_complete(text) && !awaits_file_name(text)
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

pub fn shell(settings: &Settings, look: Look, streams: &mut Streams) -> anyhow::Result<Verdict> {
    let is_interactive = io::stdin().is_terminal();
    look.load_theme()?;
    let look = (is_interactive && has_screen()).then_some(look);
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
        shell.converse().context("cannot read the input")?;
        Ok(Verdict::Success)
    } else {
        shell.read_pipe().context("cannot read the input")?;
        Ok(Verdict::failure_if(shell.session.failures() > 0))
    }
}

fn history_file() -> Option<PathBuf> {
    let folder = state_folder()?;
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

/// The prompt is no result, so it stays out of a file that standard output goes to.
fn read_entry(editor: &mut Editor<Helper, FileHistory>) -> rustyline::Result<String> {
    if has_line_editing() || io::stdout().is_terminal() {
        return editor.readline(PROMPT);
    }
    io::stderr().write_all(PROMPT.as_bytes())?;
    editor.readline("")
}

impl Shell<'_> {
    fn is_done(&self) -> bool {
        self.session.has_halted() || self.streams.is_broken()
    }

    fn greet(&mut self) {
        self.streams.notice(concat!("calculist ", env!("CARGO_PKG_VERSION")));
        for line in greeting(self.session.dialect()) {
            self.streams.notice(&line);
        }
    }

    fn converse(&mut self) -> anyhow::Result<()> {
        let behavior = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config =
            Config::builder().behavior(behavior).completion_type(CompletionType::List).max_history_size(2000)?.build();
        let mut editor: Editor<Helper, FileHistory> = Editor::with_config(config)?;
        // The shell is of use without a history, so a file that cannot be read or written is passed over.
        let history = history_file();
        if let Some(path) = &history {
            let _ = editor.load_history(path);
        }
        self.streams.catch_interrupts()?;
        self.greet();
        self.run_loaded();
        while !self.is_done() {
            let names = self.session.program().symbols.names().collect();
            editor.set_helper(Some(Helper { names, dialect: self.session.dialect() }));
            match read_entry(&mut editor) {
                Ok(text) => {
                    editor.add_history_entry(text.trim())?;
                    if let Some(path) = &history {
                        let _ = editor.append_history(path);
                    }
                    match shell_word(&text) {
                        Some(ShellWord::Help) => self.greet(),
                        Some(ShellWord::Quit) => break,
                        None => self.enter(&text),
                    }
                }
                Err(ReadlineError::Interrupted) => {}
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    self.streams.notice("That was not UTF-8 text, so it is dropped.");
                }
                Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Io(error)) => return Err(error.into()),
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    /// Answers each statement as soon as it is whole, so that another program can hold a conversation.
    fn read_pipe(&mut self) -> anyhow::Result<()> {
        // Standard input is never kept locked, since a statement may read the lines that follow it.
        self.run_loaded();
        // UTF-16 cannot be cut at newline bytes.
        let is_utf16 = io::stdin().lock().fill_buf()?.iter().take(4).any(|byte| matches!(byte, 0 | 0xFE | 0xFF));
        if is_utf16 {
            let text = self.text_of(TextFile::read_from(io::stdin(), LARGEST_SOURCE)?);
            self.enter(&text);
            return Ok(());
        }
        let mut text = String::new();
        let mut line = Vec::new();
        let mut next_try = 0;
        while !self.is_done() && io::stdin().lock().take(LARGEST_SOURCE + 1).read_until(b'\n', &mut line)? > 0 {
            text += &self.text_of(TextFile::decode(std::mem::take(&mut line)));
            ensure!(
                text.len() as u64 <= LARGEST_SOURCE,
                "a statement is larger than the limit of {} MiB",
                LARGEST_SOURCE >> 20
            );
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
        self.session.load_entry(&Script::new(&format!("<input {}>", self.entries), text));
        self.run_loaded();
    }

    fn debug_statement(&mut self, look: Look) -> anyhow::Result<()> {
        let mut app = App::attach(&mut self.session, self.points.clone(), look)?;
        let shown = terminal::run(&mut app, &[]);
        self.points = app.take_points();
        shown
    }

    fn run_loaded(&mut self) {
        self.streams.forget_interrupt();
        while let Some(run) = self.session.next_run(self.streams) {
            if self.session.wants_debugger()
                && !run.is_declaration
                && let Some(look) = self.look.clone()
            {
                self.streams.flush();
                // The debugger runs a copy. Whichever of the two gets there first writes the statement's file.
                self.session.start_recording();
                if let Err(error) = self.debug_statement(look) {
                    self.streams.report(diagnose(&error), self.session.sources());
                }
            }
            self.session.complete_run(self.streams);
            self.session.stop_recording(self.streams);
        }
        self.streams.end_open_line();
    }
}

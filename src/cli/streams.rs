//! The console of `run` and the shell: results to standard output, all else to standard error.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::environment::is_colour_wanted;
use super::input::has_typed_a_line;
use super::{Verdict, diagnose};
use crate::diagnostic::Diagnostic;
use crate::session::{Console, InputLine};
use crate::text::{Sources, visible};

pub struct Streams {
    out: BufWriter<Stdout>,
    /// Set by Ctrl-C in the shell.
    interrupt: Arc<AtomicBool>,
    /// Why standard output takes no more. After that, the program is stopped and nothing else is reported.
    broken: Option<io::Error>,
    /// The last text printed has no line end.
    is_line_open: bool,
}

impl Streams {
    pub fn new() -> Self {
        Self { out: BufWriter::new(io::stdout()), interrupt: Arc::default(), broken: None, is_line_open: false }
    }

    /// From now on Ctrl-C stops the statement that is running, and not the process.
    pub fn catch_interrupts(&self) -> io::Result<()> {
        let interrupt = Arc::clone(&self.interrupt);
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGINT, interrupt)?;
        // The C library there only imitates signals, and signal-hook crashes with Wine's.
        #[cfg(windows)]
        ctrlc::set_handler(move || interrupt.store(true, Ordering::Relaxed)).map_err(io::Error::other)?;
        Ok(())
    }

    pub fn forget_interrupt(&self) {
        self.interrupt.store(false, Ordering::Relaxed);
    }

    pub fn flush(&mut self) {
        if self.broken.is_none() {
            self.broken = self.out.flush().err();
        }
    }

    pub fn is_broken(&self) -> bool {
        self.broken.is_some()
    }

    /// Writes text that is no program's output, and leaves any failure to [`Streams::finish`].
    pub fn write(&mut self, text: &str) {
        let _ = self.print(text);
    }

    /// On a terminal, moves on from what `>( )` has left, which a prompt would write over and an error run into.
    pub fn end_open_line(&mut self) {
        self.flush();
        if std::mem::take(&mut self.is_line_open) && io::stdout().is_terminal() {
            self.write("\n");
            self.flush();
        }
    }

    fn complain(&mut self, text: &str) {
        self.end_open_line();
        if self.broken.is_none() {
            // With standard error gone there is nobody left to tell.
            let _ = io::stderr().write_all(text.as_bytes());
        }
    }

    /// The exit status. A closed pipe ends quietly; any other failure to write is an error.
    pub fn finish(mut self, verdict: Verdict) -> ExitCode {
        self.flush();
        match self.broken.take() {
            None if verdict == Verdict::Success => ExitCode::SUCCESS,
            None => ExitCode::FAILURE,
            Some(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
            Some(error) => {
                let diagnostic = diagnose(&anyhow::Error::new(error).context("cannot write the output"));
                let _ = io::stderr().write_all(rendered(&diagnostic, &Sources::default()).as_bytes());
                ExitCode::FAILURE
            }
        }
    }
}

fn rendered(diagnostic: &Diagnostic, sources: &Sources) -> String {
    diagnostic.render(sources, io::stderr().is_terminal() && is_colour_wanted())
}

impl Console for Streams {
    fn print(&mut self, text: &str) -> io::Result<()> {
        if self.broken.is_none() {
            self.broken = self.out.write_all(text.as_bytes()).err();
        }
        if !text.is_empty() {
            self.is_line_open = !text.ends_with('\n');
        }
        // The line end of an interrupted statement still goes out.
        if self.broken.is_some() || text != "\n" && self.interrupt.load(Ordering::Relaxed) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(())
    }

    fn notice(&mut self, text: &str) {
        self.complain(&format!("{}\n", visible(text)));
    }

    fn report(&mut self, diagnostic: Diagnostic, sources: &Sources) {
        self.complain(&rendered(&diagnostic, sources));
    }

    fn read_line(&mut self) -> Option<InputLine> {
        while !self.is_interrupted() {
            if !io::stdin().is_terminal() || has_typed_a_line() {
                let line = InputLine::read_from(&mut io::stdin().lock());
                if line != InputLine::EndOfInput && io::stdin().is_terminal() {
                    // The terminal has shown the Enter.
                    self.is_line_open = false;
                }
                return Some(line);
            }
        }
        None
    }

    fn is_interrupted(&mut self) -> bool {
        self.flush();
        self.broken.is_some() || self.interrupt.load(Ordering::Relaxed)
    }
}

//! The console of `run` and the shell: results to standard output, all else to standard error.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::diagnostic::{Code, Diagnostic};
use crate::session::{Console, reason};
use crate::text::{Sources, visible};

pub fn is_colour_wanted() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && std::env::var("TERM").as_deref() != Ok("dumb")
}

pub struct Streams {
    out: BufWriter<Stdout>,
    colour: bool,
    /// Set by Ctrl-C in the shell.
    pub interrupt: Arc<AtomicBool>,
    /// Why standard output takes no more. After that, the program is stopped and nothing else is reported.
    broken: Option<io::Error>,
}

impl Streams {
    pub fn new() -> Self {
        let colour = io::stderr().is_terminal() && is_colour_wanted();
        Self { out: BufWriter::new(io::stdout()), colour, interrupt: Arc::default(), broken: None }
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
        self.print(text).unwrap_or_default();
    }

    fn complain(&mut self, text: &str) {
        self.flush();
        if self.broken.is_none() {
            // With standard error gone there is nobody left to tell.
            io::stderr().write_all(text.as_bytes()).unwrap_or_default();
        }
    }

    /// The exit status. A closed pipe ends quietly; any other failure to write is an error.
    pub fn finish(mut self, failed: bool) -> u8 {
        self.flush();
        match self.broken.take() {
            None => u8::from(failed),
            Some(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
            Some(error) => {
                let error = Diagnostic::new(Code::File, format!("cannot write the output: {}", reason(&error)));
                io::stderr().write_all(error.render(&Sources::default(), self.colour).as_bytes()).unwrap_or_default();
                1
            }
        }
    }
}

impl Console for Streams {
    fn print(&mut self, text: &str) -> io::Result<()> {
        if self.broken.is_none() {
            self.broken = self.out.write_all(text.as_bytes()).err();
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
        self.complain(&diagnostic.render(sources, self.colour));
    }

    fn is_interrupted(&mut self) -> bool {
        self.flush();
        self.broken.is_some() || self.interrupt.load(Ordering::Relaxed)
    }
}

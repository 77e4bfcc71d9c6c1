//! What the program has printed and reported, each piece with the clop at which it did.

use std::collections::VecDeque;
use std::io;

use crate::diagnostic::Diagnostic;
use crate::session::Console;
use crate::text::Sources;

/// Bytes that are kept. Past this the oldest go.
const KEPT: usize = 8 << 20;
/// Bytes taken at one clop. Shared lists can print without end.
const AT_ONCE: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq)]
pub enum Voice {
    Program,
    /// A line that the program has read.
    Input,
    Notice,
    Error(Diagnostic),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Passage {
    pub clop: u64,
    pub voice: Voice,
    pub text: String,
}

#[derive(Debug, Default)]
pub struct Transcript {
    passages: VecDeque<Passage>,
    bytes: usize,
    /// Whether passages have been dropped from the front.
    is_cut: bool,
    /// The clop that new passages belong to, and the bytes printed at it.
    clop: u64,
    taken: usize,
    /// The first error of each clop that has one.
    errors: VecDeque<(u64, Diagnostic)>,
}

impl Transcript {
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    pub(super) fn begin(&mut self, clop: u64) {
        self.clop = clop;
        self.taken = 0;
    }

    /// Moves what belongs to the present clop back to `clop`.
    pub(super) fn backdate(&mut self, clop: u64) {
        for passage in self.passages.iter_mut().rev().take_while(|passage| passage.clop == self.clop) {
            passage.clop = clop;
        }
        for (at, _) in self.errors.iter_mut().rev().take_while(|(at, _)| *at == self.clop) {
            *at = clop;
        }
    }

    /// The passages up to `clop`, oldest first.
    pub fn until(&self, clop: u64) -> impl DoubleEndedIterator<Item = &Passage> {
        self.passages.range(..self.passages.partition_point(|passage| passage.clop <= clop))
    }

    pub fn first_after(&self, clop: u64) -> Option<&Passage> {
        self.passages.get(self.passages.partition_point(|passage| passage.clop <= clop))
    }

    pub fn error_at(&self, clop: u64) -> Option<&Diagnostic> {
        let (at, error) = self.errors.get(self.errors.partition_point(|(at, _)| *at < clop))?;
        (*at == clop).then_some(error)
    }

    pub fn error_clops(&self) -> impl Iterator<Item = u64> {
        self.errors.iter().map(|(clop, _)| *clop)
    }

    fn add(&mut self, voice: Voice, text: &str) {
        match self.passages.back_mut() {
            Some(last) if last.clop == self.clop && last.voice == voice && !matches!(voice, Voice::Error(_)) => {
                last.text.push_str(text)
            }
            _ => self.passages.push_back(Passage { clop: self.clop, voice, text: text.to_owned() }),
        }
        self.bytes += text.len();
        while self.bytes > KEPT && self.passages.len() > 1 {
            self.bytes -= self.passages.pop_front().map_or(0, |oldest| oldest.text.len());
            self.is_cut = true;
        }
    }
}

impl Console for Transcript {
    fn print(&mut self, text: &str) -> io::Result<()> {
        let room = AT_ONCE.checked_sub(self.taken).ok_or(io::ErrorKind::FileTooLarge)?;
        self.add(Voice::Program, &text[..text.floor_char_boundary(room)]);
        self.taken += text.len();
        if self.taken > AT_ONCE {
            self.notice("… the rest is too long to keep; `calculist run` prints it all");
        }
        Ok(())
    }

    /// The line belongs to the read, which begins at the present clop.
    fn echo(&mut self, line: &str) {
        self.clop += 1;
        self.add(Voice::Input, &format!("{}\n", &line[..line.floor_char_boundary(AT_ONCE)]));
        self.clop -= 1;
    }

    fn notice(&mut self, text: &str) {
        self.add(Voice::Notice, &format!("{text}\n"));
    }

    fn report(&mut self, diagnostic: Diagnostic, sources: &Sources) {
        if self.error_at(self.clop).is_none() {
            self.errors.push_back((self.clop, diagnostic.clone()));
        }
        let text = diagnostic.render(sources, false);
        self.add(Voice::Error(diagnostic), &text);
    }
}

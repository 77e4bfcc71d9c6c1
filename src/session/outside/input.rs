//! The lines of the console and the times of the clock: where they come from, and the record of them.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use super::Outside;
use crate::machine::{TapePosition, now};
use crate::session::Settings;
use crate::text::{LARGEST_SOURCE, TextFile};

/// How long a run that is ahead of its user waits for a pipe's next line.
const PATIENCE: Duration = Duration::from_millis(200);
/// Lines that are taken from a pipe before the program asks for them.
const READ_AHEAD: usize = 1024;

/// What a read of the console gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputLine {
    /// Without its line end.
    Text(String),
    EndOfInput,
}

impl InputLine {
    /// A line too long for a program's text is cut into several. A stream that cannot be read has ended.
    pub fn read_from(stream: &mut impl BufRead) -> Self {
        let mut bytes = Vec::new();
        match stream.take(LARGEST_SOURCE).read_until(b'\n', &mut bytes) {
            Ok(0) | Err(_) => Self::EndOfInput,
            Ok(_) => Self::Text(TextFile::decode(bytes).text.trim_end_matches('\n').to_owned()),
        }
    }
}

/// Lines that come without anyone being asked.
#[derive(Debug, Default)]
enum LineSupply {
    #[default]
    None,
    Text {
        text: Arc<str>,
        offset: usize,
    },
    /// Standard input, which is left alone until a program wants a line.
    UnopenedPipe,
    Pipe(Receiver<InputLine>),
}

impl LineSupply {
    fn next(&mut self, patience: Duration) -> Option<InputLine> {
        match self {
            LineSupply::None => None,
            LineSupply::Text { text, offset } => {
                let mut rest = &text.as_bytes()[*offset..];
                let line = InputLine::read_from(&mut rest);
                *offset = text.len() - rest.len();
                Some(line)
            }
            LineSupply::UnopenedPipe => {
                *self = LineSupply::Pipe(read_in_the_background());
                self.next(patience)
            }
            LineSupply::Pipe(lines) => match lines.recv_timeout(patience) {
                Ok(line) => Some(line),
                Err(RecvTimeoutError::Disconnected) => Some(InputLine::EndOfInput),
                Err(RecvTimeoutError::Timeout) => None,
            },
        }
    }
}

/// A thread does the waiting, so that a silent pipe cannot hang the screen.
fn read_in_the_background() -> Receiver<InputLine> {
    let (sender, receiver) = sync_channel(READ_AHEAD);
    std::thread::spawn(move || {
        loop {
            let line = InputLine::read_from(&mut io::stdin().lock());
            if line == InputLine::EndOfInput || sender.send(line).is_err() {
                break;
            }
        }
    });
    receiver
}

/// Each line and time goes by its place on the machine's tape.
#[derive(Debug, Default)]
pub(super) struct InputRecord {
    supply: LineSupply,
    lines: BTreeMap<usize, InputLine>,
    times: BTreeMap<usize, i64>,
}

impl InputRecord {
    pub fn new(settings: &Settings) -> Self {
        let supply = match &settings.input {
            Some(text) => LineSupply::Text { text: Arc::clone(text), offset: 0 },
            None if settings.has_piped_input => LineSupply::UnopenedPipe,
            None => LineSupply::None,
        };
        Self { supply, ..Self::default() }
    }
}

impl Outside {
    /// The line that an earlier run read at this `place`, or else one from the supply. `None` if someone must be asked.
    pub fn line(&self, place: usize) -> Option<InputLine> {
        if let Some(recorded) = self.input.borrow().lines.get(&place) {
            return Some(recorded.clone());
        }
        let line = self.input.borrow_mut().supply.next(PATIENCE)?;
        self.record_line(place, &line);
        Some(line)
    }

    pub fn record_line(&self, place: usize, line: &InputLine) {
        if self.record().is_some() {
            self.input.borrow_mut().lines.insert(place, line.clone());
        }
    }

    pub fn has_line_supply(&self) -> bool {
        !matches!(self.input.borrow().supply, LineSupply::None)
    }

    pub fn has_input_from(&self, place: TapePosition) -> bool {
        let input = self.input.borrow();
        input.lines.range(place.lines..).next().is_some() || input.times.range(place.times..).next().is_some()
    }

    /// The supply goes too, so that the user is asked from there on.
    pub fn forget_input_from(&self, place: TapePosition) {
        let mut input = self.input.borrow_mut();
        input.lines.retain(|at, _| *at < place.lines);
        input.times.retain(|at, _| *at < place.times);
        input.supply = LineSupply::None;
    }

    /// The clock is read afresh.
    pub fn take_lines_of(&mut self, other: &Outside) {
        self.input = Rc::clone(&other.input);
        self.input.borrow_mut().times.clear();
    }

    pub fn time(&self, place: usize) -> i64 {
        if self.record().is_none() {
            return now();
        }
        *self.input.borrow_mut().times.entry(place).or_insert_with(now)
    }
}

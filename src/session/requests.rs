//! Answers the machine when it needs a line of the console or the time.

use super::{Console, InputLine, Session};
use crate::machine::{Fault, Request, TapePosition};

impl Session {
    /// Whether the machine needs a line that has been neither recorded nor supplied, so that someone must be asked.
    pub fn waits_for_input(&self) -> bool {
        self.machine.request() == Some(Request::Line)
    }

    /// Does what can be done without asking anyone.
    pub(super) fn answer_request(&mut self, console: &mut dyn Console) {
        match self.machine.request() {
            Some(Request::Clock) => {
                self.machine.tape().push_time(self.outside.time(self.machine.tape_position().times))
            }
            Some(Request::Line) => {
                if let Some(line) = self.supplied_line() {
                    self.put_on_tape(&line, console);
                }
            }
            None => {}
        }
    }

    /// The line that the machine waits for, from the record, or from `--input` or a pipe if it has come.
    pub fn supplied_line(&self) -> Option<InputLine> {
        self.outside.line(self.machine.tape_position().lines)
    }

    pub fn has_line_supply(&self) -> bool {
        self.outside.has_line_supply()
    }

    /// Whether the record has a line or a time that is read at `place` or later.
    pub fn has_input_from(&self, place: TapePosition) -> bool {
        self.outside.has_input_from(place)
    }

    /// A fork that has read past `place` no longer agrees with the record.
    pub fn forget_input_from(&self, place: TapePosition) {
        self.outside.forget_input_from(place);
    }

    /// For an edited program, which is given the same lines again.
    pub fn take_lines_of(&mut self, other: &Session) {
        self.outside.take_lines_of(&other.outside);
    }

    /// Gives the line that the machine waits for.
    pub fn give_line(&mut self, line: &InputLine, console: &mut dyn Console) {
        self.outside.record_line(self.machine.tape_position().lines, line);
        self.put_on_tape(line, console);
    }

    fn put_on_tape(&mut self, line: &InputLine, console: &mut dyn Console) {
        match line {
            InputLine::Text(text) => {
                self.machine.tape().push_line(text);
                console.echo(text);
            }
            InputLine::EndOfInput => self.machine.tape().push_end_of_input(),
        }
    }

    pub(super) fn ask_for_line(&mut self, console: &mut dyn Console) {
        match console.read_line() {
            Some(line) => self.give_line(&line, console),
            None => self.machine.abort(Fault::Interrupted),
        }
    }
}

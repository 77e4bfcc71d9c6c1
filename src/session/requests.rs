//! Answers the machine when it needs a line of the console or the time.

use super::{Console, InputLine, Session};
use crate::machine::{Fault, Request};

impl Session {
    /// Whether the machine needs a line that has been neither recorded nor supplied, so that someone must be asked.
    pub fn waits_for_input(&self) -> bool {
        self.machine.request() == Some(Request::Line)
    }

    /// Does what can be done without asking anyone.
    pub(super) fn answer_request(&mut self, console: &mut dyn Console) {
        let place = self.machine.tape_position();
        match self.machine.request() {
            Some(Request::Clock) => self.machine.tape().push_time(self.outside.time(place.times)),
            Some(Request::Line) => {
                if let Some(line) = self.outside.line(place.lines) {
                    self.put_on_tape(&line, console);
                }
            }
            None => {}
        }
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

//! A timeline that has run into a read of the console ends there, until it is given the line.

use super::{Pace, Timeline};
use crate::machine::TapePosition;
use crate::session::InputLine;

impl Timeline {
    /// Whether the frontier is a read that has no line yet.
    pub fn is_frontier_waiting(&self) -> bool {
        self.is_frontier_waiting
    }

    /// Whether the machine is at that read.
    #[inline]
    pub fn waits_for_input(&self) -> bool {
        self.is_frontier_waiting && self.now() == self.frontier && self.is_running()
    }

    /// The machine must be at the read that waits.
    pub fn give_line(&mut self, line: &InputLine) {
        self.transcript.begin(self.frontier);
        self.session.give_line(line, &mut self.transcript);
        self.is_frontier_waiting = false;
    }

    /// If a pipe is to give the line that the machine waits for, waits until it does. Tells whether it has.
    pub fn wait_for_pipe(&mut self, pace: &mut Pace<'_>) -> bool {
        while self.session.has_line_supply() {
            if let Some(line) = self.session.supplied_line() {
                self.give_line(&line);
                return true;
            }
            if pace.look(self).is_err() {
                break;
            }
        }
        false
    }

    /// How many lines and times the run has read by now.
    pub fn input_read(&self) -> TapePosition {
        self.machine().tape_position()
    }
}

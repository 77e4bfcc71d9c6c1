//! Finds a moment of one run in another that differs only in whether tail calls are on.
//!
//! Both runs do the same work and make the same calls. They differ only in the returns that a tail call saves, so
//! a moment is named by its statement and a count of the other landmarks.

use super::{Interrupted, Landmark, Pace, Paced, Timeline, Work};

impl Timeline {
    /// Takes `other` to the moment that is `clop` here. The machine must be at `clop`, and is moved.
    pub fn align(&mut self, clop: u64, other: &mut Timeline, pace: &mut Pace<'_>) -> Paced {
        pace.begin(Work::FindingSameCall);
        let Some(segment) = self.segment() else { return Ok(()) };
        let mut landmarks: u64 = 0;
        let mut number = u64::MAX;
        if !self.has_ended() {
            number = segment.run.number;
            self.seek(segment.start);
            while self.now() < clop {
                if self.step_to_common_landmark() && self.now() <= clop {
                    landmarks += 1;
                }
                pace.step(self)?;
            }
        }
        if other.run_to_statement(|run| run.number >= number, pace).is_interrupted() {
            return Err(Interrupted);
        }
        while landmarks > 0 && other.is_running() && !other.waits_for_input() {
            if other.step_to_common_landmark() {
                landmarks -= 1;
            }
            pace.step(other)?;
        }
        Ok(())
    }

    /// Runs one instruction, and tells whether it was a landmark that both runs have.
    fn step_to_common_landmark(&mut self) -> bool {
        let Some(executed) = self.step() else { return false };
        match Landmark::of(self.program(), executed) {
            Some(Landmark::Return) => {
                let call = self.machine().upcoming().and_then(|(next, _)| self.program().info.call_at(next.offset(-1)));
                call.is_none_or(|call| !call.is_tail())
            }
            landmark => landmark.is_some(),
        }
    }
}

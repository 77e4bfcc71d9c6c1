//! What the debugger does with the record of the outside.

use super::{Console, Session, WriteReport};

impl Session {
    /// From here on, this session and its forks read each file once, and hold what they write.
    pub fn start_recording(&mut self) {
        self.outside.start_recording();
    }

    /// Makes the writes that are still held, and goes back to reading and writing at once.
    pub fn stop_recording(&mut self, console: &mut dyn Console) {
        for failure in self.outside.release_writes(u64::MAX, Some(true)).failures {
            self.reject(failure, console);
        }
        self.outside.stop_recording();
    }

    /// For a session that runs the same program again, perhaps with more statements at its end.
    pub fn share_record_of(&mut self, other: &Session) {
        self.outside.share_record_of(&other.outside);
    }

    /// Makes the held writes of the statements before the one with this [`super::Run::number`].
    ///
    /// `consent` is the user's answer, once a report has said that the program would overwrite its own source.
    pub fn release_writes(&self, number: u64, consent: Option<bool>) -> WriteReport {
        self.outside.release_writes(number, consent)
    }
}

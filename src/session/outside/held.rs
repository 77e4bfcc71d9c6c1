//! Writes that wait until the user of the debugger has passed their statement.

use std::path::Path;
use std::rc::Rc;

use super::files::cannot_write;
use super::{Delivery, Outside};
use crate::diagnostic::Diagnostic;
use crate::text::{Destination, FileIdentity, write_atomically};

#[derive(Debug, PartialEq, Eq)]
pub(super) struct HeldWrite {
    statement: u64,
    name: String,
    text: Rc<str>,
}

/// What the user should know after held writes were made.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WriteReport {
    pub failures: Vec<Diagnostic>,
    /// The name by which the program would overwrite its own source. That write waits for the user's answer.
    pub own_source: Option<String>,
}

impl Outside {
    pub(super) fn hold(&mut self, statement: u64, name: &str, text: String, destination: &Destination) -> Delivery {
        let text: Rc<str> = text.into();
        if let Destination::File(path) = destination {
            self.contents.insert(FileIdentity::of(path), Rc::clone(&text));
        }
        self.held.push(Rc::new(HeldWrite { statement, name: name.to_owned(), text }));
        if self.is_own_source(name) { Delivery::HeldForConsent } else { Delivery::Held }
    }

    fn is_own_source(&self, name: &str) -> bool {
        let Some(program) = &self.program else { return false };
        FileIdentity::of(program) == FileIdentity::of(Path::new(name))
    }

    /// Makes the writes of the statements before the one with this `number`, each once however often it is run.
    ///
    /// A write over the program's own source is made or dropped as `consent` says. With no answer it stops the work.
    pub fn release_writes(&self, number: u64, consent: Option<bool>) -> WriteReport {
        let mut report = WriteReport::default();
        let Some(record) = self.record() else { return report };
        let settled = &mut record.borrow_mut().settled;
        for (index, write) in self.held.iter().enumerate().take_while(|(_, write)| write.statement < number) {
            match settled.get_mut(index) {
                Some(earlier) if Rc::ptr_eq(earlier, write) => continue,
                Some(earlier) if earlier == write => {
                    // Next time the texts need not be compared.
                    *earlier = Rc::clone(write);
                    continue;
                }
                // This run has gone another way than the one before it, so from here on its writes are new.
                _ => settled.truncate(index),
            }
            let is_allowed = if self.is_own_source(&write.name) { consent } else { Some(true) };
            let Some(is_allowed) = is_allowed else {
                report.own_source = Some(write.name.clone());
                break;
            };
            if is_allowed && let Err(error) = write_atomically(Path::new(&write.name), write.text.as_bytes()) {
                report.failures.push(cannot_write(&write.name, &error));
            }
            settled.push(Rc::clone(write));
        }
        report
    }
}

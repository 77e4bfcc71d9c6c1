//! What has been printed and reported up to a moment.

use std::fmt;

use super::{DETAIL, Moment};
use crate::diagnostic::Diagnostic;
use crate::timeline::Voice;
use crate::values::ValueTree;

/// Bytes that are read, counted back from the moment.
const MOST_BYTES: usize = 32 << 10;
const MOST_ENTRIES: usize = 300;

#[derive(Clone, Debug)]
pub enum Printout {
    Text(String),
    /// The step has just put it in OUTPUT.
    New(String),
    Input(String),
    /// What follows is printed only when the statement ends, after all that it writes to the console.
    Pending,
    Notice(String),
    Error(Diagnostic),
}

#[derive(Clone, Debug, Default)]
pub struct Output {
    /// Oldest first.
    pub printouts: Vec<Printout>,
    /// Whether more came before.
    pub is_cut: bool,
}

/// Two words of the machine's OUTPUT.
#[derive(Clone, Debug)]
pub struct OutputEntry {
    pub address: usize,
    pub words: [i64; 2],
    pub value: ValueTree,
    pub is_new: bool,
}

/// Takes text until it has enough.
struct Bounded(String);

impl fmt::Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.push_str(text);
        if self.0.len() > MOST_BYTES { Err(fmt::Error) } else { Ok(()) }
    }
}

impl<'a> Moment<'a> {
    pub fn output(&self) -> Output {
        let transcript = self.timeline.transcript();
        let machine = self.machine();
        let mut printouts: Vec<Printout> = Vec::new();
        let mut bytes: usize = 0;
        // A full or finished OUTPUT is in the transcript already.
        let is_pending = self.timeline.is_running() && !machine.is_output_full();
        let count = if is_pending { machine.output_words().len() / 2 } else { 0 };
        for index in (0..count).rev() {
            let Some((value, style)) = machine.output(index).next() else { continue };
            if bytes > MOST_BYTES {
                break;
            }
            let mut text = Bounded(String::new());
            if self.session().print_value(value, style, &mut text).is_err() {
                text.0.push('…');
            }
            bytes += text.0.len();
            let is_new = self.journal().printed && index + 1 == count;
            printouts.push(if is_new { Printout::New(text.0) } else { Printout::Text(text.0) });
        }
        if count > 0 && self.has_used_console() {
            printouts.push(Printout::Pending);
        }
        for passage in transcript.until(self.timeline.now()).rev() {
            if bytes > MOST_BYTES {
                break;
            }
            let start = passage.text.ceil_char_boundary(passage.text.len().saturating_sub(MOST_BYTES + 1));
            let text = passage.text[start..].to_owned();
            bytes += text.len();
            printouts.push(match &passage.voice {
                Voice::Program => Printout::Text(text),
                Voice::Input => Printout::Input(text),
                Voice::Notice => Printout::Notice(text),
                Voice::Error(error) => Printout::Error(error.clone()),
            });
        }
        printouts.reverse();
        Output { printouts, is_cut: bytes > MOST_BYTES || transcript.is_cut() }
    }

    /// Whether the present statement has shown anything yet.
    fn has_used_console(&self) -> bool {
        let last = self.timeline.transcript().until(self.timeline.now()).next_back();
        let is_own = last.zip(self.timeline.segment()).is_some_and(|(last, segment)| last.clop > segment.start + 1);
        is_own && self.session().writes_to_console()
    }

    /// The last of what the present statement has put in OUTPUT.
    pub fn output_entries(&self) -> Vec<OutputEntry> {
        let pairs = self.machine().output_words().as_chunks::<2>().0;
        let first = pairs.len().saturating_sub(MOST_ENTRIES);
        let entries = self.machine().output(first).zip(first..).map(|((value, _), index)| OutputEntry {
            address: 2 * index,
            words: pairs[index],
            value: self.tree_of(value, DETAIL),
            is_new: self.journal().printed && index + 1 == pairs.len(),
        });
        entries.collect()
    }

    pub fn last_printed_line(&self) -> Option<&'a str> {
        let mut passages = self.timeline.transcript().until(self.timeline.now());
        let passage = passages.rfind(|passage| passage.voice == Voice::Program)?;
        passage.text.lines().next_back().filter(|line| !line.trim().is_empty())
    }

    /// The line that the present statement is known to print, if the run has been ahead.
    pub fn next_printed_line(&self) -> Option<&'a str> {
        let next = self.timeline.segments().get(self.timeline.segment_index() + 1);
        let passage = self.timeline.transcript().first_after(self.timeline.now())?;
        let is_own = passage.voice == Voice::Program && next.is_none_or(|next| passage.clop <= next.start);
        passage.text.strip_suffix('\n').filter(|line| is_own && !line.is_empty())
    }

    /// What `run` would have shown after the clop `since`, up to this moment.
    pub fn output_since(&self, since: Option<u64>) -> String {
        let passages = self.timeline.transcript().until(self.timeline.now());
        passages
            .filter(|passage| Some(passage.clop) > since && passage.voice != Voice::Input)
            .map(|passage| passage.text.as_str())
            .collect()
    }
}

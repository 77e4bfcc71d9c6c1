//! The OUTPUT pane: what has been printed up to this moment, and the errors.

use std::fmt;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::{Row, Tone};
use crate::debugger::Debugger;
use crate::debugger::transcript::Voice;
use crate::text::visible;

/// Bytes that the pane can be scrolled through, counted back from this moment.
const SHOWN: usize = 32 << 10;

/// Takes text until it has enough.
struct Enough(String);

impl fmt::Write for Enough {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.push_str(text);
        if self.0.len() > SHOWN { Err(fmt::Error) } else { Ok(()) }
    }
}

impl Debugger {
    pub(in crate::debugger) fn last_printed(&self) -> Option<&str> {
        let passage = self.timeline.transcript.until(self.position).rfind(|passage| passage.voice == Voice::Program)?;
        passage.text.lines().next_back().filter(|line| !line.trim().is_empty())
    }

    /// The line that the present statement is known to print, if the run has been ahead.
    pub fn next_printed(&self) -> Option<&str> {
        let next = self.timeline.statements().get(self.timeline.statement_index() + 1);
        let passage =
            self.timeline.transcript.first_after(self.position).filter(|passage| passage.voice == Voice::Program)?;
        let is_own = next.is_none_or(|next| passage.clop <= next.start);
        passage.text.strip_suffix('\n').filter(|line| is_own && !line.is_empty())
    }

    /// What was printed and reported after the clop `since`, up to this moment.
    pub fn output_since(&self, since: Option<u64>) -> String {
        let passages = self.timeline.transcript.until(self.position).filter(|passage| Some(passage.clop) > since);
        passages.map(|passage| passage.text.as_str()).collect()
    }

    /// The newest text first, each piece with its tone.
    fn recent_output(&self) -> impl Iterator<Item = (Tone, String)> {
        let machine = self.timeline.machine();
        // A full or finished OUTPUT is in the transcript already.
        let is_pending = self.timeline.is_running() && !machine.is_output_full();
        let count = if is_pending { machine.output_words().len() / 2 } else { 0 };
        let pending = (0..count).rev().filter_map(move |index| {
            let (value, style) = machine.output(index).next()?;
            let mut text = Enough(String::new());
            let is_cut = machine.print(value, style, &mut text).is_err();
            let is_new = self.pause.journal.printed && index + 1 == count;
            Some((if is_new { Tone::Changed } else { Tone::Plain }, text.0 + if is_cut { "…" } else { "" }))
        });
        let kept = self.timeline.transcript.until(self.timeline.now()).rev().map(|passage| {
            let tone = match passage.voice {
                Voice::Program => Tone::Plain,
                Voice::Notice => Tone::Faint,
                Voice::Error => Tone::Error,
            };
            (
                tone,
                passage.text[passage.text.ceil_char_boundary(passage.text.len().saturating_sub(SHOWN + 1))..]
                    .to_owned(),
            )
        });
        pending.chain(kept)
    }

    /// Wrapped to `width`, oldest first. The row that stands out is the first of the latest error, or the last.
    pub fn output_rows(&self, width: usize) -> Vec<Row> {
        let (mut pieces, mut bytes) = (Vec::new(), 0);
        for (tone, text) in self.recent_output() {
            bytes += text.len();
            pieces.push((tone, text));
            if bytes > SHOWN {
                break;
            }
        }
        if bytes > SHOWN || self.timeline.transcript.is_cut {
            pieces.push((Tone::Faint, "… earlier output is not shown\n".to_owned()));
        }
        let (mut rows, mut column, mut error_row) = (vec![Row::default()], 0, None);
        for (tone, text) in pieces.into_iter().rev() {
            error_row = None;
            // Wrapped, an error's excerpt would not line up with its mark, and SOURCE shows the place anyway.
            let is_excerpt = |line: &&str| {
                line.trim_start_matches(|first: char| first.is_ascii_digit() || first == ' ').starts_with('|')
            };
            for (index, line) in text.split('\n').filter(|line| tone != Tone::Error || !is_excerpt(line)).enumerate() {
                if index > 0 {
                    rows.push(Row::default());
                    column = 0;
                }
                let is_headline = tone == Tone::Error && line.starts_with("error[");
                error_row = if is_headline { Some(rows.len() - 1) } else { error_row };
                column = match tone {
                    Tone::Error => wrap_words(&mut rows, width, if is_headline { tone } else { Tone::Plain }, line),
                    _ => wrap(&mut rows, column, width, tone, &visible(&line.replace('\t', "    "))),
                };
            }
        }
        rows.pop_if(|row| row.pieces.is_empty());
        let eye = error_row.unwrap_or(rows.len().saturating_sub(1));
        rows.iter_mut().enumerate().for_each(|(index, row)| row.stands_out = index == eye);
        rows
    }
}

/// Begins at the start of the last row, and breaks between words.
fn wrap_words(rows: &mut Vec<Row>, width: usize, tone: Tone, text: &str) -> usize {
    visible(text).split_whitespace().fold(0, |column, word| {
        if column > 0 && column + 1 + word.width() > width {
            rows.push(Row::default());
            return wrap(rows, 0, width, tone, &format!("  {word}"));
        }
        wrap(rows, column, width, tone, &format!("{}{word}", if column > 0 { " " } else { "" }))
    })
}

/// Adds `text` to the last row from `column` on, and to new rows as they fill. Returns the column after it.
fn wrap(rows: &mut Vec<Row>, mut column: usize, width: usize, tone: Tone, text: &str) -> usize {
    let mut start = 0;
    let mut flush = |rows: &mut Vec<Row>, end: usize| {
        if let Some(row) = rows.last_mut().filter(|_| end > start) {
            row.pieces.push((tone, text[start..end].to_owned()));
        }
        start = end;
    };
    for (offset, grapheme) in text.grapheme_indices(true) {
        if column + grapheme.width() > width.max(2) {
            flush(rows, offset);
            rows.push(Row::default());
            column = 0;
        }
        column += grapheme.width();
    }
    flush(rows, text.len());
    column
}

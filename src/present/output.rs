//! The OUTPUT pane: what has been printed up to this moment, and the errors.

use super::{Row, Tone, wrap};
use crate::diagnostic::Diagnostic;
use crate::inspect::{Output, Printout};
use crate::text::Sources;

/// Wrapped to `width`, oldest first. The row that stands out is the first of an error at the end, or the last.
pub fn rows(output: &Output, sources: &Sources, width: usize) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    if output.is_cut {
        rows.push(Row::new(Tone::Faint, "… earlier output is not shown"));
    }
    let mut line = Row::default();
    let mut error_row: Option<usize> = None;
    for printout in &output.printouts {
        let (tone, text) = match printout {
            Printout::Text(text) => (Tone::Plain, text),
            Printout::New(text) => (Tone::Changed, text),
            Printout::Input(text) => (Tone::Name, text),
            Printout::Notice(text) => (Tone::Faint, text),
            Printout::Pending => {
                end_line(&mut line, &mut rows, width);
                rows.extend(wrap(&Row::new(Tone::Faint, "when the statement ends:"), width, 0));
                continue;
            }
            Printout::Error(error) => {
                end_line(&mut line, &mut rows, width);
                error_row = Some(rows.len());
                rows.extend(error_rows(error, sources).iter().flat_map(|row| wrap(row, width, 2)));
                continue;
            }
        };
        error_row = None;
        for (index, part) in text.split('\n').enumerate() {
            if index > 0 {
                rows.extend(wrap(&std::mem::take(&mut line), width, 0));
            }
            if !part.is_empty() {
                line = line.and(tone, part.replace('\t', "    "));
            }
        }
    }
    end_line(&mut line, &mut rows, width);
    let eye = error_row.unwrap_or(rows.len().saturating_sub(1));
    for (index, row) in rows.iter_mut().enumerate() {
        row.stands_out = index == eye;
    }
    rows
}

fn end_line(line: &mut Row, rows: &mut Vec<Row>, width: usize) {
    if !line.pieces.is_empty() {
        rows.extend(wrap(&std::mem::take(line), width, 0));
    }
}

/// Without the excerpt: wrapped, it would not line up with its mark, and SOURCE shows the place anyway.
fn error_rows(error: &Diagnostic, sources: &Sources) -> Vec<Row> {
    let mut lines: Vec<String> = Vec::new();
    if let Some(span) = error.span {
        lines.push(format!("--> {}:{}", sources.place(span), sources.get(span.source).column_of(span.start)));
    }
    lines.extend(error.notes.iter().map(|note| format!("= note: {note}")));
    for (index, call) in error.calls.iter().enumerate() {
        lines.push(if index == 0 { format!("= calls: {call}") } else { call.clone() });
    }
    lines.extend(error.help.iter().map(|help| format!("= help: {help}")));
    let details = lines.into_iter().map(|line| Row::new(Tone::Plain, line));
    [Row::new(Tone::Error, error.headline())].into_iter().chain(details).collect()
}

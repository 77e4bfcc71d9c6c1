//! Answers that take more than a line: the call tree, the log of effects, the profile and the comparison.

mod calls;
mod compare;
mod effects;
mod plot;
mod profile;

use plot::Series;

use super::timeline::Statement;
use super::views::{Link, Row, Tone};
use super::{Debugger, Refusal, refuse};
use crate::text::{brief, grouped};

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub title: String,
    /// Rows that stay in view above the rest.
    pub heading: Vec<Row>,
    rows: Vec<Row>,
    /// Drawn to whatever size there is room for.
    plot: Vec<Series>,
}

impl Report {
    pub fn new(title: impl Into<String>, heading: Vec<Row>, rows: Vec<Row>) -> Self {
        Self { title: title.into(), heading, rows, plot: Vec::new() }
    }

    pub fn rows(&self, width: usize, height: usize) -> std::borrow::Cow<'_, [Row]> {
        if self.is_plot() { plot::draw(&self.plot, width, height).into() } else { self.rows.as_slice().into() }
    }

    pub fn is_plot(&self) -> bool {
        !self.plot.is_empty()
    }

    pub fn text(&self) -> String {
        const WIDTH: usize = 100;
        let rows = self.rows(WIDTH, 20);
        let lines: Vec<String> = self.heading.iter().chain(&*rows).map(|row| row.text(WIDTH)).collect();
        format!("{}\n{}", crate::text::visible(&self.title), lines.join("\n"))
    }
}

/// What a heading says when the work was stopped part way.
fn interruption(is_interrupted: bool) -> Option<Row> {
    is_interrupted.then(|| Row::new(Tone::Warning, "Interrupted: this covers only the part that had run."))
}

impl Debugger {
    /// The statement that a report is about: the one running, or the last that was more than a declaration.
    fn subject(&self) -> Result<(usize, Statement), Refusal> {
        let so_far = self.timeline.statements().iter().copied().enumerate().take(self.timeline.statement_index() + 1);
        so_far
            .rev()
            .find(|(_, statement)| !statement.run.is_declaration)
            .ok_or_else(|| refuse("no statement has run yet").with_help("add a query, such as `> ^1+2;`"))
    }

    fn title_for(&self, what: &str, statement: Statement) -> String {
        match statement.run.launch.is_assembly {
            true => format!("{what} of the program at {}", self.sources().place(statement.run.span)),
            false => format!("{what} of {};", brief(self.sources().text(statement.run.span), 50)),
        }
    }

    /// Whether the machine is still inside the statement with this index.
    fn is_within(&self, statement: usize) -> bool {
        self.timeline.is_running() && self.timeline.statement_index() == statement
    }

    fn rewind_to(&mut self, index: usize, statement: Statement) {
        self.timeline.seek(statement.start);
        if self.timeline.statement_index() < index {
            self.timeline.resume();
        }
    }

    pub(super) fn list_points(&self) -> Report {
        let mut rows: Vec<Row> = self.points.all.iter().map(|point| Row::new(Tone::Plain, point.to_string())).collect();
        rows.extend(rows.is_empty().then(|| Row::new(Tone::Faint, "There are none. `break` and `watch` set them.")));
        Report::new("Breakpoints and watches", Vec::new(), rows)
    }

    /// A deep stack is folded, but for its two ends and the frames around the selected one.
    pub(super) fn backtrace(&self) -> Report {
        const KEPT: usize = 20;
        let (session, frames) = (&self.timeline.session, &self.pause.frames);
        let is_kept =
            |depth: &usize| *depth < KEPT || depth + KEPT >= frames.len() || depth.abs_diff(self.depth) < KEPT;
        let (mut rows, mut above) = (Vec::new(), frames.len());
        for depth in (0..frames.len()).rev().filter(is_kept) {
            if depth + 1 < above {
                rows.push(Row::new(Tone::Faint, format!("  … {}", session.folded_text(&frames[depth + 1..above]))));
            }
            let (frame, is_selected) = (frames[depth], depth == self.depth);
            let call = if depth == 0 {
                session.routine_title(session.routine_of(frame))
            } else {
                session.call_text(frame, true, 30)
            };
            let waiting = self.waiting_text(frame).filter(|_| depth + 1 < frames.len() && depth > 0);
            let row = Row::new(Tone::Current, if is_selected { "▸" } else { " " })
                .and(Tone::Faint, format!("#{} ", grouped(depth as u64)))
                .and(Tone::Heading, call)
                .and(Tone::Faint, waiting.map(|waiting| format!("  waiting: {waiting}")).unwrap_or_default())
                .beside(
                    Tone::Faint,
                    self.span_of(frame.at).map(|span| session.sources.place(span)).unwrap_or_default(),
                );
            rows.push(row.linked(Link::Frame(depth)).standing_out(is_selected));
            above = depth;
        }
        Report::new("Calls under way, innermost first", Vec::new(), rows)
    }
}

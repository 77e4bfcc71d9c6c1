//! Runs a statement with tail calls on and off, and measures its stack.

use super::plot::Series;
use super::{Report, interruption};
use crate::debugger::pace::Pace;
use crate::debugger::timeline::Timeline;
use crate::debugger::views::{Row, Tone};
use crate::debugger::{Debugger, Refusal, refuse};
use crate::instruction::Operation;
use crate::text::grouped;

#[derive(Debug)]
struct Measures {
    series: Series,
    peak_words: i64,
    failure: Option<String>,
    is_interrupted: bool,
}

impl Debugger {
    pub(in crate::debugger) fn compare(&mut self, pace: &mut Pace<'_>) -> Result<Report, Refusal> {
        self.require_compiled()?;
        let (_, statement) = self.subject()?;
        // Off goes first: an endless loop overflows its stack, but with tail calls on it has to be interrupted.
        let off = self.measure(statement.run.number, false, pace)?;
        let on = self.measure(statement.run.number, true, pace)?;
        let columns = |cells: [&str; 4]| format!("{:<16}{:>12}{:>13}{:>16}", cells[0], cells[1], cells[2], cells[3]);
        let mut heading: Vec<Row> = interruption(on.is_interrupted || off.is_interrupted).into_iter().collect();
        heading.push(Row::new(Tone::Faint, columns(["", "peak depth", "peak words", "clops"])));
        for Measures { series, peak_words, failure, .. } in [&on, &off] {
            let figures = [series.peak(), *peak_words as u64, series.length].map(grouped);
            let row = Row::new(series.tone, columns([series.name, &figures[0], &figures[1], &figures[2]]));
            heading
                .push(row.and(Tone::Error, failure.as_ref().map(|failure| format!("  {failure}")).unwrap_or_default()));
        }
        heading.push(Row::default());
        let title = self.title_for("Stack depth", statement);
        Ok(Report { plot: vec![on.series, off.series], ..Report::new(title, heading, Vec::new()) })
    }

    fn measure(&mut self, number: u64, on: bool, pace: &mut Pace<'_>) -> Result<Measures, Refusal> {
        let (name, tone) = if on { ("tail calls on", Tone::Tail) } else { ("tail calls off", Tone::Warning) };
        pace.doing = if on { "running with tail calls on" } else { "running with tail calls off" };
        let mut timeline = Timeline::new(&mut self.origin, Some(on))?;
        self.run_to_statement(&mut timeline, number, pace)
            .map_err(|_| refuse("interrupted before the statement began"))?;
        if timeline.statement().is_none_or(|statement| statement.run.number != number) {
            return Err(refuse(format!("with {name}, an earlier error keeps this statement from running")));
        }
        let (index, began, mut depth) = (timeline.statement_index(), timeline.now(), 0_u64);
        let mut measures =
            Measures { series: Series::new(name, tone), peak_words: 0, failure: None, is_interrupted: false };
        while timeline.is_running() && timeline.statement_index() == index && !measures.is_interrupted {
            measures.peak_words = measures.peak_words.max(timeline.machine().registers().sp + 1);
            match timeline.step().map(|(_, instruction)| instruction.operation) {
                Some(Operation::Call | Operation::CallValue) => depth += 1,
                Some(Operation::Return) => depth -= 1,
                _ => {}
            }
            measures.series.add(timeline.now() - began, depth);
            measures.is_interrupted = pace.step(self, timeline.now()).is_err();
        }
        measures.failure = timeline.session.failure().map(|error| error.message.split(',').take(1).collect());
        Ok(measures)
    }
}

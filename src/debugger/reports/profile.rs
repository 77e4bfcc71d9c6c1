//! Calls and clops by function and by line. Every clop is given to the instruction that took it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Report, interruption};
use crate::compiler::RoutineKind;
use crate::debugger::event::Event;
use crate::debugger::pace::Pace;
use crate::debugger::views::{Row, Tone};
use crate::debugger::{Debugger, Refusal};
use crate::instruction::CodeAddress;
use crate::text::{brief, counted, grouped};

/// Rows in each of the two tables. The rest are summed in one more.
const ROWS: usize = 200;

#[derive(Clone, Copy, Debug, Default)]
struct Tally {
    calls: u64,
    clops: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        *self = Tally { calls: self.calls + other.calls, clops: self.clops + other.clops };
    }
}

fn table(title: &str, tallies: impl Iterator<Item = (String, Tally)>, total: u64) -> Vec<Row> {
    let mut tallies: Vec<_> = tallies.collect();
    tallies.sort_by_key(|(_, tally)| Reverse(tally.clops));
    if tallies.len() > ROWS {
        let mut rest = Tally::default();
        tallies.drain(ROWS..).for_each(|(_, tally)| rest += tally);
        tallies.push(("all others".to_owned(), rest));
    }
    let heading = Row::new(Tone::Heading, format!("{:>11} {:>14} {:>17}  {title}", "calls", "clops", "share"));
    let rows = tallies.into_iter().map(|(name, Tally { calls, clops })| {
        let share = clops as f64 / total.max(1) as f64;
        let calls = if calls > 0 { grouped(calls) } else { String::new() };
        Row::new(Tone::Value, format!("{calls:>11} {:>14} ", grouped(clops)))
            .and(Tone::Tail, format!("{:>10}", "█".repeat((share * 10.0).round() as usize)))
            .and(Tone::Faint, format!(" {:>5.1}%  ", 100.0 * share))
            .and(Tone::Plain, name)
    });
    [heading].into_iter().chain(rows).collect()
}

impl Debugger {
    /// Of the present statement, or with `all`, of the whole program.
    pub(in crate::debugger) fn profile(&mut self, all: bool, pace: &mut Pace<'_>) -> Result<Report, Refusal> {
        let (index, statement) = self.subject()?;
        pace.doing = "counting clops";
        if all {
            self.timeline.seek(self.timeline.start())
        } else {
            self.rewind_to(index, statement)
        }
        let (began, mut is_interrupted) = (self.timeline.now(), false);
        let mut tallies: Vec<Tally> = Vec::new();
        while !is_interrupted && if all { !self.timeline.is_over() } else { self.is_within(index) } {
            self.timeline.resume();
            let (machine, before) = (self.timeline.machine(), self.timeline.now());
            let address =
                machine.upcoming().map(|(address, _)| address).or(machine.executed().map(|last| last.address));
            let event = self.timeline.step().and_then(|executed| Event::of(&self.timeline.session, executed));
            let address = address.unwrap_or_default().index();
            tallies.resize(tallies.len().max(address + 1), Tally::default());
            let calls = u64::from(matches!(event, Some(Event::Call | Event::Loop)));
            tallies[address] += Tally { calls, clops: self.timeline.now() - before };
            is_interrupted = pace.step(self, self.timeline.now()).is_err();
        }
        let (session, total) = (&self.timeline.session, self.timeline.now() - began);
        let (mut functions, mut lines) = (BTreeMap::<_, Tally>::new(), BTreeMap::<_, Tally>::new());
        for (tally, address) in tallies.into_iter().zip((0..).map(CodeAddress)).filter(|(tally, _)| tally.clops > 0) {
            let (Some(routine), Some(span)) = (session.program.info.routine_at(address), self.span_of(address)) else {
                continue;
            };
            let name = match routine.kind {
                RoutineKind::Main => if all { "the statements" } else { "the statement" }.to_owned(),
                RoutineKind::Lambda => brief(session.sources.text(routine.span), 40),
                _ => routine.name.to_string(),
            };
            *functions.entry(name).or_default() += tally;
            *lines.entry((span.source, session.sources.line_of(span))).or_default() += tally;
        }
        let lines = lines.into_iter().map(|((source, line), tally)| {
            let file = if source == self.source { "" } else { &session.sources.get(source).name };
            (
                format!(
                    "{file}{}{line}  {}",
                    if file.is_empty() { "" } else { ":" },
                    brief(session.sources.get(source).line(line), 50)
                ),
                tally,
            )
        });
        let mut rows = table("function", functions.into_iter(), total);
        rows.push(Row::default());
        rows.extend(table("line", lines, total));
        let declared = began - self.origin.machine.clops();
        let before =
            if all && declared > 0 { format!(", after {} in declarations", grouped(declared)) } else { String::new() };
        let heading = interruption(is_interrupted)
            .into_iter()
            .chain([Row::new(Tone::Plain, format!("total: {}{before}", counted(total, "clop")))]);
        let title = if all { "Profile of the whole program".to_owned() } else { self.title_for("Profile", statement) };
        Ok(Report::new(title, heading.collect(), rows))
    }
}

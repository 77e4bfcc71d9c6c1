//! The log of side effects: each write to a global, a parameter, a list element or a json field.

use std::collections::VecDeque;

use super::{Report, interruption};
use crate::compiler::{Role, RoutineKind};
use crate::debugger::births::{Births, Effect};
use crate::debugger::pace::Pace;
use crate::debugger::views::{Link, Row, Tone};
use crate::debugger::{Debugger, Refusal};
use crate::machine::{Place, Value};
use crate::text::{brief, counted, grouped};

/// Effects listed on each side of the present moment.
const KEPT: usize = 1000;

/// Each row with its further cells joined on, in columns that are as narrow as they can be.
fn aligned(mut table: Vec<(Row, [Row; 2])>) -> Vec<Row> {
    for column in 0..2 {
        let width = table.iter().map(|(row, _)| row.width()).max().unwrap_or(0);
        for (row, cells) in &mut table {
            row.pieces.push((Tone::Plain, " ".repeat(width + 2 - row.width())));
            row.pieces.append(&mut cells[column].pieces);
        }
    }
    table.into_iter().map(|(row, _)| row).collect()
}

impl Debugger {
    pub(in crate::debugger) fn effects(&mut self, pace: &mut Pace<'_>) -> Result<Report, Refusal> {
        pace.doing = "looking for side effects";
        self.timeline.seek(self.timeline.start());
        let mut births = Births::default();
        // Each with the clop after it. Putting one into words is slow, so that waits until it is sure to be kept.
        let mut kept: VecDeque<(u64, Effect)> = VecDeque::new();
        let (mut earlier, mut later, mut is_interrupted) = (0, 0, false);
        while !self.timeline.is_over() && later <= KEPT && !is_interrupted {
            if let Some(effect) = births.step(&mut self.timeline).filter(|effect| self.is_listed(effect)) {
                let clop = self.timeline.now();
                if clop > self.position {
                    later += 1;
                } else if kept.len() == KEPT {
                    kept.pop_front();
                    earlier += 1;
                }
                kept.extend((later <= KEPT).then_some((clop, effect)));
            }
            is_interrupted = pace.step(self, self.timeline.now()).is_err();
        }
        let hidden = kept.iter().filter(|(_, effect)| effect.is_hidden).count() as u64;
        let mut summary = counted(kept.len() as u64, "side effect");
        summary +=
            &if hidden > 0 { format!(", {} hidden in a function without *", grouped(hidden)) } else { String::new() };
        summary +=
            &if earlier > 0 { format!("; {} earlier ones are left out", grouped(earlier)) } else { String::new() };
        summary += if later > KEPT { "; more follow" } else { "" };
        let here = kept.iter().rposition(|(clop, _)| *clop <= self.position);
        let titles = Row::new(Tone::Faint, "  what changed").beside(Tone::Faint, "clop");
        let mut table = vec![(titles, [Row::new(Tone::Faint, "by"), Row::new(Tone::Faint, "in")])];
        table.extend(
            kept.iter().enumerate().map(|(index, (clop, effect))| self.effect_row(*clop, effect, Some(index) == here)),
        );
        let mut rows = aligned(table);
        let columns = rows.remove(0);
        let heading = interruption(is_interrupted).into_iter().chain([Row::new(Tone::Plain, summary)]);
        Ok(Report::new("Side effects", heading.chain((!rows.is_empty()).then_some(columns)).collect(), rows))
    }

    /// Locals are a function's own business, and `ans` and declarations are the language's.
    fn is_listed(&self, Effect { change, address, .. }: &Effect) -> bool {
        let (session, machine) = (&self.timeline.session, self.timeline.machine());
        let is_local = change.address.0 >= machine.global_words() && change.address.0 > machine.registers().fp;
        let is_written_out = session.program.info.site(*address).is_some_and(|site| site.role != Role::Plain);
        let is_declaration = self.timeline.statement().is_some_and(|statement| statement.run.is_declaration);
        change.place != Place::Variable || !is_local && is_written_out && !is_declaration
    }

    fn effect_row(
        &mut self,
        clop: u64,
        Effect { change, address, is_hidden }: &Effect,
        is_here: bool,
    ) -> (Row, [Row; 2]) {
        self.timeline.seek_before(clop - 1);
        let session = &self.timeline.session;
        let frame = session.top_frame().filter(|frame| session.routine_of(*frame).kind != RoutineKind::Main);
        let call = frame.map_or("the statement".to_owned(), |frame| session.call_text(frame, false, 14));
        let first_list = session.machine.values_under(session.machine.registers().sp, 2).next().unwrap_or_default();
        let (old, new) = if change.place == Place::Link { (first_list, first_list) } else { (change.old, change.new) };
        let old = if change.place == Place::NewField { "absent".to_owned() } else { session.value_text(old, 14) };
        self.timeline.step();
        let session = &self.timeline.session;
        let new = if new == Value::DELETED { "deleted".to_owned() } else { session.value_text(new, 18) };
        let Some(site) = session.program.info.site(*address) else { return Default::default() };
        let name = match (change.place, site.role) {
            (Place::Variable, _) if change.address.0 < session.machine.global_words() => {
                self.global_name(change.address)
            }
            (_, Role::Store { target }) => brief(session.sources.text(target), 16),
            (Place::Link, _) => {
                let partials = session.program.info.partials_at(*address);
                let first = partials.iter().rev().nth(1);
                first.map_or("list".to_owned(), |first| brief(session.sources.text(first.span), 16))
            }
            _ => format!("word {}", change.address),
        };
        let is_ahead = clop > self.position;
        let tone = |tone: Tone| if is_ahead { Tone::Faint } else { tone };
        let row = Row::new(Tone::Current, if is_here { "◆ " } else { "  " })
            .and(tone(Tone::Name), name + ": ")
            .and(tone(Tone::Old), old)
            .and(Tone::Faint, " → ")
            .and(tone(Tone::Value), new);
        let row =
            row.beside(Tone::Warning, if *is_hidden { "hidden! " } else { "" }).beside(Tone::Faint, grouped(clop));
        let command = Row::new(tone(Tone::Plain), brief(session.sources.text(site.span), 24));
        (row.linked(Link::Clop(clop)).standing_out(is_here), [command, Row::new(tone(Tone::Heading), call)])
    }
}

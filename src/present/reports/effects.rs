//! The log of side effects, as a table.

use super::{TRAVEL, with_progress};
use crate::inspect::Written;
use crate::inspect::reports::{Effect, EffectDetail, EffectLog};
use crate::machine::{ChangeKind, Value};
use crate::present::{Link, Listing, Row, Tone, call};
use crate::text::{Sources, brief, counted, grouped};
use crate::values::{shorten, shorten_change};

/// In fewer columns a command loses its braces, and a call its arguments.
const ROOMY: usize = 96;

/// What changed, the command that did it, and the call that this was in.
type Cells = [Row; 3];

pub(super) fn listing(log: &EffectLog, progress: Option<u64>, sources: &Sources, width: usize) -> Listing {
    let present = log.effects().iter().rposition(|effect| effect.clop <= log.position());
    let titles = Row::new(Tone::Faint, "  what changed").beside(Tone::Faint, "clop");
    let mut table: Vec<Cells> = vec![[titles, Row::new(Tone::Faint, "by"), Row::new(Tone::Faint, "in")]];
    for (index, effect) in log.effects().iter().enumerate() {
        if let Some(detail) = &effect.detail {
            let moment = EffectMoment { is_present: Some(index) == present, is_ahead: effect.clop > log.position() };
            table.push(cells(effect, detail, moment, sources, width));
        }
    }
    let mut rows = aligned(table);
    let titles = rows.remove(0);
    let mut heading = vec![with_progress(Row::new(Tone::Plain, summary(log)), progress)];
    if !rows.is_empty() {
        heading.push(titles);
    }
    let remark = if rows.is_empty() { "" } else { TRAVEL };
    Listing::new("Side effects", heading, rows).with_remark(remark)
}

fn summary(log: &EffectLog) -> String {
    let mut summary = counted(log.effects().len() as u64, "side effect");
    let hidden = log.effects().iter().filter(|effect| effect.is_hidden).count() as u64;
    if hidden > 0 {
        summary += &format!(", {} hidden in a function without *", grouped(hidden));
    }
    if log.earlier() > 0 {
        summary += &format!("; {} earlier ones are left out", grouped(log.earlier()));
    }
    if log.is_full() {
        summary += "; more follow";
    }
    summary
}

/// How an effect stands to the user's moment.
#[derive(Clone, Copy)]
struct EffectMoment {
    is_present: bool,
    is_ahead: bool,
}

fn cells(effect: &Effect, detail: &EffectDetail, moment: EffectMoment, sources: &Sources, width: usize) -> Cells {
    let write = &detail.write;
    let name = match &write.target {
        Written::Place(place) => place.to_string(),
        Written::Expression(span) => brief(sources.text(*span), 16),
        Written::Word(address) => format!("word {address}"),
    };
    let room = (width * 9 / 20).saturating_sub(name.chars().count()).max(24);
    let (old, new) = match (effect.change.kind, effect.change.new) {
        (ChangeKind::NewField, Value::DELETED) => ("absent".to_owned(), "deleted".to_owned()),
        (ChangeKind::NewField, _) => ("absent".to_owned(), shorten(&write.new, room - 9)),
        (_, Value::DELETED) => (shorten(&write.old, room - 10), "deleted".to_owned()),
        _ => shorten_change(&write.old, &write.new, room),
    };
    let tone = |tone: Tone| if moment.is_ahead { Tone::Faint } else { tone };
    let change = Row::new(Tone::Current, if moment.is_present { "◆ " } else { "  " })
        .and(tone(Tone::Name), name + ": ")
        .and(tone(Tone::Old), old)
        .and(Tone::Faint, " → ")
        .and(tone(Tone::Value), new)
        .beside(Tone::Warning, if effect.is_hidden { "hidden! " } else { "" })
        .beside(Tone::Faint, grouped(effect.clop))
        .linked(Link::Clop(effect.clop))
        .standing_out(moment.is_present);
    let is_roomy = width >= ROOMY;
    let call = match detail.call.as_ref().filter(|call| !call.callee.is_outermost()) {
        Some(call) if is_roomy => call::text(call, (width / 5).max(20)),
        Some(call) => call::name(&call.callee, 20),
        None if is_roomy => "the statement".to_owned(),
        None => "statement".to_owned(),
    };
    let mut command = sources.text(effect.span);
    if !is_roomy && let Some(inside) = command.strip_prefix("{!").and_then(|rest| rest.strip_suffix("!}")) {
        command = inside.trim();
    }
    [change, Row::new(tone(Tone::Plain), brief(command, (width / 5).max(24))), Row::new(tone(Tone::Heading), call)]
}

/// Joins each row's cells, in columns that are as narrow as they can be.
fn aligned(mut table: Vec<Cells>) -> Vec<Row> {
    for column in 1..3 {
        let width = table.iter().map(|cells| cells[0].width()).max().unwrap_or(0);
        for cells in &mut table {
            let mut pieces = std::mem::take(&mut cells[column].pieces);
            let row = &mut cells[0];
            row.pieces.push((Tone::Plain, " ".repeat(width + 2 - row.width())));
            row.pieces.append(&mut pieces);
        }
    }
    table.into_iter().map(|[row, ..]| row).collect()
}

//! The STACK pane: frames with named values, innermost first, then the globals by label.

use std::collections::VecDeque;

use super::{Link, Row, Tone};
use crate::compiler::{GlobalId, PartialKind, Slot};
use crate::debugger::{Debugger, Grain};
use crate::instruction::Type;
use crate::machine::{Address, Value};
use crate::session::{Frame, Session};
use crate::text::{brief, counted, grouped};

const INDENT: &str = "     ";

/// For a partial result that is an address. A query's own is that of `ans`.
pub(super) fn place_name(text: &str, value: Value) -> String {
    format!("address of {}", if value.word == 0 { "ans" } else { text })
}

impl Debugger {
    /// Shortens frames, and folds frames and globals away until the rest fits in `height` rows, as far as it can.
    pub fn stack_rows(&self, width: usize, height: usize) -> Vec<Row> {
        // `ans` alone has no claim to the frames' room.
        let has_globals = self.timeline.machine().global_words() > 2;
        let least_for_globals = if has_globals { self.global_rows(width, (height / 3).max(2)).len() } else { 0 };
        let mut rows = self.frame_rows(width, height.saturating_sub(least_for_globals));
        let room = height.saturating_sub(rows.len()).max(least_for_globals);
        rows.extend(if room > 1 { self.global_rows(width, room) } else { Vec::new() });
        rows
    }

    fn frame_rows(&self, width: usize, height: usize) -> Vec<Row> {
        let frames = &self.pause.frames;
        if frames.is_empty() || self.timeline.has_ended() {
            return Vec::new();
        }
        let mut rows: Vec<Row> = Vec::new();
        if let Some((call, result)) = &self.pause.returned {
            rows.push(
                Row::new(Tone::Faint, format!("  ↩ {} returned ", brief(call, width / 2))).and(Tone::Changed, result),
            );
        }
        // The frames around the selected one, from the depth `low` up, and room for a fold on each side.
        let is_terse = frames.len() > height
            || (0..frames.len()).map(|depth| self.rows_of(depth, width, false).len()).sum::<usize>() + rows.len()
                > height;
        let mut shown = VecDeque::from([self.rows_of(self.depth, width, false)]);
        let (mut low, mut used) = (self.depth, rows.len() + shown[0].len());
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for goes_out in [true, false] {
                let high = low + shown.len();
                let Some(depth) =
                    (if goes_out { low.checked_sub(1) } else { Some(high).filter(|high| *high < frames.len()) })
                else {
                    continue;
                };
                let frame = self.rows_of(depth, width, is_terse);
                let folds = usize::from(low.min(depth) > 0) + usize::from(high.max(depth + 1) < frames.len());
                if used + frame.len() + folds <= height {
                    (used, low, has_grown) = (used + frame.len(), low.min(depth), true);
                    if goes_out { shown.push_front(frame) } else { shown.push_back(frame) }
                }
            }
        }
        let fold = |depths: std::ops::Range<usize>, nearest: usize| {
            let text = match &frames[depths.start.max(1).min(depths.end)..depths.end] {
                [] => "the statement".to_owned(),
                calls => self.timeline.session.folded_text(calls),
            };
            (!depths.is_empty()).then(|| Row::new(Tone::Faint, format!("  … {text}")).linked(Link::Frame(nearest)))
        };
        let high = low + shown.len();
        rows.extend(fold(high..frames.len(), high));
        rows.extend(shown.into_iter().rev().flatten());
        rows.extend(fold(0..low, low.saturating_sub(1)));
        rows
    }

    /// A terse frame keeps to its heading and its named values, with what waits on its call set aside.
    fn rows_of(&self, depth: usize, width: usize, is_terse: bool) -> Vec<Row> {
        let (session, frame) = (&self.timeline.session, self.pause.frames[depth]);
        let (routine, is_selected) = (session.routine_of(frame), depth == self.depth);
        let (pointer, tone) = if is_selected { ("▸", Tone::Current) } else { (" ", Tone::Heading) };
        let lead = Row::new(Tone::Current, pointer).and(Tone::Faint, format!("#{} ", grouped(depth as u64)));
        let lead = lead.linked(Link::Frame(depth)).standing_out(is_selected);
        let mut slots: Vec<(&Slot, Address)> = Vec::new();
        let mut heading = lead.clone().and(tone, session.routine_title(routine));
        if depth > 0 {
            let mut inline = lead.and(tone, format!("{}(", routine.name));
            for (index, (slot, address)) in frame.parameters(routine).take(routine.given().len().min(20)).enumerate() {
                inline = self.binding(
                    inline.and(Tone::Plain, if index > 0 { ", " } else { "" }),
                    &slot.name,
                    address,
                    width,
                );
            }
            let fits = inline.width() < width;
            heading = if fits { inline.and(tone, ")") } else { heading };
            slots.extend(frame.parameters(routine).skip(if fits { routine.given().len() } else { 0 }));
            slots.extend(frame.locals(routine));
            let waiting = self.waiting_text(frame).filter(|_| is_terse && depth + 1 < self.pause.frames.len());
            let room = width.saturating_sub(heading.width() + 2).max(5);
            heading = match waiting {
                Some(waiting) => heading.beside(Tone::Plain, brief(&waiting, room)),
                None => heading.beside(Tone::Faint, format!("FP {}", frame.pointer)),
            };
        }
        let mut rows = vec![heading];
        rows.extend(slots.into_iter().take(200).map(|(slot, address)| {
            self.binding(Row::new(Tone::Plain, INDENT), &slot.name, address, width).linked(Link::Frame(depth))
        }));
        rows.extend(self.reuse_rows(frame).into_iter().take(if is_terse { 1 } else { usize::MAX }));
        if is_terse {
            return rows;
        }
        if depth + 1 < self.pause.frames.len() {
            rows.extend(self.waiting_row(frame).filter(|_| depth > 0));
        } else {
            rows.extend(self.partial_rows(frame, width));
        }
        rows
    }

    /// `n = 3`, or `n = 3 → 2` if the last step stored in it.
    fn binding(&self, row: Row, name: &str, address: Address, width: usize) -> Row {
        let session = &self.timeline.session;
        let value = session.machine.stack_value(address);
        let row = row.and(Tone::Name, name).and(Tone::Faint, " = ");
        let room = width.saturating_sub(row.width()).max(12);
        match self.pause.old_values.get(&address) {
            Some(old) if *old != value => {
                let old = session.value_text(*old, room / 2 - 2);
                let new = session.value_text(value, room.saturating_sub(old.chars().count() + 3).max(4));
                row.and(Tone::Old, old).and(Tone::Faint, " → ").and(Tone::Changed, new)
            }
            stored => {
                let is_changed = stored.is_some() || self.holds_changed_cell(value, room);
                row.and(if is_changed { Tone::Changed } else { Tone::Value }, session.value_text(value, room))
            }
        }
    }

    /// Whether the last step changed one of the first `most` cells that `value` leads to.
    fn holds_changed_cell(&self, value: Value, most: usize) -> bool {
        let changes = &self.pause.journal.changes;
        let mut objects = self.timeline.machine().reachable([value]).take(most);
        !changes.is_empty() && objects.any(|object| changes.iter().any(|change| change.address == object.address))
    }

    fn reuse_rows(&self, frame: Frame) -> Vec<Row> {
        let Some(reuse) = self.reuse_of(frame) else { return Vec::new() };
        let mut rows = vec![Row::new(Tone::Tail, format!("{INDENT}↻ frame reused {}", counted(reuse.count, "time")))];
        let replaced = self.replaced_calls(reuse).enumerate();
        rows.extend(replaced.map(|(index, call)| {
            Row::new(Tone::Faint, format!("{INDENT}  {} {call}", if index == 0 { "was" } else { "   " }))
        }));
        rows
    }

    fn waiting_row(&self, frame: Frame) -> Option<Row> {
        let call = self.timeline.session.program.info.call_at(frame.at)?;
        if call.is_tail() {
            return Some(Row::new(Tone::Tail, format!("{INDENT}↻ only passes the result on")));
        }
        Some(Row::new(Tone::Faint, format!("{INDENT}waiting: ")).and(Tone::Plain, self.waiting_text(frame)?))
    }

    fn partial_rows(&self, frame: Frame, width: usize) -> Vec<Row> {
        let (session, machine) = (&self.timeline.session, self.timeline.machine());
        let is_written = |address: Address| {
            [address, address.offset(1)].iter().any(|word| self.pause.journal.words.contains_key(word))
        };
        let row = |name: String, value: String, address: Address| {
            let row = Row::new(Tone::Faint, format!("{INDENT}· {name}"));
            row.and(if is_written(address) { Tone::Changed } else { Tone::Value }, value)
        };
        if self.is_assembly() {
            let locals = session.routine_of(frame).locals.len() as i64;
            let first =
                if frame.pointer == Address::NULL { machine.global_words() } else { frame.pointer.0 + 2 + 2 * locals };
            let count = (machine.registers().sp.saturating_sub(first).saturating_add(1) / 2).max(0);
            let addresses = ((count - 12).max(0)..count).map(|index| Address(first + 2 * index));
            return addresses
                .map(|at| row(String::new(), session.value_text(machine.stack_value(at), width), at))
                .collect();
        }
        let partials = self.partials(frame);
        let shown = partials[partials.len().saturating_sub(8)..].iter().filter_map(|(partial, address)| {
            let (text, value) =
                (brief(session.sources.text(partial.span), width / 3 + 2), machine.stack_value(*address));
            let room = width.saturating_sub(text.chars().count() + 11).max(8);
            Some(match partial.kind {
                PartialKind::Value => match session.value_text(value, room) {
                    value if value == text => row(String::new(), value, *address),
                    value => row(format!("{text} is "), value, *address),
                },
                PartialKind::Builder => {
                    let is_json = value.word != 0 && machine.heap_value(value.address()).is(Type::Field);
                    let built = Value::new(value.word, if is_json { Type::Json } else { Type::List });
                    row(
                        "built so far: ".to_owned(),
                        session.value_text(built, width.saturating_sub(21).max(8)),
                        *address,
                    )
                }
                // An address says nothing to someone who is following the source.
                PartialKind::Place if self.pause.grain == Grain::Source => return None,
                PartialKind::Place => {
                    row(format!("{} is ", place_name(&text, value)), value.word.to_string(), *address)
                }
            })
        });
        shown.collect()
    }

    pub(in crate::debugger) fn global_name(&self, address: Address) -> String {
        let global = self.timeline.session.global_at(address);
        global.map_or_else(|| format!("global{}", address.0 / 2), |global| global.full_name())
    }

    /// With too many for `height` rows, those around one that has changed, or else the newest.
    fn global_rows(&self, width: usize, height: usize) -> Vec<Row> {
        let session = &self.timeline.session;
        let all = session.program.symbols.globals();
        let count = (session.machine.global_words() / 2) as usize;
        let changed =
            self.pause.old_values.keys().map(|address| address.0 as usize / 2).filter(|index| *index < count).max();
        let value = |index: usize| session.machine.stack_value(Session::global_address(GlobalId(index as u32)));
        let changed =
            changed.or_else(|| (0..count).rev().take(100).find(|index| self.holds_changed_cell(value(*index), width)));
        let routine = self.frame().map(|frame| session.routine_of(frame));
        let label = routine.and_then(|routine| session.program.symbols.label(routine.labels.first()?));
        let in_use = label.and_then(|label| label.variables.last()).map(|id| id.0 as usize);
        let room = height.saturating_sub(1).max(1);
        let end = changed.or(in_use).map_or(count, |index| index + 1).max(room).min(count);
        let mut shown: Vec<usize> = (end.saturating_sub(room)..end).collect();
        shown.sort_by_key(|index| all.get(*index).map(|global| &global.label));
        let note =
            if shown.len() < count { format!("{} of {}", shown.len(), grouped(count as u64)) } else { String::new() };
        let mut rows = vec![Row::new(Tone::Heading, " globals").beside(Tone::Faint, note)];
        rows.extend(shown.into_iter().map(|index| {
            let address = Session::global_address(GlobalId(index as u32));
            let name = self.global_name(address);
            self.binding(Row::new(Tone::Plain, "   "), &name, address, width).linked(Link::Target(name))
        }));
        rows.truncate(if count == 0 { 0 } else { rows.len() });
        rows
    }
}

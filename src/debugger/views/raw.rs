//! STACK, HEAP and OUTPUT word by word, with their addresses.

use rustc_hash::FxHashMap;

use super::stack::place_name;
use super::{Row, Tone};
use crate::compiler::PartialKind;
use crate::debugger::Debugger;
use crate::debugger::notation::word_text;
use crate::instruction::Type;
use crate::machine::{Address, Object, ObjectKind};
use crate::text::{brief, grouped};

/// Words or objects in a raw view.
const MOST: i64 = 300;

impl Debugger {
    fn word_row(&self, address: Address, digits: usize, meaning: &str) -> Row {
        let word = word_text(self.timeline.machine().word(address));
        let row = Row::new(Tone::Faint, format!("{:>digits$}  ", address.0));
        let row = match self.pause.journal.words.get(&address).map(|old| word_text(*old)) {
            Some(old) if old != word => row.and(Tone::Old, old).and(Tone::Faint, "→").and(Tone::Changed, word),
            Some(_) => row.and(Tone::Changed, word),
            None => row.and(Tone::Value, word),
        };
        let gap = " ".repeat((digits + 10).saturating_sub(row.width()) + 1);
        row.and(Tone::Name, gap + meaning)
    }

    /// The words from SP down, or from the top of the selected frame.
    pub fn raw_stack_rows(&self) -> Vec<Row> {
        let (session, machine) = (&self.timeline.session, self.timeline.machine());
        let (sp, fp) = (machine.registers().sp, machine.registers().fp);
        let callee = self.pause.frames.get(self.depth + 1).map_or(sp, |callee| callee.pointer.0 + 1);
        let top = if callee.saturating_add(MOST / 2) < sp { callee } else { sp }.min(machine.memory_words() as i64 - 1);
        let bottom = top.saturating_sub(MOST).max(0);
        let mut names: FxHashMap<i64, String> = FxHashMap::default();
        let mut name = |address: Address, name: &str| {
            let of = Type::from_code(machine.word(address.offset(1))).map_or("", Type::name);
            names.extend([(address.0, name.to_owned()), (address.0 + 1, format!("  {of}"))]);
        };
        for address in (bottom & !1..machine.global_words().min(top)).step_by(2).map(Address) {
            name(address, &self.global_name(address));
        }
        let frames = &self.pause.frames;
        let in_view = frames.partition_point(|frame| frame.pointer.0 < bottom).saturating_sub(1)..;
        let in_view = || frames.iter().enumerate().skip(in_view.start).take(MOST as usize / 2);
        for (depth, frame) in in_view() {
            let routine = session.routine_of(*frame);
            for (partial, at) in self.partials(*frame) {
                let text = brief(session.sources.text(partial.span), 16);
                name(
                    at,
                    &if partial.kind == PartialKind::Place { place_name(&text, machine.stack_value(at)) } else { text },
                );
            }
            let slots = frame.parameters(routine).chain(frame.locals(routine));
            slots.for_each(|(slot, at)| name(at, &format!("{} #{depth}", slot.name)));
        }
        for (depth, frame) in in_view().filter(|(depth, _)| *depth > 0) {
            let routine = &session.routine_of(*frame).name;
            names.extend([
                (frame.pointer.0, format!("RA of {routine} #{depth}")),
                (frame.pointer.0 + 1, "DL".to_owned()),
            ]);
        }
        let selected = self.waiting_frame().map(|frame| frame.pointer.0);
        let rows = (bottom..=top).rev().map(|address| {
            let row =
                self.word_row(Address(address), top.to_string().len() + 1, names.get(&address).map_or("", |name| name));
            let pointers = [(sp, "SP"), (fp, "FP")].into_iter().filter(|(at, _)| *at == address);
            let row = pointers.fold(row, |row, (_, name)| row.beside(Tone::Current, format!("◂{name}")));
            Row { stands_out: selected.map_or(row.stands_out || address == sp, |pointer| pointer == address), ..row }
        });
        let more = (bottom > 0).then(|| Row::new(Tone::Faint, format!("… {} more words", grouped(bottom as u64))));
        rows.chain(more).collect()
    }

    /// The objects that the frames in view and the globals lead to, from the top of MEM down.
    pub fn raw_heap_rows(&self) -> Vec<Row> {
        let (session, machine) = (&self.timeline.session, self.timeline.machine());
        let roots = self.heap_roots().into_iter().map(|(_, value)| value);
        let mut objects: Vec<Object> = machine.reachable(roots).take(MOST as usize).collect();
        objects.sort_by_key(|object| std::cmp::Reverse(object.address));
        let row = |object: Object| {
            let words = if object.kind == ObjectKind::String { 1 } else { 3 };
            let is_written =
                (0..words).any(|word| self.pause.journal.words.contains_key(&object.address.offset(-word)));
            let tone = if is_written { Tone::Changed } else { Tone::Plain };
            let text = session.object_text(object).split_whitespace().collect::<Vec<_>>().join(" ");
            Row::new(Tone::Faint, format!("{}{} ", if is_written { "*" } else { " " }, object.address)).and(tone, text)
        };
        objects.into_iter().map(row).collect()
    }

    pub fn raw_output_rows(&self) -> Vec<Row> {
        let (session, machine) = (&self.timeline.session, self.timeline.machine());
        let words = machine.output_words();
        let first = (words.len() / 2).saturating_sub(MOST as usize);
        let rows = machine.output(first).zip(first..).map(|((value, _), index)| {
            let is_new = self.pause.journal.printed && index + 1 == words.len() / 2;
            Row::new(Tone::Faint, format!("{:>5}  ", 2 * index))
                .and(
                    if is_new { Tone::Changed } else { Tone::Value },
                    format!("{:<9} {:<3}", word_text(value.word), words[2 * index + 1]),
                )
                .and(Tone::Name, format!(" {}", session.value_text(value, 30)))
        });
        let rows: Vec<Row> = rows.collect();
        if rows.is_empty() { vec![Row::new(Tone::Faint, "This statement has put nothing in OUTPUT.")] } else { rows }
    }
}

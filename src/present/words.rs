//! STACK, HEAP and OUTPUT word by word, with their addresses.

use super::notation::word_text;
use super::{Row, Tone};
use crate::inspect::{ObjectWords, OutputEntry, StackWord, StackWords, WordRole};
use crate::instruction::Type;
use crate::text::{brief, grouped};
use crate::values::shorten;

fn role_text(role: &WordRole) -> String {
    match role {
        WordRole::Global(place) => place.to_string(),
        WordRole::Slot(name, depth) => format!("{name} #{depth}"),
        WordRole::Value(source) => brief(source, 16),
        WordRole::AddressOf(source) => format!("address of {}", brief(source, 16)),
        WordRole::TypeCode(of) => format!("  {}", of.map_or("", Type::name)),
        WordRole::ReturnAddress(routine, depth) => format!("RA of {routine} #{depth}"),
        WordRole::DynamicLink => "DL".to_owned(),
    }
}

fn word_row(word: &StackWord, digits: usize) -> Row {
    let text = word_text(word.word);
    let row = Row::new(Tone::Faint, format!("{:>digits$}  ", word.address.0));
    let row = match word.old {
        Some(old) if old != word.word => {
            row.and(Tone::Old, word_text(old)).and(Tone::Faint, "→").and(Tone::Changed, text)
        }
        Some(_) => row.and(Tone::Changed, text),
        None => row.and(Tone::Value, text),
    };
    let gap = " ".repeat((digits + 10).saturating_sub(row.width()) + 1);
    row.and(Tone::Name, gap + &word.role.as_ref().map(role_text).unwrap_or_default())
}

pub fn stack(stack: &StackWords) -> Vec<Row> {
    let digits = stack.words.first().map_or(0, |top| top.address.to_string().len()) + 1;
    let mut rows: Vec<Row> = Vec::new();
    for word in &stack.words {
        let mut row = word_row(word, digits);
        for (pointer, name) in [(stack.top, "◂SP"), (stack.frame, "◂FP")] {
            if pointer == word.address {
                row = row.beside(Tone::Current, name);
            }
        }
        row.stands_out = match stack.selected {
            Some(selected) => selected == word.address,
            None => row.stands_out || word.address == stack.top,
        };
        rows.push(row);
    }
    if let Some(bottom) = stack.words.last().filter(|bottom| bottom.address.0 > 0) {
        rows.push(Row::new(Tone::Faint, format!("… {} more words", grouped(bottom.address.0 as u64))));
    }
    rows
}

pub fn heap(objects: &[ObjectWords]) -> Vec<Row> {
    let row = |object: &ObjectWords| {
        let (mark, tone) = if object.is_written { ("*", Tone::Changed) } else { (" ", Tone::Plain) };
        Row::new(Tone::Faint, format!("{mark}{} ", object.address)).and(tone, brief(&object.description, usize::MAX))
    };
    objects.iter().map(row).collect()
}

pub fn output(entries: &[OutputEntry]) -> Vec<Row> {
    if entries.is_empty() {
        return vec![Row::new(Tone::Faint, "This statement has put nothing in OUTPUT.")];
    }
    let row = |entry: &OutputEntry| {
        let [word, code] = entry.words;
        Row::new(Tone::Faint, format!("{:>5}  ", entry.address))
            .and(if entry.is_new { Tone::Changed } else { Tone::Value }, format!("{:<9} {code:<3}", word_text(word)))
            .and(Tone::Name, format!(" {}", shorten(&entry.value, 30)))
    };
    entries.iter().map(row).collect()
}

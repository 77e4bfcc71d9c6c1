//! A list of jsons as a table, and a list of lists of one length as a grid.
//!
//! ```text
//!    name   salary  Salary        0  1  2
//! 0  "Ada"     120             0  1  2  3
//! 1  "Cyd"              95     1  4  5  6
//! ```

use std::rc::Rc;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::HeapView;
use super::chain::{draw_gap, tag_of, would_wrap};
use super::drafter::{DraftSite, Drafter};
use super::figure::{Anchor, Appearance, Figure, Pick, Pointer};
use super::geometry::{SheetPatch, SheetPoint};
use super::record::key_text;
use super::spine::{Spine, Stretch, gap_text};
use crate::inspect::heap::{Body, HeapContent, Held, Holder};
use crate::machine::Address;
use crate::present::Tone;
use crate::values::{Rest, ValueTree, shorten};

/// The fewest rows that are shown or hidden together.
const LEAST_PAGE: usize = 4;
const MOST_COLUMN_WIDTH: usize = 28;
/// A column of strings is not made narrower than this to let others in.
const LEAST_STRING_WIDTH: usize = 9;
/// Columns left of the indexes that stay even if the table is too wide.
const LEAST_MARGIN: usize = 6;
/// Columns on the right, for names and lines, that are given up only to keep a column in.
const CORRIDOR: usize = 3;

/// What a column is headed with: a table has keys, and a grid has indexes.
#[derive(Clone, PartialEq)]
enum ColumnKey {
    Field(Rc<str>),
    Index(usize),
}

/// A json or a list that is one row.
struct TableRow<'a> {
    parts: Vec<(ColumnKey, Holder, &'a HeapContent)>,
    cells: Vec<Address>,
    is_whole: bool,
}

/// What one place of the table shows.
struct TableValue {
    holder: Holder,
    shown: TableContent,
    is_written: bool,
}

enum TableContent {
    Value(ValueTree),
    Word(String),
    Pointer(Address),
    Tagged(String, Address),
}

struct Column {
    key: ColumnKey,
    /// One for each row that is shown.
    entries: Vec<Option<TableValue>>,
    width: usize,
}

/// Whether the list at `address` is a table or a grid.
pub(super) fn fits(drafter: &Drafter, address: Address) -> bool {
    spine_of_rows(drafter, address).is_some()
}

/// The rows must be alike, and drawn nowhere else: two lines into one box show sharing better than a table can.
fn spine_of_rows<'a>(drafter: &Drafter<'a>, address: Address) -> Option<Spine<'a>> {
    let overview = drafter.overview();
    let first_row = overview.graph().body(address).contents().next()?.pointer()?;
    let first = record(drafter, first_row)?;
    let is_grid = !first.cells.is_empty();
    let spine = Spine::new(drafter, address);
    if spine.cells.len() < 2 || spine.continues.is_some() {
        return None;
    }
    if is_grid && overview.view() == HeapView::Automatic && !would_wrap(drafter, spine.cells.len(), first_row) {
        return None;
    }
    let mut rows: FxHashSet<Address> = spine.addresses().collect();
    for content in spine.contents() {
        if content.held == Held::Deleted {
            continue;
        }
        let target = content.pointer()?;
        if drafter.is_drawn(target) || !rows.insert(target) || overview.forms().is_tree(overview.graph(), target) {
            return None;
        }
        if !is_read(drafter, content) {
            continue;
        }
        let row = record(drafter, target)?;
        let is_alike = if is_grid {
            !row.cells.is_empty() && (row.parts.len() == first.parts.len() || !row.is_whole || !first.is_whole)
        } else {
            let is_common = |key: &ColumnKey| first.parts.iter().any(|(other, ..)| other == key);
            row.cells.is_empty() && 2 * row.parts.iter().filter(|(key, ..)| is_common(key)).count() >= row.parts.len()
        };
        if !is_alike {
            return None;
        }
    }
    Some(spine)
}

fn is_read(drafter: &Drafter, content: &HeapContent) -> bool {
    let graph = drafter.overview().graph();
    content.pointer().is_none_or(|target| !matches!(graph.body(target), Body::UnreadJson | Body::UnreadCells { .. }))
}

/// The json at `address`, or the list of plain values there if nothing else points into it.
fn record<'a>(drafter: &Drafter<'a>, address: Address) -> Option<TableRow<'a>> {
    let overview = drafter.overview();
    let mut record = TableRow { parts: Vec::new(), cells: Vec::new(), is_whole: true };
    if let Body::Json { fields, unread } = overview.graph().body(address) {
        for (number, field) in fields.iter().enumerate() {
            record.parts.push((
                ColumnKey::Field(Rc::clone(&field.key)),
                Holder::Field(address, number),
                &field.content,
            ));
        }
        return if *unread == Rest::Nothing && !fields.is_empty() { Some(record) } else { None };
    }
    let mut next = Some(address);
    while let Some(cell) = next {
        if !record.cells.is_empty() && (overview.is_shared(cell) || cell == address || drafter.is_drawn(cell)) {
            return None;
        }
        record.cells.push(cell);
        match overview.graph().body(cell) {
            Body::Cell { content: content @ HeapContent { held: Held::Plain(_), .. }, .. } => {
                record.parts.push((ColumnKey::Index(record.parts.len()), Holder::Cell(cell), content));
            }
            Body::UnreadCells { next: None, .. } if cell != address => record.is_whole = false,
            _ => return None,
        }
        next = overview.graph().body(cell).next();
    }
    Some(record)
}

/// Draws the table or grid at `address`, if there is one.
pub(super) fn draw(drafter: &mut Drafter, address: Address, site: DraftSite) -> Option<Figure> {
    let spine = spine_of_rows(drafter, address)?;
    let stretches = spine.stretches(drafter, |rows| LEAST_PAGE.max(2 * rows), |content| is_read(drafter, content));
    if drafter.gives_up_at(stretches.len()) {
        return Some(Figure::default());
    }
    let mut records: Vec<TableRow> = Vec::new();
    let mut last_index = 0;
    for stretch in &stretches {
        if let Stretch::Cell { content, index, .. } = stretch
            && let Some(target) = content.pointer()
        {
            records.push(record(drafter, target)?);
            last_index = *index;
        }
    }
    let mut inlined: Vec<Vec<Address>> = Vec::new();
    let mut columns = columns(drafter, &records, &mut inlined);
    let index_width = last_index.to_string().len();
    let room = site.right - LEAST_MARGIN - index_width;
    let is_whole = records.iter().all(|record| record.is_whole);
    let (gap, note) = fit(&mut columns, room, is_whole);
    let values_width = total_width(&columns, gap) + note.as_ref().map_or(0, |note| gap + note.width());
    let x = site.x.min(site.right.saturating_sub(index_width + values_width + CORRIDOR)).max(LEAST_MARGIN);

    let mut table = TableFigure { figure: Figure::default(), columns, x, index_width, gap, depth: site.depth };
    table.draw_heading(note);
    let corner = table.figure.write(x, 0, Tone::Plain, " ".repeat(index_width));
    table.figure.titles.push((address, Anchor { patch: corner, look: Appearance::RowIndex }));
    let mut number = 0;
    for stretch in &stretches {
        let row = table.figure.rows;
        match stretch {
            Stretch::Gap { members, count } => {
                let patch = table.figure.write(x, row, Tone::Faint, gap_text(*count));
                draw_gap(drafter, &mut table.figure, members, patch, Appearance::RowIndex);
            }
            Stretch::Cell { address, content, index } => {
                table.draw_index(drafter, *address, content, *index);
                if let Some(target) = content.pointer() {
                    let members = records[number].cells.iter().chain(&inlined[number]);
                    let members: Vec<Address> = members.copied().collect();
                    table.draw_values(drafter, target, &members, number, row);
                    number += 1;
                }
            }
        }
    }
    let mut figure = table.figure;
    if figure.loose_ends.is_empty() {
        figure.fence = Some(SheetPatch { x, row: 0, width: figure.width - x, rows: figure.rows });
    }
    Some(figure)
}

/// A column for each key. One that only a later row has stands after the keys that that row lacks there, which puts
/// a misspelt key beside the right one. `inlined` gets the objects that each row shows as text.
fn columns(drafter: &Drafter, records: &[TableRow], inlined: &mut Vec<Vec<Address>>) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    for (number, record) in records.iter().enumerate() {
        let mut members: Vec<Address> = Vec::new();
        let mut at = 0;
        for (key, holder, content) in &record.parts {
            if columns.get(at).is_none_or(|column| column.key != *key) {
                // Indexes come in order, so one that is not the next column is new.
                let known = match key {
                    ColumnKey::Field(_) => columns.iter().position(|column| column.key == *key),
                    ColumnKey::Index(_) => None,
                };
                at = known.unwrap_or_else(|| {
                    let is_lacking = |column: &&Column| record.parts.iter().all(|(key, ..)| *key != column.key);
                    let at = at + columns[at..].iter().take_while(is_lacking).count();
                    let entries = records.iter().map(|_| None).collect();
                    columns.insert(at, Column { key: key.clone(), entries, width: 0 });
                    at
                });
            }
            columns[at].entries[number] = Some(entry(drafter, *holder, content, &mut members));
            at += 1;
        }
        inlined.push(members);
    }
    columns
}

fn entry(drafter: &Drafter, holder: Holder, content: &HeapContent, members: &mut Vec<Address>) -> TableValue {
    let overview = drafter.overview();
    let is_new = holder.object().is_some_and(|object| overview.graph().objects[&object].is_new);
    let mut is_written = is_new || content.write.is_some();
    let shown = match &content.held {
        Held::Plain(tree) => TableContent::Value(tree.clone()),
        Held::Deleted => TableContent::Word(overview.plain_text(content, MOST_COLUMN_WIDTH)),
        Held::Pointer(target) => match overview.inline(*target) {
            Some(inlined) => {
                is_written |= inlined.members.iter().any(|member| overview.is_written(*member));
                members.extend(inlined.members);
                TableContent::Value(inlined.tree)
            }
            None => match tag_of(drafter, holder, content) {
                Some(tag) => TableContent::Tagged(tag, *target),
                None => TableContent::Pointer(*target),
            },
        },
    };
    TableValue { holder, is_written, shown }
}

impl TableValue {
    fn text(&self, width: usize) -> String {
        match &self.shown {
            TableContent::Value(tree) => shorten(tree, width),
            TableContent::Word(word) | TableContent::Tagged(word, _) => word.clone(),
            TableContent::Pointer(_) => "•".to_owned(),
        }
    }

    fn least_width(&self) -> usize {
        match &self.shown {
            TableContent::Value(ValueTree::List(_) | ValueTree::Json(_)) => self.text(3).width(),
            TableContent::Value(ValueTree::String(_)) => self.text(LEAST_STRING_WIDTH).width(),
            _ => self.text(MOST_COLUMN_WIDTH).width(),
        }
    }
}

impl Column {
    fn heading(&self) -> String {
        match &self.key {
            ColumnKey::Field(key) => key_text(key, MOST_COLUMN_WIDTH),
            ColumnKey::Index(index) => index.to_string(),
        }
    }

    fn widest(&self, width: impl Fn(&TableValue) -> usize) -> usize {
        self.entries.iter().flatten().map(width).max().unwrap_or(0).max(self.heading().width())
    }

    fn is_numeric(&self) -> bool {
        self.entries.iter().flatten().all(|entry| matches!(entry.shown, TableContent::Value(ValueTree::Scalar { .. })))
    }

    /// Whether fewer than half of the rows have it, or only one.
    fn is_odd(&self) -> bool {
        let count = self.entries.iter().flatten().count();
        count < self.entries.len() && (count == 1 || 2 * count < self.entries.len())
    }

    fn must_stay(&self) -> bool {
        self.is_odd() || self.entries.iter().flatten().any(|entry| entry.is_written)
    }
}

fn total_width(columns: &[Column], gap: usize) -> usize {
    columns.iter().map(|column| gap + column.width).sum()
}

/// Gives the columns their widths, and drops those that do not fit in `room`. Returns the gap before each, and the
/// heading that tells of what is missing.
fn fit(columns: &mut Vec<Column>, room: usize, is_whole: bool) -> (usize, Option<String>) {
    for column in columns.iter_mut() {
        column.width = column.widest(TableValue::least_width);
    }
    let mut dropped = 0;
    let note = |dropped: usize| match (is_whole, dropped) {
        (true, 0) => None,
        (true, _) => Some(gap_text(Rest::Exactly(dropped))),
        (false, _) => Some(gap_text(Rest::AtLeast(dropped))),
    };
    let room_left = |dropped: usize| room.saturating_sub(note(dropped).map_or(0, |note| 2 + note.width()));
    let mut width = total_width(columns, 1);
    while width > room_left(dropped) && columns.len() > 1 {
        let at = columns.iter().rposition(|column| !column.must_stay()).unwrap_or(columns.len() - 1);
        width -= 1 + columns.remove(at).width;
        dropped += 1;
    }
    let room = room_left(dropped).saturating_sub(CORRIDOR);
    let gap = if total_width(columns, 2) <= room { 2 } else { 1 };
    // The columns that need the least to be whole get it first.
    let wanted: Vec<usize> =
        columns.iter().map(|column| column.widest(|entry| entry.text(MOST_COLUMN_WIDTH).width())).collect();
    let mut order: Vec<usize> = (0..columns.len()).collect();
    order.sort_by_key(|at| wanted[*at].saturating_sub(columns[*at].width));
    for at in order {
        let width = wanted[at].min(columns[at].width + room.saturating_sub(total_width(columns, gap)));
        columns[at].width = columns[at].widest(|entry| entry.text(width).width());
    }
    (gap, note(dropped))
}

struct TableFigure {
    figure: Figure,
    columns: Vec<Column>,
    x: usize,
    index_width: usize,
    gap: usize,
    depth: usize,
}

impl TableFigure {
    fn draw_heading(&mut self, note: Option<String>) {
        let mut x = self.x + self.index_width + self.gap;
        for column in &self.columns {
            let tone = if column.is_odd() { Tone::Warning } else { Tone::Heading };
            self.figure.write(x, 0, tone, aligned(&column.heading(), column));
            x += column.width + self.gap;
        }
        if let Some(note) = note {
            self.figure.write(x, 0, Tone::Faint, note);
        }
    }

    fn draw_index(&mut self, drafter: &mut Drafter, cell: Address, content: &HeapContent, index: usize) {
        let width = self.index_width;
        let tone = if drafter.overview().is_written(cell) { Tone::Changed } else { Tone::Faint };
        let text = match content.held {
            Held::Deleted => drafter.overview().plain_text(content, MOST_COLUMN_WIDTH),
            _ => format!("{index:>width$}"),
        };
        let patch = self.figure.write(self.x, self.figure.rows, tone, text);
        drafter.claim(cell);
        self.figure.anchor(cell, patch, Appearance::RowIndex);
        self.figure.picks.push((patch, Pick::Held(Holder::Cell(cell))));
        if content.write.is_some() {
            self.figure.writes.push((Anchor { patch, look: Appearance::RowIndex }, Holder::Cell(cell)));
        }
    }

    /// Draws record `number`, which is the object at `address` and its `members`.
    fn draw_values(&mut self, drafter: &mut Drafter, address: Address, members: &[Address], number: usize, row: usize) {
        let left = self.x + self.index_width;
        let whole =
            SheetPatch { x: left + self.gap, row, width: total_width(&self.columns, self.gap) - self.gap, rows: 1 };
        for member in members.iter().chain([&address]) {
            drafter.claim(*member);
            self.figure.anchor(*member, whole, Appearance::RowValues);
        }
        let mut x = left;
        for (at, column) in self.columns.iter().enumerate() {
            x = self.figure.write(x, row, if at == 0 { Tone::Plain } else { Tone::Cell }, " ".repeat(self.gap)).right();
            let entry = column.entries[number].as_ref();
            let text = entry.map_or_else(String::new, |entry| entry.text(column.width));
            let tone = if entry.is_some_and(|entry| entry.is_written) { Tone::Changed } else { Tone::Cell };
            let patch = self.figure.write(x, row, tone, aligned(&text, column));
            x = patch.right();
            let Some(entry) = entry else { continue };
            self.figure.picks.push((patch, Pick::Held(entry.holder)));
            if entry.is_written {
                self.figure.writes.push((Anchor { patch, look: Appearance::Element }, entry.holder));
            }
            if let Holder::Cell(cell) = entry.holder
                && cell != address
            {
                self.figure.anchor(cell, patch, Appearance::Element);
            }
            if let TableContent::Pointer(target) | TableContent::Tagged(_, target) = entry.shown {
                drafter.postpone(target, self.depth + 1);
            }
            if let TableContent::Pointer(target) = entry.shown {
                self.figure.loose_from_dot(Pointer::In(entry.holder), target, SheetPoint::in_row(patch.x, row));
            }
        }
    }
}

/// `text` as wide as `column`: numbers to the right, all else to the left.
fn aligned(text: &str, column: &Column) -> String {
    let space = " ".repeat(column.width.saturating_sub(text.width()));
    if column.is_numeric() { space + text } else { text.to_owned() + &space }
}

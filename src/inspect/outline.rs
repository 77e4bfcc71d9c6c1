//! A value as an outline that opens part by part, to any depth and length.
//!
//! A long list is split into ranges of a hundred, and those into ranges of a hundred ranges, so that any element is a
//! few keys away.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Key;
use crate::instruction::Type;
use crate::machine::{Address, Machine, Value};
use crate::session::Session;
use crate::values::ValueTree;

/// Rows that one part opens into at most.
const PAGE: usize = 100;
/// Chars of a string in one row. A shorter string does not open.
const LINE: usize = 60;
/// Levels are open at first for as long as they have this many rows in all.
const OPENING_ROWS: usize = 40;
const MOST_ROWS: usize = 5000;
/// How much of a row's value is read.
const DETAIL: usize = 120;

/// A part of a value that can be open or closed: what `path` leads to, or a `range` of that.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct OutlinePart {
    pub path: Vec<Key>,
    pub range: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub struct OutlineRow {
    pub part: OutlinePart,
    pub level: usize,
    /// That of a range of a string is those chars. A range of a list or a json has none.
    pub value: Option<ValueTree>,
    /// `None` if it has nothing inside.
    pub is_open: Option<bool>,
    /// The elements, fields or chars of what is open, and whether the last element leads back to an earlier one.
    pub length: Option<usize>,
    pub is_cycle: bool,
    /// The cell or triplet that holds it.
    pub holder: Option<Address>,
}

/// The rows of `value`, with the parts open or closed as `choices` say.
pub fn outline(
    session: &Session,
    value: Value,
    choices: &FxHashMap<OutlinePart, bool>,
    is_alone: bool,
) -> Vec<OutlineRow> {
    let open_levels = if is_alone { opening_levels(session, value) } else { 0 };
    Outliner::rows(session, value, choices, open_levels, MOST_ROWS)
}

/// The first level, and as many more as stay within [`OPENING_ROWS`].
fn opening_levels(session: &Session, value: Value) -> usize {
    // Trying would walk a long list once more.
    if value.is(Type::List) && session.machine().cells(value.address()).nth(OPENING_ROWS).is_some() {
        return 1;
    }
    let no_choices = FxHashMap::default();
    let mut levels: usize = 1;
    let mut rows: usize = 0;
    loop {
        let deeper = Outliner::rows(session, value, &no_choices, levels + 1, OPENING_ROWS).len();
        if deeper > OPENING_ROWS || deeper == rows {
            return levels;
        }
        rows = deeper;
        levels += 1;
    }
}

struct Outliner<'a> {
    session: &'a Session,
    choices: &'a FxHashMap<OutlinePart, bool>,
    open_levels: usize,
    most: usize,
    rows: Vec<OutlineRow>,
}

/// What is inside a value.
enum Inside {
    /// The cells of a list, or the triplets of a json.
    Holders {
        holders: Vec<Address>,
        has_keys: bool,
    },
    Chars(Vec<char>),
}

impl Outliner<'_> {
    /// It stops soon after `most` rows.
    fn rows(
        session: &Session,
        value: Value,
        choices: &FxHashMap<OutlinePart, bool>,
        open_levels: usize,
        most: usize,
    ) -> Vec<OutlineRow> {
        let mut outliner = Outliner { session, choices, open_levels, most, rows: Vec::new() };
        outliner.add_value(value, Vec::new(), None, 0);
        outliner.rows
    }

    fn is_open(&self, part: &OutlinePart, level: usize) -> bool {
        let by_default = level < self.open_levels && part.range.is_none();
        self.rows.len() <= self.most && self.choices.get(part).copied().unwrap_or(by_default)
    }

    fn add_value(&mut self, value: Value, path: Vec<Key>, holder: Option<Address>, level: usize) {
        let machine = self.session.machine();
        let part = OutlinePart { path, range: None };
        let has_inside = match value.type_of() {
            Some(Type::List) => machine.elements(value.address()).next().is_some(),
            Some(Type::Json) => machine.fields(value.address()).next().is_some(),
            Some(Type::String) => machine.chars(value.address()).nth(LINE).is_some(),
            _ => false,
        };
        let is_open = has_inside && self.is_open(&part, level);
        let mut row = OutlineRow {
            part: part.clone(),
            level,
            value: Some(self.session.value_tree(value, DETAIL)),
            is_open: has_inside.then_some(is_open),
            length: None,
            is_cycle: false,
            holder,
        };
        if !is_open {
            self.rows.push(row);
            return;
        }
        let (inside, length) = if value.is(Type::String) {
            let chars: Vec<char> = machine.chars(value.address()).collect();
            let length = chars.len();
            (Inside::Chars(chars), length)
        } else {
            let (cells, is_cycle) = distinct_cells(machine, value.address());
            row.is_cycle = is_cycle;
            let has_keys = value.is(Type::Json);
            let mut holders = cells;
            if has_keys {
                holders = holders.into_iter().skip(1).map(|cell| Address(machine.word(cell))).collect();
            }
            holders.retain(|holder| machine.heap_value(*holder) != Value::DELETED);
            let length = holders.len();
            (Inside::Holders { holders, has_keys }, length)
        };
        row.length = Some(length);
        self.rows.push(row);
        self.add_range(&inside, &part.path, 0..length, level + 1);
    }

    fn add_range(&mut self, inside: &Inside, path: &[Key], range: Range<usize>, level: usize) {
        let unit = if matches!(inside, Inside::Chars(_)) { LINE } else { 1 };
        let mut size = unit;
        while range.len() > size * PAGE {
            size *= PAGE;
        }
        for start in range.clone().step_by(size) {
            let own = start..range.end.min(start + size);
            let part = OutlinePart { path: path.to_vec(), range: Some(own.clone()) };
            let row =
                OutlineRow { part, level, value: None, is_open: None, length: None, is_cycle: false, holder: None };
            match inside {
                _ if size > unit => {
                    let is_open = self.is_open(&row.part, level);
                    self.rows.push(OutlineRow { is_open: Some(is_open), ..row });
                    if is_open {
                        self.add_range(inside, path, own, level + 1);
                    }
                }
                Inside::Chars(chars) => {
                    let value = Some(ValueTree::string(&chars[own].iter().collect::<String>()));
                    self.rows.push(OutlineRow { value, ..row });
                }
                Inside::Holders { holders, has_keys } => {
                    let machine = self.session.machine();
                    let holder = holders[start];
                    let key = if *has_keys {
                        Key::Field(machine.chars(machine.link(holder)).collect::<String>().into())
                    } else {
                        Key::Index(start)
                    };
                    self.add_value(machine.heap_value(holder), [path, &[key]].concat(), Some(holder), level);
                }
            }
        }
    }
}

/// The cells from `first` on, each once, and whether the last leads back to one of them.
///
/// Brent's method finds a cycle's length with no table of the cells seen.
fn distinct_cells(machine: &Machine, first: Address) -> (Vec<Address>, bool) {
    let mut cells: Vec<Address> = Vec::new();
    let mut marked: usize = 0;
    for cell in machine.cells(first) {
        if cells.get(marked) == Some(&cell) {
            let period = cells.len() - marked;
            cells.push(cell);
            let start = (0..=marked).find(|index| cells[*index] == cells[index + period]).unwrap_or(marked);
            cells.truncate(start + period);
            return (cells, true);
        }
        if cells.len().is_power_of_two() {
            marked = cells.len();
        }
        cells.push(cell);
    }
    (cells, false)
}

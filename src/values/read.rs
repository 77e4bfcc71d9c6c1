//! Copies a value out of MEM, level by level, until there is more than a width could show.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compare::{Likeness, compare};
use super::spell::spell_char;
use super::{Entries, MemoryView, Rest, TreeEntry, ValueTree};
use crate::instruction::{PrintStyle, Type};
use crate::machine::{Address, Machine, Value};

/// The functions that spell a tree call themselves once for each level.
pub(super) const DEEPEST: usize = 1000;
/// The fewest columns that an entry takes, with its comma and space.
const NARROWEST_ENTRY: usize = 3;
/// Room is made for so many at once.
const USUAL_ENTRIES: usize = 28;
/// How far the entries that were not read are counted: for the value itself, and for each list inside it.
const COUNTED_OUTERMOST: usize = 5000;
const COUNTED_INSIDE: usize = 1000;
/// Each inner list is counted this far, even after they have together used up [`COUNTED_OUTERMOST`].
const COUNTED_ALWAYS: usize = 10;
/// So narrow a value is one of very many, and there is little time to count.
pub const GLIMPSE_WIDTH: usize = 12;
const COUNTED_FOR_A_GLIMPSE: usize = 100;
/// So wide a value is alone on the screen, and may take longer to count.
const PAGE_WIDTH: usize = 1000;
const COUNTED_FOR_A_PAGE: usize = 1_000_000;

/// Reads values from a machine.
#[derive(Clone, Copy)]
pub struct ValueReader<'a> {
    machine: &'a Machine,
    function_text: &'a dyn Fn(Value) -> Option<String>,
}

impl<'a> ValueReader<'a> {
    /// `function_text` gives the name or the text of a function value, which the machine does not know.
    pub fn new(machine: &'a Machine, function_text: &'a dyn Fn(Value) -> Option<String>) -> Self {
        Self { machine, function_text }
    }

    /// As much of `value` as `width` columns could show.
    pub fn tree(self, value: Value, width: usize) -> ValueTree {
        Reading::new(self, MemoryView::now(self.machine), width).read(value, &[])
    }

    /// Likewise, but as it was when MEM held `old_words`.
    pub fn tree_before(self, value: Value, old_words: &FxHashMap<Address, i64>, width: usize) -> ValueTree {
        Reading::new(self, MemoryView::before(self.machine, old_words), width).read(value, &[])
    }

    /// `old` as it was when MEM held `old_words`, and `new` as it is, both around their first difference.
    pub fn change(
        self,
        old: Value,
        new: Value,
        old_words: &FxHashMap<Address, i64>,
        width: usize,
    ) -> (ValueTree, ValueTree) {
        let before = MemoryView::before(self.machine, old_words);
        let now = MemoryView::now(self.machine);
        let comparison = compare(before, old, now, new);
        let focus = match &comparison {
            Likeness::DifferAt(path) => path.as_slice(),
            Likeness::Equal | Likeness::TooLarge => &[],
        };
        let old_tree = Reading::new(self, before, width).read(old, focus);
        let mut new_tree = Reading::new(self, now, width).read(new, focus);
        if let ValueTree::List(entries) | ValueTree::Json(entries) = &mut new_tree {
            entries.is_uncompared = comparison == Likeness::TooLarge;
        }
        (old_tree, new_tree)
    }

    fn scalar(self, value: Value) -> ValueTree {
        // By far the commonest, and not worth setting up the machine's printing for.
        if value.is(Type::Int) {
            return ValueTree::Scalar { value, text: value.word.to_string() };
        }
        if value.is(Type::Char) {
            return ValueTree::Scalar { value, text: spell_char(value) };
        }
        if let Some(text) = (self.function_text)(value) {
            return ValueTree::Function { value, text };
        }
        let mut text = String::new();
        self.machine.print(value, PrintStyle::Quoted, &mut text).expect("a String takes any text");
        ValueTree::Scalar { value, text }
    }
}

/// A cell on the way to an entry, and the visit before it. Meeting a cell twice on one way is a cycle.
struct Visit {
    cell: Address,
    previous: Option<usize>,
}

/// A value that waits to be read into its place in the tree.
struct UnreadValue<'tree> {
    place: &'tree mut ValueTree,
    value: Value,
    position: ReadPosition<'tree>,
}

#[derive(Clone, Copy)]
struct ReadPosition<'path> {
    /// The most columns it could get.
    room: usize,
    depth: usize,
    visit: Option<usize>,
    /// The entry that must be read, the entry within that, and so on.
    focus: &'path [usize],
}

struct Reading<'a> {
    reader: ValueReader<'a>,
    memory: MemoryView<'a>,
    width: usize,
    entries_left: usize,
    counting_left: usize,
    visits: Vec<Visit>,
    visited: FxHashSet<Address>,
}

impl<'a> Reading<'a> {
    fn new(reader: ValueReader<'a>, memory: MemoryView<'a>, width: usize) -> Self {
        Self {
            reader,
            memory,
            width,
            // Several times what fits, because it is not known yet which entries will get the room.
            entries_left: width,
            counting_left: COUNTED_OUTERMOST,
            visits: Vec::new(),
            visited: FxHashSet::default(),
        }
    }

    fn read(mut self, value: Value, focus: &[usize]) -> ValueTree {
        if !matches!(value.type_of(), Some(Type::List | Type::Json | Type::String)) {
            return self.reader.scalar(value);
        }
        self.visited.reserve((self.width / NARROWEST_ENTRY).min(USUAL_ENTRIES));
        let mut tree = ValueTree::null();
        let position = ReadPosition { room: self.width, depth: 0, visit: None, focus };
        let mut queue = VecDeque::from([UnreadValue { place: &mut tree, value, position }]);
        while let Some(UnreadValue { place, value, position }) = queue.pop_front() {
            let mut inner: Vec<(Value, ReadPosition)> = Vec::new();
            *place = match value.type_of() {
                Some(Type::List | Type::Json) => self.container(value, position, &mut inner),
                Some(Type::String) => {
                    // Twice the room, because some chars take no column.
                    let count = position.room.saturating_mul(2).max(1);
                    let skipped = position.focus.first().map_or(0, |index| index.saturating_sub(position.room));
                    ValueTree::String(self.memory.excerpt(value.address(), skipped, count))
                }
                _ => self.reader.scalar(value),
            };
            if let ValueTree::List(entries) | ValueTree::Json(entries) = place {
                for (entry, (value, position)) in entries.read.iter_mut().zip(inner) {
                    queue.push_back(UnreadValue { place: &mut entry.value, value, position });
                }
            }
        }
        tree
    }

    /// How many cells ago `cell` was met on the way that ends with `visit`.
    fn cycle_length(&self, cell: Address, visit: Option<usize>) -> Option<usize> {
        if !self.visited.contains(&cell) {
            return None;
        }
        let mut way = std::iter::successors(visit, |visit| self.visits[*visit].previous);
        way.position(|visit| self.visits[visit].cell == cell).map(|steps| steps + 1)
    }

    /// Reads the keys of a list or json, and leaves the values of its entries in `inner`, to be read later.
    fn container<'path>(
        &mut self,
        value: Value,
        position: ReadPosition<'path>,
        inner: &mut Vec<(Value, ReadPosition<'path>)>,
    ) -> ValueTree {
        let is_json = value.is(Type::Json);
        let mut cell = self.memory.first_cell(value);
        if let Some(back) = self.cycle_length(cell, position.visit) {
            return ValueTree::Cycle { address: value.address(), back };
        }
        let focus = position.focus.first().copied();
        let first_read = focus.map_or(0, |focus| focus.saturating_sub(position.room / NARROWEST_ENTRY));
        let mut entries = Entries { address: value.address(), ..Entries::default() };
        let mut visit = position.visit;
        let mut room = position.room.saturating_sub(2);
        while cell != Address::NULL {
            if let Some(back) = self.cycle_length(cell, visit) {
                entries.rest = Rest::Cycle { back };
                break;
            }
            let index = entries.skipped + entries.read.len();
            let leads_to_focus = focus.is_some_and(|focus| index <= focus);
            if !leads_to_focus && (room == 0 || self.entries_left == 0 || position.depth >= DEEPEST) {
                entries.rest = self.count(cell, is_json, position.depth);
                break;
            }
            let holder = self.memory.holder(cell, is_json);
            let entry_value = self.memory.value(holder);
            if entry_value == Value::DELETED && !leads_to_focus {
                if self.counting_left == 0 {
                    entries.rest = Rest::AtLeast(0);
                    break;
                }
                self.counting_left -= 1;
            }
            self.visited.insert(cell);
            self.visits.push(Visit { cell, previous: visit });
            visit = Some(self.visits.len() - 1);
            cell = self.memory.link(cell);
            if entry_value == Value::DELETED {
                continue;
            }
            if index < first_read {
                entries.skipped += 1;
                continue;
            }
            let mut entry = TreeEntry { key: None, value: ValueTree::null() };
            if is_json {
                entry.key = Some(self.memory.excerpt(self.memory.link(holder), 0, room.saturating_mul(2)));
            }
            let inner_focus = if focus == Some(index) { &position.focus[1..] } else { &[] };
            entries.read.push(entry);
            inner.push((entry_value, ReadPosition { room, depth: position.depth + 1, visit, focus: inner_focus }));
            if !leads_to_focus {
                room = room.saturating_sub(NARROWEST_ENTRY);
                self.entries_left -= 1;
            }
        }
        if is_json { ValueTree::Json(entries) } else { ValueTree::List(entries) }
    }

    /// Counts the entries from `first` on, as far as there is time to.
    fn count(&mut self, first: Address, is_json: bool, depth: usize) -> Rest {
        let most = match depth {
            _ if self.width <= GLIMPSE_WIDTH => COUNTED_FOR_A_GLIMPSE,
            0 if self.width >= PAGE_WIDTH => COUNTED_FOR_A_PAGE,
            0 => COUNTED_OUTERMOST,
            _ if self.counting_left >= COUNTED_INSIDE => COUNTED_INSIDE,
            _ => COUNTED_ALWAYS,
        };
        let (rest, steps) = self.memory.count_entries(first, is_json, most);
        if depth > 0 {
            self.counting_left = self.counting_left.saturating_sub(steps);
        }
        rest
    }
}

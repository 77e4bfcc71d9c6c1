//! Reads a [`HeapGraph`] from MEM: what is nearest to the roots first, until there is more than a screen can show.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Body, HeapContent, HeapField, HeapGraph, HeapName, HeapObject, HeapRoot, HeapWrite, Held, Holder, RootKind,
};
use crate::inspect::{Place, Root};
use crate::instruction::Type;
use crate::machine::{Address, Change, ChangeKind, Journal, Value};
use crate::session::Session;
use crate::values::{MemoryView, Rest};

/// Cells and fields that are read in all, and more for each fold that has been opened.
const MOST_PARTS: usize = 1500;
const PARTS_OF_A_FOLD: usize = 300;
/// Cells of one list that are read before the next list has its turn, and that a root gets in any case.
const RUN: usize = 48;
const SHORT_RUN: usize = 4;
/// So far down a list, no drawing has a cell unless something leads to it or changes near it.
const FAR_CELLS: usize = 300;
const MOST_FIELDS: usize = 60;
const MOST_CHARS: usize = 240;
/// Columns of a value in a box.
const VALUE_WIDTH: usize = 60;
/// Unread cells that are counted: in one list, in all, and in each list after that.
const COUNTED: usize = 5000;
const COUNTED_IN_ALL: usize = 40_000;
const COUNTED_ALWAYS: usize = 20;
/// The last changes of a step that are looked for.
const MOST_CHANGES: usize = 16;

/// A pointer that waits to be followed.
#[derive(Clone, Copy)]
struct Unfollowed {
    value: Value,
    reached: Option<(Holder, usize)>,
}

struct GraphReader<'a> {
    session: &'a Session,
    memory: MemoryView<'a>,
    journal: &'a Journal,
    /// By the cell or triplet that was changed.
    changes: FxHashMap<Address, Change>,
    graph: HeapGraph,
    queue: VecDeque<Unfollowed>,
    parts_left: usize,
    /// The index from which the cells of a list are far.
    far_cells: usize,
}

/// How far reading goes.
#[derive(Clone, Copy)]
pub struct HeapReach<'a> {
    /// It goes further at these objects.
    pub opened: &'a FxHashSet<Address>,
    /// The most cells of one list that the drawing has room for, if that is known.
    pub cells_in_view: Option<usize>,
}

impl<'a> HeapReach<'a> {
    /// Enough for a drawing of any size.
    pub fn with_opened(opened: &'a FxHashSet<Address>) -> Self {
        Self { opened, cells_in_view: None }
    }

    fn far_cells(self) -> usize {
        // A name may point a whole run down a list that another name has had read.
        self.cells_in_view.map_or(FAR_CELLS, |cells| (cells + RUN).min(FAR_CELLS))
    }
}

/// What is to be read.
#[derive(Clone, Copy)]
pub struct HeapRequest<'a> {
    /// The oldest first.
    pub roots: &'a [HeapRoot],
    /// What the last step wrote.
    pub journal: &'a Journal,
    /// What the instruction under way has overwritten, which may be half of a value. It is read as it was.
    pub overwritten: &'a FxHashMap<Address, i64>,
    /// Whether to read what was changed even if no root leads to it.
    pub adds_changes: bool,
    pub reach: HeapReach<'a>,
}

impl HeapGraph {
    /// What `value` leads to, under this `name`.
    pub fn of_value(session: &Session, name: &str, value: Value) -> Self {
        let root = HeapRoot { place: Place::new(Root::Held { name: name.into(), value }), kind: RootKind::Global };
        Self::of_roots(session, &[root], &FxHashSet::default())
    }

    /// What `roots` lead to, with no regard to the last step.
    pub fn of_roots(session: &Session, roots: &[HeapRoot], opened: &FxHashSet<Address>) -> Self {
        let (journal, overwritten) = (&Journal::default(), &FxHashMap::default());
        Self::read(
            session,
            &HeapRequest { roots, journal, overwritten, adds_changes: false, reach: HeapReach::with_opened(opened) },
        )
    }

    /// The cost does not depend on the size of the heap.
    pub fn read(session: &Session, request: &HeapRequest<'_>) -> Self {
        let HeapRequest { roots, journal, overwritten, adds_changes, reach } = *request;
        let is_done = |change: &&Change| (0..3).all(|word| !overwritten.contains_key(&change.address.offset(-word)));
        let in_heap = journal.changes.iter().filter(|change| change.kind != ChangeKind::Variable);
        let changes: Vec<Change> = in_heap.rev().take(MOST_CHANGES).filter(is_done).copied().collect();
        let mut reader = GraphReader {
            session,
            memory: MemoryView::before(session.machine(), overwritten),
            journal,
            // The earliest change of a place knows what it held before the step.
            changes: changes.iter().map(|change| (change.address, *change)).collect(),
            graph: HeapGraph::default(),
            queue: VecDeque::new(),
            parts_left: MOST_PARTS,
            far_cells: reach.far_cells(),
        };
        reader.read_roots(roots);
        reader.read_queue();
        if adds_changes {
            for change in changes.iter().rev() {
                reader.read_unreached(change);
            }
        }
        reader.read_opened(reach.opened);
        reader.count_unread();
        reader.graph
    }
}

fn is_pointer(value: Value) -> bool {
    value.word != 0 && matches!(value.type_of(), Some(Type::List | Type::Json | Type::Closure))
}

impl GraphReader<'_> {
    /// Whether a cell that was `reached` so is the first of the far ones at which reading stops between two runs.
    fn begins_far_cells(&self, reached: Option<(Holder, usize)>) -> bool {
        reached.is_some_and(|(_, index)| (self.far_cells..self.far_cells + RUN).contains(&index))
    }

    fn read_roots(&mut self, roots: &[HeapRoot]) {
        let mut starts: Vec<(bool, Unfollowed)> = Vec::new();
        for root in roots {
            let Some(value) = root.place.locate(self.session).map(|location| location.value) else { continue };
            if is_pointer(value) || (value.is(Type::String) && value.word != 0) {
                let reached = Some((Holder::Name(self.graph.names.len()), 0));
                starts.push((root.kind.is_selected(), Unfollowed { value, reached }));
                self.graph.names.push(HeapName { root: root.clone(), target: value.address() });
            }
        }
        let (selected, others): (Vec<_>, Vec<_>) = starts.into_iter().partition(|(is_selected, _)| *is_selected);
        for (_, start) in selected.into_iter().chain(others) {
            // Half is kept for what the roots' objects hold.
            self.read(start, if self.parts_left > MOST_PARTS / 2 { RUN } else { SHORT_RUN });
        }
    }

    fn read_queue(&mut self) {
        if !self.queue.is_empty() {
            self.graph.objects.reserve(self.far_cells);
        }
        let mut passed_over: Vec<Unfollowed> = Vec::new();
        while self.parts_left > 0
            && let Some(waiting) = self.queue.pop_front()
        {
            if self.is_only_to_count(waiting) {
                passed_over.push(waiting);
            } else {
                self.read(waiting, RUN);
            }
        }
        self.queue.extend(passed_over);
    }

    /// Whether reading on from `waiting` would use up the bound on far cells of a list, and find nothing to draw.
    fn is_only_to_count(&self, waiting: Unfollowed) -> bool {
        if !self.begins_far_cells(waiting.reached) {
            return false;
        }
        let is_plain = |cell: &Address| {
            !is_pointer(self.memory.value(*cell))
                && !self.graph.objects.contains_key(cell)
                && !self.changes.contains_key(cell)
        };
        self.session.machine().cells(waiting.value.address()).take_while(is_plain).nth(self.parts_left).is_some()
    }

    /// Reads `waiting` and what it leads to, beyond the bound.
    fn read_extra(&mut self, waiting: Unfollowed, parts: usize) {
        let mut others = std::mem::take(&mut self.queue);
        self.parts_left = parts;
        self.read(waiting, RUN.min(parts));
        self.read_queue();
        self.queue.append(&mut others);
    }

    /// A changed cell or field that lies beyond what was read. A triplet does not know its json, so it stands alone.
    fn read_unreached(&mut self, change: &Change) {
        if !self.changes.contains_key(&change.address) {
            return;
        }
        if matches!(change.kind, ChangeKind::Element | ChangeKind::Link) {
            self.read_extra(Unfollowed { value: Value::new(change.address.0, Type::List), reached: None }, SHORT_RUN);
        } else if !self.graph.objects.contains_key(&change.address) {
            let field = self.field(change.address, change.address, 0);
            self.add(change.address, Body::Json { fields: vec![field], unread: Rest::AtLeast(0) }, None);
        }
    }

    /// Follows the pointers to `opened` objects, and those in the cells that an opened fold brings into view.
    fn read_opened(&mut self, opened: &FxHashSet<Address>) {
        loop {
            let objects = &self.graph.objects;
            let run =
                |first: &Address| std::iter::successors(Some(*first), |cell| objects.get(cell)?.body.next()).take(RUN);
            let in_view: FxHashSet<Holder> = opened.iter().flat_map(run).map(Holder::Cell).collect();
            let is_wanted = |waiting: &Unfollowed| {
                opened.contains(&waiting.value.address())
                    || waiting.reached.is_some_and(|(holder, index)| index == 0 && in_view.contains(&holder))
            };
            let (wanted, others): (VecDeque<_>, VecDeque<_>) = self.queue.drain(..).partition(is_wanted);
            self.queue = others;
            if wanted.is_empty() {
                return;
            }
            for waiting in wanted {
                self.read_extra(
                    waiting,
                    if opened.contains(&waiting.value.address()) { PARTS_OF_A_FOLD } else { RUN / 2 },
                );
            }
        }
    }

    /// Gives every pointer that was not followed an object to lead to.
    fn count_unread(&mut self) {
        let mut lists: Vec<Address> = Vec::new();
        for Unfollowed { value, reached } in std::mem::take(&mut self.queue) {
            if self.graph.objects.contains_key(&value.address()) {
                continue;
            }
            let body = match value.type_of() {
                Some(Type::Closure) => {
                    Body::Closure { function: self.session.value_tree(value, VALUE_WIDTH), fields: Vec::new() }
                }
                Some(Type::Json) => Body::UnreadJson,
                _ => {
                    lists.push(value.address());
                    Body::UnreadCells { count: Rest::AtLeast(0), next: None }
                }
            };
            self.add(value.address(), body, reached);
        }
        // A list that has been read in part is the one whose length is wanted most.
        lists.sort_by_key(|first| self.graph.objects[first].reached.is_some_and(|(_, index)| index == 0));
        let addresses = || self.graph.objects.keys().copied();
        // Most cells that are passed lie outside these, and need no search.
        let known = addresses().min().unwrap_or_default()..=addresses().max().unwrap_or_default();
        let mut steps_left = COUNTED_IN_ALL;
        for first in lists {
            let most = if steps_left < COUNTED {
                COUNTED_ALWAYS
            } else if self.begins_far_cells(self.graph.objects[&first].reached) {
                // It is counted as far as if it had been read.
                COUNTED + MOST_PARTS - self.far_cells
            } else {
                COUNTED
            };
            let (mut count, steps) = self.memory.count_entries(first, false, most);
            steps_left = steps_left.saturating_sub(steps);
            let followers = self.session.machine().cells(first).take(steps + 1).enumerate().skip(1);
            let mut next = None;
            for (passed, cell) in followers {
                if known.contains(&cell) && self.graph.objects.contains_key(&cell) {
                    let (Rest::AtLeast(elements), _) = self.memory.count_entries(first, false, passed) else { break };
                    count = Rest::Exactly(elements);
                    next = Some(cell);
                    break;
                }
            }
            if let Some(object) = self.graph.objects.get_mut(&first) {
                object.body = Body::UnreadCells { count, next };
            }
        }
    }

    fn add(&mut self, address: Address, body: Body, reached: Option<(Holder, usize)>) {
        if body.contents().any(|content| content.write.is_some()) {
            self.graph.changed.push(address);
        }
        let was_written = self.journal.words.contains_key(&address);
        let is_new = was_written && self.graph.changed.last() != Some(&address);
        self.graph.objects.insert(address, HeapObject { body, reached, is_new });
    }

    fn read(&mut self, waiting: Unfollowed, run: usize) {
        let address = waiting.value.address();
        if self.graph.objects.contains_key(&address) {
            return;
        }
        // A json that is being built has no type on the stack yet, but begins with the same dummy cell.
        let is_json = waiting.value.is(Type::Json) || self.memory.value(address) == Value::new(0, Type::Field);
        let body = match waiting.value.type_of() {
            Some(Type::String) => Body::String(self.memory.excerpt(address, 0, MOST_CHARS)),
            Some(Type::Closure) => self.closure(waiting.value),
            _ if is_json => self.json(address),
            _ => return self.cells(waiting, run),
        };
        self.parts_left = self.parts_left.saturating_sub(1);
        self.add(address, body, waiting.reached);
    }

    fn cells(&mut self, waiting: Unfollowed, run: usize) {
        let mut cell = waiting.value.address();
        let mut reached = waiting.reached;
        for _ in 0..run {
            let content = self.content(cell, Holder::Cell(cell));
            let is_element = content.held != Held::Deleted;
            let link = self.memory.link(cell);
            let next = if link == Address::NULL { None } else { Some(link) };
            self.add(cell, Body::Cell { content, next }, reached);
            if link == Address::NULL || self.graph.objects.contains_key(&link) {
                return;
            }
            reached = reached.map(|(holder, index)| (holder, index + usize::from(is_element)));
            cell = link;
        }
        self.queue.push_back(Unfollowed { value: Value::new(cell.0, Type::List), reached });
    }

    /// The first fields of a json, and any later one that was changed.
    fn json(&mut self, json: Address) -> Body {
        let mut fields: Vec<HeapField> = Vec::new();
        let mut unread = 0;
        let most = if self.parts_left > 0 { MOST_FIELDS } else { 2 * SHORT_RUN };
        let counted = if self.parts_left > 0 { COUNTED } else { COUNTED_ALWAYS };
        for (passed, cell) in self.session.machine().cells(json).skip(1).enumerate() {
            if passed == counted {
                self.parts_left = self.parts_left.saturating_sub(passed / MOST_FIELDS);
                return Body::Json { fields, unread: Rest::AtLeast(unread) };
            }
            let triplet = self.memory.holder(cell, true);
            let is_deleted = self.memory.value(triplet) == Value::DELETED;
            if self.changes.contains_key(&triplet) || (!is_deleted && fields.len() < most) {
                fields.push(self.field(triplet, json, fields.len()));
            } else if !is_deleted {
                unread += 1;
            }
        }
        Body::Json { fields, unread: if unread == 0 { Rest::Nothing } else { Rest::Exactly(unread) } }
    }

    fn field(&mut self, triplet: Address, json: Address, number: usize) -> HeapField {
        let key = self.memory.excerpt(self.memory.link(triplet), 0, MOST_CHARS).text.into();
        HeapField { key, content: self.content(triplet, Holder::Field(json, number)) }
    }

    fn closure(&mut self, closure: Value) -> Body {
        let session = self.session;
        let slots =
            session.function_of(closure).map_or(&[][..], |routine| &routine.parameters[routine.given().len()..]);
        let cells = session.machine().cells(self.memory.link(closure.address()));
        let mut fields: Vec<HeapField> = Vec::new();
        for (slot, cell) in slots.iter().zip(cells).take(MOST_FIELDS) {
            let content = self.content(cell, Holder::Field(closure.address(), fields.len()));
            fields.push(HeapField { key: slot.name.clone(), content });
        }
        Body::Closure { function: session.value_tree(closure, VALUE_WIDTH), fields }
    }

    /// What the cell or triplet at `address` holds. A pointer in it will be followed in its turn.
    fn content(&mut self, address: Address, holder: Holder) -> HeapContent {
        self.parts_left = self.parts_left.saturating_sub(1);
        let value = self.memory.value(address);
        let held = if value == Value::DELETED {
            Held::Deleted
        } else if is_pointer(value) {
            self.queue.push_back(Unfollowed { value, reached: Some((holder, 0)) });
            Held::Pointer(value.address())
        } else {
            Held::Plain(self.session.value_tree(value, VALUE_WIDTH))
        };
        let write = self.changes.remove(&address).map(|change| match change.kind {
            ChangeKind::Link => HeapWrite::Linked,
            ChangeKind::NewField => HeapWrite::Added,
            _ => HeapWrite::Replaced(self.session.value_tree_before(change.old, &self.journal.words, VALUE_WIDTH)),
        });
        HeapContent { held, write }
    }
}

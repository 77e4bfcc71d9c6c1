//! The HEAP pane: chains of boxes and arrows, with the names that point in written under them.
//!
//! Each object is drawn once. An arrow that would have to bend is a tag such as `(a)`, and the same tag stands
//! under the box it leads to, so sharing and cycles can be seen.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::{Row, Tone};
use crate::compiler::{GlobalId, PartialKind};
use crate::debugger::Debugger;
use crate::instruction::Type;
use crate::machine::{Address, Object, ObjectKind, Place, Value};
use crate::session::Session;
use crate::text::{brief, counted, grouped, visible};

/// Bounds on the drawing, so that it costs the same however large the heap is.
const CHAIN: usize = 40;
const OBJECTS: usize = 400;
const FRAMES: usize = 8;
const GLOBALS: usize = 60;

const ARROW: &str = "─▸";

/// A box, or the end of a chain that goes on elsewhere.
struct Node {
    tone: Tone,
    text: String,
    address: Option<Address>,
}

struct Drawing<'a> {
    debugger: &'a Debugger,
    session: &'a Session,
    /// The objects to draw.
    included: FxHashSet<Address>,
    drawn: FxHashSet<Address>,
    tags: FxHashMap<Address, String>,
    names: FxHashMap<Address, Vec<(Tone, String)>>,
}

impl Debugger {
    /// The values that lead into the heap, with their names: globals, then the frames around the selected one.
    pub(super) fn heap_roots(&self) -> Vec<(String, Value)> {
        let (session, machine) = (&self.timeline.session, self.timeline.machine());
        let count = (machine.global_words() / 2) as u32;
        let globals = (count.saturating_sub(GLOBALS as u32).max(1)..count).chain((count > 0).then_some(0));
        let mut roots: Vec<(String, Value)> = Vec::new();
        for address in globals.map(|index| Session::global_address(GlobalId(index))) {
            roots.push((self.global_name(address), machine.stack_value(address)));
        }
        let frames = self.pause.frames.iter().enumerate().take(self.depth + 3).skip(self.depth.saturating_sub(FRAMES));
        for (depth, frame) in frames.filter(|_| !self.timeline.has_ended()) {
            let routine = session.routine_of(*frame);
            let slots = frame.parameters(routine).chain(frame.locals(routine)).take(40);
            roots.extend(slots.map(|(slot, at)| (format!("{}#{depth}", slot.name), machine.stack_value(at))));
            let callee = self.pause.frames.get(depth + 1);
            let end = callee
                .map_or(i64::MAX, |callee| callee.pointer.0 - 2 * session.routine_of(*callee).parameters.len() as i64);
            for (partial, at) in self.partials(*frame).into_iter().filter(|(_, at)| at.0 < end).take(12) {
                let (text, value) = (brief(session.sources.text(partial.span), 14), machine.stack_value(at));
                match partial.kind {
                    PartialKind::Builder => roots.push(("being built".to_owned(), Value::new(value.word, Type::List))),
                    PartialKind::Value if !value.is(Type::String) => roots.push((format!("`{text}`"), value)),
                    _ => {}
                }
            }
        }
        if self.is_assembly() {
            roots.extend(machine.roots().take(12).map(|value| (String::new(), value)));
        }
        roots.retain(|(_, value)| Object::of(*value).is_some_and(|object| object.kind != ObjectKind::Triplet));
        roots
    }

    /// How much of MEM the heap spans, or what the collector has just done.
    pub fn heap_caption(&self) -> String {
        let machine = self.timeline.machine();
        match machine.last_collection().filter(|_| self.has_collected()) {
            Some(collection) => format!("collected: {} freed", grouped(collection.freed as u64)),
            None => counted(
                (machine.memory_words() as i64 - 1).saturating_sub(machine.registers().hp).max(0) as u64,
                "word",
            ),
        }
    }

    pub fn heap_rows(&self, width: usize) -> Vec<Row> {
        let (included, drawn, tags, names) = Default::default();
        let mut drawing = Drawing { debugger: self, session: &self.timeline.session, included, drawn, tags, names };
        let starts = drawing.gather(self.heap_roots());
        let chains: Vec<Vec<Node>> = starts.into_iter().map(|start| drawing.chain(start)).collect();
        let rows: Vec<Row> = chains.iter().flat_map(|chain| drawing.rows(chain, width)).collect();
        if rows.is_empty() { vec![Row::new(Tone::Faint, "Nothing points into the heap.")] } else { rows }
    }
}

impl Drawing<'_> {
    /// What the box of `cell` shows: its own value, or for a json, that of its triplet.
    fn content(&self, cell: Address) -> (Address, Value) {
        let value = self.session.machine.heap_value(cell);
        let is_field = value.is(Type::Field) && value.word != 0;
        if is_field { (value.address(), self.session.machine.heap_value(value.address())) } else { (cell, value) }
    }

    /// Picks the objects to draw, and returns those that chains may start at, best first.
    fn gather(&mut self, roots: Vec<(String, Value)>) -> Vec<Object> {
        let machine = &self.session.machine;
        let mut starts: Vec<Object> = Vec::new();
        for (name, value) in roots {
            starts.extend(Object::of(value));
            self.names.entry(value.address()).or_default().extend((!name.is_empty()).then_some((Tone::Name, name)));
        }
        let changes = self.debugger.pause.journal.changes.iter();
        let changed = changes.filter(|change| matches!(change.place, Place::Element | Place::Link));
        starts.extend(changed.map(|change| Object { address: change.address, kind: ObjectKind::Cell }));
        let mut followers = FxHashSet::default();
        let mut next = 0;
        while let Some(&Object { address, kind }) = starts.get(next) {
            next += 1;
            let room = if self.included.len() < OBJECTS { CHAIN } else { 2 };
            let cells = machine.cells(if kind == ObjectKind::Closure { machine.link(address) } else { address });
            for cell in cells.take(if kind == ObjectKind::String { 0 } else { room }) {
                if kind == ObjectKind::Cell && !self.included.insert(cell) {
                    break;
                }
                followers.insert(machine.link(cell));
                let inner = Object::of(self.content(cell).1).filter(|inner| inner.kind != ObjectKind::String);
                starts.extend(inner.filter(|_| self.included.len() < OBJECTS && next < OBJECTS));
            }
            self.included.insert(address);
        }
        // A cell that another leads to is drawn in that one's chain, unless they form a cycle.
        starts.sort_by_key(|start| followers.contains(&start.address));
        starts
    }

    fn tag(&mut self, address: Address) -> String {
        if !self.included.contains(&address) {
            return "…".to_owned();
        }
        let count = self.tags.len();
        let letter = char::from(b'a' + (count % 26) as u8);
        let number = if count < 26 { String::new() } else { (count / 26).to_string() };
        self.tags.entry(address).or_insert(format!("({letter}{number})")).clone()
    }

    fn value_text(&mut self, value: Value) -> String {
        match Object::of(value).filter(|object| object.kind != ObjectKind::String) {
            Some(object) => self.tag(object.address),
            None if value == Value::DELETED => "deleted".to_owned(),
            None => self.session.value_text(value, 14),
        }
    }

    fn chain(&mut self, Object { address, kind }: Object) -> Vec<Node> {
        let machine = &self.session.machine;
        if self.drawn.contains(&address) {
            return Vec::new();
        }
        let text = match kind {
            ObjectKind::String => self.session.value_text(Value::new(address.0, Type::String), 30),
            ObjectKind::Closure => self.closure_text(address),
            _ => {
                let mut nodes = Vec::new();
                for cell in machine.cells(address) {
                    if self.drawn.contains(&cell) || !self.included.contains(&cell) {
                        nodes.push(Node { tone: Tone::Tail, text: self.tag(cell), address: None });
                        break;
                    }
                    nodes.push(self.cell(cell));
                }
                return nodes;
            }
        };
        vec![self.node(address, address, format!("[{text}]"))]
    }

    fn closure_text(&mut self, address: Address) -> String {
        let (machine, closure) = (&self.session.machine, Value::new(address.0, Type::Closure));
        let routine = self.session.function_of(closure);
        let slots = routine.map_or([].as_slice(), |routine| &routine.parameters[routine.given().len()..]);
        let captured = slots.iter().zip(machine.cells(machine.link(address))).take(6);
        let captured: Vec<String> = captured
            .map(|(slot, cell)| format!("{} = {}", slot.name, self.value_text(machine.heap_value(cell))))
            .collect();
        format!("{} | {}", self.session.value_text(closure, 26), captured.join(", "))
    }

    fn cell(&mut self, cell: Address) -> Node {
        let machine = &self.session.machine;
        let (holder, value) = self.content(cell);
        let content = if holder != cell {
            let key = self.session.value_text(Value::new(machine.link(holder).0, Type::String), 14);
            format!("{key}: {}", self.value_text(value))
        } else if value.is(Type::Field) {
            "json".to_owned()
        } else {
            self.value_text(value)
        };
        self.node(cell, holder, format!("[{content}|{}]", if machine.link(cell) == Address::NULL { "/" } else { "•" }))
    }

    fn node(&mut self, address: Address, holder: Address, text: String) -> Node {
        self.drawn.insert(address);
        let journal = &self.debugger.pause.journal;
        let change = journal.changes.iter().rfind(|change| change.address == holder && change.place != Place::Variable);
        let note = change.map(|change| match change.place {
            Place::Link => "was the end".to_owned(),
            Place::NewField => "added".to_owned(),
            _ => format!("was {}", self.session.value_text(change.old, 12)),
        });
        let tone = if note.is_some() || journal.words.contains_key(&holder) { Tone::Changed } else { Tone::Cell };
        self.names.entry(address).or_default().extend(note.map(|note| (Tone::Warning, note)));
        Node { tone, text: visible(&text).into_owned(), address: Some(address) }
    }

    fn rows(&self, chain: &[Node], width: usize) -> Vec<Row> {
        let (mut rows, mut boxes, mut labels) = (Vec::new(), Row::default(), Vec::new());
        for (index, node) in chain.iter().enumerate() {
            if index > 0 && boxes.width() + node.text.width() + 2 * ARROW.width() > width {
                rows.push(std::mem::take(&mut boxes).and(Tone::Faint, "─…"));
                rows.append(&mut labels);
                boxes = Row::new(Tone::Faint, "…▸");
            } else if index > 0 {
                boxes = boxes.and(Tone::Faint, ARROW);
            }
            if let Some(address) = node.address {
                self.label(&mut labels, address, boxes.width() + 1, width);
            }
            boxes = boxes.and(node.tone, &node.text);
        }
        rows.extend((!chain.is_empty()).then_some(boxes));
        rows.append(&mut labels);
        rows
    }

    /// Writes the names of the object at `address` under `column`, in the first row of `labels` that has room.
    fn label(&self, labels: &mut Vec<Row>, address: Address, column: usize, width: usize) {
        let tag = self.tags.get(&address).map(|tag| (Tone::Tail, tag.clone()));
        let mut names: Vec<_> =
            tag.into_iter().chain(self.names.get(&address).into_iter().flatten().cloned()).collect();
        names.dedup();
        if names.len() > 5 {
            names.splice(2..names.len() - 2, [(Tone::Faint, "…".to_owned())]);
        }
        let mut lines = vec![Row::new(Tone::Faint, "▴")];
        for (tone, name) in &names {
            let line = lines.pop().unwrap_or_default();
            let gap = if line.width() > 1 { " " } else { "" };
            if !gap.is_empty() && column + line.width() + 1 + name.width() > width {
                lines.extend([line, Row::new(Tone::Faint, " ").and(*tone, name)]);
            } else {
                lines.push(line.and(Tone::Faint, gap).and(*tone, name));
            }
        }
        let mut first = 0;
        for line in lines.into_iter().filter(|_| !names.is_empty()) {
            let free =
                labels.iter().skip(first).position(|row| row.width() < column).map_or(labels.len(), |at| first + at);
            labels.resize(labels.len().max(free + 1), Row::default());
            let gap = " ".repeat(column - labels[free].width());
            labels[free].pieces.push((Tone::Plain, gap));
            labels[free].pieces.extend(line.pieces);
            first = free + 1;
        }
    }
}

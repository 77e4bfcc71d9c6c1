//! Finds trees in a graph: lists and jsons whose children have their own form.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::inspect::heap::{Body, HeapContent, HeapGraph, Held, Holder};
use crate::instruction::Type;
use crate::machine::Address;
use crate::values::{Rest, ValueTree};

/// A node has at most so many parts, and a list of children at most so many elements.
const MOST_PARTS: usize = 16;
/// A list's node has at most so many plain values.
const MOST_LABELS: usize = 3;

/// What one element or field of a node holds.
pub(super) type Part<'a> = (Holder, &'a HeapContent);

/// A list or json, read as a node of a tree.
#[derive(Default)]
pub(super) struct NodeParts<'a> {
    pub labels: Vec<Part<'a>>,
    /// Empty ones too, since a child's side matters.
    pub children: Vec<Part<'a>>,
    /// The node's own cells after the first, and those of its list of children.
    pub inner_cells: Vec<Address>,
}

/// What the nodes of one tree have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NodeForm {
    /// By the number of its set of keys.
    Json(usize),
    /// So many plain values among children, as in `[key, left, right]`.
    List { labels: usize },
    /// `[label, [child, child, …]]`.
    Family { labels: usize },
    /// `["+", left, right]`, where a child may be a plain value.
    Operator,
}

/// What each key holds in the jsons with one set of keys.
#[derive(Debug, Default)]
struct KeyUses {
    children: FxHashSet<Rc<str>>,
    lists_of_children: FxHashSet<Rc<str>>,
    /// Keys that are not null in some json.
    filled: FxHashSet<Rc<str>>,
    keys: usize,
    /// A child points back at its parent, as in a doubly linked list.
    has_back_pointers: bool,
}

impl KeyUses {
    fn is_child(&self, key: &str) -> bool {
        self.children.contains(key) || (!self.children.is_empty() && !self.filled.contains(key))
    }

    /// With one child each, jsons are a linked list.
    fn is_tree(&self) -> bool {
        let has_branches = !self.children.is_empty() && self.children.len() + self.keys - self.filled.len() >= 2;
        (has_branches || !self.lists_of_children.is_empty()) && !self.has_back_pointers
    }
}

#[derive(Debug, Default)]
pub(super) struct Forms {
    key_sets: FxHashMap<Address, usize>,
    uses: Vec<KeyUses>,
    has_list_tree: bool,
}

impl Forms {
    pub fn find(graph: &HeapGraph) -> Self {
        let mut forms = Self::default();
        let mut numbers: FxHashMap<Vec<&str>, usize> = FxHashMap::default();
        for (address, object) in &graph.objects {
            if let Body::Json { fields, unread: Rest::Nothing } = &object.body
                && fields.len() <= MOST_PARTS
            {
                let mut keys: Vec<&str> = fields.iter().map(|field| &*field.key).collect();
                keys.sort_unstable();
                let count = numbers.len();
                forms.key_sets.insert(*address, *numbers.entry(keys).or_insert(count));
            }
        }
        forms.uses.resize_with(numbers.len(), KeyUses::default);
        for (address, number) in &forms.key_sets {
            note_uses(graph, &forms.key_sets, *address, &mut forms.uses[*number]);
        }
        let is_head = |address: &&Address| graph.objects[*address].reached.is_some_and(|(_, index)| index == 0);
        forms.has_list_tree = graph.objects.keys().filter(is_head).any(|address| list_form(graph, *address).is_some());
        forms
    }

    pub fn is_tree(&self, graph: &HeapGraph, address: Address) -> bool {
        self.form(graph, address).is_some()
    }

    /// The form of the tree that begins at `address`, if one does.
    pub fn form(&self, graph: &HeapGraph, address: Address) -> Option<NodeForm> {
        if let Some(number) = self.key_sets.get(&address) {
            return if self.uses[*number].is_tree() { Some(NodeForm::Json(*number)) } else { None };
        }
        let parts = elements(graph, address)?;
        let labels = count_labels(&parts);
        // A leaf has nothing to show that it is one, except the company it keeps.
        let is_leaf = parts.iter().all(|(_, content)| content.pointer().is_none()) && parts.len() >= labels + 2;
        if is_leaf && self.has_list_tree && (1..=MOST_LABELS).contains(&labels) {
            return Some(NodeForm::List { labels });
        }
        list_form(graph, address)
    }

    /// The object at `address` as a node, if it has `form`.
    pub fn node<'a>(&self, graph: &'a HeapGraph, address: Address, form: NodeForm) -> Option<NodeParts<'a>> {
        let mut node = NodeParts::default();
        if let NodeForm::Json(number) = form {
            if self.key_sets.get(&address) != Some(&number) {
                return None;
            }
            let uses = &self.uses[number];
            for (index, field) in graph.body(address).fields().iter().enumerate() {
                let part = (Holder::Field(address, index), &field.content);
                if uses.lists_of_children.contains(&field.key) {
                    node.add_family(graph, part);
                } else if uses.is_child(&field.key) {
                    node.children.push(part);
                } else {
                    node.labels.push(part);
                }
            }
            return Some(node);
        }
        let parts = elements(graph, address)?;
        let has_form = match form {
            NodeForm::List { labels } | NodeForm::Family { labels } => count_labels(&parts) == labels,
            _ => is_operation(&parts),
        };
        if !has_form {
            return None;
        }
        node.inner_cells = cells_of(&parts[1..]);
        for (index, part) in parts.into_iter().enumerate() {
            match form {
                NodeForm::Operator if index > 0 => node.children.push(part),
                _ if !is_branch(part.1) => node.labels.push(part),
                NodeForm::Family { .. } => node.add_family(graph, part),
                _ => node.children.push(part),
            }
        }
        Some(node)
    }
}

impl<'a> NodeParts<'a> {
    /// Adds the children in the list that `part` holds.
    fn add_family(&mut self, graph: &'a HeapGraph, part: Part<'a>) {
        match part.1.pointer().and_then(|list| elements(graph, list)) {
            Some(children) => {
                self.inner_cells.extend(cells_of(&children));
                self.children.extend(children);
            }
            None if is_empty(part.1) => {}
            None => self.children.push(part),
        }
    }
}

fn note_uses(graph: &HeapGraph, key_sets: &FxHashMap<Address, usize>, json: Address, uses: &mut KeyUses) {
    let is_alike = |other: Address| key_sets.get(&other) == key_sets.get(&json);
    let fields = graph.body(json).fields();
    uses.keys = fields.len();
    for field in fields {
        if !is_empty(&field.content) {
            uses.filled.insert(Rc::clone(&field.key));
        }
        let Some(target) = field.content.pointer() else { continue };
        if is_alike(target) {
            uses.children.insert(Rc::clone(&field.key));
            uses.has_back_pointers |= graph.body(target).contents().any(|content| content.pointer() == Some(json));
        } else if let Some(parts) = elements(graph, target)
            && parts.iter().all(|(_, content)| content.pointer().is_some_and(is_alike))
        {
            uses.lists_of_children.insert(Rc::clone(&field.key));
        }
    }
}

/// The elements of a short list that was read to its end and has no deleted cell.
fn elements(graph: &HeapGraph, first: Address) -> Option<Vec<Part<'_>>> {
    let mut parts: Vec<Part> = Vec::new();
    let mut next = Some(first);
    while let Some(cell) = next {
        let Body::Cell { content, next: link } = graph.body(cell) else { return None };
        if parts.len() == MOST_PARTS || content.held == Held::Deleted {
            return None;
        }
        parts.push((Holder::Cell(cell), content));
        next = *link;
    }
    Some(parts)
}

fn cells_of(parts: &[Part]) -> Vec<Address> {
    let cell = |part: &Part| if let Holder::Cell(cell) = part.0 { Some(cell) } else { None };
    parts.iter().filter_map(cell).collect()
}

/// Whether it holds `[]` or null.
pub(super) fn is_empty(content: &HeapContent) -> bool {
    match &content.held {
        Held::Plain(ValueTree::List(_)) => true,
        Held::Plain(ValueTree::Scalar { value, .. }) => value.is(Type::Null),
        _ => false,
    }
}

fn is_branch(content: &HeapContent) -> bool {
    content.pointer().is_some() || is_empty(content)
}

fn count_labels(parts: &[Part]) -> usize {
    parts.iter().filter(|(_, content)| !is_branch(content)).count()
}

/// Whether the first of two or three elements is a sign such as `"+"` or `'*'`.
fn is_operation(parts: &[Part]) -> bool {
    let is_sign = |text: &str| !text.is_empty() && text.chars().all(|character| character.is_ascii_punctuation());
    let begins_with_sign = match &parts[0].1.held {
        Held::Plain(ValueTree::String(excerpt)) => is_sign(&excerpt.text),
        Held::Plain(ValueTree::Scalar { value, text }) => value.is(Type::Char) && is_sign(text),
        _ => false,
    };
    begins_with_sign && (2..=3).contains(&parts.len())
}

/// The form of the list at `address`, if it has children and they all have that form too.
fn list_form(graph: &HeapGraph, address: Address) -> Option<NodeForm> {
    let parts = elements(graph, address)?;
    let targets = parts.iter().filter_map(|(_, content)| content.pointer());
    let is_read = |target: &Address| !matches!(graph.body(*target), Body::UnreadCells { .. });
    let children: Vec<Vec<Part>> =
        targets.filter(is_read).map(|target| elements(graph, target)).collect::<Option<_>>()?;
    if children.is_empty() {
        return None;
    }
    if is_operation(&parts) && children.iter().all(|child| is_operation(child)) {
        return Some(NodeForm::Operator);
    }
    let labels = count_labels(&parts);
    if !(1..=MOST_LABELS).contains(&labels) {
        return None;
    }
    if parts.len() >= labels + 2 {
        return if children.iter().all(|child| count_labels(child) == labels) {
            Some(NodeForm::List { labels })
        } else {
            None
        };
    }
    let is_member = |part: &Part| {
        let member = part.1.pointer().and_then(|target| elements(graph, target));
        member.is_some_and(|member| count_labels(&member) == labels && member.len() == parts.len())
    };
    if children[0].iter().all(is_member) { Some(NodeForm::Family { labels }) } else { None }
}

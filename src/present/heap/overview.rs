//! What is worked out about a graph once, before anything is drawn: who points at what, and what matters most.

use rustc_hash::{FxHashMap, FxHashSet};

use super::HeapView;
use super::forms::Forms;
use crate::inspect::heap::{Body, HeapContent, HeapGraph, HeapName, Held, RootKind};
use crate::machine::Address;
use crate::values::{Entries, Excerpt, Rest, TreeEntry, ValueTree, shorten};

/// A value of more objects than this is not written in the place of its pointer.
const MOST_INLINED: usize = 100;

pub(super) struct Overview<'a> {
    graph: &'a HeapGraph,
    view: HeapView,
    width: usize,
    /// The objects that point at each object, one for each pointer.
    sources: FxHashMap<Address, Vec<Address>>,
    shared: FxHashSet<Address>,
    /// The objects that a global or a variable points at.
    named: FxHashSet<Address>,
    /// What folding keeps in view: what the globals and the selected frame point at, and what was just changed.
    focus: FxHashSet<Address>,
    leads_to_focus: FxHashSet<Address>,
    forms: Forms,
}

/// A list or json that can be written as text, because nothing else points at any part of it.
pub(super) struct Inlined {
    pub tree: ValueTree,
    pub members: Vec<Address>,
}

impl<'a> Overview<'a> {
    pub fn new(graph: &'a HeapGraph, view: HeapView, width: usize) -> Self {
        let mut sources: FxHashMap<Address, Vec<Address>> = FxHashMap::default();
        sources.reserve(graph.objects.len());
        for (address, object) in &graph.objects {
            for target in object.body.contents().filter_map(HeapContent::pointer).chain(object.body.next()) {
                sources.entry(target).or_default().push(*address);
            }
        }
        let mut shared: FxHashSet<Address> = FxHashSet::default();
        for (target, list) in sources.iter_mut().filter(|(_, list)| list.len() > 1) {
            list.sort_by_key(|address| std::cmp::Reverse(*address));
            shared.insert(*target);
        }
        let is_variable = |name: &&HeapName| !matches!(name.root.kind, RootKind::Partial { .. });
        let named = graph.names.iter().filter(is_variable).map(|name| name.target).collect();
        let is_focus = |name: &&HeapName| name.root.kind == RootKind::Global || name.root.kind.is_selected();
        let mut focus: FxHashSet<Address> = graph.names.iter().filter(is_focus).map(|name| name.target).collect();
        focus.extend(&graph.changed);

        let mut leads_to_focus = focus.clone();
        let mut waiting: Vec<Address> = focus.iter().copied().collect();
        while let Some(address) = waiting.pop() {
            for source in sources.get(&address).into_iter().flatten() {
                if leads_to_focus.insert(*source) {
                    waiting.push(*source);
                }
            }
        }
        let forms = if view == HeapView::Cells { Forms::default() } else { Forms::find(graph) };
        Self { graph, view, width, sources, shared, named, focus, leads_to_focus, forms }
    }

    pub fn graph(&self) -> &'a HeapGraph {
        self.graph
    }

    pub fn view(&self) -> HeapView {
        self.view
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn forms(&self) -> &Forms {
        &self.forms
    }

    /// The columns left of a figure, for a name and its arrow. It is the same for all names, so that no box moves.
    pub fn gutter(&self) -> usize {
        match self.width {
            ..40 => 6,
            40..64 => 8,
            _ => 11,
        }
    }

    pub fn sources(&self, address: Address) -> &[Address] {
        self.sources.get(&address).map_or(&[], Vec::as_slice)
    }

    pub fn is_shared(&self, address: Address) -> bool {
        self.shared.contains(&address)
    }

    /// Whether only one pointer leads to it, and no name.
    pub fn is_private(&self, address: Address) -> bool {
        !self.is_shared(address) && !self.named.contains(&address)
    }

    pub fn is_focus(&self, address: Address) -> bool {
        self.focus.contains(&address)
    }

    pub fn leads_to_focus(&self, address: Address) -> bool {
        self.leads_to_focus.contains(&address)
    }

    /// Whether the last step made or changed it.
    pub fn is_written(&self, address: Address) -> bool {
        self.graph.objects[&address].is_new || self.graph.changed.contains(&address)
    }

    /// What stands in a box for a value that is not a pointer.
    pub fn plain_text(&self, content: &HeapContent, width: usize) -> String {
        match &content.held {
            Held::Plain(tree) => shorten(tree, width),
            Held::Pointer(_) => "•".to_owned(),
            Held::Deleted => "deleted".to_owned(),
        }
    }

    pub fn inline(&self, address: Address) -> Option<Inlined> {
        let mut members: Vec<Address> = Vec::new();
        let tree = self.inline_object(address, &mut members)?;
        Some(Inlined { tree, members })
    }

    fn inline_object(&self, address: Address, members: &mut Vec<Address>) -> Option<ValueTree> {
        let mut entries = Entries { address, ..Entries::default() };
        let mut next = Some(address);
        while let Some(part) = next {
            if !self.is_private(part) || members.len() == MOST_INLINED {
                return None;
            }
            members.push(part);
            let body = self.graph.body(part);
            match body {
                Body::Cell { content, .. } => self.inline_entry(None, content, &mut entries, members)?,
                Body::UnreadCells { count, next: None } => entries.rest = *count,
                Body::Json { fields, unread } if part == address => {
                    for field in fields {
                        self.inline_entry(Some(&field.key), &field.content, &mut entries, members)?;
                    }
                    return Some(ValueTree::Json(Entries { rest: *unread, ..entries }));
                }
                Body::UnreadJson if part == address => {
                    return Some(ValueTree::Json(Entries { rest: Rest::AtLeast(0), ..entries }));
                }
                _ => return None,
            }
            next = body.next();
        }
        Some(ValueTree::List(entries))
    }

    fn inline_entry(
        &self,
        key: Option<&str>,
        content: &HeapContent,
        entries: &mut Entries,
        members: &mut Vec<Address>,
    ) -> Option<()> {
        let value = match &content.held {
            Held::Plain(tree) => tree.clone(),
            Held::Pointer(target) => self.inline_object(*target, members)?,
            Held::Deleted => return Some(()),
        };
        entries.read.push(TreeEntry { key: key.map(Excerpt::whole), value });
        Some(())
    }
}

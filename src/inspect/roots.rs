//! The names that lead into the heap.

use std::rc::Rc;

use super::heap::{HeapGraph, HeapReach, HeapRequest, HeapRoot, RootKind};
use super::{IntermediateKind, Moment, Place, Root};
use crate::compiler::GlobalId;
use crate::machine::frame::VALUE_WORDS;

/// The frames under and above the selected one, the slots of each, and the globals, that are followed.
const OUTER_FRAMES: usize = 30;
const INNER_FRAMES: usize = 3;
const MOST_SLOTS: usize = 40;
const MOST_GLOBALS: u32 = 60;

impl Moment<'_> {
    /// What the names in view lead to, and what the step changed.
    pub fn heap_graph(&self, reach: HeapReach<'_>) -> HeapGraph {
        HeapGraph::read(self.session(), &self.heap_request(&self.heap_roots(), true, reach))
    }

    /// Only what `place` leads to. A frame's variable is looked up anew by its name, from the selected frame outwards.
    pub fn heap_graph_from(&self, place: &Place, reach: HeapReach<'_>) -> HeapGraph {
        let mut roots: Vec<HeapRoot> = Vec::new();
        if let Root::Slot { name, .. } = &place.root {
            let is_meant = |root: &HeapRoot| match (&root.place.root, root.kind) {
                (Root::Slot { name: other, .. } | Root::Held { name: other, .. }, RootKind::Variable { depth, .. }) => {
                    other == name && depth <= self.selected()
                }
                _ => false,
            };
            if let Some(mut root) = self.heap_roots().into_iter().rfind(is_meant) {
                root.place.path.clone_from(&place.path);
                roots.push(root);
            }
        } else {
            roots.push(HeapRoot { place: place.clone(), kind: RootKind::Global });
        }
        HeapGraph::read(self.session(), &self.heap_request(&roots, false, reach))
    }

    fn heap_request<'a>(&'a self, roots: &'a [HeapRoot], adds_changes: bool, reach: HeapReach<'a>) -> HeapRequest<'a> {
        HeapRequest { roots, journal: self.journal(), overwritten: self.overwritten(), adds_changes, reach }
    }

    /// Oldest first: the globals, then the frames around the selected one. `ans` is the last of the globals, since any
    /// other name says more.
    pub(super) fn heap_roots(&self) -> Vec<HeapRoot> {
        let count = (self.machine().global_words() / VALUE_WORDS) as u32;
        let newest = count.saturating_sub(MOST_GLOBALS).max(1)..count;
        let global = |id: u32| HeapRoot { place: Place::global(self.session(), GlobalId(id)), kind: RootKind::Global };
        let mut roots: Vec<HeapRoot> = newest.chain(0..count.min(1)).map(global).collect();
        let open = if self.timeline.has_ended() { 0 } else { self.frames().len() };
        for depth in self.selected().saturating_sub(OUTER_FRAMES)..open.min(self.selected() + INNER_FRAMES) {
            let frame = self.frames()[depth];
            let routine = self.routine_of(frame);
            let is_selected = depth == self.selected();
            for (slot, address) in frame.parameters(routine).chain(frame.locals(routine)).take(MOST_SLOTS) {
                let place = self.as_found(Root::Slot { name: Rc::clone(&slot.name), address });
                roots.push(HeapRoot { place, kind: RootKind::Variable { depth, is_selected } });
            }
            for slot in self.partial_slots(depth) {
                let is_unfinished = matches!(slot.kind, IntermediateKind::UnderConstruction);
                let place = self.as_found(slot.root);
                roots.push(HeapRoot { place, kind: RootKind::Partial { depth, is_selected, is_unfinished } });
            }
        }
        roots
    }

    /// A slot that the instruction under way has begun to overwrite stands for the value that it held.
    fn as_found(&self, root: Root) -> Place {
        Place::new(match root {
            Root::Slot { name, address } if self.slot_value(address) != self.machine().stack_value(address) => {
                Root::Held { name, value: self.slot_value(address) }
            }
            root => root,
        })
    }
}

//! The tree of a run's calls. A large one is kept in part: a gap stands for the rest of a frame's work, and can be
//! explored later.
//!
//! A tail call stands under the function that made it. One that comes back to a function already in that chain stands
//! beside its earlier call, so that a loop stays flat.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Subject;
use super::repeats::CallKey;
use crate::inspect::Call;
use crate::instruction::CodeAddress;
use crate::timeline::{Event, EventKind, Timeline};
use crate::values::ValueTree;

/// Calls that one exploration lists wherever they are. It then lists as many again, but only those made by frames
/// that were already open, and a few of each, so that a large tree keeps its shape.
const LISTED: usize = 2500;
const LISTED_LATE_BY_A_FRAME: usize = 100;
/// How much of each value is read.
const DETAIL: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(usize);

#[derive(Clone, Debug)]
pub enum NodeKind {
    Statement(Subject),
    Call {
        /// The first address of its function.
        function: CodeAddress,
        name: Rc<str>,
        is_tail: bool,
        /// These three are filled in by [`CallTree::describe`].
        call: Option<Call>,
        result: Option<ValueTree>,
        /// Which call with these arguments it is, from 1.
        occurrence: u64,
    },
    /// Calls that are counted but not listed.
    Gap {
        calls: u64,
        first: Event,
        path: Vec<NodeId>,
    },
}

#[derive(Clone, Debug)]
pub struct CallNode {
    pub kind: NodeKind,
    pub parent: Option<NodeId>,
    /// In order of time.
    pub children: Vec<NodeId>,
    /// The index of its statement on the timeline.
    pub segment: usize,
    /// When its first instruction began, when its frame was open, and when it returned or failed.
    pub began: u64,
    pub entered: u64,
    pub left: Option<u64>,
    pub has_failed: bool,
}

#[derive(Debug, Default)]
pub struct CallTree {
    nodes: Vec<CallNode>,
    roots: Vec<NodeId>,
    /// The clops at which something is still to be read from the machine.
    undescribed: BTreeSet<(u64, NodeId)>,
    same_calls: FxHashMap<CallKey, Vec<NodeId>>,
}

impl CallTree {
    pub fn add_statement(&mut self, subject: Subject) -> NodeId {
        let (segment, start) = (subject.segment, subject.start);
        self.add(NodeKind::Statement(subject), None, segment, start, start)
    }

    pub fn roots(&self) -> &[NodeId] {
        &self.roots
    }

    pub fn node(&self, id: NodeId) -> &CallNode {
        &self.nodes[id.0]
    }

    fn add(&mut self, kind: NodeKind, parent: Option<NodeId>, segment: usize, began: u64, entered: u64) -> NodeId {
        let id = NodeId(self.nodes.len());
        let children = Vec::new();
        self.nodes.push(CallNode { kind, parent, children, segment, began, entered, left: None, has_failed: false });
        let siblings = parent.map_or(&self.roots, |parent| &self.nodes[parent.0].children);
        let index = siblings.partition_point(|sibling| self.nodes[sibling.0].entered <= entered);
        match parent {
            Some(parent) => self.nodes[parent.0].children.insert(index, id),
            None => self.roots.insert(index, id),
        }
        id
    }

    /// The earliest clop that [`CallTree::describe`] must still be shown, with its node.
    pub fn next_undescribed(&mut self) -> Option<(u64, NodeId)> {
        self.undescribed.pop_first()
    }

    pub fn is_described(&self) -> bool {
        self.undescribed.is_empty()
    }

    /// Reads the arguments or the result of a call, with the machine where that call was entered or left.
    pub fn describe(&mut self, id: NodeId, timeline: &Timeline) {
        let session = timeline.session();
        let node = &mut self.nodes[id.0];
        let NodeKind::Call { call, result, .. } = &mut node.kind else { return };
        if timeline.now() > node.entered {
            *result = Some(session.value_tree(session.machine().top_value(), DETAIL));
            return;
        }
        let Some(frame) = session.top_frame() else { return };
        *call = Some(Call::of(session, frame, DETAIL));
        let Some(key) = CallKey::of(session, frame) else { return };
        let same = self.same_calls.entry(key.clone()).or_default();
        let entered = node.entered;
        let place = same.partition_point(|other| self.nodes[other.0].entered < entered);
        same.insert(place, id);
        // Repeats are counted within a statement.
        let segment = self.nodes[id.0].segment;
        let first = same.partition_point(|other| self.nodes[other.0].segment < segment);
        for (index, other) in same.iter().enumerate().skip(place) {
            let other = &mut self.nodes[other.0];
            if let NodeKind::Call { occurrence, .. } = &mut other.kind
                && other.segment == segment
            {
                *occurrence = (index - first) as u64 + 1;
            }
        }
    }
}

/// A frame whose calls are being listed.
#[derive(Debug, Default)]
struct OpenFrame {
    /// The call that opened it, then each tail call that stands under the one before.
    path: Vec<NodeId>,
    /// Every call that has run in it. They all have its result.
    members: Vec<NodeId>,
    gap: Option<NodeId>,
    /// How many more calls it may list once the exploration has listed enough.
    late_room: usize,
}

/// One exploration: it folds the events of one frame, from some call on, into the tree.
#[derive(Debug)]
pub struct TreeBuilder {
    segment: usize,
    frames: Vec<OpenFrame>,
    /// Frames above those, inside a gap.
    unlisted_frames: usize,
    listed: usize,
}

impl TreeBuilder {
    pub fn of_statement(tree: &CallTree, statement: NodeId) -> Self {
        Self::new(tree.node(statement).segment, vec![statement])
    }

    /// Takes a gap out of the tree, to list its calls instead. Returns the first event to feed it with too.
    pub fn of_gap(tree: &mut CallTree, gap: NodeId) -> Option<(Self, Event)> {
        let CallNode { kind: NodeKind::Gap { first, path, .. }, parent, segment, .. } = tree.node(gap).clone() else {
            return None;
        };
        let siblings = &mut tree.nodes[parent?.0].children;
        siblings.remove(siblings.iter().position(|sibling| *sibling == gap)?);
        Some((Self::new(segment, path), first))
    }

    fn new(segment: usize, path: Vec<NodeId>) -> Self {
        let frame = OpenFrame { path, late_room: LISTED_LATE_BY_A_FRAME, ..OpenFrame::default() };
        Self { segment, frames: vec![frame], unlisted_frames: 0, listed: 0 }
    }

    pub fn is_finished(&self) -> bool {
        self.frames.is_empty()
    }

    #[inline]
    pub fn hear(&mut self, tree: &mut CallTree, event: &Event, timeline: &Timeline) {
        match event.kind {
            _ if self.is_finished() => {}
            EventKind::Call { is_tail } => self.enter(tree, event, is_tail, timeline),
            EventKind::Return if self.unlisted_frames > 0 => self.unlisted_frames -= 1,
            EventKind::Return => self.leave(tree, event.clop, false),
            EventKind::End => {
                // Only the statement's own frame is left when it halts.
                while !self.is_finished() {
                    self.leave(tree, event.clop, true);
                }
            }
            EventKind::Write { .. } => {}
        }
    }

    #[inline]
    fn enter(&mut self, tree: &mut CallTree, event: &Event, is_tail: bool, timeline: &Timeline) {
        let Some(frame) = self.frames.last_mut() else { return };
        if let Some(gap) = frame.gap {
            if let NodeKind::Gap { calls, .. } = &mut tree.nodes[gap.0].kind {
                *calls += 1;
            }
            self.unlisted_frames += usize::from(!is_tail);
            return;
        }
        let routine = timeline.program().info.routine_at(event.address);
        let function = routine.map_or(event.address, |routine| routine.code.start);
        let is_same =
            |id: &NodeId| matches!(tree.node(*id).kind, NodeKind::Call { function: own, .. } if own == function);
        let earlier = if is_tail { frame.path.iter().position(is_same) } else { None };
        let parent = match earlier {
            Some(index) => tree.node(frame.path[index]).parent,
            None => frame.path.last().copied(),
        };
        let is_late = self.listed >= LISTED;
        if is_late && (frame.late_room == 0 || self.listed >= 2 * LISTED) {
            let kind = NodeKind::Gap { calls: 1, first: *event, path: frame.path.clone() };
            frame.gap = Some(tree.add(kind, parent, self.segment, event.began, event.clop));
            self.unlisted_frames += usize::from(!is_tail);
            return;
        }
        self.listed += 1;
        frame.late_room -= usize::from(is_late);
        let name = routine.map_or_else(Rc::default, |routine| Rc::clone(&routine.name));
        let kind = NodeKind::Call { function, name, is_tail, call: None, result: None, occurrence: 1 };
        let id = tree.add(kind, parent, self.segment, event.began, event.clop);
        tree.undescribed.insert((event.clop, id));
        if is_tail {
            frame.path.truncate(earlier.unwrap_or(frame.path.len()));
            frame.path.push(id);
            frame.members.push(id);
        } else {
            let late_room = if is_late { 0 } else { LISTED_LATE_BY_A_FRAME };
            self.frames.push(OpenFrame { path: vec![id], members: vec![id], gap: None, late_room });
        }
    }

    fn leave(&mut self, tree: &mut CallTree, clop: u64, is_statement_over: bool) {
        let Some(frame) = self.frames.pop() else { return };
        for id in frame.members.iter().chain(&frame.path).chain(&frame.gap) {
            let node = &mut tree.nodes[id.0];
            if node.left.replace(clop).is_some() || !matches!(node.kind, NodeKind::Call { .. }) {
                continue;
            }
            if is_statement_over {
                node.has_failed = true;
            } else {
                tree.undescribed.insert((clop, *id));
            }
        }
    }
}

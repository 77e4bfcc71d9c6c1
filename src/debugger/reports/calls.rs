//! Explores the call tree: the present statement first, and then whatever the user opens.

use std::time::{Duration, Instant};

use super::Survey;
use crate::inspect::reports::{CallTree, NodeId, NodeKind, Subject, TreeBuilder};
use crate::timeline::{EventStream, Interest, Timeline};

/// Other statements are offered this far on each side of the present one.
const NEIGHBOURS: usize = 100;
/// Clops of new ground after which a statement is not waited for.
const PATIENCE: u64 = 500_000_000;
/// How long arguments and results are read at a stretch. Thousands of long lists take far longer.
const DESCRIBING: Duration = Duration::from_millis(15);

#[derive(Debug)]
pub struct CallsSurvey {
    tree: CallTree,
    present: NodeId,
    featured: NodeId,
    position: u64,
    /// The newest goes first, since the user is waiting for that.
    explorations: Vec<(TreeBuilder, EventStream)>,
    explored_statements: Vec<NodeId>,
    /// The frontier when it began.
    frontier: u64,
}

impl CallsSurvey {
    pub(super) fn new(subject: Subject, position: u64, timeline: &Timeline) -> Self {
        let mut tree = CallTree::default();
        let index = subject.segment;
        let makes_calls = subject.makes_calls(timeline);
        let present = tree.add_statement(subject);
        for other in (index.saturating_sub(NEIGHBOURS)..=index + NEIGHBOURS).filter(|other| *other != index) {
            if let Some(subject) = Subject::at(timeline, other).filter(|subject| subject.makes_calls(timeline)) {
                tree.add_statement(subject);
            }
        }
        let mut featured = present;
        if !makes_calls {
            let mut others = tree.roots().iter().copied().filter(|root| *root != present);
            let next = others.clone().find(|root| tree.node(*root).segment > index);
            featured = next.or(others.next_back()).unwrap_or(present);
        }
        let frontier = timeline.frontier();
        let mut survey = Self {
            tree,
            present,
            featured,
            position,
            explorations: Vec::new(),
            explored_statements: Vec::new(),
            frontier,
        };
        survey.explore(featured);
        survey.explore(present);
        survey
    }

    pub fn tree(&self) -> &CallTree {
        &self.tree
    }

    /// The statement that the user is in, and at which clop.
    pub fn present(&self) -> (NodeId, u64) {
        (self.present, self.position)
    }

    /// The statement for a screen to open: the present one, or if that calls nothing, the nearest that does.
    pub fn featured(&self) -> NodeId {
        self.featured
    }

    /// How far the newest exploration has got, if one is under way.
    pub fn progress(&self) -> Option<u64> {
        self.explorations.last().map(|(_, stream)| stream.clop())
    }

    pub fn is_explored(&self, statement: NodeId) -> bool {
        self.explored_statements.contains(&statement)
    }

    pub(super) fn explore(&mut self, id: NodeId) {
        let node = self.tree.node(id);
        let segment = node.segment;
        match node.kind {
            NodeKind::Statement(_) if !self.is_explored(id) => {
                self.explored_statements.push(id);
                let stream = EventStream::new(segment, node.entered, Interest::CALLS);
                self.explorations.push((TreeBuilder::of_statement(&self.tree, id), stream));
            }
            NodeKind::Gap { .. } => {
                if let Some((builder, first)) = TreeBuilder::of_gap(&mut self.tree, id) {
                    self.explorations.push((builder, EventStream::from_call(segment, &first)));
                }
            }
            _ => {}
        }
    }
}

impl Survey for CallsSurvey {
    fn advance(&mut self, timeline: &mut Timeline) {
        let Some((builder, stream)) = self.explorations.last_mut() else { return self.publish_some(timeline) };
        let events = stream.read(timeline);
        for event in events.unwrap_or_default() {
            builder.hear(&mut self.tree, event, timeline);
        }
        if events.is_none() || builder.is_finished() {
            self.explorations.pop();
        }
    }

    fn publish(&mut self, timeline: &mut Timeline) {
        while !self.tree.is_described() {
            self.publish_some(timeline);
        }
    }

    fn publish_some(&mut self, timeline: &mut Timeline) {
        // The time counts from the first arrival, which may be a long jump.
        let mut began: Option<Instant> = None;
        while let Some((clop, node)) = self.tree.next_undescribed() {
            timeline.visit(clop);
            self.tree.describe(node, timeline);
            if began.get_or_insert_with(Instant::now).elapsed() > DESCRIBING {
                break;
            }
        }
    }

    fn is_finished(&self) -> bool {
        self.explorations.is_empty() && self.tree.is_described()
    }

    fn has_run_long(&self) -> bool {
        self.progress().is_some_and(|clop| clop > self.frontier + PATIENCE)
    }
}

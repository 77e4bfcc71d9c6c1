//! The call tree, with results and clops, as far as the user has unfolded and filtered it.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::{title, with_progress};
use crate::debugger::reports::CallsSurvey;
use crate::inspect::reports::{CallNode, CallTree, NodeId, NodeKind};
use crate::present::{Link, Listing, Row, Tone, call};
use crate::text::{Sources, counted, grouped};
use crate::values::shorten;

/// Levels that are drawn; deeper ones are numbered.
const LEVELS: usize = 16;
/// A tree opens to as many levels as have this many rows.
const OPENING_ROWS: usize = 60;
const REMARK: &str =
    "Enter travels to a call. Left and Right fold and unfold it, and / keeps the calls that have some text.";

/// What the user has done to a tree. The default shows all of the present statement, and no other.
#[derive(Clone, Debug, Default)]
pub struct TreeView {
    /// The levels that are open unless the user has said otherwise. `None` is all of them.
    open_levels: Option<usize>,
    choices: FxHashMap<NodeId, bool>,
    filter: String,
}

impl TreeView {
    /// For a screen: the top levels and the way to the present call are open, and the other statements are offered.
    pub fn opening(survey: &CallsSurvey) -> Self {
        let tree = survey.tree();
        let mut level: Vec<NodeId> = vec![survey.featured()];
        let mut rows: usize = 1;
        let mut open_levels: usize = 0;
        while !level.is_empty() {
            level = level.iter().flat_map(|id| tree.node(*id).children.iter().copied()).collect();
            rows += level.len();
            if rows > OPENING_ROWS && open_levels > 0 {
                break;
            }
            open_levels += 1;
        }
        let ancestors = std::iter::successors(tree.node(present_node(survey)).parent, |id| tree.node(*id).parent);
        Self {
            open_levels: Some(open_levels),
            choices: ancestors.map(|id| (id, true)).collect(),
            filter: String::new(),
        }
    }

    pub fn set_open(&mut self, id: NodeId, is_open: bool) {
        self.choices.insert(id, is_open);
    }

    pub fn filter(&self) -> &str {
        &self.filter
    }

    pub fn set_filter(&mut self, filter: &str) {
        filter.trim().clone_into(&mut self.filter);
    }

    pub fn is_open(&self, survey: &CallsSurvey, id: NodeId) -> bool {
        let ancestors = std::iter::successors(Some(id), |id| survey.tree().node(*id).parent);
        self.is_open_at(survey, id, ancestors.count() - 1)
    }

    fn is_open_at(&self, survey: &CallsSurvey, id: NodeId, level: usize) -> bool {
        match (self.choices.get(&id), self.open_levels) {
            (Some(choice), _) => *choice,
            (None, None) => true,
            (None, Some(_)) if level == 0 => id == survey.featured(),
            (None, Some(levels)) => level < levels && only_gap(survey.tree(), id).is_none(),
        }
    }

    /// What must be explored before `id` has anything to show.
    pub fn unexplored(survey: &CallsSurvey, id: NodeId) -> Option<NodeId> {
        match survey.tree().node(id).kind {
            NodeKind::Statement(_) if !survey.is_explored(id) => Some(id),
            NodeKind::Gap { .. } => Some(id),
            _ => only_gap(survey.tree(), id),
        }
    }
}

/// The child of a call none of whose own calls are listed.
fn only_gap(tree: &CallTree, id: NodeId) -> Option<NodeId> {
    match tree.node(id).children.as_slice() {
        [only] if matches!(tree.node(*only).kind, NodeKind::Gap { .. }) => Some(*only),
        _ => None,
    }
}

/// The innermost listed call that is under way where the user is.
fn present_node(survey: &CallsSurvey) -> NodeId {
    let tree = survey.tree();
    let (mut id, position) = survey.present();
    let is_under_way = |child: &&NodeId| {
        let node = tree.node(**child);
        node.entered <= position && node.left.is_none_or(|left| position < left || node.has_failed)
    };
    while let Some(child) = tree.node(id).children.iter().rfind(is_under_way) {
        id = *child;
    }
    id
}

/// What is under a node.
#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    calls: u64,
    listed: u64,
    repeats: u64,
}

/// `root` and all under it, parents before their children.
fn descendants(tree: &CallTree, root: NodeId) -> Vec<NodeId> {
    let mut all: Vec<NodeId> = vec![root];
    let mut next: usize = 0;
    while let Some(id) = all.get(next) {
        all.extend(&tree.node(*id).children);
        next += 1;
    }
    all
}

struct Drawing<'a> {
    survey: &'a CallsSurvey,
    view: &'a TreeView,
    width: usize,
    present: NodeId,
    under: FxHashMap<NodeId, Counts>,
    /// With a filter, the calls that have its text, and those that lead to one.
    matching: FxHashSet<NodeId>,
    leading: FxHashSet<NodeId>,
}

pub(super) fn listing(survey: &CallsSurvey, view: &TreeView, sources: &Sources, width: usize) -> Listing {
    let tree = survey.tree();
    let statement = if view.open_levels.is_some() { survey.featured() } else { survey.present().0 };
    let roots = if view.open_levels.is_some() { tree.roots().to_vec() } else { vec![statement] };
    let mut drawing = Drawing {
        survey,
        view,
        width,
        present: present_node(survey),
        under: FxHashMap::default(),
        matching: FxHashSet::default(),
        leading: FxHashSet::default(),
    };
    for root in &roots {
        drawing.count(*root);
    }
    let rows = roots.iter().flat_map(|root| drawing.rows(*root)).collect();
    let title = match &tree.node(statement).kind {
        NodeKind::Statement(subject) => title("Calls", subject, sources),
        _ => String::new(),
    };
    let is_whole = view.open_levels.is_none() && tree.node(statement).left.is_some();
    let summary = with_progress(
        Row::new(Tone::Plain, drawing.summary(statement)),
        if is_whole { None } else { survey.progress() },
    );
    Listing::new(title, vec![summary.beside(Tone::Faint, "clops")], rows).with_remark(REMARK)
}

impl Drawing<'_> {
    fn count(&mut self, root: NodeId) {
        let tree = self.survey.tree();
        let filter = self.view.filter.to_lowercase().replace(' ', "");
        for id in descendants(tree, root).into_iter().rev() {
            let node = tree.node(id);
            let mut counts = self.under.get(&id).copied().unwrap_or_default();
            match &node.kind {
                NodeKind::Gap { calls, .. } => counts.calls += calls,
                NodeKind::Call { occurrence, call, result, .. } => {
                    counts.calls += 1;
                    counts.listed += 1;
                    counts.repeats += u64::from(*occurrence > 1);
                    if let Some(call) = call
                        && !filter.is_empty()
                    {
                        let result = result.as_ref().map(|result| shorten(result, 80)).unwrap_or_default();
                        let text = format!("{}={result}", call::distinct_text(call, 200));
                        if text.to_lowercase().replace(' ', "").contains(&filter) {
                            self.matching.insert(id);
                        }
                    }
                }
                NodeKind::Statement(_) => {}
            }
            let Some(parent) = node.parent else { continue };
            let total = self.under.entry(parent).or_default();
            total.calls += counts.calls;
            total.listed += counts.listed;
            total.repeats += counts.repeats;
            if self.matching.contains(&id) || self.leading.contains(&id) {
                self.leading.insert(parent);
            }
        }
    }

    fn summary(&self, statement: NodeId) -> String {
        let counts = self.under.get(&statement).copied().unwrap_or_default();
        let mut summary = counted(counts.calls, "call");
        if counts.listed < counts.calls {
            summary += &format!(", of which {} are listed", grouped(counts.listed));
        }
        if !self.view.filter.is_empty() {
            summary += &format!("; {} with `{}`", grouped(self.matching.len() as u64), self.view.filter);
        } else if counts.repeats > 0 {
            summary += &format!("; {} made before with the same arguments", grouped(counts.repeats));
        }
        summary
    }

    /// The children of `id` that are shown. A filter opens the way to its matches, unless the user has folded it.
    fn shown_children(&self, id: NodeId, level: usize) -> Vec<NodeId> {
        let children = &self.survey.tree().node(id).children;
        if self.view.filter.is_empty() {
            return if self.view.is_open_at(self.survey, id, level) { children.clone() } else { Vec::new() };
        }
        match self.view.choices.get(&id) {
            Some(true) if self.matching.contains(&id) && !self.leading.contains(&id) => children.clone(),
            _ => children
                .iter()
                .copied()
                .filter(|child| self.matching.contains(child) || self.leading.contains(child))
                .collect(),
        }
    }

    fn rows(&self, root: NodeId) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        let mut stems: Vec<&str> = Vec::new();
        // Each with its level, and whether it is the last of its siblings.
        let mut waiting: Vec<(NodeId, usize, bool)> = vec![(root, 0, true)];
        while let Some((id, level, is_last)) = waiting.pop() {
            let node = self.survey.tree().node(id);
            stems.truncate(level.saturating_sub(1));
            let mut lead: String = stems.iter().take(LEVELS - 1).copied().collect();
            if level > 0 {
                lead += if is_last { "└" } else { "├" };
                lead += if matches!(node.kind, NodeKind::Call { is_tail: true, .. }) { "↻ " } else { "─ " };
                stems.push(if is_last { "   " } else { "│  " });
            }
            if level > LEVELS {
                lead += &format!("#{level} ");
            }
            let mut children = self.shown_children(id, level);
            if self.view.open_levels.is_none() && only_gap(self.survey.tree(), id).is_some() {
                children.clear();
            }
            rows.push(self.row(id, lead, children.is_empty()));
            waiting.extend(children.into_iter().rev().enumerate().map(|(index, child)| (child, level + 1, index == 0)));
        }
        rows
    }

    /// Whether the present call is `id`, or is folded away under it.
    fn holds_present(&self, id: NodeId, is_folded: bool) -> bool {
        let mut ancestors = std::iter::successors(Some(self.present), |id| self.survey.tree().node(*id).parent);
        id == self.present || is_folded && self.under.contains_key(&id) && ancestors.any(|ancestor| ancestor == id)
    }

    fn row(&self, id: NodeId, lead: String, is_folded: bool) -> Row {
        let node = self.survey.tree().node(id);
        let is_present = self.holds_present(id, is_folded);
        let mut row = Row::new(Tone::Current, if is_present { "◆" } else { " " }).and(Tone::Faint, lead);
        let mut note = Row::default();
        if let NodeKind::Call { occurrence: occurrence @ 2.., .. } = node.kind {
            note = note.and(Tone::Warning, format!("  again ({occurrence}×)"));
        }
        match self.under.get(&id) {
            Some(counts) if is_folded => {
                note = note.and(Tone::Tail, format!("  ▸ {}", counted(counts.calls, "more call")))
            }
            None if TreeView::unexplored(self.survey, id).is_some() && node.parent.is_none() => {
                note = note.and(Tone::Tail, "  ▸")
            }
            _ => {}
        }
        let has_begun = node.parent.is_some() || self.survey.is_explored(id);
        let end = if has_begun { node.left.or(self.survey.progress()) } else { None };
        row = row.beside(Tone::Faint, end.map(|end| grouped(end.saturating_sub(node.began))).unwrap_or_default());
        let room = self.width.saturating_sub(row.width() + note.width() + row.aside_width() + 2).max(40);
        row = self.with_text(row, id, node, room);
        row.pieces.append(&mut note.pieces);
        row.linked(Link::Call { node: id, clop: node.entered }).standing_out(is_present)
    }

    fn with_text(&self, row: Row, id: NodeId, node: &CallNode, room: usize) -> Row {
        match &node.kind {
            NodeKind::Statement(subject) => row.and(Tone::Heading, call::name(&subject.callee, room)),
            NodeKind::Gap { calls, .. } => row.and(Tone::Tail, format!("▸ {}", counted(*calls, "more call"))),
            NodeKind::Call { name, call, result, occurrence, .. } => {
                let tone = match self.view.filter.is_empty() {
                    true if *occurrence > 1 => Tone::Warning,
                    false if !self.matching.contains(&id) => Tone::Faint,
                    _ => Tone::Heading,
                };
                let for_result = result.as_ref().map_or(11, |result| shorten(result, room * 2 / 5).width() + 3);
                let text = call
                    .as_ref()
                    .map(|call| call::distinct_text(call, room - for_result.min(room)))
                    .unwrap_or_else(|| format!("{name}(…)"));
                let for_result = for_result.max(room.saturating_sub(text.width()));
                let row = row.and(tone, text);
                match result {
                    Some(result) => row.and(Tone::Faint, " = ").and(Tone::Value, shorten(result, for_result - 3)),
                    None if node.has_failed => row.and(Tone::Faint, "  no result"),
                    // It has one, which is still to be read.
                    None if node.left.is_some() => row.and(Tone::Faint, " = …"),
                    None => row.and(Tone::Faint, "  no result yet"),
                }
            }
        }
    }
}

//! A tree, from its root down. A subtree that is drawn elsewhere is a loose end.
//!
//! ```text
//!      50
//!   ╭──┴──╮
//!  30    70
//! ```

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::chain::tag_of;
use super::drafter::{DraftSite, Drafter, fold_text};
use super::figure::{Anchor, Appearance, Company, Figure, Pick, Pointer};
use super::forms::{NodeForm, NodeParts, Part, is_empty};
use super::geometry::{Heading, RouteStep, SheetPoint};
use crate::inspect::heap::{Body, Holder};
use crate::machine::Address;
use crate::present::Tone;
use crate::values::shorten;

/// Columns of one value in a node.
const VALUE_WIDTH: usize = 14;
const MOST_LEVELS: usize = 40;
/// A tree shows so many levels more than boxes do at the same detail.
const EXTRA_LEVELS: usize = 2;
/// Columns between neighbours: enough for a line to come in, or only enough to tell them apart.
const WIDE_GAP: isize = 3;
const NARROW_GAP: isize = 1;
/// From one child to the next, so that a fork is `╭─┴─╮` at least.
const LEAST_PITCH: isize = 4;

enum Kind {
    Object {
        address: Address,
        members: Vec<Address>,
        written: Vec<Holder>,
    },
    Fold(Address),
    /// A plain value as a child.
    Leaf(Holder),
    /// A child that another figure draws. If the text is not its letter, a line is to lead there.
    Elsewhere(Holder, Address),
    /// A missing child, which only keeps its sibling to one side.
    Empty,
}

struct DrawnNode {
    kind: Kind,
    text: String,
    tone: Tone,
    children: Vec<DrawnNode>,
    /// From its parent's middle to its own.
    offset: isize,
}

impl DrawnNode {
    fn childless(kind: Kind, text: String, tone: Tone) -> Self {
        Self { kind, text, tone, children: Vec::new(), offset: 0 }
    }

    /// Takes away the space on each side of every text.
    fn trim(&mut self) {
        self.text = self.text.trim().to_owned();
        for child in &mut self.children {
            child.trim();
        }
    }

    /// Columns of its text that lie left of its middle.
    fn left_half(&self) -> usize {
        self.text.width() / 2
    }
}

/// For each level of a subtree, its first and last column, from the root's middle.
type Contour = Vec<(isize, isize)>;

/// Draws the tree at `address`, if there is one, with as many levels as fit.
pub(super) fn draw(drafter: &mut Drafter, address: Address, site: DraftSite) -> Option<Figure> {
    let overview = drafter.overview();
    let form = overview.forms().form(overview.graph(), address)?;
    let most_levels = drafter.detail().depth.saturating_add(EXTRA_LEVELS).min(MOST_LEVELS);
    let mut best: Option<(DrawnNode, usize)> = None;
    for follows_focus in [true, false] {
        for levels in 1..=most_levels {
            let taken = FxHashSet::default();
            let mut builder = NodeReader { drafter, form, levels, follows_focus, taken, has_folded: false };
            let mut root = builder.node(address, 0, 0, false)?;
            let is_whole = !builder.has_folded;
            let Some(middle) = place(&mut root, site) else { break };
            best = Some((root, middle));
            if is_whole {
                break;
            }
        }
        if best.is_some() {
            break;
        }
    }
    let (root, middle) = best?;
    let mut figure = Figure { company: Some(Company::Trees), ..Figure::default() };
    draw_node(drafter, &mut figure, &root, middle, 0, site.depth);
    Some(figure)
}

struct NodeReader<'a, 'b> {
    drafter: &'a Drafter<'b>,
    form: NodeForm,
    /// How many levels are shown below the root, the focus or an opened fold.
    levels: usize,
    /// Whether the way to the focus is shown however long it is.
    follows_focus: bool,
    taken: FxHashSet<Address>,
    has_folded: bool,
}

impl<'b> NodeReader<'_, 'b> {
    /// A node hides its cells, so no name or other pointer may lead to any but the first.
    fn parts(&self, address: Address) -> Option<NodeParts<'b>> {
        let overview = self.drafter.overview();
        let parts = overview.forms().node(overview.graph(), address, self.form)?;
        let is_free = |cell: &Address| overview.is_private(*cell) && !self.drafter.is_drawn(*cell);
        if parts.inner_cells.iter().all(is_free) { Some(parts) } else { None }
    }

    /// `distance` is from the root, the focus or an opened fold, and `level` from the root.
    fn node(&mut self, address: Address, distance: usize, level: usize, is_shared: bool) -> Option<DrawnNode> {
        let overview = self.drafter.overview();
        let parts = self.parts(address)?;
        self.taken.insert(address);
        let is_shared = is_shared || overview.is_shared(address);
        let distance = if self.follows_focus { self.drafter.depth_of(address, distance) } else { distance };
        let is_on_the_way = self.follows_focus && overview.leads_to_focus(address);
        let has_children = parts.children.iter().any(|(_, content)| content.pointer().is_some());
        if has_children && ((distance >= self.levels && !is_on_the_way) || level == MOST_LEVELS) {
            return Some(self.fold(address));
        }

        let mut members = parts.inner_cells.clone();
        let mut texts: Vec<String> = Vec::new();
        let mut children: Vec<DrawnNode> = Vec::new();
        for part in &parts.children {
            children.push(self.child(*part, distance + 1, level + 1, is_shared));
        }
        for &(holder, content) in &parts.labels {
            match content.pointer().map(|target| (target, overview.inline(target))) {
                None => texts.push(overview.plain_text(content, VALUE_WIDTH)),
                Some((_, Some(inlined))) => {
                    texts.push(shorten(&inlined.tree, VALUE_WIDTH));
                    members.extend(inlined.members);
                }
                Some((target, None)) => children.push(self.elsewhere((holder, content), target)),
            }
        }
        if children.iter().all(|child| matches!(child.kind, Kind::Empty)) {
            children.clear();
        }
        let all_parts = parts.labels.iter().chain(&parts.children);
        let written = all_parts.filter(|(_, content)| content.write.is_some()).map(|(holder, _)| *holder).collect();
        let tone = if overview.is_written(address) || members.iter().any(|member| overview.is_written(*member)) {
            Tone::Changed
        } else if is_shared {
            Tone::SharedCell
        } else {
            Tone::Cell
        };
        let text = if texts.is_empty() { " • ".to_owned() } else { format!(" {} ", texts.join(" ")) };
        Some(DrawnNode { kind: Kind::Object { address, members, written }, text, tone, children, offset: 0 })
    }

    fn child(&mut self, part: Part, distance: usize, level: usize, is_shared: bool) -> DrawnNode {
        let overview = self.drafter.overview();
        let (holder, content) = part;
        let Some(target) = content.pointer() else {
            if is_empty(content) {
                return DrawnNode::childless(Kind::Empty, String::new(), Tone::Faint);
            }
            return DrawnNode::childless(
                Kind::Leaf(holder),
                format!(" {} ", overview.plain_text(content, VALUE_WIDTH)),
                if is_shared { Tone::SharedCell } else { Tone::Cell },
            );
        };
        let is_tagged = tag_of(self.drafter, holder, content).is_some();
        if is_tagged || self.drafter.is_drawn(target) || self.taken.contains(&target) {
            return self.elsewhere(part, target);
        }
        if matches!(overview.graph().body(target), Body::UnreadJson | Body::UnreadCells { .. }) {
            self.taken.insert(target);
            return DrawnNode::childless(
                Kind::Fold(target),
                fold_text(overview.graph().body(target)).to_owned(),
                Tone::Faint,
            );
        }
        self.node(target, distance, level, is_shared).unwrap_or_else(|| self.elsewhere(part, target))
    }

    fn elsewhere(&self, (holder, content): Part, target: Address) -> DrawnNode {
        let tag = tag_of(self.drafter, holder, content).unwrap_or_default();
        DrawnNode::childless(Kind::Elsewhere(holder, target), tag, Tone::Tail)
    }

    fn fold(&mut self, address: Address) -> DrawnNode {
        self.has_folded = true;
        let text = fold_text(self.drafter.overview().graph().body(address)).to_owned();
        DrawnNode::childless(Kind::Fold(address), text, self.drafter.fold_tone(address))
    }
}

/// Sets the offsets of all nodes, and returns the column of the root's middle if the tree fits.
fn place(root: &mut DrawnNode, site: DraftSite) -> Option<usize> {
    // Wide gaps must leave room for a second tree.
    let airy = place_with(root, WIDE_GAP, DraftSite { right: site.right / 2, ..site });
    airy.or_else(|| place_with(root, NARROW_GAP, site)).or_else(|| {
        root.trim();
        place_with(root, NARROW_GAP, site)
    })
}

fn place_with(root: &mut DrawnNode, gap: isize, site: DraftSite) -> Option<usize> {
    let contour = pack(root, gap);
    let left = contour.iter().map(|(first, _)| *first).min()?;
    let right = contour.iter().map(|(_, last)| *last).max()?;
    // The root's name stands over the left subtree. Lines need two columns to get round that.
    let middle = (site.x + root.left_half()).max(2 + left.unsigned_abs());
    if middle as isize + right < site.right as isize { Some(middle) } else { None }
}

/// Moves the subtrees of `node` as close together as `gap` allows, and centres it over them.
fn pack(node: &mut DrawnNode, gap: isize) -> Contour {
    let first = -(node.left_half() as isize);
    let own = (first, first + node.text.width().max(1) as isize - 1);
    let mut below: Contour = Vec::new();
    let mut previous = 0;
    for child in &mut node.children {
        let contour = pack(child, gap);
        let overlaps = below.iter().zip(&contour).map(|((_, last), (first, _))| last + 1 + gap - first);
        child.offset = overlaps.max().map_or(0, |offset| offset.max(previous + LEAST_PITCH));
        // An even distance puts the parent exactly in the middle.
        child.offset += child.offset & 1;
        previous = child.offset;
        for (level, (first, last)) in contour.into_iter().enumerate() {
            match below.get_mut(level) {
                Some(span) => span.1 = last + child.offset,
                None => below.push((first + child.offset, last + child.offset)),
            }
        }
    }
    let middle = node.children.last().map_or(0, |last| last.offset / 2);
    for child in &mut node.children {
        child.offset -= middle;
    }
    std::iter::once(own).chain(below.into_iter().map(|(first, last)| (first - middle, last - middle))).collect()
}

fn draw_node(drafter: &mut Drafter, figure: &mut Figure, node: &DrawnNode, middle: usize, row: usize, depth: usize) {
    let patch = figure.write(middle - node.left_half(), row, node.tone, &node.text);
    match &node.kind {
        Kind::Object { address, members, written } => {
            for member in std::iter::once(address).chain(members) {
                drafter.claim(*member);
                figure.anchor(*member, patch, Appearance::TreeNode);
            }
            figure.picks.push((patch, Pick::Object(*address)));
            figure.writes.extend(written.iter().map(|holder| (Anchor { patch, look: Appearance::TreeNode }, *holder)));
        }
        Kind::Fold(address) => {
            drafter.fold(&[*address]);
            figure.anchor(*address, patch, Appearance::TreeNode);
            figure.picks.push((patch, Pick::Fold(*address)));
        }
        Kind::Leaf(holder) | Kind::Elsewhere(holder, _) => figure.picks.push((patch, Pick::Held(*holder))),
        Kind::Empty => {}
    }
    let fork = SheetPoint::in_row(middle, row + 1);
    for child in node.children.iter().filter(|child| !matches!(child.kind, Kind::Empty)) {
        let x = middle.saturating_add_signed(child.offset);
        let corner = SheetPoint::in_row(x, row + 1);
        if let Kind::Elsewhere(holder, target) = child.kind {
            drafter.postpone(target, depth + 1);
            if child.text.is_empty() {
                // An outer child's line may run on outwards. An inner one's has to turn down.
                let start = match child.offset {
                    ..=-1 if child.offset == node.children[0].offset => {
                        RouteStep { at: corner, heading: Heading::Left }
                    }
                    1.. if child.offset == node.children[node.children.len() - 1].offset => {
                        RouteStep { at: corner, heading: Heading::Right }
                    }
                    _ => RouteStep { at: Heading::Down.advance(corner), heading: Heading::Down },
                };
                figure.line(&[SheetPoint::in_row(middle, row), fork, corner, start.at]);
                figure.loose_end(Pointer::In(holder), target, start);
                continue;
            }
        }
        figure.line(&[SheetPoint::in_row(middle, row), fork, corner, SheetPoint::in_row(x, row + 2)]);
        draw_node(drafter, figure, child, x, row + 2, depth);
    }
}

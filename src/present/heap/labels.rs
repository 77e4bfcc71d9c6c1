//! Writes names, letters and what the last step did beside or above the boxes that they belong to.

use unicode_width::UnicodeWidthStr;

use super::arrange::Arrangement;
use super::drafter::{Tags, fold_text};
use super::figure::{Anchor, Appearance};
use super::geometry::{DOWN, LEFT, RIGHT, SheetPoint};
use super::overview::Overview;
use super::sheet::{HeapSheet, Square};
use crate::inspect::heap::{Body, HeapName, HeapWrite, RootKind};
use crate::machine::Address;
use crate::present::Tone;
use crate::values::{ValueTree, shorten};

/// Columns of the expression that a partial result is named by, and of a value that was replaced.
const EXPRESSION_WIDTH: usize = 20;
const OLD_VALUE_WIDTH: usize = 16;
/// `◂e#12`
const NAME_WIDTH: usize = 5;
const LEAST_CUT_WIDTH: usize = 4;

/// In the order in which they get room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Tag,
    Note,
    Selected,
    Global,
    Partial,
    Caller,
}

#[derive(Clone, Debug)]
struct BoxLabel {
    rank: Rank,
    text: String,
}

impl BoxLabel {
    fn tone(&self) -> Tone {
        match self.rank {
            Rank::Tag => Tone::Tail,
            Rank::Note => Tone::Warning,
            Rank::Selected => Tone::Current,
            Rank::Global => Tone::Name,
            Rank::Partial | Rank::Caller => Tone::Faint,
        }
    }
}

/// The labels of one box, the oldest name first.
struct Group {
    anchor: Anchor,
    labels: Vec<BoxLabel>,
    /// Lines are still to come to it, and need a free side.
    awaits_lines: bool,
}

pub(super) fn write(overview: &Overview, tags: &Tags, arrangement: &mut Arrangement) {
    let mut groups = gather(overview, tags, arrangement);
    let sheet = &mut arrangement.sheet;
    groups.sort_by_key(|group| group.labels.iter().map(|label| label.rank).min());
    for group in &mut groups {
        write_beside(sheet, group);
        group.labels.sort_by_key(|label| label.rank);
        // A caller's name is not worth pulling the rows of a shape apart.
        if matches!(group.anchor.look, Appearance::TreeNode | Appearance::RowIndex | Appearance::RowValues) {
            group.labels.retain(|label| label.rank < Rank::Caller);
        }
    }
    groups.retain(|group| !group.labels.is_empty());
    // In a strip, where elements stand close, a caller's arrow would leave no room for the names that matter.
    let (close, apart): (Vec<Group>, Vec<Group>) = groups
        .into_iter()
        .partition(|group| group.anchor.look == Appearance::Element && group.labels[0].rank == Rank::Caller);
    for group in &apart {
        sheet.write(arrow_point(group.anchor), group.labels[0].tone(), "▾");
    }
    for group in &apart {
        write_above(sheet, arrow_point(group.anchor), &group.labels);
    }
    for group in close {
        let arrow = arrow_point(group.anchor);
        if sheet.room_before(arrow) > 0 && sheet.room_from(arrow) > group.labels[0].text.width() + 1 {
            sheet.write(arrow, Tone::Faint, "▾");
            write_above(sheet, arrow, &group.labels[..1]);
        }
    }
}

fn gather(overview: &Overview, tags: &Tags, arrangement: &mut Arrangement) -> Vec<Group> {
    let graph = overview.graph();
    let mut labelled: Vec<(Anchor, BoxLabel)> = Vec::new();
    for name in &graph.names {
        let Some(anchor) = name_anchor(arrangement, name) else { continue };
        let is_string = matches!(graph.body(name.target), Body::String(_));
        let is_partial = matches!(name.root.kind, RootKind::Partial { .. });
        if name.root.kind.is_selected() && !is_string {
            arrangement.selected_rows.push(anchor.patch.row);
        }
        // A partial result is named only where nothing else would say why the box is there.
        let is_explained = !overview.sources(name.target).is_empty()
            || !overview.is_private(name.target)
            || labelled.iter().any(|(other, _)| *other == anchor);
        if !(is_partial && is_explained) {
            labelled.push((anchor, name_label(name, graph.body(name.target))));
        }
    }
    let mut tagged: Vec<(Anchor, String)> = tags
        .targets()
        .filter_map(|target| Some((label_anchor(arrangement, target)?, tags.of_target(target)?)))
        .collect();
    tagged.sort_by(|(_, one), (_, other)| one.cmp(other));
    labelled.extend(tagged.into_iter().map(|(anchor, text)| (anchor, BoxLabel { rank: Rank::Tag, text })));
    for (anchor, holder) in &arrangement.writes {
        if let Some(write) = graph.content(*holder).and_then(|content| content.write.as_ref()) {
            labelled.push((*anchor, BoxLabel { rank: Rank::Note, text: note(write) }));
        }
    }

    let mut groups: Vec<Group> = Vec::new();
    for (anchor, label) in labelled {
        match groups.iter_mut().find(|group| group.anchor == anchor) {
            Some(group) => group.labels.push(label),
            None => {
                let awaits_lines =
                    arrangement.loose_ends.iter().any(|end| arrangement.anchors.get(&end.target) == Some(&anchor));
                groups.push(Group { anchor, labels: vec![label], awaits_lines });
            }
        }
    }
    groups
}

/// The box that `name` is written at.
fn name_anchor(arrangement: &Arrangement, name: &HeapName) -> Option<Anchor> {
    if name.root.kind == RootKind::Global
        && let Some(title) = arrangement.titles.get(&name.target)
    {
        return Some(*title);
    }
    label_anchor(arrangement, name.target)
}

fn label_anchor(arrangement: &Arrangement, object: Address) -> Option<Anchor> {
    let anchor = *arrangement.anchors.get(&object)?;
    let end = SheetPoint::in_row(anchor.patch.right(), anchor.patch.row);
    let is_cramped = anchor.look == Appearance::RowValues && arrangement.sheet.room_from(end) < NAME_WIDTH;
    // With no room on its right, the row of a table is named from the left, so that the rows stay together.
    let is_its_index = |other: &&Anchor| other.look == Appearance::RowIndex && other.patch.row == anchor.patch.row;
    if is_cramped { arrangement.anchors.values().find(is_its_index).copied() } else { Some(anchor) }
}

fn name_label(name: &HeapName, body: &Body) -> BoxLabel {
    let place = name.root.place.to_string();
    let short = shorten(&ValueTree::function(&place), EXPRESSION_WIDTH);
    match name.root.kind {
        RootKind::Global => BoxLabel { rank: Rank::Global, text: short },
        RootKind::Partial { depth, is_unfinished: true, .. } => {
            BoxLabel { rank: Rank::Partial, text: format!("{}#{depth}", fold_text(body)) }
        }
        RootKind::Partial { .. } => BoxLabel { rank: Rank::Partial, text: short },
        RootKind::Variable { depth, is_selected } => {
            BoxLabel { rank: if is_selected { Rank::Selected } else { Rank::Caller }, text: format!("{short}#{depth}") }
        }
    }
}

fn note(write: &HeapWrite) -> String {
    match write {
        HeapWrite::Replaced(old) => format!("was {}", shorten(old, OLD_VALUE_WIDTH)),
        HeapWrite::Added => "added".to_owned(),
        HeapWrite::Linked => "was the end".to_owned(),
    }
}

/// Writes what fits left and right of the box, and takes it out of `group`.
fn write_beside(sheet: &mut HeapSheet, group: &mut Group) {
    let Anchor { patch, look } = group.anchor;
    let left = SheetPoint::in_row(patch.x, patch.row);
    let right = SheetPoint::in_row(patch.right(), patch.row);
    let mut is_left_open = look != Appearance::RowValues;
    let mut is_right_open = matches!(look, Appearance::RowValues | Appearance::TreeNode);
    if look == Appearance::TreeNode && group.awaits_lines && group.labels[0].rank != Rank::Global {
        // The wider side is left to the lines.
        let is_left_wider = sheet.room_before(left) == left.x || sheet.room_before(left) > sheet.room_from(right);
        is_left_open = !is_left_wider;
        is_right_open = is_left_wider;
    }
    // The oldest name stays on the left while others come and go, if those have another place.
    let has_second_place =
        matches!(look, Appearance::Box | Appearance::Element) || (is_right_open && sheet.room_from(right) > NAME_WIDTH);
    let is_oldest_first = is_left_open && (has_second_place || group.labels[0].rank == Rank::Global);
    let others = &mut group.labels[usize::from(is_oldest_first)..];
    // Of the callers, the nearest matters most.
    others.sort_by_key(|label| label.rank);
    let first_caller = others.partition_point(|label| label.rank < Rank::Caller);
    others[first_caller..].reverse();

    let is_name = |label: &BoxLabel| look == Appearance::TreeNode || !matches!(label.rank, Rank::Note | Rank::Partial);
    if is_left_open && is_name(&group.labels[0]) {
        let most = if look == Appearance::RowIndex {
            group.labels.iter().take_while(|label| is_name(label)).count()
        } else {
            1
        };
        let written = write_left(sheet, left, &group.labels[..most]);
        group.labels.drain(..written);
    }
    if is_right_open {
        let written = write_right(sheet, right, &group.labels);
        group.labels.drain(..written);
    }
    if look == Appearance::TreeNode
        && patch.row > 0
        && let Some(label) = group.labels.first()
        && write_at_fork(sheet, group.anchor, label)
    {
        group.labels.remove(0);
    }
    // The rows of a box cannot be parted, and its tone already says which one was written.
    if matches!(sheet.get(arrow_point(group.anchor)), Square::Wall(_)) {
        group.labels.clear();
    }
}

/// Writes `label` outside the corner from which the line comes down to a node, where it needs no row of its own.
/// Returns whether there was room.
fn write_at_fork(sheet: &mut HeapSheet, node: Anchor, label: &BoxLabel) -> bool {
    let corner = SheetPoint::in_row(arrow_point(node).x, node.patch.row - 1);
    let Square::Line { sides, .. } = sheet.get(corner) else { return false };
    let width = label.text.width();
    let room_before = sheet.room_before(corner);
    let x = if sides == DOWN | RIGHT && (room_before > width || (room_before == width && corner.x == width)) {
        corner.x - width
    } else if sides == DOWN | LEFT && sheet.room_from(SheetPoint { x: corner.x + 1, ..corner }) > width {
        corner.x + 1
    } else {
        return false;
    };
    sheet.write(corner, label.tone(), "▾");
    sheet.write(SheetPoint { x, ..corner }, label.tone(), &label.text);
    true
}

/// Writes as many of `labels` as fit before an arrow that ends at `until`, and returns how many that is.
fn write_left(sheet: &mut HeapSheet, until: SheetPoint, labels: &[BoxLabel]) -> usize {
    let free = sheet.room_before(until);
    // A space keeps them from what is on their left.
    let room = if free == until.x { free } else { free.saturating_sub(1) };
    for count in (1..=labels.len()).rev() {
        let width = labels[..count].iter().map(|label| label.text.width() + 1).sum::<usize>() - 1;
        let Some(arrow) = [" ─▸", "▸"].into_iter().find(|arrow| width + arrow.width() <= room) else { continue };
        let mut x = until.x - arrow.width();
        sheet.write(SheetPoint { x, ..until }, labels[0].tone(), arrow);
        for (number, label) in labels[..count].iter().enumerate() {
            let text = if number == 0 { label.text.clone() } else { format!("{} ", label.text) };
            x -= text.width();
            sheet.write(SheetPoint { x, ..until }, label.tone(), &text);
        }
        return count;
    }
    0
}

/// Writes as many of `labels` as fit after an arrow at `start`, and returns how many that is.
fn write_right(sheet: &mut HeapSheet, start: SheetPoint, labels: &[BoxLabel]) -> usize {
    let mut at = start;
    for (number, label) in labels.iter().enumerate() {
        let text = format!("{}{}", if number == 0 { "◂" } else { " " }, label.text);
        if text.width() + usize::from(at.x + text.width() < sheet.width()) > sheet.room_from(at) {
            return number;
        }
        sheet.write(at, label.tone(), &text);
        at.x += text.width();
    }
    labels.len()
}

fn arrow_point(Anchor { patch, look }: Anchor) -> SheetPoint {
    let x = match look {
        Appearance::TreeNode => patch.x + patch.width / 2,
        Appearance::Box => patch.x + 1.min(patch.width - 1),
        Appearance::RowValues => patch.x,
        Appearance::RowIndex | Appearance::Element => patch.right() - 1,
    };
    SheetPoint { x, y: SheetPoint::in_row(x, patch.row).y - 1 }
}

/// Writes `labels` after `arrow` and on the line above that, and then `…` if some found no room.
fn write_above(sheet: &mut HeapSheet, arrow: SheetPoint, labels: &[BoxLabel]) {
    let mut rest = labels;
    let lower = SheetPoint { x: arrow.x + 1, ..arrow };
    let upper = SheetPoint { y: arrow.y - 1, ..lower };
    let mut lower_end = write_along(sheet, lower, &mut rest);
    if lower_end == lower && sheet.room_before(arrow) > rest[0].text.width() {
        sheet.write(SheetPoint { x: arrow.x - rest[0].text.width(), ..arrow }, rest[0].tone(), &rest[0].text);
        rest = &rest[1..];
    }
    let mut upper_end = upper;
    // A caller's name is not worth a second line.
    if rest.first().is_some_and(|label| label.rank < Rank::Caller) {
        upper_end = write_along(sheet, upper, &mut rest);
    }
    if rest.len() == labels.len() && sheet.room_from(lower) > LEAST_CUT_WIDTH {
        let text = shorten(&ValueTree::function(&rest[0].text), sheet.room_from(lower) - 1);
        sheet.write(lower, rest[0].tone(), &text);
        lower_end.x += text.width();
        rest = &rest[1..];
    }
    let end = if upper_end == upper { lower_end } else { upper_end };
    if !rest.is_empty() && sheet.room_from(end) > 0 {
        sheet.write(end, Tone::Faint, "…");
    }
}

/// Writes as many of `labels` as fit from `start` on, and returns where it stopped.
fn write_along(sheet: &mut HeapSheet, start: SheetPoint, labels: &mut &[BoxLabel]) -> SheetPoint {
    let mut at = start;
    while let Some((label, rest)) = labels.split_first() {
        let text = if at == start { label.text.clone() } else { format!(" {}", label.text) };
        let is_at_edge = at.x + text.width() == sheet.width();
        if text.width() + usize::from(!is_at_edge && label.rank != Rank::Tag) > sheet.room_from(at) {
            break;
        }
        sheet.write(at, label.tone(), &text);
        at.x += text.width();
        *labels = rest;
    }
    at
}

//! Writes names, letters and what the last step did beside or above the boxes that they belong to.

use unicode_width::UnicodeWidthStr;

use super::arrange::Arrangement;
use super::drafter::Tags;
use super::figure::{Anchor, Look};
use super::geometry::Point;
use super::scene::Scene;
use super::sheet::{Sheet, Square};
use crate::inspect::heap::{Body, HeapName, RootKind, Write};
use crate::present::Tone;
use crate::values::{ValueTree, shorten};

/// Columns of the expression that a partial result is named by, and of a value that was replaced.
const EXPRESSION_WIDTH: usize = 24;
const OLD_VALUE_WIDTH: usize = 16;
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
struct Label {
    rank: Rank,
    text: String,
}

impl Label {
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
    labels: Vec<Label>,
    /// Lines are still to come to it, and need a free side.
    awaits_lines: bool,
}

pub(super) fn write(scene: &Scene, tags: &Tags, arrangement: &mut Arrangement) {
    let mut groups = gather(scene, tags, arrangement);
    let sheet = &mut arrangement.sheet;
    groups.sort_by_key(|group| group.labels.iter().map(|label| label.rank).min());
    for group in &mut groups {
        write_beside(sheet, group);
        group.labels.reverse();
        group.labels.sort_by_key(|label| label.rank);
        // A caller's name is not worth pulling the rows of a shape apart.
        if matches!(group.anchor.look, Look::TreeNode | Look::RowIndex | Look::RowValues) {
            group.labels.retain(|label| label.rank < Rank::Caller);
        }
    }
    groups.retain(|group| !group.labels.is_empty());
    // In a strip, where elements stand close, a caller's arrow would leave no room for the names that matter.
    let (close, apart): (Vec<Group>, Vec<Group>) = groups
        .into_iter()
        .partition(|group| group.anchor.look == Look::Element && group.labels[0].rank == Rank::Caller);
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

fn gather(scene: &Scene, tags: &Tags, arrangement: &mut Arrangement) -> Vec<Group> {
    let graph = scene.graph();
    let mut labelled: Vec<(Anchor, Label)> = Vec::new();
    for name in &graph.names {
        let Some(&anchor) = arrangement.anchors.get(&name.target) else { continue };
        let is_string = matches!(graph.body(name.target), Body::String(_));
        let is_partial = matches!(name.root.kind, RootKind::Partial { .. });
        if name.root.kind.is_selected() && !is_string {
            arrangement.selected_rows.push(anchor.patch.row);
        }
        // A partial result is named only where nothing else would say why the box is there.
        let is_explained = !scene.sources(name.target).is_empty()
            || !scene.is_private(name.target)
            || labelled.iter().any(|(other, _)| *other == anchor);
        if !(is_partial && is_explained) {
            labelled.push((anchor, name_label(name)));
        }
    }
    let mut tagged: Vec<(Anchor, String)> =
        arrangement.anchors.iter().filter_map(|(address, anchor)| Some((*anchor, tags.of_target(*address)?))).collect();
    tagged.sort_by(|(_, one), (_, other)| one.cmp(other));
    labelled.extend(tagged.into_iter().map(|(anchor, text)| (anchor, Label { rank: Rank::Tag, text })));
    for (anchor, holder) in &arrangement.writes {
        if let Some(write) = graph.content(*holder).and_then(|content| content.write.as_ref()) {
            labelled.push((*anchor, Label { rank: Rank::Note, text: note(write) }));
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

fn name_label(name: &HeapName) -> Label {
    let place = name.root.place.to_string();
    let short = shorten(&ValueTree::function(&place), EXPRESSION_WIDTH);
    match name.root.kind {
        RootKind::Global => Label { rank: Rank::Global, text: short },
        RootKind::Partial { .. } => Label { rank: Rank::Partial, text: short },
        RootKind::Variable { depth, is_selected } => {
            Label { rank: if is_selected { Rank::Selected } else { Rank::Caller }, text: format!("{short}#{depth}") }
        }
    }
}

fn note(write: &Write) -> String {
    match write {
        Write::Replaced(old) => format!("was {}", shorten(old, OLD_VALUE_WIDTH)),
        Write::Added => "added".to_owned(),
        Write::Linked => "was the end".to_owned(),
    }
}

/// Writes what fits left and right of the box, and takes it out of `group`.
fn write_beside(sheet: &mut Sheet, group: &mut Group) {
    let Anchor { patch, look } = group.anchor;
    if !matches!(look, Look::Box | Look::Element) {
        // Only one name is sure to get a place here, so it is the one that matters most. A global's stays put.
        group.labels.reverse();
        group.labels.sort_by_key(|label| (label.rank != Rank::Global, label.rank));
    }
    let left = Point::in_row(patch.x, patch.row);
    if look != Look::RowValues && group.labels[0].rank != Rank::Note {
        let free = sheet.room_before(left);
        // A space keeps it from what is on its left.
        let room = if free == left.x { free } else { free.saturating_sub(1) };
        let label = &group.labels[0];
        if let Some(arrow) = [" ─▸", "▸"].into_iter().find(|arrow| label.text.width() + arrow.width() <= room) {
            let x = left.x - arrow.width();
            sheet.write(Point { x, ..left }, label.tone(), arrow);
            sheet.write(Point { x: x - label.text.width(), ..left }, label.tone(), &label.text);
            group.labels.remove(0);
        }
    }
    let is_right_open = look == Look::RowValues || (look == Look::TreeNode && !group.awaits_lines);
    let mut right = Point::in_row(patch.right(), patch.row);
    let mut lead = "◂";
    while is_right_open && let Some(label) = group.labels.first() {
        let width = 1 + label.text.width();
        if width + usize::from(right.x + width < sheet.width()) > sheet.room_from(right) {
            break;
        }
        sheet.write(right, label.tone(), &format!("{lead}{}", label.text));
        right.x += width;
        lead = " ";
        group.labels.remove(0);
    }
    // The rows of a box cannot be parted, and its tone already says which one was written.
    if matches!(sheet.get(arrow_point(group.anchor)), Square::Wall(_)) {
        group.labels.clear();
    }
}

fn arrow_point(Anchor { patch, look }: Anchor) -> Point {
    let x = match look {
        Look::TreeNode => patch.x + patch.width / 2,
        Look::Box => patch.x + 1.min(patch.width - 1),
        Look::RowValues => patch.x,
        Look::RowIndex | Look::Element => patch.right() - 1,
    };
    Point { x, y: Point::in_row(x, patch.row).y - 1 }
}

/// Writes `labels` after `arrow` and on the line above that, and then how many found no room.
fn write_above(sheet: &mut Sheet, arrow: Point, labels: &[Label]) {
    let mut rest = labels;
    let lower = Point { x: arrow.x + 1, ..arrow };
    let upper = Point { y: arrow.y - 1, ..lower };
    let mut lower_end = write_along(sheet, lower, &mut rest);
    if lower_end == lower && sheet.room_before(arrow) > rest[0].text.width() {
        sheet.write(Point { x: arrow.x - rest[0].text.width(), ..arrow }, rest[0].tone(), &rest[0].text);
        rest = &rest[1..];
    }
    let mut upper_end = upper;
    // Only callers' names are left to a count, which needs no second line.
    if rest.first().is_some_and(|label| label.rank < Rank::Caller) {
        upper_end = write_along(sheet, upper, &mut rest);
    }
    if rest.len() == labels.len() && sheet.room_from(lower) > LEAST_CUT_WIDTH {
        let text = shorten(&ValueTree::function(&rest[0].text), sheet.room_from(lower) - 1);
        sheet.write(lower, rest[0].tone(), &text);
        lower_end.x += text.width();
        rest = &rest[1..];
    }
    if !rest.is_empty() {
        let count = format!("+{}", rest.len());
        let end = if upper_end == upper { lower_end } else { upper_end };
        if sheet.room_from(end) >= count.len() {
            sheet.write(end, Tone::Faint, &count);
        }
    }
}

/// Writes as many of `labels` as fit from `start` on, and returns where it stopped.
fn write_along(sheet: &mut Sheet, start: Point, labels: &mut &[Label]) -> Point {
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

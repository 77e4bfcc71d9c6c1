//! A list as a row of cells, with what they point to hanging beneath them.
//!
//! ```text
//! [•|•]─▸[•|/]
//!  │      ╰─▸[3|•]─▸[4|/]
//!  ╰─▸[1|•]─▸[2|/]
//! ```

use unicode_width::UnicodeWidthStr;

use super::drafter::{Drafter, Site, fold_text};
use super::figure::{Anchor, Figure, Look, Pick, Pointer};
use super::geometry::{LINES_IN_A_ROW, Patch, Point};
use super::record;
use super::spine::{Spine, Stretch, gap_text};
use crate::inspect::heap::{Body, Content, Holder};
use crate::machine::Address;
use crate::present::Tone;

pub(super) const ARROW: &str = "─▸";
pub(super) const ARROW_WIDTH: usize = 2;
/// `╰─▸`
const ELBOW_WIDTH: usize = 3;
/// `[|•]`
const FRAME_WIDTH: usize = 4;
/// A cell of two digits, with its arrow.
const USUAL_PITCH: usize = 8;
/// `…5,000+ more`, the widest box that cannot be shortened.
const GAP_WIDTH: usize = 12;
/// A list is drawn beneath a cell only if so many of its own cells fit in a row there.
const LEAST_CELLS: usize = 3;

/// A box of the chain, before it has a place.
struct Piece<'a> {
    stretch: Stretch<'a>,
    text: String,
    /// The pointer in it, unless that is a letter.
    target: Option<Address>,
}

/// Draws the list at `first`, and returns the first row that is left free.
pub(super) fn draw(drafter: &mut Drafter, figure: &mut Figure, first: Address, site: Site) -> usize {
    let spine = Spine::new(drafter, first);
    let room = site.right - site.x;
    let page_length = |rows: usize| ((rows * room).saturating_sub(GAP_WIDTH) / USUAL_PITCH).max(LEAST_CELLS);
    let stretches = spine.stretches(drafter, page_length, |_| true);
    for cell in &spine.cells {
        drafter.claim(*cell);
    }
    let mut pieces: Vec<Piece> = stretches.into_iter().map(|stretch| piece(drafter, stretch, room)).collect();
    let last = spine.cells[spine.cells.len() - 1];
    let end_tag = spine.continues.and_then(|target| drafter.tags().of_pointer(Pointer::Next(last), target));

    let mut row = site.row;
    loop {
        let count = count_fitting(drafter, &pieces, site, end_tag.as_ref().map_or(0, |tag| ARROW_WIDTH + tag.width()));
        let later = pieces.split_off(count);
        let (end, ports) = draw_boxes(drafter, figure, &pieces, Site { row, ..site });
        if later.is_empty() {
            if let Some(target) = spine.continues {
                drafter.postpone(target, site.depth);
                draw_continuation(figure, last, target, end, end_tag);
            }
            return draw_children(drafter, figure, &ports, Site { row, ..site });
        }
        // The line to the next row goes down on the right of all that hangs from this one.
        let outer_width = std::mem::replace(&mut figure.width, end.right());
        let below = draw_children(drafter, figure, &ports, Site { row, right: site.right.saturating_sub(1), ..site });
        let turn = figure.width.max(end.right() + 1).min(site.right + 1);
        figure.width = figure.width.max(outer_width);
        let return_line = below * LINES_IN_A_ROW + 1;
        let margin = site.x - ARROW_WIDTH;
        figure.line(&[
            Point::in_row(end.right() - 1, row),
            Point::in_row(turn, row),
            Point { x: turn, y: return_line },
            Point { x: margin, y: return_line },
            Point::in_row(margin, below),
            Point::in_row(margin + 1, below),
        ]);
        figure.write(margin + 1, below, Tone::Faint, "▸");
        figure.turns += 1;
        row = below;
        pieces = later;
    }
}

/// The columns that the object at `address` needs to be drawn well beneath or beside a pointer.
pub(super) fn wanted_width(drafter: &Drafter, address: Address, depth: usize) -> usize {
    let scene = drafter.scene();
    let body = scene.graph().body(address);
    if drafter.is_folded(address, depth, 0) {
        return fold_text(body).width();
    }
    if !body.is_cells() {
        return record::width(drafter, address);
    }
    let mut width = 0;
    let mut next = Some(address);
    for _ in 0..LEAST_CELLS {
        let Some(cell) = next else { return width - ARROW_WIDTH };
        let body = scene.graph().body(cell);
        width += ARROW_WIDTH
            + match body {
                Body::Cell { content, .. } => FRAME_WIDTH + scene.plain_text(content, GAP_WIDTH).width(),
                _ => GAP_WIDTH,
            };
        next = body.next();
    }
    if next.is_some() { width.max(GAP_WIDTH + ARROW_WIDTH) } else { width - ARROW_WIDTH }
}

/// Whether the object at `address` is drawn from column `x` on, by the pointer that leads there.
pub(super) fn can_hang(drafter: &Drafter, address: Address, x: usize, site: Site) -> bool {
    is_to_hang(drafter, address, site) && x + wanted_width(drafter, address, site.depth + 1) <= site.right
}

fn is_to_hang(drafter: &Drafter, address: Address, site: Site) -> bool {
    !drafter.is_drawn(address) && (drafter.is_folded(address, site.depth + 1, 0) || !drafter.is_shape(address))
}

fn piece<'a>(drafter: &Drafter, stretch: Stretch<'a>, room: usize) -> Piece<'a> {
    let scene = drafter.scene();
    match stretch {
        Stretch::Gap { count, .. } => {
            let text = gap_text(count);
            Piece { text: if text.width() <= room { text } else { "…".to_owned() }, stretch, target: None }
        }
        Stretch::Cell { address, content, .. } => {
            let tag = tag_of(drafter, Holder::Cell(address), content);
            let target = if tag.is_some() { None } else { content.pointer() };
            let value_width = (scene.width() / 3).max(GAP_WIDTH).min(room.saturating_sub(FRAME_WIDTH));
            let value = tag.unwrap_or_else(|| scene.plain_text(content, value_width));
            let link = if scene.graph().body(address).next().is_some() { '•' } else { '/' };
            Piece { stretch, text: format!("[{value}|{link}]"), target }
        }
    }
}

/// The letter that stands for the pointer in `content`, if one does.
pub(super) fn tag_of(drafter: &Drafter, holder: Holder, content: &Content) -> Option<String> {
    drafter.tags().of_pointer(Pointer::In(holder), content.pointer()?)
}

/// How many of `pieces` go in one row: a cell goes to the next if what hangs from it would have no room here.
fn count_fitting(drafter: &Drafter, pieces: &[Piece], site: Site, end_width: usize) -> usize {
    let mut x = site.x;
    for (number, piece) in pieces.iter().enumerate() {
        let mut needed = piece.text.width() + if number + 1 == pieces.len() { end_width } else { 0 };
        if let Some(target) = piece.target
            && is_to_hang(drafter, target, site)
        {
            let hanging = 1 + ELBOW_WIDTH + wanted_width(drafter, target, site.depth + 1) + 1;
            if site.x + hanging <= site.right {
                needed = needed.max(hanging);
            }
        }
        if number > 0 && x + needed > site.right {
            return number;
        }
        x += piece.text.width() + ARROW_WIDTH;
    }
    pieces.len()
}

/// A `•` in a cell.
struct Port {
    x: usize,
    cell: Address,
    target: Address,
}

/// Draws one row of boxes, and returns the last of them and the pointers in them.
fn draw_boxes(drafter: &mut Drafter, figure: &mut Figure, pieces: &[Piece], site: Site) -> (Patch, Vec<Port>) {
    let mut ports: Vec<Port> = Vec::new();
    let mut patch = Patch { x: site.x, row: site.row, width: 0, rows: 1 };
    for (number, piece) in pieces.iter().enumerate() {
        if number > 0 {
            patch = figure.write(patch.right(), site.row, Tone::Faint, ARROW);
        }
        match &piece.stretch {
            Stretch::Gap { members, .. } => {
                patch = figure.write(patch.right(), site.row, Tone::Faint, &piece.text);
                draw_gap(drafter, figure, members, patch, Look::Box);
            }
            Stretch::Cell { address, content, .. } => {
                patch = figure.write(patch.right(), site.row, drafter.box_tone(*address), &piece.text);
                figure.anchor(*address, patch, Look::Box);
                figure.picks.push((patch, Pick::Held(Holder::Cell(*address))));
                if content.write.is_some() {
                    figure.writes.push((Anchor { patch, look: Look::Box }, Holder::Cell(*address)));
                }
                match (piece.target, content.pointer()) {
                    (Some(target), _) => ports.push(Port { x: patch.x + 1, cell: *address, target }),
                    (None, Some(tagged)) => drafter.postpone(tagged, site.depth + 1),
                    (None, None) => {}
                }
            }
        }
    }
    (patch, ports)
}

/// Makes `patch` stand for the hidden cells `members`.
pub(super) fn draw_gap(drafter: &mut Drafter, figure: &mut Figure, members: &[Address], patch: Patch, look: Look) {
    drafter.fold(members);
    for member in members {
        figure.anchor(*member, patch, look);
    }
    figure.picks.push((patch, Pick::Fold(members[0])));
}

/// The link of the `last` cell leads to a cell that is drawn elsewhere.
fn draw_continuation(figure: &mut Figure, last: Address, target: Address, end: Patch, tag: Option<String>) {
    match tag {
        Some(tag) => {
            let arrow = figure.write(end.right(), end.row, Tone::Faint, ARROW);
            figure.write(arrow.right(), end.row, Tone::Tail, tag);
        }
        None => figure.loose_beside(Pointer::Next(last), target, end),
    }
}

/// The last pointer gets the nearest row, so that no two lines cross. Returns the first row that is left free.
fn draw_children(drafter: &mut Drafter, figure: &mut Figure, ports: &[Port], site: Site) -> usize {
    let mut row = site.row + 1;
    for port in ports.iter().rev() {
        let from = Point::in_row(port.x, site.row);
        let x = port.x + ELBOW_WIDTH;
        if can_hang(drafter, port.target, x, site) {
            figure.line(&[from, Point::in_row(port.x, row), Point::in_row(port.x + 1, row)]);
            figure.write(port.x + 1, row, Tone::Faint, ARROW);
            row = drafter.boxes(figure, port.target, Site { x, row, right: site.right, depth: site.depth + 1 });
        } else {
            drafter.postpone(port.target, site.depth + 1);
            figure.loose_from_dot(Pointer::In(Holder::Cell(port.cell)), port.target, from);
        }
    }
    row
}

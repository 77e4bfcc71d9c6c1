//! A list as a row of cells, with what they point to hanging beneath them.
//!
//! ```text
//! [•|•]─▸[•|/]
//!  │      ╰─▸[3|•]─▸[4|/]
//!  ╰─▸[1|•]─▸[2|/]
//! ```

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::drafter::{DraftSite, Drafter, fold_text};
use super::figure::{Anchor, Appearance, Figure, Pick, Pointer};
use super::geometry::{LINES_IN_A_ROW, SheetPatch, SheetPoint};
use super::record;
use super::spine::{Spine, Stretch, gap_text};
use crate::inspect::heap::{Body, HeapContent, Holder};
use crate::machine::Address;
use crate::present::Tone;

pub(super) const ARROW: &str = "─▸";
pub(super) const ARROW_WIDTH: usize = 2;
/// `╰─▸`
const ELBOW_WIDTH: usize = 3;
/// `[|•]`
const FRAME_WIDTH: usize = 4;
/// A cell of one digit, with its arrow.
const LEAST_PITCH: usize = 7;
/// A cell of two digits, with its arrow.
const USUAL_PITCH: usize = 8;
/// `…5,000+ more`, the widest box that cannot be shortened.
const GAP_WIDTH: usize = 12;
/// A list is drawn beneath a cell only if so many of its own cells fit in a row there.
const LEAST_CELLS: usize = 2;
/// A cell goes to the next row if so many cells of its list would fit beneath it there, and not here.
const USUAL_CELLS: usize = 3;
/// The line that leads to each row of boxes takes a row too.
const ROWS_PER_TURN: usize = 2;

/// A box of the chain, before it has a place.
struct ChainBox<'a> {
    stretch: Stretch<'a>,
    text: String,
    /// The pointer in it, unless that is a letter.
    target: Option<Address>,
    /// An earlier cell of the list has the same pointer, and is the one that its target hangs from.
    is_repeat: bool,
}

/// No row of so many `columns` has more boxes than this.
fn most_in_a_row(columns: usize) -> usize {
    (columns + ARROW_WIDTH) / LEAST_PITCH + 1
}

/// No list has more cells than this drawn in so many `columns` and `rows`.
pub(super) fn most_cells(columns: usize, rows: usize) -> usize {
    most_in_a_row(columns) * (rows / ROWS_PER_TURN)
}

/// Draws the list at `first`, and returns the first row that is left free.
pub(super) fn draw(drafter: &mut Drafter, figure: &mut Figure, first: Address, site: DraftSite) -> usize {
    let spine = Spine::new(drafter, first);
    let room = site.right - site.x;
    let page_length = |rows: usize| ((rows * room).saturating_sub(GAP_WIDTH) / USUAL_PITCH).max(USUAL_CELLS);
    let stretches = spine.stretches(drafter, page_length, |_| true);
    let shown = stretches.iter().filter(|stretch| matches!(stretch, Stretch::Cell { .. })).count();
    if drafter.gives_up_at(ROWS_PER_TURN * shown.div_ceil(most_in_a_row(room))) {
        return site.row + 1;
    }
    for cell in spine.addresses() {
        drafter.claim(cell);
    }
    let mut pieces: Vec<ChainBox> = stretches.into_iter().map(|stretch| piece(drafter, stretch, room)).collect();
    let mut targets: FxHashSet<Address> = FxHashSet::default();
    for piece in &mut pieces {
        piece.is_repeat = piece.target.is_some_and(|target| !targets.insert(target));
    }
    let (last, _) = spine.cells[spine.cells.len() - 1];
    let end_tag = spine.continues.and_then(|target| drafter.tags().of_pointer(Pointer::Next(last), target));

    let end_width = end_tag.as_ref().map_or(0, |tag| ARROW_WIDTH + tag.width());
    let is_alone = figure.texts.is_empty() && figure.company.is_none();
    let mut x = if is_alone { still_column(drafter, &pieces, site, end_width) } else { site.x };
    let mut row = site.row;
    loop {
        let count = count_fitting(drafter, &pieces, DraftSite { x, ..site }, end_width);
        let later = pieces.split_off(count);
        let (end, ports) = draw_boxes(drafter, figure, &pieces, DraftSite { x, row, ..site });
        if later.is_empty() {
            if let Some(target) = spine.continues {
                drafter.postpone(target, site.depth);
                draw_continuation(figure, last, target, end, end_tag);
            }
            return draw_children(drafter, figure, &ports, DraftSite { row, ..site });
        }
        // The line to the next row goes down on the right of all that hangs from this one.
        let outer_width = std::mem::replace(&mut figure.width, end.right());
        let below =
            draw_children(drafter, figure, &ports, DraftSite { row, right: site.right.saturating_sub(1), ..site });
        let turn = figure.width.max(end.right() + 1).min(site.right + 1);
        figure.width = figure.width.max(outer_width);
        let return_line = below * LINES_IN_A_ROW + 1;
        let margin = site.x - ARROW_WIDTH;
        figure.line(&[
            SheetPoint::in_row(end.right() - 1, row),
            SheetPoint::in_row(turn, row),
            SheetPoint { x: turn, y: return_line },
            SheetPoint { x: margin, y: return_line },
            SheetPoint::in_row(margin, below),
            SheetPoint::in_row(margin + 1, below),
        ]);
        figure.write(margin + 1, below, Tone::Faint, "▸");
        figure.turns += 1;
        x = site.x;
        row = below;
        pieces = later;
    }
}

/// Where the list begins so that its cells keep their columns when the first ones are dropped, or others are put
/// before them where there is room.
fn still_column(drafter: &Drafter, pieces: &[ChainBox], site: DraftSite, end_width: usize) -> usize {
    let mut offset = 0;
    for (number, piece) in pieces.iter().enumerate() {
        if let Stretch::Cell { address, .. } = piece.stretch
            && let Some(column) = drafter.earlier_column(address)
        {
            let x = column.saturating_sub(offset).max(site.x);
            let fits = column + piece.text.width() + end_width <= site.right
                && count_fitting(drafter, pieces, DraftSite { x, ..site }, end_width) > number
                && pieces.iter().all(|piece| piece.target.is_none());
            return if fits { x } else { site.x };
        }
        offset += piece.text.width() + ARROW_WIDTH;
    }
    site.x
}

/// The columns that the object at `address` needs beneath or beside a pointer, for so many `cells` in a row.
fn wanted_width(drafter: &Drafter, address: Address, depth: usize, cells: usize) -> usize {
    let overview = drafter.overview();
    let body = overview.graph().body(address);
    if drafter.is_folded(address, depth, 0) {
        return fold_text(body).width();
    }
    if !body.is_cells() {
        return record::width(drafter, address);
    }
    let mut width = 0;
    let mut next = Some(address);
    for _ in 0..cells {
        let Some(cell) = next else { return width - ARROW_WIDTH };
        let body = overview.graph().body(cell);
        width += ARROW_WIDTH
            + match body {
                Body::Cell { content, .. } => FRAME_WIDTH + overview.plain_text(content, GAP_WIDTH).width(),
                _ => GAP_WIDTH,
            };
        next = body.next();
    }
    if next.is_some() { width.max(GAP_WIDTH + ARROW_WIDTH) } else { width - ARROW_WIDTH }
}

/// Whether the object at `address` is drawn from column `x` on, by the pointer that leads there.
pub(super) fn can_hang(drafter: &Drafter, address: Address, x: usize, site: DraftSite) -> bool {
    is_to_hang(drafter, address, site) && x + wanted_width(drafter, address, site.depth + 1, LEAST_CELLS) <= site.right
}

fn is_to_hang(drafter: &Drafter, address: Address, site: DraftSite) -> bool {
    !drafter.is_drawn(address) && (drafter.is_folded(address, site.depth + 1, 0) || !drafter.is_shape(address))
}

fn piece<'a>(drafter: &Drafter, stretch: Stretch<'a>, room: usize) -> ChainBox<'a> {
    let overview = drafter.overview();
    match stretch {
        Stretch::Gap { count, .. } => {
            let text = gap_text(count);
            ChainBox {
                text: if text.width() <= room { text } else { "…".to_owned() },
                stretch,
                target: None,
                is_repeat: false,
            }
        }
        Stretch::Cell { address, content, .. } => {
            let tag = tag_of(drafter, Holder::Cell(address), content);
            let target = if tag.is_some() { None } else { content.pointer() };
            let value_width = (overview.width() / 3).max(GAP_WIDTH).min(room.saturating_sub(FRAME_WIDTH));
            let value = tag.unwrap_or_else(|| overview.plain_text(content, value_width));
            let link = if overview.graph().body(address).next().is_some() { '•' } else { '/' };
            ChainBox { stretch, text: format!("[{value}|{link}]"), target, is_repeat: false }
        }
    }
}

/// The letter that stands for the pointer in `content`, if one does.
pub(super) fn tag_of(drafter: &Drafter, holder: Holder, content: &HeapContent) -> Option<String> {
    drafter.tags().of_pointer(Pointer::In(holder), content.pointer()?)
}

/// Whether a list of `length` cells, with the list at `inner` beneath its last, is too wide for one row.
pub(super) fn would_wrap(drafter: &Drafter, length: usize, inner: Address) -> bool {
    let overview = drafter.overview();
    let last_cell = overview.gutter() + (length - 1) * (1 + FRAME_WIDTH + ARROW_WIDTH);
    last_cell + 1 + ELBOW_WIDTH + wanted_width(drafter, inner, 0, overview.width()) + 1 > overview.width() - 2
}

/// How many of `pieces` go in one row: a cell goes to the next if what hangs from it would have no room here.
fn count_fitting(drafter: &Drafter, pieces: &[ChainBox], site: DraftSite, end_width: usize) -> usize {
    let mut x = site.x;
    for (number, piece) in pieces.iter().enumerate() {
        let mut needed = piece.text.width() + if number + 1 == pieces.len() { end_width } else { 0 };
        if let Some(target) = piece.target
            && !piece.is_repeat
            && is_to_hang(drafter, target, site)
        {
            let hanging = 1 + ELBOW_WIDTH + wanted_width(drafter, target, site.depth + 1, USUAL_CELLS) + 1;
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
    is_repeat: bool,
}

/// Draws one row of boxes, and returns the last of them and the pointers in them.
fn draw_boxes(
    drafter: &mut Drafter,
    figure: &mut Figure,
    pieces: &[ChainBox],
    site: DraftSite,
) -> (SheetPatch, Vec<Port>) {
    let mut ports: Vec<Port> = Vec::new();
    let mut patch = SheetPatch { x: site.x, row: site.row, width: 0, rows: 1 };
    for (number, piece) in pieces.iter().enumerate() {
        if number > 0 {
            patch = figure.write(patch.right(), site.row, Tone::Faint, ARROW);
        }
        match &piece.stretch {
            Stretch::Gap { members, .. } => {
                patch = figure.write(patch.right(), site.row, Tone::Faint, &piece.text);
                draw_gap(drafter, figure, members, patch, Appearance::Box);
            }
            Stretch::Cell { address, content, .. } => {
                patch = figure.write(patch.right(), site.row, drafter.box_tone(*address), &piece.text);
                figure.anchor(*address, patch, Appearance::Box);
                figure.picks.push((patch, Pick::Held(Holder::Cell(*address))));
                if content.write.is_some() {
                    figure.writes.push((Anchor { patch, look: Appearance::Box }, Holder::Cell(*address)));
                }
                match (piece.target, content.pointer()) {
                    (Some(target), _) => {
                        ports.push(Port { x: patch.x + 1, cell: *address, target, is_repeat: piece.is_repeat })
                    }
                    (None, Some(tagged)) => drafter.postpone(tagged, site.depth + 1),
                    (None, None) => {}
                }
            }
        }
    }
    (patch, ports)
}

/// Makes `patch` stand for the hidden cells `members`.
pub(super) fn draw_gap(
    drafter: &mut Drafter,
    figure: &mut Figure,
    members: &[Address],
    patch: SheetPatch,
    look: Appearance,
) {
    drafter.fold(members);
    for member in members {
        figure.anchor(*member, patch, look);
    }
    figure.picks.push((patch, Pick::Fold(members[0])));
}

/// The link of the `last` cell leads to a cell that is drawn elsewhere.
fn draw_continuation(figure: &mut Figure, last: Address, target: Address, end: SheetPatch, tag: Option<String>) {
    match tag {
        Some(tag) => {
            let arrow = figure.write(end.right(), end.row, Tone::Faint, ARROW);
            figure.write(arrow.right(), end.row, Tone::Tail, tag);
        }
        None => figure.loose_beside(Pointer::Next(last), target, end),
    }
}

/// The last pointer gets the nearest row, so that no two lines cross. Returns the first row that is left free.
fn draw_children(drafter: &mut Drafter, figure: &mut Figure, ports: &[Port], site: DraftSite) -> usize {
    let mut row = site.row + 1;
    for port in ports.iter().rev() {
        let from = SheetPoint::in_row(port.x, site.row);
        let x = port.x + ELBOW_WIDTH;
        if !port.is_repeat && can_hang(drafter, port.target, x, site) {
            figure.line(&[from, SheetPoint::in_row(port.x, row), SheetPoint::in_row(port.x + 1, row)]);
            figure.write(port.x + 1, row, Tone::Faint, ARROW);
            row = drafter.boxes(figure, port.target, DraftSite { x, row, right: site.right, depth: site.depth + 1 });
        } else {
            drafter.postpone(port.target, site.depth + 1);
            figure.loose_from_dot(Pointer::In(Holder::Cell(port.cell)), port.target, from);
        }
    }
    row
}

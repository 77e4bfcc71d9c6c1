//! A json or a closure as one box with a row for each field, and what the fields point to on its right.
//!
//! ```text
//! ┌name "Ada"┐
//! │langs    •│─▸["c"|/]
//! └age     36┘
//! ```

use unicode_width::UnicodeWidthStr;

use super::chain::{ARROW, ARROW_WIDTH, can_hang, tag_of};
use super::drafter::{DraftSite, Drafter};
use super::figure::{Anchor, Appearance, Figure, Pick, Pointer};
use super::geometry::SheetPatch;
use super::spine::gap_text;
use crate::inspect::heap::{Body, HeapField, Holder};
use crate::machine::Address;
use crate::present::Tone;
use crate::values::{Rest, ValueTree, shorten};

const KEY_WIDTH: usize = 16;
/// A record is drawn beside a pointer only if its values can have so many columns.
const LEAST_VALUE_WIDTH: usize = 10;
/// The fewest fields that a paged json shows, besides those with the focus.
const PAGE: usize = 8;
/// The two walls, and a space after the key.
const FRAME_WIDTH: usize = 3;

/// One row of the box.
struct RecordRow<'a> {
    left: String,
    right: String,
    pick: Pick,
    field: Option<(Holder, &'a HeapField)>,
}

/// A key without its quotes, if it is a plain word.
pub(super) fn key_text(key: &str, width: usize) -> String {
    let is_word = !key.is_empty() && key.chars().all(|character| character.is_alphanumeric() || character == '_');
    if is_word && key.width() <= width { key.to_owned() } else { shorten(&ValueTree::string(key), width) }
}

/// The columns that the record at `address` needs.
pub(super) fn width(drafter: &Drafter, address: Address) -> usize {
    inner_width(&entries(drafter, address, KEY_WIDTH + LEAST_VALUE_WIDTH + FRAME_WIDTH)) + 2
}

fn inner_width(entries: &[RecordRow]) -> usize {
    let width = |entry: &RecordRow| entry.left.width() + entry.right.width() + usize::from(!entry.right.is_empty());
    entries.iter().map(width).max().unwrap_or(0)
}

fn entries<'a>(drafter: &Drafter<'a>, address: Address, room: usize) -> Vec<RecordRow<'a>> {
    let overview = drafter.overview();
    let body = overview.graph().body(address);
    let inner = room.saturating_sub(2);
    let mut entries: Vec<RecordRow> = Vec::new();
    if let Body::Closure { function, .. } = body {
        let left = shorten(function, inner);
        entries.push(RecordRow { left, right: String::new(), pick: Pick::Object(address), field: None });
    }
    let page = drafter.detail().page_rows.map_or(body.fields().len(), |rows| PAGE.max(2 * rows));
    let is_paged = body.fields().len() > page + 1 && !drafter.is_opened(address);
    let mut hidden = 0;
    for (number, field) in body.fields().iter().enumerate() {
        let leads_to_focus = field.content.pointer().is_some_and(|target| overview.leads_to_focus(target));
        if is_paged && number >= page && field.content.write.is_none() && !leads_to_focus {
            hidden += 1;
            continue;
        }
        let holder = Holder::Field(address, number);
        let tag = tag_of(drafter, holder, &field.content);
        let least_value = tag
            .as_ref()
            .map_or_else(|| overview.plain_text(&field.content, LEAST_VALUE_WIDTH).width(), |tag| tag.width());
        let left = key_text(&field.key, KEY_WIDTH.min(inner.saturating_sub(least_value + 1)));
        let value_width = inner.saturating_sub(left.width() + 1).min((overview.width() / 2).max(LEAST_VALUE_WIDTH));
        let right = tag.unwrap_or_else(|| overview.plain_text(&field.content, value_width));
        entries.push(RecordRow { left, right, pick: Pick::Held(holder), field: Some((holder, field)) });
    }
    let missing = match body {
        Body::Json { unread: Rest::Exactly(unread), .. } => Rest::Exactly(hidden + unread),
        Body::Json { unread: Rest::AtLeast(unread), .. } => Rest::AtLeast(hidden + unread),
        _ if hidden > 0 => Rest::Exactly(hidden),
        _ => Rest::Nothing,
    };
    if let [only] = &mut entries[..]
        && only.field.is_some()
        && missing == Rest::Nothing
        && only.left.width() + only.right.width() + 2 <= inner
    {
        only.left.push(':');
    }
    if missing != Rest::Nothing {
        // Fields that were not read are left to the inspector.
        let pick = if hidden > 0 { Pick::Fold(address) } else { Pick::Object(address) };
        entries.push(RecordRow { left: gap_text(missing), right: String::new(), pick, field: None });
    }
    entries
}

/// Draws the json or closure at `address`, and returns the first row that is left free.
pub(super) fn draw(drafter: &mut Drafter, figure: &mut Figure, address: Address, site: DraftSite) -> usize {
    drafter.claim(address);
    let is_new = drafter.overview().graph().objects[&address].is_new;
    let mut entries = entries(drafter, address, site.right - site.x);
    if entries.is_empty() {
        entries.push(RecordRow { left: String::new(), right: String::new(), pick: Pick::Object(address), field: None });
    }
    let inner = inner_width(&entries);
    let mut whole = SheetPatch { x: site.x, row: site.row, width: inner + 2, rows: 1 };
    let anchor_number = figure.anchors.len();
    figure.anchor(address, whole, Appearance::Box);
    let mut row = site.row;
    for (number, entry) in entries.iter().enumerate() {
        let (open, close) = match (number == 0, number + 1 == entries.len()) {
            (true, true) => ('{', '}'),
            (true, false) => ('┌', '┐'),
            (false, false) => ('│', '│'),
            (false, true) => ('└', '┘'),
        };
        let is_written = entry.field.is_some_and(|(_, field)| field.content.write.is_some());
        let space = " ".repeat(inner - entry.left.width() - entry.right.width());
        let text = format!("{open}{}{space}{}{close}", entry.left, entry.right);
        let patch = figure.write(site.x, row, if is_new || is_written { Tone::Changed } else { Tone::Cell }, text);
        figure.picks.push((patch, entry.pick));
        whole.rows = row + 1 - site.row;
        row += 1;
        if let Some((holder, field)) = entry.field {
            if is_written {
                figure.writes.push((Anchor { patch, look: Appearance::RowValues }, holder));
            }
            if let Some(target) = field.content.pointer() {
                row = draw_pointer(drafter, figure, holder, target, patch, site);
            }
        }
    }
    figure.anchors[anchor_number].1.patch = whole;
    figure.walls.push(whole);
    row
}

/// Draws what the field in `patch` points to, and returns the first row that is left free.
fn draw_pointer(
    drafter: &mut Drafter,
    figure: &mut Figure,
    holder: Holder,
    target: Address,
    patch: SheetPatch,
    site: DraftSite,
) -> usize {
    let x = patch.right() + ARROW_WIDTH;
    let is_tagged = drafter.tags().of_pointer(Pointer::In(holder), target).is_some();
    if !is_tagged && can_hang(drafter, target, x, site) {
        figure.write(patch.right(), patch.row, Tone::Faint, ARROW);
        return drafter.boxes(
            figure,
            target,
            DraftSite { x, row: patch.row, right: site.right, depth: site.depth + 1 },
        );
    }
    drafter.postpone(target, site.depth + 1);
    if !is_tagged {
        figure.loose_beside(Pointer::In(holder), target, patch);
    }
    patch.row + 1
}

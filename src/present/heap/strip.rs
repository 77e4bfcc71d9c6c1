//! A string, or a list of plain values, with an index under each char or element.
//!
//! ```text
//! a b c d e
//! 0 1 2 3 4
//! ```

use unicode_width::UnicodeWidthStr;

use super::HeapView;
use super::chain::draw_gap;
use super::drafter::{DraftSite, Drafter};
use super::figure::{Anchor, Appearance, Figure, Pick};
use super::geometry::SheetPatch;
use super::spine::{Spine, Stretch, gap_text};
use crate::inspect::heap::{Body, HeapContent, Held, Holder};
use crate::machine::Address;
use crate::present::Tone;
use crate::text::visible;
use crate::values::{Excerpt, Rest};

const VALUE_WIDTH: usize = 14;
/// An element of three digits, with its space.
const USUAL_PITCH: usize = 4;

/// Draws the string or the list of plain values at `address`, if it is one.
pub(super) fn draw(drafter: &mut Drafter, address: Address, site: DraftSite) -> Option<Figure> {
    let overview = drafter.overview();
    if overview.view() != HeapView::Shapes {
        return None;
    }
    let mut strip = IndexedStrip { figure: Figure::default(), site, x: site.x, row: 0 };
    match overview.graph().body(address) {
        Body::String(excerpt) if excerpt.length > 0 => strip.string(drafter, address, excerpt),
        Body::Cell { .. } => strip.list(drafter, address)?,
        _ => return None,
    }
    Some(strip.figure)
}

struct IndexedStrip {
    figure: Figure,
    site: DraftSite,
    /// Where the next element goes.
    x: usize,
    row: usize,
}

impl IndexedStrip {
    fn add(&mut self, text: &str, tone: Tone, index: &str) -> SheetPatch {
        let width = text.width().max(index.len()).max(1);
        if self.x > self.site.x && self.x + 1 + width > self.site.right {
            self.x = self.site.x;
            self.row += 2;
        }
        if self.x > self.site.x {
            self.x = self.figure.write(self.x, self.row, Tone::Plain, " ").right();
        }
        let patch = self.figure.write(self.x, self.row, tone, " ".repeat(width - text.width()) + text);
        self.figure.write(patch.right() - index.len(), self.row + 1, Tone::Faint, index);
        self.x = patch.right();
        patch
    }

    fn string(&mut self, drafter: &mut Drafter, address: Address, excerpt: &Excerpt) {
        drafter.claim(address);
        let mut shown = 0;
        for character in excerpt.text.chars() {
            let is_last_row = drafter.detail().page_rows.is_some_and(|rows| self.row + 2 >= 2 * rows);
            if is_last_row && self.x + VALUE_WIDTH > self.site.right {
                break;
            }
            let text = visible(&character.to_string()).into_owned();
            // A mark that combines with the char before it is given a space to combine with.
            let text = if text.width() == 0 { format!(" {text}") } else { text };
            let patch = self.add(&text, drafter.box_tone(address), &shown.to_string());
            if shown == 0 {
                self.figure.anchor(address, patch, Appearance::Element);
                self.figure.picks.push((patch, Pick::Object(address)));
            }
            shown += 1;
        }
        if shown < excerpt.length {
            self.add(&gap_text(Rest::Exactly(excerpt.length - shown)), Tone::Faint, "");
        }
    }

    fn list(&mut self, drafter: &mut Drafter, address: Address) -> Option<()> {
        let overview = drafter.overview();
        let spine = Spine::new(drafter, address);
        if spine.continues.is_some() || spine.contents().any(|content: &HeapContent| content.pointer().is_some()) {
            return None;
        }
        let room = self.site.right - self.site.x;
        let page_length = |rows: usize| ((rows * room).saturating_sub(VALUE_WIDTH) / USUAL_PITCH).max(4);
        for stretch in spine.stretches(drafter, page_length, |_| true) {
            match stretch {
                Stretch::Gap { members, count } => {
                    let patch = self.add(&gap_text(count), Tone::Faint, "");
                    draw_gap(drafter, &mut self.figure, &members, patch, Appearance::Element);
                }
                Stretch::Cell { address, content, index } => {
                    let index = if content.held == Held::Deleted { String::new() } else { index.to_string() };
                    let patch = self.add(&overview.plain_text(content, VALUE_WIDTH), drafter.box_tone(address), &index);
                    drafter.claim(address);
                    self.figure.anchor(address, patch, Appearance::Element);
                    self.figure.picks.push((patch, Pick::Held(Holder::Cell(address))));
                    if content.write.is_some() {
                        self.figure.writes.push((Anchor { patch, look: Appearance::Element }, Holder::Cell(address)));
                    }
                }
            }
        }
        Some(())
    }
}

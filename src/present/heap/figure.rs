//! One structure's texts and lines, before it has a place on the sheet.

use unicode_width::UnicodeWidthStr;

use super::geometry::{Heading, LINES_IN_A_ROW, RouteStep, SheetPatch, SheetPoint};
use crate::inspect::heap::Holder;
use crate::machine::Address;
use crate::present::Tone;

/// What an object is drawn as, which decides from where names and lines may point at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Appearance {
    Box,
    TreeNode,
    /// The index of a row of a table, which stands for the list from that row on.
    RowIndex,
    /// The values of a row of a table.
    RowValues,
    /// An element of a strip.
    Element,
}

/// Where an object is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Anchor {
    pub patch: SheetPatch,
    pub look: Appearance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pointer {
    /// The value of a cell or a field.
    In(Holder),
    /// The link of this cell.
    Next(Address),
}

/// A pointer whose line is still to be found.
#[derive(Clone, Copy, Debug)]
pub(super) struct LooseEnd {
    pub pointer: Pointer,
    pub target: Address,
    /// The square that is kept for the line to begin in.
    pub start: RouteStep,
    /// It may instead leave by the top of its box.
    pub may_go_up: bool,
}

/// What the cursor finds on a patch.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pick {
    Held(Holder),
    Object(Address),
    Fold(Address),
}

#[derive(Clone, Debug)]
pub(super) struct Text {
    pub at: SheetPoint,
    pub tone: Tone,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Company {
    Trees,
    /// Lists and jsons that are being built. A recursion has one in each frame.
    Unfinished,
}

#[derive(Debug, Default)]
pub(super) struct Figure {
    pub texts: Vec<Text>,
    /// Each runs straight from point to point.
    pub lines: Vec<Vec<SheetPoint>>,
    /// The outlines of boxes of several rows.
    pub walls: Vec<SheetPatch>,
    /// Where no line may pass, even between rows.
    pub fence: Option<SheetPatch>,
    pub anchors: Vec<(Address, Anchor)>,
    pub loose_ends: Vec<LooseEnd>,
    pub picks: Vec<(SheetPatch, Pick)>,
    /// Where to write what the last step did to a cell or a field.
    pub writes: Vec<(Anchor, Holder)>,
    pub width: usize,
    pub rows: usize,
    /// How many spare lines its own lines run along.
    pub turns: usize,
    /// It may stand beside a figure of the same company.
    pub company: Option<Company>,
    /// Where a global's name goes, if not beside the object that it points at.
    pub titles: Vec<(Address, Anchor)>,
    /// It is drawn apart from the figure before it only for lack of room there.
    pub is_continuation: bool,
}

impl Figure {
    /// Writes `text`, and returns the patch that it covers.
    pub fn write(&mut self, x: usize, row: usize, tone: Tone, text: impl Into<String>) -> SheetPatch {
        let text: String = text.into();
        let patch = SheetPatch { x, row, width: text.width(), rows: 1 };
        self.width = self.width.max(patch.right());
        self.rows = self.rows.max(row + 1);
        self.texts.push(Text { at: SheetPoint::in_row(x, row), tone, text });
        patch
    }

    pub fn line(&mut self, points: &[SheetPoint]) {
        for point in points {
            self.width = self.width.max(point.x + 1);
            self.rows = self.rows.max(point.y / LINES_IN_A_ROW + 1);
        }
        self.lines.push(points.to_vec());
    }

    pub fn anchor(&mut self, address: Address, patch: SheetPatch, look: Appearance) {
        self.anchors.push((address, Anchor { patch, look }));
    }

    pub fn loose_end(&mut self, pointer: Pointer, target: Address, start: RouteStep) {
        self.width = self.width.max(start.at.x + 1);
        self.loose_ends.push(LooseEnd { pointer, target, start, may_go_up: false });
    }

    /// A line is to leave from under or over the `•` at `dot`.
    pub fn loose_from_dot(&mut self, pointer: Pointer, target: Address, dot: SheetPoint) {
        let start = RouteStep { at: Heading::Down.advance(dot), heading: Heading::Down };
        self.loose_ends.push(LooseEnd { pointer, target, start, may_go_up: true });
    }

    /// A line is to leave from the right side of `patch`.
    pub fn loose_beside(&mut self, pointer: Pointer, target: Address, patch: SheetPatch) {
        self.loose_end(
            pointer,
            target,
            RouteStep { at: SheetPoint::in_row(patch.right(), patch.row), heading: Heading::Right },
        );
    }
}

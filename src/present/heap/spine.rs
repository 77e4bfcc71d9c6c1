//! The cells of one list, with those that are far from the focus gathered into gaps.

use rustc_hash::FxHashSet;

use super::drafter::Drafter;
use crate::inspect::heap::{Body, HeapContent, Held};
use crate::machine::Address;
use crate::text::grouped;
use crate::values::Rest;

/// A gap that would hide fewer cells than this is not made.
const LEAST_GAP: usize = 3;
/// A longer list is paged at any detail.
const MOST_UNPAGED: usize = 300;

/// The cells from one on, up to the end of the list or to a cell that is already drawn.
pub(super) struct Spine<'a> {
    pub cells: Vec<(Address, &'a Body)>,
    /// Where the last of them leads.
    pub continues: Option<Address>,
}

pub(super) enum Stretch<'a> {
    Cell { address: Address, content: &'a HeapContent, index: usize },
    Gap { members: Vec<Address>, count: Rest },
}

impl<'a> Spine<'a> {
    pub fn new(drafter: &Drafter<'a>, first: Address) -> Self {
        let graph = drafter.overview().graph();
        let mut cells: Vec<(Address, &Body)> = Vec::new();
        let mut passed: FxHashSet<Address> = FxHashSet::default();
        let mut next = Some(first);
        while let Some(cell) = next
            && let body = graph.body(cell)
            && body.is_cells()
            && !drafter.is_drawn(cell)
        {
            let may_recur = cell == first || drafter.overview().is_shared(cell);
            if may_recur && !passed.insert(cell) {
                break;
            }
            cells.push((cell, body));
            next = body.next();
        }
        Self { cells, continues: next }
    }

    pub fn addresses(&self) -> impl Iterator<Item = Address> {
        self.cells.iter().map(|(address, _)| *address)
    }

    pub fn contents(&self) -> impl Iterator<Item = &'a HeapContent> {
        self.cells.iter().flat_map(|(_, body)| body.contents())
    }

    /// Whole pages are shown or hidden, so that a name can move within one and move no box. `page_length` tells how
    /// many cells take so many rows.
    /// A cell whose content is not `is_showable` is always hidden.
    pub fn stretches(
        &self,
        drafter: &Drafter<'a>,
        page_length: impl Fn(usize) -> usize,
        is_showable: impl Fn(&HeapContent) -> bool,
    ) -> Vec<Stretch<'a>> {
        let page = drafter.detail().page_rows.map_or(MOST_UNPAGED, page_length);
        let mut stretches: Vec<Stretch> = Vec::new();
        let mut index = 0;
        for (number, cells) in self.cells.chunks(page).enumerate() {
            let is_short_end =
                cells.len() < LEAST_GAP.min(page) && !matches!(stretches.last(), Some(Stretch::Gap { .. }));
            let is_shown =
                number == 0 || is_short_end || cells.iter().any(|(cell, body)| is_wanted(drafter, *cell, body));
            for &(address, body) in cells {
                let count = match body {
                    Body::Cell { content, .. } if is_shown && is_showable(content) => {
                        stretches.push(Stretch::Cell { address, content, index });
                        index += usize::from(content.held != Held::Deleted);
                        continue;
                    }
                    Body::Cell { content, .. } => Rest::Exactly(usize::from(content.held != Held::Deleted)),
                    Body::UnreadCells { count, .. } => *count,
                    _ => Rest::Nothing,
                };
                if let Rest::Exactly(elements) = count {
                    index += elements;
                }
                match stretches.last_mut() {
                    Some(Stretch::Gap { members, count: before }) => {
                        members.push(address);
                        *before = add(*before, count);
                    }
                    _ => stretches.push(Stretch::Gap { members: vec![address], count }),
                }
            }
        }
        stretches
    }
}

fn is_wanted(drafter: &Drafter, cell: Address, body: &Body) -> bool {
    let overview = drafter.overview();
    let mut inner = body.contents().filter_map(HeapContent::pointer);
    overview.is_focus(cell)
        || overview.is_shared(cell)
        || drafter.is_opened(cell)
        || inner.any(|target| overview.leads_to_focus(target) && !drafter.is_drawn(target) && target != cell)
}

/// Only the last part of a gap can have been left uncounted.
fn add(before: Rest, after: Rest) -> Rest {
    match (before, after) {
        (Rest::Exactly(before), Rest::Exactly(after)) => Rest::Exactly(before + after),
        (Rest::Exactly(before), Rest::AtLeast(after)) => Rest::AtLeast(round_down(before + after)),
        (_, Rest::Nothing) => before,
        _ => after,
    }
}

/// A bound that depends on how far reading got should not look like a count.
fn round_down(count: usize) -> usize {
    if count < 1000 { count } else { count - count % 1000 }
}

/// `…12 more`.
pub(super) fn gap_text(count: Rest) -> String {
    match count {
        Rest::Nothing | Rest::Exactly(0) | Rest::AtLeast(0) => "…".to_owned(),
        Rest::Exactly(count) => format!("…{} more", grouped(count as u64)),
        Rest::AtLeast(count) => format!("…{}+ more", grouped(count as u64)),
        Rest::Endless | Rest::Cycle { .. } => "…endless".to_owned(),
    }
}

//! A page over the panes: a report, the help, or the examples to pick from.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Hit};
use super::scroll::Scroll;
use crate::debugger::reports::Report;
use crate::debugger::{Order, Scene};
use crate::inspect::reports::NodeId;
use crate::inspect::reports::why::WhyRow;
use crate::present::reports::{self, TreeView};
use crate::present::{Link, Listing, Row, Tone};

/// Rows left above the cursor when a page opens.
const CONTEXT_ROWS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PageKind {
    Fixed,
    /// The examples, which are about no run.
    Menu,
    /// The scene's report.
    Report,
}

#[derive(Debug)]
pub struct Page {
    kind: PageKind,
    listing: Listing,
    scroll: Scroll,
    tree: TreeView,
    /// The size that a report's listing was made for, unless the report has changed since.
    made_for: Option<(usize, usize)>,
    /// Until the user moves, the page follows the row that stands out.
    is_untouched: bool,
}

impl Page {
    fn new(kind: PageKind, listing: Listing) -> Self {
        let mut page = Self {
            kind,
            listing: Listing::default(),
            scroll: Scroll::default(),
            tree: TreeView::default(),
            made_for: None,
            is_untouched: true,
        };
        page.set_listing(listing);
        page
    }

    pub fn fixed(listing: Listing) -> Self {
        Self::new(PageKind::Fixed, listing)
    }

    pub fn menu(listing: Listing) -> Self {
        Self::new(PageKind::Menu, listing)
    }

    pub fn report() -> Self {
        Self::new(PageKind::Report, Listing::default())
    }

    pub fn is_menu(&self) -> bool {
        self.kind == PageKind::Menu
    }

    pub fn is_report(&self) -> bool {
        self.kind == PageKind::Report
    }

    pub fn remark(&self) -> &str {
        &self.listing.remark
    }

    pub fn keys(&self) -> &'static [(&'static str, &'static str)] {
        match self.link() {
            _ if self.is_menu() => {
                &[("↑↓", "choose"), ("Enter", "open"), ("D", "dialect"), ("?", "help"), ("q", "quit")]
            }
            Some(Link::Part { .. }) => {
                &[("↑↓", "choose"), ("←→", "open"), ("y", "why"), ("w", "watch"), ("s", "step"), ("Esc", "close")]
            }
            Some(Link::Call { .. }) => {
                &[("↑↓", "choose"), ("←→", "fold"), ("/", "filter"), ("Enter", "go there"), ("Esc", "close")]
            }
            Some(Link::Why { .. }) => {
                &[("↑↓", "choose"), ("→", "why these"), ("←", "fold"), ("Enter", "go there"), ("Esc", "close")]
            }
            _ if self.scroll.cursor.is_some() => {
                &[("↑↓", "choose"), ("PgUp PgDn", "page"), ("Enter", "go there"), ("Esc", "close")]
            }
            _ => &[("↑↓", "scroll"), ("PgUp PgDn", "page"), ("Esc", "close")],
        }
    }

    /// What the cursor's row leads to.
    pub fn link(&self) -> Option<&Link> {
        self.listing.rows.get(self.scroll.cursor?).or(self.listing.rows.last())?.link.as_ref()
    }

    /// How far PgUp and PgDn go.
    pub fn height(&self) -> isize {
        self.scroll.page() as isize
    }

    /// Moves the cursor, or on a page with nothing to pick, the window.
    pub fn go(&mut self, by: isize) {
        self.is_untouched = false;
        if self.scroll.cursor.is_some() { self.scroll.move_cursor(by) } else { self.scroll.wheel(by) }
    }

    /// Tells whether the page has a cursor to put there.
    pub fn point_at(&mut self, index: usize) -> bool {
        self.is_untouched = false;
        self.scroll.cursor = self.scroll.cursor.map(|_| index);
        self.scroll.cursor.is_some()
    }

    /// The report has grown.
    pub fn invalidate(&mut self) {
        self.made_for = None;
    }

    pub fn filter(&self) -> &str {
        self.tree.filter()
    }

    pub fn set_filter(&mut self, text: &str) {
        self.is_untouched = false;
        self.tree.set_filter(text);
        self.scroll = Scroll { cursor: Some(0), ..Scroll::default() };
        self.invalidate();
    }

    /// Opens the call under the cursor. Returns what must be explored to show its calls, if anything.
    pub fn unfold(&mut self, scene: &Scene<'_>) -> Option<NodeId> {
        let (Some(&Link::Call { node, .. }), Some(Report::Calls(survey))) = (self.link(), scene.report) else {
            return None;
        };
        self.is_untouched = false;
        self.tree.set_open(node, true);
        self.invalidate();
        TreeView::unexplored(survey, node)
    }

    /// Folds the call under the cursor, or if there is nothing to fold, goes to its caller.
    pub fn fold(&mut self, scene: &Scene<'_>) {
        let (Some(&Link::Call { node, .. }), Some(Report::Calls(survey))) = (self.link(), scene.report) else { return };
        self.is_untouched = false;
        let call = survey.tree().node(node);
        if !call.children.is_empty() && self.tree.is_open(survey, node) {
            self.tree.set_open(node, false);
            self.invalidate();
        } else if let Some(parent) = call.parent {
            let is_parent = |row: &Row| matches!(row.link, Some(Link::Call { node, .. }) if node == parent);
            self.scroll.cursor = self.listing.rows.iter().position(is_parent).or(self.scroll.cursor);
        }
    }

    /// What Right, Left or Enter does to the part of a value under the cursor. Left on a closed one goes to its holder.
    pub fn turn_part(&mut self, wanted: Option<bool>) -> Option<Order> {
        let Some(Link::Part { whole, part, is_open, level, .. }) = self.link().cloned() else { return None };
        self.is_untouched = false;
        let opens = wanted.unwrap_or(is_open == Some(false));
        if is_open == Some(!opens) {
            return Some(Order::OpenPart { whole, part, is_open: opens });
        }
        if wanted == Some(false) {
            let is_holder = |row: &Row| matches!(row.link, Some(Link::Part { level: own, .. }) if own < level);
            let above = &self.listing.rows[..self.scroll.cursor?.min(self.listing.rows.len())];
            self.scroll.cursor = above.iter().rposition(is_holder).or(self.scroll.cursor);
        }
        None
    }

    /// The row of `why` that Right opens or Left closes. If there is nothing to close, Left goes to the row that this
    /// one is under.
    pub fn why_row_to_switch(&mut self, scene: &Scene<'_>, opens: bool) -> Option<WhyRow> {
        let (Some(&Link::Why { row, .. }), Some(Report::Why(survey))) = (self.link(), scene.report) else {
            return None;
        };
        self.is_untouched = false;
        if opens || !survey.chains_under(row).is_empty() {
            self.invalidate();
            return Some(row);
        }
        let parent = survey.chains()[row.chain].parent()?;
        let is_parent = |shown: &Row| matches!(shown.link, Some(Link::Why { row, .. }) if row == parent);
        self.scroll.cursor = self.listing.rows.iter().position(is_parent).or(self.scroll.cursor);
        None
    }

    /// The cursor stays on its row, wherever that goes.
    pub fn set_listing(&mut self, listing: Listing) {
        let chosen = self.link().cloned();
        self.listing = listing;
        let rows = &self.listing.rows;
        if self.is_untouched || self.scroll.cursor.is_none() {
            let first_link = rows.iter().position(|row| row.link.is_some());
            self.scroll.cursor = first_link.map(|first| rows.iter().position(|row| row.stands_out).unwrap_or(first));
        } else if let Some(index) = rows
            .iter()
            .position(|row| row.link.as_ref().zip(chosen.as_ref()).is_some_and(|(own, chosen)| own.is_same_row(chosen)))
        {
            self.scroll.cursor = Some(index);
        }
        if self.is_untouched {
            self.scroll.top = self.scroll.cursor.unwrap_or(0).saturating_sub(CONTEXT_ROWS);
        }
    }

    /// Makes a report's listing, if it has changed or the size has.
    pub fn refresh(&mut self, scene: &Scene<'_>, size: (usize, usize)) {
        let Some(report) = scene.report else { return };
        if !self.is_report() || self.made_for.replace(size) == Some(size) {
            return;
        }
        if let Report::Calls(survey) = report
            && self.is_untouched
        {
            self.tree = TreeView::opening(survey);
        }
        self.set_listing(reports::listing(report, scene, &self.tree, size.0, size.1));
    }

    pub fn draw(&mut self, scene: &Scene<'_>, canvas: &mut Canvas<'_>, area: Rect) {
        self.refresh(scene, (usize::from(area.width) - 4, usize::from(area.height) - 2));
        let inner = canvas.frame(area, &Row::new(Tone::Current, format!(" {} ", self.listing.title)), true);
        let mut inner = Rect { x: inner.x + 1, width: inner.width - 2, ..inner };
        for row in self.listing.heading.iter().take(usize::from(inner.height) - 2) {
            canvas.row(Rect { height: 1, ..inner }, row, true);
            inner.y += 1;
            inner.height -= 1;
        }
        self.scroll.draw(canvas, inner, &self.listing.rows, 0, Hit::PageRow);
    }
}

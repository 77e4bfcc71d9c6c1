//! Decides which figure draws each object, and what is folded.

use std::collections::VecDeque;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::figure::{Appearance, Company, Figure, Pick, Pointer};
use super::overview::Overview;
use super::{HeapMemory, HeapView, arrange, chain, record, strip, table, tree};
use crate::inspect::heap::{Body, HeapContent, HeapName, RootKind};
use crate::machine::Address;
use crate::present::Tone;
use crate::values::{ValueTree, shorten};

/// After so many rows, all is folded.
const MOST_ROWS: usize = 400;

/// How much is drawn of what is far from the focus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Detail {
    /// If present, a long list shows only its first page and those with the focus, of about so many rows each.
    pub page_rows: Option<usize>,
    /// How many pointers are followed from the focus.
    pub depth: usize,
}

impl Detail {
    pub const WHOLE: Detail = Detail { page_rows: None, depth: usize::MAX };
    /// Tried in turn for a drawing that fits its pane, and then for one that needs little scrolling.
    pub const GENEROUS: [Detail; 3] =
        [Detail::paged(8, usize::MAX), Detail::paged(4, usize::MAX), Detail::paged(2, usize::MAX)];
    pub const SPARING: [Detail; 3] = [Detail::paged(1, usize::MAX), Detail::paged(1, 3), Detail::paged(1, 2)];
    pub const LEAST: Detail = Detail::paged(1, 1);

    const fn paged(rows: usize, depth: usize) -> Self {
        Self { page_rows: Some(rows), depth }
    }
}

/// The pointers that are drawn as letters.
#[derive(Debug, Default)]
pub(super) struct Tags {
    pointers: FxHashSet<Pointer>,
    numbers: FxHashMap<Address, usize>,
}

impl Tags {
    pub fn add(&mut self, pointer: Pointer, target: Address) {
        self.pointers.insert(pointer);
        let count = self.numbers.len();
        self.numbers.entry(target).or_insert(count);
    }

    pub fn targets(&self) -> impl Iterator<Item = Address> {
        self.numbers.keys().copied()
    }

    /// `(a)` to `(z)`, then `(a1)`.
    pub fn of_target(&self, target: Address) -> Option<String> {
        let number = *self.numbers.get(&target)?;
        let letter = char::from(b'a' + (number % 26) as u8);
        Some(if number < 26 { format!("({letter})") } else { format!("({letter}{})", number / 26) })
    }

    pub fn of_pointer(&self, pointer: Pointer, target: Address) -> Option<String> {
        if self.pointers.contains(&pointer) { self.of_target(target) } else { None }
    }
}

pub(super) struct Draft {
    pub figures: Vec<Figure>,
    pub has_shapes: bool,
    /// It ran out of rows.
    pub is_cut_short: bool,
}

/// Where an object is to be drawn.
#[derive(Clone, Copy, Debug)]
pub(super) struct DraftSite {
    pub x: usize,
    pub row: usize,
    /// The first column that is not to be used.
    pub right: usize,
    /// How many pointers it is from the focus.
    pub depth: usize,
}

/// Why an object gets a figure of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FigureReason {
    Named,
    Unfinished,
    Postponed,
}

pub(super) struct Drafter<'a> {
    overview: &'a Overview<'a>,
    detail: Detail,
    memory: &'a HeapMemory,
    tags: &'a Tags,
    drawn: FxHashSet<Address>,
    /// What lies behind a fold.
    hidden: FxHashSet<Address>,
    /// Objects that a loose end leads to and that need a figure of their own, with their depths.
    postponed: VecDeque<(Address, usize)>,
    /// A trial is of no use if it takes more rows than this.
    allowance: Option<usize>,
    most_rows: usize,
    rows: usize,
    draft: Draft,
}

impl<'a> Drafter<'a> {
    pub fn new(overview: &'a Overview<'a>, detail: Detail, memory: &'a HeapMemory, tags: &'a Tags) -> Self {
        Self {
            overview,
            detail,
            memory,
            tags,
            drawn: FxHashSet::with_capacity_and_hasher(overview.graph().objects.len(), FxBuildHasher),
            hidden: FxHashSet::default(),
            postponed: VecDeque::new(),
            allowance: None,
            most_rows: MOST_ROWS,
            rows: 0,
            draft: Draft { figures: Vec::new(), has_shapes: false, is_cut_short: false },
        }
    }

    /// Makes this a trial, which ends as soon as it is known to be higher than `allowance`. Figures may stand side by
    /// side, so their rows may add up to `most_rows`.
    pub fn within(self, allowance: usize, most_rows: usize) -> Self {
        Self { allowance: Some(allowance), most_rows: most_rows.min(MOST_ROWS), ..self }
    }

    /// Ends a trial, if `rows` are too many for it.
    pub fn gives_up_at(&mut self, rows: usize) -> bool {
        self.draft.is_cut_short |= self.allowance.is_some_and(|allowance| rows > allowance);
        self.has_given_up()
    }

    fn has_given_up(&self) -> bool {
        self.allowance.is_some() && self.draft.is_cut_short
    }

    /// The older a name, the sooner it draws what it leads to, so that a call does not move its caller's boxes.
    pub fn draft(mut self) -> Draft {
        let graph = self.overview.graph();
        for name in &graph.names {
            if self.has_given_up() {
                break;
            }
            let is_folded_away = self.hidden.contains(&name.target) && !self.overview.is_focus(name.target);
            if is_folded_away || !self.is_worth_drawing(name) {
                continue;
            }
            let reason = match name.root.kind {
                RootKind::Partial { is_unfinished: true, .. } => FigureReason::Unfinished,
                _ => FigureReason::Named,
            };
            if name.root.kind != RootKind::Global {
                self.figures_from(self.outermost(name.target), reason);
            }
            self.figures_from(name.target, reason);
        }
        for changed in &graph.changed {
            self.figures_from(*changed, FigureReason::Named);
        }
        self.draft
    }

    /// STACK shows a frame's strings, and as they never change, their sharing does not matter. A json that
    /// has only been begun has nothing to show.
    fn is_worth_drawing(&self, name: &HeapName) -> bool {
        match (self.overview.graph().body(name.target), name.root.kind) {
            (Body::String(excerpt), RootKind::Variable { is_selected, .. }) => {
                is_selected && excerpt.length > 1 && self.overview.view() == HeapView::Shapes
            }
            (Body::String(_), RootKind::Partial { .. }) => false,
            (Body::Json { fields, .. }, RootKind::Partial { is_unfinished: true, .. }) => !fields.is_empty(),
            _ => true,
        }
    }

    /// The first cell of the list that `address` is a tail of, so that a list that grows at its front stays one row.
    fn outermost(&self, mut address: Address) -> Address {
        let mut passed = FxHashSet::from_iter([address]);
        while !self.is_drawn(address) {
            let is_before = |source: &&Address| {
                !self.is_drawn(**source) && self.overview.graph().body(**source).next() == Some(address)
            };
            match self.overview.sources(address).iter().find(is_before) {
                Some(source) if passed.insert(*source) => address = *source,
                _ => break,
            }
        }
        address
    }

    fn figures_from(&mut self, address: Address, reason: FigureReason) {
        self.figure(address, 0, reason);
        while let Some((address, depth)) = self.postponed.pop_front() {
            self.figure(address, depth, FigureReason::Postponed);
        }
    }

    fn figure(&mut self, address: Address, depth: usize, reason: FigureReason) {
        if self.is_drawn(address) || self.has_given_up() {
            return;
        }
        // Two columns are kept for lines to go round.
        let site = DraftSite { x: self.overview.gutter(), row: 0, right: self.overview.width() - 2, depth };
        let is_unfinished = reason == FigureReason::Unfinished;
        let is_single = self.overview.graph().body(address).next().is_none();
        let may_be_shape = !(self.is_folded(address, depth, 0) || (is_unfinished && is_single));
        let shape = if may_be_shape { self.shape(address, site) } else { None };
        self.draft.has_shapes |= shape.is_some();
        let mut figure = shape.unwrap_or_else(|| {
            let mut figure = Figure { company: is_unfinished.then_some(Company::Unfinished), ..Figure::default() };
            self.boxes(&mut figure, address, site);
            figure
        });
        figure.is_continuation = reason == FigureReason::Postponed;
        self.rows += figure.rows;
        self.draft.figures.push(figure);
        if self.allowance.is_some() {
            self.gives_up_at(arrange::estimate(&self.draft.figures, self.overview).1);
        }
    }

    fn shape(&mut self, address: Address, site: DraftSite) -> Option<Figure> {
        if self.overview.view() == HeapView::Cells {
            return None;
        }
        let site = DraftSite { depth: self.depth_of(address, site.depth), ..site };
        tree::draw(self, address, site)
            .or_else(|| table::draw(self, address, site))
            .or_else(|| strip::draw(self, address, site))
    }

    /// Whether `address` is better drawn as a figure of its own than beneath what points to it.
    pub fn is_shape(&self, address: Address) -> bool {
        self.overview.view() != HeapView::Cells
            && (self.overview.forms().is_tree(self.overview.graph(), address) || table::fits(self, address))
    }

    /// Draws the object at `address` and what it leads to as boxes, and returns the first row that is left free.
    pub fn boxes(&mut self, figure: &mut Figure, address: Address, site: DraftSite) -> usize {
        let body = self.overview.graph().body(address);
        if self.is_folded(address, site.depth, figure.rows) {
            self.draft.is_cut_short |= self.is_full(figure.rows);
            let patch = figure.write(site.x, site.row, self.fold_tone(address), fold_text(body));
            self.fold(&[address]);
            figure.anchor(address, patch, Appearance::Box);
            figure.picks.push((patch, Pick::Fold(address)));
            return site.row + 1;
        }
        let site = DraftSite { depth: self.depth_of(address, site.depth), ..site };
        match body {
            Body::Cell { .. } | Body::UnreadCells { .. } => chain::draw(self, figure, address, site),
            Body::String(excerpt) => {
                self.claim(address);
                let text = shorten(&ValueTree::String(excerpt.clone()), site.right - site.x);
                let patch = figure.write(site.x, site.row, self.box_tone(address), text);
                figure.anchor(address, patch, Appearance::Box);
                figure.picks.push((patch, Pick::Object(address)));
                site.row + 1
            }
            Body::Json { .. } | Body::Closure { .. } | Body::UnreadJson => record::draw(self, figure, address, site),
        }
    }

    pub fn overview(&self) -> &'a Overview<'a> {
        self.overview
    }

    pub fn detail(&self) -> Detail {
        self.detail
    }

    pub fn tags(&self) -> &'a Tags {
        self.tags
    }

    pub fn is_opened(&self, address: Address) -> bool {
        self.memory.opened().contains(&address)
    }

    /// The column that `address` had in the last drawing.
    pub fn earlier_column(&self, address: Address) -> Option<usize> {
        self.memory.column(address)
    }

    pub fn is_drawn(&self, address: Address) -> bool {
        self.drawn.contains(&address)
    }

    pub fn claim(&mut self, address: Address) {
        self.drawn.insert(address);
    }

    /// Gives `address` a figure of its own, unless something else draws it first.
    pub fn postpone(&mut self, address: Address, depth: usize) {
        if !self.is_drawn(address) {
            self.postponed.push_back((address, depth));
        }
    }

    /// One mark stands for all of `members`, and hides what they lead to.
    pub fn fold(&mut self, members: &[Address]) {
        self.drawn.extend(members);
        let mut waiting = members.to_vec();
        while let Some(address) = waiting.pop() {
            let body = self.overview.graph().body(address);
            for target in body.contents().filter_map(HeapContent::pointer).chain(body.next()) {
                if !self.is_drawn(target) && self.hidden.insert(target) {
                    waiting.push(target);
                }
            }
        }
    }

    /// Depth is counted anew from the focus and from an opened fold.
    pub fn depth_of(&self, address: Address, depth: usize) -> usize {
        if self.overview.is_focus(address) || self.is_opened(address) { 0 } else { depth }
    }

    fn is_full(&self, more_rows: usize) -> bool {
        self.rows + more_rows >= self.most_rows
    }

    pub fn is_folded(&self, address: Address, depth: usize, more_rows: usize) -> bool {
        let is_far = depth > self.detail.depth && !self.overview.leads_to_focus(address) && !self.is_opened(address);
        match self.overview.graph().body(address) {
            Body::String(_) => false,
            Body::UnreadJson => true,
            _ => is_far || self.is_full(more_rows),
        }
    }

    pub fn box_tone(&self, address: Address) -> Tone {
        if self.overview.is_written(address) {
            Tone::Changed
        } else if self.overview.is_shared(address) {
            Tone::SharedCell
        } else {
            Tone::Cell
        }
    }

    pub fn fold_tone(&self, address: Address) -> Tone {
        if self.overview.is_written(address) { Tone::Changed } else { Tone::Faint }
    }
}

/// What stands for an object that is folded.
pub(super) fn fold_text(body: &Body) -> &'static str {
    match body {
        Body::Json { .. } | Body::UnreadJson => "{…}",
        Body::Closure { .. } => "lambda…",
        _ => "[…]",
    }
}

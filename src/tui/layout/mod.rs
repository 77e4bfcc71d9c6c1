//! Where each pane goes, for a screen of any size. Room goes to the panes that have something to put in it.

mod needs;
mod share;

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

pub use self::needs::{KnownNeeds, Needs};
use self::share::{Claim, share, shortfall};
use crate::command::{LayoutKind, Pane};

pub const LEAST_WIDTH: u16 = 40;
pub const LEAST_HEIGHT: u16 = 12;

/// The rows that UNFOLD must find unused to show in the machine's layout unasked.
const SPARE_FOR_UNFOLD: u16 = 6;

/// The bands that are always there, from the top.
#[derive(Clone, Copy, Debug)]
pub struct Bands {
    pub header: Rect,
    pub body: Rect,
    pub narration: Rect,
    pub timeline: Rect,
    pub footer: Rect,
}

impl Bands {
    pub fn of(area: Rect) -> Self {
        let [header, body, narration, timeline, footer] =
            Layout::vertical([Length(1), Fill(1), Length(2), Length(1), Length(1)]).areas(area);
        Self { header, body, narration, timeline, footer }
    }
}

/// What the user has asked to see.
#[derive(Clone, Debug)]
pub struct LayoutRequest {
    pub kind: LayoutKind,
    /// What `show` and `hide` have said, by pane.
    pub choices: [Option<bool>; Pane::COUNT],
    /// It shows whatever else has been said.
    pub focus: Pane,
    pub is_zoomed: bool,
    /// A pane that the layout has no place of its own for, but that the last step or the user calls for.
    pub extra: Option<Pane>,
}

#[derive(Clone, Debug, Default)]
pub struct Placement {
    pub panes: Vec<(Pane, Rect)>,
    /// Whether the program's own panes have to hide much.
    pub is_crowded: bool,
}

/// Panes in columns, over panes that have the whole width.
#[derive(Clone, Debug, Default)]
struct Grid {
    columns: [Vec<Pane>; 3],
    bands: Vec<Pane>,
}

const LEFT: usize = 0;
const MIDDLE: usize = 1;
const RIGHT: usize = 2;

/// Whether there is room for all the machine's panes.
fn is_roomy(body: Rect) -> bool {
    body.width >= 110 && body.height >= 25
}

impl LayoutRequest {
    /// The panes to show, those that matter most first.
    fn panes(&self, body: Rect) -> Vec<Pane> {
        use Pane::*;
        let own: &[Pane] = match self.kind {
            LayoutKind::Program => &[Source, Stack, Unfold, Heap, Output],
            LayoutKind::Machine if is_roomy(body) => &[Source, Stack, Code, Heap, Output, Registers, Micro],
            LayoutKind::Machine => &[Source, Stack, Code, Registers],
        };
        let shown = Pane::ALL.into_iter().filter(|pane| self.choices[*pane as usize] == Some(true));
        let mut panes: Vec<Pane> = vec![self.focus];
        for pane in shown.chain(self.extra).chain(own.iter().copied()) {
            if !panes.contains(&pane) && !self.hides(pane) {
                panes.push(pane);
            }
        }
        panes
    }

    fn hides(&self, pane: Pane) -> bool {
        self.choices[pane as usize] == Some(false)
    }
}

pub fn place(body: Rect, request: &LayoutRequest, needs: &mut Needs<'_>) -> Placement {
    if request.is_zoomed || body.width < 60 || body.height < 14 {
        return Placement { panes: vec![(request.focus, body)], is_crowded: false };
    }
    let mut panes = request.panes(body);
    loop {
        let usual = Grid::of(&panes, request.kind, body);
        let mut best = usual.fit(body, needs);
        // OUTPUT goes to whichever side has the room.
        if let Some(other) = usual.with_output_on_the_left().and_then(|grid| grid.fit(body, needs))
            && best.as_ref().is_none_or(|best| other.shortfall < best.shortfall)
        {
            best = Some(other);
        }
        match best {
            Some(fit) => return fill_spare_room(fit, request, body, needs).placement,
            None if panes.len() > 1 => drop(panes.pop()),
            None => return Placement { panes: vec![(request.focus, body)], is_crowded: false },
        }
    }
}

/// Adds a pane that has something to show, if that takes nothing from the others.
fn fill_spare_room(fit: Fit, request: &LayoutRequest, body: Rect, needs: &mut Needs<'_>) -> Fit {
    let (pane, column) = if is_roomy(body) { (Pane::Unfold, LEFT) } else { (Pane::Heap, RIGHT) };
    let is_placed = fit.placement.panes.iter().any(|(placed, _)| *placed == pane);
    if is_placed || request.hides(pane) || !needs.has_content(pane) || fit.spare[column] < SPARE_FOR_UNFOLD {
        return fit;
    }
    let mut grid = fit.grid.clone();
    grid.columns[column].insert(1.min(fit.grid.columns[column].len()), pane);
    match grid.fit_with_guest(body, needs, Some(pane)) {
        Some(fuller) => fuller,
        None => fit,
    }
}

struct Fit {
    grid: Grid,
    placement: Placement,
    shortfall: u32,
    /// By column, the rows that no pane has asked for.
    spare: [u16; 3],
}

impl Grid {
    fn of(panes: &[Pane], kind: LayoutKind, body: Rect) -> Self {
        use Pane::*;
        let has_middle = body.width >= 110;
        let mut grid = Self::default();
        for pane in [Source, Code, Stack, Unfold, Micro, Heap, Output, Registers] {
            let place = match pane {
                _ if !panes.contains(&pane) => continue,
                Registers => &mut grid.bands,
                // A rewritten statement is one long line.
                Unfold if kind == LayoutKind::Program || !is_roomy(body) => &mut grid.bands,
                Code | Micro if has_middle => &mut grid.columns[MIDDLE],
                Heap if kind == LayoutKind::Machine && !has_middle && panes.contains(&Code) => &mut grid.columns[RIGHT],
                Source | Code | Unfold | Heap => &mut grid.columns[LEFT],
                Stack | Micro | Output => &mut grid.columns[RIGHT],
            };
            place.push(pane);
        }
        grid
    }

    fn with_output_on_the_left(&self) -> Option<Self> {
        if self.columns[RIGHT].len() < 2 || self.columns[LEFT].is_empty() {
            return None;
        }
        let mut grid = self.clone();
        let output = grid.columns[RIGHT].pop_if(|pane| *pane == Pane::Output)?;
        grid.columns[LEFT].push(output);
        Some(grid)
    }

    fn fit(&self, body: Rect, needs: &mut Needs<'_>) -> Option<Fit> {
        self.fit_with_guest(body, needs, None)
    }

    /// `None` if the panes' borders alone would not fit. A `guest` gets only the rows that the others can do without.
    fn fit_with_guest(&self, body: Rect, needs: &mut Needs<'_>, guest: Option<Pane>) -> Option<Fit> {
        let column_claims: Vec<Claim> = self.columns.iter().map(|column| needs.columns(column)).collect();
        let widths = share(&column_claims, body.width)?;
        let mut claim = |pane: &Pane, width: u16| {
            let claim = needs.rows(*pane, width, body.height);
            if guest == Some(*pane) { claim.as_guest(SPARE_FOR_UNFOLD) } else { claim }
        };
        let claims: Vec<Vec<Claim>> = (self.columns.iter().zip(&widths))
            .map(|(column, width)| column.iter().map(|pane| claim(pane, *width)).collect())
            .collect();
        let mut band_claims = vec![Claim::side_by_side(claims.iter().map(|column| Claim::stacked(column)))];
        band_claims.extend(self.bands.iter().map(|pane| claim(pane, body.width)));
        let band_heights = share(&band_claims, body.height)?;

        let mut fit = Fit { grid: self.clone(), placement: Placement::default(), shortfall: 0, spare: [0; 3] };
        let mut x = body.x;
        for (index, column) in self.columns.iter().enumerate().filter(|(_, column)| !column.is_empty()) {
            let heights = share(&claims[index], band_heights[0])?;
            fit.add(column, &claims[index], &heights, Rect { x, width: widths[index], ..body });
            fit.spare[index] = band_heights[0].saturating_sub(Claim::stacked(&claims[index]).good());
            x += widths[index];
        }
        fit.add(&self.bands, &band_claims[1..], &band_heights[1..], Rect { y: body.y + band_heights[0], ..body });
        Some(fit)
    }
}

impl Fit {
    /// Stacks `panes` from the top of `area` down.
    fn add(&mut self, panes: &[Pane], claims: &[Claim], heights: &[u16], mut area: Rect) {
        for ((pane, claim), height) in panes.iter().zip(claims).zip(heights) {
            self.placement.panes.push((*pane, Rect { height: *height, ..area }));
            self.shortfall += shortfall(claim, *height);
            if matches!(pane, Pane::Stack | Pane::Heap) && *height + 2 < claim.good() {
                self.placement.is_crowded = true;
            }
            area.y += height;
        }
    }
}

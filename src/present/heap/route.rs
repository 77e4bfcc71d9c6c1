//! Finds a way for each loose end through the free squares of the sheet, by A* search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arrange::Arrangement;
use super::figure::{Anchor, Appearance, LooseEnd};
use super::geometry::{DOWN, Heading, LEFT, LINES_IN_A_ROW, RIGHT, RouteStep, SheetPoint, UP, line_of};
use super::overview::Overview;
use super::sheet::{HeapSheet, Square};
use crate::present::Tone;

/// What a line pays, beside 1 for each column.
const ROW_COST: u32 = 2;
const TURN_COST: u32 = 3;
const CROSSING_COST: u32 = 18;
/// For running along a spare line that is not in use yet, which makes the drawing a row higher.
const NEW_ROW_COST: u32 = 6;
/// For an arrowhead that a line meets from its side.
const SIDEWAYS_COST: u32 = 10;
/// For touching a text or another line.
const CRAMPED_COST: u32 = 2;
/// How far a line may stray beyond its two ends.
const STRAY_COLUMNS: usize = 30;
const STRAY_ROWS: usize = 8;
/// More lines than this are harder to follow than letters.
const MOST_LINES: usize = 40;
const FEW_LINES: usize = 8;
/// A line is never refused for spanning so many rows, however low the pane.
const LEAST_REACH: usize = 16;
/// Squares that are tried for one drawing: a few milliseconds' worth.
const MOST_STEPS: usize = 60_000;

pub(super) struct Router {
    /// Rows that a line may span: further than that, its other end would be off the pane.
    reach: usize,
    steps_left: usize,
}

impl Router {
    pub fn new(height: usize) -> Self {
        Self { reach: height.max(LEAST_REACH), steps_left: MOST_STEPS }
    }

    /// From now on, no line is found.
    pub fn give_up(&mut self) {
        self.steps_left = 0;
    }

    /// Draws a line for each loose end, and returns those for which there is none.
    pub fn route_all(&mut self, overview: &Overview, arrangement: &mut Arrangement) -> Vec<LooseEnd> {
        for fence in &arrangement.fences {
            arrangement.sheet.fence(*fence);
        }
        let mut ends: Vec<(LooseEnd, Anchor)> =
            arrangement.loose_ends.iter().map(|end| (*end, arrangement.anchors[&end.target])).collect();
        ends.sort_by_key(|(end, anchor)| distance(end.start.at, *anchor));
        if !(2..=FEW_LINES).contains(&ends.len()) {
            return self.route_in_order(overview, &mut arrangement.sheet, &ends).0;
        }
        // An early line may take the way that a later one needs, so a few lines are tried in both orders.
        let mut other_sheet = arrangement.sheet.clone();
        let (failed, cost) = self.route_in_order(overview, &mut arrangement.sheet, &ends);
        ends.reverse();
        let (other_failed, other_cost) = self.route_in_order(overview, &mut other_sheet, &ends);
        if (other_failed.len(), other_cost) < (failed.len(), cost) {
            arrangement.sheet = other_sheet;
            return other_failed;
        }
        failed
    }

    /// The ends that got no line, and what the lines of the others cost.
    fn route_in_order(
        &mut self,
        overview: &Overview,
        sheet: &mut HeapSheet,
        ends: &[(LooseEnd, Anchor)],
    ) -> (Vec<LooseEnd>, u32) {
        let mut failed: Vec<LooseEnd> = Vec::new();
        let mut cost = 0;
        for (number, &(end, anchor)) in ends.iter().enumerate() {
            let is_near = (end.start.at.y / LINES_IN_A_ROW).abs_diff(anchor.patch.row) <= self.reach;
            let way = if is_near && number < MOST_LINES { self.search(sheet, end, anchor) } else { None };
            match way {
                Some(way) => {
                    sheet.set(end.start.at, Square::Free);
                    way.draw(sheet, if overview.is_private(end.target) { Tone::Faint } else { Tone::Tail });
                    cost += way.cost;
                }
                None => failed.push(end),
            }
        }
        (failed, cost)
    }

    /// The cheapest line from `end` to `anchor`.
    fn search(&mut self, sheet: &HeapSheet, end: LooseEnd, anchor: Anchor) -> Option<Way> {
        let entrances = entrances(sheet, anchor);
        if entrances.is_empty() || self.steps_left == 0 || sheet.get(end.start.at) != Square::Reserved {
            return None;
        }
        let mut starts = vec![end.start];
        let over_the_dot = SheetPoint { y: end.start.at.y - 2, ..end.start.at };
        if end.may_go_up && sheet.get(over_the_dot) == Square::Free {
            starts.push(RouteStep { at: over_the_dot, heading: Heading::Up });
        }
        let mut area = SearchArea::around(sheet, end.start.at, anchor);
        let mut queue = BinaryHeap::new();
        for start in &starts {
            let number = area.number(*start)?;
            area.costs[number] = 0;
            queue.push(Reverse((distance(start.at, anchor), number)));
        }
        while let Some(Reverse((estimate, number))) = queue.pop() {
            let step = area.step(number);
            let cost = area.costs[number];
            if estimate > cost + distance(step.at, anchor) {
                continue;
            }
            self.steps_left = self.steps_left.checked_sub(1)?;
            if let Some(entrance) = entrance_at(&entrances, step) {
                return Some(Way { steps: area.way_back(step, &starts), arrowhead: entrance.heading, cost });
            }
            for heading in Heading::ALL {
                let next = RouteStep { at: heading.advance(step.at), heading };
                let Some(next_number) = area.number(next) else { continue };
                let Some(mut price) = price(sheet, step, next) else { continue };
                if let Some(entrance) = entrance_at(&entrances, next) {
                    price += arrowhead_price(sheet, next, entrance, anchor);
                }
                if cost + price < area.costs[next_number] {
                    area.costs[next_number] = cost + price;
                    area.came_by[next_number] = step.heading;
                    queue.push(Reverse((cost + price + distance(next.at, anchor), next_number)));
                }
            }
        }
        None
    }
}

/// The squares of a line, and the way that its arrowhead points.
struct Way {
    steps: Vec<RouteStep>,
    arrowhead: Heading,
    cost: u32,
}

impl Way {
    fn draw(&self, sheet: &mut HeapSheet, tone: Tone) {
        for pair in self.steps.windows(2) {
            let (step, next) = (pair[0], pair[1]);
            match sheet.get(step.at) {
                Square::Line { tone: other, .. } => {
                    sheet.set(step.at, Square::Crossing(if step.heading.is_vertical() { tone } else { other }));
                    sheet.keep(step.at.y);
                }
                _ => sheet.join(step.at, step.heading.reversed().side() | next.heading.side(), tone),
            }
        }
        let (first, last) = (self.steps[0], self.steps[self.steps.len() - 1]);
        // An arrowhead alone between two rows would not show which box it comes from.
        if self.steps.iter().all(|step| step.at.y == last.at.y || !sheet.is_used(step.at.y)) {
            sheet.keep(first.at.y);
        }
        sheet.write(last.at, tone, self.arrowhead.arrowhead());
    }
}

/// No line from `from` to `anchor` costs less.
fn distance(from: SheetPoint, Anchor { patch, .. }: Anchor) -> u32 {
    let columns = patch.x.saturating_sub(from.x + 1) + from.x.saturating_sub(patch.right());
    let row = from.y / LINES_IN_A_ROW;
    let rows = patch.row.saturating_sub(row + 1) + row.saturating_sub(patch.row + patch.rows);
    columns as u32 + rows as u32 * ROW_COST
}

/// The free squares from which an arrowhead would point at `anchor`.
fn entrances(sheet: &HeapSheet, Anchor { patch, look }: Anchor) -> Vec<RouteStep> {
    let mut entrances: Vec<RouteStep> = Vec::new();
    let last_row = patch.row + patch.rows - 1;
    if look != Appearance::RowValues {
        entrances.push(RouteStep { at: SheetPoint::in_row(patch.x - 1, patch.row), heading: Heading::Right });
    }
    // On the right of a cell, an arrowhead would be taken for its link.
    if matches!(look, Appearance::TreeNode | Appearance::RowValues) {
        entrances.push(RouteStep { at: SheetPoint::in_row(patch.right(), patch.row), heading: Heading::Left });
    }
    let columns = match look {
        Appearance::Box if patch.width > 2 => patch.x + 1..patch.right() - 1,
        _ => patch.x..patch.right(),
    };
    let is_row = matches!(look, Appearance::RowIndex | Appearance::RowValues);
    // Between two rows of a table an arrowhead parts them, so it is for when the side is taken.
    if !is_row || entrances.iter().all(|entrance| sheet.get(entrance.at) != Square::Free) {
        for x in columns {
            entrances.push(RouteStep { at: SheetPoint { x, y: line_of(patch.row) - 1 }, heading: Heading::Down });
            if matches!(look, Appearance::Box | Appearance::TreeNode) {
                entrances.push(RouteStep { at: SheetPoint { x, y: line_of(last_row) + 1 }, heading: Heading::Up });
            }
        }
    }
    entrances.retain(|entrance| sheet.get(entrance.at) == Square::Free);
    entrances
}

/// A line may meet `▴` and `▾` from the side, but `◂` and `▸` only from behind.
fn entrance_at(entrances: &[RouteStep], step: RouteStep) -> Option<RouteStep> {
    let entrance = *entrances.iter().find(|entrance| entrance.at == step.at)?;
    let is_from_the_side = entrance.heading.is_vertical() && !step.heading.is_vertical();
    if entrance.heading == step.heading || is_from_the_side { Some(entrance) } else { None }
}

fn arrowhead_price(sheet: &HeapSheet, step: RouteStep, entrance: RouteStep, anchor: Anchor) -> u32 {
    // Under a cell's link, an arrowhead looks as if it had to do with that.
    let is_at_link = anchor.look == Appearance::Box && step.at.x + 2 == anchor.patch.right();
    // Over or under a node, it crowds the tree's own lines.
    let is_at_fork = anchor.look == Appearance::TreeNode && entrance.heading.is_vertical();
    let price = if is_at_fork {
        SIDEWAYS_COST
    } else if is_at_link {
        2 * CRAMPED_COST
    } else {
        0
    };
    if step.heading != entrance.heading {
        price + SIDEWAYS_COST
    } else if sheet.is_at_hand(step.at.y) {
        price
    } else {
        price + NEW_ROW_COST
    }
}

/// What it costs to go on from `step` to `next`, if a line may.
fn price(sheet: &HeapSheet, step: RouteStep, next: RouteStep) -> Option<u32> {
    let is_turn = next.heading != step.heading;
    let is_crossing = matches!(sheet.get(step.at), Square::Line { .. });
    if next.heading == step.heading.reversed() || (is_turn && is_crossing) {
        return None;
    }
    let across = if next.heading.is_vertical() { LEFT | RIGHT } else { UP | DOWN };
    let mut price = match sheet.get(next.at) {
        Square::Free => 0,
        Square::Line { sides, .. } if sides == across => CROSSING_COST,
        _ => return None,
    };
    let is_used = sheet.is_used(next.at.y);
    if next.heading.is_vertical() {
        price += if is_used { ROW_COST } else { 0 };
        // Along the spare lines that are dropped, nothing is seen to touch.
        let is_taken = |side: &Heading| {
            let beside = side.advance(next.at);
            beside.x < sheet.width() && sheet.get(beside) != Square::Free
        };
        if is_used && [Heading::Left, Heading::Right].iter().any(is_taken) {
            price += CRAMPED_COST;
        }
        if is_turn && sheet.get(step.heading.reversed().advance(step.at)) == Square::Text {
            price += 2 * CRAMPED_COST;
        }
    } else {
        price += 1 + if is_turn && !sheet.is_at_hand(next.at.y) { NEW_ROW_COST } else { 0 };
    }
    Some(price + if is_turn { TURN_COST } else { 0 })
}

/// The part of the sheet that one search may use, and what it has learnt of each step in it.
struct SearchArea {
    corner: SheetPoint,
    width: usize,
    lines: usize,
    costs: Vec<u32>,
    /// The heading of the step before.
    came_by: Vec<Heading>,
}

impl SearchArea {
    fn around(sheet: &HeapSheet, start: SheetPoint, Anchor { patch, .. }: Anchor) -> Self {
        let stray_lines = STRAY_ROWS * LINES_IN_A_ROW;
        let corner = SheetPoint {
            x: start.x.min(patch.x).saturating_sub(STRAY_COLUMNS),
            y: start.y.min(line_of(patch.row)).saturating_sub(stray_lines),
        };
        let width = (start.x.max(patch.right()) + STRAY_COLUMNS).min(sheet.width()) - corner.x;
        let lines = (start.y.max(line_of(patch.row)) + stray_lines).min(sheet.lines()) - corner.y;
        let steps = width * lines * Heading::ALL.len();
        Self { corner, width, lines, costs: vec![u32::MAX; steps], came_by: vec![Heading::Down; steps] }
    }

    fn number(&self, step: RouteStep) -> Option<usize> {
        let x = step.at.x.checked_sub(self.corner.x)?;
        let y = step.at.y.checked_sub(self.corner.y)?;
        if x < self.width && y < self.lines {
            Some((y * self.width + x) * Heading::ALL.len() + step.heading as usize)
        } else {
            None
        }
    }

    fn step(&self, number: usize) -> RouteStep {
        let square = number / Heading::ALL.len();
        let at = SheetPoint { x: self.corner.x + square % self.width, y: self.corner.y + square / self.width };
        RouteStep { at, heading: Heading::ALL[number % Heading::ALL.len()] }
    }

    /// The steps from one of `starts` to `last`.
    fn way_back(&self, last: RouteStep, starts: &[RouteStep]) -> Vec<RouteStep> {
        let mut steps = vec![last];
        let mut step = last;
        while !starts.contains(&step)
            && let Some(number) = self.number(step)
        {
            step = RouteStep { at: step.heading.reversed().advance(step.at), heading: self.came_by[number] };
            steps.push(step);
        }
        steps.reverse();
        steps
    }
}

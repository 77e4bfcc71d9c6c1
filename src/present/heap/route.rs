//! Finds a way for each loose end through the free squares of the sheet, by A* search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arrange::Arrangement;
use super::figure::{Anchor, LINES_IN_A_ROW, Look, LooseEnd, Point, line_of};
use super::scene::Scene;
use super::sheet::{DOWN, LEFT, RIGHT, Sheet, Square, UP};
use crate::present::Tone;

/// What a line pays, beside 1 for each column.
const ROW_COST: u32 = 2;
const TURN_COST: u32 = 3;
const CROSSING_COST: u32 = 8;
/// For running along a spare line that is not in use yet, which makes the drawing a row higher.
const NEW_ROW_COST: u32 = 10;
/// For touching a text, or for an arrowhead that a line meets from its side.
const CRAMPED_COST: u32 = 2;
/// How far a line may stray beyond its two ends.
const STRAY_COLUMNS: usize = 30;
const STRAY_ROWS: usize = 8;
/// More lines than this are harder to follow than letters.
const MOST_LINES: usize = 40;
/// A line is never refused for spanning so many rows, however low the pane.
const LEAST_REACH: usize = 16;
/// Squares that are tried for one drawing: a few milliseconds' worth.
const MOST_STEPS: usize = 60_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Heading {
    Up,
    Down,
    Left,
    Right,
}

impl Heading {
    const ALL: [Heading; 4] = [Heading::Up, Heading::Down, Heading::Left, Heading::Right];

    fn side(self) -> u8 {
        [UP, DOWN, LEFT, RIGHT][self as usize]
    }

    fn arrowhead(self) -> &'static str {
        ["▴", "▾", "◂", "▸"][self as usize]
    }

    fn reversed(self) -> Heading {
        [Heading::Down, Heading::Up, Heading::Right, Heading::Left][self as usize]
    }

    fn is_vertical(self) -> bool {
        matches!(self, Heading::Up | Heading::Down)
    }

    /// Off the top or the left, it gives a point that is far outside the sheet.
    fn from(self, Point { x, y }: Point) -> Point {
        match self {
            Heading::Up => Point { x, y: y.wrapping_sub(1) },
            Heading::Down => Point { x, y: y + 1 },
            Heading::Left => Point { x: x.wrapping_sub(1), y },
            Heading::Right => Point { x: x + 1, y },
        }
    }
}

/// A square, and the way that a line enters it or an arrowhead in it points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Step {
    at: Point,
    heading: Heading,
}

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

    /// Draws a line for each loose end, the shortest first, and returns those for which there is none.
    pub fn route_all(&mut self, scene: &Scene, arrangement: &mut Arrangement) -> Vec<LooseEnd> {
        let mut ends: Vec<(LooseEnd, Anchor)> =
            arrangement.loose_ends.iter().map(|end| (*end, arrangement.anchors[&end.target])).collect();
        ends.sort_by_key(|(end, anchor)| distance(end.start, *anchor));
        let mut failed: Vec<LooseEnd> = Vec::new();
        for (number, (end, anchor)) in ends.into_iter().enumerate() {
            let is_near = (end.start.y / LINES_IN_A_ROW).abs_diff(anchor.patch.row) <= self.reach;
            let way = if is_near && number < MOST_LINES { self.search(&arrangement.sheet, end, anchor) } else { None };
            let tone = if scene.is_private(end.target) { Tone::Faint } else { Tone::Tail };
            match way {
                Some((steps, arrowhead)) => draw(&mut arrangement.sheet, &steps, arrowhead, tone),
                None => failed.push(end),
            }
        }
        failed
    }

    /// The squares of the cheapest line from `end` to `anchor`, and the way that its arrowhead points.
    fn search(&mut self, sheet: &Sheet, end: LooseEnd, anchor: Anchor) -> Option<(Vec<Step>, Heading)> {
        let entrances = entrances(sheet, anchor);
        if entrances.is_empty() || self.steps_left == 0 || sheet.get(end.start) != Square::Reserved {
            return None;
        }
        let mut field = Field::around(sheet, end.start, anchor);
        let first = Step { at: end.start, heading: if end.goes_down { Heading::Down } else { Heading::Right } };
        let first_number = field.number(first)?;
        field.costs[first_number] = 0;
        let mut queue = BinaryHeap::from([Reverse((0, first_number))]);
        while let Some(Reverse((estimate, number))) = queue.pop() {
            let step = field.step(number);
            let cost = field.costs[number];
            if estimate > cost + distance(step.at, anchor) {
                continue;
            }
            self.steps_left = self.steps_left.checked_sub(1)?;
            if let Some(entrance) = entrance_at(&entrances, step) {
                return Some((field.way_back(step, first), entrance.heading));
            }
            for heading in Heading::ALL {
                let next = Step { at: heading.from(step.at), heading };
                let (Some(next_number), Some(mut price)) = (field.number(next), price(sheet, step, next)) else {
                    continue;
                };
                if let Some(entrance) = entrance_at(&entrances, next) {
                    price += arrowhead_price(sheet, next, entrance);
                }
                if cost + price < field.costs[next_number] {
                    field.costs[next_number] = cost + price;
                    field.came_by[next_number] = step.heading;
                    queue.push(Reverse((cost + price + distance(next.at, anchor), next_number)));
                }
            }
        }
        None
    }
}

/// No line from `from` to `anchor` costs less.
fn distance(from: Point, Anchor { patch, .. }: Anchor) -> u32 {
    let columns = patch.x.saturating_sub(from.x + 1) + from.x.saturating_sub(patch.right());
    let row = from.y / LINES_IN_A_ROW;
    let rows = patch.row.saturating_sub(row + 1) + row.saturating_sub(patch.row + patch.rows);
    columns as u32 + rows as u32 * ROW_COST
}

/// The free squares from which an arrowhead would point at `anchor`.
fn entrances(sheet: &Sheet, Anchor { patch, look }: Anchor) -> Vec<Step> {
    let mut entrances: Vec<Step> = Vec::new();
    let last_row = patch.row + patch.rows - 1;
    if look != Look::RowValues {
        entrances.push(Step { at: Point::in_row(patch.x - 1, patch.row), heading: Heading::Right });
    }
    // On the right of a cell, an arrowhead would be taken for its link.
    if matches!(look, Look::TreeNode | Look::RowValues) {
        entrances.push(Step { at: Point::in_row(patch.right(), patch.row), heading: Heading::Left });
    }
    let columns = match look {
        Look::Box if patch.width > 2 => patch.x + 1..patch.right() - 1,
        _ => patch.x..patch.right(),
    };
    let is_row = matches!(look, Look::RowIndex | Look::RowValues);
    // Between two rows of a table an arrowhead parts them, so it is for when the side is taken.
    if !is_row || entrances.iter().all(|entrance| sheet.get(entrance.at) != Square::Free) {
        for x in columns {
            entrances.push(Step { at: Point { x, y: line_of(patch.row) - 1 }, heading: Heading::Down });
            if matches!(look, Look::Box | Look::TreeNode) {
                entrances.push(Step { at: Point { x, y: line_of(last_row) + 1 }, heading: Heading::Up });
            }
        }
    }
    entrances.retain(|entrance| sheet.get(entrance.at) == Square::Free);
    entrances
}

/// A line may meet `▴` and `▾` from the side, but `◂` and `▸` only from behind.
fn entrance_at(entrances: &[Step], step: Step) -> Option<Step> {
    let entrance = *entrances.iter().find(|entrance| entrance.at == step.at)?;
    let is_from_the_side = entrance.heading.is_vertical() && !step.heading.is_vertical();
    if entrance.heading == step.heading || is_from_the_side { Some(entrance) } else { None }
}

fn arrowhead_price(sheet: &Sheet, step: Step, entrance: Step) -> u32 {
    if step.heading != entrance.heading {
        CRAMPED_COST
    } else if sheet.is_used(step.at.y) {
        0
    } else {
        NEW_ROW_COST
    }
}

/// What it costs to go on from `step` to `next`, if a line may.
fn price(sheet: &Sheet, step: Step, next: Step) -> Option<u32> {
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
        let touches = [Heading::Left, Heading::Right].iter().any(|side| {
            let beside = side.from(next.at);
            beside.x < sheet.width() && sheet.get(beside) == Square::Text
        });
        price += if is_used { ROW_COST } else { 0 } + if touches { CRAMPED_COST } else { 0 };
    } else {
        price += 1 + if is_turn && !is_used { NEW_ROW_COST } else { 0 };
    }
    Some(price + if is_turn { TURN_COST } else { 0 })
}

fn draw(sheet: &mut Sheet, steps: &[Step], arrowhead: Heading, tone: Tone) {
    for pair in steps.windows(2) {
        let (step, next) = (pair[0], pair[1]);
        match sheet.get(step.at) {
            Square::Line { tone: other, .. } => {
                sheet.set(step.at, Square::Crossing(if step.heading.is_vertical() { tone } else { other }));
            }
            _ => sheet.join(step.at, step.heading.reversed().side() | next.heading.side(), tone),
        }
    }
    if let Some(last) = steps.last() {
        sheet.write(last.at, tone, arrowhead.arrowhead());
    }
}

/// The part of the sheet that one search may use, and what it has learnt of each step in it.
struct Field {
    corner: Point,
    width: usize,
    lines: usize,
    costs: Vec<u32>,
    /// The heading of the step before.
    came_by: Vec<Heading>,
}

impl Field {
    fn around(sheet: &Sheet, start: Point, Anchor { patch, .. }: Anchor) -> Self {
        let stray_lines = STRAY_ROWS * LINES_IN_A_ROW;
        let corner = Point {
            x: start.x.min(patch.x).saturating_sub(STRAY_COLUMNS),
            y: start.y.min(line_of(patch.row)).saturating_sub(stray_lines),
        };
        let width = (start.x.max(patch.right()) + STRAY_COLUMNS).min(sheet.width()) - corner.x;
        let lines = (start.y.max(line_of(patch.row)) + stray_lines).min(sheet.lines()) - corner.y;
        let steps = width * lines * Heading::ALL.len();
        Self { corner, width, lines, costs: vec![u32::MAX; steps], came_by: vec![Heading::Down; steps] }
    }

    fn number(&self, step: Step) -> Option<usize> {
        let x = step.at.x.checked_sub(self.corner.x)?;
        let y = step.at.y.checked_sub(self.corner.y)?;
        if x < self.width && y < self.lines {
            Some((y * self.width + x) * Heading::ALL.len() + step.heading as usize)
        } else {
            None
        }
    }

    fn step(&self, number: usize) -> Step {
        let square = number / Heading::ALL.len();
        let at = Point { x: self.corner.x + square % self.width, y: self.corner.y + square / self.width };
        Step { at, heading: Heading::ALL[number % Heading::ALL.len()] }
    }

    /// The steps from `first` to `last`.
    fn way_back(&self, last: Step, first: Step) -> Vec<Step> {
        let mut steps = vec![last];
        let mut step = last;
        while step != first
            && let Some(number) = self.number(step)
        {
            step = Step { at: step.heading.reversed().from(step.at), heading: self.came_by[number] };
            steps.push(step);
        }
        steps.reverse();
        steps
    }
}

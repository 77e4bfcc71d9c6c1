//! Where each pane goes, for a screen of any size.

use ratatui::layout::Constraint::{Fill, Length, Percentage};
use ratatui::layout::{Layout, Rect};

use crate::command::Pane;

pub const LEAST_WIDTH: u16 = 40;
pub const LEAST_HEIGHT: u16 = 12;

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
#[derive(Clone, Copy, Debug)]
pub struct Wishes {
    pub focus: Pane,
    pub is_zoomed: bool,
    /// The one of MICRO, HEAP and OUTPUT that shows when they cannot all.
    pub extra: Option<Pane>,
    /// The rows that the whole source would take.
    pub source_rows: u16,
    /// At an error or at the end, OUTPUT has the most to say.
    pub favours_output: bool,
}

pub fn is_roomy(body: Rect) -> bool {
    body.width >= 110 && body.height >= 25
}

pub fn source_width(body: Rect) -> u16 {
    if is_roomy(body) { body.width - side_widths(body).iter().sum::<u16>() } else { body.width * 11 / 20 }
}

fn side_widths(body: Rect) -> [u16; 2] {
    [(body.width * 4 / 15).clamp(30, 44), (body.width * 19 / 60).min(64)]
}

pub fn panes(body: Rect, wishes: Wishes) -> Vec<(Pane, Rect)> {
    if wishes.is_zoomed || wishes.focus == Pane::Unfold || body.width < 60 || body.height < 14 {
        return vec![(wishes.focus, body)];
    }
    let is_roomy = is_roomy(body);

    let register_rows = if is_roomy { 4 } else { 3 + 2 * u16::from(wishes.focus == Pane::Registers) };
    let [main, registers] = Layout::vertical([Fill(1), Length(register_rows)]).areas(body);
    // A short source leaves its room to the pane under it.
    let least_under = if is_roomy { 9 } else { 6 };
    let source_height = wishes.source_rows.saturating_add(2).clamp(6, main.height.saturating_sub(least_under).max(6));
    let split = |column: Rect| Layout::vertical([Length(source_height), Fill(1)]).areas::<2>(column);
    let mut placed = vec![(Pane::Registers, registers)];
    if is_roomy {
        let [code_width, stack_width] = side_widths(body);
        let [left, middle, right] = Layout::horizontal([Fill(1), Length(code_width), Length(stack_width)]).areas(main);
        let [source, heap] = split(left);
        let [code, micro] = Layout::vertical([Fill(1), Percentage(42)]).areas(middle);
        let [stack, output] =
            Layout::vertical([Fill(1), Percentage(if wishes.favours_output { 50 } else { 26 })]).areas(right);
        placed.extend([(Pane::Source, source), (Pane::Heap, heap), (Pane::Code, code), (Pane::Micro, micro)]);
        placed.extend([(Pane::Stack, stack), (Pane::Output, output)]);
    } else {
        let [left, right] = Layout::horizontal([Length(source_width(body)), Fill(1)]).areas(main);
        let [source, code] = split(left);
        let [stack, extra] =
            Layout::vertical([Fill(1), Percentage(if wishes.extra.is_some() { 50 } else { 0 })]).areas(right);
        placed.extend([(Pane::Source, source), (Pane::Code, code), (Pane::Stack, stack)]);
        placed.extend(wishes.extra.map(|pane| (pane, extra)));
    }
    placed
}

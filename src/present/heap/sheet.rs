//! The grid of squares that figures, names and lines are drawn on.

use unicode_width::UnicodeWidthStr;

use super::figure::Text;
use super::geometry::{DOWN, LEFT, LINES_IN_A_ROW, RIGHT, SheetPatch, SheetPoint, UP, line_of};
use crate::present::{Row, Tone};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Square {
    Free,
    /// Kept for the start of a line that is still to be found, or kept empty.
    Reserved,
    Text,
    Line {
        sides: u8,
        tone: Tone,
    },
    /// One line passes under another, which is the one that runs down.
    Crossing(Tone),
    /// The side or the inside of a box, between two of its rows.
    Wall(char),
}

#[derive(Clone)]
pub(super) struct HeapSheet {
    width: usize,
    squares: Vec<Square>,
    /// For each line, its texts.
    texts: Vec<Vec<Text>>,
    /// For each line, whether it holds more than lines that run down.
    is_used: Vec<bool>,
    /// Spare lines that would otherwise be left empty between two figures.
    offered: Vec<usize>,
}

impl HeapSheet {
    /// There are spare lines after the last row too.
    pub fn new(width: usize, rows: usize) -> Self {
        let lines = line_of(rows);
        let is_used = (0..lines).map(|y| y % LINES_IN_A_ROW == LINES_IN_A_ROW - 1).collect();
        Self {
            width,
            squares: vec![Square::Free; width * lines],
            texts: vec![Vec::new(); lines],
            is_used,
            offered: Vec::new(),
        }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn lines(&self) -> usize {
        self.texts.len()
    }

    pub fn is_used(&self, y: usize) -> bool {
        self.is_used[y]
    }

    pub fn keep(&mut self, y: usize) {
        self.is_used[y] = true;
    }

    pub fn offer(&mut self, y: usize) {
        self.offered.push(y);
    }

    /// Whether drawing on line `y` would make the drawing no higher.
    pub fn is_at_hand(&self, y: usize) -> bool {
        self.is_used[y] || self.offered.binary_search(&y).is_ok()
    }

    /// Beyond the edges all is taken.
    pub fn get(&self, SheetPoint { x, y }: SheetPoint) -> Square {
        if x < self.width && y < self.lines() { self.squares[y * self.width + x] } else { Square::Text }
    }

    pub fn set(&mut self, SheetPoint { x, y }: SheetPoint, square: Square) {
        if x < self.width && y < self.lines() {
            self.squares[y * self.width + x] = square;
        }
    }

    /// How many squares are free from `from` on to the right.
    pub fn room_from(&self, from: SheetPoint) -> usize {
        (from.x..self.width).take_while(|x| self.get(SheetPoint { x: *x, ..from }) == Square::Free).count()
    }

    /// How many squares are free on the left of `until`.
    pub fn room_before(&self, until: SheetPoint) -> usize {
        (0..until.x).rev().take_while(|x| self.get(SheetPoint { x: *x, ..until }) == Square::Free).count()
    }

    pub fn write(&mut self, at: SheetPoint, tone: Tone, text: &str) {
        if text.is_empty() {
            return;
        }
        for x in at.x..at.x + text.width() {
            self.set(SheetPoint { x, ..at }, Square::Text);
        }
        self.is_used[at.y] = true;
        self.texts[at.y].push(Text { at, tone, text: text.to_owned() });
    }

    pub fn wall(&mut self, patch: SheetPatch) {
        for y in line_of(patch.row)..line_of(patch.row + patch.rows - 1) {
            for x in patch.x..patch.right() {
                let is_side = x == patch.x || x + 1 == patch.right();
                self.set(SheetPoint { x, y }, Square::Wall(if is_side { '│' } else { ' ' }));
            }
        }
    }

    /// Keeps lines out of `patch`.
    pub fn fence(&mut self, patch: SheetPatch) {
        for y in line_of(patch.row)..=line_of(patch.row + patch.rows - 1) {
            for x in patch.x..patch.right() {
                if self.get(SheetPoint { x, y }) == Square::Free {
                    self.set(SheetPoint { x, y }, Square::Reserved);
                }
            }
        }
    }

    /// Draws straight from point to point, joining the lines that it meets.
    pub fn line(&mut self, points: &[SheetPoint], tone: Tone) {
        for pair in points.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            for x in from.x.min(to.x)..from.x.max(to.x) {
                self.join(SheetPoint { x, ..from }, RIGHT, tone);
                self.join(SheetPoint { x: x + 1, ..from }, LEFT, tone);
            }
            for y in from.y.min(to.y)..from.y.max(to.y) {
                self.join(SheetPoint { y, ..from }, DOWN, tone);
                self.join(SheetPoint { y: y + 1, ..from }, UP, tone);
            }
        }
    }

    pub fn join(&mut self, point: SheetPoint, more_sides: u8, tone: Tone) {
        let sides = match self.get(point) {
            Square::Free | Square::Reserved => more_sides,
            Square::Line { sides, .. } => sides | more_sides,
            Square::Text | Square::Crossing(_) | Square::Wall(_) => return,
        };
        self.set(point, Square::Line { sides, tone });
        self.is_used[point.y] |= sides & (LEFT | RIGHT) != 0;
    }

    pub fn row(&self, y: usize) -> Row {
        let mut texts: Vec<&Text> = self.texts[y].iter().collect();
        texts.sort_by_key(|text| text.at.x);
        let mut texts = texts.into_iter().peekable();
        let mut pieces = Pieces::default();
        let mut x = 0;
        while x < self.width {
            if let Some(text) = texts.next_if(|text| text.at.x <= x) {
                pieces.add(text.tone, &text.text);
                x += text.text.width();
                continue;
            }
            match self.get(SheetPoint { x, y }) {
                Square::Line { sides, tone } => pieces.add_glyph(tone, glyph(sides)),
                Square::Crossing(tone) => pieces.add_glyph(tone, '│'),
                Square::Wall(glyph) => pieces.add_glyph(Tone::Cell, glyph),
                Square::Free | Square::Reserved | Square::Text => pieces.add_glyph(Tone::Plain, ' '),
            }
            x += 1;
        }
        pieces.into_row()
    }

    /// A row that can be put above line `y` without breaking a line.
    pub fn filler(&self, y: usize) -> Row {
        let mut pieces = Pieces::default();
        for x in 0..self.width {
            match self.get(SheetPoint { x, y }) {
                Square::Line { sides, tone } if sides & UP != 0 => pieces.add_glyph(tone, '│'),
                Square::Crossing(tone) => pieces.add_glyph(tone, '│'),
                Square::Wall(glyph) => pieces.add_glyph(Tone::Cell, glyph),
                _ => pieces.add_glyph(Tone::Plain, ' '),
            }
        }
        pieces.into_row()
    }
}

/// The sides are `UP`, `DOWN`, `LEFT` and `RIGHT` from the lowest bit on.
fn glyph(sides: u8) -> char {
    [' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '┼'][usize::from(sides)]
}

/// The pieces of a row, with neighbours of one tone joined.
#[derive(Default)]
struct Pieces(Vec<(Tone, String)>);

impl Pieces {
    fn add(&mut self, tone: Tone, text: &str) {
        match self.0.last_mut() {
            Some((last_tone, last)) if *last_tone == tone => last.push_str(text),
            _ => self.0.push((tone, text.to_owned())),
        }
    }

    fn add_glyph(&mut self, tone: Tone, glyph: char) {
        self.add(tone, glyph.encode_utf8(&mut [0; 4]));
    }

    fn into_row(mut self) -> Row {
        self.0.pop_if(|(tone, text)| *tone == Tone::Plain && text.trim().is_empty());
        self.0.into_iter().fold(Row::default(), |row, (tone, text)| row.and(tone, text))
    }
}

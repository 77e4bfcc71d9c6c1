//! Squares of the sheet, and the ways from one to the next.

/// Above each row of boxes lie three spare lines, for names and for lines to run along. Those left unused are dropped.
pub(super) const LINES_IN_A_ROW: usize = 4;

/// The sides by which a line leaves a square.
pub(super) const UP: u8 = 1;
pub(super) const DOWN: u8 = 2;
pub(super) const LEFT: u8 = 4;
pub(super) const RIGHT: u8 = 8;

/// The line of the sheet that the boxes of `row` stand on.
pub(super) fn line_of(row: usize) -> usize {
    row * LINES_IN_A_ROW + LINES_IN_A_ROW - 1
}

/// A column and a line of the sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SheetPoint {
    pub x: usize,
    pub y: usize,
}

impl SheetPoint {
    pub fn in_row(x: usize, row: usize) -> Self {
        Self { x, y: line_of(row) }
    }

    pub fn moved(self, columns: usize, rows: usize) -> Self {
        Self { x: self.x + columns, y: self.y + rows * LINES_IN_A_ROW }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Up,
    Down,
    Left,
    Right,
}

impl Heading {
    pub const ALL: [Heading; 4] = [Heading::Up, Heading::Down, Heading::Left, Heading::Right];

    pub fn side(self) -> u8 {
        [UP, DOWN, LEFT, RIGHT][self as usize]
    }

    pub fn arrowhead(self) -> &'static str {
        ["▴", "▾", "◂", "▸"][self as usize]
    }

    pub fn reversed(self) -> Heading {
        [Heading::Down, Heading::Up, Heading::Right, Heading::Left][self as usize]
    }

    pub fn is_vertical(self) -> bool {
        matches!(self, Heading::Up | Heading::Down)
    }

    /// Off the top or the left, it gives a point that is far outside the sheet.
    pub fn advance(self, SheetPoint { x, y }: SheetPoint) -> SheetPoint {
        match self {
            Heading::Up => SheetPoint { x, y: y.wrapping_sub(1) },
            Heading::Down => SheetPoint { x, y: y + 1 },
            Heading::Left => SheetPoint { x: x.wrapping_sub(1), y },
            Heading::Right => SheetPoint { x: x + 1, y },
        }
    }
}

/// A square, and the way that a line enters it or an arrowhead in it points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct RouteStep {
    pub at: SheetPoint,
    pub heading: Heading,
}

/// Columns of one or more rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SheetPatch {
    pub x: usize,
    pub row: usize,
    pub width: usize,
    pub rows: usize,
}

impl SheetPatch {
    pub fn right(self) -> usize {
        self.x + self.width
    }

    pub fn moved(self, columns: usize, rows: usize) -> Self {
        Self { x: self.x + columns, row: self.row + rows, ..self }
    }
}

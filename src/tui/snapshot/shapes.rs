//! Lines, arrowheads and blocks as SVG paths. As glyphs they would not meet in every font.

/// The size of a cell, in pixels.
pub const WIDTH: usize = 9;
pub const HEIGHT: usize = 18;

/// Where in a cell its lines cross.
const CROSSING_X: usize = 4;
const CROSSING_Y: usize = 9;

/// The thickness, in pixels, of a character's arms to the left, up, to the right and down.
#[rustfmt::skip]
const ARMS: [(&str, [usize; 4]); 38] = [
    ("─", [1, 0, 1, 0]), ("│", [0, 1, 0, 1]), ("┼", [1, 1, 1, 1]),
    ("┌", [0, 0, 1, 1]), ("┐", [1, 0, 0, 1]), ("└", [0, 1, 1, 0]), ("┘", [1, 1, 0, 0]),
    ("├", [0, 1, 1, 1]), ("┤", [1, 1, 0, 1]), ("┬", [1, 0, 1, 1]), ("┴", [1, 1, 1, 0]),
    ("╴", [1, 0, 0, 0]), ("╵", [0, 1, 0, 0]), ("╶", [0, 0, 1, 0]), ("╷", [0, 0, 0, 1]),
    ("━", [2, 0, 2, 0]), ("┃", [0, 2, 0, 2]), ("╋", [2, 2, 2, 2]),
    ("┏", [0, 0, 2, 2]), ("┓", [2, 0, 0, 2]), ("┗", [0, 2, 2, 0]), ("┛", [2, 2, 0, 0]),
    ("┣", [0, 2, 2, 2]), ("┫", [2, 2, 0, 2]), ("┳", [2, 0, 2, 2]), ("┻", [2, 2, 2, 0]),
    ("╸", [2, 0, 0, 0]), ("╹", [0, 2, 0, 0]), ("╺", [0, 0, 2, 0]), ("╻", [0, 0, 0, 2]),
    ("╂", [1, 2, 1, 2]), ("┠", [0, 2, 1, 2]), ("┨", [1, 2, 0, 2]),
    ("┿", [2, 1, 2, 1]), ("┝", [0, 1, 2, 1]), ("┥", [2, 1, 0, 1]), ("┯", [2, 0, 2, 1]), ("┷", [2, 1, 2, 0]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Paint {
    Fill,
    /// One pixel wide.
    Stroke,
}

/// Whether several of `symbol` side by side are one long shape.
pub fn stretches(symbol: &str) -> bool {
    matches!(symbol, "─" | "━" | "▀") || eighths("▁▂▃▄▅▆▇█", symbol).is_some()
}

/// The path of `symbol`, stretched over `columns`, in the cell whose corner is at `x` and `y`.
pub fn shape(symbol: &str, x: usize, y: usize, columns: usize) -> Option<(Paint, String)> {
    let width = WIDTH * columns;
    if let Some((_, arms)) = ARMS.iter().find(|(known, _)| *known == symbol) {
        return Some((Paint::Fill, lines(*arms, x, y, width)));
    }
    if let Some(eighths) = eighths("▁▂▃▄▅▆▇█", symbol) {
        let height = HEIGHT * eighths / 8;
        return Some((Paint::Fill, rectangle(x, y + HEIGHT - height, width, height)));
    }
    if let Some(eighths) = eighths("▏▎▍▌▋▊▉", symbol) {
        return Some((Paint::Fill, rectangle(x, y, WIDTH * eighths / 8, HEIGHT)));
    }
    let (paint, path) = match symbol {
        "▀" => return Some((Paint::Fill, rectangle(x, y, width, HEIGHT / 2))),
        "▐" => (Paint::Fill, "m4 0h5v18h-5z"),
        "▸" => (Paint::Fill, "m0 6l8 3.5l-8 3.5z"),
        "◂" => (Paint::Fill, "m9 6v7l-8-3.5z"),
        "▴" => (Paint::Fill, "m1 13l3.5-7l3.5 7z"),
        "▾" => (Paint::Fill, "m1 6h7l-3.5 7z"),
        "╭" => (Paint::Stroke, "m9 9.5q-4.5 0-4.5 4.5v4"),
        "╮" => (Paint::Stroke, "m0 9.5q4.5 0 4.5 4.5v4"),
        "╰" => (Paint::Stroke, "m9 9.5q-4.5 0-4.5-4.5v-5"),
        "╯" => (Paint::Stroke, "m0 9.5q4.5 0 4.5-4.5v-5"),
        "╱" => (Paint::Stroke, "m9 0l-9 18"),
        "╲" => (Paint::Stroke, "l9 18"),
        "┄" | "╌" | "┈" => (Paint::Stroke, "m0 9.5h2m1 0h2m1 0h2"),
        "┆" | "╎" | "┊" => (Paint::Stroke, "m4.5 1v4m0 2v4m0 2v4"),
        _ => return None,
    };
    Some((paint, format!("M{x} {y}{path}")))
}

/// How many eighths of a cell `symbol` fills, if it is one of these growing `blocks`.
fn eighths(blocks: &str, symbol: &str) -> Option<usize> {
    blocks.chars().position(|block| symbol.starts_with(block)).map(|index| index + 1)
}

pub fn rectangle(x: usize, y: usize, width: usize, height: usize) -> String {
    format!("M{x} {y}h{width}v{height}h-{width}z")
}

/// Opposite arms have one thickness, so there are at most two bars.
fn lines([left, up, right, down]: [usize; 4], x: usize, y: usize, width: usize) -> String {
    let across = left.max(right);
    let upright = up.max(down);
    let mut path = String::new();
    if across > 0 {
        let start = if left > 0 { 0 } else { CROSSING_X };
        let end = if right > 0 { width } else { CROSSING_X + upright.max(1) };
        path += &rectangle(x + start, y + CROSSING_Y, end - start, across);
    }
    if upright > 0 {
        let start = if up > 0 { 0 } else { CROSSING_Y };
        let end = if down > 0 { HEIGHT } else { CROSSING_Y + across.max(1) };
        path += &rectangle(x + CROSSING_X, y + start, upright, end - start);
    }
    path
}

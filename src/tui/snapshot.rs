//! A screen as plain text or as SVG.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::theme::{NAMED, rgb_of};

/// Of a cell, in pixels. They fit DejaVu Sans Mono and Menlo at this size; other fonts are stretched to them.
const FONT_SIZE: usize = 15;
const WIDTH: usize = 9;
const HEIGHT: usize = 18;
const PADDING: usize = 10;

/// The cells of each row with their columns, less those that a wide character covers.
fn rows(buffer: &Buffer) -> impl Iterator<Item = Vec<(usize, &Cell)>> {
    buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(|row| {
        let next = |column: &usize| Some(column + row.get(*column)?.symbol().width().max(1));
        std::iter::successors(Some(0), next).filter_map(|column| Some((column, row.get(column)?))).collect()
    })
}

pub fn text(buffer: &Buffer) -> String {
    let line = |row: Vec<(usize, &Cell)>| {
        row.iter().map(|(_, cell)| cell.symbol()).collect::<String>().trim_end().to_owned() + "\n"
    };
    rows(buffer).map(line).collect()
}

fn hex(colour: Color, default: &str) -> String {
    let named = NAMED.iter().position(|named| *named == colour).map(|index| index as u8);
    let anstyle::RgbColor(red, green, blue) = match (colour, named) {
        (Color::Rgb(red, green, blue), _) => anstyle::RgbColor(red, green, blue),
        (Color::Indexed(index), _) | (_, Some(index)) => rgb_of(index),
        _ => return default.to_owned(),
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The ink and the paper.
fn colours(cell: &Cell) -> (String, String) {
    let (ink, paper) = (hex(cell.fg, "#d8d8d8"), hex(cell.bg, "#101010"));
    if cell.modifier.contains(Modifier::REVERSED) { (paper, ink) } else { (ink, paper) }
}

fn escape(text: &str) -> String {
    let is_allowed = |character: &char| !matches!(character, '\u{fffe}' | '\u{ffff}');
    let text: String =
        text.chars().map(|character| if is_allowed(&character) { character } else { '\u{fffd}' }).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// Lines and blocks are drawn, since as glyphs they would not meet in every font. The path starts at the cell's corner.
fn shape(symbol: &str, count: usize) -> Option<(String, &'static str)> {
    let (length, thin, thick) = (WIDTH * count, "1", "2");
    if let Some(eighths) = "▁▂▃▄▅▆▇█".chars().position(|block| symbol.starts_with(block)) {
        let tall = HEIGHT * (eighths + 1) / 8;
        return Some((format!("m0 {}h{length}v{tall}h-{length}z", HEIGHT - tall), ""));
    }
    let repeated = |part: &str| part.repeat(count);
    Some(match symbol {
        "─" | "━" => (format!("m0 9.5h{length}"), if symbol == "─" { thin } else { thick }),
        "│" | "┃" => (repeated("m4.5 0v18m4.5-18"), if symbol == "│" { thin } else { thick }),
        _ if count > 1 => return None,
        "╭" => ("m9 9.5q-4.5 0-4.5 4.5v4".to_owned(), thin),
        "╮" => ("m0 9.5q4.5 0 4.5 4.5v4".to_owned(), thin),
        "╰" => ("m9 9.5q-4.5 0-4.5-4.5v-5".to_owned(), thin),
        "╯" => ("m0 9.5q4.5 0 4.5-4.5v-5".to_owned(), thin),
        "┏" => ("m9 9.5h-4.5v8.5".to_owned(), thick),
        "┓" => ("m0 9.5h4.5v8.5".to_owned(), thick),
        "┗" | "└" => ("m9 9.5h-4.5v-9.5".to_owned(), if symbol == "└" { thin } else { thick }),
        "┛" => ("m0 9.5h4.5v-9.5".to_owned(), thick),
        "├" => ("m4.5 0v18m0-8.5h4.5".to_owned(), thin),
        _ => return None,
    })
}

fn run_element(x: usize, y: usize, run: &[(usize, &Cell)]) -> String {
    let (first, (ink, _)) = (run[0].1, colours(run[0].1));
    let looks = [
        (Modifier::BOLD, " font-weight=\"bold\""),
        (Modifier::ITALIC, " font-style=\"italic\""),
        (Modifier::UNDERLINED, " text-decoration=\"underline\""),
        (Modifier::DIM, " opacity=\"0.6\""),
    ];
    let look: String =
        looks.iter().filter(|(modifier, _)| first.modifier.contains(*modifier)).map(|(_, look)| *look).collect();
    let text: String = run.iter().map(|(_, cell)| cell.symbol()).collect();
    let x = x + WIDTH * (text.len() - text.trim_start_matches(' ').len());
    match (shape(first.symbol(), run.len()), text.trim_matches(' ')) {
        (_, "") => String::new(),
        (Some((path, "")), _) => format!("<path d=\"M{x} {y}{path}\" fill=\"{ink}\"/>"),
        (Some((path, width)), _) => {
            format!("<path d=\"M{x} {y}{path}\" fill=\"none\" stroke=\"{ink}\" stroke-width=\"{width}\"/>")
        }
        (None, text) => {
            let length = WIDTH * text.width();
            format!(
                "<text x=\"{x}\" y=\"{}\" textLength=\"{length}\" fill=\"{ink}\"{look}>{}</text>",
                y + 14,
                escape(text)
            )
        }
    }
}

pub fn svg(buffer: &Buffer) -> String {
    let size = |cells: u16, each: usize| usize::from(cells) * each + 2 * PADDING;
    let (width, height) = (size(buffer.area.width, WIDTH), size(buffer.area.height, HEIGHT));
    // The narration's margin has the screen's own background.
    let margin = buffer.content.chunks(usize::from(buffer.area.width).max(1)).rev().nth(2).map(|row| &row[0]);
    let background = margin.or(buffer.content.last()).map(|cell| colours(cell).1).unwrap_or_default();
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"{FONT_SIZE}\" xml:space=\"preserve\">\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"6\" fill=\"{background}\"/>\n"
    );
    for (index, row) in rows(buffer).enumerate() {
        let (x_of, y) = (|column: usize| PADDING + WIDTH * column, PADDING + HEIGHT * index);
        for run in row.chunk_by(|(_, one), (_, other)| colours(one).1 == colours(other).1) {
            let (paper, length) =
                (colours(run[0].1).1, WIDTH * run.iter().map(|(_, cell)| cell.symbol().width()).sum::<usize>());
            if paper != background {
                svg += &format!(
                    "<rect x=\"{}\" y=\"{y}\" width=\"{length}\" height=\"{HEIGHT}\" fill=\"{paper}\"/>",
                    x_of(run[0].0)
                );
            }
        }
        // Each character outside ASCII is placed by itself, since its width depends on the font.
        let joins = |(_, one): &(usize, &Cell), (_, other): &(usize, &Cell)| {
            let is_line = one.symbol() == other.symbol() && shape(one.symbol(), 2).is_some();
            one.style() == other.style() && (is_line || one.symbol().is_ascii() && other.symbol().is_ascii())
        };
        svg.extend(row.chunk_by(joins).map(|run| run_element(x_of(run[0].0), y, run)));
        svg.push('\n');
    }
    svg + "</svg>\n"
}

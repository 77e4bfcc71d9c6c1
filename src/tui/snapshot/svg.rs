//! Writes the marks of a screen as SVG.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::marks::{Mark, PADDING, Rgb, backdrop, marks};
use super::shapes::{HEIGHT, Paint, WIDTH};

/// In pixels. It fits DejaVu Sans Mono and Menlo to a cell; other fonts are spaced to fit.
const FONT_SIZE: usize = 15;
/// How far below the top of a cell its letters stand.
const BASELINE: usize = 14;

pub fn svg(buffer: &Buffer) -> String {
    let backdrop = backdrop(buffer);
    picture(buffer.area, backdrop, &elements(marks(buffer, backdrop)))
}

/// The whole picture of a screen of this `area`, around its `content`.
pub fn picture(area: Rect, backdrop: Rgb, content: &str) -> String {
    let width = usize::from(area.width) * WIDTH + 2 * PADDING;
    let height = usize::from(area.height) * HEIGHT + 2 * PADDING;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" \
         font-size=\"{FONT_SIZE}\" style=\"font-variant-ligatures:none\">\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"6\" fill=\"{backdrop}\"/>\n{content}</svg>\n"
    )
}

/// Shapes of one colour become one path, which shows no seams at any scale.
pub fn elements(mut marks: Vec<Mark>) -> String {
    marks.sort();
    let mut svg = String::new();
    for alike in marks.chunk_by(|one, next| enclosure(one) == enclosure(next)) {
        let (opening, closing) = enclosure(&alike[0]);
        svg += &opening;
        svg.extend(alike.iter().map(content));
        svg += closing;
    }
    svg
}

/// What stands before and after all the marks that look like `mark`.
fn enclosure(mark: &Mark) -> (String, &'static str) {
    match mark {
        Mark::Background { paper: colour, .. } | Mark::Shape { paint: Paint::Fill, ink: colour, .. } => {
            (format!("<path fill=\"{colour}\" d=\""), "\"/>\n")
        }
        Mark::Shape { paint: Paint::Stroke, ink, .. } => {
            (format!("<path fill=\"none\" stroke=\"{ink}\" d=\""), "\"/>\n")
        }
        Mark::Words { lettering, .. } => {
            let bold = if lettering.is_bold { " font-weight=\"bold\"" } else { "" };
            let italic = if lettering.is_italic { " font-style=\"italic\"" } else { "" };
            (format!("<g fill=\"{}\"{bold}{italic}>", lettering.ink), "</g>\n")
        }
    }
}

fn content(mark: &Mark) -> String {
    match mark {
        Mark::Background { path, .. } | Mark::Shape { path, .. } => path.clone(),
        Mark::Words { y, x, width, text, .. } => {
            let place = if !text.is_ascii() {
                format!("x=\"{}.{}\" text-anchor=\"middle\"", x + width / 2, 5 * (width % 2))
            } else if text.len() > 1 {
                format!("x=\"{x}\" textLength=\"{width}\"")
            } else {
                format!("x=\"{x}\"")
            };
            format!("<text y=\"{}\" {place}>{}</text>", y + BASELINE, escape(text))
        }
    }
}

/// As the text of an XML or HTML element.
pub fn escape(text: &str) -> String {
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_keep_their_columns_without_relying_on_spaces() {
        let picture = svg(&Buffer::with_lines([" a b   cd 漢 e"]));
        for element in [
            "x=\"19\" textLength=\"27\">a b<",
            "x=\"73\" textLength=\"18\">cd<",
            "x=\"109.0\" text-anchor=\"middle\">漢<",
            "x=\"127\">e<",
        ] {
            assert!(picture.contains(element), "no {element} in {picture}");
        }
    }

    #[test]
    fn lines_and_blocks_are_shapes_that_reach_the_edges_of_their_cells() {
        let picture = svg(&Buffer::with_lines(["┌──┬▸", "└██┘▌"]));
        assert!(!picture.contains("<text"), "{picture}");
        // The corner ends at 19, where the line begins; that ends at 37, where the junction begins.
        for path in ["M14 19h5v1h-5z", "M19 19h18v1h-18z", "M37 19h9v1h-9z", "M19 28h18v18h-18z"] {
            assert!(picture.contains(path), "no {path} in {picture}");
        }
    }
}

//! Writes the marks of a screen as SVG.

use std::collections::BTreeMap;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::marks::{Mark, PADDING, Rgb, backdrop, marks};
use super::shapes::{HEIGHT, Paint, WIDTH};

/// In pixels. It fits DejaVu Sans Mono and Menlo to a cell; other fonts are spaced to fit.
const FONT_SIZE: usize = 15;
/// How far below the top of a cell its letters stand.
pub const BASELINE: usize = 14;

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
    for alike in marks.chunk_by(|one, next| is_text(one) == is_text(next) && attributes(one) == attributes(next)) {
        let look: String = attributes(&alike[0]).iter().map(|(name, value)| format!(" {name}=\"{value}\"")).collect();
        let content: String = alike.iter().map(content).collect();
        if is_text(&alike[0]) {
            svg += &format!("<g{look}>{content}</g>\n");
        } else {
            svg += &format!("<path{look} d=\"{content}\"/>\n");
        }
    }
    svg
}

fn is_text(mark: &Mark) -> bool {
    matches!(mark, Mark::Words { .. })
}

/// SVG attributes, by name.
pub type Attributes = BTreeMap<&'static str, String>;

pub fn attributes(mark: &Mark) -> Attributes {
    match mark {
        Mark::Background { paper: colour, .. } | Mark::Shape { paint: Paint::Fill, ink: colour, .. } => {
            Attributes::from([("fill", colour.to_string())])
        }
        Mark::Shape { paint: Paint::Stroke, ink, .. } => {
            Attributes::from([("fill", "none".to_owned()), ("stroke", ink.to_string())])
        }
        Mark::Words { lettering, .. } => {
            let mut look = Attributes::from([("fill", lettering.ink.to_string())]);
            if lettering.is_bold {
                look.insert("font-weight", "bold".to_owned());
            }
            if lettering.is_italic {
                look.insert("font-style", "italic".to_owned());
            }
            look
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

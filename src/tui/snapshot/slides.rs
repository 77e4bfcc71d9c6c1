//! A film as one web page that needs no other file. Its script draws each screen from the marks.

use serde_json::{Value, json};

use super::film::Film;
use super::marks::Mark;
use super::svg::{Attributes, BASELINE, attributes, elements, escape, picture};

pub fn slides(film: &Film, title: &str) -> String {
    let mut looks: Vec<Attributes> = Vec::new();
    let mut marks: Vec<Value> = Vec::new();
    for (mark, appearances) in film.marks() {
        // Marks that look alike come together.
        let look = attributes(mark);
        if looks.last() != Some(&look) {
            looks.push(look);
        }
        let look = looks.len() - 1;
        let screens: Vec<usize> = appearances.iter().flat_map(|range| [range.start, range.end]).collect();
        marks.push(match mark {
            Mark::Background { path, .. } | Mark::Shape { path, .. } => json!([screens, look, path]),
            Mark::Words { text, x, y, width, .. } => json!([screens, look, text, x, y + BASELINE, width]),
        });
    }
    let data = json!({ "sentences": film.sentences(), "looks": looks, "marks": marks });
    format!(
        include_str!("slides.html"),
        title = escape(title),
        backdrop = film.backdrop(),
        scheme = if film.backdrop().is_dark() { "dark" } else { "light" },
        style = include_str!("slides.css"),
        first_screen = picture(film.area(), film.backdrop(), &elements(film.marks_on(0))),
        first_sentence = escape(film.sentences().first().map_or("", String::as_str)),
        screens = film.screens(),
        // With no `<` in it, nothing in the data can end the element that holds it.
        data = data.to_string().replace('<', "\\u003c"),
        script = include_str!("slides.js"),
    )
}

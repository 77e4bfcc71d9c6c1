//! A film as an SVG picture that plays by itself. It has no script, so it also plays where a page shows it as an image.

use std::collections::BTreeMap;

use super::film::Film;
use super::marks::Mark;
use super::svg::{elements, picture};

/// How long each screen stays.
const SECONDS: f64 = 1.5;

pub fn animation(film: &Film) -> String {
    // Marks that come and go together share a group. The key puts all the backgrounds under all the rest.
    let mut groups: BTreeMap<(bool, Vec<bool>), Vec<Mark>> = BTreeMap::new();
    for (mark, appearances) in film.marks() {
        let mut is_shown = vec![false; film.screens()];
        for screens in appearances {
            is_shown[screens.clone()].fill(true);
        }
        let is_ink = !matches!(mark, Mark::Background { .. });
        groups.entry((is_ink, is_shown)).or_default().push(mark.clone());
    }
    let mut content = String::new();
    for ((_, is_shown), marks) in groups {
        if is_shown.contains(&false) {
            content += &timed(&is_shown, &elements(marks));
        } else {
            content += &elements(marks);
        }
    }
    picture(film.area(), film.backdrop(), &content)
}

/// A viewer that does not play shows the last screen.
fn timed(is_shown: &[bool], content: &str) -> String {
    let display = |is_shown: bool| if is_shown { "inline" } else { "none" };
    let mut values = Vec::new();
    let mut times = Vec::new();
    for (screen, now) in is_shown.iter().enumerate() {
        if screen == 0 || is_shown[screen - 1] != *now {
            values.push(display(*now));
            times.push(format!("{:.4}", screen as f64 / is_shown.len() as f64));
        }
    }
    format!(
        "<g display=\"{}\"><animate attributeName=\"display\" values=\"{}\" keyTimes=\"{}\" dur=\"{}s\" \
         calcMode=\"discrete\" repeatCount=\"indefinite\"/>\n{content}</g>\n",
        display(is_shown[is_shown.len() - 1]),
        values.join(";"),
        times.join(";"),
        SECONDS * is_shown.len() as f64,
    )
}

#[cfg(test)]
mod tests {
    use ratatui::buffer::Buffer;

    use super::*;

    #[test]
    fn a_mark_is_shown_while_its_screens_last() {
        let mut film = Film::default();
        for line in ["k  a", "k  b", "k  b", "k  a"] {
            film.add(&Buffer::with_lines([line]), String::new());
        }
        let picture = animation(&film);
        let groups: Vec<&str> = picture.split("<g display=").collect();
        let group_of = |letter: &str| groups.iter().find(|group| group.contains(&format!(">{letter}<"))).unwrap();
        assert!(group_of("a").contains("\"inline;none;inline\" keyTimes=\"0.0000;0.2500;0.7500\" dur=\"6s\""));
        // Without this, browsers ignore times that do not end in 1.
        assert!(group_of("a").contains("calcMode=\"discrete\""));
        assert!(group_of("b").starts_with("\"none\"") && group_of("b").contains("\"none;inline;none\""));
        assert_eq!((groups.len(), picture.matches(">k<").count()), (3, 1));
    }
}

//! A series of screens. One step changes little, so each mark is kept once, with the screens that show it.

use std::collections::BTreeMap;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::marks::{Mark, Rgb, backdrop, marks};

/// Stretches of screens, in order. Screens count from 0.
pub type Appearances = Vec<Range<usize>>;

#[derive(Debug, Default)]
pub struct Film {
    /// These two are those of the first screen.
    area: Rect,
    backdrop: Rgb,
    marks: BTreeMap<Mark, Appearances>,
    sentences: Vec<String>,
}

impl Film {
    pub const MOST_SCREENS: usize = 1000;

    pub fn add(&mut self, buffer: &Buffer, sentence: String) {
        let screen = self.screens();
        if screen == 0 {
            self.area = buffer.area;
            self.backdrop = backdrop(buffer);
        }
        for mark in marks(buffer, self.backdrop) {
            let appearances = self.marks.entry(mark).or_default();
            match appearances.last_mut() {
                Some(latest) if latest.end >= screen => latest.end = screen + 1,
                _ => appearances.push(screen..screen + 1),
            }
        }
        self.sentences.push(sentence);
    }

    pub fn screens(&self) -> usize {
        self.sentences.len()
    }

    pub(super) fn area(&self) -> Rect {
        self.area
    }

    pub(super) fn backdrop(&self) -> Rgb {
        self.backdrop
    }

    pub(super) fn sentences(&self) -> &[String] {
        &self.sentences
    }

    /// In the order in which they are painted.
    pub(super) fn marks(&self) -> impl Iterator<Item = (&Mark, &Appearances)> {
        self.marks.iter()
    }

    pub(super) fn marks_on(&self, screen: usize) -> Vec<Mark> {
        let shown = self.marks().filter(|(_, appearances)| appearances.iter().any(|range| range.contains(&screen)));
        shown.map(|(mark, _)| mark.clone()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_screen_comes_back_as_it_went_in() {
        let screens = ["a  b ─", "a  c ─", "a  b │", "      "].map(|line| Buffer::with_lines([line]));
        let mut film = Film::default();
        for screen in &screens {
            film.add(screen, String::new());
        }
        for (index, screen) in screens.iter().enumerate() {
            let mut expected = marks(screen, film.backdrop());
            expected.sort();
            assert_eq!(film.marks_on(index), expected);
        }
        assert_eq!(film.marks().count(), 5);
    }
}

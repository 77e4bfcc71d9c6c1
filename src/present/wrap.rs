//! Breaks a line that is too wide into rows. Sentences, output and source text are all wrapped here.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::{Row, Tone};

/// The place before a character, from the worst for a break to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Seam {
    InsideToken,
    /// Between tokens that read as one thing, as in `f(` or `x;`.
    InsidePhrase,
    BetweenTokens,
    BetweenWords,
}

/// What wrapping needs to know of one character.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub seam: Seam,
    pub columns: usize,
    /// A space may hang over the edge, unseen.
    pub may_hang: bool,
}

/// The index at which each row starts. The rows after the first have `indent` columns less than `width`.
pub fn row_starts(line: &[Extent], width: usize, indent: usize) -> Vec<usize> {
    let later_width = width.saturating_sub(indent);
    let mut starts = vec![0];
    let mut start = 0;
    loop {
        let rest = &line[start..];
        let full = fitting(rest, if start == 0 { width } else { later_width });
        if full == rest.len() {
            return starts;
        }
        start += best_break(rest, full, later_width);
        starts.push(start);
    }
}

/// How many characters fit in `width`. The first always does, so that wrapping comes to an end.
fn fitting(line: &[Extent], width: usize) -> usize {
    let mut columns = 0;
    for (index, extent) in line.iter().enumerate() {
        columns += extent.columns;
        if columns > width && !extent.may_hang && index > 0 {
            return index;
        }
    }
    line.len()
}

/// Where to end a row that has room for the first `full` characters of `line`.
fn best_break(line: &[Extent], full: usize, later_width: usize) -> usize {
    for seam in [Seam::BetweenWords, Seam::BetweenTokens, Seam::InsidePhrase] {
        let Some(index) = (1..=full).rev().find(|index| line[*index].seam >= seam) else { continue };
        let wastes_the_row = seam == Seam::BetweenWords && index <= full / 2;
        if !wastes_the_row && can_end_well(&line[index..], later_width, seam.min(Seam::BetweenTokens)) {
            return index;
        }
    }
    // The token must be cut anyway, so it may as well fill this row.
    full
}

/// Whether a row that starts `line` can end at a seam as good as `least`.
fn can_end_well(line: &[Extent], width: usize, least: Seam) -> bool {
    let full = fitting(line, width);
    full == line.len() || line[1..=full].iter().any(|extent| extent.seam >= least)
}

/// `row` as rows of at most `width` columns, broken at spaces. Those after the first begin with `indent` spaces.
/// Every row keeps the link, and the first keeps what is set aside.
pub fn wrap(row: &Row, width: usize, indent: usize) -> Vec<Row> {
    let indent = indent.min(width / 2);
    let mut characters: Vec<(Tone, &str)> = Vec::new();
    let mut extents = Vec::new();
    let mut follows_space = false;
    for (tone, text) in &row.pieces {
        for character in text.graphemes(true) {
            let is_space = character == " ";
            let seam = if follows_space && !is_space { Seam::BetweenWords } else { Seam::InsideToken };
            extents.push(Extent { seam, columns: character.width(), may_hang: is_space });
            characters.push((*tone, character));
            follows_space = is_space;
        }
    }
    let starts = row_starts(&extents, width, indent);
    let mut rows = Vec::new();
    for (index, start) in starts.iter().enumerate() {
        let mut part = &characters[*start..starts.get(index + 1).copied().unwrap_or(characters.len())];
        while let [rest @ .., (_, " ")] = part {
            part = rest;
        }
        let mut wrapped = Row { link: row.link.clone(), stands_out: row.stands_out, ..Row::default() };
        if index == 0 {
            wrapped.aside = row.aside.clone();
        } else if indent > 0 {
            wrapped.pieces.push((Tone::Plain, " ".repeat(indent)));
        }
        for run in part.chunk_by(|one, next| one.0 == next.0) {
            wrapped.pieces.push((run[0].0, run.iter().map(|(_, character)| *character).collect()));
        }
        rows.push(wrapped);
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wrapped(text: &str, width: usize, indent: usize) -> Vec<String> {
        wrap(&Row::new(Tone::Plain, text), width, indent).iter().map(|row| row.text(0)).collect()
    }

    #[test]
    fn rows_break_at_spaces_and_only_a_word_too_wide_is_cut() {
        assert_eq!(wrapped("one two three four", 7, 0), ["one two", "three", "four"]);
        assert_eq!(wrapped("a consequence of it", 13, 2), ["a consequence", "  of it"]);
        assert_eq!(wrapped("a consequence", 12, 0), ["a", "consequence"]);
        assert_eq!(wrapped("is 0123456789", 6, 0), ["is 012", "345678", "9"]);
        assert_eq!(wrapped("漢字漢", 5, 0), ["漢字", "漢"]);
        assert_eq!(wrapped("", 5, 0), [""]);
    }

    #[test]
    fn tones_carry_over_a_break() {
        let rows = wrap(&Row::new(Tone::Name, "x = ").and(Tone::Value, "[1, 2]"), 7, 0);
        assert_eq!(rows, [Row::new(Tone::Name, "x = ").and(Tone::Value, "[1,"), Row::new(Tone::Value, "2]")]);
    }

    #[test]
    fn any_text_fits_and_loses_only_spaces() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let text: String = (0..random.usize(..60)).map(|_| random.choice(['a', 'b', '漢', ' ']).unwrap()).collect();
            let width = random.usize(4..20);
            let rows = wrapped(&text, width, random.usize(..6));
            assert!(rows.iter().all(|row| row.width() <= width), "{rows:?} in {width}");
            assert_eq!(rows.concat().replace(' ', ""), text.replace(' ', ""));
        }
    }
}

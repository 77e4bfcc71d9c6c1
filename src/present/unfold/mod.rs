//! UNFOLD's lines as rows: fitted to a pane, or whole as text.

mod fit;
mod frames;
mod notes;

use unicode_width::UnicodeWidthStr;

pub use self::frames::FrameSpeller;
use super::row::Piece;
use super::waiting::CUT;
use super::wrap;
use super::{Link, Row, Tone};
use crate::debugger::{Unfolding, WHOLE_VALUE};
use crate::inspect::unfold::UnfoldLine;
use crate::inspect::{Callee, RunState, Situation};
use crate::text::brief;

/// The columns of the mark for the present line and of the `=`.
const GUTTER: usize = 3;
const NOTE_GAP: usize = 2;

fn equals(line: &UnfoldLine) -> &'static str {
    if line.begins { "  " } else { "= " }
}

fn width_of(pieces: &[Piece]) -> usize {
    pieces.iter().map(|(_, text)| text.width()).sum()
}

/// The line as an expression, with each value whole up to `value_width` columns. Its notes are a comment.
pub fn unfold_text(line: &UnfoldLine, value_width: usize) -> String {
    let joined = |pieces: Vec<Piece>| pieces.into_iter().map(|(_, text)| text).collect::<String>();
    let mut text = equals(line).to_owned() + &joined(fit::whole(line, value_width));
    if !line.notes.is_empty() {
        let notes = joined(notes::whole(line));
        text += &format!("  /* {} */", notes.replace("*/", "* /"));
    }
    text
}

/// Where a line stands in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tense {
    Past,
    Present,
    Future,
}

/// Of the line with this `index`, when it is the clop `now`.
pub fn tense_of(unfolding: &Unfolding, index: usize, now: u64) -> Tense {
    let lines = &unfolding.lines;
    let is_first = index == 0 && !unfolding.has_earlier;
    match lines.get(index + 1) {
        _ if lines[index].since > now && !is_first => Tense::Future,
        Some(next) if next.since <= now => Tense::Past,
        None if unfolding.has_later && now > unfolding.read_until => Tense::Past,
        _ => Tense::Present,
    }
}

/// The line in `width` columns, with its notes against the right edge. [`in_tense`] makes it ready to show.
pub fn unfold_row(line: &UnfoldLine, width: usize, speller: &mut FrameSpeller) -> Row {
    let room = width.saturating_sub(GUTTER + 1);
    let mut pieces = fit::within(line, room, speller);
    if !line.notes.is_empty() {
        let mut notes = notes::within(line, room.saturating_sub(width_of(&pieces) + NOTE_GAP), room / 2);
        let left = room.saturating_sub(width_of(&notes) + NOTE_GAP);
        if width_of(&pieces) > left {
            pieces = fit::within(line, left, speller);
        }
        if width_of(&pieces) > left {
            // There is only room to say that something happens.
            notes = vec![(Tone::Warning, "!".to_owned())];
            pieces = fit::within(line, room.saturating_sub(1 + NOTE_GAP), speller);
        }
        let gap = room.saturating_sub(width_of(&pieces) + width_of(&notes)).max(1);
        pieces.push((Tone::Plain, " ".repeat(gap)));
        pieces.extend(notes);
    }
    let mut row = Row::new(Tone::Faint, equals(line));
    for (tone, text) in pieces {
        row = row.and(tone, text);
    }
    row.linked(Link::Clop(line.clop))
}

/// A row from [`unfold_row`], with the mark and the tones of this `tense`.
pub fn in_tense(row: &Row, tense: Tense) -> Row {
    let mark = if tense == Tense::Present { "▸" } else { " " };
    let mut marked = Row::new(Tone::Current, mark).standing_out(tense == Tense::Present);
    marked.pieces.extend(row.pieces.iter().map(|(tone, text)| (tone_in(tense, *tone), text.clone())));
    Row { link: row.link.clone(), ..marked }
}

/// What the pane says when it has no lines.
pub fn no_lines(situation: &Situation, width: usize) -> Vec<Row> {
    let text = match situation.state {
        RunState::Running => "",
        _ if situation.tail_calls.is_none() => " Assembly has no expressions to unfold.",
        _ => " A query or an assignment is rewritten here, call by call.",
    };
    wrap(&Row::new(Tone::Faint, text), width, 1)
}

/// The statement, and what the brackets mean that tail calls being off adds.
pub fn caption(unfolding: &Unfolding, width: usize) -> String {
    let passes_on = |line: &UnfoldLine| line.waiting.iter().any(|work| work.only_passes_on);
    let legend =
        if unfolding.lines.iter().any(|line| passes_on(line)) { "  (…) only passes a result on" } else { "" };
    match &unfolding.subject.callee {
        Callee::Statement(text) => format!("{};{legend}", brief(text, width.saturating_sub(legend.len() + 14).max(12))),
        _ => String::new(),
    }
}

/// Each line as an expression, for `--batch`.
pub fn whole_text(unfolding: &Unfolding) -> String {
    let mut lines: Vec<String> = unfolding.lines.iter().map(|line| unfold_text(line, WHOLE_VALUE)).collect();
    if unfolding.has_later {
        lines.push(CUT.to_owned());
    }
    lines.join("\n")
}

/// What is to come is faint, and only the present line has news.
fn tone_in(tense: Tense, tone: Tone) -> Tone {
    match (tense, tone) {
        (Tense::Future, _) => Tone::Faint,
        (Tense::Past, Tone::Changed) => Tone::Value,
        (Tense::Present, Tone::Heading) => Tone::Current,
        _ => tone,
    }
}

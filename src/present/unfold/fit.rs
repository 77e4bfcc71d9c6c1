//! Puts a line together from its focus and the frames around it, and makes it fit.

use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use super::frames::{FrameSpeller, SpeltFrame};
use crate::inspect::unfold::{LineStep, UnfoldLine};
use crate::present::Tone;
use crate::present::row::Piece;
use crate::present::waiting::{CUT, Folding, Precedence, Purpose, SpeltTerm, TermDetail, fitted};
use crate::text::grouped;

/// Rungs of [`TermDetail::ladder`]: the least that is worth showing of a frame, and enough to tell what it does.
const SKETCH: usize = 5;
const OUTLINE: usize = 3;
const ROOMY: usize = 50;

/// The columns that `frame` adds around a term of the `inner` precedence.
fn added_width(frame: &SpeltFrame, inner: Precedence) -> usize {
    frame.width + if inner < frame.text.hole_needs { 2 } else { 0 }
}

/// `frames` are innermost first.
fn compose(kind: LineStep, focus: SpeltTerm, frames: &[Rc<SpeltFrame>]) -> Vec<Piece> {
    let mut inner = focus.precedence;
    let mut openings: Vec<Vec<Piece>> = Vec::new();
    let mut rest: Vec<Piece> = focus.before;
    if kind != LineStep::Written {
        let tone = if kind == LineStep::Entered { Tone::Heading } else { Tone::Changed };
        for piece in &mut rest {
            piece.0 = tone;
        }
    }
    for frame in frames {
        let mut frame = frame.text.clone();
        if inner < frame.hole_needs {
            frame.before.push((Tone::Plain, "(".to_owned()));
            rest.push((Tone::Plain, ")".to_owned()));
        }
        inner = frame.precedence;
        openings.push(frame.before);
        rest.extend(frame.after);
    }
    openings.into_iter().rev().flatten().chain(rest).collect()
}

/// In a narrow pane the word would cost another frame.
fn frames_left_out(count: usize, line_width: usize) -> String {
    match count {
        0 => String::new(),
        _ if line_width < ROOMY => format!("{CUT}{}{CUT} ", grouped(count as u64)),
        _ => format!("{CUT}{} more{CUT} ", grouped(count as u64)),
    }
}

/// The line with nothing folded, as an expression that the compiler accepts.
pub(super) fn whole(line: &UnfoldLine, value_width: usize) -> Vec<Piece> {
    let detail = TermDetail { purpose: Purpose::Program, value_width, folding: Folding::Nothing };
    let mut speller = FrameSpeller::default();
    let frames: Vec<Rc<SpeltFrame>> = line.waiting.iter().map(|waiting| speller.spell(waiting, detail)).collect();
    compose(line.kind, SpeltTerm::new(&line.focus, detail), &frames)
}

/// The innermost frames of a line, as they are to be shown.
struct Frames {
    spelt: Vec<Rc<SpeltFrame>>,
    /// Columns, with those of the mark for the frames that are left out.
    width: usize,
    left_out: usize,
}

impl Frames {
    /// As many as fit in `room` with this `detail`.
    fn fitting(
        line: &UnfoldLine,
        speller: &mut FrameSpeller,
        detail: TermDetail,
        room: usize,
        line_width: usize,
    ) -> Self {
        let all = line.waiting.len() + line.unread_frames;
        let mut spelt: Vec<Rc<SpeltFrame>> = Vec::new();
        let mut widths = vec![0];
        let mut inner = Precedence::of(&line.focus);
        for waiting in &line.waiting {
            let frame = speller.spell(waiting, detail);
            let width = widths[spelt.len()] + added_width(&frame, inner);
            if width > room {
                break;
            }
            inner = frame.text.precedence;
            widths.push(width);
            spelt.push(frame);
        }
        let width_of = |count: usize| widths[count] + frames_left_out(all - count, line_width).width();
        while !spelt.is_empty() && width_of(spelt.len()) > room {
            spelt.pop();
        }
        Self { width: width_of(spelt.len()), left_out: all - spelt.len(), spelt }
    }

    /// Gives each frame this `detail` if `room` allows, from the inside out.
    fn refine(&mut self, speller: &mut FrameSpeller, detail: TermDetail, room: usize) {
        for frame in &mut self.spelt {
            let finer = speller.spell(&frame.waiting, detail);
            let width = self.width - frame.width + finer.width;
            if width <= room && finer.width >= frame.width {
                self.width = width;
                *frame = finer;
            }
        }
    }
}

/// The line in `width` columns. Its shape counts most, so details go before frames do, and outer frames before inner.
pub(super) fn within(line: &UnfoldLine, width: usize, speller: &mut FrameSpeller) -> Vec<Piece> {
    let ladder = TermDetail::ladder(Purpose::Line, width);
    let mut focus = SpeltTerm::new(&line.focus, ladder[0]);
    let mut frames = Frames::fitting(line, speller, ladder[0], width.saturating_sub(focus.width()), width);
    if frames.left_out > 0 || focus.width() > width {
        // The focus keeps its arguments, whatever that costs in frames.
        let least = SpeltTerm::new(&line.focus, ladder[SKETCH - 1]).width();
        let focus_share = fitted(&line.focus, Purpose::Line, (width / 2).max(least).min(width)).width();
        let room = width.saturating_sub(focus_share);
        frames = Frames::fitting(line, speller, ladder[SKETCH], room, width);
        if frames.left_out > 0 {
            let barest = Frames::fitting(line, speller, ladder[SKETCH + 1], room, width);
            if barest.left_out == 0 || frames.spelt.is_empty() {
                frames = barest;
            }
        }
        for detail in ladder[OUTLINE..=SKETCH].iter().rev() {
            frames.refine(speller, *detail, room);
        }
        focus = fitted(&line.focus, Purpose::Line, width.saturating_sub(frames.width));
        for detail in ladder[..OUTLINE].iter().rev() {
            frames.refine(speller, *detail, width.saturating_sub(focus.width()));
        }
    }
    let mut pieces = vec![(Tone::Faint, frames_left_out(frames.left_out, width))];
    pieces.extend(compose(line.kind, focus, &frames.spelt));
    pieces
}

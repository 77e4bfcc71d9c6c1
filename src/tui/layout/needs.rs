//! How much room each pane could use. It is judged from the forecast of the whole statement, so that no border moves
//! from one step to the next.

use rustc_hash::FxHashMap;

use super::share::{Claim, STEPS};
use crate::command::Pane;
use crate::debugger::Scene;
use crate::present::heap::{HeapView, heap_size};
use crate::present::{output, stack};
use crate::tui::panes::text;

/// A pane's top and bottom, or its two sides.
const BORDER: u16 = 2;
/// The most rows that a pane asks for before the others have what matters.
const TALLEST: usize = 40;

/// The claims that have been worked out for one statement, by pane, width and the height of the screen.
#[derive(Debug, Default)]
pub struct KnownNeeds {
    made_for: Option<(u64, HeapView, usize)>,
    claims: FxHashMap<(usize, u16, u16), Claim>,
}

pub struct Needs<'a> {
    scene: &'a Scene<'a>,
    heap_view: HeapView,
    /// REGISTERS shows its working registers too while it has the focus.
    focus: Pane,
    known: &'a mut KnownNeeds,
}

/// Rows inside a border.
fn rows(sizes: [usize; STEPS], weight: u16, stretch: u16) -> Claim {
    Claim::new(sizes.map(|size| size.min(3 * TALLEST) as u16 + BORDER), weight, stretch)
}

impl<'a> Needs<'a> {
    pub fn new(scene: &'a Scene<'a>, heap_view: HeapView, focus: Pane, known: &'a mut KnownNeeds) -> Self {
        let made_for = Some((scene.forecast.number, heap_view, scene.displays.len()));
        if known.made_for != made_for {
            *known = KnownNeeds { made_for, claims: FxHashMap::default() };
        }
        Self { scene, heap_view, focus, known }
    }

    pub(super) fn has_content(&self, pane: Pane) -> bool {
        let forecast = self.scene.forecast;
        match pane {
            Pane::Heap => forecast.samples.iter().any(|sample| !sample.heap.objects.is_empty()),
            Pane::Unfold => forecast.calls > 0 && self.scene.situation.tail_calls.is_some(),
            _ => true,
        }
    }

    /// The width of a column with these panes. It depends on the program alone, since a change would rewrap them all.
    pub(super) fn columns(&self, panes: &[Pane]) -> Claim {
        let source = self.scene.main_source();
        let longest_line = (1..=source.line_count().min(200)).map(|line| source.line_range(line).len()).max();
        let for_source = longest_line.unwrap_or(0).clamp(40, 84) as u16 + 8;
        let for_frames = 24 + 5 * self.scene.most_parameters().clamp(2, 6) as u16;
        let claim = |pane: &Pane| match pane {
            Pane::Source => Claim::new([30, 42, for_source, for_source], 3, 3),
            Pane::Heap | Pane::Unfold => Claim::new([24, 34, 56, 72], 3, 3),
            Pane::Code | Pane::Micro => Claim::new([24, 30, 31, 38], 1, 0),
            Pane::Stack => Claim::new([24, 34, for_frames, for_frames + 20], 2, 2),
            Pane::Output | Pane::Registers => Claim::new([20, 30, 30, 40], 1, 1),
        };
        Claim::side_by_side(panes.iter().map(claim))
    }

    /// The height of `pane` at this `width`, on a screen that has `height` for all the panes.
    pub(super) fn rows(&mut self, pane: Pane, width: u16, height: u16) -> Claim {
        if pane == Pane::Registers {
            let lines = if width >= 110 && height >= 25 {
                2
            } else if self.focus == Pane::Registers {
                3
            } else {
                1
            };
            return rows([lines; STEPS], 1, 0);
        }
        let key = (pane as usize, width, height);
        let claim = match self.known.claims.get(&key) {
            Some(claim) => *claim,
            None => self.work_out_rows(pane, width, usize::from(height)),
        };
        self.known.claims.insert(key, claim);
        // On a small screen, going to one of these is asking to see it.
        let is_asked_for =
            pane == self.focus && matches!(pane, Pane::Heap | Pane::Unfold | Pane::Output) && height < 25;
        if is_asked_for { claim.urgent(height / 2) } else { claim }
    }

    fn work_out_rows(&self, pane: Pane, width: u16, height: usize) -> Claim {
        let scene = self.scene;
        let samples = &scene.forecast.samples;
        let inner = usize::from(width.saturating_sub(BORDER));
        match pane {
            Pane::Source => {
                let source = scene.main_source();
                let wanted = text::rows_wanted(source, scene.notes(&source.name), width);
                let code = usize::from(wanted.without_signatures);
                // A long program scrolls anyway.
                let good = if code > height { height / 3 } else { code };
                rows([1, code.min(5), good, wanted.with_signatures.into()], 1, 0)
            }
            Pane::Code => rows([1, 4, 8, TALLEST], 3, 3),
            Pane::Micro => rows([1, 4, 8, TALLEST], 2, 2),
            Pane::Stack => {
                let wanted = samples.iter().map(|sample| stack::wanted_rows(&sample.stack, inner));
                let (least, full) = wanted.fold((1, 1), |most, wanted| (most.0.max(wanted.0), most.1.max(wanted.1)));
                // A step may add a partial result, or the call that has just returned.
                let more = scene.displays.len() + usize::from(!scene.displays.is_empty());
                rows([1, (least + more).min(6), (least + more + 1).min(TALLEST), full + more + 2], 2, 2)
            }
            Pane::Heap if self.has_content(Pane::Heap) => {
                let size =
                    |sample: &crate::debugger::Sample| heap_size(&sample.heap, self.heap_view, inner - 1, height / 2).1;
                let tallest = samples.iter().map(size).max().unwrap_or(1);
                // Lines between the boxes need rows too.
                rows([1, tallest.min(5), (tallest + 1).min(TALLEST), tallest + tallest / 4 + 2], 2, 2)
            }
            Pane::Heap => rows([0, 0, 0, 1], 1, 1),
            Pane::Output => {
                let printed = output::rows(&scene.forecast.output, scene.sources(), inner - 1).len();
                rows([printed.min(1), printed.min(2), printed.clamp(1, 5), printed.min(TALLEST)], 1, 1)
            }
            Pane::Unfold if self.has_content(Pane::Unfold) => {
                let lines = scene.forecast.calls.saturating_mul(2).saturating_add(2);
                rows([2, lines.min(5), lines.min(height / 3), lines.min(height / 2)], 2, 2)
            }
            Pane::Unfold | Pane::Registers => rows([1, 1, 2, 2], 1, 0),
        }
    }
}

//! The seven panes: which has the focus, where each is scrolled to, and what its cursor is on.

mod code;
mod registers;
mod source;
pub mod text;

use ratatui::layout::Rect;

use super::canvas::{Canvas, Hit, after};
use super::layout::{self, Wishes};
use super::scroll::Scroll;
use crate::debugger::command::Pane;
use crate::debugger::views::{Link, Row, Tone};
use crate::debugger::{Debugger, Grain, explain};

/// The rows that STACK may take once its cursor or the wheel has moved; until then it folds to fit.
const UNFOLDED: usize = 300;
const EXTRAS: [Pane; 3] = [Pane::Micro, Pane::Heap, Pane::Output];

#[derive(Debug)]
pub struct Panes {
    pub focus: Pane,
    pub is_zoomed: bool,
    /// The one of [`EXTRAS`] that the user has asked for on a small screen.
    extra: Option<Pane>,
    is_raw: [bool; 7],
    scrolls: [Scroll; 7],
    source: source::SourcePane,
}

impl Default for Panes {
    fn default() -> Self {
        let (is_raw, scrolls, source) = Default::default();
        Self { focus: Pane::Source, is_zoomed: false, extra: None, is_raw, scrolls, source }
    }
}

impl Panes {
    /// On a small screen, going to STACK gives it back the room of the extra pane.
    pub fn focus_on(&mut self, pane: Pane) {
        if pane != self.focus {
            self.follow();
        }
        self.focus = pane;
        self.extra = match pane {
            Pane::Stack => None,
            _ => Some(pane).filter(|pane| EXTRAS.contains(pane)).or(self.extra),
        };
    }

    pub fn focus_next(&mut self, by: usize) {
        self.focus_on(Pane::ALL[(self.focus as usize + by) % Pane::ALL.len()]);
    }

    /// Drops the cursors, so that every pane follows the run again.
    pub fn follow(&mut self) {
        self.scrolls.iter_mut().for_each(Scroll::follow);
        self.source.view.scroll.follow();
        self.source.cursor = None;
    }

    /// Switches `pane` between its drawing and its raw words, and tells which it now shows.
    pub fn toggle_raw(&mut self, pane: Pane) -> bool {
        self.scrolls[pane as usize] = Scroll::default();
        self.is_raw[pane as usize] ^= true;
        self.is_raw[pane as usize]
    }

    pub fn page_height(&self) -> isize {
        let scroll =
            if self.focus == Pane::Source { &self.source.view.scroll } else { &self.scrolls[self.focus as usize] };
        scroll.page() as isize
    }

    pub fn move_cursor(&mut self, debugger: &Debugger, down: isize, right: isize) {
        match self.focus {
            Pane::Source => self.move_source_cursor(debugger, down, right),
            Pane::Registers => self.scrolls[Pane::Registers as usize].move_cursor(down.saturating_add(right)),
            pane => self.scrolls[pane as usize].move_cursor(down),
        }
    }

    pub fn point_at(&mut self, pane: Pane, index: usize) {
        self.scrolls[pane as usize].cursor = Some(index);
    }

    pub fn wheel(&mut self, pane: Pane, by: isize) {
        if pane == Pane::Source { &mut self.source.view.scroll } else { &mut self.scrolls[pane as usize] }.wheel(by);
    }

    /// What the cursor's row leads to.
    pub fn link(&self) -> Option<&Link> {
        self.scrolls[self.focus as usize].link.as_ref()
    }

    /// An explanation of what the cursor is on.
    pub fn remark(&self, debugger: &Debugger) -> Option<String> {
        match (self.focus, self.link()) {
            (Pane::Source, _) => self.source_remark(debugger),
            (Pane::Code, _) => debugger.explain_instruction(self.code_cursor()?),
            (Pane::Registers, _) => {
                explain(&debugger.registers().get(self.scrolls[Pane::Registers as usize].cursor?)?.name)
            }
            (_, Some(Link::Target(name))) => {
                Some(format!("Press w to watch `{name}`, o to go to where its value came from, or p to print it."))
            }
            (_, Some(Link::Frame(_))) => Some("Press Enter to select this frame.".to_owned()),
            _ => None,
        }
    }

    /// On a small screen, the pane that the last step calls for shows by itself.
    fn extra(&self, debugger: &Debugger) -> Option<Pane> {
        let situation = debugger.situation();
        match self.extra {
            Some(_) if EXTRAS.contains(&self.focus) => self.extra,
            _ if situation.is_over || situation.has_failed => Some(Pane::Output),
            _ if situation.grain == Grain::Micro => Some(Pane::Micro),
            extra => extra,
        }
    }

    pub fn draw(&mut self, debugger: &Debugger, canvas: &mut Canvas<'_>, body: Rect) {
        let main = debugger.main_source();
        let source_rows =
            text::rows_wanted(main, debugger.notes(&main.name), layout::source_width(body)).with_signatures;
        let extra = self.extra(debugger);
        let favours_output = extra == Some(Pane::Output);
        let wishes = Wishes { focus: self.focus, is_zoomed: self.is_zoomed, extra, source_rows, favours_output };
        let placed = layout::panes(body, wishes);
        for (pane, area) in &placed {
            self.draw_pane(debugger, canvas, *pane, *area);
        }
        let hidden = Pane::ALL.into_iter().filter(|pane| placed.iter().all(|(shown, _)| shown != pane));
        let mut rest = after(Rect { y: body.bottom() - 1, height: 1, width: body.width - 1, ..body }, 2);
        for (key, name) in hidden
            .map(|pane| (char::from(b'1' + pane as u8), pane.name()))
            .chain(self.is_zoomed.then_some(('z', "all")))
        {
            let label = Row::new(Tone::Heading, format!(" {key} ")).and(Tone::Faint, format!("{name} "));
            canvas.plain(rest, label.width());
            canvas.row(rest, &label, false);
            canvas.hit(Rect { width: rest.width.min(label.width() as u16), ..rest }, Hit::Key(key));
            rest = after(rest, label.width());
        }
    }

    fn draw_pane(&mut self, debugger: &Debugger, canvas: &mut Canvas<'_>, pane: Pane, area: Rect) {
        let (scroll, is_raw) = (&self.scrolls[pane as usize], self.is_raw[pane as usize]);
        let (width, height) = (usize::from(area.width).saturating_sub(2), usize::from(area.height).saturating_sub(2));
        let raw = || "raw words".to_owned();
        // With the rows that should show under those that stand out.
        let (caption, rows, margin) = match pane {
            Pane::Source => {
                let (id, source) = self.shown_source(debugger);
                (if id == debugger.main_source_id() { String::new() } else { source.name.clone() }, Vec::new(), 0)
            }
            Pane::Code | Pane::Registers => (String::new(), Vec::new(), 0),
            Pane::Stack if is_raw => (raw(), debugger.raw_stack_rows(), 2),
            Pane::Stack => {
                let is_browsed = scroll.cursor.is_some() || scroll.is_free;
                (String::new(), debugger.stack_rows(width, if is_browsed { UNFOLDED } else { height }), 0)
            }
            Pane::Micro => {
                let (caption, rows) = debugger.micro_rows();
                (caption, rows, height / 3)
            }
            Pane::Heap if is_raw => (raw(), debugger.raw_heap_rows(), 0),
            Pane::Heap => (debugger.heap_caption(), debugger.heap_rows(width - 1), 1),
            Pane::Output if is_raw => (raw(), debugger.raw_output_rows(), 0),
            Pane::Output => (String::new(), debugger.output_rows(width - 1), height),
        };
        let has_focus = pane == self.focus;
        let title = Row::new(Tone::Faint, format!(" {} ", pane as usize + 1))
            .and(if has_focus { Tone::Current } else { Tone::Heading }, format!("{} ", pane.name()))
            .and(Tone::Faint, if caption.is_empty() { caption } else { caption + " " });
        let inner = canvas.frame(area, &title, has_focus);
        canvas.hit(area, Hit::Pane(pane));
        match pane {
            _ if inner.is_empty() => {}
            Pane::Source => self.draw_source(debugger, canvas, inner),
            Pane::Code => self.draw_code(debugger, canvas, inner),
            Pane::Registers => self.draw_registers(debugger, canvas, inner),
            _ => {
                let inner = after(inner, usize::from(matches!(pane, Pane::Heap | Pane::Output)));
                self.scrolls[pane as usize].draw(canvas, inner, &rows, margin, |index| Hit::Item(pane, index));
            }
        }
    }
}

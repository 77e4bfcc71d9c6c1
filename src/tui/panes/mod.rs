//! The panes: which has the focus, where each is scrolled to, and what its cursor is on.

mod code;
mod finding;
mod heap;
mod registers;
mod source;
pub mod text;
mod unfold;

use ratatui::layout::Rect;

use super::canvas::{Canvas, Hit, after};
use super::layout::{self, KnownNeeds, LayoutRequest, Needs};
use super::scroll::Scroll;
use crate::command::{LayoutKind, Pane};
use crate::debugger::{Refusal, Scene, UnfoldRequest, refuse};
use crate::inspect::{Place, RunState};
use crate::present::heap::HeapView;
use crate::present::{self, Link, Row, Tone, narration, notation};

use crate::timeline::Grain;

/// The rows that STACK may take once its cursor or the wheel has moved; until then it folds to fit.
const UNFOLDED: usize = 300;
const EXTRAS: [Pane; 4] = [Pane::Micro, Pane::Heap, Pane::Output, Pane::Unfold];

#[derive(Debug)]
pub struct Panes {
    focus: Pane,
    is_zoomed: bool,
    /// The one of [`EXTRAS`] that the user has asked for on a small screen.
    extra: Option<Pane>,
    layout: LayoutKind,
    /// What `show` and `hide` have said, for each layout.
    choices: [[Option<bool>; Pane::COUNT]; 2],
    needs: KnownNeeds,
    is_crowded: bool,
    is_raw: [bool; Pane::COUNT],
    scrolls: [Scroll; Pane::COUNT],
    source: source::SourcePane,
    unfold: unfold::UnfoldPane,
    heap: heap::HeapPane,
}

impl Panes {
    pub fn new(layout: LayoutKind) -> Self {
        Self {
            focus: Pane::Source,
            is_zoomed: false,
            extra: None,
            layout,
            choices: Default::default(),
            needs: KnownNeeds::default(),
            is_crowded: false,
            is_raw: [false; Pane::COUNT],
            scrolls: Default::default(),
            source: Default::default(),
            unfold: Default::default(),
            heap: Default::default(),
        }
    }

    /// For another program. The layout stays.
    pub fn start_afresh(&mut self) {
        *self = Self { choices: self.choices, ..Self::new(self.layout) };
    }

    /// Takes `kind`, or else the other layout, and says which it is.
    pub fn set_layout(&mut self, kind: Option<LayoutKind>) -> &'static str {
        let other = if self.layout == LayoutKind::Machine { LayoutKind::Program } else { LayoutKind::Machine };
        self.layout = kind.unwrap_or(other);
        self.is_zoomed = false;
        self.extra = None;
        if matches!(self.focus, Pane::Code | Pane::Registers | Pane::Micro | Pane::Unfold) {
            self.focus_on(Pane::Source);
        }
        match self.layout {
            LayoutKind::Machine => "The machine's layout.",
            LayoutKind::Program => "The program's layout. l brings the machine's panes back.",
        }
    }

    pub fn show(&mut self, pane: Pane) {
        self.choices[self.layout as usize][pane as usize] = Some(true);
    }

    pub fn hide(&mut self, pane: Pane) -> Result<(), Refusal> {
        let choices = &mut self.choices[self.layout as usize];
        let preferred = [Pane::Source, Pane::Stack, Pane::Heap, Pane::Output].into_iter().chain(Pane::ALL);
        let mut others = preferred.filter(|other| *other != pane && choices[*other as usize] != Some(false));
        let other = others.next().ok_or_else(|| refuse("the last pane cannot be hidden"))?;
        choices[pane as usize] = Some(false);
        if self.focus == pane {
            self.focus_on(other);
        }
        Ok(())
    }

    /// Whether the other layout would show much that the last drawing had to hide.
    pub fn is_crowded(&self) -> bool {
        self.is_crowded
    }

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

    pub fn focus(&self) -> Pane {
        self.focus
    }

    pub fn focus_next(&mut self, by: isize) {
        self.focus_on(Pane::ALL[(self.focus as isize + by).rem_euclid(Pane::COUNT as isize) as usize]);
    }

    pub fn zoom(&mut self, pane: Option<Pane>) {
        self.is_zoomed = !self.is_zoomed || pane.is_some_and(|pane| pane != self.focus);
        self.focus_on(pane.unwrap_or(self.focus));
    }

    /// What Esc does.
    pub fn reset(&mut self) {
        self.follow();
        self.is_zoomed = false;
    }

    /// Drops the cursors, so that every pane follows the run again.
    pub fn follow(&mut self) {
        self.scrolls.iter_mut().for_each(Scroll::follow);
        self.source.view.scroll.follow();
        self.source.cursor = None;
        self.heap.drop_cursor();
    }

    /// Switches a pane between its drawing and its raw words, and says which it now shows.
    pub fn switch_view(&mut self, pane: Option<Pane>) -> Result<String, Refusal> {
        let has_two = |pane: Pane| matches!(pane, Pane::Stack | Pane::Heap | Pane::Output);
        let pane = pane.unwrap_or(if has_two(self.focus) { self.focus } else { Pane::Stack });
        if !has_two(pane) {
            return Err(refuse("only STACK, HEAP and OUTPUT have a raw view"));
        }
        self.scrolls[pane as usize] = Scroll::default();
        if pane == Pane::Heap {
            return Ok(self.next_heap_view().to_owned());
        }
        self.is_raw[pane as usize] ^= true;
        Ok(format!(
            "{} shows {}.",
            pane.name(),
            if self.is_raw[pane as usize] { "its raw words" } else { "values again" }
        ))
    }

    /// From cells to shapes to raw words, beginning with what the user sees.
    fn next_heap_view(&mut self) -> &'static str {
        let is_raw = &mut self.is_raw[Pane::Heap as usize];
        if *is_raw {
            *is_raw = false;
            self.heap.set_view(HeapView::Cells);
            "HEAP shows its cells."
        } else if self.heap.shows_shapes() {
            *is_raw = true;
            self.heap.drop_cursor();
            "HEAP shows its raw words."
        } else {
            self.heap.set_view(HeapView::Shapes);
            "HEAP shows shapes: trees, tables, grids, and lists and strings with their indexes."
        }
    }

    /// Goes to HEAP, in `view` or the one it has, with only what `place` leads to or with all.
    pub fn show_heap(&mut self, view: Option<HeapView>, place: Option<Place>) {
        self.heap.set_view(view.unwrap_or(self.heap.view()));
        self.heap.narrow_to(place);
        self.is_raw[Pane::Heap as usize] = false;
        self.scrolls[Pane::Heap as usize] = Scroll::default();
        self.focus_on(Pane::Heap);
    }

    pub fn heap_view(&self) -> HeapView {
        self.heap.view()
    }

    /// Opens the fold that the cursor is on, if it is on one.
    pub fn open_fold(&mut self) {
        self.heap.open_fold();
    }

    fn is_heap_drawn(&self) -> bool {
        !self.is_raw[Pane::Heap as usize]
    }

    pub fn page_height(&self) -> isize {
        let scroll =
            if self.focus == Pane::Source { &self.source.view.scroll } else { &self.scrolls[self.focus as usize] };
        scroll.page() as isize
    }

    pub fn move_cursor(&mut self, scene: &Scene<'_>, down: isize, right: isize) {
        match self.focus {
            Pane::Source => self.move_source_cursor(scene, down, right),
            Pane::Registers => self.scrolls[Pane::Registers as usize].move_cursor(down.saturating_add(right)),
            Pane::Heap if self.is_heap_drawn() => {
                self.heap.move_cursor(&mut self.scrolls[Pane::Heap as usize], down, right)
            }
            pane => self.scrolls[pane as usize].move_cursor(down),
        }
    }

    pub fn point_at(&mut self, pane: Pane, index: usize) {
        if pane == Pane::Heap && self.is_heap_drawn() {
            self.heap.point_at(index);
        } else {
            self.scrolls[pane as usize].cursor = Some(index);
        }
    }

    pub fn wheel(&mut self, pane: Pane, by: isize) {
        if pane == Pane::Source { &mut self.source.view.scroll } else { &mut self.scrolls[pane as usize] }.wheel(by);
    }

    /// What the cursor's row leads to.
    pub fn link(&self) -> Option<&Link> {
        self.scrolls[self.focus as usize].link.as_ref()
    }

    /// An explanation of what the cursor is on.
    pub fn remark(&self, scene: &Scene<'_>) -> Option<String> {
        match (self.focus, self.link()) {
            (Pane::Source, _) => self.source_remark(scene),
            (Pane::Code, _) => {
                narration::explain_instruction(&scene.moment.code_line(self.code_cursor()?)?, scene.sources())
            }
            (Pane::Registers, _) => notation::explain(
                &present::registers::registers(&scene.moment).get(self.scrolls[Pane::Registers as usize].cursor?)?.name,
            ),
            (Pane::Heap, _) if self.heap.is_at_fold() => Some("Press Enter to open this fold.".to_owned()),
            (_, Some(Link::Frame(depth))) if *depth == scene.moment.selected() => {
                Some("Press Enter to open this frame's values.".to_owned())
            }
            (Pane::Unfold, Some(_)) => Some("Press Enter: the run travels to this line.".to_owned()),
            (_, Some(Link::Frame(_))) => Some("Press Enter to select this frame.".to_owned()),
            (_, Some(link)) if link.topic().is_some() => {
                let name = present::answers::topic(&link.topic()?);
                Some(format!(
                    "Enter opens `{name}`, y asks why it is so, o goes to where it was written, and w watches it."
                ))
            }
            _ => None,
        }
    }

    /// On a small screen, the pane that the last step calls for shows by itself.
    fn extra(&self, scene: &Scene<'_>) -> Option<Pane> {
        let situation = &scene.situation;
        match self.extra {
            Some(_) if EXTRAS.contains(&self.focus) => self.extra,
            _ if situation.is_over || situation.waits_for_input || situation.state == RunState::Failed => {
                Some(Pane::Output)
            }
            _ if situation.grain == Grain::Micro => Some(Pane::Micro),
            _ if self.layout == LayoutKind::Program => None,
            extra => extra,
        }
    }

    fn place(&mut self, scene: &Scene<'_>, body: Rect) -> Vec<(Pane, Rect)> {
        let request = LayoutRequest {
            kind: self.layout,
            choices: self.choices[self.layout as usize],
            focus: self.focus,
            is_zoomed: self.is_zoomed,
            extra: self.extra(scene),
        };
        let needs = &mut Needs::new(scene, self.heap.view(), self.focus, &mut self.needs);
        let layout::Placement { panes: placed, is_crowded } = layout::place(body, &request, needs);
        // A screen with room for neither is a small one, where the other layout shows far more of the program.
        let is_small = placed.iter().all(|(pane, _)| !matches!(pane, Pane::Micro | Pane::Unfold));
        self.is_crowded = (is_crowded || is_small && !self.is_zoomed) && self.layout == LayoutKind::Machine;
        placed
    }

    /// The lines that UNFOLD needs, if it shows.
    pub fn unfold_request(&mut self, scene: &Scene<'_>, body: Rect) -> Option<UnfoldRequest> {
        let (_, area) = self.place(scene, body).into_iter().find(|(pane, _)| *pane == Pane::Unfold)?;
        Some(self.unfold.request(scene, &self.scrolls[Pane::Unfold as usize], area))
    }

    pub fn draw(&mut self, scene: &Scene<'_>, canvas: &mut Canvas<'_>, body: Rect) {
        let placed = self.place(scene, body);
        for (pane, area) in &placed {
            self.draw_pane(scene, canvas, *pane, *area);
        }
        let hidden = Pane::ALL.into_iter().filter(|pane| placed.iter().all(|(shown, _)| shown != pane));
        let mut rest = after(Rect { y: body.bottom() - 1, height: 1, width: body.width - 1, ..body }, 2);
        let mut offers: Vec<(char, &str)> = hidden.map(|pane| (pane.key(), pane.name())).collect();
        if self.is_zoomed {
            offers.push(('z', "all"));
        }
        for (key, name) in offers {
            let label = Row::new(Tone::Heading, format!(" {key} ")).and(Tone::Faint, format!("{name} "));
            canvas.plain(rest, label.width());
            canvas.row(rest, &label, false);
            canvas.hit(Rect { width: rest.width.min(label.width() as u16), ..rest }, Hit::Key(key));
            rest = after(rest, label.width());
        }
    }

    fn draw_pane(&mut self, scene: &Scene<'_>, canvas: &mut Canvas<'_>, pane: Pane, area: Rect) {
        let (scroll, is_raw) = (&self.scrolls[pane as usize], self.is_raw[pane as usize]);
        let (width, height) = (usize::from(area.width).saturating_sub(2), usize::from(area.height).saturating_sub(2));
        let moment = &scene.moment;
        let raw = || "raw words".to_owned();
        // With the rows that should show under those that stand out.
        let (caption, rows, margin) = match pane {
            Pane::Source => {
                let (id, source) = self.shown_source(scene);
                (if id == scene.main_source_id() { String::new() } else { source.name.clone() }, Vec::new(), 0)
            }
            Pane::Code | Pane::Registers => (String::new(), Vec::new(), 0),
            Pane::Stack if is_raw => (raw(), present::words::stack(&moment.stack_words()), 2),
            Pane::Stack => {
                let is_browsed = scroll.cursor.is_some() || scroll.is_free;
                let height = if is_browsed { UNFOLDED } else { height };
                (String::new(), present::stack::with_displays(scene, width, height), 0)
            }
            Pane::Micro => match moment.trace() {
                Some(trace) => (
                    present::registers::micro_caption(trace),
                    present::registers::micro_rows(trace, moment.grain()),
                    height / 3,
                ),
                None => (String::new(), vec![present::registers::no_micro(scene.situation.state)], 0),
            },
            Pane::Heap if is_raw => (raw(), present::words::heap(&moment.heap_objects()), 0),
            Pane::Heap => (self.heap.prepare(moment, width - 1, height), Vec::new(), 0),
            Pane::Output if is_raw => (raw(), present::words::output(&moment.output_entries()), 0),
            Pane::Output => {
                (String::new(), present::output::rows(&moment.output(), scene.sources(), width - 1), height)
            }
            Pane::Unfold => {
                (scene.unfolding.map(|lines| present::unfold::caption(lines, width)).unwrap_or_default(), Vec::new(), 0)
            }
        };
        let has_focus = pane == self.focus;
        let title = Row::new(Tone::Faint, format!(" {} ", pane as usize + 1))
            .and(if has_focus { Tone::Current } else { Tone::Heading }, format!("{} ", pane.name()))
            .and(Tone::Faint, if caption.is_empty() { caption } else { caption + " " });
        let inner = canvas.frame(area, &title, has_focus);
        canvas.hit(area, Hit::Pane(pane));
        match pane {
            _ if inner.is_empty() => {}
            Pane::Source => self.draw_source(scene, canvas, inner),
            Pane::Unfold => self.unfold.draw(scene, &mut self.scrolls[pane as usize], canvas, inner),
            Pane::Code => self.draw_code(scene, canvas, inner),
            Pane::Registers => self.draw_registers(scene, canvas, inner),
            Pane::Heap if !is_raw => self.heap.draw(&mut self.scrolls[pane as usize], canvas, after(inner, 1)),
            _ => {
                let inner = after(inner, usize::from(matches!(pane, Pane::Heap | Pane::Output)));
                self.scrolls[pane as usize].draw(canvas, inner, &rows, margin, |index| Hit::Item(pane, index));
            }
        }
    }
}

//! What the user has done to the screen, how it takes a reply, and the drawing of the whole of it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::canvas::{Canvas, Hit, blank_screen};
use super::editor::Editor;
use super::glyphs::finish;
use super::layout::{Bands, LEAST_HEIGHT, LEAST_WIDTH};
use super::page::Page;
use super::panes::Panes;
use super::prompt::Prompt;
use super::theme::Theme;
use super::{Look, bars, editor};
use crate::command::Pane;
use crate::command::ScreenCommand;
use crate::debugger::{HeapScope, Refusal, Scene, refuse};
use crate::diagnostic::Diagnostic;
use crate::inspect::heap::HeapGraph;
use crate::present::heap::{self, HeapView};
use crate::present::wrap;
use crate::present::{Listing, Row, Tone, answers, narration};
use crate::timeline::Progress;
use crate::workspace::{Question, Reply, Workspace};

/// Steps a second that `play` can take.
const RATES: [u64; 9] = [1, 2, 3, 5, 10, 20, 50, 100, 200];

#[derive(Debug)]
pub struct Screen {
    pub(super) look: Look,
    pub(super) theme: Theme,
    pub(super) title: String,
    pub(super) panes: Panes,
    // Of these four, the first that is there takes the keys.
    pub(super) question: Option<Question>,
    pub(super) prompt: Option<Prompt>,
    pub(super) page: Option<Page>,
    pub(super) editor: Option<Editor>,
    /// Stands in for the narration until the next key.
    pub(super) message: Option<(Tone, String)>,
    pub(super) progress: Option<Progress>,
    pub(super) is_playing: bool,
    pub(super) rate: u64,
    /// From the last drawing.
    area: Rect,
    hits: Vec<(Rect, Hit)>,
}

impl Screen {
    pub fn new(look: Look, workspace: &Workspace, is_welcome: bool) -> Result<Self, Diagnostic> {
        let mut screen = Self {
            theme: look.load_theme()?,
            panes: Panes::new(look.layout),
            look,
            title: workspace.title(),
            question: None,
            prompt: None,
            page: is_welcome.then(|| Page::menu(workspace.menu())),
            editor: None,
            message: None,
            progress: None,
            is_playing: false,
            rate: 3,
            area: Rect::default(),
            hits: Vec::new(),
        };
        if let Some(notice) = workspace.document().ok().and_then(|document| document.encoding_notice()) {
            screen.say(&notice);
        }
        Ok(screen)
    }

    pub fn show(&mut self, reply: Reply, workspace: &Workspace) {
        self.title = workspace.title();
        match reply {
            Reply::Nothing | Reply::Quit => {}
            Reply::Said(text) => self.say(&text),
            Reply::Moved => {
                self.panes.follow();
                // The inspector stays open, and hides the panes, so the sentence is all that tells of the step.
                if let Some(page) = &mut self.page {
                    page.invalidate();
                    self.message = Some((Tone::Plain, narration::sentence(&workspace.scene(), self.text_width())));
                }
            }
            Reply::ReportChanged => {
                if let Some(page) = &mut self.page {
                    page.invalidate();
                }
            }
            Reply::Recompiled(text) => {
                self.panes.follow();
                self.page = None;
                if self.editor.take().is_some() {
                    self.open_editor(workspace).unwrap_or_default();
                }
                self.say(&text);
            }
            Reply::Opened(notice) => {
                self.panes.start_afresh();
                self.page = None;
                self.editor = None;
                if workspace.document().is_ok_and(|document| document.text().is_empty()) {
                    self.open_editor(workspace).unwrap_or_default();
                }
                self.say(&notice);
            }
            Reply::Value(name, value) => self.say(&answers::value(&name, &value, self.text_width())),
            Reply::Heap { scope, graph, view } => self.show_heap(scope, &graph, view),
            Reply::Listing(listing) => self.page = Some(Page::fixed(listing)),
            Reply::Menu(listing) => self.page = Some(Page::menu(listing)),
            Reply::Unfolded(_) => {
                self.page = None;
                self.panes.reset();
                self.panes.zoom(Some(Pane::Unfold));
            }
            Reply::Report => self.page = Some(Page::report()),
            Reply::NeedsName(text) => {
                self.prompt = Some(Prompt::new(':', "save "));
                self.say(&text);
            }
        }
    }

    /// HEAP can follow a place from step to step. Any other expression's value is gone, and gets a page.
    fn show_heap(&mut self, scope: HeapScope, graph: &HeapGraph, view: Option<HeapView>) {
        match scope {
            HeapScope::Everything => self.panes.show_heap(view, None),
            HeapScope::Place(place) => self.panes.show_heap(view, Some(place)),
            HeapScope::Expression(_) => {
                let view = view.unwrap_or(self.panes.heap_view());
                self.page = Some(Page::fixed(heap::listing(&scope, graph, view, self.text_width())));
            }
        }
    }

    /// The view of HEAP, if the user has chosen one.
    pub fn chosen_heap_view(&self) -> Option<HeapView> {
        Some(self.panes.heap_view()).filter(|view| *view != HeapView::Automatic)
    }

    pub fn clear_page(&mut self) {
        self.page = None;
        self.message = None;
    }

    pub fn complain(&mut self, refusal: &Refusal) {
        let way_out = if self.prompt.is_some() { " Mend the line, or press Esc." } else { "" };
        self.message = Some((Tone::Error, refusal.in_one_line() + way_out));
    }

    fn text_width(&self) -> usize {
        usize::from(self.area.width).max(80) - 6
    }

    /// Something too long for the narration gets a page.
    pub(super) fn say(&mut self, text: &str) {
        let rows: Vec<Row> =
            text.lines().flat_map(|line| wrap(&Row::new(Tone::Plain, line), self.text_width(), 0)).collect();
        if rows.len() > 2 || text.contains('\n') {
            self.page = Some(Page::fixed(Listing::new("Answer", Vec::new(), rows)));
        } else if !text.is_empty() {
            self.message = Some((Tone::Plain, text.to_owned()));
        }
    }

    /// Returns what it has said.
    pub fn execute(&mut self, command: &ScreenCommand, workspace: &Workspace) -> Result<String, Refusal> {
        let mut said = String::new();
        match command {
            ScreenCommand::Play(rate) => {
                self.rate = rate.map_or(self.rate, |rate| rate.min(RATES[RATES.len() - 1]));
                self.is_playing = rate.is_some() || !self.is_playing;
            }
            ScreenCommand::Faster => said = self.set_rate(RATES.into_iter().find(|rate| *rate > self.rate)),
            ScreenCommand::Slower => said = self.set_rate(RATES.into_iter().rfind(|rate| *rate < self.rate)),
            ScreenCommand::Explain => said = self.explain(&workspace.scene())?,
            ScreenCommand::Find(text) => said = self.panes.find(&workspace.scene(), text.as_deref())?,
            ScreenCommand::List(spot) => {
                let listed = self.panes.list(&workspace.scene(), spot)?;
                if listed.is_in_view {
                    return Ok(listed.lines);
                }
                said = listed.lines;
            }
            ScreenCommand::Edit => self.open_editor(workspace)?,
            ScreenCommand::Focus(pane) => self.panes.focus_on(*pane),
            ScreenCommand::Zoom(pane) => self.panes.zoom(*pane),
            ScreenCommand::View(pane) => said = self.panes.switch_view(*pane)?,
            ScreenCommand::Layout(kind) => said += self.panes.set_layout(*kind),
            ScreenCommand::Show(pane) => self.panes.show(*pane),
            ScreenCommand::Hide(pane) => self.panes.hide(*pane)?,
            ScreenCommand::Theme(name) => {
                let look = Look { theme: Some(name.clone()), ..self.look.clone() };
                self.theme = look.load_theme()?;
                self.look = look;
            }
            ScreenCommand::Mouse(on) => {
                self.look.mouse = on.unwrap_or(!self.look.mouse);
                said += if self.look.mouse { "The mouse is on." } else { "The mouse is off, so text can be selected." };
            }
        }
        self.say(&said);
        Ok(said)
    }

    fn set_rate(&mut self, rate: Option<u64>) -> String {
        self.rate = rate.unwrap_or(self.rate);
        if self.is_playing { String::new() } else { format!("Space plays {} steps a second.", self.rate) }
    }

    fn explain(&self, scene: &Scene<'_>) -> Result<String, Refusal> {
        let next = || {
            let line = scene.moment.code_line(scene.moment.program_counter()?)?;
            narration::explain_instruction(&line, scene.sources())
        };
        self.panes.remark(scene).or_else(next).ok_or_else(|| refuse("no instruction is next"))
    }

    /// At the first mistake, or else at the line that the user is looking at.
    fn open_editor(&mut self, workspace: &Workspace) -> Result<(), Refusal> {
        let script = workspace.document()?.script();
        let scene = workspace.scene();
        let (id, source) = self.panes.shown_source(&scene);
        let mistake = workspace.mistakes().next().and_then(|(_, error)| error.span);
        let offset = match mistake {
            Some(span) if !self.panes.has_source_cursor() => span.start as usize,
            _ if id == scene.main_source_id() => source.line_range(self.panes.line_of_interest(&scene)).start,
            _ => 0,
        };
        if self.editor.is_none() {
            self.editor = Some(Editor::new(script, workspace.settings(), offset));
        }
        Ok(())
    }

    /// Has the workspace fetch what a screen of this size shows of other moments than the present.
    pub fn prepare(&mut self, workspace: &mut Workspace, width: u16, height: u16) {
        if width < LEAST_WIDTH || height < LEAST_HEIGHT || self.page.is_some() || self.editor.is_some() {
            return;
        }
        let body = Bands::of(Rect::new(0, 0, width, height)).body;
        if let Some(request) = self.panes.unfold_request(&workspace.scene(), body) {
            workspace.prepare_unfolding(request);
        }
    }

    pub fn render(&mut self, scene: &Scene<'_>, width: u16, height: u16) -> Buffer {
        self.draw(scene, Rect::new(0, 0, width, height)).0
    }

    /// With the screen comes the place for the terminal's cursor.
    pub(super) fn draw(&mut self, scene: &Scene<'_>, area: Rect) -> (Buffer, Option<Position>) {
        let theme = self.theme.clone();
        let mut buffer = blank_screen(area, &theme);
        let mut canvas = Canvas { buffer: &mut buffer, theme: &theme, hits: Vec::new(), cursor: None };
        if area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT {
            let rows = wrap(&Row::new(Tone::Plain, self.text_for_tiny_screen(area)), area.width.into(), 0);
            for (line, row) in area.rows().zip(&rows) {
                canvas.row(line, row, false);
            }
        } else {
            let bands = Bands::of(area);
            match (&mut self.page, &mut self.editor) {
                (Some(page), _) => page.draw(scene, &mut canvas, bands.body),
                (None, Some(open)) => editor::draw(open, &mut canvas, bands.body),
                (None, None) => self.panes.draw(scene, &mut canvas, bands.body),
            }
            bars::draw(self, scene, &mut canvas, bands);
        }
        self.area = area;
        self.hits = canvas.hits;
        let cursor = if self.question.is_some() { None } else { canvas.cursor };
        finish(&mut buffer, self.look.ascii);
        (buffer, cursor)
    }

    fn text_for_tiny_screen(&self, area: Rect) -> String {
        let Some(question) = &self.question else {
            let size = format!("{}x{}", area.width, area.height);
            return format!("Too small: the debugger needs {LEAST_WIDTH}x{LEAST_HEIGHT}, and this is {size}.");
        };
        let keys: Vec<String> = question.keys().iter().map(|(key, meaning)| format!("{key}: {meaning}")).collect();
        format!("{} {}", question.text(), keys.join(", "))
    }

    /// What is at `position`, topmost first.
    pub(super) fn hits_at(&self, position: Position) -> impl Iterator<Item = (Rect, Hit)> {
        self.hits.iter().rev().filter(move |(area, _)| area.contains(position)).copied()
    }
}

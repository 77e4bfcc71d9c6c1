//! The editor. tui-textarea holds the text and takes the keys; SOURCE's own drawing shows it, with its errors.

use std::rc::Rc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::Rect;
use tui_textarea::{CursorMove, TextArea};

use super::canvas::Canvas;
use super::keys::for_text_area;
use super::panes::text::{Marks, TextView};
use crate::debugger::{Notes, Outline};
use crate::present::{Row, Tone};
use crate::session::{Script, Settings};
use crate::syntax::spelling;
use crate::text::{Source, with_unix_line_ends};

/// Bytes up to which the program is checked after every key.
const CHECKED_WHILE_TYPING: usize = 64 << 10;

#[derive(Debug)]
pub struct Editor {
    area: TextArea<'static>,
    script: Script,
    settings: Settings,
    source: Rc<Source>,
    outline: Option<Outline>,
    pub view: TextView,
}

impl Editor {
    pub fn new(script: Script, settings: &Settings, offset: usize) -> Self {
        let mut area = TextArea::from(script.text.split('\n'));
        area.set_max_histories(1000);
        let source = Rc::new(Source::new(&script.name, Rc::clone(&script.text)));
        let mut editor =
            Self { area, script, settings: settings.clone(), source, outline: None, view: TextView::default() };
        editor.check();
        editor.go_to(offset);
        editor
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    fn check(&mut self) {
        let is_small = self.script.text.len() <= CHECKED_WHILE_TYPING;
        self.outline = if is_small { Outline::of_script(&self.script, &self.settings).ok() } else { None };
    }

    fn changed(&mut self) {
        self.script.text = self.area.lines().join("\n").into();
        self.source = Rc::new(Source::new(&self.script.name, Rc::clone(&self.script.text)));
        self.check();
    }

    pub fn go_to(&mut self, offset: usize) {
        let offset = self.text().floor_char_boundary(offset) as u32;
        let within = |number: usize| u16::try_from(number - 1).unwrap_or(u16::MAX);
        self.area.cancel_selection();
        self.area
            .move_cursor(CursorMove::Jump(within(self.source.line_of(offset)), within(self.source.column_of(offset))));
    }

    fn offset_of(&self, (row, column): (usize, usize)) -> usize {
        let line = self.source.line_range(row + 1);
        self.text()[line.clone()].char_indices().nth(column).map_or(line.end, |(offset, _)| line.start + offset)
    }

    pub fn paste(&mut self, text: &str) {
        self.area.insert_str(with_unix_line_ends(text));
        self.changed();
    }

    /// Copies the selection, and tells whether there was one.
    pub fn copy(&mut self) -> bool {
        let has_selection = self.area.selection_range().is_some_and(|(from, to)| from != to);
        self.area.copy();
        has_selection
    }

    /// Shift extends the selection, and without it a move ends the selection.
    fn travel(&mut self, movement: CursorMove, times: usize, key: KeyEvent) {
        if !key.modifiers.contains(KeyModifiers::SHIFT) {
            self.area.cancel_selection();
        } else if !self.area.is_selecting() {
            self.area.start_selection();
        }
        for _ in 0..times {
            self.area.move_cursor(movement);
        }
    }

    pub fn key(&mut self, key: KeyEvent) {
        self.view.scroll.is_free = false;
        let key = for_text_area(key);
        let page = self.view.scroll.page();
        let mut has_changed = false;
        match (key.code, key.modifiers - KeyModifiers::SHIFT == KeyModifiers::CONTROL) {
            (KeyCode::PageUp, _) => self.travel(CursorMove::Up, page, key),
            (KeyCode::PageDown, _) => self.travel(CursorMove::Down, page, key),
            (KeyCode::Home, true) => self.travel(CursorMove::Top, 1, key),
            (KeyCode::End, true) => self.travel(CursorMove::Bottom, 1, key),
            (KeyCode::Char('z'), true) => has_changed = self.area.undo(),
            (KeyCode::Char('y'), true) => has_changed = self.area.redo(),
            (KeyCode::Char('v'), true) => has_changed = self.area.paste(),
            _ => has_changed = self.area.input(key),
        }
        if has_changed {
            self.changed();
        }
    }

    /// The problem on the cursor's line, or else the first.
    pub fn remark(&self) -> (Tone, String) {
        let Some(outline) = &self.outline else {
            return (Tone::Faint, "This file is large, so it is checked when you leave the editor.".to_owned());
        };
        let problems = &outline.notes(&self.script.name).problems;
        let here = problems.iter().find(|(line, _)| *line == self.area.cursor().0 + 1);
        match here.or(problems.first()) {
            Some((line, problem)) => {
                (super::panes::text::tone_of(problem), format!("Line {line}: {}", problem.in_one_line()))
            }
            None if self.text().trim().is_empty() => {
                let half = spelling::definition(outline.dialect(), "half(n)", "n/2");
                (Tone::Plain, format!("Type a program, such as `{half}; ^half(7);`, then press Esc."))
            }
            None => (Tone::Plain, "No mistakes. Esc goes back to the debugger.".to_owned()),
        }
    }
}

pub fn draw(editor: &mut Editor, canvas: &mut Canvas<'_>, area: Rect) {
    let cursor = editor.area.cursor();
    let title =
        Row::new(Tone::Current, " EDIT ").and(Tone::Faint, format!("line {}, column {} ", cursor.0 + 1, cursor.1 + 1));
    let inner = canvas.frame(area, &title, true);
    let caret = editor.offset_of((cursor.0, cursor.1));
    let selected = editor.area.selection_range().map(|(from, to)| editor.offset_of(from)..editor.offset_of(to));
    let blank = Notes::default();
    let notes = editor.outline.as_ref().map_or(&blank, |outline| outline.notes(&editor.script.name));
    let mark = selected.map(|range| (range, canvas.theme.mark));
    let marks = Marks { eye: Some(caret), caret: Some(caret), mark, ..Marks::default() };
    editor.view.draw(canvas, inner, &editor.source, notes, &marks);
}

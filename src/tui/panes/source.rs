//! The SOURCE pane, whose cursor goes from line to line and from call to call.

use std::ops::Range;
use std::rc::Rc;

use ratatui::layout::Rect;

use super::Panes;
use super::finding::TextSearch;
use super::text::{Marks, TextView};
use crate::compiler::CallSite;
use crate::debugger::Scene;
use crate::present::tail_calls;
use crate::text::{Source, SourceId, Span};
use crate::tui::canvas::Canvas;

#[derive(Debug, Default)]
pub struct SourcePane {
    pub view: TextView,
    /// The line, from 1, and which of the calls on it.
    pub cursor: Option<(usize, usize)>,
    pub search: TextSearch,
}

impl Panes {
    /// What is marked: the instruction under CODE's cursor, or else where the run is.
    fn spotlight(&self, scene: &Scene<'_>) -> Option<Span> {
        self.code_cursor().and_then(|address| scene.moment.span_of(address)).or(scene.mark())
    }

    pub fn shown_source<'d>(&self, scene: &Scene<'d>) -> (SourceId, &'d Rc<Source>) {
        let id = self.spotlight(scene).map_or(scene.main_source_id(), |span| span.source);
        (id, scene.sources().get(id))
    }

    /// The cursor's line, or else that of the mark.
    pub fn line_of_interest(&self, scene: &Scene<'_>) -> usize {
        let marked = || self.spotlight(scene).map_or(1, |span| scene.sources().line_of(span));
        self.source.cursor.map_or_else(marked, |(line, _)| line)
    }

    pub fn has_source_cursor(&self) -> bool {
        self.source.cursor.is_some()
    }

    /// The bytes of the cursor's line.
    pub(super) fn source_selection(&self, scene: &Scene<'_>) -> Option<(SourceId, Range<usize>)> {
        let (id, source) = self.shown_source(scene);
        self.source.cursor.map(|(line, _)| (id, source.line_range(line)))
    }

    fn calls_on<'d>(&self, scene: &Scene<'d>, line: usize) -> &'d [CallSite] {
        let (_, source) = self.shown_source(scene);
        scene.notes(&source.name).calls_in(source.line_range(line))
    }

    fn call_at_cursor<'d>(&self, scene: &Scene<'d>) -> Option<&'d CallSite> {
        self.source.cursor.and_then(|(line, call)| self.calls_on(scene, line).get(call))
    }

    pub(super) fn move_source_cursor(&mut self, scene: &Scene<'_>, down: isize, right: isize) {
        let count = self.shown_source(scene).1.line_count().max(1);
        let line = self.line_of_interest(scene).saturating_add_signed(down).clamp(1, count);
        let call = match self.source.cursor {
            Some((_, call)) if down == 0 => call.saturating_add_signed(right),
            _ => 0,
        };
        self.source.cursor = Some((line, call.min(self.calls_on(scene, line).len().saturating_sub(1))));
        self.source.view.scroll.is_free = false;
        self.source.search.forget_match();
    }

    /// Puts the cursor on the innermost call at this byte.
    pub fn point_at_source(&mut self, scene: &Scene<'_>, offset: usize) {
        let line = self.shown_source(scene).1.line_of(offset as u32);
        let call = self.calls_on(scene, line).iter().rposition(|call| call.span.range().contains(&offset));
        self.source.cursor = Some((line, call.unwrap_or(0)));
    }

    pub(super) fn source_remark(&self, scene: &Scene<'_>) -> Option<String> {
        let ((line, _), (_, source)) = (self.source.cursor?, self.shown_source(scene));
        let problem = scene.notes(&source.name).problems.iter().find(|(at, _)| *at == line);
        let verdict = self.call_at_cursor(scene).map(|call| {
            let others =
                if self.calls_on(scene, line).len() > 1 { " Left and Right go to the line's other calls." } else { "" };
            tail_calls::verdict(call, &source.text) + others
        });
        let said: Vec<String> = problem.map(|(_, problem)| problem.in_one_line()).into_iter().chain(verdict).collect();
        if said.is_empty() {
            return Some(format!("Enter runs to line {line}, and b sets a breakpoint there."));
        }
        Some(said.join(" "))
    }

    pub(super) fn draw_source(&mut self, scene: &Scene<'_>, canvas: &mut Canvas<'_>, inner: Rect) {
        let (id, source) = self.shown_source(scene);
        let mark = scene.mark().filter(|mark| mark.source == id);
        let style = if scene.moment.is_mark_an_effect() { canvas.theme.changed } else { canvas.theme.mark };
        let chosen = self.code_cursor().and_then(|address| scene.moment.span_of(address));
        let found = self.source.cursor.and_then(|(line, _)| self.source.search.match_on(source, line));
        let selected = found.or(chosen.or(self.call_at_cursor(scene).map(|call| call.span)).map(Span::range));
        let cursor_line = self.source.cursor.map(|(line, _)| line);
        // At the very start the top of the file matters more: that is where an example says what to do.
        let situation = &scene.situation;
        let has_begun = situation.clop > situation.start || source.line_count() > 40;
        let eye = selected.as_ref().map(|range| range.start).or(cursor_line.map(|line| source.line_range(line).start));
        let marks = Marks {
            eye: if has_begun { eye.or(mark.map(|mark| mark.start as usize)) } else { eye },
            mark: mark.map(|mark| (mark.range(), style)),
            selected,
            current_line: mark.map(|mark| source.line_of(mark.start)),
            cursor_line,
            breakpoints: scene.breakpoint_lines(&source.name),
            caret: None,
        };
        self.source.view.draw(canvas, inner, source, scene.notes(&source.name), &marks);
    }
}

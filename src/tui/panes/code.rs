//! The CODE pane. Only the instructions in view are put into words, however long CODE is.

use ratatui::layout::Rect;

use super::Panes;
use crate::command::Pane;
use crate::debugger::Scene;
use crate::instruction::CodeAddress;
use crate::present::{Row, Tone};
use crate::text::brief;
use crate::tui::canvas::{Canvas, Hit};

impl Panes {
    pub fn code_cursor(&self) -> Option<CodeAddress> {
        self.scrolls[Pane::Code as usize].cursor.map(|cursor| CodeAddress(cursor.min(u32::MAX as usize) as u32))
    }

    pub(super) fn draw_code(&mut self, scene: &Scene<'_>, canvas: &mut Canvas<'_>, inner: Rect) {
        let (end, height) = (scene.moment.code_end().index(), usize::from(inner.height));
        let (counter, executed) = (scene.moment.program_counter(), scene.moment.just_executed());
        let selection = self.source_selection(scene);
        let selected = selection.clone().and_then(|(source, range)| scene.moment.first_address_in(source, range));
        let scroll = &mut self.scrolls[Pane::Code as usize];
        scroll.cursor = scroll.cursor.and_then(|cursor| Some(cursor.min(end.checked_sub(1)?)));
        scroll.eye = selected.or(counter).map_or(scroll.top, CodeAddress::index);
        let line_at = |address: usize| scene.moment.code_line(CodeAddress(address as u32));
        // A heading takes a row too, so the first address in view is found by counting back from the last.
        let fitting = |last: usize| {
            let mut rows = 0;
            let fits = |address: &usize| {
                rows += 1 + usize::from(line_at(*address).is_some_and(|line| line.heading.is_some()));
                rows <= height
            };
            (0..=last).rev().take_while(fits).last().unwrap_or(last)
        };
        let (wanted, last) = (scroll.cursor.unwrap_or(scroll.eye), end.saturating_sub(1));
        if !scroll.is_free {
            let ahead = if selected.is_some() { height } else { height / 3 };
            scroll.top = scroll
                .top
                .min(wanted.saturating_sub((height / 3).max(1)))
                .max(fitting((wanted + ahead).min(last)).min(wanted.saturating_sub(usize::from(height > 2))));
        }
        (scroll.top, scroll.height) = (scroll.top.min(fitting(last)), height);

        let (theme, digits) = (canvas.theme, last.to_string().len().max(2));
        let (mut rows, mut next) = (inner.rows(), scroll.top);
        while let Some(line) = line_at(next) {
            let address = CodeAddress(next as u32);
            if let Some(heading) = &line.heading
                && height > 1
                && let Some(row) = rows.next()
            {
                canvas.row(row, &Row::new(Tone::Heading, format!(" {heading}")), false);
            }
            let Some(row) = rows.next() else { break };
            let is_selected = selection.as_ref().is_some_and(|(source, range)| {
                line.span.source == *source && range.contains(&(line.span.start as usize))
            });
            if is_selected || scroll.cursor == Some(next) {
                canvas.tint(row, theme.selection);
                canvas.text(Rect { x: row.x - 1, width: 1, ..row }, if is_selected { "▪" } else { "▸" }, theme.key);
            }
            let (sign, tone) = match Some(address) {
                at if at == counter => ("▸", Tone::Current),
                at if at == executed => ("✓", Tone::Plain),
                _ => (" ", Tone::Plain),
            };
            let rest = canvas.text(row, if scene.has_breakpoint_at(address) { "●" } else { " " }, theme.breakpoint);
            let rest = canvas.text(rest, sign, if tone == Tone::Current { theme.key } else { theme.faint });
            let text = Row::new(Tone::Faint, format!("{address:>digits$} "))
                .and(tone, format!("{:<10} ", brief(&line.text, 80)));
            canvas.row(
                rest,
                &text
                    .and(Tone::Tail, if line.call.is_some_and(|call| call.is_tail()) { "↻" } else { "" })
                    .and(Tone::Name, &line.note),
                false,
            );
            if Some(address) == counter {
                canvas.tint(rest, theme.mark);
            }
            canvas.hit(row, Hit::Item(Pane::Code, next));
            canvas.hit(Rect { width: row.width.min(digits as u16 + 2), ..row }, Hit::CodeMargin(address));
            next += 1;
        }
        canvas.scroll_marks(inner, scroll.top > 0, next < end);
    }
}

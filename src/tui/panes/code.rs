//! The CODE pane. Only the instructions in view are put into words, however long CODE is.

use ratatui::layout::Rect;

use super::Panes;
use crate::command::Pane;
use crate::debugger::Scene;
use crate::inspect::{CodeLine, Moment};
use crate::instruction::CodeAddress;
use crate::present::{Row, Tone};
use crate::text::brief;
use crate::tui::canvas::{Canvas, Hit};
use crate::tui::scroll::Scroll;

impl Panes {
    pub fn code_cursor(&self) -> Option<CodeAddress> {
        self.scrolls[Pane::Code as usize].cursor.map(|cursor| CodeAddress(cursor.min(u32::MAX as usize) as u32))
    }

    pub(super) fn draw_code(&mut self, scene: &Scene<'_>, canvas: &mut Canvas<'_>, inner: Rect) {
        let moment = &scene.moment;
        let height = usize::from(inner.height);
        let selection = self.source_selection(scene);
        let selected = selection.clone().and_then(|(source, range)| moment.first_address_in(source, range));
        let scroll = &mut self.scrolls[Pane::Code as usize];
        scroll.eye = selected.or(moment.program_counter()).map_or(scroll.top, CodeAddress::index);
        // The code of a selected line is shown from its start on.
        scroll_to_eye(scroll, moment, height, if selected.is_some() { height } else { height / 3 });

        let mut rows = inner.rows();
        let mut next = scroll.top;
        while let Some(line) = moment.code_line(CodeAddress(next as u32)) {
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
                canvas.tint(row, canvas.theme.selection);
                canvas.text(
                    Rect { x: row.x - 1, width: 1, ..row },
                    if is_selected { "▪" } else { "▸" },
                    canvas.theme.key,
                );
            }
            draw_instruction(&line, scene, canvas, row);
            next += 1;
        }
        canvas.scroll_marks(inner, scroll.top > 0, next < moment.code_end().index());
    }
}

/// Shows the cursor or the eye, with a few instructions before it and `ahead` of them after it.
fn scroll_to_eye(scroll: &mut Scroll, moment: &Moment<'_>, height: usize, ahead: usize) {
    let end = moment.code_end().index();
    let last = end.saturating_sub(1);
    scroll.cursor = if end == 0 { None } else { scroll.cursor.map(|cursor| cursor.min(last)) };
    if !scroll.is_free {
        let wanted = scroll.cursor.unwrap_or(scroll.eye);
        let highest = wanted.saturating_sub((height / 3).max(1));
        let lowest = first_in_view(moment, last.min(wanted + ahead), height);
        scroll.top = scroll.top.min(highest).max(lowest.min(wanted.saturating_sub(usize::from(height > 2))));
    }
    scroll.top = scroll.top.min(first_in_view(moment, last, height));
    scroll.height = height;
}

/// A heading takes a row too, so the first address in view is found by counting back from the `last`.
fn first_in_view(moment: &Moment<'_>, last: usize, height: usize) -> usize {
    let mut first = last;
    let mut rows: usize = 0;
    for address in (0..=last).rev() {
        let has_heading = moment.code_line(CodeAddress(address as u32)).is_some_and(|line| line.heading.is_some());
        rows += 1 + usize::from(has_heading);
        if rows > height {
            break;
        }
        first = address;
    }
    first
}

fn draw_instruction(line: &CodeLine, scene: &Scene<'_>, canvas: &mut Canvas<'_>, row: Rect) {
    let theme = canvas.theme;
    let address = line.address;
    let digits = scene.moment.code_end().index().saturating_sub(1).to_string().len().max(2);
    let is_next = scene.moment.program_counter() == Some(address);
    let mut rest = canvas.text(row, if scene.has_breakpoint_at(address) { "●" } else { " " }, theme.breakpoint);
    rest = if is_next {
        canvas.text(rest, "▸", theme.key)
    } else {
        canvas.text(rest, if scene.moment.just_executed() == Some(address) { "✓" } else { " " }, theme.faint)
    };
    let text = Row::new(Tone::Faint, format!("{address:>digits$} "))
        .and(if is_next { Tone::Current } else { Tone::Plain }, format!("{:<10} ", brief(&line.text, 80)))
        .and(Tone::Tail, if line.call.is_some_and(|call| call.is_tail()) { "↻" } else { "" })
        .and(Tone::Name, &line.note);
    canvas.row(rest, &text, false);
    if is_next {
        canvas.tint(rest, theme.mark);
    }
    canvas.hit(row, Hit::Item(Pane::Code, address.index()));
    canvas.hit(Rect { width: row.width.min(digits as u16 + 2), ..row }, Hit::CodeMargin(address));
}

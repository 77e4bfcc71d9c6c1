//! The lines around the panes: status, narration, timeline and keys.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::canvas::{Canvas, Hit, after};
use super::layout::Bands;
use super::screen::Screen;
use crate::debugger::views::{Row, Situation, Tone};
use crate::debugger::{Debugger, table};
use crate::text::{grouped, visible};

pub fn draw(screen: &Screen, debugger: &Debugger, canvas: &mut Canvas<'_>, bands: Bands) {
    let situation = debugger.situation();
    header(screen, &situation, canvas, bands.header);
    let (tone, text) = narration(screen, debugger, &situation);
    sentence(canvas, inset(bands.narration), tone, &text);
    let is_welcome = screen.page.as_ref().is_some_and(|page| page.is_menu);
    if screen.editor.is_none() && !is_welcome {
        timeline(debugger, &situation, canvas, inset(bands.timeline));
    }
    match &screen.prompt {
        Some(prompt) if screen.question.is_none() && screen.progress.is_none() => prompt.draw(canvas, bands.footer),
        _ => footer(screen, canvas, bands.footer),
    }
}

fn inset(area: Rect) -> Rect {
    Rect { x: area.x + 1, width: area.width - 2, ..area }
}

fn header(screen: &Screen, situation: &Situation, canvas: &mut Canvas<'_>, line: Rect) {
    canvas.tint(line, canvas.theme.bar);
    if screen.page.as_ref().is_some_and(|page| page.is_menu) {
        canvas.toned(inset(line), concat!("calculist ", env!("CARGO_PKG_VERSION")), Tone::Current);
        return;
    }
    let (tone, state) = match (screen.progress, screen.playing) {
        (Some(_), _) => (Tone::Tail, "running".to_owned()),
        (_, Some(rate)) => (Tone::Tail, format!("playing, {rate} a second")),
        _ if screen.editor.is_some() => (Tone::Warning, "editing".to_owned()),
        _ => situation.state.clone(),
    };
    let gap = if line.width >= 100 { "   " } else { "  " };
    let mut row = Row::new(Tone::Current, &screen.title).beside(tone, state);
    let tail_calls = situation.tail_calls.map(|on| ("tail calls", if on { "on" } else { "off" }.to_owned()));
    let figures = [("clop", grouped(situation.clop)), ("depth", grouped(situation.depth as u64))];
    let room = |row: &Row| usize::from(line.width).saturating_sub(row.aside_width());
    for (name, value) in figures.into_iter().chain(tail_calls) {
        if room(&row) > name.len() + value.len() + 16 {
            row = row.beside(Tone::Faint, format!("{gap}{name} ")).beside(Tone::Value, value);
        }
    }
    // The end of a path says more than its start.
    while row.width() + 4 > room(&row)
        && let Some((_, rest)) = row.pieces[0].1.split_once(std::path::is_separator)
    {
        row.pieces[0].1 = rest.to_owned();
    }
    canvas.row(inset(line), &row.and(Tone::Plain, format!("{gap}{}", situation.statement)), true);
}

fn narration(screen: &Screen, debugger: &Debugger, situation: &Situation) -> (Tone, String) {
    if let Some(question) = &screen.question {
        return (Tone::Warning, question.text());
    }
    if let Some(progress) = screen.progress {
        let is_new_ground = situation.clop == situation.frontier && !situation.is_complete;
        let warning = if is_new_ground { " It may never end, if a recursion lacks a case that stops it." } else { "" };
        return (Tone::Plain, format!("Still {}, at clop {}…{warning}", progress.doing, grouped(progress.clop)));
    }
    let about_editor = screen.editor.as_ref().map(|editor| editor.remark());
    let about_prompt = screen.prompt.as_ref().and_then(|prompt| prompt.hint()).map(|hint| (Tone::Faint, hint));
    let about_page = screen.page.as_ref().map(|page| (Tone::Plain, page.remark.clone()));
    let about_cursor = || screen.panes.remark(debugger).map(|remark| (Tone::Plain, remark));
    let chosen = screen.message.clone().or(about_prompt).or(about_page).or(about_editor).or_else(about_cursor);
    chosen.unwrap_or_else(|| (if situation.has_failed { Tone::Error } else { Tone::Plain }, debugger.sentence()))
}

/// What stands between backticks is code.
fn sentence(canvas: &mut Canvas<'_>, area: Rect, tone: Tone, text: &str) {
    let (text, theme) = (visible(text), canvas.theme);
    let spans = text.split('`').enumerate().flat_map(|(index, part)| match index % 2 {
        0 => vec![Span::styled(part, theme.tone(tone))],
        _ => {
            let style = if tone == Tone::Plain { theme.name } else { theme.tone(tone) };
            vec![Span::styled("`", theme.faint), Span::styled(part, style), Span::styled("`", theme.faint)]
        }
    });
    let spans: Vec<Span<'_>> =
        if text.matches('`').count() % 2 == 0 { spans.collect() } else { vec![Span::styled(&*text, theme.tone(tone))] };
    let paragraph = Paragraph::new(Line::from(spans)).wrap(Wrap { trim: true });
    (&paragraph).render(area, canvas.buffer);
    let mut overflow = Buffer::empty(Rect::new(0, 0, area.width, 1));
    paragraph.scroll((area.height, 0)).render(overflow.area, &mut overflow);
    if overflow.content.iter().any(|cell| cell.symbol() != " ") {
        canvas.toned(Rect::new(area.right(), area.bottom() - 1, 1, 1), "…", tone);
    }
}

fn timeline(debugger: &Debugger, situation: &Situation, canvas: &mut Canvas<'_>, line: Rect) {
    let Situation { start, frontier, clop, is_complete, .. } = *situation;
    // Of a run whose end is not known, the last fifth of the bar stands for what is still to come.
    let end = if is_complete { frontier } else { frontier + (frontier - start) / 4 + 100 };
    let label = format!(" {}{} clops", grouped(frontier), if is_complete { "" } else { "+" });
    let bar = Rect { width: line.width.saturating_sub(label.len() as u16).max(2), ..line };
    let column = |at: u64| {
        (u128::from(at.clamp(start, end) - start) * u128::from(bar.width - 1) / u128::from((end - start).max(1))) as u16
    };
    let theme = canvas.theme;
    let mut put = |at: u16, symbol: &str, style| {
        canvas.text(Rect { x: bar.x + at, width: 1, ..bar }, symbol, style);
    };
    for at in 0..bar.width {
        match at {
            _ if at < column(clop) => put(at, "━", theme.focus),
            _ if at > column(frontier) && !is_complete => put(at, "┄", theme.border),
            _ => put(at, "─", theme.border),
        }
    }
    let (statements, errors) = debugger.landmarks();
    let ticks: Vec<u16> = statements.filter(|at| *at > start).map(column).collect();
    for at in ticks.iter().filter(|_| ticks.len() < usize::from(bar.width) / 3) {
        put(*at, "•", if *at < column(clop) { theme.focus } else { theme.faint });
    }
    errors.for_each(|at| put(column(at), "✗", theme.error));
    put(column(clop), "◆", theme.key);
    canvas.toned(after(line, bar.width.into()), &label, Tone::Faint);
    canvas.hit(bar, Hit::Timeline(start, end));
}

fn footer(screen: &Screen, canvas: &mut Canvas<'_>, line: Rect) {
    canvas.tint(line, canvas.theme.bar);
    let fixed = match (&screen.question, &screen.page) {
        _ if screen.progress.is_some() => Some("Any key  pauses"),
        (Some(question), _) => Some(question.choices()),
        (_, Some(page)) => Some(page.keys()),
        _ if screen.editor.is_some() => {
            Some("Esc  compile and debug|Ctrl-S  save|Ctrl-Z  undo|Ctrl-Y  redo|Ctrl-Q  quit")
        }
        _ if screen.playing.is_some() => Some("Space  pause|+  faster|-  slower"),
        _ => None,
    };
    let hints = match fixed {
        Some(text) => {
            text.split('|').filter_map(|hint| hint.split_once("  ")).map(|(key, word)| (key.to_owned(), word)).collect()
        }
        None => table_hints(line.width.into()),
    };
    let mut rest = line;
    for (key, word) in hints {
        let before = after(rest, 1);
        rest = canvas.text(before, &key, canvas.theme.key);
        rest = canvas.toned(rest, &format!(" {word} "), Tone::Plain);
        if let [key] = key.as_bytes() {
            canvas.hit(Rect { width: rest.x.saturating_sub(before.x + 1), ..before }, Hit::Key(char::from(*key)));
        }
    }
}

/// The keys of the table that have a word for the footer, as many as fit.
fn table_hints(width: usize) -> Vec<(String, &'static str)> {
    let hinted = table::entries().filter(|entry| entry.rank > 0);
    let mut hints: Vec<_> = hinted.map(|entry| (entry.rank, entry.keys[0].0.to_string(), entry.hint)).collect();
    let after_moves = hints.iter().position(|(_, key, _)| key == "c").map_or(0, |index| index + 1);
    hints.insert(after_moves, (2, "Shift".to_owned(), "back"));
    while hints.iter().map(|(_, key, word)| key.len() + word.len() + 3).sum::<usize>() > width {
        let least = (0..hints.len()).max_by_key(|index| hints[*index].0).unwrap_or_default();
        hints.remove(least);
    }
    hints.into_iter().map(|(_, key, word)| (key, word)).collect()
}

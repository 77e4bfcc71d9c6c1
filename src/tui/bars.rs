//! The lines around the panes: status, narration, timeline and keys.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Hit, after};
use super::layout::Bands;
use super::page::Page;
use super::screen::Screen;
use crate::command::table;
use crate::debugger::Scene;
use crate::inspect::{RunState, Situation};
use crate::present::hints::{self, Hint};
use crate::present::wrap;
use crate::present::{Row, Tone, narration, status};
use crate::text::{brief, grouped};
use crate::timeline::Work;

pub fn draw(screen: &Screen, scene: &Scene<'_>, canvas: &mut Canvas<'_>, bands: Bands) {
    header(screen, scene, canvas, bands.header);
    let area = inset(bands.narration);
    // Wrapping at words leaves the end of a row empty.
    let (tone, text) = narration(screen, scene, usize::from(area.width * area.height).saturating_sub(12));
    sentence(canvas, area, tone, &text);
    if screen.editor.is_none() && !screen.page.as_ref().is_some_and(Page::is_menu) {
        timeline(scene, canvas, inset(bands.timeline));
    }
    match &screen.prompt {
        Some(prompt) if screen.question.is_none() && screen.progress.is_none() => prompt.draw(canvas, bands.footer),
        _ => footer(screen, scene, canvas, bands.footer),
    }
}

fn inset(area: Rect) -> Rect {
    Rect { x: area.x + 1, width: area.width - 2, ..area }
}

fn header(screen: &Screen, scene: &Scene<'_>, canvas: &mut Canvas<'_>, line: Rect) {
    let situation = &scene.situation;
    canvas.tint(line, canvas.theme.bar);
    if screen.page.as_ref().is_some_and(Page::is_menu) {
        canvas.toned(inset(line), concat!("calculist ", env!("CARGO_PKG_VERSION")), Tone::Current);
        return;
    }
    let (tone, state) = match (screen.progress, screen.is_playing) {
        (Some(_), _) => (Tone::Tail, "running".to_owned()),
        (_, true) => (Tone::Tail, format!("playing, {} a second", screen.rate)),
        _ if screen.editor.is_some() => (Tone::Warning, "editing".to_owned()),
        _ => status::state(scene),
    };
    let gap = if line.width >= 100 { "   " } else { "  " };
    let dialect = format!(" ({}{})", if line.width >= 100 { "dialect " } else { "" }, scene.dialect());
    let mut row = Row::new(Tone::Current, &screen.title).and(Tone::Faint, dialect).beside(tone, state);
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
    if let Some(statement) = situation.statement {
        row = row.and(Tone::Plain, format!("{gap}{};", brief(scene.sources().text(statement), 60)));
    }
    canvas.row(inset(line), &row, true);
}

/// What is most pressing to say, in about `room` columns.
fn narration(screen: &Screen, scene: &Scene<'_>, room: usize) -> (Tone, String) {
    if let Some(question) = &screen.question {
        return (Tone::Warning, question.text());
    }
    if let Some(progress) = screen.progress {
        return (Tone::Plain, status::progress(scene, progress));
    }
    if let Some(message) = &screen.message {
        return message.clone();
    }
    if let Some(prompt) = &screen.prompt {
        if prompt.is_for_input() {
            return (Tone::Plain, format!("{} {}", narration::sentence(scene, room), prompt.hint()));
        }
        return (Tone::Faint, prompt.hint());
    }
    if let Some(page) = &screen.page {
        return (Tone::Plain, page.remark().to_owned());
    }
    if let Some(editor) = &screen.editor {
        return editor.remark();
    }
    if let Some(remark) = screen.panes.remark(scene) {
        return (Tone::Plain, remark);
    }
    let tone = if scene.situation.state == RunState::Failed { Tone::Error } else { Tone::Plain };
    let mut sentence = narration::sentence(scene, room);
    for hint in hints::hints(scene, screen.panes.is_crowded()) {
        let key = table::named(hint.command).and_then(|entry| entry.keys.first());
        if let (Some((key, _)), Some(advice)) = (key, hint.advice)
            && sentence.width() + advice.len() + 5 <= room
        {
            sentence += &format!(" `{key}` {advice}");
        }
    }
    (tone, sentence)
}

/// What stands between backticks is code.
fn sentence(canvas: &mut Canvas<'_>, area: Rect, tone: Tone, text: &str) {
    let mut row = Row::default();
    if text.matches('`').count().is_multiple_of(2) {
        let code_tone = if tone == Tone::Plain { Tone::Name } else { tone };
        for (index, part) in text.split('`').enumerate() {
            row = match index % 2 {
                0 => row.and(tone, part),
                _ => row.and(Tone::Faint, "`").and(code_tone, part).and(Tone::Faint, "`"),
            };
        }
    } else {
        row = row.and(tone, text);
    }
    let rows = wrap(&row, area.width.into(), 0);
    for (line, row) in area.rows().zip(&rows) {
        canvas.row(line, row, false);
    }
    if rows.len() > area.height.into() {
        canvas.toned(Rect::new(area.right(), area.bottom() - 1, 1, 1), "…", tone);
    }
}

fn timeline(scene: &Scene<'_>, canvas: &mut Canvas<'_>, line: Rect) {
    let Situation { start, frontier, clop, is_complete, .. } = scene.situation;
    // Of a run whose end is not known, the last fifth of the bar stands for what is still to come.
    let end = if is_complete { frontier } else { frontier + (frontier - start) / 4 + 100 };
    let label = match (is_complete, scene.situation.is_frontier_waiting) {
        (true, _) => format!(" {} clops", grouped(frontier)),
        (false, true) => format!(" {} clops, then waits for input", grouped(frontier)),
        (false, false) => format!(" {}+ clops", grouped(frontier)),
    };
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
    let ticks: Vec<u16> = scene.moment.statement_starts().filter(|at| *at > start).map(column).collect();
    if ticks.len() < usize::from(bar.width) / 3 {
        for at in ticks {
            put(at, "•", if at < column(clop) { theme.focus } else { theme.faint });
        }
    }
    for at in scene.moment.error_clops() {
        put(column(at), "✗", theme.error);
    }
    put(column(clop), "◆", theme.key);
    canvas.toned(after(line, bar.width.into()), &label, Tone::Faint);
    canvas.hit(bar, Hit::Timeline(start, end));
}

fn footer(screen: &Screen, scene: &Scene<'_>, canvas: &mut Canvas<'_>, line: Rect) {
    canvas.tint(line, canvas.theme.bar);
    let fixed: &[(&str, &str)] = match (&screen.question, &screen.page) {
        _ if screen.progress.is_some_and(|progress| matches!(progress.work, Work::Growing { .. })) => {
            &[("Any key", "stops measuring")]
        }
        _ if screen.progress.is_some() => &[("Any key", "pauses")],
        (Some(question), _) => question.keys(),
        (_, Some(page)) => page.keys(),
        _ if screen.editor.is_some() => &[
            ("Esc", "compile and debug"),
            ("Ctrl-S", "save"),
            ("Ctrl-Z", "undo"),
            ("Ctrl-Y", "redo"),
            ("Ctrl-Q", "quit"),
        ],
        _ if screen.is_playing => &[("Space", "pause"), ("+", "faster"), ("-", "slower")],
        _ => &[],
    };
    let mut keys: Vec<(String, &str)> = fixed.iter().map(|(key, word)| ((*key).to_owned(), *word)).collect();
    if keys.is_empty() {
        keys = table_hints(&hints::hints(scene, screen.panes.is_crowded()), line.width.into());
    }
    let mut rest = line;
    for (key, word) in keys {
        let before = after(rest, 1);
        rest = canvas.text(before, &key, canvas.theme.key);
        rest = canvas.toned(rest, &format!(" {word} "), Tone::Plain);
        if let [key] = key.as_bytes() {
            canvas.hit(Rect { width: rest.x.saturating_sub(before.x + 1), ..before }, Hit::Key(char::from(*key)));
        }
    }
}

/// The keys of the table that have a word for the footer, as many as fit. Those `offered` now have the first claim.
fn table_hints(offered: &[Hint], width: usize) -> Vec<(String, &'static str)> {
    let mut hints: Vec<(u8, String, &str)> = Vec::new();
    for entry in table::entries() {
        let offer = offered.iter().find(|hint| hint.command == entry.name).map(|hint| (1, hint.word));
        if let (Some((rank, word)), Some((key, _))) = (offer.or(entry.footer), entry.keys.first()) {
            hints.push((rank, key.to_string(), word));
        }
    }
    let after_moves = hints.iter().position(|(_, key, _)| key == "c").map_or(0, |index| index + 1);
    hints.insert(after_moves, (2, "Shift".to_owned(), "back"));
    while hints.iter().map(|(_, key, word)| key.len() + word.len() + 3).sum::<usize>() > width {
        let least = (0..hints.len()).max_by_key(|index| hints[*index].0).unwrap_or_default();
        hints.remove(least);
    }
    hints.into_iter().map(|(_, key, word)| (key, word)).collect()
}

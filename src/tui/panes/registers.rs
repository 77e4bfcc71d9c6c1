//! The REGISTERS pane: the lasting registers, then the working ones, each in a place that stays put.

use ratatui::layout::Rect;

use super::Panes;
use crate::command::Pane;
use crate::debugger::Scene;
use crate::machine::micro::Register;
use crate::present::registers::{RegisterText, registers};
use crate::present::{Row, Tone};
use crate::tui::canvas::{Canvas, Hit, after};

fn row(register: &RegisterText, shows_old: bool) -> Row {
    let row = Row::new(if register.is_working() { Tone::Faint } else { Tone::Name }, format!("{} ", register.name));
    match &register.old {
        Some(old) if shows_old => row.and(Tone::Old, old).and(Tone::Faint, "→").and(Tone::Changed, &register.value),
        _ if register.is_changed => row.and(Tone::Changed, &register.value),
        _ => row.and(Tone::Value, &register.value),
    }
}

/// The columns that a register usually needs.
fn usual_width(register: &RegisterText) -> usize {
    match register.register {
        None => 15,
        Some(Register::Instruction | Register::Frame | Register::Stack | Register::Heap | Register::Working(_)) => 12,
        Some(_) => register.name.len() + 4,
    }
}

impl Panes {
    pub(super) fn draw_registers(&mut self, scene: &Scene<'_>, canvas: &mut Canvas<'_>, inner: Rect) {
        let registers = registers(&scene.moment);
        let width = usize::from(inner.width) - 1;
        let scroll = &mut self.scrolls[Pane::Registers as usize];
        scroll.cursor = scroll.cursor.map(|cursor| cursor.min(registers.len() - 1));
        let mut y: usize = 0;
        let mut x: usize = 0;
        let mut places: Vec<(usize, usize, Row)> = Vec::new();
        for (index, register) in registers.iter().enumerate() {
            let mut shown = row(register, true);
            if shown.width() >= width / 2 {
                shown = row(register, false);
            }
            let starts_working = register.is_working() && !registers[index - 1].is_working() && y == 0;
            if x + shown.width() > width || starts_working {
                y += 1;
                x = 0;
            }
            let taken = usual_width(register).max(shown.width() + 2);
            places.push((y, x, shown));
            x += taken;
        }
        let wanted = scroll.cursor.map_or(0, |cursor| places[cursor].0);
        scroll.show(wanted..wanted + 1, y + 1, inner.height.into());
        for (index, (y, x, row)) in places.iter().enumerate() {
            let Some(line) = y.checked_sub(scroll.top).and_then(|y| inner.rows().nth(y)) else { continue };
            let place = after(line, x + 1).intersection(Rect { width: (x + 1 + row.width()) as u16, ..line });
            if scroll.cursor == Some(index) {
                canvas.tint(place, canvas.theme.selection);
                canvas.text(after(line, *x), "▸", canvas.theme.key);
            }
            canvas.row(place, row, false);
            canvas.hit(place, Hit::Item(Pane::Registers, index));
        }
        canvas.scroll_marks(inner, scroll.top > 0, scroll.top + usize::from(inner.height) <= y);
    }
}

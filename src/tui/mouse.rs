//! The mouse: focus, scrolling, breakpoints, picking rows and dragging the timeline.

use crossterm::event::{Event, KeyCode, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::canvas::Hit;
use super::{App, Host};
use crate::debugger::Refusal;
use crate::debugger::command::{Command, Order, Pane, Spot};
use crate::debugger::views::Link;

const WHEEL_ROWS: isize = 3;

impl App {
    pub(super) fn mouse(&mut self, event: MouseEvent, host: &mut dyn Host) -> Result<(), Refusal> {
        let position = Position::new(event.column, event.row);
        let pane = self
            .screen
            .hits_at(position)
            .find_map(|(_, hit)| if let Hit::Pane(pane) = hit { Some(pane) } else { None });
        match event.kind {
            MouseEventKind::ScrollUp => self.wheel(pane, -WHEEL_ROWS),
            MouseEventKind::ScrollDown => self.wheel(pane, WHEEL_ROWS),
            MouseEventKind::Down(MouseButton::Left) if self.screen.prompt.is_none() => {
                return self.click(position, pane, host);
            }
            MouseEventKind::Drag(MouseButton::Left) => return self.drag(position.x, host),
            MouseEventKind::Up(_) => self.dragged = None,
            _ => {}
        }
        Ok(())
    }

    fn wheel(&mut self, pane: Option<Pane>, by: isize) {
        match (&mut self.screen.page, &mut self.screen.editor, pane) {
            (Some(page), ..) => page.go(by),
            (_, Some(editor), _) => editor.view.scroll.wheel(by),
            (.., Some(pane)) => self.screen.panes.wheel(pane, by),
            _ => {}
        }
    }

    fn click(&mut self, position: Position, pane: Option<Pane>, host: &mut dyn Host) -> Result<(), Refusal> {
        let Some((area, hit)) = self.screen.hits_at(position).next() else { return Ok(()) };
        if let Hit::Key(key) = hit {
            self.handle(&Event::Key(KeyCode::Char(key).into()), host);
            return Ok(());
        }
        if self.screen.question.is_some() {
            return Ok(());
        }
        (self.screen.message, self.screen.playing) = (None, None);
        let spot = match hit {
            Hit::LineMargin(line) if self.screen.editor.is_none() => Some(self.line_spot(line)),
            Hit::CodeMargin(address) => Some(Spot::Address(address)),
            _ => None,
        };
        if let Some(spot) = spot {
            return self.perform(&Command::Run(Order::Toggle(spot)), host).map(drop);
        }
        pane.into_iter().for_each(|pane| self.screen.panes.focus_on(pane));
        match (hit, &mut self.screen.editor) {
            (Hit::Text(offset), Some(editor)) => editor.go_to(offset),
            (Hit::Text(offset), None) => self.screen.panes.point_at_source(&self.debugger, offset),
            (Hit::Frame(depth), _) => return self.follow_link(Some(Link::Frame(depth)), host),
            (Hit::Item(pane, index), _) => self.screen.panes.point_at(pane, index),
            (Hit::PageRow(index), _) => {
                if let Some(cursor) = self.screen.page.as_mut().and_then(|page| page.scroll.cursor.as_mut()) {
                    *cursor = index;
                    return self.pick(host);
                }
            }
            (Hit::Timeline(start, end), _) => {
                (self.dragged, self.screen.page) = (Some((area, start, end)), None);
                return self.drag(position.x, host);
            }
            _ => {}
        }
        Ok(())
    }

    fn drag(&mut self, column: u16, host: &mut dyn Host) -> Result<(), Refusal> {
        let Some((bar, start, end)) = self.dragged else { return Ok(()) };
        let (along, length) = (column.saturating_sub(bar.x).min(bar.width - 1), bar.width - 1);
        let clop = start + (u128::from(end - start) * u128::from(along)).div_ceil(u128::from(length)) as u64;
        self.perform(&Command::Run(Order::Goto(clop)), host).map(drop)
    }
}

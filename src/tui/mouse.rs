//! The mouse: focus, scrolling, breakpoints, picking rows and dragging the timeline.

use crossterm::event::{Event, KeyCode, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::canvas::Hit;
use super::{App, Host};
use crate::command::Pane;
use crate::debugger::{Order, Refusal, Spot};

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
        self.screen.message = None;
        self.screen.is_playing = false;
        let spot = match hit {
            Hit::LineMargin(line) if self.screen.editor.is_none() => Some(self.line_spot(line)),
            Hit::CodeMargin(address) => Some(Spot::Address(address)),
            _ => None,
        };
        if let Some(spot) = spot {
            return self.perform(&Order::Toggle(spot).into(), host);
        }
        if let Some(pane) = pane {
            self.screen.panes.focus_on(pane);
        }
        match (hit, &mut self.screen.editor) {
            (Hit::Text(offset), Some(editor)) => editor.go_to(offset),
            (Hit::Text(offset), None) => self.screen.panes.point_at_source(&self.workspace.scene(), offset),
            (Hit::Frame(depth), _) => return self.perform(&Order::Select(depth).into(), host),
            (Hit::Item(pane, index), _) => self.screen.panes.point_at(pane, index),
            (Hit::PageRow(index), _) if self.screen.page.as_mut().is_some_and(|page| page.point_at(index)) => {
                return self.pick(host);
            }
            (Hit::Timeline(start, end), _) => {
                self.dragged = Some((area, start, end));
                self.screen.page = None;
                return self.drag(position.x, host);
            }
            _ => {}
        }
        Ok(())
    }

    fn drag(&mut self, column: u16, host: &mut dyn Host) -> Result<(), Refusal> {
        let Some((bar, start, end)) = self.dragged else { return Ok(()) };
        let length = bar.width - 1;
        let along = column.saturating_sub(bar.x).min(length);
        let clop = start + (u128::from(end - start) * u128::from(along)).div_ceil(u128::from(length)) as u64;
        self.perform(&Order::Goto(clop).into(), host)
    }
}

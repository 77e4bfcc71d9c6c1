//! Clicks, the wheel and drags.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::{Driver, FACT, ROOMY};

pub(super) const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);
pub(super) const DRAG: MouseEventKind = MouseEventKind::Drag(MouseButton::Left);

pub(super) fn mouse(kind: MouseEventKind, (column, row): (u16, u16)) -> Event {
    Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE })
}

impl Driver {
    fn point(&mut self, kind: MouseEventKind, text: &str) -> &mut Self {
        let place = self.find(text);
        self.send(&mouse(kind, place))
    }
}

#[test]
fn a_click_focuses_a_pane_selects_a_frame_or_toggles_a_breakpoint() {
    let mut driver = Driver::new(FACT, ROOMY);
    driver.point(CLICK, "No list or json").shows("┏ 6 HEAP");
    driver.point(CLICK, "2     n*fact").press("cc").shows("paused: breakpoint 1");
    driver.point(CLICK, "fact(n = 4)").shows("▸#1 fact(n = 4)");
    driver.point(CLICK, "●").shows("is deleted");
}

#[test]
fn the_wheel_scrolls_the_pane_under_it() {
    let mut driver = Driver::new(FACT, ROOMY);
    driver.press("s").shows("0 START 0").point(MouseEventKind::ScrollDown, "DEREF").lacks("0 START 0").shows("14 CALL");
}

#[test]
fn dragging_the_timeline_travels_until_the_mouse_is_switched_off() {
    let mut driver = Driver::new(FACT, ROOMY);
    let middle = driver.point(CLICK, "◆").send(&mouse(DRAG, (55, 3))).clop();
    assert!((340..380).contains(&middle), "{middle}");
    driver.send(&mouse(DRAG, (119, 3))).shows("ended");
    driver.press(":mouse off\n").send(&mouse(DRAG, (0, 3))).shows("ended");
}

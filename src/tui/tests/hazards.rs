//! What has hurt the users of other debuggers. Those that need a real terminal are in `tests/cli/terminal.rs`.

use crossterm::event::Event;
use unicode_width::UnicodeWidthStr;

use super::{Driver, FACT, Headless, ROOMY, SMALL, key};
use crate::debugger::Scene;
use crate::session::Settings;
use crate::text::is_invisible;
use crate::tui::screen::Screen;
use crate::tui::{Host, snapshot};
use crate::workspace::Document;

#[test]
fn no_size_panics_and_a_small_one_says_so() {
    for keys in ["sssss", "mmm", "a", "=", "?", "E", "e", ":break fact", ">x=1;\nq", "6z", "c"] {
        let mut driver = Driver::new(FACT, ROOMY);
        driver.press(keys);
        for width in [1, 2, 39, 40, 41, 59, 60, 79, 109, 110, 250] {
            for height in [1, 2, 11, 12, 13, 18, 19, 20, 29, 30, 70] {
                driver.size = (width, height);
                assert_eq!(driver.screen().lines().count(), usize::from(height));
            }
        }
    }
    Driver::new(FACT, (39, 12)).shows("Too small");
}

#[test]
fn wide_text_keeps_the_panes_and_the_mark_aligned() {
    let long = "漢".repeat(300);
    let source = format!("f(s):\ts+\"漢字😀e\u{301}\"+(s+\"!\");\n^[f(\"👩‍👧\"),\"{long}\"];\n^\"{long}\";");
    for size in [ROOMY, (121, 36), SMALL] {
        let mut driver = Driver::new(&source, size);
        for _ in 0..14 {
            let screen = driver.press("s").screen();
            let panes = screen.lines().skip(1).take(usize::from(size.1) - 5);
            assert!(panes.into_iter().all(|line| line.width() == usize::from(size.0)), "{screen}");
        }
    }
    assert_eq!(Driver::new(&source, ROOMY).press("sss").lit(|theme| theme.mark)[0], "(s+\"!\")");
}

#[test]
fn control_characters_are_shown_escaped() {
    let mut driver = Driver::new("/* \x1b[2J \u{9b} */ x=\"\\u001b]0;t\\u0007\"; ^x; f(): exc(x); ^f();", ROOMY);
    for keys in ["s", "s", "s", "c", "x", "\x1bpx\n", "e"] {
        let screen = driver.press(keys).shows("\\u001b").screen();
        assert!(!screen.replace('\n', "").contains(is_invisible), "{screen:?}");
    }
}

#[test]
fn text_in_a_picture_stays_text() {
    let mut driver = Driver::new("^\"</text><script>&\\uffff\";", ROOMY);
    let svg = snapshot::svg(&driver.press("c").render());
    assert!(svg.contains("&lt;/text&gt;&lt;script&gt;&amp;") && !svg.contains("<script") && !svg.contains('\u{ffff}'));
}

/// A user who looks at the first screen that shows progress, and then presses a key.
#[derive(Default)]
struct Impatient(String);

impl Host for Impatient {
    fn proceed(&mut self, screen: &mut Screen, scene: &Scene<'_>) -> bool {
        self.draw(screen, scene);
        false
    }

    fn has_input(&mut self) -> bool {
        !self.0.is_empty()
    }

    fn draw(&mut self, screen: &mut Screen, scene: &Scene<'_>) {
        self.0 = snapshot::text(&screen.render(scene, 120, 36));
    }
}

#[test]
fn an_endless_loop_can_be_paused_in_every_long_move() {
    for source in ["f(n): f(n); ^f(0);", "f(n): {^ \"x\" ^} f(n); ^f(0);"] {
        let mut driver = Driver::new(source, ROOMY);
        for command in ['c', 'f'] {
            let user = &mut Impatient::default();
            driver.app.handle(&key(command), user);
            assert!(user.0.contains("The machine is running.") && user.0.contains("Still running"), "{}", user.0);
            driver.shows("Paused.");
        }
    }
}

#[test]
fn a_report_on_an_endless_loop_opens_at_once_and_fills_in_until_a_key_is_pressed() {
    for (keys, sign) in [("a", "f(0)  no result yet"), ("x", "0 side effects"), (":profile\n", "total: ")] {
        let mut driver = Driver::new("f(n): f(n+1); ^f(0);", ROOMY);
        for character in keys.chars() {
            driver.app.handle(&key(character), &mut Impatient::default());
        }
        let first = driver.shows(sign).shows("so far, up to clop").screen();
        let user = &mut Impatient::default();
        driver.app.continue_report(user);
        assert!(user.0 != first && user.0.contains("clop 0 "), "{}", user.0);
        assert_eq!(driver.clop(), 0);
    }
}

#[test]
fn a_run_back_can_be_paused_and_only_a_run_onwards_may_never_end() {
    let (mut driver, onlooker) = (Driver::new("f(n): f(n); ^f(0);", ROOMY), &mut Impatient::default());
    driver.press("g200000000\n").app.handle(&key('c'), onlooker);
    assert!(onlooker.0.contains("It may never end"), "{}", onlooker.0);
    // A condition that builds a list pauses the run at each pass, so the way back is long.
    driver.press("g200000000\n:break f if [n][0]==1\n").app.handle(&key('C'), onlooker);
    assert!(onlooker.0.contains("Still going back") && !onlooker.0.contains("never end"), "{}", onlooker.0);
    driver.shows("Paused.");
}

#[test]
fn endless_output_is_kept_within_bounds() {
    let mut driver = Driver::new(&format!("f(n): {{^ \"{}\" ^}} f(n); ^f(0);", "x".repeat(100)), ROOMY);
    driver.press("g20000000\n").shows("xxxx");
    assert!((4 << 20..=8 << 20).contains(&driver.app.workspace.scene().moment.output_since(None).len()));
}

#[test]
fn runaway_recursion_can_be_browsed_and_walked_back() {
    let settings = Settings { memory_words: 600_000, ..Settings::default() };
    let mut driver = Driver::with(Some(Document::unsaved("test.cl", "f(n): 1+f(n+1);\n^f(1);")), &settings, ROOMY);
    driver.press("c").shows("Stack overflow, at a depth of 99,999 frames").shows("more calls of f");
    driver.press("uu").shows("▸#99,997 f(n = 99997)").press(":up 50000\n").shows("▸#49,997 f(n = 49997)");
    driver.press("SSSS").shows("paused").shows("▸#99,997 f(n = 99997)");
}

/// How long a step takes is for the benchmark. What makes it quick is that the drawing does not grow with the data.
#[test]
fn long_and_cyclic_lists_and_deep_stacks_are_drawn_in_part() {
    let source = "upto(n,L): n==0? L: upto(n-1,[n|L]);\nlong=upto(100000,[]);\nring=[1,2];\nring=ring+ring;\n\
        walk(L,R): L==[]? 0: 1+walk(L[>],R[>]);\n^walk(long,ring);";
    let mut driver = Driver::new(source, ROOMY);
    driver.press(":break 5 if L==[]\n:break 6\nc").shows("[1|•]─▸[2|•]─▸[3|•]").press("c").shows("depth 100,001");
    for keys in ["s", "S", "m", "I"] {
        let moment = driver.press(keys).app.workspace.scene().moment;
        assert!(
            moment.heap_graph(crate::inspect::heap::HeapReach::with_opened(&Default::default())).objects.len() < 2000
                && moment.stack(20).frames.len() <= 20
        );
    }
}

#[test]
fn pasted_text_is_never_taken_for_keys() {
    let mut driver = Driver::new(FACT, ROOMY);
    driver.send(&Event::Paste("ssq\ncq\n".to_owned())).shows("> ssq cq");
    assert_eq!((driver.clop(), driver.app.wants_to_quit), (0, false));
    driver.press("\x1be").send(&Event::Paste("^1;\r\n^2;\r\n".to_owned())).shows("4 ^1;").shows("5 ^2;");
}

#[test]
fn a_step_within_view_scrolls_nothing() {
    let mut driver = Driver::new(&format!("{}{FACT}", "/* above */\n".repeat(80)), ROOMY);
    let places = |driver: &mut Driver| (driver.find("n*fact(n-1)"), driver.find("3 PUSHI 1"));
    let before = places(driver.press("s"));
    assert_eq!(places(driver.press("s")), before);
}

#[test]
fn play_repeats_the_last_kind_of_step_and_stops_at_the_end() {
    for (keys, end) in [("i ", 712), ("cS ", 0)] {
        let mut driver = Driver::new(FACT, ROOMY);
        driver.press(keys).shows("playing");
        for _ in 0..200 {
            if driver.app.beat().is_some() {
                driver.app.play_on(&mut Headless);
            }
        }
        assert_eq!((driver.app.beat(), driver.clop()), (None, end));
    }
}

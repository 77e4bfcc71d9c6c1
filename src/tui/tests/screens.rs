//! What the panes and pages show.

use super::{Driver, FACT, ROOMY, SMALL};
use crate::command::table;
use crate::dialect::Dialect;
use crate::tui::theme::Palette;
use crate::tui::{App, Look};
use crate::workspace::examples::EXAMPLES;

#[test]
fn the_welcome_offers_the_examples() {
    let mut driver = Driver::open(None, SMALL);
    insta::assert_snapshot!(driver.screen());
    driver.press("↓\n").shows("fibonacci.cl (4.1)  ^fib(5);");
}

#[test]
fn three_frames_show_their_arguments() {
    insta::assert_snapshot!("frames_roomy", Driver::new(FACT, ROOMY).press("sssssssss").screen());
    insta::assert_snapshot!("frames_small", Driver::new(FACT, SMALL).press("sssssssssu").screen());
}

#[test]
fn a_call_is_stepped_clop_by_clop() {
    insta::assert_snapshot!(Driver::new(FACT, SMALL).press("iiimmmmmmm").screen());
}

#[test]
fn an_error_keeps_its_frames() {
    insta::assert_snapshot!(
        Driver::new("last(L): L==[]? L[.]: 0+last(L[>]);\n^last([1,2]);", ROOMY).press("c").screen()
    );
}

#[test]
fn the_raw_views_show_words_and_addresses() {
    let mut driver = Driver::new("f(L): <t> {^ L ^} {! t=\"ab\" !} L;\n^f([7,{\"k\":2.5}]);", ROOMY);
    insta::assert_snapshot!(driver.press(":break f\ncsss3v6v7v").screen());
}

#[test]
fn the_heap_shows_sharing_cycles_and_closures() {
    let source = "a=[1,2];\nb=[0|a];\nring=[8,9];\nring=ring+ring;\nj={\"k\":a};\n\
        add(n)/1: lambda x: x+n;\nuse(f/1): f(1)+1;\n^use(add(5));";
    insta::assert_snapshot!(Driver::new(source, (60, 24)).press(":break use\nc6z").screen());
}

#[test]
fn source_marks_the_expression_and_not_only_its_line() {
    assert_eq!(Driver::new(FACT, ROOMY).press("ssss").lit(|theme| theme.mark)[0], "n-1");
}

#[test]
fn a_command_its_global_and_the_new_value_light_up_together() {
    let mut driver = Driver::new("S: acc;\nadd*(n): <S*> {! acc+=n !} acc;\nS.acc=9;\n^add(6);", ROOMY);
    let lit = driver.press("wS.acc\ncc").shows("S.acc = 9 → 15").lit(|theme| theme.changed);
    assert!(lit.contains(&"{! acc+=n !}".to_owned()) && lit.contains(&"15".to_owned()), "{lit:?}");
}

#[test]
fn going_back_gives_the_screen_that_was_there() {
    let mut driver = Driver::new(FACT, ROOMY);
    let stack = |driver: &mut Driver| {
        driver.press("3z").screen() + &crate::present::narration::summary(&driver.press("z1").app.workspace.scene())
    };
    let before = stack(driver.press("sssss"));
    assert_eq!(stack(driver.press("sssssSSSSS")), before);
}

#[test]
fn the_cursor_explains_calls_instructions_and_registers() {
    let mut driver = Driver::new("f(n): n==0? 0:\n  f(n-1);\ng*(n):\n  g(n) {^ n ^};\nh(n):\n  2*h(n);\n^f(1);", ROOMY);
    driver.shows("↻f(n-1)").press("↑").shows("`h(n)` is not a tail call: its result is still needed by `*`");
    driver.press("↑↑").shows("`g(n)` is not a tail call: a command runs after it");
    driver.press("↑↑").shows("`f(n-1)` is a tail call");
    driver.press("2↓").shows("INIT (→ globals): Starts the main unit");
    driver.press("4→→→").shows("FP is the frame pointer");
}

#[test]
fn help_lists_every_command_of_the_table() {
    let mut driver = Driver::new(FACT, (120, 80));
    table::entries().fold(driver.press("?"), |driver, entry| driver.shows(&entry.usage()).shows(entry.help));
}

#[test]
fn source_shows_signatures_and_warnings() {
    let mut driver = Driver::new("snoc(L,x): L+[x];\n^1;", ROOMY);
    driver.shows("snoc(L: list, x: any) -> list").shows("! `snoc` has no `*`");
}

#[test]
fn every_example_says_what_to_press_and_runs_to_its_end() {
    for (example, dialect) in EXAMPLES.iter().flat_map(|example| [(example, Dialect::Four), (example, Dialect::Five)]) {
        let mut driver = Driver::open(Some(example.document(dialect)), SMALL);
        driver.shows(&format!("{} ({dialect})", example.file));
        assert!(driver.screen().to_lowercase().contains("press"), "{}", example.file);
        let now = driver.press("c").app.workspace.scene().situation;
        assert_eq!(
            (now.is_over, now.state == crate::inspect::RunState::Failed),
            (true, example.name() == "mistake"),
            "{}",
            example.file
        );
    }
}

#[test]
fn one_key_switches_the_dialect_of_the_examples_and_of_the_help() {
    let mut driver = Driver::open(None, SMALL);
    driver.shows("half(n): n/2").press("↓↓D").shows("half(n) -> n/2");
    driver.press("\n").shows("bank.cl (5)").shows("BANK.pay*(sums) ->");
    driver.press("?⇲").shows("The language, in dialect 5").shows("a namespace");
    driver.press("\x1bD").shows("bank.cl (4.1)").shows("pay*(sums): <BANK*>");
    driver.press("?⇲").shows("The language, in dialect 4.1");
}

#[test]
fn stack_groups_the_members_of_a_label_in_dialect_five() {
    let source = "Z: n, up*/1, same/1; A: v; Z.up*(k) -> {! n=k !} n; x=1; ^Z.up(5);";
    let screen = Driver::new(source, ROOMY).press(":break up\ncs").screen();
    let places = ["x = 1", "Z: up*/1, same/1 ", "  n = null → 5", " A: ", "  v = null"].map(|row| screen.rfind(row));
    assert!(places[0].is_some() && places.is_sorted(), "{screen}");
}

#[test]
fn without_unicode_or_colour_the_marks_are_still_there() {
    let look = Look { ascii: true, palette: Palette::None, ..Look::default() };
    let mut driver = Driver { app: App::new(None, &Default::default(), look).unwrap(), size: ROOMY };
    let screen = driver.press(":example swap\n:break swap\ncssss").screen();
    assert!(screen.is_ascii());
    insta::assert_snapshot!(screen);
    let buffer = driver.render();
    assert!(buffer.content.iter().all(|cell| (cell.fg, cell.bg) == Default::default()));
    let (theme, plain) = (&driver.app.screen.theme, ratatui::style::Modifier::empty());
    assert!([theme.mark, theme.changed, theme.error].iter().all(|style| style.add_modifier != plain));
}

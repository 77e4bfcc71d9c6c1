use super::{Driver, ROOMY, SMALL};

const FACT: &str = "fact(n): n<=1? 1: n*fact(n-1);\n^fact(3);\n";
const WALK: &str = "walk(n): n==0? 0: 1+walk(n-1);\n^walk(300);\n";

/// The row of the screen that the present line is on, and its text.
fn present_line(driver: &mut Driver) -> (usize, String) {
    let screen = driver.screen();
    let marked = |(row, line): (usize, &str)| {
        Some((row, line.split_once("┃▸")?.1.trim_end_matches(['┃', '▴', '▾', ' ']).to_owned()))
    };
    screen.lines().enumerate().find_map(marked).unwrap_or_else(|| panic!("no line is marked in\n{screen}"))
}

#[test]
fn the_mark_follows_the_run_both_ways_and_the_lines_stay() {
    let mut driver = Driver::new(FACT, SMALL);
    driver.press(":unfold\n");
    let (_, first_row) = driver.find("= 3 * fact(2)");
    let mut marked: Vec<String> = vec![present_line(&mut driver).1];
    while !driver.app.workspace.scene().situation.is_over {
        marked.push(present_line(driver.press("s")).1);
        assert_eq!(driver.find("= 3 * fact(2)").1, first_row);
    }
    for earlier in marked.iter().rev().skip(1) {
        assert_eq!(&present_line(driver.press("S")).1, earlier);
    }
    marked.dedup();
    assert_eq!(marked, ["  fact(3)", "= 3 * fact(2)", "= 3 * (2 * fact(1))", "= 3 * (2 * 1)", "= 3 * 2", "= 6"]);
}

#[test]
fn picking_a_line_travels_to_it() {
    let mut driver = Driver::new(FACT, SMALL);
    driver.press(":unfold\n↓↓↓\n").shows("`fact(1)` is called");
    assert_eq!(present_line(&mut driver).1, "= 3 * (2 * fact(1))");
}

#[test]
fn the_cursor_goes_on_past_the_lines_that_were_read_at_first() {
    let mut driver = Driver::new(WALK, SMALL);
    driver.press(":unfold\n↓").press(&"↓".repeat(150)).press("\n").shows("`walk(150)` is called");
    driver.press("↑").press(&"↑".repeat(120)).press("\n").shows("`walk(270)` is called");
}

#[test]
fn a_long_unfolding_scrolls_a_line_at_a_time() {
    let mut driver = Driver::new(WALK, SMALL);
    let mut last_row = present_line(driver.press(":unfold\n")).0;
    for key in ["s"; 260].into_iter().chain(["S"; 260]) {
        let row = present_line(driver.press(key)).0;
        assert!(row.abs_diff(last_row) <= 1, "the mark jumped from row {last_row} to {row}");
        last_row = row;
    }
}

#[test]
fn an_endless_run_opens_at_once() {
    let mut driver = Driver::new("f(n): f(n+1);\n^f(0);\n", SMALL);
    driver.press(":unfold\n").shows("= f(9)");
    assert_eq!(driver.clop(), 0);
}

#[test]
fn switching_tail_calls_off_shows_the_frames_that_only_pass_a_result_on() {
    let mut driver = Driver::new("sum(n,a): n==0? a: sum(n-1,a+n);\n^sum(2,0);\n", SMALL);
    driver.press(":unfold\n").shows("= sum(0, 3) ").lacks("passes");
    driver.press("t").shows("= ((sum(0, 3)))").shows("only passes a result on");
}

#[test]
fn each_caller_in_stack_shows_its_own_values() {
    let mut driver = Driver::new("dbl(L): L==[]? []: [2*L[.] | dbl(L[>])];\n^dbl([1,2,3]);\n", ROOMY);
    driver.press(":break dbl if L==[]\nc").shows("[2|…]").shows("[4|…]").shows("[6|…]");
}

#[test]
fn without_a_screen_the_first_lines_are_printed() {
    let mut debugger = crate::Debugger::new("test.cl", "f(n): f(n+1);\n^f(0);\n", &crate::Settings::default()).unwrap();
    let answer = debugger.command("unfold").unwrap();
    let lines: Vec<&str> = answer.lines().collect();
    assert_eq!(lines[..2], ["  f(0)", "= f(1)"]);
    assert_eq!(lines[199..], ["= f(199)", "…"]);
}

#[test]
fn growth_ends_with_the_classes_and_leaves_the_run_as_it_was() {
    let source =
        "G: calls; G.calls=0;\nhalve*(n): <G*> {! calls+=1 !} n<2? 0: 1+halve(n//2);\nsame(n): n;\n^halve(9);\n";
    let mut driver = Driver::new(source, SMALL);
    let before = driver.press("nnsss").screen();
    driver.press(":growth halve(n); same(n)\n");
    driver
        .shows("halve(n)  clops: logarithmic; depth: logarithmic")
        .shows("same(n)   clops: constant; depth: constant");
    assert_eq!(driver.press("\x1b").screen(), before);
    driver.press(":growth same(3)\n").shows("`same(3)` has no `n` to grow");
}

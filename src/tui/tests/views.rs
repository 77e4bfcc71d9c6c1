//! The inspector, pinned expressions, the call tree and the layouts.

use super::{Driver, FACT, ROOMY, SMALL};

const STAFF: &str = "staff=[{\"name\":\"Ada\",\"pay\":[1,2]},{\"name\":\"Bob\",\"pay\":[3,4]}];\n\
    raise*(L): {! L[1][\"pay\"][0]=9 !} true;\n^raise(staff);\n";
const TOWERS: &str = "move(n,from,to,via): n==0? []:\n  move(n-1,from,via,to) + [[from,to] | move(n-1,via,from,to)];\n\
    ^move(3,\"A\",\"C\",\"B\");\n";

/// The rows at which the panes' titles are.
fn borders(driver: &mut Driver) -> Vec<(u16, u16)> {
    ["1 SOURCE", "3 STACK", "6 HEAP", "7 OUTPUT"].map(|title| driver.find(title)).into()
}

#[test]
fn the_inspector_opens_and_closes_and_stays_open_over_a_step() {
    let mut driver = Driver::new(STAFF, ROOMY);
    driver.press(":break raise\nc:inspect staff\n").shows("staff: a list of 2 elements").shows("\"name\" = \"Bob\"");
    driver.press("↓←").shows("▸ [0] = {\"name\": \"Ada\", \"pay\": [1, 2]}").shows("[0] = 3");
    driver.press("s").shows("▸ [0] = {\"name\": \"Ada\"").shows("[0] = 9").shows("in `L[1][\"pay\"][0]`");
    driver.press("S").shows("[0] = 3").press("↓↓↓↓w").shows("Watch 2 on `staff[1][\"pay\"][0]`");
    driver.press("\x1b:inspect staff\n").shows("▸ [0] = {\"name\": \"Ada\"");
}

#[test]
fn any_element_of_a_long_or_cyclic_list_is_a_few_keys_away() {
    let mut driver = Driver::new("upto(n,L): n==0? L: upto(n-1,[n|L]); L=upto(250,[]); R=[1,2]; R=[0|R+R]; ^0;", ROOMY);
    driver.press("c:inspect L\n").shows("a list of 250 elements").shows("▸ 200 to 249");
    driver.press("⇲→⇲").shows("[249] = 250").press("p").shows("L[249] = 250");
    driver.press("\x1b:inspect R\n").shows("a list of 3 elements, in a cycle").shows("[2] = 2").lacks("[3]");
}

#[test]
fn a_picked_row_is_its_own_place_whatever_its_name_means_in_the_frame() {
    let mut driver = Driver::new("n=100; f(n): n+1; ^f(3);", ROOMY);
    driver.press(":break f\nc3↓⇲p").shows(" n = 100 ").lacks("\n n = 3");
    driver.press("\n").shows("Inside n").shows("n = 100");
}

#[test]
fn a_value_of_a_frame_that_has_gone_is_not_shown_under_its_name() {
    let mut driver = Driver::new("f(x): <L> {! L=[x] !} 1; g(y): <M> {! M=[7] !} 2; ^f(5)+g(6);", ROOMY);
    driver.press(":break f\ncss3↓↓\n").shows("Inside L").shows("[0] = 5");
    driver.press("ssss").shows("`L` does not exist at this moment");
}

#[test]
fn a_display_follows_the_run_and_the_frame_until_it_is_deleted() {
    let mut driver = Driver::new(FACT, ROOMY);
    driver.press(":display n*10\n").shows("1: n*10 is out of sight");
    driver.press(":break fact if n==2\nc").shows("1: n*10 = 20").press("u").shows("1: n*10 = 30");
    driver.press(":delete 1\n").lacks("n*10 =").press("s").lacks("displays");
}

#[test]
fn the_call_tree_folds_filters_and_reaches_other_statements() {
    let mut driver = Driver::new("fib(n): n<2? n: fib(n-1)+fib(n-2);\nsq(n): n*n;\n^fib(4);\n^sq(7);\n", ROOMY);
    driver.press("a").shows("fib(2) = 1  again (2×)").press("↓↓←").shows("fib(3) = 2  ▸ 4 more calls");
    driver.press("/fib(0)").shows("2 with `fib(0)`").lacks("fib(1)").press("\n\x1b").shows("fib(1)");
    driver.press("⇲→↓").shows("sq(7) = 49").press("\n").shows("`sq(7)` is called");
}

#[test]
fn a_part_of_a_large_call_tree_is_listed_when_it_is_opened() {
    let mut driver = Driver::new("down(n): n==0? 0: down(n-1);\npair(n): down(n)+1;\n^down(2600)+pair(3);\n", ROOMY);
    driver.press("a").shows("2,606 calls, of which 2,601 are listed").press("⇲").shows("pair(3) = 1  ▸ 4 more calls");
    driver.press("→↓↓↓").shows("down(1) = 0  again");
}

#[test]
fn every_frame_gets_a_row_before_any_is_folded() {
    for size in [ROOMY, SMALL] {
        let mut driver = Driver::new(TOWERS, size);
        driver.press(":break move if n==0\nc").lacks("more call");
        for depth in 0..=4 {
            driver.shows(&format!("#{depth} "));
        }
    }
}

#[test]
fn no_border_moves_within_a_statement() {
    for (keys, size) in [("", ROOMY), ("l", SMALL)] {
        let mut driver = Driver::new(TOWERS, size);
        let first = borders(driver.press(keys));
        for _ in 0..12 {
            assert_eq!(borders(driver.press(":step 7\n")), first);
        }
    }
}

#[test]
fn layouts_and_panes_come_and_go() {
    let mut driver = Driver::new(FACT, ROOMY);
    driver.shows("╭ 2 CODE").press("l").lacks("╭ 2 CODE").lacks("╭ 4 REG").shows("╭ 8 UNFOLD");
    driver.press(":show code\n:hide heap\n").shows("╭ 2 CODE").lacks("╭ 6 HEAP");
    driver.press("6").shows("┏ 6 HEAP").press("1").lacks("╭ 6 HEAP");
    driver.press(":layout machine\n:hide source\n").lacks("┏ 1 SOURCE").shows("┏ 3 STACK").shows("╭ 6 HEAP");
}

#[test]
fn a_reload_says_which_breakpoint_it_drops() {
    let mut driver = Driver::new("x=1;\ny=[2];\n^x;\n", ROOMY);
    driver.press(":break 2\n1↓e\x0b\x0b\x1b").shows("Breakpoint 1 at test.cl:2 is deleted, since its line is gone.");
}

#[test]
fn at_a_statement_that_calls_nothing_the_tree_opens_the_next_that_does() {
    let mut driver = Driver::new("sq(n): n*n;\nx=7;\n^sq(x);\n", ROOMY);
    driver.press("a").shows("Calls of ^sq(x);").shows("◆x=7;").shows("sq(7) = 49");
}

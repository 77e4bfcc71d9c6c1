//! `why`, `until`, `find`, `list`, hit counts, `explain` and `compare`.

use super::{COUNTER, FACT, dialogue, open};

const STAFF: &str = r#"staff = [{"name": "Ann", "pay": 3},
  {"name": "Bo", "Pay": 4}];
each(L,f/1): L==[]? []: [f(L[.]) | each(L[>],f)];
total(L): L==[]? 0: L[.]+total(L[>]);
^total(each(staff, lambda one: one["pay"]));
"#;
const SUMS: &str = "count(a,b): a>b? []: [a|count(a+1,b)];\nadd(L,s): L==[]? s: add(L[>],s+L[.]);\n\
    ^add(count(1,20),0);\n";

/// The answer to the last of the `commands`, with single spaces.
fn last_answer(source: &str, commands: &str) -> String {
    let said = dialogue(source, commands);
    let answer = said.rsplit("\n: ").next().unwrap_or_default();
    answer.lines().skip(1).map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[test]
fn an_error_is_followed_back_to_the_missing_key() {
    insta::assert_snapshot!(dialogue(STAFF, "c|why|why staff[1][\"pay\"]|why L|why staff[7]|why 1+1"));
}

#[test]
fn why_follows_stores_copies_closures_and_unset_variables() {
    let source = "S: unset;\nrow=[1,2];\ncopy=row[:];\nrow[0]=5*row[1];\nadder(n)/1: lambda x: x>0? n: x;\n\
        pick(L): <t> L==[]? t: L[.];\n^adder(row[0])(1);\nnone=pick([]);\nrow+=[3];\n";
    let commands = "why|c|why ans|why copy[0]|why S.unset|why none|why row";
    insta::assert_snapshot!(dialogue(source, commands));
}

#[test]
fn why_speaks_dialect_five() {
    let answer = last_answer(include_str!("../../../examples/5/mistake.cl"), "c|why");
    assert!(answer.lines().nth(1).is_some_and(|first| first.contains(" is ")) && answer.contains('←'), "{answer}");
}

#[test]
fn each_kind_of_error_is_asked_about_by_its_cause() {
    for (source, first_row) in [
        ("f(a,b): a/(b-1); ^f(4,1);", "(b-1) is 0"),
        ("f(L): L[.]; ^f([]);", "L is []"),
        ("f(s,i): s[i]; ^f(\"ab\",2);", "i is 2"),
        ("f(a,b): a*b; ^f(2,\"x\");", "b is \"x\""),
        ("f(n): n<0? exc(\"negative\"): n; ^f(-1);", "n<0 is true"),
        ("f(n,k): 1+f(n,k); ^f(7,8);", "n is 7"),
    ] {
        let answer = last_answer(source, "c|why");
        assert!(answer.starts_with(&format!("Why\n{first_row}")), "{source}\n{answer}");
    }
}

#[test]
fn a_parameter_that_a_recursion_keeps_is_one_link_however_long_that_is() {
    let source = "done(k): k; spin(n,k): n==0? done(k): spin(n-1,k);\n^spin(100000,6*7);";
    let answer = last_answer(source, "c|why");
    assert!(answer.lines().count() < 7 && answer.contains("← 6*7 in "), "{answer}");
}

#[test]
fn a_long_chain_is_folded_and_an_endless_one_pauses() {
    let swaps = |times: u32| last_answer(&format!("swap(n,a,b): n==0? a: swap(n-1,b,a); ^swap({times},1,2);"), "c|why");
    assert!(swaps(20).contains("← … 13 more steps"), "{}", swaps(20));
    assert!(swaps(2000).ends_with("← … and further back ▸\n"), "{}", swaps(2000));
}

#[test]
fn until_goes_either_way_and_past_errors() {
    let source = "half(n): n//2;\nunused(n): n;\n^half(8);\n^[][.];\n^half(2);\n";
    let commands = "until half|until half|until half|until 5|back until 3|back until half|until 2|until hlaf|until 9";
    insta::assert_snapshot!(dialogue(source, commands));
}

#[test]
fn until_does_not_wait_for_an_endless_statement_to_go_back_to_an_earlier_one() {
    assert!(last_answer("x=1;\nf(n): f(n);\n^f(1);", "s 5|until 1").contains("Back at line 1"));
}

#[test]
fn find_goes_round_and_list_shows_lines_and_definitions() {
    let commands = "find|find TOTAL|find total|find|find|find|list each|list staff|list 4|list 9|list nobody";
    insta::assert_snapshot!(dialogue(STAFF, commands));
}

#[test]
fn breakpoints_are_counted_as_continue_stops_at_them() {
    for point in ["break add", "break 2 if n==2", "watch C", "watch row", "break hidden"] {
        let source = format!("{COUNTER}snoc(L): L+[0]; ^snoc(row);");
        let mut debugger = open(&source);
        debugger.command(point).unwrap();
        let mut stops = 0;
        while !debugger.command("c").unwrap().contains("has ended.") {
            stops += 1;
        }
        let answer = last_answer(&source, &format!("{point}|c|breakpoints"));
        let plural = if stops == 1 { "" } else { "s" };
        assert!(answer.contains(&format!(": {stops} hit{plural}; this is hit 1")), "{point}: {stops}\n{answer}");
    }
}

#[test]
fn two_breakpoints_at_one_place_are_both_counted() {
    let answer = last_answer(FACT, "break fact|break fact if n<3|break fact if n>9|c 2|s|breakpoints");
    assert!(answer.contains("`fact`: 4 hits; 2 passed\n"), "{answer}");
    assert!(answer.contains("`n<3`: 2 hits\n") && answer.contains("`n>9`: never hit\n"), "{answer}");
}

#[test]
fn explain_judges_each_recursive_call_and_tailopt_says_why_it_changed_nothing() {
    let source = format!("{SUMS}odd(n): 0; even(n): n==0? true: odd(n-1); odd(n): n==0? false: !!even(n-1); id(x): x;");
    let commands = "explain count|explain add|explain even|explain odd|explain id|explain nothing|t|s 9|t";
    insta::assert_snapshot!(dialogue(&source, commands));
}

#[test]
fn compare_tells_the_functions_apart() {
    let answer = last_answer(SUMS, "compare");
    assert!(
        answer.contains("`add` needs 1 frame with tail calls, and 21 without. The highest hump is `count`'s."),
        "{answer}"
    );
    assert!(answer.contains("frames of add 1 21\nframes of count 21 21\n"), "{answer}");
    assert!(answer.contains("─count─") && answer.contains("└◆─"), "{answer}");
}

#[test]
fn compare_ends_on_an_endless_loop() {
    let answer = last_answer("f(n): f(n+1); ^f(0);", "compare");
    assert!(answer.contains("With tail calls on: the statement has not ended yet."), "{answer}");
    assert!(answer.contains("With tail calls off: stack overflow"), "{answer}");
}

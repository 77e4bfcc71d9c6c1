use super::*;
use crate::present::unfold::{FrameSpeller, Tense, in_tense, unfold_row, unfold_text};
use crate::session::Script;
use crate::testing::{Generator, cases, settings};

/// The lines of the last statement of `source`, read for a pane of `width` columns or else whole.
fn unfolded(source: &str, tail_calls: bool, width: Option<usize>) -> Vec<UnfoldLine> {
    let mut session = Session::new(&settings()).unwrap();
    session.load(&Script::new("test.cl", source));
    let mut timeline = Timeline::new(&mut session, Some(tail_calls)).unwrap();
    timeline.scout();
    timeline.seek_in(timeline.segment_index(), timeline.segment().unwrap().start);
    let mut unfolder = Unfolder::new(&timeline, width.map_or(Reach::Whole(2000), Reach::Columns)).unwrap();
    while let Some(upcoming) = Upcoming::of(&timeline) {
        timeline.step();
        unfolder.observe(&timeline, upcoming);
    }
    unfolder.into_lines()
}

fn texts(source: &str, tail_calls: bool) -> Vec<String> {
    unfolded(source, tail_calls, None).iter().map(|line| unfold_text(line, 2000)).collect()
}

const FACT: &str = "fact(n): n<=1? 1: n*fact(n-1);";
const SUM: &str = "sum(n,a): n==0? a: sum(n-1,a+n); ^sum(2,0);";

#[test]
fn plain_recursion_bulges() {
    assert_eq!(
        texts(&format!("{FACT} ^fact(3);"), true),
        ["  fact(3)", "= 3 * fact(2)", "= 3 * (2 * fact(1))", "= 3 * (2 * 1)", "= 3 * 2", "= 6"]
    );
}

#[test]
fn tail_recursion_stays_flat_unless_tail_calls_are_off() {
    assert_eq!(texts(SUM, true), ["  sum(2, 0)", "= sum(1, 2)", "= sum(0, 3)", "= 3"]);
    assert_eq!(texts(SUM, false), ["  sum(2, 0)", "= (sum(1, 2))", "= ((sum(0, 3)))", "= ((3))", "= (3)", "= 3"]);
}

#[test]
fn a_half_built_list_shows_its_elements() {
    let lines = texts("dbl(L): L==[]? []: [2*L[.] | dbl(L[>])]; row=[1,2]; ^dbl(row);", true);
    assert_eq!(lines[..3], ["  dbl([1, 2])", "= [2 | dbl([2])]", "= [2 | [4 | dbl([])]]"]);
}

#[test]
fn a_return_and_a_call_that_read_the_same_share_a_line() {
    let lines = texts("next(n): n+1; ^next(next(1+1));", true);
    assert_eq!(lines, ["  next(next(1 + 1))", "= next(next(2))", "= next(3)", "= 4"]);
}

#[test]
fn a_closure_shows_what_it_has_captured() {
    let lines = texts("adder(n)/1: lambda x: x+n; ^adder(3)(4);", true);
    assert_eq!(lines, ["  adder(3)(4)", "= (lambda x: x + 3)(4)", "= 7"]);
}

#[test]
fn each_value_of_a_query_is_unfolded_by_itself() {
    let lines = texts("next(n): n+1; ^next(1) %+ 2*3;", true);
    assert_eq!(lines, ["  next(1)", "= 2", "  2 * 3", "= 6"]);
}

#[test]
fn a_branch_that_would_not_compile_with_its_values_hides_their_types() {
    let lines = texts("isLeaf(T): T==null; left(T): isLeaf(T)? 0: T[\"left\"]; ^left(null);", true);
    assert_eq!(lines[1], "= isLeaf(null)? 0: [null][0][\"left\"]");
}

#[test]
fn side_effects_are_noted_beside_the_line_in_which_they_happen() {
    let source = "Q: stock; Q.stock={\"tea\":3};
        sell*(k): <Q*> {! stock[k]-=1 !} {^ k ^} {! stock[k]=#null !} 1;
        sold=sell(\"tea\")+1;";
    assert_eq!(
        texts(source, true),
        [
            r#"  sell("tea") + 1  /* Q.stock["tea"] ← 2; prints "tea"; deletes Q.stock["tea"] */"#,
            "= 1 + 1",
            "= 2  /* stored in sold */",
        ]
    );
}

#[test]
fn a_plus_is_noted_only_where_it_changes_a_list_that_has_a_name() {
    assert_eq!(texts("snoc(L,x): L+[x]; ^snoc([1],2);", true)[0], "  snoc([1], 2)  /* L ← [1, 2] */");
    assert_eq!(texts("snoc(L,x): L[:]+[x]; ^snoc([1],2);", true)[0], "  snoc([1], 2)");
}

#[test]
fn a_waiting_frame_shows_what_a_later_call_did_to_its_list() {
    let lines = texts("poke*(L): {! L[0]=9 !} 0; both*(L): [poke(L), L]; ^both([1]);", true);
    assert_eq!(lines[1..3], ["= [poke([1]), [1]]  /* L[0] ← 9 */", "= [0, [9]]"]);
}

#[test]
fn a_failure_is_noted_on_the_last_line() {
    assert_eq!(texts("head(L): L[.]; ^1+head([]);", true), ["  1 + head([])  /* ✗ the empty list has no head */"]);
}

#[test]
fn dialect_five_keeps_its_spelling() {
    let lines = texts("ok(x) -> x>0; f(g/1,x) -> | ok(x): g(x) | : 5L; ^f(\\(y) -> y+1, 2);", true);
    assert_eq!(lines[1], "= ok(2)? (\\(y) -> y + 1)(2): 5L");
}

#[test]
fn a_deep_line_counts_the_frames_that_it_leaves_out() {
    let lines = unfolded(&format!("{FACT} ^1+fact(100);"), true, Some(40));
    let row =
        |index: usize| in_tense(&unfold_row(&lines[index], 40, &mut FrameSpeller::default()), Tense::Past).text(40);
    assert_eq!(row(99), " = …96… 5 * (4 * (3 * (2 * fact(1))))");
    assert_eq!(row(101), " = …94… 7 * (6 * (5 * (4 * (3 * 2))))");
}

/// What `^expression %";` prints after the `definitions`, unless it fails.
fn value_of(definitions: &str, expression: &str) -> Result<String, String> {
    let outcome = crate::run("test.cl", &format!("{definitions}^{expression} %\";"), &settings()).unwrap();
    if outcome.errors.is_empty() { Ok(outcome.output) } else { Err(outcome.errors.concat()) }
}

#[test]
fn each_line_has_the_value_of_the_statement() {
    let mut evaluated = 0;
    for seed in 0..cases(100) {
        let (definitions, expression) = Generator::new(seed).pure_program();
        let Ok(value) = value_of(&definitions, &expression) else { continue };
        for tail_calls in [true, false] {
            let mut lines = texts(&format!("{definitions}^{expression};"), tail_calls);
            // No literal spells these two numbers.
            lines.retain(|line| !line.contains("Infinity") && !line.contains("NaN"));
            // A value is cut at 2,000 columns.
            lines.retain(|line| line.len() < 1900 || !line.contains('…'));
            lines.truncate(40);
            let queries: Vec<&str> = lines.iter().map(|line| &line[2..]).collect();
            if value_of(&definitions, &queries.join(" %\";\n^")) != Ok(value.repeat(queries.len())) {
                for query in &queries {
                    assert_eq!(
                        value_of(&definitions, query).as_ref(),
                        Ok(&value),
                        "{query} in\n{definitions}^{expression}"
                    );
                }
            }
            evaluated += queries.len();
        }
    }
    assert!(evaluated > 1000, "only {evaluated} lines were evaluated");
}

#[test]
fn each_row_fits_its_pane_and_its_brackets_balance() {
    for seed in 0..cases(20) {
        let source = Generator::new(seed).program();
        let statement_end =
            source.find(";\n^").and_then(|start| source[start + 2..].find('\n').map(|end| start + 2 + end));
        for width in [36, 60, 118] {
            for line in unfolded(&source[..statement_end.unwrap()], seed % 2 == 0, Some(width)).iter().take(60) {
                let row = in_tense(&unfold_row(line, width, &mut FrameSpeller::default()), Tense::Past);
                let text = row.text(width);
                assert!(row.width() <= width, "{text}");
                for (open, close) in [('(', ')'), ('[', ']'), ('{', '}')] {
                    assert!(text.contains('✗') || text.matches(open).count() == text.matches(close).count(), "{text}");
                }
            }
        }
    }
}

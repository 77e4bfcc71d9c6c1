use crate::session::{Script, Session};
use crate::testing::{reports, settings};

#[test]
fn code_is_plain_and_keeps_to_the_originals_idiom() {
    let source = "back(L,done): L==[]? done:\n  back(L[>],[L[.]|done]);\nadd(k)/1: lambda x: x+k;\n^1+2;";
    insta::assert_snapshot!(Session::survey(&Script::new("test.cl", source), &settings()).unwrap().0.listing());
}

#[test]
fn mistakes_of_meaning_teach_their_cure() {
    insta::assert_snapshot!(reports(&[
        "total=1; ^totl;",
        "fact(n): n; ^fcat(1);",
        "rate=2; f(x): x*rate;",
        "g*(x): x; f(x): g(x);",
        "f(L): {! L[0]=1 !} L;",
        "A: x; f(y): <A*> x;",
        "f(x): x; ^f(1,2);",
        "f(x): x; f(x,y): x;",
        "f(x,x): x;",
        "f(x): x; ^[f];",
        "^1+\"a\";",
        "^[1]+ +[2];",
        "^exc(\"no\");",
    ]));
}

#[test]
fn mistakes_with_labels_teach_their_cure_in_dialect_five() {
    insta::assert_snapshot!(reports(&[
        "A: v; A.f(x) -> x;",
        "A: f/1; A.f(x,y) -> x;",
        "A: f/1; A: f;",
        "A: v, f/0; A.f() -> v;",
        "A: v, f*/0; A.f*() -> <A*> v;",
        "A: v; f*() -> A.v;",
        "A: f/1; ^f(1);",
        "A: f(_)/1; ^A.f(1)(2);",
        ":A;",
        "f(x) -> g(x);",
        "^\"n = \"++1;",
    ]));
}

#[test]
fn a_call_of_a_function_that_was_refused_points_back_to_it() {
    let errors = crate::run("test.cl", "^1;\nf(n): n+;\n^f(1);", &settings()).unwrap().errors;
    assert!(errors[1].contains("its definition on line 2 has a mistake"), "{errors:?}");
}

#[test]
fn a_name_that_is_misused_is_told_from_one_that_is_unknown() {
    let programs = ["J={\"a\":1}; ^J.a;", "^{a:1};", "S: a; ^S;", "S: a; f*(): S.a;", "f(x): x*\"a\";"];
    insta::assert_snapshot!(reports(&programs));
}

#[test]
fn one_error_names_every_mistake_of_an_assembly_program() {
    let many = format!("$BEGIN\n{}$END", "FOO\n".repeat(13));
    insta::assert_snapshot!(reports(&[
        "$BEGIN\nFOO 1\nBAR\nJUMP 9\n$END",
        "$BEGIN\nJUMP 9\n9 PUSHI 1 + 2\nBAR\n$END",
        &many
    ]));
}

#[test]
fn mistakes_in_assembly_are_placed() {
    let lines = ["PUSHX 1", "PUSHI", "PUSHB 2", "JUMP 9", "1 NEXT\n1 NEXT", "PUSHI 1 + 2", "READ 0"];
    let programs = lines.map(|line| format!("$BEGIN\n{line}\nHALT\n$END"));
    insta::assert_snapshot!(reports(&programs.each_ref().map(String::as_str)));
}

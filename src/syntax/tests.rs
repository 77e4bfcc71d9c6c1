use crate::testing::errors;

/// The reports for one wrong program after another.
fn reports(programs: &[&str]) -> String {
    let report = |program: &&str| {
        let errors = errors(program);
        assert_eq!(errors.len(), 1, "{program}: {errors:?}");
        errors.concat()
    };
    programs.iter().map(report).collect::<Vec<_>>().join("\n")
}

#[test]
fn syntax_errors_speak_the_languages_words() {
    insta::assert_snapshot!(reports(&[
        "1+2;",
        "x=1\n^x;",
        "f(x): <t> {! t=x t;",
        "f(x): {^ x x;",
        "^(1+2;",
        "^[1,2;",
        "^1+;",
        "^true? 1;",
        "f(x): x=1? 2: 3;",
        "^2^3;",
        "int=3;",
        "f(x): if x then 1 else 2;",
        "^\"open;",
        "^'ab';",
        "^\"\\q\";",
        "^1; /* open",
    ]));
}

#[test]
fn a_later_release_is_recognised() {
    insta::assert_snapshot!(reports(&["f(x) -> x;", "^g(\\(x) -> x);", "^[1]++;", "^1@long;", "f(x) | x>0 -> 1;"]));
}

#[test]
fn typographic_characters_are_named_with_the_one_meant() {
    insta::assert_snapshot!(reports(&["^“a”;", "^‘a’;", "^3–1;", "^3−1;", "città=1;"]));
}

#[test]
fn a_syntax_error_costs_one_statement() {
    let outcome = crate::run("test.cl", "^1; ^(2+; x=[; ^\";\"; ^3", &crate::testing::settings()).unwrap();
    assert_eq!((outcome.output.as_str(), outcome.errors.len()), ("1\n;\n3\n", 2));
}

#[test]
fn a_statement_is_complete_at_a_semicolon_outside_strings_and_comments() {
    for (text, is_whole) in [("^1;", true), ("^1", false), ("^\";\"", false), ("^1 /* ; */", false), ("halt", true)] {
        assert_eq!(super::is_complete(text), is_whole, "{text}");
    }
}

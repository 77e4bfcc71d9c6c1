use crate::debugger::Outline;
use crate::session::Script;
use crate::testing::{cases, corpus, reports, settings};
use crate::text::Sources;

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
fn habits_from_other_languages_get_this_ones_spelling() {
    let programs = ["print(3);", "def f(x): x;", "f(n): return n;", "^true and true;", "while (1<2) {};", "^2**3;"];
    insta::assert_snapshot!(reports(&programs));
}

#[test]
fn a_later_release_is_recognised() {
    insta::assert_snapshot!(reports(&["f(x) -> x;", "^g(\\(x) -> x);", "x++;", "^1@long;", "f(x) | x>0 -> 1;"]));
}

#[test]
fn typographic_characters_are_named_with_the_one_meant() {
    insta::assert_snapshot!(reports(&["^“a”;", "^‘a’;", "^3–1;", "^3−1;", "città=1;"]));
}

#[test]
fn a_syntax_error_costs_one_statement() {
    let outcome = crate::run("test.cl", "^1; ^(2+; x=[; ^\";\"; ^3", &settings()).unwrap();
    assert_eq!((outcome.output.as_str(), outcome.errors.len()), ("1\n;\n3\n", 2));
}

#[test]
fn a_semicolon_inside_a_command_is_one_mistake_and_a_missing_bracket_costs_no_other_statement() {
    for (mistake, help) in [
        ("f(x): <t> {! t=x; !} t;", "has no `;` in it"),
        ("f(x): <a,b> {! a=x;\n b=x; !} {^ a; ^} b;", "has no `;` in it"),
        ("f(x): <t> {! t=x t;", "`!}` is probably missing"),
        ("quit;", "`halt` ends a program"),
    ] {
        let outcome =
            crate::run("test.cl", &format!("{mistake} ^1; g(x): <t> {{! t=x !}} t; ^g(2);"), &settings()).unwrap();
        assert_eq!((outcome.output.as_str(), outcome.errors.len()), ("1\n2\n", 1), "{mistake}");
        assert!(outcome.errors[0].contains(help), "{}", outcome.errors[0]);
    }
}

#[test]
fn a_statement_is_complete_at_a_semicolon_outside_strings_and_comments() {
    for (text, is_whole) in [("^1;", true), ("^1", false), ("^\";\"", false), ("^1 /* ; */", false), ("halt", true)] {
        assert_eq!(super::is_complete(text), is_whole, "{text}");
    }
}

/// `text` with a few stretches dropped, doubled, or replaced by a piece of syntax.
fn mutated(text: &str, random: &mut fastrand::Rng) -> String {
    const PIECES: &str = "( ) [ ] { } {! !} {^ ^} \" ' \\ \\u /* */ ; : ? , | # @ . % < > << >> = * / - _ 1e 9 é “ 😀 \
        \u{a0} \0 \n lambda exc halt null ! $END";
    let (mut text, pieces) = (text.to_owned(), PIECES.split(' ').collect::<Vec<_>>());
    for _ in 0..random.u32(1..8) {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let range = start..text.floor_char_boundary(start + random.usize(..6));
        let choices = [String::new(), text[range.clone()].repeat(2), (*random.choice(&pieces).unwrap()).to_owned()];
        text.replace_range(range, &random.choice(choices).unwrap());
    }
    text
}

#[test]
fn no_damaged_program_panics_the_compiler_the_checker_or_the_machine() {
    let (random, mut errors) = (&mut fastrand::Rng::with_seed(1), 0);
    for script in corpus(10) {
        for _ in 0..cases(20) {
            let text = mutated(&script.text, random);
            errors += crate::run(&script.name, &text, &settings()).unwrap().errors.len();
            Outline::of_script(&Script::new(&script.name, &text), &settings()).unwrap();
        }
    }
    assert!(errors > 1000, "only {errors} errors");
}

#[test]
fn damaged_data_is_read_if_it_is_json_and_otherwise_never_panics() {
    let sample = r#"{"a": [1, -2.5e-3, 12345678901234567890, true, null], "\u00e9\ud83d\ude00\/": {"": [[], {}]}}"#;
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..cases(5000) {
        let (text, mut sources) = (mutated(sample, random), Sources::default());
        if let Err(error) = super::data::read(&text, sources.add("data", text.as_str().into()), &[]) {
            let (report, is_json) = (error.render(&sources, false), serde_json::from_str::<serde_json::Value>(&text));
            assert!(report.contains("data:") && (is_json.is_err() || report.contains("twice")), "{report}");
        }
    }
}

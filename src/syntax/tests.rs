use crate::debugger::Outline;
use crate::dialect::Dialect;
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
fn a_form_of_the_other_dialect_gets_its_spelling_and_the_line_that_decided() {
    let in_four = ["g(x) -> x;", "^f(\\(x) -> x);", "^1 & 2;", "^5L;", "^1@long;", "^\"a\"++\"b\";", ":L;", "L: g/1;"];
    let in_five = ["g(x): x;", "^f(lambda x: x);", "^1 %+ 2;", "g(x) -> {! &f(x) !} x;"];
    let four = in_four.map(|statement| format!("f(x): x;\n{statement}"));
    let five = in_five.map(|statement| format!("f(x) -> x;\n{statement}"));
    insta::assert_snapshot!(reports(&four.iter().chain(&five).map(String::as_str).collect::<Vec<_>>()));
}

#[test]
fn mistakes_in_guards_and_blocks_are_explained() {
    insta::assert_snapshot!(reports(&[
        "f(x) -> | x>0: 1 | x<=0: 2;",
        "f(x) -> | : 1 | x>0: 2 | : 3;",
        "f(x) -> | : 1;",
        "f(x) -> | x>0 -> 1 | : 2;",
        "f(x) -> 1+(| x: 1 | : 2);",
        "f(x): | x>0: 1 | : 2;",
        "f(x) -> {! f(x) !} x;",
        "f(x) -> <t> {! t=1 & !} x;",
        "f(x) -> <a,b> {! a=1; b=2 !} x;",
        "f(x)/1 -> \\y -> y;",
        "f(x)/1 -> \\(y) -> {! ^(y) !} y;",
        "f(x) -> return x;",
        "x++;",
    ]));
}

#[test]
fn the_first_heading_decides_the_dialect_and_else_the_first_form() {
    let (four, five) = (Some(Dialect::Four), Some(Dialect::Five));
    for (text, expected) in [
        ("^1 & 2; f(x): x; g(x) -> x;", four),
        ("^1 %+ 2; L.f*(x, g/1)/2 -> x;", five),
        ("f(x) = x;", four),
        ("f(x) == 1;", None),
        ("^1 %+ 2; ^1 & 2;", four),
        ("^1 & 2; ^1 %+ 2;", five),
        ("^1++2; long=1; lambda=2; ^true && false;", None),
        ("^\"->\"; /* f(x) -> x; */ ^'&';", None),
        ("^x++\"a\";", five),
        ("^x++[1];", five),
        ("x++=y;", five),
        ("^7l;", five),
        ("^_gDate();", five),
        (":#;", five),
        ("L: a, f*/1;", five),
        ("^L.f(1);", five),
        ("!import a\\b&c.cl; !save;\nC:\\5L.cl\n^1;", None),
        ("halt\nf(x) -> x;", None),
        ("^\"open\\n;\n^“a & b”;", None),
    ] {
        assert_eq!(super::dialect_of(text), expected, "{text}");
    }
}

#[test]
fn the_screen_of_syntax_is_a_program_of_its_dialect() {
    for dialect in [Dialect::Four, Dialect::Five] {
        let program: String = super::spelling::tour(dialect).iter().map(|(code, _)| format!("{code}\n")).collect();
        assert_eq!(super::dialect_of(&program), Some(dialect));
        assert_eq!(crate::run("tour.cl", &program, &settings()).unwrap().errors, [""; 0]);
    }
}

#[test]
fn the_tokens_of_any_text_make_up_that_text() {
    let random = &mut fastrand::Rng::with_seed(1);
    for script in corpus(4) {
        let text = mutated(&script.text, random);
        assert_eq!(super::tokens::tokens(&text, 0).map(|token| token.text).collect::<String>(), text);
    }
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
        \u{a0} \0 \n lambda exc halt null ! $END -> & ++ 5L long ^( >( _=";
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
        if let Err(error) = super::data::read(&text, sources.add("data", text.as_str().into()), &[], Dialect::Four) {
            let (report, is_json) = (error.render(&sources, false), serde_json::from_str::<serde_json::Value>(&text));
            assert!(report.contains("data:") && (is_json.is_err() || report.contains("twice")), "{report}");
        }
    }
}

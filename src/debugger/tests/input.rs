//! Console input and the clock under time travel.

use crate::testing::settings;
use crate::{Debugger, Settings};

const PROGRAM: &str = "ask*(prompt) -> <line> {! >(prompt) & <(line) !} line;
both*() -> ask(\"first? \") ++ ask(\"second? \");
loop(n) -> n==0? 0: loop(n-1);
name=both();
^loop(3) & name;
";

fn open(source: &str, settings: &Settings) -> impl FnMut(&str) -> String + use<> {
    let mut debugger = Debugger::new("test.cl", source, settings).unwrap();
    move |commands| {
        let answer = |command| debugger.command(command).unwrap_or_else(|refusal| refusal.to_string());
        commands.split('|').map(answer).last().unwrap()
    }
}

#[test]
fn a_move_that_is_given_its_lines_ends_where_it_would_have_with_them_supplied() {
    let supplied = Settings { input: Some("A\nB\n".into()), ..settings() };
    for commands in
        ["next", "step|finish", "step 12", "instruction 40", "micro 450", "goto end", "break loop|continue 2"]
    {
        let mut debug = open(PROGRAM, &settings());
        assert!(debug(commands).contains("waits for input"), "{commands}");
        let mut answer = debug("input A");
        if answer.contains("waits for input") {
            answer = debug("input B");
        }
        assert_eq!(answer.lines().last(), open(PROGRAM, &supplied)(commands).lines().last(), "{commands}");
    }
}

#[test]
fn lines_are_asked_for_once_until_they_are_forgotten() {
    let mut debug = open(PROGRAM, &settings());
    assert!(debug("input A").contains("not waiting"));
    assert!(debug("continue|input \" A\"").contains("after printing `second?`"));
    assert!(debug("input B").contains("0 AB\n"));
    assert!(debug("forget").contains("no input to forget"));
    assert!(debug("restart|tailopt|continue").contains("0 AB\n"));
    assert!(!debug("compare").contains("waits"));
    assert!(debug("break ask|back continue|forget").contains("forgotten"));
    assert!(debug("continue").contains("after printing `second?`"));
    assert!(debug("input \"\"").contains("0 A\n"));
}

#[test]
fn running_ahead_ends_at_the_read_and_looking_takes_no_line() {
    let mut debug = open(PROGRAM, &settings());
    for report in ["calls", "effects", "profile", "profile all", "compare"] {
        assert!(debug(report).contains("where it waits for input"), "{report}");
    }
    assert!(debug("break hidden|continue 99999999999|tailopt|continue").contains("waits for input"));
    let mut debug = open(PROGRAM, &Settings { input: Some("A\nB\n".into()), ..settings() });
    assert!(debug("print ask(\"\")").contains("only the program itself"));
    assert!(debug("break both if ask(\"\")==\"A\"|continue").contains("only the program itself"));
    assert!(debug("continue").contains("0AB\n"));
}

#[test]
fn the_clock_is_read_once_until_it_is_forgotten() {
    let mut debug = open("time=_gDate();", &settings());
    let first = debug("continue|print time");
    std::thread::sleep(std::time::Duration::from_millis(5));
    assert_eq!(debug("restart|tailopt|continue|print time"), first);
    assert_ne!(debug("restart|forget|continue|print time"), first);
}

#[test]
fn what_waits_for_the_end_of_the_statement_does_not_run_into_a_prompt() {
    let source = "ask*() -> <line> {! >(\"name? \") & <(line) !} line; ^\"Hello, \" & ask();";
    let mut debugger = Debugger::new("test.cl", source, &settings()).unwrap();
    debugger.command("continue").unwrap();
    let screen = debugger.screen_text(120, 36);
    assert!(screen.contains("when the statement ends:") && !screen.contains("name? Hello"), "{screen}");
}

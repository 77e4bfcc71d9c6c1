//! What was released keeps working: the files in `tests/released`, clop counts, and the short forms of commands.

use std::fs;
use std::path::PathBuf;

use calculist::Settings;
use serde_json::Value;

use crate::{Folder, Ran, project};

fn path(name: &str) -> PathBuf {
    project().join("tests/released").join(name)
}

fn read(name: &str) -> String {
    fs::read_to_string(path(name)).unwrap()
}

fn table(name: &str) -> Vec<Vec<String>> {
    let text = read(name);
    let rows: Vec<Vec<String>> =
        text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect();
    assert!(rows.len() > 10);
    rows
}

fn run(name: &str) -> Ran {
    Folder::new().calculist(&["run", path(name).to_str().unwrap()])
}

#[test]
fn saved_programs_exported_assembly_and_written_data_still_read() {
    run("saved.cl").is(0, &read("saved.out"), &[]);
    run("exported.clm").is(0, &read("saved.out"), &[]);
    run("read.cl").is(0, &read("read.out"), &[]);
}

#[test]
fn a_theme_of_format_1_still_colours_the_screen() {
    let folder = Folder::new();
    folder.write("a.cl", "^1;").write("mine.toml", read("theme.toml"));
    folder.calculist(&["a.cl", "--theme", "mine.toml", "--snapshot", "a.svg"]).is(0, "", &[]);
    assert!(folder.read("a.svg").contains("#fbfaf7"));
}

/// An object may gain keys, and `signature`, the printed line, may say more. All else must be as it was.
fn assert_extends(now: &Value, released: &Value) {
    match (now, released) {
        (Value::Object(_), Value::Object(fields)) => {
            for (key, field) in fields {
                let now = now.get(key).unwrap_or_else(|| panic!("`{key}` is gone"));
                if key == "signature" {
                    assert!(now.is_string(), "`{key}` is {now}");
                } else {
                    assert_extends(now, field);
                }
            }
        }
        (Value::Array(elements), Value::Array(released)) if elements.len() == released.len() => {
            for (element, released) in elements.iter().zip(released) {
                assert_extends(element, released);
            }
        }
        _ => assert_eq!(now, released),
    }
}

#[test]
fn check_still_writes_format_1() {
    let folder = Folder::new();
    let report = folder.write("saved.cl", read("saved.cl")).calculist(&["check", "saved.cl", "--format", "json"]).out;
    assert_extends(&serde_json::from_str(&report).unwrap(), &serde_json::from_str(&read("check.json")).unwrap());
}

#[test]
fn programs_take_the_same_clops() {
    for row in table("clops.tsv") {
        for (tail_calls, released) in [(true, &row[1]), (false, &row[2])] {
            let mut settings = Settings::default();
            settings.seed = 1;
            settings.tail_calls = tail_calls;
            let clops = calculist::run(&row[0], &read(&row[0]), &settings).unwrap().clops;
            assert_eq!(&clops.to_string(), released, "{}, tail calls {tail_calls}", row[0]);
        }
    }
}

/// The answers and the screen after `command`, given in the middle of a recursion.
fn debug(command: &str) -> Ran {
    let mut arguments = vec!["a.cl", "--mem", "9000", "--seed", "1", "--batch", "--snapshot", "-"];
    for command in ["break sum", "continue 3", "up", command, "print 7"] {
        arguments.extend(["--do", command]);
    }
    Folder::new().write("a.cl", read("commands.cl")).write("b.cl", "^2;").calculist(&arguments)
}

#[test]
fn every_short_form_of_a_debugger_command_keeps_its_meaning() {
    for row in table("commands.tsv") {
        let in_full = debug(&row[0]);
        assert_ne!(in_full.status, 2, "{}: {}", row[0], in_full.err);
        for short in &row[1..] {
            assert_eq!(debug(short), in_full, "`{short}` was `{}`", row[0]);
        }
    }
}

#[test]
fn every_short_form_of_a_service_command_keeps_its_meaning() {
    let serve = |command: &str| {
        let program = format!("f(n): n==0? 0: f(n-1); x=1; L: a; ^f(2); {command}; ^f(3); !clops;");
        Folder::new().write("b.cl", "^2;").run(&program)
    };
    for row in table("services.tsv") {
        let in_full = serve(&row[0]);
        assert_eq!(in_full.status, 0, "{}: {}", row[0], in_full.err);
        for short in &row[1..] {
            assert_eq!(serve(short), in_full, "`{short}` was `{}`", row[0]);
        }
    }
}

//! The cases of `tests/conformance`.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;

use crate::{Folder, PROGRAM, Ran, project};

const ORDINARY: [&str; 6] = ["language", "programs", "assembler", "corrected", "release5", "release5-inferred"];

/// Each case's path, source and expected output.
fn cases(folders: &[&str]) -> Vec<(String, String, String)> {
    let entries =
        folders.iter().flat_map(|folder| project().join("tests/conformance").join(folder).read_dir().unwrap());
    let paths = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| !["out", "in"].map(OsStr::new).contains(&path.extension().unwrap()));
    let cases: Vec<_> = paths
        .map(|path| {
            let [source, expected] = [&path, &path.with_extension("out")].map(|path| fs::read_to_string(path).unwrap());
            (path.display().to_string(), source, expected)
        })
        .collect();
    assert!(!cases.is_empty());
    cases
}

/// Runs the program with the standard input of the case at `path`.
fn with_input_of(path: &str, folder: &Folder, arguments: &[&str]) -> Ran {
    let input = fs::read(Path::new(path).with_extension("in")).unwrap_or_default();
    Ran::of(folder.command(PROGRAM).args(arguments).write_stdin(input))
}

fn check(cases: Vec<(String, String, String)>, flags: &[&str]) {
    for (path, source, expected) in cases {
        with_input_of(&path, &Folder::new(), &[&["run", &path], flags].concat()).conforms(&source, &expected);
    }
}

#[test]
fn ordinary_cases_pass() {
    check(cases(&ORDINARY), &[]);
}

#[test]
fn large_cases_pass() {
    check(cases(&["scale"]), &[]);
}

#[test]
fn ordinary_cases_pass_with_a_collection_at_every_opportunity() {
    let mut cases = cases(&ORDINARY);
    // This one builds half a million cells, and would mark them all for each.
    cases.retain(|(path, ..)| !path.ends_with("lifted-limits.cl"));
    check(cases, &["--gc-stress"]);
}

#[test]
fn exported_assembly_runs_to_the_same_output() {
    for (path, source, expected) in cases(&ORDINARY) {
        let uses_services = source.lines().any(|line| line.starts_with('!'));
        if !uses_services && !source.contains(">>(") && !path.ends_with("printing-functions.cl") {
            let folder = Folder::new();
            let assembly = folder.calculist(&["code", "--asm", &path]).out;
            assert_eq!(
                with_input_of(&path, folder.write("out.clm", assembly), &["run", "out.clm"]).out,
                expected,
                "{path}"
            );
        }
    }
}

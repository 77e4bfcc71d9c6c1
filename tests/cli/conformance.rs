//! The cases of `tests/conformance`.

use std::fs;

use crate::{Folder, project};

const ORDINARY: [&str; 4] = ["language", "programs", "assembler", "corrected"];

/// Each case's path, source and expected output.
fn cases(folders: &[&str]) -> Vec<(String, String, String)> {
    let entries =
        folders.iter().flat_map(|folder| project().join("tests/conformance").join(folder).read_dir().unwrap());
    let paths = entries.map(|entry| entry.unwrap().path()).filter(|path| path.extension().unwrap() != "out");
    let cases: Vec<_> = paths
        .map(|path| {
            let [source, expected] = [&path, &path.with_extension("out")].map(|path| fs::read_to_string(path).unwrap());
            (path.display().to_string(), source, expected)
        })
        .collect();
    assert!(!cases.is_empty());
    cases
}

fn check(cases: Vec<(String, String, String)>, flags: &[&str]) {
    for (path, source, expected) in cases {
        Folder::new().calculist(&[&["run", &path], flags].concat()).conforms(&source, &expected);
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
        if !uses_services && !source.contains(">>(") {
            let folder = Folder::new();
            let assembly = folder.calculist(&["code", "--asm", &path]).out;
            assert_eq!(folder.write("out.clm", assembly).calculist(&["run", "out.clm"]).out, expected, "{path}");
        }
    }
}

//! Holds the source to the rules of `docs/architecture.md`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Each may use only those before it.
const LAYERS: [&str; 20] = [
    "text",
    "dialect",
    "diagnostic",
    "instruction",
    "syntax",
    "compiler",
    "machine",
    "analysis",
    "values",
    "session",
    "timeline",
    "inspect",
    "debugger",
    "present",
    "command",
    "workspace",
    "tui",
    "batch",
    "library",
    "cli",
];

/// What a layer must not name, although it lies below.
const UNKNOWN: [(&str, &[&str]); 10] = [
    ("machine", &["crate::syntax", "crate::compiler", "std::fs"]),
    ("timeline", &["crate::values", "unicode_width"]),
    ("inspect", &["unicode_width", "&mut Timeline"]),
    ("debugger", &[".session()", "unicode_width"]),
    ("command", &["Session", "crate::machine", "Timeline"]),
    ("present", &["Session", "Machine", "Timeline"]),
    ("workspace", &["Machine", "Timeline"]),
    ("tui", &["Machine,", "Machine}", "Machine;", "Timeline,", "Timeline}", "Timeline;", ".session()"]),
    ("batch", &["App"]),
    ("library", &["App"]),
];

/// Only these may use the terminal's crates.
const ON_SCREEN: [&str; 3] = ["tui", "batch", "cli"];

struct SourceFile {
    path: PathBuf,
    layer: String,
    /// Without its comments and its tests.
    code: String,
}

fn collect(folder: &Path, paths: &mut Vec<PathBuf>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let is_for_tests = path.file_stem().is_some_and(|name| name == "tests" || name == "testing");
        if is_for_tests {
            continue;
        }
        if path.is_dir() {
            collect(&path, paths);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            paths.push(path);
        }
    }
}

fn source_files() -> Vec<SourceFile> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut paths: Vec<PathBuf> = Vec::new();
    collect(&root, &mut paths);
    let mut files: Vec<SourceFile> = Vec::new();
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let path = path.strip_prefix(&root).unwrap().to_owned();
        let layer = Path::new(path.iter().next().unwrap()).file_stem().unwrap().to_string_lossy().into_owned();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code: Vec<&str> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        if layer != "lib" && layer != "main" {
            files.push(SourceFile { path, layer, code: code.join("\n") });
        }
    }
    files
}

fn first_name(text: &str) -> &str {
    text.split(|character: char| !character.is_alphanumeric() && character != '_').next().unwrap_or_default()
}

/// Whether `word` is in `code`, and is not just a part of a longer name.
fn names(code: &str, word: &str) -> bool {
    let is_name_end = |text: &str| !word.ends_with(char::is_alphanumeric) || first_name(text).is_empty();
    code.match_indices(word).any(|(at, _)| {
        let starts_name =
            !word.starts_with(char::is_alphabetic) || !code[..at].ends_with(|last: char| last.is_alphanumeric());
        starts_name && !code[..at].ends_with("Kind::") && is_name_end(&code[at + word.len()..])
    })
}

#[test]
fn a_layer_uses_only_those_below_it() {
    let height = |layer: &str| LAYERS.iter().position(|known| *known == layer);
    let mut faults: Vec<String> = Vec::new();
    for file in source_files() {
        let Some(own) = height(&file.layer) else { panic!("{} is in no layer", file.path.display()) };
        for used in file.code.split("crate::").skip(1).map(first_name) {
            if height(used).is_none_or(|used| used > own) {
                faults.push(format!("{} uses `crate::{used}`", file.path.display()));
            }
        }
        let unknown = UNKNOWN.iter().filter(|(layer, _)| *layer == file.layer).flat_map(|(_, words)| *words);
        let terminal: &[&str] =
            if ON_SCREEN.contains(&file.layer.as_str()) { &[] } else { &["ratatui", "crossterm", "anyhow"] };
        for word in unknown.chain(terminal).filter(|word| names(&file.code, word)) {
            faults.push(format!("{} names `{word}`", file.path.display()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_two_types_have_the_same_name() {
    let mut homes: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for file in source_files() {
        // What is indented belongs to a trait, a function or a macro.
        for line in file.code.lines().filter(|line| !line.starts_with(' ')) {
            let mut words = line.split(' ').skip_while(|word| word.starts_with("pub"));
            if let (Some("struct" | "enum" | "trait" | "type"), Some(name)) = (words.next(), words.next()) {
                homes.entry(first_name(name).to_owned()).or_default().push(file.path.display().to_string());
            }
        }
    }
    assert!(homes.contains_key("Debugger"));
    // The public `Debugger` is the promised name for the whole, and `Rule` is the name that pest gives.
    homes.retain(|name, files| files.len() > 1 && name != "Debugger" && name != "Rule");
    assert!(homes.is_empty(), "{homes:#?}");
}

#[test]
fn the_map_names_every_layer() {
    let map = include_str!("../../docs/architecture.md");
    for layer in LAYERS {
        assert!(map.contains(&format!("`{layer}`")), "{layer}");
    }
}

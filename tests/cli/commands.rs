//! Subcommands, flags and exit statuses.

use serde_json::{Value, json};

use crate::{Folder, PROGRAM, Ran};

#[test]
fn the_exit_status_tells_a_failed_statement_from_bad_usage() {
    let folder = Folder::new();
    folder.run("^1;").is(0, "1\n", &[]);
    folder.run("^1; ^1/0; ^2;").is(1, "1\n2\n", &["E302"]).says("main.cl:1:6");
    folder.calculist(&["run", "absent.cl"]).is(2, "", &["E501"]);
    folder.run_with(&["--mem", "3"], "^1;").is(2, "", &[]).says("MEM can have");
    Ran::of(folder.command(PROGRAM).args(["run", "-"]).write_stdin("^3;")).is(0, "3\n", &[]);
}

#[test]
fn without_a_terminal_the_debugger_points_to_run() {
    Folder::new().write("a.cl", "^1;").calculist(&["a.cl"]).is(2, "", &["E506"]).says("calculist run a.cl");
}

#[test]
fn a_seed_fixes_the_random_numbers() {
    let [one, again, other] = ["1", "1", "2"].map(|seed| Folder::new().run_with(&["--seed", seed], "^_rand();").out);
    assert!(one == again && one != other);
}

#[test]
fn tail_calls_can_be_switched_off() {
    let (folder, source) = (Folder::new(), "f(n): n==0? 0: f(n-1); ^f(50000);");
    folder.run_with(&["--mem", "64000"], source).is(0, "0\n", &[]);
    folder.run_with(&["--mem", "64000", "--no-tail-opt"], source).is(1, "", &["E401"]);
    folder.run_with(&["--mem", "64000"], &format!("!tailOpt off; {source} !t on; ^f(50000);")).is(1, "0\n", &["E401"]);
}

#[test]
fn batch_prints_answers_and_a_snapshot_the_screen() {
    let folder = Folder::new();
    folder.write("a.cl", "f(n): n+1; ^f(4);");
    let batch = folder.calculist(&["a.cl", "--batch", "--do", "s", "--do", "p n", "--do", "p m"]);
    let answers = "clop 46, depth 1, a.cl:1: `f(4)` is called, and gets a new frame at depth 1.\nn = 4\n";
    batch.is(1, answers, &["E201"]);
    let text = folder.calculist(&["a.cl", "--do", "s", "--snapshot", "-", "--size", "80x24"]).out;
    assert!(text.lines().count() == 24 && text.contains("#1 f(n = 4)"), "{text}");
    folder.calculist(&["a.cl", "--snapshot", "a.cl"]).is(2, "", &["E506"]);
    assert_eq!(folder.read("a.cl"), "f(n): n+1; ^f(4);");
}

#[test]
fn a_mistake_in_a_theme_is_named_with_its_line() {
    let folder = Folder::new();
    folder.write("mine.toml", "[styles]\nmark = \"rde\"\n");
    folder.calculist(&["--theme", "mine.toml", "--snapshot", "-"]).is(2, "", &["E507"]).says("mine.toml:2");
}

#[test]
fn a_piped_shell_prints_no_prompts() {
    let input = "f(x):\n  x+1;\n^f(1); ^g;\n!save;\nkept.cl\n^f(2)";
    let folder = Folder::new();
    Ran::of(folder.command(PROGRAM).arg("repl").write_stdin(input)).is(1, "2\n3\n", &["E201"]);
    assert_eq!(folder.read("kept.cl"), "f(x):\n  x+1;\n^f(1);\n");
}

#[test]
fn check_runs_nothing_and_fails_on_warnings_only_if_asked() {
    let folder = Folder::new();
    folder.write("a.cl", "snoc(L,x): L+[x];\n^>>(\"out\") 1;");
    let signature = "snoc(L: list, x: any) -> list\n";
    folder.calculist(&["check", "a.cl"]).is(0, signature, &["W201"]);
    folder.calculist(&["check", "a.cl", "--deny-warnings"]).is(1, signature, &["W201"]);
    assert!(!folder.path("out").exists());
    let report: Value = serde_json::from_str(&folder.calculist(&["check", "a.cl", "--format", "json"]).out).unwrap();
    let list = json!({"name": "L", "type": "list", "may_change": true, "may_share": true});
    assert_eq!(report["functions"][0]["parameters"][0], list);
    let place = ["code", "line", "column", "end_column"].map(|key| report["diagnostics"][0][key].clone());
    assert_eq!(place, [json!("W201"), json!(1), json!(12), json!(17)]);
}

#[test]
fn version_help_and_completions_are_there() {
    let folder = Folder::new();
    folder.calculist(&["--version"]).is(0, concat!("calculist ", env!("CARGO_PKG_VERSION"), "\n"), &[]);
    assert!(folder.calculist(&["--help"]).out.contains("Examples:"));
    assert!(folder.calculist(&["completions", "bash"]).out.contains("--no-tail-opt"));
}

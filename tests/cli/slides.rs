//! Snapshots with a screen for each step.

use serde_json::Value;

use crate::Folder;

const FIB: &str = "fib(n): n<2? n: fib(n-1)+fib(n-2);\n^fib(20);\n";

/// The page that these commands make of `source`.
fn page(source: &str, commands: &[&str]) -> String {
    let folder = Folder::new();
    let mut arguments = vec!["a.cl", "--snapshot", "talk.html"];
    arguments.extend(commands.iter().flat_map(|command| ["--do", command]));
    folder.write("a.cl", source).calculist(&arguments).is(0, "", &[]);
    folder.read("talk.html")
}

fn sentences(page: &str) -> Vec<String> {
    let data = page.split_once("type=\"application/json\">").unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_value(serde_json::from_str::<Value>(data).unwrap()["sentences"].take()).unwrap()
}

#[test]
fn each_step_has_a_screen_with_its_sentence() {
    let said = sentences(&page(FIB, &["theme light", "break fib if n==3", "step 20", "continue", "print n"]));
    assert_eq!(said.len(), 22);
    assert!(said[0].starts_with("`fib(20)` is called") && said[20].starts_with("Breakpoint 1"), "{said:#?}");
    assert_eq!(said[21], "n = 3");
}

#[test]
fn the_screens_stop_where_the_run_does() {
    assert_eq!(sentences(&page(FIB, &[])).len(), 1);
    assert_eq!(sentences(&page(FIB, &["step 2", "back step 50"])).len(), 4);
    let said = sentences(&page("f(n): 1//n; ^f(0); ^f(1);", &["step 1000000"]));
    assert!(said.len() < 5 && said.last().unwrap().contains("zero"), "{said:#?}");
}

#[test]
fn a_hundred_screens_are_under_a_megabyte_and_need_no_other_file() {
    let page =
        page("d(L): L==[]? []: [{\"k\": L[.]*2}|d(L[>])];\nu(n): n==0? []: [n|u(n-1)];\n^d(u(14));", &["step 100"]);
    assert_eq!(sentences(&page).len(), 100);
    assert!(page.len() < 1_000_000, "{} bytes", page.len());
    assert!(!page.contains(" src=") && !page.contains("href") && page.contains("default-src 'none'"));
}

#[test]
fn a_programs_text_stays_text() {
    let page = page("f(s): s; ^f(\"</script><!--<img>\");", &["step 2"]);
    assert!(sentences(&page)[0].contains("</script><!--<img>"));
    assert!(page.matches("</script>").count() == 2 && !page.contains("<img") && !page.contains("<!--"));
}

#[test]
fn screens_beyond_the_limit_are_left_out_with_an_error() {
    let folder = Folder::new();
    let arguments = ["a.cl", "--do", "micro 1001", "--snapshot", "talk.html", "--size", "10x2"];
    folder.write("a.cl", FIB).calculist(&arguments).is(1, "", &["E506"]).says("at most 1,000 screens");
    assert_eq!(sentences(&folder.read("talk.html")).len(), 1000);
}

#[test]
fn only_a_picture_is_animated() {
    let folder = Folder::new();
    let animate = |file: &str| folder.calculist(&["a.cl", "--do", "step 4", "--animate", "--snapshot", file]);
    folder.write("a.cl", FIB);
    animate("a.txt").is(2, "", &["E506"]);
    animate("a.svg").is(0, "", &[]);
    assert!(folder.read("a.svg").contains("dur=\"6s\""));
}

#[test]
fn the_layout_can_be_chosen_from_the_start() {
    let folder = Folder::new();
    let screen = |layout: &str| folder.calculist(&["a.cl", "--layout", layout, "--snapshot", "-"]).out;
    folder.write("a.cl", FIB);
    assert!(screen("machine").contains("WR1") && !screen("program").contains("WR1"));
}

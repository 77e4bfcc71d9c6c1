//! Replays the tables of the walk-throughs: the keys of the first column must show the texts of the second.

use super::{Driver, ROOMY, SMALL};

/// The keys of a cell such as `` `s` ×3 `Enter` ``.
fn keys(cell: &str) -> String {
    let parts: Vec<&str> = cell.split('`').skip(1).collect();
    let typed = |pair: &[&str]| {
        let times = pair[1].trim().strip_prefix('×').map_or(1, |times| times.parse().unwrap());
        pair[0].replace("Enter", "\n").replace("Esc", "\x1b").repeat(times)
    };
    parts.chunks(2).map(typed).collect()
}

fn replay(page: &str) {
    let rows: Vec<Vec<&str>> =
        page.lines().filter(|line| line.starts_with("| `")).map(|line| line[1..].split(" | ").collect()).collect();
    assert!(rows.len() > 5);
    for size in [ROOMY, SMALL] {
        let mut driver = Driver::open(None, size);
        for cells in &rows {
            driver.press(&keys(cells[0]));
            let texts: Vec<&str> = cells[1].split('`').skip(1).step_by(2).collect();
            assert!(!texts.is_empty(), "{cells:?}");
            texts.into_iter().fold(&mut driver, |driver, text| driver.shows(&text.replace("\\|", "|")));
        }
    }
}

#[test]
fn recursion() {
    replay(include_str!("../../../docs/recursion.md"));
}

#[test]
fn side_effects() {
    replay(include_str!("../../../docs/side-effects.md"));
}

#[test]
fn tail_calls() {
    replay(include_str!("../../../docs/tail-calls.md"));
}

//! The examples in the docs print what the docs say, and the screenshots show today's program.

use std::fs;

use crate::{Folder, Ran, project};

/// A `calculist` or `clm` block is run, and an `output` block after it is what it prints. A `check` block after it
/// is what `calculist check` says.
#[test]
fn examples_print_what_the_docs_say() {
    let mut tried = 0;
    for entry in project().join("docs").read_dir().unwrap() {
        let page = fs::read_to_string(entry.unwrap().path()).unwrap();
        let blocks: Vec<_> = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect();
        for (index, (language, source)) in blocks.iter().enumerate() {
            let file = match *language {
                "calculist" => "a.cl",
                "clm" => "a.clm",
                _ => continue,
            };
            let run = |command: &str| Folder::new().write(file, source).calculist(&[command, file]);
            match blocks[index + 1] {
                ("output", expected) => run("run").conforms(source, expected),
                ("errors", expected) => assert_eq!(run("run").err, expected),
                (command @ ("check" | "code"), expected) => {
                    let Ran { out, err, .. } = run(command);
                    assert_eq!(out + &err, expected);
                }
                (other, _) => panic!("`{other}` follows {source}"),
            }
            tried += 1;
        }
    }
    assert!(tried >= 10, "only {tried} examples were found");
}

#[test]
#[cfg(unix)]
fn the_screenshots_are_fresh() {
    let (folder, kept) = (Folder::new(), project().join("screenshots"));
    Ran::of(folder.command("sh").arg(kept.join("make")).arg(folder.path(""))).is(0, "", &[]);
    let names = kept.read_dir().unwrap().chain(folder.path("").read_dir().unwrap());
    for name in names.map(|entry| entry.unwrap().file_name().into_string().unwrap()).filter(|name| name != "make") {
        let is_fresh = fs::read_to_string(kept.join(&name)).unwrap() == folder.read(&name);
        assert!(is_fresh, "{name} is stale: run screenshots/make");
    }
}

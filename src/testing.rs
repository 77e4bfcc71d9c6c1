//! What the tests of several layers share: programs to try things on, and ways to run them.

mod assembly;
mod generator;
mod layers;
mod manual;

use std::path::Path;

pub use assembly::random_assembly;
pub use generator::{Generator, Sort};

use crate::dialect::Dialect;
use crate::session::{Script, Settings};
use crate::workspace::examples::EXAMPLES;

/// A small MEM, so that whole machines are quick to compare and the collector has work to do.
pub fn settings() -> Settings {
    Settings { memory_words: 6000, seed: 7, max_clops: Some(150_000), files: false, ..Settings::default() }
}

/// The built-in examples, the conformance cases of ordinary size, and `generated` random programs.
pub fn corpus(generated: u64) -> Vec<Script> {
    let mut scripts: Vec<Script> = EXAMPLES.iter().map(|example| Script::new(example.file, example.text)).collect();
    scripts.extend(EXAMPLES.iter().map(|example| Script::new(example.file, example.text_in(Dialect::Five))));
    for folder in ["language", "programs", "assembler", "corrected", "release5", "release5-inferred"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance").join(folder);
        let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.retain(|path| path.extension().is_some_and(|ending| ending != "out" && ending != "in"));
        // These two need a console and a clock.
        paths.retain(|path| !path.ends_with("console.cl") && !path.ends_with("dates.cl"));
        paths.sort();
        scripts.extend(paths.iter().map(|path| Script::read(path, &mut crate::session::Errors::default()).unwrap()));
    }
    scripts.extend((0..generated).map(|seed| Script::new(&format!("seed-{seed}.cl"), &Generator::new(seed).program())));
    scripts
}

/// How many cases a property test tries: `usual`, times `CALCULIST_FUZZ` if that is set.
pub fn cases(usual: u64) -> u64 {
    usual * std::env::var("CALCULIST_FUZZ").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1)
}

/// The reports for one wrong program after another, each of which has one error.
pub fn reports(programs: &[&str]) -> String {
    let report = |program: &&str| {
        let name = if program.starts_with('$') { "test.clm" } else { "test.cl" };
        let errors = crate::run(name, program, &settings()).unwrap().errors;
        assert_eq!(errors.len(), 1, "{program}: {errors:?}");
        errors.concat()
    };
    programs.iter().map(report).collect::<Vec<_>>().join("\n")
}

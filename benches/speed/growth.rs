//! Time and memory for a job, and for one ten times as large.

use crate::measure::{Job, race, scratch_file};

/// Writes a program that prints the size it is given.
type Writer = fn(usize) -> String;

const KINDS: [(&str, Writer); 5] = [
    ("statements", |size| format!("x=0;\n{}^x;", "x+=1;\n".repeat(size))),
    ("definitions", |size| {
        let chain: String = (1..=size).map(|number| format!("f{number}(x): f{}(x)+1;\n", number - 1)).collect();
        format!("f0(x): x;\n{chain}^f{size}(0);")
    }),
    ("distinct strings", |size| {
        let text = "text(n): n==0? \"s\": text(n//10)+(48+n%10)@char;";
        format!("{text} texts(n,L): n==0? L: texts(n-1,[text(n)|L]); ^_len(texts({size},[]));")
    }),
    ("list length", |size| format!("upto(n,L): n==0? L: upto(n-1,[n|L]); ^_len(upto({size},[])[:]);")),
    ("recursion depth", |size| format!("depth(n): n==0? 0: 1+depth(n-1); ^depth({size});")),
];

pub fn tenfold() {
    println!("{:<18}{:>24}{:>24}{:>8}{:>8}", "", "10,000", "100,000", "time", "memory");
    for (name, write) in KINDS {
        let mut jobs = [10_000, 100_000].map(|size| {
            Job::calculist(&["run"], &scratch_file(&format!("growth-{size}.cl"), &write(size)), &size.to_string())
        });
        let ([small, large], [low, high]) = (race(&mut jobs).map(|seconds| seconds * 1e3), jobs.map(|job| job.peak()));
        println!(
            "{name:<18}{small:>10.1} ms{low:>7.1} MiB{large:>10.1} ms{high:>7.1} MiB{:>7.1}×{:>7.1}×",
            large / small,
            high / low
        );
    }
    memory_of_a_definition();
}

/// The difference between two sizes leaves out what every process takes.
fn memory_of_a_definition() {
    const SIZES: [usize; 2] = [10_000, 100_000];
    let files = SIZES.map(|size| {
        let definition = |number: usize| format!("f{number}(x): x<1? {number}: x+f{}(x-1);\n", number - 1);
        let definitions: String = (1..=size).map(definition).collect();
        scratch_file(&format!("definitions-{size}.cl"), &format!("f0(x): x;\n{definitions}^f5(3);"))
    });
    println!("\nmemory for each one-line definition");
    let tools: [(&str, &[&str]); 3] =
        [("run", &["run"]), ("the debugger", &["--batch", "--do", "continue"]), ("check", &["check"])];
    for (name, arguments) in tools {
        let [low, high] = files.each_ref().map(|file| Job::calculist(arguments, file, "").peak());
        println!("{name:<18}{:>10.2} KiB", (high - low) * 1024.0 / (SIZES[1] - SIZES[0]) as f64);
    }
}

//! `cargo bench` prints every figure of `docs/performance.md`. `cargo bench -- lua growth` picks sections.
//!
//! It needs `lua5.4`, `luajit` and GNU `time`. It fails on a wrong answer, never on a slow one.
//! With the path of another build in `CALCULIST_OLDER`, the section `lua` runs that too.

mod debugging;
mod growth;
mod measure;
mod peer;
mod reports;
mod why;

const SECTIONS: [(&str, fn()); 9] = [
    ("lua", peer::against_lua),
    ("jobs", peer::single_jobs),
    ("growth", growth::tenfold),
    ("questions", debugging::questions_against_run),
    ("reports", reports::first_screens),
    ("history", debugging::after_a_billion_clops),
    ("keys", debugging::key_presses),
    ("unfold", debugging::unfolding),
    ("why", why::across_a_billion_clops),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let names = SECTIONS.map(|(name, _)| name);
    assert!(wanted.iter().all(|name| names.contains(&name.as_str())), "the sections are {names:?}");
    for (name, section) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n== {name}");
            section();
        }
    }
}

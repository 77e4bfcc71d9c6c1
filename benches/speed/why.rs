//! How long `why` takes to follow a value across a billion clops.

use calculist::{Debugger, Settings};

use crate::measure::timed;

const DEFINITIONS: &str = "fib(n): n<2? n: fib(n-1)+fib(n-2); first(a,b): a; spin(n,k): n==0? k: spin(n-1,k);
    upto(n,L): n==0? L: upto(n-1,[n|L]); churn(k,L): k==0? _len(L): churn(k-1,upto(100000,[]));
    G: x; set*(): <G*> {! x=6*7 !} 0;";

/// Each makes its last result with `6*7`, before the long part of the run.
const CASES: [(&str, &str); 5] = [
    ("an argument", "^first(6*7,fib(32));"),
    ("through a loop", "^spin(12000000,6*7);"),
    ("a global", "^set(); ^fib(32); ^G.x;"),
    ("a cell", "row=[6*7]; ^fib(32); ^row[0];"),
    ("a cell, with garbage", "row=[6*7]; ^churn(50,[]); ^row[0];"),
];

/// The whole answer is timed. On a screen the first rows come sooner.
pub fn across_a_billion_clops() {
    println!("{:<22}{:>14}{:>10}{:>10}", "", "clops", "run", "why");
    for (name, statements) in CASES {
        let mut debugger =
            Debugger::new("bench.cl", &format!("{DEFINITIONS} {statements}"), &Settings::default()).unwrap();
        let (run, _) = timed(|| debugger.command("continue").unwrap());
        let clops = debugger.clop();
        assert!(clops >= 1_000_000_000, "{name} takes only {clops} clops");
        let (why, answer) = timed(|| debugger.command("why").unwrap());
        assert!(answer.lines().any(|row| row.starts_with("← 6*7") || row.starts_with("← x=6*7")), "{name}: {answer}");
        println!("{name:<22}{clops:>14}{run:>8.3} s{why:>8.3} s");
    }
}

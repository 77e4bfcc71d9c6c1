//! What the debugger costs: running with history, going back, and drawing.

use calculist::{Debugger, Settings};

use crate::measure::{timed, workloads};

fn open(source: &str, commands: &[&str]) -> Debugger {
    let mut debugger = Debugger::new("bench.cl", source, &Settings::default()).unwrap();
    // For a comparison with a build that lacks a pane.
    if let Ok(pane) = std::env::var("CALCULIST_HIDE") {
        debugger.command(&format!("hide {pane}")).unwrap();
    }
    for command in commands {
        debugger.command(command).unwrap();
    }
    debugger
}

/// Milliseconds for each command with its screen, quickest first.
fn presses(debugger: &mut Debugger, commands: impl Iterator<Item = String>) -> Vec<f64> {
    let press =
        |command: String| timed(|| (debugger.command(&command).unwrap(), debugger.screen_text(120, 36))).0 * 1e3;
    let mut times: Vec<f64> = commands.map(press).collect();
    times.sort_by(f64::total_cmp);
    times
}

/// Workloads, each with a breakpoint that is often reached and whose condition never holds.
const HOT_BREAKPOINTS: [(&str, &str); 9] = [
    ("bank", r#"Bank.pay if sum>100 || from=="eve""#),
    ("calls", "fib if n<0"),
    ("closures", "times if x==20000"),
    ("globals", "hanoi if n==0 && from==to"),
    ("merge-sort", "merge if A!=[] && A[.]<0"),
    ("queens", "count if row==10 && safe(q,placed,1) && q>n"),
    ("records", r#"moved if P["x"]>100"#),
    ("strings", "flip if _len(out)>50"),
    ("tail-loop", "loop if acc<0"),
];

/// The seconds of the last command, at best of three.
fn best_after(source: &str, earlier: &[&str], command: &str) -> f64 {
    let round = |_| {
        let mut debugger = open(source, earlier);
        let (seconds, answer) = timed(|| debugger.command(command));
        answer.unwrap();
        let reached = debugger.clop();
        debugger.command("goto end").ok();
        assert_eq!(reached, debugger.clop(), "{earlier:?} stopped the run");
        seconds
    };
    (0..3).map(round).fold(f64::MAX, f64::min)
}

/// Each as a multiple of the time of `run`. The reports are asked for at the end, so they cover the whole run.
pub fn questions_against_run() {
    let titles = ["continue", "condition", "hidden", "calls", "effects", "profile"];
    println!("{:<12}{:>9}{}", "", "run", titles.map(|title| format!("{title:>10}")).concat());
    for (name, breakpoint) in HOT_BREAKPOINTS {
        let (_, path, answer) = workloads().into_iter().find(|(known, ..)| known == name).unwrap();
        let source = std::fs::read_to_string(path).unwrap();
        let round = |_| {
            let (seconds, outcome) = timed(|| calculist::run("bench.cl", &source, &Settings::default()).unwrap());
            assert_eq!(outcome.output, answer);
            seconds
        };
        let run = (0..3).map(round).fold(f64::MAX, f64::min);
        let times = [
            best_after(&source, &[], "continue"),
            best_after(&source, &[&format!("break {breakpoint}")], "continue"),
            best_after(&source, &["break hidden"], "continue"),
            best_after(&source, &["continue"], "calls"),
            best_after(&source, &["continue"], "effects"),
            best_after(&source, &["continue"], "profile"),
        ];
        println!("{name:<12}{run:>7.3} s{}", times.map(|seconds| format!("{:>10.2}", seconds / run)).concat());
    }
}

pub fn after_a_billion_clops() {
    const PROGRAMS: [(&str, &str); 4] = [
        ("calls", "fib(n): n<2? n: fib(n-1)+fib(n-2); ^fib(32);"),
        ("side effects", "C: n; C.n=0; tick*(k): <C*> k==0? n: {! n+=1 !} tick(k-1); ^tick(6000000);"),
        (
            "garbage",
            "upto(n,L): n==0? L: upto(n-1,[n|L]); churn(k,L): k==0? _len(L): churn(k-1,upto(100000,[])); ^churn(50,[]);",
        ),
        ("sort", include_str!("../workloads/sort.cl")),
    ];
    println!(
        "{:<14}{:>14}{:>9}{:>12}{:>12}{:>12}{:>9}{:>9}",
        "", "clops", "run", "step back", "worst goto", "history", "calls", "effects"
    );
    for (name, source) in PROGRAMS {
        let (run, mut debugger) = timed(|| open(source, &["continue"]));
        let (end, mut random) = (debugger.clop(), fastrand::Rng::with_seed(1));
        assert!(end >= 1_000_000_000, "{name} takes only {end} clops");
        let back = presses(&mut debugger, std::iter::repeat_n("back step".to_owned(), 20))[19];
        let goto = presses(&mut debugger, (0..100).map(|_| format!("goto {}", random.u64(..end))))[99];
        debugger.command("goto end").unwrap();
        let [calls, effects] = ["calls", "effects"].map(|report| timed(|| debugger.command(report).unwrap()).0);
        let history = debugger.history_bytes() as f64 / f64::from(1 << 20);
        println!(
            "{name:<14}{end:>14}{run:>7.2} s{back:>9.1} ms{goto:>9.1} ms{history:>8.1} MiB{calls:>7.1} s{effects:>7.1} s"
        );
    }
}

pub fn key_presses() {
    const LISTS: &str = "upto(n,L): n==0? L: upto(n-1,[n|L]); walk(L,k): k==0? 0: L[.]+walk(L[>],k-1);";
    const TREE: &str = r#"full(a,b): a>b? null: {"key":(a+b)//2, "left":full(a,(a+b)//2-1), "right":full((a+b)//2+1,b)};
        size(T): T==null? 0: 1+size(T["left"])+size(T["right"]);"#;
    const TABLE: &str = r#"rows(n,L): n==0? L: rows(n-1,[{"id":n, "name":"row", "pay":n%97, "tags":[n,1]}|L]);
        raise*(L): L==[]? 0: {! L[0]["pay"]+=1 !} 1+raise(L[>]);"#;
    let cases = [
        ("3 frames", "walk(n): n==0? 0: 1+walk(n-1); ^walk(500);".to_owned(), "break walk if n==498"),
        ("100,000 frames", "walk(n): n==0? 0: 1+walk(n-1); ^walk(100500);".to_owned(), "break walk if n==500"),
        ("a million cells", format!("{LISTS} all=upto(1000000,[]); ^walk(all,500);"), "break walk"),
        ("a cyclic list", format!("{LISTS} ring=upto(100000,[]); ring=ring+ring; ^walk(ring,500);"), "break walk"),
        ("100,000 tree nodes", format!("{TREE} t=full(1,100000); ^size(t);"), "break size"),
        ("200,000 table rows", format!("{TABLE} all=rows(200000,[]); ^raise(all);"), "break raise"),
    ];
    println!("{:<20}{:>24}{:>24}", "median, worst", "step", "back step");
    for (name, source, breakpoint) in cases {
        let mut debugger = open(&source, &[breakpoint, "continue", "step 200"]);
        assert!(debugger.screen_text(120, 36).contains("paused"), "{name} is not being stepped");
        let figures = ["step", "back step"].map(|command| {
            let times = presses(&mut debugger, std::iter::repeat_n(command.to_owned(), 200));
            format!("{:>10.1} ms{:>8.1} ms", times[100], times[199])
        });
        println!("{name:<20}{}", figures.concat());
    }
}

/// Keys with UNFOLD filling the screen, 100,000 frames deep.
pub fn unfolding() {
    const LIST: &str = "upto(n,L): n==0? L: upto(n-1,[n|L]); all=upto(100100,[]);";
    let cases = [
        ("numbers", "walk(n): n==0? 0: 1+walk(n-1); ^walk(100100);".to_owned(), "break walk if n==100"),
        ("lists", format!("{LIST} walk(L): L==[]? []: walk(L[>])+[L[.]]; ^walk(all);"), "break walk if L[.]==100000"),
        (
            "writes",
            format!("{LIST} walk*(L): L==[]? 0: {{! L[0]+=1 !}} walk(L[>])+L[.]; ^walk(all);"),
            "break walk if L[.]==100000",
        ),
    ];
    println!("{:<16}{:>11}{:>24}{:>24}", "median, worst", "opening", "step", "back step");
    for (name, source, breakpoint) in cases {
        let mut debugger = open(&source, &[breakpoint, "continue"]);
        let opening = presses(&mut debugger, std::iter::once("zoom unfold".to_owned()))[0];
        assert!(debugger.screen_text(120, 36).contains("▸= …99,9"), "{name} is not deep");
        // So many steps go down to the last call, and part of the way up again.
        let figures = ["step", "back step"].map(|command| {
            let times = presses(&mut debugger, std::iter::repeat_n(command.to_owned(), 800));
            format!("{:>10.1} ms{:>8.1} ms", times[400], times[799])
        });
        println!("{name:<16}{opening:>8.1} ms{}", figures.concat());
    }
}

//! The fast path against stepping, on programs that run long enough to be translated.

use std::path::Path;

use fastrand::Rng;

use crate::instruction::CodeAddress;
use crate::machine::{Address, Event, EventKind, Interest, Listener, Machine, Recorder, Status};
use crate::session::{Errors, Script, Session, Settings};
use crate::testing::{Generator, cases, settings};

/// What the workloads of the benchmark leave out. Each is called with the numbers from 60 down.
const ODD_CASES: [&str; 19] = [
    // Tail calls that exchange their arguments, and that widen and narrow the frame.
    "turn(n,a,b,c,d,e): n<=0? [a,b,c,d,e]: turn(n-7,e,a,1,d,b); try(k): turn(k,1,2,3,4,5);",
    "narrow(n): n; wide(n,a,b): <t> {! t=a+b !} n<=0? t: narrow(n-9); narrow(n): wide(n,n,2); try(k): narrow(k);",
    // Types that change under an op, ints that overflow, and errors.
    "pick(k): [1,2.5,'c',2147483647,\"s\",[k],null][k%7]; try(k): k%7<4 && k//7%7<4? pick(k)*pick(k//7)+pick(k): pick(k)==pick(k//7);",
    "try(k) -> k*2147483647*k//7%1000000007+(0-k)@long+k*2147483647*k*k*k*k*k*k;",
    "try(k): 100//(k-3)+[1,2][k%2];",
    // A variable that changes while a copy of it waits on the stack.
    "try*(k): <t> {! t=k !} t+k {! k+=1 !} {! t=k*2 !};",
    // A long json that loses keys and gains them again.
    "D: J; D.J={}; key(k): \"k\"+(48+k%40)@char; try*(k): <D*> {! J[key(k)]=k !} {! J[key(k*3)]=k !} k%9==0? {! J[key(k*7)]=#null !} 0: [J[key(k*7)],_isKey(J,key(k+1)),J[\"none\"]];",
    // Deleted cells, and lists that are linked.
    "try*(k): <L> {! L=[1,2,3,4]+[k] !} {! L[k%4]=#null !} [L[2],L[.],_len(L),L[1:3]];",
    "try(k): [\"abcdefgh\"[k%9:k%5+3]<\"cd\", _ind(\"a banana\",\"an\",k%8), ['o','k']@string+\"abc\"[k%4:]];",
    // Long lists that are indexed, measured and linked while they get nulls, lose cells and become a cycle.
    "A: L; A.L=[0]; try*(k): <A*> {! L=L+[k,k] !} {! L[k%_len(L)]=k !} [_len(L),L[_len(L)-1],_len(L[>]),L[_len(L)//2:]==L];",
    "A: L; A.L=[0]; try*(k): <A*> {! L=L+[k,k,k] !} k==40? {! L[30]=null !} 0: k==30? {! L[30]=1 !} {! L[70]=#null !} 0: L[_len(L)-2];",
    "A: L; A.L=[0]; try*(k): <A*> k==9? {! L=L+L !} 0: k<9 && k>1? L[k*900]: {! L=L+[k] !} _len(L);",
    // Copies of lists, jsons and strings, with deleted cells and fields, across collections, and of a cycle.
    "try*(k): <L,J> {! L=\"abcdefghi\"[k%9:]@list !} {! J={\"a\":k,\"b\":L} !} k%4==0? {! L[0]=#null !} {! J[\"a\"]=#null !} [L[:],J[:]]: [L[:],L[k%3:k%7],J[:],J@list,\"s\"[:]];",
    "upto(n,L): n==0? L: upto(n-1,[n|L]); again(L,n): n==0? L[.]: again(L[1:][:],n-1); try(k): again(upto(k+9,[]),5);",
    "try*(k): <L> {! L=[k,k] !} k==7? {! L=L+L !} L[:]: k==9? {! L=L+L !} L[1:50]: L[:];",
    // Printing, until OUTPUT is full.
    "say(n): n==0? 0: {^ n %+ \"s\" %\" %+ [n] ^} say(n-1); try(k): say(k+30);",
    // Closures, called directly and in a tail call.
    "add(a,b)/1: lambda x: a+b+x; use(f/1,x): f(x); try(k): add(k,1)(2)+use(add(2,k),3)+use(lambda y: -y,k);",
    // More locals than a call may open at once.
    "try(k): <a,b,c,d,e,f,g,h,i,j,l,m,n,o,p,q,r,s> {! s=k !} {! a=s*2 !} a+(k>9 && _rand()<0.5? s: -1);",
    // A stack that runs into the heap.
    "down(n): n==0? 0: 1+down(n-1); try(k): down((60-k)*25);",
];

fn scripts() -> Vec<Script> {
    let odd_case = |(number, case): (usize, &&str)| {
        let mark = if case.contains("->") { "->" } else { ":" };
        let driver = format!("all*(k,L){mark} k==0? L: all(k-1,[try(k)|L]); ^all(60,[]);");
        Script::new(&format!("odd-{number}.cl"), &format!("{case} {driver}"))
    };
    let mut scripts: Vec<Script> = ODD_CASES.iter().enumerate().map(odd_case).collect();
    // More arguments, and more values waiting, than the window holds.
    let names: Vec<String> = (0..40).map(|number| format!("p{number}")).collect();
    let (all, rest) = (names.join(","), names[1..].join(","));
    let sum = format!("{}p0{}", "p39+(".repeat(70), ")".repeat(70));
    let text = format!("f({all}): p0==0? 0: {sum}+f(p0-1,{rest}); ^f(9{});", ",1".repeat(39));
    scripts.push(Script::new("wide.cl", &text));
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "cl"));
    paths.sort();
    scripts.extend(paths.iter().map(|path| Script::read(path, &mut Errors::default()).unwrap()));
    scripts
}

/// Runs `script` on two machines. `advance` moves the first on, the second steps to the same clop, and they must agree.
fn follow(
    script: &Script,
    settings: &Settings,
    mut advance: impl FnMut(&mut Machine),
    mut step: impl FnMut(&mut Machine),
) -> [Session; 2] {
    let [mut running, mut stepping] = [(); 2].map(|()| Session::new(settings).unwrap());
    let console = &mut Errors::default();
    for session in [&mut running, &mut stepping] {
        session.machine_mut().count_reuses(settings.seed.is_multiple_of(2));
        session.load(script);
    }
    while running.next_run(console).is_some() {
        stepping.next_run(console);
        while running.current_run().is_some() {
            advance(running.machine_mut());
            while stepping.machine().status() == Status::Running
                && stepping.machine().clops() < running.machine().clops()
            {
                step(stepping.machine_mut());
            }
            let clop = running.machine().clops();
            assert!(
                running.machine().same_state(stepping.machine()),
                "{} at clop {clop}: {}",
                script.name,
                script.text
            );
            running.attend(console);
            stepping.attend(console);
        }
    }
    [running, stepping]
}

#[test]
fn a_run_that_stops_anywhere_leaves_what_stepping_leaves() {
    for script in scripts() {
        for seed in 0..cases(3) {
            let random = &mut Rng::with_seed(seed);
            let settings = Settings { seed, tail_calls: seed % 3 != 2, max_clops: Some(300_000), ..settings() };
            let advance = |machine: &mut Machine| machine.run(machine.clops() + random.u64(4000..30_000));
            let [running, _] = follow(&script, &settings, advance, Machine::step);
            assert!(!running.machine().fast_path.ops.is_empty(), "{} was not translated", script.name);
        }
    }
}

#[test]
fn so_it_does_for_generated_programs_once_they_are_all_translated() {
    for seed in 0..cases(40) {
        let script = Script::new("generated.cl", &Generator::new(seed).program());
        let advance = |machine: &mut Machine| {
            let start = machine.snapshot();
            for _ in 0..5 {
                machine.restore(&start);
                machine.run(start.clops() + 50_000);
            }
        };
        follow(&script, &Settings { seed, ..settings() }, advance, Machine::step);
    }
}

#[test]
fn a_run_pauses_at_every_trap_and_only_there() {
    for (seed, script) in (0..).zip(scripts()) {
        let random = &mut Rng::with_seed(seed);
        let mut session = Session::new(&Settings { max_clops: Some(60_000), ..settings() }).unwrap();
        session.load(&script);
        while session.next_run(&mut Errors::default()).is_some() {
            let machine = session.machine_mut();
            let end = machine.code.end().0;
            machine.code.set_traps((0..3).map(|_| CodeAddress(random.u32(..end))).collect());
            let start = machine.snapshot();
            let [by_steps, by_runs] = [Machine::step, |machine: &mut Machine| machine.run(u64::MAX)].map(|advance| {
                machine.restore(&start);
                let mut pauses = Vec::new();
                while machine.status() == Status::Running {
                    advance(machine);
                    if machine.is_at_trap() {
                        pauses.push((
                            machine.clops(),
                            (0..=machine.registers().sp).map(|at| machine.word(Address(at))).collect::<Vec<_>>(),
                        ));
                    }
                }
                pauses
            });
            assert!(by_steps == by_runs, "{}", script.name);
            session.attend(&mut Errors::default());
        }
    }
}

#[test]
fn micro_instructions_look_the_same_after_running_as_after_stepping() {
    for script in scripts() {
        let settings = Settings { memory_words: 3000, max_clops: Some(60_000), ..settings() };
        let mut sessions = [(); 2].map(|()| Session::new(&settings).unwrap());
        let [by_runs, by_steps] = [0, 1].map(|route| {
            let (session, mut seen) = (&mut sessions[route], Vec::new());
            session.load(&script);
            while session.next_run(&mut Errors::default()).is_some() {
                let machine = session.machine_mut();
                while machine.status() == Status::Running {
                    let until = machine.clops() + 9000;
                    while machine.status() == Status::Running && machine.clops() < until {
                        if route == 0 { machine.run(until) } else { machine.step() }
                    }
                    for _ in 0..60 {
                        let mut recorder = Recorder::until(u64::MAX);
                        machine.record(&mut recorder);
                        seen.extend(recorder.recent);
                    }
                }
                session.attend(&mut Errors::default());
            }
            seen
        });
        assert!(by_runs == by_steps, "{}", script.name);
    }
}

#[test]
fn a_listener_hears_the_same_on_the_fast_path_as_on_the_slow() {
    let all = Interest { calls: true, writes: true, hidden_writes: false, tallies: true, makings: true };
    let interests = [all, Interest { tallies: false, ..all }, Interest::HIDDEN_WRITES];
    let mut hidden_writes = 0;
    for (seed, script) in (0..).zip(scripts()) {
        for interest in interests {
            let [mut fast, mut slow] = [(); 2].map(|()| Listener::new(interest));
            fast.add_pure_code(CodeAddress(0)..CodeAddress(60));
            slow.add_pure_code(CodeAddress(0)..CodeAddress(60));
            let run = |machine: &mut Machine| machine.run_heard(machine.clops() + 17_000, &mut fast);
            let step = |machine: &mut Machine| machine.run_heard(machine.clops() + 1, &mut slow);
            let [running, _] = follow(&script, &Settings { seed, max_clops: Some(70_000), ..settings() }, run, step);
            assert!(fast.events() == slow.events(), "{}", script.name);
            assert!(fast.tallies().eq(slow.tallies()) && fast.peak_words() == slow.peak_words(), "{}", script.name);
            let tallied: u64 = fast.tallies().map(|(_, tally)| tally.clops).sum();
            assert_eq!(tallied, if interest.tallies { running.machine().clops() } else { 0 });
            let is_hidden = |event: &&Event| matches!(event.kind, EventKind::Write { is_hidden: true, .. });
            hidden_writes += fast.events().iter().filter(is_hidden).count();
        }
    }
    assert!(hidden_writes > 100);
}

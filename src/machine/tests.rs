use super::*;
use crate::instruction::Operation;
use crate::session::{Errors, Script, Session, Settings};
use crate::testing::{Generator, cases, corpus, settings};

/// Runs `script` on one machine at full speed and on another by `advance`, and compares them after every statement.
fn compare_with_running(script: &Script, settings: &Settings, mut advance: impl FnMut(&mut Machine)) {
    let [mut running, mut stepping] = [(); 2].map(|()| Session::new(settings).unwrap());
    let console = &mut Errors::default();
    for session in [&mut running, &mut stepping] {
        session.load(script);
    }
    while let Some(run) = running.next_run(console) {
        assert_eq!(stepping.next_run(console), Some(run));
        while running.current_run().is_some() {
            running.machine_mut().run(u64::MAX);
            while stepping.machine().status() == Status::Running
                && stepping.machine().clops() < running.machine().clops()
            {
                advance(stepping.machine_mut());
            }
            let statement = running.sources().text(run.span);
            assert!(running.machine().same_state(stepping.machine()), "{}: {statement}", script.name);
            running.attend(console);
            stepping.attend(console);
        }
    }
}

#[test]
fn stepping_by_instruction_ends_in_the_same_state_as_running() {
    for script in corpus(cases(150)) {
        for tail_calls in [true, false] {
            compare_with_running(&script, &Settings { tail_calls, ..settings() }, Machine::step);
        }
        compare_with_running(&script, &Settings { memory_words: 300, ..settings() }, Machine::step);
    }
}

/// Each instruction is run afresh for one clop, then two, and so on, until it is whole.
#[test]
fn stepping_by_micro_instruction_takes_one_step_for_each_clop_and_ends_in_the_same_state() {
    let settings = Settings { memory_words: 1000, max_clops: Some(3000), ..settings() };
    for script in corpus(cases(25)) {
        compare_with_running(&script, &settings, |machine| {
            let (before, started) = (machine.snapshot(), machine.clops());
            for steps in 1.. {
                machine.restore(&before);
                let mut recorder = Recorder::until(started + steps);
                let is_whole = machine.record(&mut recorder);
                assert_eq!((machine.clops(), recorder.kept), (started + steps, steps), "{}", script.name);
                if is_whole {
                    break;
                }
            }
        });
    }
}

#[test]
fn the_corpus_runs_every_instruction_of_dialect_4_that_needs_no_file() {
    let mut unseen: Vec<Operation> = Operation::ALL.to_vec();
    unseen.retain(|operation| operation.dialect() == crate::dialect::Dialect::Four);
    for script in corpus(150) {
        compare_with_running(&script, &settings(), |machine| {
            unseen.retain(|operation| machine.upcoming().is_none_or(|(_, next)| next.operation != *operation));
            machine.step();
        });
    }
    let unseen: Vec<&str> = unseen.into_iter().map(Operation::mnemonic).collect();
    assert_eq!(unseen.join(" "), "READ");
}

#[test]
fn collecting_at_every_opportunity_changes_no_result() {
    let roomy = Settings { memory_words: 100_000, ..settings() };
    for script in corpus(cases(100)) {
        let [usual, stressed] = [false, true].map(|gc_stress| {
            let outcome = crate::run(&script.name, &script.text, &Settings { gc_stress, ..roomy.clone() }).unwrap();
            let headline = |error: &String| error.lines().next().map(str::to_owned);
            (outcome.output, outcome.errors.iter().map(headline).collect::<Vec<_>>())
        });
        // Clops may differ: a string that has been collected must be pooled again.
        assert_eq!(usual, stressed, "{}", script.name);
    }
}

#[test]
fn a_list_that_is_being_built_outlives_a_collection_however_full_the_heap_is() {
    for memory_words in 64..130 {
        let source = format!("x=[{}0]; ^_len(x);", "0,".repeat(29));
        let outcome = crate::run("f.cl", &source, &Settings { memory_words, ..settings() }).unwrap();
        assert!(
            outcome.output == "30\n" || outcome.errors[0].starts_with("error[E402]"),
            "{memory_words}: {outcome:?}"
        );
    }
}

#[test]
fn a_tight_memory_changes_no_result_unless_it_runs_out() {
    let mut compared = 0;
    for seed in 0..cases(300) {
        // A tight MEM has lists printed early, before later changes to them, so only the queries print here.
        let program = Generator::new(seed).without_printing_commands().program();
        let run = |memory_words| crate::run("f.cl", &program, &Settings { memory_words, ..settings() }).unwrap();
        let tight = run(150 + seed as usize % 300);
        if !tight.errors.iter().any(|error| error.starts_with("error[E40")) {
            assert_eq!(tight.output, run(100_000).output, "{program}");
            compared += 1;
        }
    }
    assert!(compared > 100, "only {compared} programs fitted");
}

#[test]
fn tail_calls_change_no_output() {
    let unbounded = Settings { memory_words: 100_000, max_clops: None, ..settings() };
    for seed in 0..cases(200) {
        let program = Generator::new(seed).program();
        let [on, off] = [true, false]
            .map(|tail_calls| crate::run("f.cl", &program, &Settings { tail_calls, ..unbounded.clone() }).unwrap());
        assert_eq!((on.output, on.errors.len()), (off.output, off.errors.len()), "{program}");
    }
}

#[test]
fn a_run_stops_at_the_first_instruction_boundary_not_before_its_bound() {
    let script = Script::new("f.cl", "f(n): n<2? n: f(n-1)+f(n-2); ^f(12);");
    for until in (1..40_000).step_by(997) {
        let mut session = Session::new(&settings()).unwrap();
        session.load(&script);
        session.next_run(&mut Errors::default());
        session.machine_mut().run(until);
        assert!(session.machine().executed().unwrap().started < until && until <= session.machine().clops());
    }
}

/// Each function writes to a page that the heap's edge left behind long before.
const LATE_WRITES: &str = r#"upto(n,L): n==0? L: upto(n-1,[n|L]);
    row=upto(500,[]); book={"a":1}; word="w"; pad=upto(900,[]);
    poke*(L,n): n==0? 0: {! L[n]=n*1.5 !} poke(L,n-1); ^poke(row,60);
    note*(J,n): n==0? 0: {! J["a"]+=n !} {! J["k"+(64+n)@char]=n !} note(J,n-1); ^note(book,40);
    grow(L,n): n==0? 0: grow(L+[n],n-1); ^grow(row,10);
    churn(n,L): n==0? 0: churn(n-1,[upto(50,[]),"s"+(48+n%70)@char,n%9==0? L: 0]); pad=0; ^churn(200,[]);"#;

#[test]
fn a_snapshot_misses_no_write_of_a_run_at_full_speed() {
    for script in corpus(cases(40)).into_iter().chain([Script::new("late.cl", LATE_WRITES)]) {
        // The top page is a short one, so that even a small heap spans two.
        let settings = Settings { memory_words: 8 * page::PAGE + 9, max_clops: Some(3_000_000), ..settings() };
        let (mut session, console) = (Session::new(&settings).unwrap(), &mut Errors::default());
        session.load(&script);
        while session.next_run(console).is_some() {
            for slice in (1..).map(|count| 2000 + 100 * count) {
                let until = session.machine().clops() + slice;
                session.machine_mut().run(until);
                let copy = session.fork().unwrap();
                assert!(copy.machine().same_state(session.machine()), "{} at {}", script.name, copy.machine().clops());
                session.attend(console);
                if session.current_run().is_none() {
                    break;
                }
            }
        }
    }
}

#[test]
fn a_record_of_the_end_of_a_long_walk_is_that_of_the_whole_walk() {
    let program = "upto(n,L): n==0? L: upto(n-1,[n|L]); A=upto(300,[]); ^_len(A); A[200]=#null; ^_len(A+upto(70,[]));";
    let mut long_instructions = 0;
    compare_with_running(&Script::new("walks.cl", program), &settings(), |machine| {
        let before = machine.snapshot();
        let began = machine.clops();
        machine.step();
        let ended = machine.clops();
        if ended - began < 1000 {
            return;
        }
        long_instructions += 1;
        for limit in (began + 100..ended).step_by(7).chain([ended]) {
            let [whole, end] = [began, limit - 20].map(|keep_after| {
                let mut recorder = Recorder { keep_after, ..Recorder::until(limit) };
                machine.restore(&before);
                machine.record(&mut recorder);
                (recorder.recent.split_off(recorder.recent.len() - 20), *machine.registers(), machine.clops())
            });
            assert_eq!(end, whole);
        }
    });
    // Two lengths, the walk to `A[200]`, and `+`.
    assert_eq!(long_instructions, 4);
}

/// A machine of 400,000 words that is about to run the one query of `program`.
fn launched(program: &str) -> Session {
    let mut session = Session::new(&Settings { memory_words: 400_000, max_clops: None, ..settings() }).unwrap();
    session.load(&Script::new("test.cl", program));
    session.next_run(&mut Errors::default()).unwrap();
    session
}

#[test]
fn a_snapshot_brings_back_every_word_whether_or_not_the_stack_goes_where_the_heap_was() {
    const CHURN: &str = "upto(n,L): n==0? L: upto(n-1,[n|L]); churn(k): k==0? 0: churn(k-1+0*upto(30000,[])[.]);
        down(n): n==0? 0: 1+down(n-1); twice(n): down(n)+down(n+1);";
    for depth in [500, 45_000] {
        let mut session = launched(&format!("{CHURN} ^churn(6)+twice({depth})+churn(3);"));
        let machine = session.machine_mut();
        let mut moments: Vec<(Snapshot, Vec<i64>)> = Vec::new();
        while machine.status() == Status::Running {
            machine.run(machine.clops() + 3_000_000);
            moments.push((machine.snapshot(), machine.memory.to_vec()));
        }
        assert!(machine.status() == Status::Halted && machine.last_collection().is_some(), "{:?}", machine.status());
        let random = &mut fastrand::Rng::with_seed(depth);
        for _ in 0..40 {
            let (snapshot, words) = &moments[random.usize(..moments.len())];
            machine.restore(snapshot);
            assert!(machine.memory[..] == words[..], "at clop {}", snapshot.clops());
            machine.run(machine.clops() + random.u64(..20_000_000));
        }
    }
}

#[test]
fn a_list_is_as_long_as_it_was_after_a_jump_in_time() {
    let mut session = launched("grow(L,n): n==0? 0: grow(L+[n],n-1); ^grow([0],9);");
    let machine = session.machine_mut();
    let first = Address(machine.registers().hp);
    let mut moments: Vec<(Snapshot, Option<usize>)> = Vec::new();
    while machine.status() == Status::Running {
        machine.step();
        moments.push((machine.snapshot(), machine.plain_length(first, 100)));
    }
    assert_eq!(machine.plain_length(first, 100), Some(10));
    for (snapshot, length) in moments.iter().rev() {
        machine.restore(snapshot);
        assert_eq!(machine.plain_length(first, 100), *length, "at clop {}", snapshot.clops());
    }
}

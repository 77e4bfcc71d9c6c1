//! Random walks along a run, held against a run that never went back.

use crate::command::{Command, Task};
use crate::debugger::{Debugger, Order, Patient, Reason, Stride};
use crate::machine::{Recorder, Status};
use crate::present::narration::summary;
use crate::session::{Errors, Script, Session, Settings};
use crate::testing::{cases, corpus, settings};
use crate::timeline::{Direction, Grain};

/// A new session, taken straight to `clop`. Between two statements the later is launched, unless the earlier failed.
fn fresh_run(script: &Script, settings: &Settings, clop: u64) -> Session {
    let (mut session, console) = (Session::new(settings).unwrap(), &mut Errors::default());
    session.machine_mut().count_reuses(true);
    session.load(script);
    while session.next_run(console).is_some() {
        while session.current_run().is_some() {
            if session.machine().clops() == clop || !session.machine_mut().record(&mut Recorder::until(clop)) {
                return session;
            }
            if session.machine().clops() == clop && matches!(session.machine().status(), Status::Failed(_)) {
                return session;
            }
            session.attend(console);
        }
    }
    session
}

fn random_command(random: &mut fastrand::Rng, frontier: u64) -> String {
    let moves = ["s", "S", "n", "N", "f", "F", "i", "I", "m", "M"];
    let others = ["c", "C", "u", "d", "p [ans,_rand()]", "o ans", "w ans", "w G", "b 6", "b f1 if n==1", "delete all"];
    match random.u32(..20) {
        0..3 => format!("goto {}", random.u64(..=frontier + 500)),
        3..7 => random.choice(others).unwrap().to_owned(),
        7 => random.choice(["calls", "effects", "profile", "b hidden", "b gc"]).unwrap().to_owned(),
        _ => format!("{} {}", random.choice(moves).unwrap(), random.choice([1, 1, 2, 9, 40]).unwrap()),
    }
}

fn walk(script: &Script, settings: &Settings, seed: u64, stops: usize) {
    let (mut debugger, random) = (Debugger::new(script, settings).unwrap(), &mut fastrand::Rng::with_seed(seed));
    let mut path = Vec::new();
    for _ in 0..stops {
        path.push(random_command(random, debugger.timeline.frontier()));
        let Ok(Command::Task(Task::Run(order))) = Command::parse(&path[path.len() - 1]) else { panic!("{path:?}") };
        let before = debugger.position.clop();
        let is_refused = debugger.execute(&order, &mut Patient).is_err();
        debugger.finish_report();
        let (now, timeline) = (debugger.position.clop(), &debugger.timeline);
        let has_moved_rightly = match order {
            Order::Move(Stride::Micro, Direction::Back, count) => {
                now == before.saturating_sub(count).max(timeline.start())
            }
            Order::Move(_, Direction::Forward, _) => now > before || timeline.is_over(),
            Order::Move(_, Direction::Back, _) => now < before || now == timeline.start(),
            Order::Goto(clop) => now == clop.clamp(timeline.start(), timeline.frontier()),
            Order::Origin(_) if !is_refused => now <= before,
            _ => now == before,
        };
        assert!(has_moved_rightly && timeline.now() == now, "{} from {before} to {now}: {path:?}", script.name);
        assert!(timeline.machine().same_state(fresh_run(script, settings, now).machine()), "{}: {path:?}", script.name);
    }
}

#[test]
fn at_every_stop_the_machine_is_as_a_fresh_run_leaves_it() {
    for (seed, script) in corpus(cases(60)).iter().enumerate() {
        let memory_words = [6000, 400][seed % 2];
        let settings = Settings { memory_words, max_clops: Some(20_000), tail_calls: seed % 3 > 0, ..settings() };
        walk(script, &settings, seed as u64, 60);
    }
}

#[test]
fn so_it_is_across_checkpoints_and_collections() {
    let source = "upto(n): n==0? []: [\"n\"+(48+n)@char+(48+_rand()*9)@int@char|upto(n-1)];\n\
        f1(n,L): n==0? _len(L): f1(n-1,upto(40));\n^f1(700,[]);\n^f1(700,[]);";
    walk(&Script::new("long.cl", source), &Settings { max_clops: None, ..settings() }, 1, 16);
}

#[test]
fn so_it_is_around_long_instructions() {
    let source = "upto(n,L): n==0? L: upto(n-1,[n|L]);\nf1(n,L): n==0? L[9000]: L[6999]+f1(n-1,L);\n\
        G=upto(7000,[]);\n^f1(30,G);\n^f1(30,G);";
    let settings = Settings { memory_words: 30_000, max_clops: None, ..settings() };
    walk(&Script::new("slow.cl", source), &settings, 2, 40);
}

#[test]
fn a_step_back_undoes_a_step() {
    for script in corpus(cases(10)) {
        let mut debugger = Debugger::new(&script, &Settings { max_clops: Some(3000), ..settings() }).unwrap();
        let mut stops = Vec::new();
        while !debugger.timeline.is_over() && stops.len() < 150 {
            stops.push(summary(&debugger.scene()));
            debugger.execute(&Order::Move(Stride::Step, Direction::Forward, 1), &mut Patient).unwrap();
        }
        for stop in stops.into_iter().rev() {
            debugger.execute(&Order::Move(Stride::Step, Direction::Back, 1), &mut Patient).unwrap();
            assert_eq!(summary(&debugger.scene()), stop);
        }
    }
}

#[test]
fn an_instruction_shows_the_same_clops_after_a_step_of_any_size() {
    let long = Script::new("long.cl", "upto(n,L): n==0? L: upto(n-1,[n|L]);\nG=upto(9000,[]);\n^G[8999]+G[70];");
    let mut debugger = Debugger::new(&long, &Settings { memory_words: 40_000, max_clops: None, ..settings() }).unwrap();
    debugger.execute(&Order::Move(Stride::Continue, Direction::Forward, 1), &mut Patient).unwrap();
    let mut longest = 0;
    for _ in 0..40 {
        debugger.execute(&Order::Move(Stride::Instruction, Direction::Back, 1), &mut Patient).unwrap();
        let [micro, instruction, source] = [Grain::Micro, Grain::Instruction, Grain::Source].map(|grain| {
            debugger.arrive(debugger.position.clop(), Reason::Arrived, grain);
            format!("{:?}", debugger.moment().trace())
        });
        assert_eq!([&instruction, &source], [&micro; 2]);
        longest = longest.max(debugger.moment().trace().map_or(0, |trace| trace.length));
    }
    assert!(longest > 20_000, "no instruction outgrew a step's record: {longest}");
}

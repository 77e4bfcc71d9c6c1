//! Checks each link of many chains against a record of every word that the machine moved.

use rustc_hash::FxHashMap;

use super::WhySurvey;
use crate::debugger::reports::Report;
use crate::debugger::{Debugger, Order, Patient};
use crate::inspect::reports::why::{LinkRole, WhyRow};
use crate::instruction::Operation;
use crate::machine::Value;
use crate::machine::micro::{Alu, Micro, MicroInput, Origin, Register};
use crate::session::{Script, Settings};
use crate::testing::{cases, corpus, settings};
use crate::timeline::{Landmark, Timeline};

/// Long calls, tail calls, stores and collections lie between the links of these.
const LONG_RUNS: &str = r#"spin(n): n==0? 0: spin(n-1);
upto(n,L): n==0? L: upto(n-1,[n%2|L]);
done(k): k; keep(n,k): n==0? done(k): keep(n-1,k);
deep(n,k): <t> n==0? k: {! t=deep(n-1,k) !} t;
odd(n,a,b): 0; even(n,a,b): n==0? a: odd(n-1,b,a); odd(n,a,b): n==0? b: even(n-1,a,b);
churn(k,L): k==0? L[.]: churn(k-1,upto(40,[])[>]);
add(n)/1: lambda x: x==0? n: x; call(f/1,x): spin(30)+f(x);
G: last; put*(L,i): <G*> i==0? L[1]: {! L[i%3]=i%2 !} {! last=L[0] !} put(L,i-1);
one=1; row=[one,one,one]; J={"a":one,"b":row};
^keep(60,one)+spin(100)+deep(40,row[1])+even(21,1,one);
^churn(50,row); ^put(row,50); ^G.last; ^call(add(one),0);
^J[:]["b"][1:][0]; ^_tuple(J)[0]; J["c"]=J["d"]; J["a"]+=1; ^J["c"]; ^J["a"];"#;

/// What an instruction left behind.
struct Seen {
    operation: Operation,
    /// The value that it stored, or else that on top of the stack, and the clop that made that value's word.
    value: Value,
    maker: u64,
    /// When the call began that was running afterwards.
    entered: u64,
    top_before: Value,
}

/// By the clop at which each instruction ended. It stops at an instruction that is too long to record.
fn record(timeline: &mut Timeline, most_clops: u64) -> FxHashMap<u64, Seen> {
    let mut seen: FxHashMap<u64, Seen> = FxHashMap::default();
    let mut words: FxHashMap<i64, u64> = FxHashMap::default();
    let mut calls: Vec<u64> = Vec::new();
    let mut segment = usize::MAX;
    timeline.seek(timeline.start());
    while timeline.now() < most_clops && !timeline.is_over() {
        timeline.resume();
        if segment != timeline.segment_index() {
            segment = timeline.segment_index();
            calls = vec![timeline.now()];
        }
        let Some(next) = timeline.machine().upcoming() else { break };
        let began = timeline.now();
        let top_before = timeline.machine().top_value();
        let recorder = timeline.recorded_step();
        let now = timeline.now();
        if recorder.recent.len() as u64 != now - began || now == began {
            break;
        }
        let mut registers: FxHashMap<Register, u64> = FxHashMap::default();
        for micro in &recorder.recent {
            let maker_of = |input: &MicroInput| match input.origin {
                Origin::Register(register) => registers.get(&register).copied().unwrap_or(now),
                _ => now,
            };
            match micro {
                Micro::Read { to, address, .. } => {
                    registers.insert(*to, words.get(&address.value).copied().unwrap_or(0))
                }
                Micro::Write { address, value, .. } => words.insert(address.value, maker_of(value)),
                Micro::Compute { to, alu: Alu::Copy, left, .. } => registers.insert(*to, maker_of(left)),
                Micro::Compute { to, .. } | Micro::Lookup { to, .. } => registers.insert(*to, now),
                _ => None,
            };
        }
        let landmark = Landmark::of(timeline.program(), next);
        if matches!(landmark, Some(Landmark::Return | Landmark::Loop)) || next.1.operation == Operation::TailCall {
            calls.pop();
        }
        if landmark.is_some_and(Landmark::is_entry) {
            calls.push(now);
        }
        let top = (timeline.machine().registers().sp - 1, timeline.machine().top_value());
        let is_store = matches!(next.1.operation, Operation::Store | Operation::StoreElement);
        let (address, value) = match recorder.journal.changes.last() {
            Some(change) if is_store => (change.address.0, change.new),
            _ => top,
        };
        let maker = words.get(&address).copied().unwrap_or(0);
        let entered = calls.last().copied().unwrap_or(0);
        seen.insert(now, Seen { operation: next.1.operation, value, maker, entered, top_before });
    }
    seen
}

/// Returns how many links it has checked.
fn check(survey: &WhySurvey, seen: &FxHashMap<u64, Seen>, name: &str) -> usize {
    let mut checked = 0;
    for chain in survey.chains() {
        let links = chain.links();
        assert!(!links.is_empty(), "{name}: a question has no answer");
        let story: Vec<_> = links.iter().take_while(|link| !matches!(link.role, LinkRole::MakesJson(_))).collect();
        let mut maker: Option<u64> = None;
        for (index, link) in story.iter().enumerate().filter(|(_, link)| link.call.is_some()) {
            let context = format!("{name}: link {index}, at clop {}", link.clop);
            let step = &seen[&link.clop];
            assert_eq!(link.value, links[0].value, "{context}");
            assert_eq!(link.entered, step.entered, "{context}");
            assert!(index == 0 || link.clop < story[index - 1].clop, "{context}");
            for condition in &link.conditions {
                let test = (condition.lead.point.clop + 1..link.clop).find_map(|clop| seen.get(&clop)).unwrap();
                assert!(matches!(test.operation, Operation::JumpIfFalse | Operation::JumpIfTrue), "{context}");
                assert_eq!((test.top_before.word != 0, test.entered), (condition.outcome, link.entered), "{context}");
            }
            // These leave the value inside their result.
            let builds = matches!(step.operation, Operation::ToList | Operation::ToJson | Operation::FindPlace);
            if link.role != LinkRole::Copies && !builds {
                assert_eq!(link.value, step.value, "{context}");
                // An equal value is not enough: it must be the very word.
                assert_eq!(step.maker, *maker.get_or_insert(step.maker), "{context}");
                checked += 1;
            }
        }
        let last = &story[story.len() - 1].role;
        assert!(!chain.is_whole() || !matches!(last, LinkRole::PassesOn | LinkRole::Assigns), "{name}: {links:#?}");
    }
    checked
}

/// Asks `why` at this many `moments`, and opens every row once.
fn check_program(script: &Script, settings: &Settings, moments: usize, most_clops: u64) -> usize {
    let mut debugger = Debugger::new(script, settings).unwrap();
    if debugger.timeline.is_assembly() {
        return 0;
    }
    let seen = record(&mut debugger.timeline, most_clops);
    let mut clops: Vec<u64> = seen.keys().copied().collect();
    clops.sort();
    clops.pop();
    let mut random = fastrand::Rng::with_seed(clops.len() as u64);
    let printings: Vec<u64> = clops.iter().copied().filter(|clop| seen[clop].operation == Operation::Print).collect();
    let mut chosen = random.choose_multiple(printings, moments);
    chosen.extend(random.choose_multiple(clops, moments));
    let mut checked = 0;
    for clop in chosen {
        debugger.execute(&Order::Goto(clop - random.u64(..2)), &mut Patient).unwrap();
        if debugger.execute(&Order::Why(None), &mut Patient).is_err() {
            continue;
        }
        debugger.finish_report();
        let Some(Report::Why(survey)) = &mut debugger.report else { panic!("there is no report") };
        let chains = survey.chains().iter().enumerate();
        let rows =
            chains.flat_map(|(chain, own)| (0..own.links().len().min(4)).map(move |link| WhyRow { chain, link }));
        for row in rows.collect::<Vec<WhyRow>>() {
            survey.set_open(row, true);
        }
        debugger.finish_report();
        let Some(Report::Why(survey)) = &debugger.report else { panic!("there is no report") };
        checked += check(survey, &seen, &format!("{} at {clop}", script.name));
    }
    checked
}

#[test]
fn every_link_passes_on_the_very_word_that_was_asked_about() {
    let checked: usize = corpus(cases(25)).iter().map(|script| check_program(script, &settings(), 2, 20_000)).sum();
    assert!(checked > 500, "{checked}");
}

#[test]
fn links_are_found_across_long_calls_stores_and_collections() {
    for tail_calls in ["", "!tailOpt off;"] {
        let script = Script::new("long.cl", &format!("{tail_calls}{LONG_RUNS}"));
        let checked = check_program(&script, &Settings { max_clops: None, ..settings() }, 10, u64::MAX);
        assert!(checked > 100, "{checked}");
    }
}

//! A label and its value belong together at every clop.

use rustc_hash::FxHashMap;

use super::open;
use crate::debugger::{Debugger, Reason};
use crate::inspect::{FrameState, IntermediateKind, StackFrame};
use crate::session::{Script, Settings};
use crate::testing::{Generator, cases, settings};
use crate::timeline::Grain;
use crate::values::{ValueTree, shorten};

/// No side effects, so that an expression has one value in a call, which `print` can work out again.
const PURE: [&str; 5] = [
    "g(a): a; f(x): g(x+100); ^1+f(2*3);",
    "g(a,b): a-b; f(x): g(x*2,x+1); h(p,q,r): f(p+q+r); ^[h(1+1,2+2,3+3), 7*f(5-1)];",
    "sum(n,a): n==0? a: sum(n-1,a+n); ^10+sum(1+1,2*0);",
    "add(n)/1: lambda x: x+n; twice(f/1,v): f(f(v+1)); ^2*twice(add(2+1),5+5);",
    "rev(L,R): L==[]? R: rev(L[>],[L[.]|R]); ^{\"r\": rev([1,\"b\"],[]), \"s\": \"a\"+\"b\"};",
];

/// The labels of a frame with their values, and whether each is a name.
fn labelled(frame: &StackFrame) -> Vec<(String, &ValueTree, bool)> {
    let slots = frame.parameters.iter().chain(&frame.locals);
    let mut all: Vec<(String, &ValueTree, bool)> =
        slots.map(|slot| (slot.place.to_string(), &slot.value, true)).collect();
    if let FrameState::Working(intermediates) = &frame.state {
        let values = intermediates.iter().filter(|each| matches!(each.kind, IntermediateKind::Value(_)));
        all.extend(values.map(|each| (each.binding.place.to_string(), &each.binding.value, false)));
    }
    all
}

fn text(value: &ValueTree) -> String {
    shorten(value, 60)
}

#[test]
fn each_partial_result_is_the_value_of_its_expression() {
    let mut checked = 0;
    for (source, tail_calls) in PURE.iter().flat_map(|source| [(source, true), (source, false)]) {
        let mut debugger =
            Debugger::new(&Script::new("test.cl", source), &Settings { tail_calls, ..settings() }).unwrap();
        for clop in debugger.timeline.start()..debugger.timeline.frontier() {
            debugger.arrive(clop, Reason::Arrived, Grain::Micro);
            let frame = debugger.moment().frame(debugger.moment().innermost());
            for (label, value, _) in labelled(&frame) {
                // Neither a function nor a field of a json under construction can be printed.
                let is_field =
                    matches!(value, ValueTree::Scalar { value, .. } if value.is(crate::instruction::Type::Field));
                if is_field || matches!(value, ValueTree::Function { .. }) {
                    continue;
                }
                let topic = crate::debugger::Topic::Typed(label.clone());
                let worked_out = debugger.look_at(&topic, |session, value| session.value_tree(value, 60)).unwrap();
                assert_eq!(text(value), text(&worked_out), "`{label}` at clop {clop} of {source}");
                checked += 1;
            }
        }
    }
    assert!(checked > 10_000, "{checked}");
}

/// In generated programs expressions have side effects, so the run itself is the witness. A partial result must be
/// what the code of its expression left on top of the stack, and inside an instruction every label keeps its value.
#[test]
fn in_generated_programs_each_label_has_a_value_that_it_really_had() {
    let mut checked = 0;
    for seed in 0..cases(12) {
        let script = Script::new("test.cl", &Generator::new(seed).program());
        let settings = Settings { max_clops: Some(1200), tail_calls: seed % 3 > 0, ..settings() };
        let mut debugger = Debugger::new(&script, &settings).unwrap();
        let results = results_by_expression(&mut debugger);
        let mut found: Vec<(String, String)> = Vec::new();
        for clop in (debugger.timeline.start()..debugger.timeline.frontier()).take(6000) {
            debugger.arrive(clop, Reason::Arrived, Grain::Micro);
            let moment = debugger.moment();
            if moment.failure().is_some() {
                found.clear();
                continue;
            }
            let frame = moment.frame(moment.innermost());
            let shown: Vec<(String, String)> =
                labelled(&frame).into_iter().map(|(label, value, _)| (label, text(value))).collect();
            if debugger.position.is_inside_instruction() {
                assert!(found.is_empty() || shown == found, "seed {seed}, clop {clop}: {shown:?} after {found:?}");
                continue;
            }
            found = shown;
            let FrameState::Working(intermediates) = &frame.state else { continue };
            for intermediate in intermediates {
                let IntermediateKind::Value(span) = intermediate.kind else { continue };
                let words = moment.locate(&intermediate.binding.place).unwrap().value;
                let made_it = |(own, values): (&crate::text::Span, &Vec<(u64, crate::machine::Value)>)| {
                    span.contains(*own) && values.iter().any(|(at, value)| *at <= clop && *value == words)
                };
                assert!(results.iter().any(made_it), "seed {seed}, clop {clop}: `{}`", intermediate.binding.place);
                checked += 1;
            }
        }
    }
    assert!(checked > 1000, "{checked}");
}

/// For each expression, the values that its own instructions left on top, with their clops. That of a call is what
/// `RETURN` leaves. An expression with branches has the values of those inside it.
fn results_by_expression(debugger: &mut Debugger) -> FxHashMap<crate::text::Span, Vec<(u64, crate::machine::Value)>> {
    let timeline = &mut debugger.timeline;
    let mut results: FxHashMap<_, Vec<_>> = FxHashMap::default();
    timeline.seek(timeline.start());
    while !timeline.is_over() {
        let Some((mut address, instruction)) = timeline.step() else { continue };
        if instruction.operation == crate::instruction::Operation::Return {
            address = timeline.machine().upcoming().unwrap().0.offset(-1);
        }
        let span = timeline.program().info.site(address).unwrap().span;
        results.entry(span).or_default().push((timeline.now(), timeline.machine().top_value()));
    }
    results
}

#[test]
fn the_arguments_of_a_tail_call_are_not_taken_for_those_of_the_call_it_replaces() {
    let mut debugger = open(PURE[0]);
    debugger.command("instruction 14").unwrap();
    let screen = debugger.screen_text(120, 36);
    assert!(screen.contains("entering g(106)") && !screen.contains("2*3 is"), "{screen}");
}

#[test]
fn a_moment_shows_the_same_stack_by_every_route() {
    let source = "d(k): k==0? 0: 1+d(k-1); go(n): n==0? 0: go(n-1+0*d(20)); ^go(6);";
    let stack_after = |commands: &[&str]| {
        let mut debugger = open(source);
        for command in commands.iter().chain(&["zoom stack"]) {
            debugger.command(command).unwrap();
        }
        debugger.screen_text(170, 90).lines().take(86).collect::<Vec<_>>().join("\n")
    };
    let direct = stack_after(&["goto 4040"]);
    assert!(direct.contains("frame reused"), "{direct}");
    assert_eq!(stack_after(&["goto 3740", "micro 300"]), direct);
    assert_eq!(stack_after(&["continue", "goto 4041", "back micro"]), direct);
}

#[test]
fn a_bare_name_means_the_same_alone_and_in_an_expression() {
    let said = super::dialogue("S: acc; S.acc=5; ^1;", "c|p acc|p acc+0|w acc");
    assert!(said.ends_with(": p acc\nacc = 5\n: p acc+0\nacc+0 = 5\n: w acc\nWatch 1 on `S.acc`.\n"), "{said}");
}

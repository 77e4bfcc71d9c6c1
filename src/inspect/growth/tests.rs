use super::GrowthClass::{Constant, Cubic, Exponential, Linear, Linearithmic, Logarithmic, Quadratic, Unclear};
use super::*;
use crate::compiler::Horizon;
use crate::session::{Errors, Script, Session, Settings};
use crate::testing::settings;

/// Far less than the command has, which only makes the classes harder to tell.
const BUDGET: u64 = GROWTH_BUDGET / 25;

const TEXTBOOK: &str = include_str!("textbook.cl");

fn measured(expression: &str) -> Curve {
    let mut session = Session::new(&Settings { memory_words: 400_000, max_clops: None, ..settings() }).unwrap();
    let mut errors = Errors::default();
    session.run_program(&Script::new("textbook.cl", TEXTBOOK), &mut errors);
    assert_eq!(errors.0, []);
    let tree = session.parse_expression(expression).unwrap();
    let moment = Horizon { globals: u32::MAX, code_end: session.machine().code.end() };
    let mut meter = GrowthMeter::new(Experiment::new(session, &tree, moment).unwrap(), BUDGET);
    while meter.advance() {}
    meter.finish(expression)
}

fn assert_classes(cases: &[(&str, GrowthClass, GrowthClass)]) {
    let mut wrong: Vec<String> = Vec::new();
    for (expression, clops, depth) in cases {
        let curve = measured(expression);
        if (curve.clops.class, curve.depth.class) != (*clops, *depth) {
            wrong.push(format!("{expression}: {:?}, {:?} up to {:?}", curve.clops, curve.depth, curve.samples.last()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn functions_on_lists_get_their_textbook_classes() {
    assert_classes(&[
        ("first(range(1,n))", Constant, Constant),
        ("size(range(1,n))", Linear, Linear),
        ("slowRev(range(1,n))", Quadratic, Linear),
        ("quickRev(range(1,n),[])", Linear, Constant),
        ("map(range(1,n), lambda x: x+n)", Linear, Linear),
        ("subsets(range(1,n))", Exponential, Exponential),
    ]);
}

#[test]
fn sorts_get_their_textbook_classes() {
    assert_classes(&[
        ("mergeSort(range(1,n))", Linearithmic, Linear),
        ("mergeSort(noise(n))", Linearithmic, Linear),
        ("insertionSort(range(1,n))", Linear, Linear),
        ("insertionSort(slowRev(range(1,n)))", Quadratic, Linear),
        ("quickSort(range(1,n))", Quadratic, Linear),
    ]);
}

#[test]
fn functions_on_numbers_get_their_textbook_classes() {
    assert_classes(&[
        ("search(1,n,0)", Logarithmic, Constant),
        ("power(1,n)", Logarithmic, Logarithmic),
        ("digits(n)", Logarithmic, Logarithmic),
        ("gcd(n,n+1)", Constant, Constant),
        ("fib(n)", Exponential, Linear),
        ("hanoi(n)", Exponential, Linear),
        ("triples(n,n)", Cubic, Linear),
    ]);
}

#[test]
fn what_is_no_class_is_unclear() {
    for expression in ["root(n,1)", "isPrime(n,2)", "collatz(n)", "rootTimes(n,n)", "arrangements(n)", "quads(n,n)"] {
        assert_eq!(measured(expression).clops.class, Unclear, "{expression}");
    }
    assert!(matches!(measured("root(n,1)").clops.remark, Some(GrowthRemark::LikePower(0.45..0.55))));
    assert_eq!(measured("arrangements(n)").clops.remark, Some(GrowthRemark::FasterThanExponential));
}

#[test]
fn a_function_that_fails_or_never_ends_gets_no_class() {
    let endless = measured("down(n+1)");
    assert!(matches!(endless.limit, GrowthLimit::Runaway(2)), "{endless:?}");
    let failing = measured("first(n)");
    assert!(matches!(failing.limit, GrowthLimit::Failure(5, _)), "{failing:?}");
    assert_eq!([endless.clops.class, failing.clops.class], [Unclear; 2]);
}

#[test]
fn only_the_outermost_call_is_counted() {
    let cost_at_ten = |expression: &str| measured(expression).samples[9].cost;
    assert_eq!(cost_at_ten("first([fib(n)])"), cost_at_ten("first([1])"));
    assert_eq!(cost_at_ten("size(range(1,n))").peak_depth, 11);
}

#[test]
fn no_run_sees_what_an_earlier_one_changed() {
    assert_eq!(measured("grow(n)").clops.class, Constant);
}

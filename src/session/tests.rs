use crate::testing::{cases, random_assembly, reports, settings};

fn output(source: &str) -> String {
    let outcome = crate::run("test.cl", source, &settings()).unwrap();
    assert_eq!(outcome.errors, [""; 0]);
    outcome.output
}

#[test]
fn a_run_time_error_shows_its_values_and_calls() {
    insta::assert_snapshot!(reports(&[
        "last(L): 0+(L==[]? L[.]: last(L[>])); ^last([1,2]);",
        "f(x): x*2; ^f(\"3\");",
        "f(x): 1%x; ^f(0);",
        "x=[1,2]; ^x[2];",
        "x=[1]; ^_len(x+x);",
        "f(x): x<0? exc(\"negative\"): x; ^f(-1);",
        "f(n): 1+f(n+1); ^f(0);",
        "f(L): f([L,L]); ^f([]);",
        "f(n): f(n); ^f(0);",
    ]));
}

#[test]
fn assembly_that_breaks_an_invariant_gets_an_error() {
    let lines = ["POP", "PUSHI 9999999\nELIST\nHEAD", "LOADGV 50", "RETURN 0", "PUSHC 97\nCSTRING", "NEXT"];
    let programs = lines.map(|line| format!("$BEGIN\nINIT 0\n{line}\n$END"));
    insta::assert_snapshot!(reports(&programs.each_ref().map(String::as_str)));
}

#[test]
fn no_assembly_panics_the_machine_or_its_collector() {
    let mut broken = 0;
    for seed in 0..cases(1500) {
        let (memory_words, gc_stress) = [(200, false), (200, true), (64, false)][seed as usize % 3];
        let settings = super::Settings { memory_words, gc_stress, max_clops: Some(20_000), ..settings() };
        let errors = crate::run("wild.clm", &random_assembly(seed), &settings).unwrap().errors;
        assert!(errors.iter().all(|error| !error.starts_with("error[E107]")), "{errors:?}");
        broken += errors.iter().filter(|error| error.starts_with("error[E405]")).count();
    }
    assert!(broken > 500, "only {broken} programs broke the machine");
}

#[test]
fn service_commands_list_what_is_defined() {
    let source = "half(n): /* Halves a number. */ n/2;\nS: /* Sums. */ a, b;\nS.a=[1,\"x\"];\n^half(3);\n\
        !v; !f; !l; !a half; !a S; !a S.a; !h; !h 0; !e 4; !m; !m size; !r;";
    insta::assert_snapshot!(output(source).replace(env!("CARGO_PKG_VERSION"), "VERSION"));
}

/// The paper's two ways to reverse a list, in our own words, against its figures for 1,000 and 2,000 elements.
#[test]
fn reversing_a_list_takes_about_the_papers_clops() {
    let definitions = "upto(n,L): n==0? L: upto(n-1,[n|L]); short=upto(1000,[]); long=upto(2000,[]);
        slow(L): L==[]? []: slow(L[>])+[L[.]];
        onto(L,done): L==[]? done: onto(L[>],[L[.]|done]); quick(L): onto(L,[]);";
    let cases = [("slow", [2_795_726.0, 10_591_226.0], 3.6..4.0), ("quick", [295_308.0, 590_308.0], 1.99..2.01)];
    for (function, papers, growth) in cases {
        let source = format!("{definitions} x={function}(short); !clops; x={function}(long); !clops;");
        let printed = crate::run("test.cl", &source, &super::Settings::default()).unwrap().output;
        let ours: Vec<f64> = printed.lines().map(|line| line.parse().unwrap()).collect();
        assert!(ours.iter().zip(papers).all(|(our, their)| (0.7..1.3).contains(&(our / their))), "{ours:?}");
        assert!(growth.contains(&(ours[1] / ours[0])), "{ours:?}");
    }
}

#[test]
fn a_write_to_a_missing_folder_is_refused_in_the_systems_words() {
    let folder = tempfile::tempdir().unwrap();
    let source = format!("^>>({:?}) 1;", folder.path().join("missing/out.txt"));
    let errors = crate::run("test.cl", &source, &crate::Settings::default()).unwrap().errors;
    assert!(errors[0].contains("out.txt`: no such file or directory\n"), "{errors:?}");
}

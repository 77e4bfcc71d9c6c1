//! Commands in, and what `--batch` prints out.

mod dialect5;
mod finding;
mod input;
mod labels;
mod walk;
mod watches;

use crate::session::Settings;
use crate::testing::settings;

const FACT: &str = "fact(n): n<=1? 1:\n  n*fact(n-1);\n^fact(4);\n";
const COUNTER: &str = "C: total, calls;\nadd*(n): <C*> {! total+=n !} {! calls+=1 !} total;\n\
    C.total=0; C.calls=0;\nrow=[1,2,3];\nbook={\"a\":1};\n^add(5);\nrow[1]=9;\nbook[\"a\"]+=1;\n^add(2);\n";

fn open(source: &str) -> crate::Debugger {
    crate::Debugger::new("test.cl", source, &Settings { memory_words: 100_000, max_clops: None, ..settings() }).unwrap()
}

/// Each of the `commands`, which are parted by `|`, with its answer.
fn dialogue(source: &str, commands: &str) -> String {
    let mut debugger = open(source);
    let exchange = |command: &str| {
        format!(": {command}\n{}", debugger.command(command).unwrap_or_else(|refusal| format!("{refusal}\n")))
    };
    commands.split('|').map(exchange).collect()
}

#[test]
fn steps_of_every_size_go_both_ways() {
    insta::assert_snapshot!(dialogue(FACT, "s|s|s|s|n|N|s|f|F|i|I|m 4|M 4|c|S|C|goto 300|goto end|r"));
}

#[test]
fn breakpoints_take_functions_lines_addresses_and_conditions() {
    let commands = "break fact if n==2|c|bt|u|p n|d|delete 1|break 2|C|C|breakpoints|delete all|break @1|c|c 2|\
        break nothing|break 99|delete 9";
    insta::assert_snapshot!(dialogue(FACT, commands));
}

#[test]
fn a_query_waits_for_a_call_in_order_to_print() {
    let said = dialogue(FACT, "break fact|c|u");
    assert!(said.ends_with("is waiting for `fact(4)`, to print its result.\n"), "{said}");
}

#[test]
fn watches_may_name_what_is_defined_later() {
    let commands = "watch row[1]|watch book[\"a\"]|watch C.total|c|c|c|c|c|c|c|c|C|C|delete all|watch C|C|C";
    insta::assert_snapshot!(dialogue(COUNTER, commands));
}

#[test]
fn a_parameters_name_is_explained_to_a_watch_and_is_undefined_to_a_breakpoint() {
    let mut debugger = open("apply(f/1,x): f(x); ^1;");
    assert!(debugger.command("watch x").unwrap().ends_with("try `break apply if …`.\n"));
    assert!(debugger.command("break f").unwrap().ends_with("Nothing defines `f` yet.\n"));
}

#[test]
fn a_watch_on_a_function_and_a_breakpoint_on_a_variable_point_to_each_other() {
    insta::assert_snapshot!(dialogue(COUNTER, "watch add|break row|break C.total|break 6|c"));
}

#[test]
fn the_profile_of_the_whole_program_accounts_for_every_clop() {
    let mut debugger = open("S: a; ^1;");
    let start = debugger.clop();
    debugger.command("c").unwrap();
    let wanted = format!("total: {} clops, after {start} in declarations", debugger.clop() - start);
    assert!(debugger.command("profile all").unwrap().contains(&wanted));
}

#[test]
fn a_definition_added_after_an_error_is_not_answered_with_that_error() {
    assert!(dialogue("^1/0;", "c|> h(x): x;").ends_with("Added to the program. It has no code to step through.\n"));
}

#[test]
fn origin_goes_back_from_write_to_write() {
    insta::assert_snapshot!(dialogue(COUNTER, "c|o row[1]|o row[1]|c|o C.total|o C.total|o C.total|o nothing"));
}

#[test]
fn effects_lists_every_kind_of_write() {
    insta::assert_snapshot!(dialogue(COUNTER, "effects"));
}

#[test]
fn a_hidden_write_is_flagged_and_can_be_broken_on() {
    let source = "snoc(L,x): L+[x];\nfresh(x): [x]+[x];\nrow=[1];\n^fresh(1);\n^snoc(row,2);\n";
    insta::assert_snapshot!(dialogue(source, "effects|break hidden|c|c"));
}

#[test]
fn print_sees_the_frame_and_all_globals_and_leaves_no_trace() {
    let source = "row=[1,2];\nspin(n): spin(n);\nf(n): n+1;\n^f(7);\n^row;\n";
    insta::assert_snapshot!(dialogue(source, "break f|c|p n+_len(row)|p row+[n]|p row|p spin(1)|p 1/0|p 1+|p m|c"));
}

#[test]
fn an_error_keeps_its_frames_and_can_be_left_either_way() {
    let source = "last(L): L==[]? L[.]: 0+last(L[>]);\n^last([1,2]);\n^\"after\";\n";
    insta::assert_snapshot!(dialogue(source, "c|bt|u|p L|S|c|c|C|C"));
}

#[test]
fn switching_tail_calls_lands_on_the_same_call() {
    let source = "odd(n): false;\neven(n): n==0? true: odd(n-1);\nodd(n): n==0? false: even(n-1);\n^even(6);\n";
    insta::assert_snapshot!(dialogue(source, "break even if n==2|c|bt|t|bt|t|bt|compare"));
}

#[test]
fn the_call_tree_shows_repeated_work() {
    insta::assert_snapshot!(dialogue("fib(n): n<2? n:\n  fib(n-1)+fib(n-2);\n^fib(4);\n", "calls|profile"));
}

#[test]
fn the_total_of_the_profile_is_what_clops_prints() {
    for program in [FACT, "sum(n,a): n==0? a: sum(n-1,a+n); twice(f/1,x): f(f(x)); ^twice(lambda x: sum(x,0),4);"] {
        let printed = crate::run("test.cl", &format!("{program} !clops;"), &settings()).unwrap().output;
        let total = crate::text::grouped(printed.lines().last().unwrap().parse().unwrap());
        let profile = open(program).command("profile").unwrap();
        assert!(profile.contains(&format!("{total} clops")), "{total} in {profile}");
    }
}

#[test]
fn the_end_of_a_run_with_a_large_heap_can_be_left_and_reached_again() {
    let source = "upto(n,L): n==0? L: upto(n-1,[n|L]); ^_len(upto(500000,[]));";
    let mut debugger = crate::Debugger::new("test.cl", source, &Settings::default()).unwrap();
    let [end, before, again] = ["c", "S", "s"].map(|command| debugger.command(command).unwrap());
    assert!(
        before.contains("is 500000, which is printed") && end.ends_with("it printed is `500000`.\n"),
        "{before}{end}"
    );
    assert_eq!(end, again);
}

#[test]
fn a_collection_is_an_event() {
    let mut debugger = open(crate::workspace::examples::Example::named("garbage").unwrap().text);
    debugger.command("break gc").unwrap();
    let (first, clop) = (debugger.command("c").unwrap(), debugger.clop());
    assert!(first.contains("collector"), "{first}");
    debugger.command("c").unwrap();
    assert!(debugger.clop() > clop);
    assert_eq!(debugger.command("C").unwrap(), first);
}

#[test]
fn a_replay_has_the_same_random_numbers_and_file_contents_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.json", "out.json"].map(|name| folder.path().join(name));
    std::fs::write(&input, "[1]").unwrap();
    let source = format!("data=<<({input:?}); ^>>({output:?}) data; ^[_rand()|data];");
    let mut debugger = crate::Debugger::new("test.cl", &source, &Settings::default()).unwrap();
    assert!(!output.exists());
    assert!((0..3).any(|_| debugger.command("s").unwrap().contains("[1] goes to the file")));
    debugger.command("c").unwrap();
    let first = debugger.command("p ans").unwrap();
    std::fs::remove_file(&output).unwrap();
    std::fs::write(&input, "[2]").unwrap();
    for command in ["r", "c", "t", "r", "c"] {
        debugger.command(command).unwrap();
    }
    assert_eq!((debugger.command("p ans").unwrap(), output.exists()), (first, false));
}

#[test]
fn every_instruction_is_narrated_with_its_values() {
    let mut sentences = std::collections::BTreeMap::new();
    for script in crate::testing::corpus(12) {
        let mut debugger = super::Debugger::new(&script, &Settings { max_clops: Some(1500), ..settings() }).unwrap();
        let mut firsts = Vec::new();
        while !debugger.timeline.is_over() {
            if let Some((_, instruction)) = debugger.timeline.step()
                && debugger.timeline.machine().executed().is_some()
            {
                firsts.push((instruction.operation.mnemonic(), debugger.timeline.now()));
            }
        }
        for (mnemonic, clop) in firsts {
            sentences.entry(mnemonic).or_insert_with(|| {
                debugger.arrive(clop, super::Reason::Arrived, crate::timeline::Grain::Instruction);
                crate::present::narration::sentence(&debugger.scene(), 160)
            });
        }
    }
    insta::assert_snapshot!(sentences.into_values().collect::<Vec<_>>().join("\n"));
}

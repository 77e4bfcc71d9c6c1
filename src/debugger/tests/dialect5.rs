//! Debugging a program in dialect 5.

use super::dialogue;

const BANK: &str = "BANK: balance, deposit*/1, fee/1;
:BANK;
balance=0;
fee(n) ->
    | n<0: 0
    | n>10 && n<100: n//10
    | : 1;
deposit*(n) -> {! exc(n==0,\"zero\") & >(n) !} fee(n);
^deposit(50) & deposit(5) & deposit(0);
";

#[test]
fn steps_say_which_guard_is_taken() {
    let said = dialogue(BANK, &["s"; 40].join("|"));
    let about_choices: Vec<&str> =
        said.lines().filter(|line| line.contains("The condition") || line.contains("console")).collect();
    insta::assert_snapshot!(about_choices.join("\n"));
}

#[test]
fn expressions_and_names_are_those_of_the_programs_dialect() {
    let commands = "break fee if n>9L|c|p n*4000000000|p balance|p BANK|p (\\(x)->x+n)(1)|p (lambda x: x)(1)|\
        break BANK.deposit|watch fee|watch BANK.fee|break balance|delete all|goto end|p 2147483647+balance+1";
    insta::assert_snapshot!(dialogue(BANK, commands));
}

#[test]
fn a_bare_name_that_two_labels_have_is_refused() {
    let said = dialogue("A: f/0; B: f/0; ^A.f();", "break f");
    assert!(said.contains("name one of them: A.f, B.f"), "{said}");
}

#[test]
fn a_function_that_waits_in_output_is_shown_as_it_will_print() {
    let mut debugger = super::open("add(k)/1 -> \\(x) -> x+k;\n^add(2) & 1;");
    debugger.command("step 4").unwrap();
    debugger.command("focus output").unwrap();
    let screen = debugger.screen_text(120, 36);
    assert!(screen.contains("- k: int = 2") && !screen.contains("ended"), "{screen}");
}

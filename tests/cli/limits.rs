//! Input far beyond real use gets a short error, and input within the limits just works.

use crate::Folder;

#[test]
#[cfg(target_os = "linux")]
fn past_a_limit_comes_a_short_error_within_two_gibibytes() {
    let folder = Folder::new();
    folder.write("deep.json", "[".repeat(1_000_000));
    let capped = |source: String| folder.write("a.cl", source).shell("ulimit -v 2097152; \"$CALCULIST\" run a.cl");
    let nested = [("[", 1_000_000), ("-", 1_000_000), ("true?", 100_000), ("lambda x:", 100_000), ("{!&", 100_000)];
    let statements = nested.map(|(opening, times)| format!("^{}1", opening.repeat(times)));
    for statement in statements.into_iter().chain(["x=<<(\"deep.json\")".to_owned()]) {
        assert!(capped(statement + "; ^2;").is(1, "2\n", &["E106"]).err.len() < 1000);
    }
    capped(" ".repeat(17 << 20)).is(2, "", &["E501"]).says("16 MiB");
    capped("x=<<(\"/dev/zero\");".to_owned()).is(1, "", &["E501"]).says("64 MiB");
}

#[test]
fn within_the_limits_deep_and_long_expressions_work() {
    let nested = |open: &str, inner: &str, close: &str, depth| open.repeat(depth) + inner + &close.repeat(depth);
    for (expression, value) in [
        (nested("(", "1", ")", 900), "1\n"),
        (nested("[", "1", "][0]", 400), "1\n"),
        (nested("true?", "1", ":0", 900), "1\n"),
        (format!("0{}", "+1".repeat(50_000)), "50000\n"),
        (format!("_len([1{}])", ",1".repeat(99_999)), "100000\n"),
    ] {
        Folder::new().run(&format!("^{expression};")).is(0, value, &[]);
    }
    // A parser that backtracks would take 2^40 tries to give up on this.
    Folder::new().run(&format!("^{};", nested("[{\"k\":(", "1+", ")}]", 40))).is(1, "", &["E101"]);
}

#[test]
fn data_nested_a_million_deep_is_printed_copied_and_collected() {
    let source =
        "nest(k,L): k==0? L: nest(k-1,[L]); x=nest(1000000,[]); ^x[:]; x=0; ans=0; x=nest(1000000,[]); ^_len(x);";
    let expected = format!("{}[  ]{}\n1\n", "[ ".repeat(1_000_000), " ]".repeat(1_000_000));
    let ran = Folder::new().run_with(&["--mem", "4000000"], source);
    assert!(ran.status == 0 && ran.out == expected, "{}", ran.err);
}

#[test]
fn real_exhaustion_names_the_flag_and_the_next_statement_runs() {
    let source = "grow(L): grow([1|L]); ^grow([]); double2(s): double2(s+s); ^double2(\"ab\"); ^[1,2];";
    Folder::new().run_with(&["--mem", "64000"], source).is(1, "[ 1, 2 ]\n", &["E402", "E402"]).says("--mem");
}

#[test]
fn an_import_cycle_is_an_error() {
    Folder::new().write("b.cl", "!import \"./main.cl\"; ^2;").run("!import \"b\"; ^1;").is(1, "2\n1\n", &["E504"]);
}

#[test]
fn max_clops_holds_in_imports_utilities_assembly_and_the_debugger() {
    let (folder, endless, flags) = (Folder::new(), "f(n): f(n); ^f(0);", ["--max-clops", "5000"]);
    folder.write("a.clm", "$BEGIN\n1 JUMP 1\n$END").calculist(&["run", "a.clm", flags[0], flags[1]]).is(
        1,
        "",
        &["E403"],
    );
    assert!(
        folder
            .write("b.cl", endless)
            .calculist(&["b.cl", "--batch", "--do=c", "--max-clops=5000"])
            .out
            .contains("E403")
    );
    folder.write("Utilities.cl", endless).run_with(&flags, "!import \"b\"; ^1;").is(1, "1\n", &["E403", "E403"]);
}

#[test]
fn no_files_holds_on_every_path() {
    let folder = Folder::new();
    folder.write("Utilities.cl", "^\"utilities\";").write("d", "1").write("b.cl", "^\"imported\";");
    let source = "x=<<(\"d\"); ^>>(\"out\") 1; !import \"b\"; !save \"out\"; ^1;";
    folder.run_with(&["--no-files"], source).is(1, "1\n", &["E503"; 4]);
    let debugged = folder.calculist(&["main.cl", "--no-files", "--batch", "--do", "goto end"]).out;
    assert!(debugged.matches("error[E503]").count() == 4 && !debugged.contains("utilities"), "{debugged}");
    assert!(!folder.path("out").exists());
}

#[test]
fn too_many_statements_are_refused_before_they_are_compiled() {
    let folder = Folder::new();
    folder.write("a.cl", "1;".repeat(400_001)).write("b.cl", format!("^1; /*{}*/", ";".repeat(400_001)));
    folder.calculist(&["check", "a.cl"]).is(2, "", &["E106"]).says("200,000 statements");
    folder.calculist(&["a.cl", "--batch"]).is(2, "", &["E106"]).says("400,000 statements");
    folder.calculist(&["check", "b.cl"]).is(0, "", &[]);
}

#[test]
fn a_huge_program_has_its_breakpoints_however_far_it_has_been_read() {
    let definitions: String = (0..5001).map(|number| format!("f{number}(x): x;\n")).collect();
    for rest in ["^f7(1);", "spin(n): n==0? 0: spin(n-1); ^spin(100000); g(x): f7(x); ^g(1);"] {
        let folder = Folder::new();
        folder.write("a.cl", format!("{definitions}{rest}"));
        let ran = folder.calculist(&["a.cl", "--batch", "--do", "break 8", "--do", "continue", "--do", "print x"]);
        assert!(ran.out.ends_with("x = 1\n"), "{ran:?}");
    }
}

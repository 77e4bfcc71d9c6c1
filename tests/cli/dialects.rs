//! The two dialects side by side: flags, imports, the shell, saved sessions and assembly.

use crate::{Folder, PROGRAM, Ran};

const OVERFLOW: &str = "^2147483647+1;";
const AS_DOUBLE: &str = "2.147483648E9\n";
const AS_LONG: &str = "2147483648L\n";

fn shell(folder: &Folder, flags: &[&str], input: &str) -> Ran {
    Ran::of(folder.command(PROGRAM).arg("repl").args(flags).write_stdin(input))
}

#[test]
fn the_flag_overrules_the_text() {
    let folder = Folder::new();
    folder.run(OVERFLOW).is(0, AS_DOUBLE, &[]);
    folder.run_with(&["--dialect", "5"], OVERFLOW).is(0, AS_LONG, &[]);
    folder.run_with(&["--dialect", "4.1"], "f(x) -> x; ^1;").is(1, "1\n", &["E104"]).says("--dialect 4.1 decided");
    assert_eq!(folder.run_with(&["--dialect", "6"], OVERFLOW).says("the dialects are 4.1 and 5").status, 2);
}

#[test]
fn an_imported_file_is_judged_by_itself_and_its_functions_keep_their_meaning() {
    let folder = Folder::new();
    folder.write("old.cl", "old(n): n+1;").write("new.cl", "new(n) -> n+1;").write("silent.cl", OVERFLOW);
    let calls = "!import old; !import new; ^old(2147483647); ^new(2147483647); !import silent;";
    folder.run(&format!("f(x): x; {calls}")).is(0, &[AS_DOUBLE, AS_LONG, AS_DOUBLE].concat(), &[]);
    folder.run(&format!("f(x) -> x; {calls}")).is(0, &[AS_DOUBLE, AS_LONG, AS_LONG].concat(), &[]);
    folder.run("!import old; ^\"\" & old;").is(0, "old(n): n+1\n", &[]);
}

#[test]
fn the_shell_acts_as_the_older_dialect_until_a_sound_statement_decides() {
    let input = format!("{OVERFLOW}\nf(x): x+;\n{OVERFLOW} f(x) -> x; {OVERFLOW}\n{OVERFLOW}\ng(x): x;\n");
    shell(&Folder::new(), &[], &input)
        .is(1, &[AS_DOUBLE, AS_DOUBLE, AS_LONG, AS_LONG].concat(), &["E101", "E104"])
        .says("`->` at <input 3>:1 decided");
}

#[test]
fn a_saved_session_means_what_it_meant() {
    let folder = Folder::new();
    folder.write("old.cl", "old(n): n+1;");
    let input = "!import old;\nL: f/1;\n:L;\nf(n) -> n+1;\n^old(2147483647);\n^f(2147483647);\n!save \"both.cl\";\n";
    let printed = [AS_DOUBLE, AS_LONG].concat();
    shell(&folder, &[], input).is(0, &printed, &[]);
    folder.calculist(&["run", "both.cl"]).is(0, &printed, &[]);

    shell(&folder, &["--dialect", "5"], &format!("{OVERFLOW}\n!save \"plain.cl\";\n")).is(0, AS_LONG, &[]);
    folder.calculist(&["run", "plain.cl"]).is(0, AS_LONG, &[]);
}

#[test]
fn exported_assembly_keeps_the_dialect_of_each_function() {
    let folder = Folder::new();
    folder.write("old.cl", "old(n): n+1;");
    folder.write("main.cl", format!("f(x) -> x; !import old; ^old(2147483647); {OVERFLOW} ^[int,long]; ^f;"));
    let exported = folder.calculist(&["code", "--asm", "main.cl"]);
    exported.says("prints a function cannot be written as assembly");
    let printed = [AS_DOUBLE, AS_LONG, "[ int, long ]\n"].concat();
    folder.write("out.clm", exported.out).calculist(&["run", "out.clm"]).is(0, &printed, &[]);
}

#[test]
fn assembly_is_known_by_its_first_line_and_its_dialect_by_its_instructions() {
    let program = |more: &str| format!("/ types\n$BEGIN\nINIT 0\nPUSHT 2\nPRINT 0\n{more}HALT\n$END\n");
    let folder = Folder::new();
    folder.run(&program("")).is(0, "int\n", &[]);
    folder.run(&program("PUSHL 1\n")).is(0, "long\n", &[]);
    folder.run_with(&["--dialect", "5"], &program("")).is(0, "long\n", &[]);
    folder.run_with(&["--dialect", "4.1"], &program("PUSHL 1\n")).is(1, "", &["E104"]);
}

#[test]
fn a_data_file_has_longs_in_the_later_dialect() {
    let folder = Folder::new();
    folder.write("big.json", "[4000000000]");
    folder.run("x=<<(\"big.json\"); ^x;").is(0, "[ 4.0E9 ]\n", &[]);
    folder.run("x=<<(\"big.json\"); ^>>(\"out\") [5L,-6L,long|x]; x=<<(\"out\"); ^x;").is(
        0,
        "[ 5L, -6L, long, 4000000000L ]\n",
        &[],
    );
}

#[test]
fn service_commands_know_labeled_functions() {
    let source = "L: v, f*/1, g(h/1); :L; f*(n) -> /* Adds. */ v+n; !labels; !functions; !about g;";
    let listed =
        "L: v, f*(_), g(_/1)\nThe namespace is L.\nL.f*(n)\nL.g(_/1)\nL.g(_/1) is declared, and not defined yet\n";
    Folder::new().run(source).is(0, listed, &[]);
    assert!(Folder::new().run("!!;").out.contains("!memory [size|k];"));
    let memory = Folder::new().run("x=[1,2,3]; !memory 1;").out;
    assert!(memory.matches("cell").count() == 1 && memory.ends_with("and 2 more\n"), "{memory}");
}

#[test]
fn a_printed_function_shows_its_guards_and_blocks_on_one_line() {
    let source = "f(n) -> <t>{!t=n&^(\"it's\"%*)!}\n| t>1e3: {\"k\":t@long} /* gone */\n|: [t|[]];\n^f;";
    let printed = "f(n)-> <t> {! t=n & ^(\"it's\" %*) !} | t>1000.0: {\"k\": t@long} | : [t|[]]\n";
    Folder::new().run(source).is(0, printed, &[]);
}

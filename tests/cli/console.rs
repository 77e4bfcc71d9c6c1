//! Console input and the clock, in `run`, in the shell and under `--batch`.

use crate::{Folder, PROGRAM, Ran};

const ASK: &str = "ask*(prompt) -> <line> {! >(prompt) & <(line) !} line;\n";

fn with_stdin(folder: &Folder, arguments: &[&str], lines: &[u8]) -> Ran {
    Ran::of(folder.command(PROGRAM).args(arguments).write_stdin(lines))
}

#[test]
fn lines_come_from_a_pipe_or_a_file_until_they_run_out() {
    let folder = Folder::new();
    folder.write("a.cl", format!("{ASK}^[ask(\"1? \"), ask(\"2? \"), ask(\"3? \")]; ^ask(\"4? \"); ^0;"));
    let lines = "\u{feff} Zoë \r\n\r\nlast".as_bytes();
    let printed = "1? 2? 3? [ \" Zoë \", \"\", \"last\" ]\n4? 0\n";
    with_stdin(&folder, &["run", "a.cl"], lines).is(1, printed, &["E501"]).says("the input has ended");
    folder.write("lines", lines);
    with_stdin(&folder, &["run", "a.cl", "--input", "lines"], b"unread\n").is(1, printed, &["E501"]);
    folder.calculist(&["run", "a.cl", "--input", "absent"]).is(2, "", &["E501"]);
}

#[test]
fn what_is_written_at_once_comes_before_what_is_printed_and_stays_out_of_a_file() {
    let folder = Folder::new();
    folder.run("f*() -> {! ^(\"b\") & >(\"a\") !} \"c\"; ^f(); ^>>(\"out\") f();").is(0, "abc\na", &[]);
    assert_eq!(folder.read("out"), "bc\n");
}

#[test]
fn exported_assembly_reads_the_same_input() {
    let folder = Folder::new();
    let assembly = folder.write("a.cl", format!("{ASK}name=ask(\"? \"); ^name;")).calculist(&["code", "--asm", "a.cl"]);
    folder.write("a.clm", &assembly.is(0, &assembly.out, &[]).out);
    with_stdin(&folder, &["run", "a.clm"], b"Ada\n").is(0, "? Ada\n", &[]);
}

#[test]
fn a_piped_shell_reads_the_line_after_the_statement() {
    let lines = format!("{ASK}^ask(\"? \") %*;\n^1;\n^2;\n");
    Ran::of(Folder::new().command(PROGRAM).args(["repl", "--dialect", "5"]).write_stdin(lines)).is(
        0,
        "? \"^1;\"\n2\n",
        &[],
    );
}

#[test]
fn the_debugger_takes_lines_from_a_pipe_or_a_file_even_to_run_ahead() {
    let folder = Folder::new();
    folder.write("a.cl", format!("{ASK}^ask(\"? \")++ask(\"\");")).write("lines", "Ada\nZoe\n");
    let arguments = ["a.cl", "--batch", "--do", "calls", "--do", "continue"];
    let piped = with_stdin(&folder, &arguments, b"Ada\nZoe\n");
    assert!(piped.out.contains("\"Zoe\"") && piped.out.contains("\n? AdaZoe\n"), "{piped:?}");
    assert_eq!(folder.calculist(&[&arguments[..], &["--input", "lines"]].concat()), piped);
}

#[test]
#[cfg(unix)]
fn batch_waits_for_a_slow_pipe_and_stops_where_there_is_none() {
    let folder = Folder::new();
    folder.write("a.cl", format!("{ASK}^ask(\"? \");"));
    let slow = folder.shell("(sleep 1; echo Ada) | \"$CALCULIST\" a.cl --batch --do continue");
    assert!(slow.out.starts_with("? Ada\n"), "{slow:?}");
    assert!(folder.shell("\"$CALCULIST\" a.cl --batch --do continue </dev/null").out.contains("waits for input"));
}

//! Files as people save them, and the files that programs read and write.

use crate::{Folder, PROGRAM, Ran};

/// `text` in each encoding and with each kind of line end and space. It must keep to Latin-1.
fn as_people_save(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replace('\n', "\r\n").chars().map(|character| character as u8).collect(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\u{a0}").into(),
        text.trim_end().trim_end_matches(';').into(),
    ]
}

#[test]
fn a_program_reads_the_same_however_it_was_saved_and_on_every_path() {
    for bytes in as_people_save("/* perché */\nf(x): x + \"è\";\n^f(\"caff\");\n") {
        let folder = Folder::new();
        folder.write("la città.cl", &bytes).calculist(&["run", "la città.cl"]).is(0, "caffè\n", &[]);
        folder.run("!import \"la città\";").is(0, "caffè\n", &[]);
        folder.calculist(&["check", "la città.cl"]).is(0, "f(x: string) -> string\n", &[]);
        assert!(folder.calculist(&["la città.cl", "--batch", "--do", "c"]).out.starts_with("caffè\n"));
        for arguments in [&["run", "-"][..], &["repl"]] {
            Ran::of(folder.command(PROGRAM).args(arguments).write_stdin(bytes.clone())).is(0, "caffè\n", &[]);
        }
        folder.write("Utilities.cl", &bytes).run("^f(\"\");").is(0, "caffè\nè\n", &[]);
    }
}

#[test]
fn so_do_assembly_and_data() {
    let folder = Folder::new();
    for bytes in as_people_save("/ perché\n$BEGIN\nINIT 0\nPUSHS \"è\" / è\nPRINT 0\nHALT\n$END\n") {
        folder.write("a.clm", bytes).calculist(&["run", "a.clm"]).is(0, "è\n", &[]);
    }
    for bytes in as_people_save("{\n \"città\": [1, 2]\n}\n") {
        folder.write("d.json", bytes).run("x=<<(\"d.json\"); ^x;").is(0, "{ \"città\": [ 1, 2 ] }\n", &[]);
    }
}

#[test]
fn empty_files_and_pasted_prompts_are_programs() {
    let folder = Folder::new();
    folder.run("").is(0, "", &[]);
    folder.write("empty.clm", "").calculist(&["run", "empty.clm"]).is(0, "", &[]);
    folder.run(">>x=1; >> ^x;\n>> ^x+1").is(0, "1\n2\n", &[]);
}

#[test]
fn data_is_any_json_with_the_languages_additions() {
    for (data, printed) in [
        (r#""\"\\\/\b\f\n\r\t\u00e9\ud83d\ude00""#, r#""\"\\/\b\f\n\r\té😀""#),
        ("[1E2, -0.5e-1, 1e+2, 4000000000, -2147483648]", "[ 100.0, -0.05, 100.0, 4.0E9, -2147483648 ]"),
        ("null", "null"),
        ("/* note */ ['a' int +3 {\"k\": true \"m\": {}}]", "[ 'a', int, 3, { \"k\": true, \"m\": {  } } ]"),
        ("{\"hide\": 1, \"a\": [{\"hide\": {\"b\": 2}}]}", "{ \"a\": [ {  } ] }"),
    ] {
        Folder::new().write("d", data).run("x=<<(\"d\",\"hide\"); ^x %\";").is(0, &format!("{printed}\n"), &[]);
    }
}

#[test]
fn broken_data_is_placed_in_its_file_and_the_variable_keeps_its_value() {
    for (data, place) in [("{\"a\":1,\n 2}", "d:2:2"), ("[1,\n[2", "d:2:1"), ("[1-2]", "d:1:2"), ("1 2", "d:1:3")] {
        Folder::new().write("d", data).run("x=7; x=<<(\"d\"); ^x;").is(1, "7\n", &["E502"]).says(place);
    }
    let large = format!("[{}1]", "1,".repeat(1000));
    let folder = Folder::new();
    folder
        .write("d", large)
        .run_with(&["--mem", "1000"], "x=7; x=<<(\"d\"); ^x;")
        .is(1, "7\n", &["E402"])
        .says("--mem");
}

#[test]
fn what_is_written_reads_back_equal() {
    let values = [r#"[1, 2.5e-9, 'a', '\'', '"', "q\"\n\\\u0001", null, true, int, type, {"k": [[], {}]}]"#, "null"];
    let cases = values.into_iter().flat_map(|value| ["", "%\"", "%>", "%*"].map(|style| (value, style)));
    for (value, style) in cases.chain([("\"a b\"", "%\""), ("'\\n'", "%\""), ("_exp(1000)", "")]) {
        let ran = Folder::new().run(&format!("x={value}; ^>>(\"f\") x {style}; y=<<(\"f\"); ^[x]; ^[y];"));
        let (first, second) = ran.out.split_once('\n').unwrap();
        assert_eq!((ran.status, first), (0, second.trim_end()), "{}", ran.err);
    }
}

#[test]
fn a_saved_session_is_restored_with_its_comments() {
    let folder = Folder::new();
    let definitions = "/* Mine. */\nhalf(n): /* Halves. */ n/2; S: /* Sums. */ a; S.a=[1]; oops=;";
    let before = folder.run(&format!("{definitions} !save \"s.cl\"; !about half; !about S;")).out;
    assert!(before.contains("Halves.") && folder.read("s.cl").contains("/* Mine. */"));
    folder.run("!import \"s\"; !about half; !about S;").is(0, &before, &[]);
    folder.run("!import noecho;\ns.cl\n^half(3);").is(0, "1.5\n", &[]);
}

#[test]
fn a_statement_that_fails_leaves_the_file_that_was_there() {
    let folder = Folder::new();
    folder.write("f", "old").run("z=0; ^>>(\"f\") 1 %+ 1/z;").is(1, "", &["E302"]);
    assert_eq!(folder.read("f"), "old");
    folder.run("^>>(\"absent/f\") 1; !save \"absent/s\"; ^2;").is(1, "2\n", &["E501", "E501"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_pipe_ends_quietly_and_a_full_disk_is_an_error() {
    let folder = Folder::new();
    folder.write("endless.cl", "f(n): {^ n %+ \"\\n\" ^} f(n+1); ^f(0);");
    assert_eq!(folder.shell("\"$CALCULIST\" run endless.cl | head -n 1").is(0, "0\n", &[]).err, "");
    folder.shell("\"$CALCULIST\" run endless.cl >/dev/full").is(1, "", &["E501"]).says("no space left");
    folder.run("^>>(\"/dev/full\") 1;").is(1, "", &["E501"]);
}

#[test]
fn what_json_can_hold_is_written_as_valid_json() {
    let text = r#""D'Angelo \u0000\u0007\u001b\n\"\\""#;
    for value in [text.to_owned(), format!("{{{text}: [{text}, 1.0E21, null, [], {{}}, {{\"a\": []}}]}}")] {
        for style in ["%\"", "%*"] {
            let folder = Folder::new();
            folder.run(&format!("^>>(\"o.json\") {value} {style};")).is(0, "", &[]);
            let [written, meant] =
                [&folder.read("o.json"), &value].map(|json| json.parse::<serde_json::Value>().unwrap());
            assert_eq!(written, meant);
        }
    }
    Folder::new().run("^[\"D'A\"];").is(0, "[ \"D\\'A\" ]\n", &[]);
}

#[test]
fn a_repeated_key_keeps_its_place_and_takes_its_last_value() {
    let folder = Folder::new();
    folder.write("d", r#"{"a": "x", "b": {"c": [1], "c": "two"}, "hide": 0, "a": ["y"], "d": 4}"#);
    let printed = "{ \"a\": [ \"y\" ], \"b\": { \"c\": \"two\" }, \"d\": 4 }\n";
    folder.run("x=<<(\"d\",\"hide\"); ^x;").is(0, printed, &["W501"]).says("d:1:28").says("1 more such key");
}

#[test]
fn json_lines_are_a_list() {
    let (folder, lines) = (Folder::new(), "{ \"a\": 1 }\n[ 2 ]\n\"s\"\n");
    folder.write("d.jsonl", lines).write("none.NDJSON", "\n").write("d.json", lines);
    folder.run("x=<<(\"d.jsonl\"); ^x; ^>>(\"o.jsonl\") x;").is(0, "[ { \"a\": 1 }, [ 2 ], \"s\" ]\n", &[]);
    assert_eq!(folder.read("o.jsonl"), lines);
    folder.run("x=<<(\"none.NDJSON\"); ^x==[];").is(0, "true\n", &[]);
    folder.run("x=<<(\"d.json\");").is(1, "", &["E502"]).says("a second value").says("d.json:2:1");
}

#[test]
fn a_guessed_encoding_is_told_of_once_on_every_path() {
    let folder = Folder::new();
    let bytes = b"^\"\xc3\xa9\"; /* \xe8 */\n/* \xe8 */";
    folder.write("a.cl", bytes).write("d", b"\"\xc3\xa9\xe8\"");
    for ran in [
        folder.calculist(&["run", "a.cl"]),
        folder.calculist(&["check", "a.cl"]),
        folder.calculist(&["a.cl", "--batch"]),
        Ran::of(folder.command(PROGRAM).arg("repl").write_stdin(bytes)),
        folder.run("!import \"a\";"),
        folder.run("x=<<(\"d\"); ^x[0];"),
    ] {
        assert!(ran.err.lines().count() == 1 && ran.err.contains("Windows-1252"), "{ran:?}");
        assert!(matches!(ran.out.as_str(), "" | "é\n"), "{ran:?}");
    }
}

#[test]
fn output_in_a_pasted_transcript_leaves_the_next_statement_alone() {
    let folder = Folder::new();
    folder.run(">> ^1+1;\n2\n>> x=5;\n  >> ^x;\n").is(1, "2\n5\n", &["E101"]).says("pasted transcript");
    folder.run("^\n>>(\"f\") 1;\n>> x=<<(\"f\")\n>> ^x;").is(0, "1\n", &[]);
}

#[test]
#[cfg(unix)]
fn the_standard_streams_are_written_to_in_turn_and_never_cut() {
    let folder = Folder::new();
    folder
        .write("log", "old\n")
        .write("a.cl", r#"^1; ^>>("/dev/stdout") 2; ^>>("/dev/stderr") 3; ^>>("/dev/fd/1") 4;"#);
    folder.shell("\"$CALCULIST\" run a.cl >>log 2>&1").is(0, "", &[]);
    assert_eq!(folder.read("log"), "old\n1\n2\n3\n4\n");
}

fn debug(folder: &Folder, commands: &[&str]) -> Ran {
    let flags = commands.iter().flat_map(|command| ["--do", command]);
    folder.calculist(&["p.cl", "--batch"].into_iter().chain(flags).collect::<Vec<_>>())
}

#[test]
fn the_debugger_writes_a_file_only_when_the_user_has_passed_the_statement() {
    let folder = Folder::new();
    let source = "a(n): n; !save \"lib.cl\"; ^>>(\"d\") a(4);\nx=<<(\"./d\"); !import \"lib\"; ^>>(\"e\") x+1; ^a(x);";
    folder.write("p.cl", source).write("d", "0");
    assert_eq!(debug(&folder, &["profile all", "effects", "compare", "tailopt", "back step"]).status, 0);
    assert_eq!((folder.read("d").as_str(), folder.path("lib.cl").exists()), ("0", false));
    assert_eq!(debug(&folder, &["profile all", "break 2", "continue"]).status, 0);
    assert_eq!((folder.read("d").as_str(), folder.read("lib.cl").as_str()), ("4\n", "a(n): n;\n"));
    assert!(!folder.path("e").exists());
    std::fs::remove_file(folder.path("lib.cl")).unwrap();
    folder.write("d", "0");
    assert!(!debug(&folder, &["continue"]).out.contains("error"));
    assert_eq!(folder.read("e"), "5\n");
}

#[test]
fn without_a_screen_a_program_cannot_overwrite_its_own_source() {
    let folder = Folder::new();
    let source = "a(n): n; !save \"./p.cl\"; ^>>(\"d\") a(4); ^7;";
    folder.write("p.cl", source);
    debug(&folder, &[]).is(0, "", &[]);
    let ran = debug(&folder, &["continue", "restart", "continue"]);
    assert_eq!(ran.codes(), ["E506"]);
    assert!(ran.says("own source").out.contains("\n7\n"));
    assert_eq!((folder.read("p.cl").as_str(), folder.read("d").as_str()), (source, "4\n"));
}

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
    for (data, place) in [("{\"a\":1,\n \"a\":2}", "d:2:2"), ("[1,\n[2", "d:2:1"), ("[1-2]", "d:1:2"), ("1 2", "d:1:3")]
    {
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

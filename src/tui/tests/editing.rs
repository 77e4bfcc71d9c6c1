//! The editor, the prompts and the file on disk.

use std::fs;
use std::path::PathBuf;

use super::{Driver, FACT, ROOMY};
use crate::workspace::Document;

fn on_disk(bytes: &[u8]) -> (Driver, PathBuf, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my work.cl");
    fs::write(&path, bytes).unwrap();
    (Driver::open(Some(Document::open(&path).unwrap()), ROOMY), path, folder)
}

#[test]
fn the_editor_shows_a_mistake_at_its_place_and_leaving_it_recompiles() {
    let mut driver = Driver::new(FACT, ROOMY);
    driver.press("e⇲\x7f\x7f").shows("✗ expected `,`, `)`");
    driver.press("+1);").lacks("✗").press("\x1bc").shows("The last line it printed is `120`");
}

#[test]
fn a_breakpoint_follows_its_line_and_goes_with_it() {
    let mut driver = Driver::new(FACT, ROOMY);
    driver.press(":break 2\ne↑↑↑/* new */\n\x1b").shows("●  3").press("c").shows("paused: breakpoint 1");
    driver.press("e⇱\x0b0;\x1b:breakpoints\n").shows("test.cl:3");
    driver.press("\x1be⇞\x0b\x0b\x0b\x0b\x0b\x0b\x0b\x0b\x0b^7;\x1bc").shows("printed is `7`").lacks("●");
}

#[test]
fn statements_join_the_program_with_history_and_completion() {
    let mut driver = Driver::new(FACT, ROOMY);
    driver.press(">^fac\t(3)\n").shows("5 ^fact(3);").shows("will print `6`").press("c").shows("printed is `6`");
    driver.press(">↑").shows("> ^fact(3)").press("+\n").shows("Expected an expression").shows("> ^fact(3)+");
    assert_eq!(*driver.app.workspace.scene().main_source().text, format!("{FACT}^fact(3);\n"));
}

#[test]
fn quitting_asks_about_unsaved_work_and_a_save_keeps_the_files_format() {
    let (mut driver, path, _folder) = on_disk(b"/* \xe8 */\r\n^1;\r\n");
    driver.press(">x=2;\nq").shows("y save");
    assert!(!driver.press("\x1b\x03z").app.wants_to_quit);
    assert!(driver.press("y").app.wants_to_quit);
    assert_eq!(fs::read(path).unwrap(), b"/* \xe8 */\r\n^1;\r\nx=2;\r\n");
}

#[test]
fn a_save_that_fails_keeps_the_work_and_does_not_quit() {
    let (mut driver, _, folder) = on_disk(b"^1;\n");
    folder.close().unwrap();
    assert!(!driver.press(">x=2;\nqy").shows("Cannot write").shows("x=2;").app.wants_to_quit);
}

#[test]
fn saving_under_the_name_of_another_file_asks_first() {
    let (mut driver, path, _folder) = on_disk(b"^1;\n");
    let other = path.with_file_name("other.cl");
    fs::write(&other, "^2;").unwrap();
    driver.press(&format!(":save {}\n", other.display())).shows("y replace it");
    assert_eq!(fs::read(&other).unwrap(), b"^2;");
    driver.press("y");
    assert_eq!(fs::read(&other).unwrap(), b"^1;\n");
}

#[test]
fn a_new_name_gets_its_ending_and_the_run_stays_where_it_was() {
    let (mut driver, folder) = (Driver::new(FACT, (200, 36)), tempfile::tempdir().unwrap());
    let clop = driver.press(":break 2\nc").clop();
    driver.press(&format!("\x13{}\n", folder.path().join("mine").display())).press(":breakpoints\n").shows("mine.cl:2");
    assert_eq!((fs::read_to_string(folder.path().join("mine.cl")).unwrap().as_str(), driver.clop()), (FACT, clop));
}

#[test]
fn the_editor_opens_at_the_first_mistake() {
    Driver::new("^1;\n\n^2+*3;", ROOMY).press("e").shows("EDIT line 3, column 4");
}

#[test]
fn a_file_that_another_editor_changes_is_reloaded() {
    let (mut driver, path, _folder) = on_disk(b"^1;\n");
    assert!(!driver.app.watch_disk());
    fs::write(&path, "^22;\n").unwrap();
    assert!(driver.app.watch_disk());
    driver.press("c").shows("printed is `22`");
}

#[test]
fn a_conflict_with_the_disk_asks_which_text_stays() {
    for (answer, kept) in [("m", "^1;\nx=2;\n"), ("t", "^33;\n")] {
        let (mut driver, path, _folder) = on_disk(b"^1;\n");
        driver.press(">x=2;\n");
        fs::write(&path, "^33;\n").unwrap();
        assert!(driver.app.watch_disk());
        // Put off, the question comes again with the save.
        driver.shows("m mine").press("\x1b\x13").shows("t theirs").press(answer);
        assert_eq!(
            (&*driver.app.workspace.scene().main_source().text, &*fs::read_to_string(path).unwrap()),
            (kept, kept)
        );
    }
}

#[test]
fn a_program_overwrites_its_own_source_only_if_the_user_agrees() {
    for (answer, is_written) in [("n", false), ("\x1b", false), ("y", true)] {
        let (_, path, _folder) = on_disk(b"");
        let source = format!("a(n): n; !save {path:?}; ^a(4);");
        fs::write(&path, &source).unwrap();
        let mut driver = Driver::open(Some(Document::open(&path).unwrap()), ROOMY);
        driver.lacks("y overwrite it").press("c").shows("y overwrite it");
        assert_eq!(fs::read_to_string(&path).unwrap(), source);
        driver.press(answer).press("rc").lacks("y overwrite it");
        assert_eq!(fs::read_to_string(&path).unwrap(), if is_written { "a(n): n;\n" } else { &source });
    }
}

#[test]
fn the_screen_asks_for_a_line_once_and_an_edit_keeps_it() {
    let mut driver = Driver::new("ask*() -> <line> {! >(\"name? \") & <(line) !} line;\n^[ask(), ask()];\n", ROOMY);
    driver.shows("then waits for input").lacks("name? Ada").press("c").shows("Ctrl-D ends the input");
    driver.press("\x1b").lacks("Ctrl-D ends the input").press("c").press("Ada\n").shows("name? Ada");
    driver.press("\n").shows("[ \"Ada\", \"\" ]").press("r").lacks("name? Ada");
    driver.press("e \x1bc").shows("[ \"Ada\", \"\" ]");
    driver.press("r:forget\nc\x04").shows("the input has ended");
}

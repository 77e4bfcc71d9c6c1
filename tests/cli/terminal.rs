//! The debugger and the shell in a pseudo-terminal.

use std::io::{Read, Write};
use std::num::NonZero;
use std::sync::{Arc, Mutex};
use std::thread::sleep;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, SlavePty, native_pty_system};

use crate::{Folder, PROGRAM};

const FACT: &str = "fact(n): n<=1? 1: n*fact(n-1);\n^fact(4);\n";

fn side(cells: u16) -> NonZero<u16> {
    NonZero::new(cells).unwrap()
}

struct Terminal {
    master: Box<dyn MasterPty + Send>,
    /// Held open, so that the end of the program cannot end the reading before its last output has come through.
    _slave: Box<dyn SlavePty + Send>,
    keyboard: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    parser: Arc<Mutex<vt100::Parser>>,
    /// The line discipline before the program started.
    modes: String,
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.child.kill().unwrap_or_default();
    }
}

impl Terminal {
    fn start(folder: &Folder, arguments: &[&str]) -> Self {
        Self::launch(folder, PROGRAM, arguments)
    }

    /// A line of `sh`, in which `$CALCULIST` is the program.
    fn shell(folder: &Folder, line: &str) -> Self {
        Self::launch(folder, "/bin/sh", &["-c", line])
    }

    fn launch(folder: &Folder, program: &str, arguments: &[&str]) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows: 24, cols: 80, ..PtySize::default() }).unwrap();
        let modes = format!("{:?}", pair.master.get_termios());
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.cwd(folder.path(""));
        command.env_clear();
        command.env("TERM", "xterm-256color");
        command.env("CALCULIST", PROGRAM);
        for name in ["HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"] {
            command.env(name, folder.path(""));
        }
        let parser = Arc::new(Mutex::new(vt100::Parser::new(side(24), side(80), 0)));
        let (mut output, fed) = (pair.master.try_clone_reader().unwrap(), Arc::clone(&parser));
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                fed.lock().unwrap().process(&bytes[..count]);
            }
        });
        let (child, keyboard) = (pair.slave.spawn_command(command).unwrap(), pair.master.take_writer().unwrap());
        Self { master: pair.master, _slave: pair.slave, keyboard, child, parser, modes }
    }

    fn debug(folder: &Folder, source: &str) -> Self {
        let mut terminal = Self::start(folder.write("a.cl", source), &["a.cl"]);
        terminal.shows("This is the start");
        terminal
    }

    fn screen(&self) -> vt100::Screen {
        self.parser.lock().unwrap().screen().clone()
    }

    #[track_caller]
    fn until(&mut self, what: &str, holds: impl Fn(&mut Self) -> bool) -> &mut Self {
        let began = Instant::now();
        while !holds(self) {
            assert!(
                began.elapsed() < Duration::from_secs(60),
                "still waiting for {what}:\n{}",
                self.screen().contents()
            );
            sleep(Duration::from_millis(10));
        }
        self
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        self.until(text, |terminal| terminal.screen().contents().contains(text))
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Types at the shell, once that is waiting.
    #[track_caller]
    fn enter(&mut self, line: &str) -> &mut Self {
        self.until("the prompt", |terminal| terminal.screen().contents().trim_end().ends_with(">>")).press(line)
    }

    fn signal(&mut self, name: &str) -> &mut Self {
        let line = format!("kill -{name} {}", self.child.process_id().unwrap());
        Folder::new().shell(&line).is(0, "", &[]);
        self
    }

    fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.parser.lock().unwrap().screen_mut().set_size(side(rows), side(cols));
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    #[track_caller]
    fn is_restored(&mut self) -> &mut Self {
        self.until("a restored terminal", |terminal| {
            let screen = terminal.screen();
            let has_mouse = screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
            let is_taken = screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste() || has_mouse;
            !is_taken && format!("{:?}", terminal.master.get_termios()) == terminal.modes
        })
    }

    /// Whether it ended with success.
    #[track_caller]
    fn ends(&mut self) -> bool {
        self.until("the end", |terminal| terminal.child.try_wait().unwrap().is_some()).is_restored();
        self.child.wait().unwrap().success()
    }
}

#[test]
fn a_new_user_opens_an_example_steps_and_quits() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &[]);
    terminal.shows("Welcome").press("\r").shows("This is the start").press("sssssssss").shows("#3 fact(n = 2)");
    terminal.press("Fmmmmmmm").shows("MICRO CALL 7/8").press("c").shows("printed is `24`");
    assert!(terminal.screen().alternate_screen() && terminal.press("q").ends());
}

#[test]
fn the_terminal_is_restored_after_ctrl_c_and_signals() {
    let folder = Folder::new();
    assert!(Terminal::debug(&folder, FACT).press("\x03").ends());
    for signal in ["TERM", "INT", "HUP"] {
        assert!(!Terminal::debug(&folder, FACT).signal(signal).ends());
    }
    assert!(!Terminal::debug(&folder, "f(n): f(n); ^f(0);").press("c").shows("Any key").signal("TERM").ends());
}

#[test]
fn unsaved_work_outlives_a_signal() {
    let folder = Folder::new();
    let mut terminal = Terminal::debug(&folder, "^1;\n");
    terminal.press("ex=2;").shows("x=2;^1;").signal("TERM").shows("a.unsaved-1.cl").ends();
    assert_eq!([folder.read("a.cl"), folder.read("a.unsaved-1.cl")], ["^1;\n", "x=2;^1;\n"]);
}

#[test]
fn suspending_stops_the_whole_job_and_resuming_redraws() {
    for job in ["\"$CALCULIST\" a.cl", "/bin/sh -c '\"$CALCULIST\" a.cl; echo done'"] {
        let folder = Folder::new();
        let line = format!("set -m; {job}; echo stopped; read reply; fg");
        let mut terminal = Terminal::shell(folder.write("a.cl", FACT), &line);
        terminal.shows("This is the start").press("s").shows("#1 fact(n = 4)");
        terminal.press("\x1a").shows("stopped").is_restored();
        // The shell may hear of the stop a moment before every process of the job has.
        sleep(Duration::from_millis(300));
        terminal.press("\r").shows("#1 fact(n = 4)");
        assert!(terminal.press("c").shows("printed is `24`").press("q").ends());
    }
}

#[test]
fn without_job_control_ctrl_z_only_says_so() {
    let folder = Folder::new();
    let mut terminal = Terminal::shell(folder.write("a.cl", FACT), "\"$CALCULIST\" a.cl; echo done");
    terminal.shows("This is the start").press("\x1a").shows("Ctrl-Z needs a shell");
    assert!(terminal.press("q").shows("done").ends());
}

#[test]
fn alt_gr_types_in_the_editor_and_at_the_prompts() {
    let folder = Folder::new();
    let list = "\x1b[91;7u77\x1b[93;7u";
    let mut terminal = Terminal::debug(&folder, "^1;\n");
    terminal.press("p").press(list).press("\r").shows("[77] = ");
    terminal.press("ex=").press(list).shows("x=[77]^1;");
}

#[test]
fn word_keys_and_copying_stay_in_the_editor() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(folder.write("a.cl", "one two three\n"), &["a.cl"]);
    terminal.shows("SOURCE").press("e").shows("EDIT").press("\x1b[H\x1bf\x1b[1;3C").shows("line 1, column 9");
    terminal.press("\x1bb").shows("line 1, column 5").press("\x1b[1;2F\x03").shows("Copied");
    terminal.press("\x16").shows("one two threetwo three");
}

#[test]
fn a_paste_without_brackets_keeps_every_line() {
    for line_end in ["\n", "\r", "\r\n"] {
        let folder = Folder::new();
        let text = ["q=1;", "c=2;", ""].join(line_end);
        Terminal::debug(&folder, "^1;\n").press(&text).shows("> q=1; c=2;");
        Terminal::debug(&folder, "^1;\n").press("e").shows("EDIT").press(&text).press("\x13").shows("Saved");
        assert_eq!(folder.read("a.cl"), "q=1;\nc=2;\n^1;\n");
    }
}

#[test]
fn space_plays_from_either_end() {
    let folder = Folder::new();
    let mut terminal = Terminal::debug(&folder, FACT);
    terminal.press("c").shows("printed is `24`").press("C").shows("start").press(" ").shows("#1 fact(n = 4)");
    terminal.press("c").shows("printed is `24`").press(" ").shows("#1 fact(n = 4)");
}

#[test]
fn no_color_gives_way_to_a_theme_that_is_named() {
    for (flags, has_colour) in [("", false), ("--theme dark", true)] {
        let folder = Folder::new();
        let line = format!("NO_COLOR=1 exec \"$CALCULIST\" a.cl {flags}");
        let screen = Terminal::shell(folder.write("a.cl", FACT), &line).shows("This is the start").screen();
        let corner = screen.cell(0, 0).unwrap();
        assert_eq!(corner.bgcolor() != vt100::Color::Default, has_colour);
    }
}

#[test]
fn the_shell_sends_only_results_to_a_file_and_ignores_a_relative_state_folder() {
    for term in ["xterm", "dumb"] {
        let folder = Folder::new();
        let line = format!("TERM={term} XDG_STATE_HOME=state exec \"$CALCULIST\" repl > out");
        assert!(Terminal::shell(&folder, &line).enter("^6*7;\r").shows("7;").enter("halt\r").ends());
        assert_eq!(folder.read("out"), "42\n");
        assert!(!folder.path("state").exists());
    }
}

#[test]
fn resizing_redraws_while_paused_and_while_running_and_any_key_pauses() {
    let folder = Folder::new();
    let mut terminal = Terminal::debug(&folder, "f(n): {^ \"x\" ^} f(n); ^f(0);");
    terminal.resize(30, 8).shows("Too small").resize(80, 24).shows("SOURCE");
    terminal.press("c").shows("Any key pauses").resize(120, 36);
    assert!(terminal.shows("WR9").press("q").shows("Paused.").press("q").ends());
}

#[test]
fn no_key_of_a_burst_is_lost() {
    let folder = Folder::new();
    Terminal::debug(&folder, "f(n): f(n); ^f(0);").press(&"m".repeat(3000)).shows("clop 3,000");
}

#[test]
fn a_paste_is_not_keys_and_a_changed_file_is_reloaded() {
    let folder = Folder::new();
    let mut terminal = Terminal::debug(&folder, FACT);
    terminal.press("\x1b[200~qqq\x1b[201~").shows("> qqq");
    folder.write("a.cl", "^\"new text\";");
    terminal.shows("new text");
}

#[test]
#[cfg(target_os = "linux")]
fn waiting_takes_no_processor_time() {
    let folder = Folder::new();
    let terminal = Terminal::debug(&folder, FACT);
    let ticks = || -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", terminal.child.process_id().unwrap())).unwrap();
        status.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    };
    let before = ticks();
    sleep(Duration::from_millis(1500));
    assert!(ticks() - before <= 2);
}

#[test]
fn the_shell_completes_survives_ctrl_c_and_keeps_its_history() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &["repl"]);
    terminal.enter("triple(n):\r").shows("go on").press("  3*n; spin(n): {^ n==0? \"go\"+\"ing\": \"\" ^} spin(1);\r");
    terminal.shows("spin(1);").enter("^spin(0);\r").shows("going").press("\x03").shows("error[E404]");
    assert!(terminal.enter("^tri\t(111);\r").shows("333").enter("halt\r").ends());
    Terminal::start(&folder, &["repl"]).enter("\x1b[A\x1b[A").shows("^triple(111);");
}

#[test]
fn the_shell_keeps_lines_that_are_typed_ahead() {
    let folder = Folder::new();
    assert!(Terminal::start(&folder, &["repl"]).enter("x=111;\r^x*2;\r^x*3;\rquit\r").shows("222").shows("333").ends());
}

#[test]
fn the_shell_asks_for_the_name_of_a_file() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &["repl"]);
    terminal.enter("x=1;\r!save;\r").shows("now the file's name").press("kept.cl\r").shows("Saved 1 statement");
    assert!(terminal.enter("\x04").ends());
}

#[test]
fn the_shells_debugger_keeps_breakpoints_and_counts_no_earlier_error() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &["repl"]);
    terminal.enter("^1/0; f(n): n*111; !debug on; ^f(2); ^f(3);\r").shows("Next is `^f(2);`");
    terminal.press(":break f\r").shows("Breakpoint 1 at").press("q").shows("Next is `^f(3);`");
    terminal.press("c").shows("Breakpoint 1. ").press("c").shows("The last line it printed is `333`");
    assert!(terminal.press("q").shows("222\n333").enter("\x04").ends());
}

#[test]
fn debug_on_opens_the_debugger_on_each_statement_and_comes_back() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &["repl"]);
    terminal.enter("f(n): n*111; !debug on; ^f(2); ^f(3);\r").shows("Next is `^f(2);`").press("s").shows("#1 f(n = 2)");
    terminal.press("q").shows("Next is `^f(3);`").press("q").shows("222\n333");
    assert!(terminal.enter("\x04").ends());
}

#[test]
fn a_silent_pipe_or_the_terminal_as_a_file_does_not_hang_the_screen() {
    let folder = Folder::new();
    folder.shell("mkfifo silent").is(0, "", &[]);
    let cases = [
        (r#"x=<<("silent");"#, "not answered"),
        (r#"^>>("silent") 1;"#, "not answered"),
        (r#"x=<<("/dev/stdin");"#, "using the terminal"),
    ];
    for (statement, complaint) in cases {
        let mut terminal = Terminal::debug(&folder, &format!("^1; {statement} ^2;"));
        assert!(terminal.resize(160, 40).press("c").shows(complaint).press("q").ends(), "{statement}");
    }
}

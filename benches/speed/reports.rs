//! How soon a report shows, from the key to the terminal, when it has a billion clops to go through.

use std::io::{Read, Write};
use std::num::NonZero;
use std::path::Path;

use portable_pty::{Child, CommandBuilder, PtySize, native_pty_system};

use crate::measure::{scratch_file, timed};

const PROGRAMS: [(&str, &str); 3] = [
    ("calls", "fib(n): n<2? n: fib(n-1)+fib(n-2); ^fib(32);"),
    ("side effects", "C: n; C.n=0; tick*(k): <C*> k==0? n: {! n+=1 !} tick(k-1); ^tick(6000000);"),
    ("sort", include_str!("../workloads/sort.cl")),
];

/// Each command, with a word of its page's title.
const REPORTS: [(&str, &str); 5] = [
    ("calls", "┏ Call"),
    ("effects", "┏ Side"),
    ("profile", "┏ Profile"),
    ("why", "┏ Why"),
    ("compare", "┏ Stack depth"),
];

struct Terminal {
    keyboard: Box<dyn Write + Send>,
    output: Box<dyn Read + Send>,
    child: Box<dyn Child + Send + Sync>,
    parser: vt100::Parser,
}

impl Terminal {
    fn debug(file: &Path) -> Self {
        let size = PtySize { rows: 36, cols: 120, ..PtySize::default() };
        let pair = native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_calculist"));
        command.arg(file);
        command.env("TERM", "xterm-256color");
        command.env("LC_ALL", "C.UTF-8");
        Self {
            keyboard: pair.master.take_writer().unwrap(),
            output: pair.master.try_clone_reader().unwrap(),
            child: pair.slave.spawn_command(command).unwrap(),
            parser: vt100::Parser::new(NonZero::new(size.rows).unwrap(), NonZero::new(size.cols).unwrap(), 0),
        }
    }

    /// Types `keys`, and waits until the screen shows `text`.
    fn press(&mut self, keys: &str, text: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        let mut bytes = [0; 1 << 16];
        while !self.parser.screen().contents().contains(text) {
            let count = self.output.read(&mut bytes).unwrap();
            assert!(count > 0, "the debugger has ended");
            self.parser.process(&bytes[..count]);
        }
    }
}

pub fn first_screens() {
    println!("{:<14}{}", "worst of three", REPORTS.map(|(command, _)| format!("{command:>11}")).concat());
    for (name, source) in PROGRAMS {
        let file = scratch_file("report.cl", source);
        let figures = REPORTS.map(|(command, title)| {
            let round = |_| {
                let mut terminal = Terminal::debug(&file);
                terminal.press("", "This is the start");
                terminal.press("c", "ended");
                terminal.press(&format!(":{command}"), &format!(": {command}"));
                let (seconds, ()) = timed(|| terminal.press("\r", title));
                terminal.child.kill().unwrap();
                seconds
            };
            format!("{:>8.0} ms", (0..3).map(round).fold(0.0, f64::max) * 1e3)
        });
        println!("{name:<14}{}", figures.concat());
    }
}

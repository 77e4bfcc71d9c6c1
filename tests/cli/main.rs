//! The built program, used as a person or a marking script would use it. One binary, so that it links once.

mod commands;
mod conformance;
mod console;
mod dialects;
mod files;
mod limits;
mod manual;
mod released;
mod slides;
#[cfg(unix)]
mod terminal;

use std::path::{Path, PathBuf};
use std::time::Duration;

const PROGRAM: &str = env!("CARGO_BIN_EXE_calculist");

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[derive(Debug, PartialEq, Eq)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Ran {
    fn of(command: &mut assert_cmd::Command) -> Self {
        let output = command.timeout(Duration::from_secs(300)).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().unwrap_or_else(|| panic!("killed, after {err}")), out, err }
    }

    /// The codes of the errors and warnings, in order.
    fn codes(&self) -> Vec<&str> {
        let headlines =
            self.err.lines().filter_map(|line| line.strip_prefix("error[").or(line.strip_prefix("warning[")));
        headlines.map(|rest| &rest[..4]).collect()
    }

    #[track_caller]
    fn is(&self, status: i32, out: &str, codes: &[&str]) -> &Self {
        assert_eq!((self.status, self.out.as_str(), self.codes().as_slice()), (status, out, codes), "{}", self.err);
        self
    }

    #[track_caller]
    fn says(&self, text: &str) -> &Self {
        assert!(self.err.contains(text), "no `{text}` in {}", self.err);
        self
    }

    /// It printed `expected`, and reported one error for each mark in `source`.
    #[track_caller]
    fn conforms(&self, source: &str, expected: &str) {
        let marks = source.matches("/* error */").count();
        let found = (self.out.as_str(), self.codes().len(), self.status);
        assert_eq!(found, (expected, marks, i32::from(marks > 0)), "{source}\n{}", self.err);
    }
}

/// An empty working directory, which is also the user's home.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, program: &str) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::new(program);
        command.current_dir(self.0.path()).env("XDG_CONFIG_HOME", self.0.path()).env("CALCULIST", PROGRAM);
        command
    }

    fn calculist(&self, arguments: &[&str]) -> Ran {
        Ran::of(self.command(PROGRAM).args(arguments))
    }

    fn run_with(&self, flags: &[&str], source: &str) -> Ran {
        self.write("main.cl", source).calculist(&[&["run", "main.cl"], flags].concat())
    }

    fn run(&self, source: &str) -> Ran {
        self.run_with(&[], source)
    }

    /// A line of `sh`, in which `$CALCULIST` is the program.
    #[cfg(unix)]
    fn shell(&self, line: &str) -> Ran {
        Ran::of(self.command("sh").args(["-c", line]))
    }
}

//! Times whole processes, and checks their answers.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

const ROUNDS: usize = 5;

/// A process, and what its output must contain.
pub struct Job {
    pub command: Command,
    pub answer: String,
}

impl Job {
    pub fn new(program: &str, arguments: &[&str], file: &Path, answer: &str) -> Self {
        let mut command = Command::new(program);
        command.args(arguments).arg(file).current_dir(file.parent().unwrap());
        Self { command, answer: answer.to_owned() }
    }

    pub fn calculist(arguments: &[&str], file: &Path, answer: &str) -> Self {
        Self::new(env!("CARGO_BIN_EXE_calculist"), arguments, file, answer)
    }

    pub fn lua(file: &Path, answer: &str) -> Self {
        Self::new("lua5.4", &[], file, answer)
    }

    fn output(&mut self) -> Output {
        self.command.output().unwrap_or_else(|error| panic!("cannot start {:?}: {error}", self.command.get_program()))
    }

    fn is_right(&self, output: &Output) -> bool {
        let printed = String::from_utf8_lossy(&output.stdout);
        output.status.success() && printed.lines().any(|line| line == self.answer.trim_end())
    }

    pub fn gives_answer(&mut self) -> bool {
        let output = self.output();
        self.is_right(&output)
    }

    fn seconds(&mut self) -> f64 {
        let (seconds, output) = timed(|| self.output());
        assert!(self.is_right(&output), "{:?} printed {}", self.command, String::from_utf8_lossy(&output.stdout));
        seconds
    }

    /// The most memory that it holds, in MiB.
    pub fn peak(&self) -> f64 {
        let mut command = Command::new("time");
        command.args(["-f", "%M"]).arg(self.command.get_program()).args(self.command.get_args());
        let output = command.current_dir(self.command.get_current_dir().unwrap()).output().expect("GNU time");
        String::from_utf8_lossy(&output.stderr).lines().last().unwrap().parse::<f64>().unwrap() / 1024.0
    }
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let began = Instant::now();
    let outcome = work();
    (began.elapsed().as_secs_f64(), outcome)
}

/// The best time of each job. They take turns, so that a busy spell of the computer falls on all.
pub fn best_times(jobs: &mut [Job]) -> Vec<f64> {
    let mut times = vec![f64::MAX; jobs.len()];
    for _ in 0..ROUNDS {
        for (job, best) in jobs.iter_mut().zip(&mut times) {
            *best = best.min(job.seconds());
        }
    }
    times
}

/// The same for a known number of jobs.
pub fn race<const N: usize>(jobs: &mut [Job; N]) -> [f64; N] {
    best_times(jobs).try_into().unwrap()
}

/// The path of another `calculist` to compare this one with.
pub fn older_build() -> Option<String> {
    std::env::var("CALCULIST_OLDER").ok()
}

pub fn scratch_file(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    path
}

/// The programs in `benches/workloads`, each with its name and its answer.
pub fn workloads() -> Vec<(String, PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads");
    let mut paths: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "cl"));
    paths.sort();
    let describe = |path: PathBuf| {
        let answer = std::fs::read_to_string(path.with_extension("out")).unwrap();
        (path.file_stem().unwrap().to_string_lossy().into_owned(), path, answer)
    };
    paths.into_iter().map(describe).collect()
}

//! Carries out the `--do` commands of `--batch` and `--snapshot`.

use super::Verdict;
use super::camera::Camera;
use super::streams::Streams;
use crate::batch::Batch;
use crate::command::{Command, Task};
use crate::debugger::{Order, Stride};
use crate::diagnostic::Diagnostic;
use crate::inspect::RunState;
use crate::present::narration;
use crate::session::Console;
use crate::text::{Sources, visible};
use crate::timeline::Direction;

/// The columns that the sentence under a slide may take.
const SENTENCE_ROOM: usize = 240;

pub struct Unattended<'a> {
    batch: Batch,
    camera: Option<Camera>,
    prints_answers: bool,
    streams: &'a mut Streams,
    verdict: Verdict,
    is_done: bool,
}

/// Whether `command` only prepares for others, and so has no screen of its own in a film.
fn sets_the_scene(command: &Command) -> bool {
    match command {
        Command::Task(Task::Run(order)) => matches!(
            order,
            Order::Break(..) | Order::Toggle(_) | Order::Delete(_) | Order::Watch(_) | Order::TailCalls(_)
        ),
        _ => true,
    }
}

impl<'a> Unattended<'a> {
    pub fn new(batch: Batch, camera: Option<Camera>, prints_answers: bool, streams: &'a mut Streams) -> Self {
        Self { batch, camera, prints_answers, streams, verdict: Verdict::Success, is_done: false }
    }

    pub fn run(mut self, commands: &[Command]) -> Verdict {
        let is_filming = self.camera.as_ref().is_some_and(Camera::is_filming);
        for (index, command) in commands.iter().enumerate() {
            if is_filming && let Command::Task(Task::Run(Order::Move(stride, direction, count))) = command {
                self.film_moves(*stride, *direction, *count);
            } else {
                let clop = self.clop();
                let answer = self.answer(command);
                let is_last = index + 1 == commands.len();
                if is_filming && answer.is_some() && (is_last || !sets_the_scene(command)) {
                    // An answer of one line, such as that of `print`, says more than the narration.
                    self.take_screen(answer.filter(|text| text.lines().count() == 1 && self.clop() == clop));
                }
            }
            if self.is_done {
                break;
            }
        }
        if is_filming && self.camera.as_ref().is_some_and(|camera| camera.screens() == 0) {
            self.take_screen(None);
        }
        if let Some(camera) = &self.camera
            && let Err(error) = camera.write(&mut self.batch, self.streams)
        {
            self.fail(error);
        }
        self.verdict
    }

    fn clop(&self) -> u64 {
        self.batch.workspace().scene().situation.clop
    }

    /// Returns the answer, unless the command is refused or ends the work.
    fn answer(&mut self, command: &Command) -> Option<String> {
        let answer = self.batch.answer(command);
        if self.prints_answers {
            self.streams.write(&answer.text);
        }
        if let Some(camera) = &self.camera {
            camera.follow(&mut self.batch);
        }
        self.streams.flush();
        self.is_done |= answer.quits || self.streams.is_broken();
        if let Some(refusal) = answer.refusal {
            self.fail(refusal.without_place());
            return None;
        }
        if self.is_done { None } else { Some(answer.text) }
    }

    /// Moves one at a time, and stops where the whole move would have: at either end, or at an error.
    fn film_moves(&mut self, stride: Stride, direction: Direction, count: u64) {
        for _ in 0..count {
            let before = self.clop();
            let answer = self.answer(&Order::Move(stride, direction, 1).into());
            if answer.is_none() || self.clop() == before {
                return;
            }
            self.take_screen(None);
            let has_failed = self.batch.workspace().scene().situation.state == RunState::Failed;
            if self.is_done || has_failed && direction == Direction::Forward {
                return;
            }
        }
    }

    /// Without a `sentence`, the screen gets the narration of its moment.
    fn take_screen(&mut self, sentence: Option<String>) {
        let Some(camera) = &mut self.camera else { return };
        let sentence = sentence.unwrap_or_else(|| narration::sentence(&self.batch.workspace().scene(), SENTENCE_ROOM));
        if let Err(error) = camera.take(&mut self.batch, visible(sentence.trim_end()).into_owned()) {
            self.fail(error);
            self.is_done = true;
        }
    }

    fn fail(&mut self, error: Diagnostic) {
        self.streams.report(error, &Sources::default());
        self.verdict = Verdict::Failure;
    }
}

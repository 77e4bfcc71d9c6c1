//! Carries out a command that was typed or picked, and puts its answer on the screen.

use std::time::Duration;

use super::prompt::Prompt;
use super::{App, Host, Repainter};
use crate::command::table::{Entry, Supply};
use crate::command::{Command, Pane, Task};
use crate::debugger::{Order, Reason, Refusal, Spot, Stride, Topic, refuse};
use crate::inspect::RunState;
use crate::present::Link;
use crate::timeline::Direction;
use crate::workspace::{Choice, Reply, Response};

impl App {
    /// Carries out a command given with `--do`, and tells whether the next may follow.
    pub(super) fn begin_with(&mut self, command: &Command, host: &mut dyn Host) -> bool {
        if self.screen.page.as_ref().is_some_and(|page| !page.is_menu()) || matches!(command, Command::Task(_)) {
            self.screen.clear_page();
        }
        let outcome = match command {
            Command::Ask(entry) => Err(entry.misuse()),
            _ => self.perform(command, host),
        };
        if let Err(refusal) = &outcome {
            self.screen.complain(refusal);
        }
        outcome.is_ok() && self.screen.question.is_none()
    }

    pub(super) fn perform(&mut self, command: &Command, host: &mut dyn Host) -> Result<(), Refusal> {
        match command {
            Command::Ask(entry) => self.ask(entry, host),
            Command::Task(Task::Run(Order::Why(None))) if self.topic_at_cursor().is_some() => {
                self.perform(&Order::Why(self.topic_at_cursor()).into(), host)
            }
            Command::Screen(command) => self.screen.execute(command, &self.workspace).map(drop),
            Command::Task(task) => {
                match task {
                    Task::Run(Order::Move(Stride::Continue, ..)) => self.stride = (Stride::Step, Direction::Forward),
                    Task::Run(Order::Move(stride, direction, _)) => self.stride = (*stride, *direction),
                    _ => {}
                }
                let response = self.workspace.execute(task, &mut Repainter { screen: &mut self.screen, host })?;
                self.take(response)?;
                if matches!(task, Task::Run(Order::Move(..) | Order::Goto(_) | Order::Input(_))) {
                    self.ask_for_input_if_due();
                }
                Ok(())
            }
        }
    }

    fn take(&mut self, Response { reply, question, failure }: Response) -> Result<(), Refusal> {
        self.wants_to_quit |= matches!(reply, Reply::Quit);
        self.screen.show(reply, &self.workspace);
        if question.is_some() {
            self.screen.question = question;
            self.screen.is_playing = false;
        }
        // The command was carried out, so its line need not stay at the prompt.
        if let Some(failure) = failure {
            self.screen.complain(&failure);
        }
        Ok(())
    }

    pub(super) fn answer_question(&mut self, choice: Choice, host: &mut dyn Host) -> Result<(), Refusal> {
        let Some(question) = self.screen.question.take() else { return Ok(()) };
        let response = self.workspace.answer(question, choice, &mut Repainter { screen: &mut self.screen, host })?;
        self.take(response)
    }

    fn topic_at_cursor(&self) -> Option<Topic> {
        self.screen.page.as_ref().map_or(self.screen.panes.link(), |page| page.link()).and_then(Link::topic)
    }

    /// Takes the argument from the cursor, or opens the prompt for it.
    fn ask(&mut self, entry: &'static Entry, host: &mut dyn Host) -> Result<(), Refusal> {
        let panes = &self.screen.panes;
        let scene = self.workspace.scene();
        let order = match (entry.supply, self.topic_at_cursor()) {
            (Supply::Spot, _) if panes.focus() == Pane::Code => {
                let address = panes.code_cursor().or(scene.moment.program_counter());
                Order::Toggle(Spot::Address(address.ok_or_else(|| refuse("no instruction is next"))?))
            }
            (Supply::Spot, _) => Order::Toggle(self.line_spot(panes.line_of_interest(&scene))),
            (Supply::Place(order), Some(topic)) => order(topic),
            _ => {
                let prompt = if entry.name == ">" {
                    Prompt::new('>', "")
                } else {
                    Prompt::new(':', &format!("{} ", entry.name))
                };
                self.screen.prompt = Some(prompt);
                return Ok(());
            }
        };
        self.perform(&order.into(), host)
    }

    pub(super) fn follow_link(&mut self, link: Link, host: &mut dyn Host) -> Result<(), Refusal> {
        let command: Command = match link {
            Link::Clop(clop) | Link::Call { clop, .. } | Link::Why { clop, .. } => Order::Goto(clop).into(),
            Link::Frame(depth) if depth == self.workspace.scene().moment.selected() => Order::Inspect(None).into(),
            Link::Frame(depth) => Order::Select(depth).into(),
            Link::Place(place) => Order::Inspect(Some(Topic::Picked(place))).into(),
            Link::Part { topic, .. } | Link::Topic(topic) => Order::Inspect(Some(topic)).into(),
            Link::Example(name) => Task::Example(name.to_owned()).into(),
        };
        self.perform(&command, host)
    }

    pub(super) fn line_spot(&self, line: usize) -> Spot {
        Spot::Line(Some(self.screen.panes.shown_source(&self.workspace.scene()).1.name.clone()), line)
    }

    /// The document follows the editor key by key, so that it always holds the latest work.
    pub(super) fn take_edits(&mut self) {
        if let Some(editor) = &self.screen.editor {
            self.workspace.set_text(editor.text());
        }
        self.screen.title = self.workspace.title();
    }

    pub(super) fn leave_editor(&mut self) -> Result<(), Refusal> {
        let reply = self.workspace.compile()?;
        self.screen.editor = None;
        self.take(reply.into())
    }

    /// Looks whether another editor has changed the file, and tells whether the screen has changed.
    pub(super) fn watch_disk(&mut self) -> bool {
        if self.screen.question.is_some() {
            return false;
        }
        let Some(news) = self.workspace.watch_disk() else { return false };
        if let Err(refusal) = news.and_then(|response| self.take(response)) {
            self.screen.complain(&refusal);
        }
        true
    }

    /// Whether the report on the screen is still to be filled in.
    pub(super) fn has_unfinished_report(&self) -> bool {
        let is_shown = self.screen.page.as_ref().is_some_and(|page| page.is_report());
        is_shown && self.workspace.scene().report.is_some_and(|report| !report.is_finished())
    }

    /// Fills the report in, until it is whole or the user does something.
    pub(super) fn continue_report(&mut self, host: &mut dyn Host) {
        self.workspace.continue_report(&mut Repainter { screen: &mut self.screen, host });
        if let Some(page) = &mut self.screen.page {
            page.invalidate();
        }
    }

    /// How long until the next step of `play`.
    pub(super) fn beat(&self) -> Option<Duration> {
        if self.screen.is_playing && !self.is_asking_for_input() {
            Some(Duration::from_secs(1) / self.screen.rate as u32)
        } else {
            None
        }
    }

    /// One step of `play`, which stops at either end and at an error. Begun at an end, it plays from the start.
    pub(super) fn play_on(&mut self, host: &mut dyn Host) {
        let before = self.workspace.scene().situation;
        if before.clop == before.start {
            self.stride.1 = Direction::Forward;
        }
        let (stride, direction) = self.stride;
        let starts_again = before.is_over && direction == Direction::Forward;
        let order = if starts_again { Order::Goto(before.start) } else { Order::Move(stride, direction, 1) };
        if let Err(refusal) = self.perform(&order.into(), host) {
            self.screen.complain(&refusal);
        }
        let scene = self.workspace.scene();
        let now = &scene.situation;
        let is_at_end = match direction {
            Direction::Back => now.clop == now.start,
            Direction::Forward => now.is_over || now.state == RunState::Failed,
        };
        if is_at_end || *scene.reason == Reason::Interrupted {
            self.screen.is_playing = false;
        }
    }
}

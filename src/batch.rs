//! The debugger with nobody at the keys: for `--batch`, `--snapshot` and the library.
//!
//! Answers come from the workspace, as text. A screen is only kept in step, in case a picture of it is asked for.

use ratatui::buffer::Buffer;

use crate::command::{Command, ScreenCommand, Task};
use crate::debugger::{Order, Patient, Refusal, refuse};
use crate::diagnostic::Diagnostic;
use crate::session::Settings;
use crate::text::visible;
use crate::timeline::Direction;
use crate::tui::{Look, Screen};
use crate::workspace::{Choice, Document, Reply, Response, Workspace};

#[derive(Debug, Default)]
pub struct BatchAnswer {
    /// What the program printed on the way, then the answer.
    pub text: String,
    pub refusal: Option<Refusal>,
    pub quits: bool,
}

#[derive(Debug)]
pub struct Batch {
    workspace: Workspace,
    screen: Screen,
}

impl Batch {
    /// Without a document, the screen offers the examples.
    pub fn new(document: Option<Document>, settings: &Settings, look: Look) -> Result<Self, Diagnostic> {
        let is_welcome = document.is_none();
        let workspace = Workspace::new(document.unwrap_or_else(Document::empty), settings)?;
        Ok(Self { screen: Screen::new(look, &workspace, is_welcome)?, workspace })
    }

    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    pub fn render(&mut self, width: u16, height: u16) -> Buffer {
        self.screen.prepare(&mut self.workspace, width, height);
        self.screen.render(&self.workspace.scene(), width, height)
    }

    pub fn answer(&mut self, command: &Command) -> BatchAnswer {
        if !matches!(command, Command::Screen(ScreenCommand::Theme(_) | ScreenCommand::Mouse(_))) {
            self.screen.clear_page();
        }
        let answer = match command {
            Command::Task(Task::Heap(None, expression)) => {
                self.answer_task(&Task::Heap(self.screen.chosen_heap_view(), expression.clone()))
            }
            Command::Task(task) => self.answer_task(task),
            Command::Screen(command) => {
                let said = self.screen.execute(command, &self.workspace);
                said.map(|said| BatchAnswer { text: plain_lines(&said), ..BatchAnswer::default() })
            }
            Command::Ask(entry) => Err(entry.misuse()),
        };
        let answer = answer.unwrap_or_else(|refusal| BatchAnswer { refusal: Some(refusal), ..BatchAnswer::default() });
        if let Some(refusal) = &answer.refusal {
            self.screen.complain(refusal);
        }
        answer
    }

    fn answer_task(&mut self, task: &Task) -> Result<BatchAnswer, Refusal> {
        let before = self.workspace.scene().situation;
        self.workspace.close_report();
        let Response { reply, question, mut failure } = self.workspace.execute(task, &mut Patient)?;
        if let Some(question) = question {
            failure = Some(refuse(question.text()).with_help("that needs an answer, which only the screen can take"));
            self.workspace.answer(question, Choice::Cancel, &mut Patient)?;
        }
        self.workspace.finish_report();
        let scene = self.workspace.scene();
        let mut text = String::new();
        if matches!(task, Task::Run(Order::Move(_, Direction::Forward, _) | Order::Goto(_) | Order::Input(_))) {
            let since = if before.clop > before.start { Some(before.clop) } else { None };
            text = plain_lines(&scene.moment.output_since(since));
        }
        text += &plain_lines(&reply.text(&scene));
        let quits = matches!(reply, Reply::Quit);
        if !matches!(reply, Reply::NeedsName(_)) {
            self.screen.show(reply, &self.workspace);
        }
        Ok(BatchAnswer { text, refusal: failure, quits })
    }
}

/// Each line ended, and with nothing in it that a terminal would obey.
fn plain_lines(text: &str) -> String {
    text.lines().map(|line| visible(&line.replace('\t', "    ")).into_owned() + "\n").collect()
}

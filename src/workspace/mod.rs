//! A debugger with the program that it runs, and the answers to commands. Knows nothing of screens.

mod document;
pub mod examples;
mod files;
mod question;
mod reply;

pub use document::{Document, cannot};
pub use question::{Choice, Question};
pub use reply::{Reply, Response};

use examples::Example;

use crate::command::help;
use crate::command::{Task, table};
use crate::debugger::{Answer, Debugger, Order, Pacer, Points, Refusal, Scene, UnfoldRequest, refuse};
use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::inspect::reports::NodeId;
use crate::inspect::reports::why::WhyRow;
use crate::present::{Listing, answers, notation, tail_calls};
use crate::session::{Session, Settings};

#[derive(Debug)]
pub struct Workspace {
    debugger: Debugger,
    /// `None` when it looks at one statement of the shell.
    document: Option<Document>,
    /// What to do once a name has been given and the program is saved.
    after_saving: Option<Task>,
    /// What `--dialect` said, which holds for every file that is opened.
    dialect_of_files: Option<Dialect>,
    dialect_of_examples: Dialect,
    /// The built-in example that the document began as.
    example: Option<&'static Example>,
}

impl Workspace {
    pub fn new(document: Document, settings: &Settings) -> Result<Self, Diagnostic> {
        Ok(Self::with(Debugger::new(&document.script(), settings)?, Some(document)))
    }

    /// For the statement that the shell has launched.
    pub fn attach(session: &mut Session, points: Points) -> Result<Self, Diagnostic> {
        Ok(Self::with(Debugger::attach(session, points)?, None))
    }

    fn with(debugger: Debugger, document: Option<Document>) -> Self {
        let dialect_of_files = debugger.settings().dialect;
        let dialect_of_examples = debugger.scene().dialect();
        Self { debugger, document, after_saving: None, dialect_of_files, dialect_of_examples, example: None }
    }

    pub fn scene(&self) -> Scene<'_> {
        self.debugger.scene()
    }

    pub fn settings(&self) -> &Settings {
        self.debugger.settings()
    }

    pub fn history_bytes(&self) -> usize {
        self.debugger.history_bytes()
    }

    pub fn take_points(&mut self) -> Points {
        self.debugger.take_points()
    }

    pub fn execute(&mut self, task: &Task, pacer: &mut dyn Pacer) -> Result<Response, Refusal> {
        if !matches!(task, Task::Save(_)) {
            self.after_saving = None;
        }
        match task {
            Task::Run(order) => self.run(order, pacer),
            Task::Heap(view, expression) => {
                let mut response = self.run(&Order::Heap(expression.clone()), pacer)?;
                if let Reply::Heap { view: shown, .. } = &mut response.reply {
                    *shown = *view;
                }
                Ok(response)
            }
            Task::Statements(text) => self.add_statements(text, pacer),
            Task::Save(path) => self.save(path.as_deref(), false, pacer),
            Task::Open(_) | Task::Example(_) | Task::Quit => self.leave_program(task, false),
            Task::Examples => Ok(Reply::Menu(self.menu()).into()),
            Task::SwitchDialect => self.switch_dialect(),
            Task::Help if self.is_blank() => Ok(Reply::Listing(help::listing(self.dialect_of_examples)).into()),
            Task::Help => Ok(Reply::Listing(help::listing(self.scene().dialect())).into()),
            Task::Explain(name) => Ok(Reply::Said(self.explain(name)?).into()),
        }
    }

    /// The examples to pick from.
    pub fn menu(&self) -> Listing {
        examples::menu(self.dialect_of_examples)
    }

    /// The examples that are opened from now on are in the other dialect.
    pub fn switch_examples(&mut self) {
        self.dialect_of_examples = self.dialect_of_examples.other();
    }

    /// Opens the example again in the other dialect, or if none is open, offers them in it.
    fn switch_dialect(&mut self) -> Result<Response, Refusal> {
        let Some(example) = self.example else {
            self.switch_examples();
            return Ok(Reply::Menu(self.menu()).into());
        };
        self.dialect_of_examples = self.scene().dialect().other();
        self.leave_program(&Task::Example(example.name().to_owned()), false)
    }

    /// A function of the program may have the name of a command or an instruction. Then both are explained.
    fn explain(&self, name: &str) -> Result<String, Refusal> {
        let function = self.scene().function(name.trim_end_matches('*'));
        let function = function.map(|(recursion, signature)| tail_calls::explanation(&recursion, signature));
        let other = table::named(name).map(table::Entry::summary).or(notation::explain(name));
        let meanings: Vec<String> = function.into_iter().chain(other).collect();
        if meanings.is_empty() {
            return Err(refuse(format!("`{name}` is no function, command, instruction or register")));
        }
        Ok(meanings.join("\n\n"))
    }

    fn run(&mut self, order: &Order, pacer: &mut dyn Pacer) -> Result<Response, Refusal> {
        let reply = match self.debugger.execute(order, pacer)? {
            Answer::Moved => return Ok(self.release_writes(Reply::Moved, None)),
            Answer::PointSet(point, caveat) => Reply::Said(answers::point_set(&point, caveat.as_ref())),
            Answer::PointDeleted(point) => Reply::Said(format!("{} is deleted.", answers::point(&point))),
            Answer::AllPointsDeleted => Reply::Said("All breakpoints and watches are deleted.".to_owned()),
            Answer::Value(topic, value) => Reply::Value(answers::topic(&topic), value),
            Answer::Heap(scope, graph) => Reply::Heap { scope, graph, view: None },
            Answer::Unfolded(unfolding) => Reply::Unfolded(unfolding),
            Answer::Report => Reply::Report,
            Answer::ReportChanged => Reply::ReportChanged,
            Answer::Displayed(displayed) => Reply::Said(answers::displayed(&displayed, Listing::WIDTH).text(0)),
        };
        Ok(reply.into())
    }

    /// Writes the files of the statements that the user has moved past. `consent` answers the question it may raise.
    fn release_writes(&mut self, reply: Reply, consent: Option<bool>) -> Response {
        let written = self.debugger.release_writes(consent);
        let failure = Diagnostic::first_of(written.failures, self.scene().sources());
        Response { reply, question: written.own_source.map(Question::OwnSource), failure }
    }

    pub fn prepare_unfolding(&mut self, request: UnfoldRequest) {
        self.debugger.prepare_unfolding(request);
    }

    pub fn continue_report(&mut self, pacer: &mut dyn Pacer) {
        self.debugger.continue_report(pacer);
    }

    pub fn finish_report(&mut self) {
        self.debugger.finish_report();
    }

    pub fn close_report(&mut self) {
        self.debugger.close_report();
    }

    pub fn open_why_row(&mut self, row: WhyRow, is_open: bool) {
        self.debugger.open_why_row(row, is_open);
    }

    pub fn explore_calls(&mut self, node: NodeId) {
        self.debugger.explore_calls(node);
    }
}

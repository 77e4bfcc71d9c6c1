//! The one plain sentence that says what the last step did.

mod instructions;
mod source;

use super::Debugger;
use super::event::Event;
use super::notation::micro_sentence;
use super::pause::Grain;
use super::search::Reason;
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::machine::{Change, Status, Value};
use crate::session::{Frame, Session};
use crate::text::{Span, brief, counted};

/// Characters of a value or of source text in a sentence.
const WIDTH: usize = 32;

/// What an instruction found. It is put into words beforehand, since the instruction may change it.
#[derive(Debug)]
pub(super) struct Before {
    pub address: CodeAddress,
    pub instruction: Instruction,
    pub frame: Option<Frame>,
    call: String,
    values: Vec<Value>,
    operands: Vec<String>,
}

impl Before {
    pub fn capture(session: &Session) -> Option<Self> {
        let (address, instruction) = session.machine.upcoming()?;
        let taken = instruction.takes();
        let values: Vec<Value> = session.machine.values_under(session.machine.registers().sp, taken).take(8).collect();
        let operands = values.iter().map(|value| session.value_text(*value, WIDTH)).collect();
        let frame = session.top_frame();
        let call = frame.map(|frame| session.call_text(frame, false, WIDTH / 2)).unwrap_or_default();
        Some(Self { address, instruction, frame, call, values, operands })
    }
}

/// An instruction that has just run, with the machine as it left it.
struct Teller<'a> {
    debugger: &'a Debugger,
    session: &'a Session,
    before: &'a Before,
    change: Option<Change>,
}

impl Teller<'_> {
    fn operand(&self, index: usize) -> &str {
        self.before.operands.get(index).map_or("", String::as_str)
    }

    fn top(&self) -> Value {
        self.session.machine.top_value()
    }

    fn result(&self) -> String {
        self.session.value_text(self.top(), WIDTH)
    }

    fn text(&self, span: Span) -> String {
        brief(self.session.sources.text(span), WIDTH + 8)
    }

    /// The call that is running now.
    fn call(&self) -> String {
        let frame = self.debugger.pause.frames.last().filter(|_| self.debugger.pause.frames.len() > 1);
        frame.map_or("the statement".to_owned(), |frame| {
            format!("`{}`", self.session.call_text(*frame, false, WIDTH / 2))
        })
    }
}

impl Debugger {
    /// Gives the pause its sentence, and marks the source that it is about.
    pub(super) fn narrate(&mut self, before: Option<&Before>) {
        let session = &self.timeline.session;

        let upcoming = self.pause.frames.last().and_then(|frame| self.span_of(frame.at));
        let (mut mark, mut returned) = (upcoming, None);
        let mut sentence = match (session.machine.status(), before) {
            (Status::Failed(_), _) => session
                .failure()
                .map(|error| format!("Error {}: {}", error.code, error.in_one_line()))
                .unwrap_or_default(),
            (Status::Halted, _) => {
                mark = None;
                self.ending()
            }
            (Status::Running, None) => self.beginning(),
            (Status::Running, Some(before)) => {
                let teller =
                    Teller { debugger: self, session, before, change: self.pause.journal.changes.last().copied() };
                let is_whole = !self.pause.is_inside_instruction();
                let event = Event::of(session, (before.address, before.instruction)).filter(|_| is_whole);
                let routine = session.program.info.routine_at(before.address);
                mark = match event {
                    Some(Event::Loop) => routine.and_then(|routine| self.span_of(routine.code.start)),
                    Some(Event::Return) => self.pause.frames.last().and_then(|frame| self.span_of(frame.at.offset(-1))),
                    None if matches!(self.pause.reason, Reason::Breakpoint(_)) => upcoming,
                    None => self.call_ahead().or(self.span_of(before.address)),
                    _ => self.span_of(before.address),
                };
                returned = (event == Some(Event::Return)).then(|| (before.call.clone(), teller.result()));
                self.tell(&teller, event)
            }
        };
        if let Some(collection) =
            session.machine.last_collection().filter(|_| self.has_collected() && !self.timeline.has_failed())
        {
            let (freed, live) = (counted(collection.freed as u64, "word"), counted(collection.live as u64, "word"));
            sentence = format!("The garbage collector freed {freed} and kept {live}. {sentence}");
        }
        let lead = match &self.pause.reason {
            Reason::Arrived => String::new(),
            Reason::Interrupted => "Paused.".to_owned(),
            Reason::Breakpoint(number) => {
                let is_on_other_line =
                    |(done, next): (Span, Span)| session.sources.place(done) != session.sources.place(next);
                let is_call = before
                    .is_some_and(|before| matches!(before.instruction.operation, Operation::Start | Operation::Jump));
                if !is_call && mark.zip(upcoming).is_some_and(is_on_other_line) {
                    mark = upcoming;
                }
                format!("Breakpoint {number}.")
            }
            Reason::Watch { number, name, .. } if sentence.contains(&format!(" in `{name}`, ")) => {
                format!("Watch {number}.")
            }
            Reason::Watch { number, name, how } => format!("Watch {number}: `{name}` {how}."),
            Reason::Caught(_, sentence) => sentence.clone(),
            Reason::Origin(_, target) => format!("This step wrote `{target}`."),
        };
        let sentence = format!("{lead} {sentence}").trim().to_owned();
        (self.pause.sentence, self.pause.mark, self.pause.returned) = (sentence, mark, returned);
    }

    fn tell(&self, teller: &Teller<'_>, event: Option<Event>) -> String {
        let trace = self.pause.trace.as_ref().filter(|_| self.pause.grain == Grain::Micro);
        let micro = trace.and_then(|trace| trace.steps.get((trace.done - trace.skipped - 1) as usize));
        match (micro, event) {
            (Some(micro), _) => micro_sentence(micro),
            (_, Some(event)) if self.pause.grain == Grain::Source => teller.event(event),
            _ => match (&self.pause.reason, self.call_ahead()) {
                (Reason::Breakpoint(_), _) => match self.timeline.statement() {
                    Some(statement) if self.pause.frames.len() == 1 && !statement.run.launch.is_assembly => {
                        format!("The run is in the statement `{};`.", teller.text(statement.run.span))
                    }
                    _ => format!("The run is in {}.", teller.call()),
                },
                (Reason::Arrived, Some(call)) => format!("The call `{}` is about to be made.", teller.text(call)),
                _ => teller.instruction(),
            },
        }
    }

    /// The call that the next instruction makes, for someone who is following the source.
    fn call_ahead(&self) -> Option<Span> {
        let (address, _) = self.timeline.machine().upcoming().filter(|_| self.pause.grain == Grain::Source)?;
        self.call_at(address).map(|call| call.span)
    }

    /// Whether the collector ran during the last step. It runs before a clop, not in one.
    pub(super) fn has_collected(&self) -> bool {
        let collection = self.timeline.machine().last_collection();
        collection.is_some_and(|collection| {
            let since =
                if self.pause.grain == Grain::Micro { self.position.saturating_sub(1) } else { self.pause.since };
            (since..self.position).contains(&collection.clop)
        })
    }

    fn beginning(&self) -> String {
        let session = &self.timeline.session;
        let next = match self.timeline.statement() {
            Some(statement) if !statement.run.launch.is_assembly => {
                format!("Next is `{};`.", brief(session.sources.text(statement.run.span), 60))
            }
            _ => "Next is the assembly program's first instruction.".to_owned(),
        };
        match self.timeline.transcript.error_at(self.position) {
            Some(error) => format!("A statement was skipped, for {error}. {next}"),
            None if self.position == self.timeline.start() => format!("This is the start. {next}"),
            None => format!("The statement has ended. {next}"),
        }
    }

    fn ending(&self) -> String {
        let errors = self.timeline.session.failures;
        match self.timeline.transcript.error_at(self.position) {
            Some(error) => format!("The program has ended, with {error}."),
            None if self.timeline.statements().iter().all(|statement| statement.run.is_declaration) => {
                "There is nothing to run yet. A query such as `^1+2;` would be.".to_owned()
            }
            None if errors > 0 => format!("The program has ended, after {}.", counted(errors, "error")),
            None => match self.last_printed() {
                Some(line) => format!("The program has ended. The last line it printed is `{}`.", brief(line, 60)),
                None => "The program has ended.".to_owned(),
            },
        }
    }
}

//! The timeline, steps, breakpoints, and plain-data views of a run. Knows nothing of terminals.

mod births;
mod checkpoints;
pub mod command;
pub mod document;
mod event;
pub mod examples;
mod moves;
mod narration;
mod notation;
mod outline;
mod pace;
mod pause;
mod points;
pub mod reports;
mod search;
mod switch;
pub mod table;
mod target;
mod timeline;
mod transcript;
mod traps;
pub mod views;

#[cfg(test)]
mod tests;

use std::rc::Rc;

use command::Order;
pub use notation::explain;
pub use outline::{Notes, Outline};
use pace::Pace;
pub use pace::{Pacer, Progress};
pub use pause::Grain;
use pause::{Pause, Replaced};
pub use points::Points;
use reports::Report;
use rustc_hash::FxHashMap;
use search::Stop;
use timeline::Timeline;

use crate::diagnostic::{Code, Diagnostic};
use crate::machine::{MemoryRefused, Value};
use crate::session::{Frame, Script, Session, Settings, WriteReport};
use crate::syntax::tree::{Expression, ExpressionKind};
use crate::text::{Source, SourceId, Sources};

/// Why a command was not carried out. Its span, if it has one, is in text that is not kept.
pub type Refusal = Diagnostic;

pub fn refuse(message: impl Into<String>) -> Refusal {
    Diagnostic::new(Code::Usage, message)
}

impl From<MemoryRefused> for Diagnostic {
    fn from(refusal: MemoryRefused) -> Self {
        Diagnostic::new(Code::OutOfMemory, refusal.to_string())
    }
}

fn parse_expression(text: &str) -> Result<Expression, Refusal> {
    let mut sources = Sources::default();
    let source = sources.add("", text.trim_start_matches('^').into());
    crate::syntax::parse_expression(&sources, source)
}

#[derive(Debug)]
pub enum Answer {
    /// The run is at another moment, or another frame is selected.
    Moved,
    Said(String),
    Report(Report),
}

#[derive(Debug)]
pub struct Debugger {
    /// The session before the run, from which a timeline is forked.
    origin: Session,
    timeline: Timeline,
    /// Set by `tailopt`, which overrules the program's own `!tailOpt`.
    tail_calls: Option<bool>,
    source: SourceId,
    outline: Outline,
    /// The clop that the user is at. During a command the machine may be elsewhere.
    position: u64,
    pause: Pause,
    /// Of the selected frame.
    depth: usize,
    points: Points,
    armed: traps::Armed,
    /// By the clop of the tail call.
    replaced: FxHashMap<u64, Replaced>,
}

impl Debugger {
    /// Paused before the first statement of `script` that runs code.
    pub fn new(script: &Script, settings: &Settings) -> Result<Self, MemoryRefused> {
        let mut origin = Session::new(settings)?;
        origin.start_recording();
        Self::begin(origin, script, None)
    }

    fn begin(mut origin: Session, script: &Script, tail_calls: Option<bool>) -> Result<Self, MemoryRefused> {
        let source = origin.load(script);
        let outline = Outline::of_script(script, &origin.settings)?;
        Self::with(origin, source, outline, tail_calls)
    }

    /// Paused before the statement that `session` has launched. The session itself is not moved on.
    pub fn attach(session: &mut Session, points: Points) -> Result<Self, MemoryRefused> {
        let source = session.current_run().map(|run| run.span.source).unwrap_or_default();
        let mut origin = session.fork()?;
        origin.stop_reading();
        origin.failures = 0;
        let outline = Outline::of_session(origin.fork()?, Vec::new());
        Ok(Self { points, ..Self::with(origin, source, outline, None)? })
    }

    fn with(
        mut origin: Session,
        source: SourceId,
        outline: Outline,
        tail_calls: Option<bool>,
    ) -> Result<Self, MemoryRefused> {
        let timeline = Timeline::new(&mut origin, tail_calls)?;
        let (pause, points, armed, replaced) = Default::default();
        let mut debugger = Self {
            origin,
            timeline,
            tail_calls,
            source,
            outline,
            position: 0,
            pause,
            depth: 0,
            points,
            armed,
            replaced,
        };
        debugger.timeline.scout();
        debugger.arrive(Stop::at(0), Grain::Source);
        Ok(debugger)
    }

    /// Writes the files of the statements that the user has moved past. `consent` answers a question it has raised.
    pub fn release_writes(&self, consent: Option<bool>) -> WriteReport {
        let passed = match self.timeline.statement() {
            _ if self.timeline.is_over() => u64::MAX,
            Some(statement) if self.position > self.timeline.start() => statement.run.number,
            _ => 0,
        };
        self.timeline.session.release_writes(passed, consent)
    }

    /// Starts again with an edited program. Breakpoints follow their lines.
    pub fn reload(&mut self, script: &Script) -> Result<(), MemoryRefused> {
        self.replace_program(script, false)
    }

    /// Takes `script`, which is the same program under another name, and comes back to the same moment.
    pub fn rename(&mut self, script: &Script, pacer: &mut dyn Pacer) -> Result<(), MemoryRefused> {
        let (position, grain) = (self.position, self.pause.grain);
        self.replace_program(script, true)?;
        let stop = self.reach(position, false, &mut Pace::new(pacer));
        self.arrive(stop, grain);
        Ok(())
    }

    fn replace_program(&mut self, script: &Script, continues: bool) -> Result<(), MemoryRefused> {
        let mut origin = Session::new(self.settings())?;
        if continues {
            origin.share_record_of(&self.origin)
        } else {
            origin.start_recording()
        }
        let old = std::mem::replace(self, Self::begin(origin, script, self.tail_calls)?);
        let lines = document::line_map(&old.main_source().text, &script.text);
        let name = old.main_source().name.clone();
        self.points = old.points;
        self.points.follow_lines(&name, &script.name, |line| *lines.get(line.checked_sub(1)?)?);
        Ok(())
    }

    /// Takes `script`, which is the program with statements added at the byte `offset`, and pauses before the first
    /// of those that runs code. What came before reads the same files and writes none again.
    pub fn extend(&mut self, script: &Script, offset: usize, pacer: &mut dyn Pacer) -> Result<(), MemoryRefused> {
        self.replace_program(script, true)?;
        let (source, pace) = (self.source, &mut Pace::new(pacer));
        let is_added = |run: &crate::session::Run| {
            run.span.source == source && run.span.start as usize >= offset && !run.is_declaration
        };
        let mut reason = search::Reason::Arrived;
        while !self.timeline.is_over() && !self.timeline.statement().is_some_and(|statement| is_added(&statement.run)) {
            if self.timeline.has_failed() {
                self.timeline.resume();
                continue;
            }
            reason = self.search_on(search::Aim::StatementEnd, 1, pace).reason;
            if reason == search::Reason::Interrupted {
                break;
            }
        }
        let stop = Stop { clop: self.timeline.now(), reason };
        self.timeline.scout();
        self.arrive(stop, Grain::Source);
        Ok(())
    }

    pub fn settings(&self) -> &Settings {
        &self.origin.settings
    }

    pub fn main_source(&self) -> &Rc<Source> {
        self.timeline.session.sources.get(self.source)
    }

    pub fn main_source_id(&self) -> SourceId {
        self.source
    }

    pub fn sources(&self) -> &Sources {
        &self.timeline.session.sources
    }

    /// The whole program as it compiles, which knows of statements that the run has not reached.
    fn outline(&self) -> &Session {
        &self.outline.session
    }

    pub fn notes(&self, source: &str) -> &Notes {
        self.outline.notes(source)
    }

    /// Every name that the program defines, and those of the selected frame.
    pub fn names(&self) -> Vec<String> {
        let symbols = &self.outline().program.symbols;
        let routine = self.frame().map(|frame| self.timeline.session.routine_of(frame));
        let slots = routine.into_iter().flat_map(|routine| routine.parameters.iter().chain(&routine.locals));
        let labels = symbols.labels().into_iter().map(|(label, _)| label.to_string());
        slots.map(|slot| slot.name.to_string()).chain(symbols.names()).chain(labels).collect()
    }

    pub fn history_bytes(&self) -> usize {
        self.timeline.history_bytes()
    }

    fn is_assembly(&self) -> bool {
        self.timeline.statement().is_some_and(|statement| statement.run.launch.is_assembly)
    }

    /// The selected frame.
    fn frame(&self) -> Option<Frame> {
        self.pause.frames.get(self.depth).copied()
    }

    /// The selected frame, if it is a caller.
    fn waiting_frame(&self) -> Option<Frame> {
        self.frame().filter(|_| self.depth < self.innermost())
    }

    /// The depth of the innermost frame.
    fn innermost(&self) -> usize {
        self.pause.frames.len().saturating_sub(1)
    }

    pub fn select_frame(&mut self, depth: usize) {
        self.depth = depth.min(self.innermost());
        self.recall_replaced();
    }

    pub fn obey(&mut self, order: &Order, pacer: &mut dyn Pacer) -> Result<Answer, Refusal> {
        let pace = &mut Pace::new(pacer);

        match order {
            Order::Move(stride, direction, count) => self.travel(*stride, *direction, *count, pace),
            Order::Goto(clop) => {
                let stop = self.reach(*clop, false, pace);
                self.arrive(stop, Grain::Source);
            }
            Order::Up(_) if self.depth == 0 => return Err(refuse("this is the statement itself, which has no caller")),
            Order::Down(_) if self.depth == self.innermost() => return Err(refuse("this is the innermost frame")),
            Order::Up(count) => self.select_frame(self.depth.saturating_sub(*count as usize)),
            Order::Down(count) => self.select_frame(self.depth.saturating_add(*count as usize)),
            Order::Origin(target) => self.origin(target, pace)?,
            Order::TailCalls(on) => self.switch_tail_calls(on.unwrap_or(!self.are_tail_calls_on()), pace)?,
            Order::Break(spot, condition) => return self.add_breakpoint(spot, condition.as_deref()).map(Answer::Said),
            Order::Toggle(spot) => return self.toggle_breakpoint(spot).map(Answer::Said),
            Order::Delete(number) => return self.delete(*number).map(Answer::Said),
            Order::Watch(target) => return self.add_watch(target).map(Answer::Said),
            Order::Print(text) => return self.print(text).map(Answer::Said),
            Order::Breakpoints => return Ok(Answer::Report(self.list_points())),
            Order::Backtrace => return Ok(Answer::Report(self.backtrace())),
            Order::Calls => return self.report(Self::calls, pace),
            Order::Effects => return self.report(Self::effects, pace),
            Order::Profile { all } => return self.report(|debugger, pace| debugger.profile(*all, pace), pace),
            Order::Compare => return self.report(Self::compare, pace),
        }
        Ok(Answer::Moved)
    }

    /// Lets `make` take the machine anywhere, and then brings it back.
    fn report(
        &mut self,
        make: impl FnOnce(&mut Self, &mut Pace<'_>) -> Result<Report, Refusal>,
        pace: &mut Pace<'_>,
    ) -> Result<Answer, Refusal> {
        let depth = self.depth;
        let report = make(self, pace);
        self.come_back(depth);
        report.map(Answer::Report)
    }

    fn print(&mut self, text: &str) -> Result<String, Refusal> {
        let value = self.evaluate(&parse_expression(text)?, |session, value| session.value_text(value, 2000))?;
        Ok(format!("{} = {value}", text.trim_end_matches(';')))
    }

    /// Inside an instruction the stack is not fit to run on, so there the expression sees what the instruction found.
    fn evaluate<T>(&mut self, expression: &Expression, look: impl FnOnce(&Session, Value) -> T) -> Result<T, Refusal> {
        // A variable needs no code, so it can be read even when the stack is full or it holds a function.
        if let ExpressionKind::Variable(variable) = &expression.kind {
            let target = target::Target { text: String::new(), base: self.base(variable), path: Vec::new() };
            if let Some(location) = target.locate(&self.timeline.session, &mut Vec::new()) {
                return Ok(look(&self.timeline.session, location.value));
            }
        }
        let (frame, is_inside) = (self.frame(), self.pause.is_inside_instruction());
        if is_inside {
            self.timeline.seek_before(self.position);
        }
        let moment = self.timeline.moment();
        let session = &mut self.timeline.session;
        let outcome =
            session.compile_in(expression, frame, moment).and_then(|unit| session.evaluate(&unit, frame, look));
        if is_inside {
            self.come_back(self.depth);
        }
        outcome
    }
}

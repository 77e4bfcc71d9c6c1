//! Orders, breakpoints and the selected frame. Takes typed orders and gives typed answers, and knows nothing of
//! panes, themes or keys.

mod arrival;
mod forecast;
mod goal;
mod growth;
mod heap;
mod input;
mod inspection;
mod order;
mod outline;
mod points;
mod reload;
pub mod reports;
mod scene;
mod spots;
mod topics;
mod travel;
mod unfolding;
mod until;

#[cfg(test)]
mod tests;

use arrival::Position;
pub use forecast::{Forecast, Sample};
pub use heap::HeapScope;
use input::UnfinishedMove;
use inspection::OpenParts;
pub use inspection::{Displayed, InspectedValue, Inspection};
pub use order::{Answer, Caveat, Order, Reason, Spot, Stride, Topic};
pub use outline::{Notes, Outline};
pub use points::{Point, PointKind, Points};
use reports::Report;
use scene::Backdrop;
pub use scene::{Pacer, Patient, Scene};
use unfolding::PaneLines;
pub use unfolding::{UnfoldRequest, Unfolding, WHOLE_VALUE};

use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::inspect::Moment;
use crate::machine::MemoryRefused;
use crate::session::{Script, Session, Settings, WriteReport};
use crate::text::SourceId;
use crate::timeline::{Grain, Pace, Timeline};

/// Why an order was not carried out. Its span, if it has one, is in text that is not kept.
pub type Refusal = Diagnostic;

pub fn refuse(message: impl Into<String>) -> Refusal {
    Diagnostic::new(ErrorCode::Usage, message)
}

impl From<MemoryRefused> for Diagnostic {
    fn from(refusal: MemoryRefused) -> Self {
        Diagnostic::new(ErrorCode::OutOfMemory, refusal.to_string())
    }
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
    position: Position,
    unfinished_move: Option<UnfinishedMove>,
    points: Points,
    report: Option<Report>,
    forecast: Forecast,
    displays: Vec<Displayed>,
    open_parts: OpenParts,
}

impl Debugger {
    /// Paused before the first statement of `script` that runs code.
    pub fn new(script: &Script, settings: &Settings) -> Result<Self, MemoryRefused> {
        let mut origin = Session::new(settings)?;
        origin.start_recording();
        Self::load(origin, script, None)
    }

    /// Paused before the statement that `session` has launched. The session itself is not moved on.
    pub fn attach(session: &mut Session, points: Points) -> Result<Self, MemoryRefused> {
        let source = session.current_run().map(|run| run.span.source).unwrap_or_default();
        let mut origin = session.fork()?;
        origin.stop_reading();
        let outline = Outline::of_session(origin.fork()?, Vec::new());
        let mut timeline = Timeline::new(&mut origin, None)?;
        timeline.scout();
        Ok(Self { points, ..Self::begin(origin, timeline, source, outline, None) })
    }

    fn load(mut origin: Session, script: &Script, tail_calls: Option<bool>) -> Result<Self, MemoryRefused> {
        let source = origin.load(script);
        let mut timeline = Timeline::new(&mut origin, tail_calls)?;
        timeline.scout();
        let outline = Outline::of_run(script, &timeline)?;
        Ok(Self::begin(origin, timeline, source, outline, tail_calls))
    }

    fn begin(
        origin: Session,
        timeline: Timeline,
        source: SourceId,
        outline: Outline,
        tail_calls: Option<bool>,
    ) -> Self {
        let mut debugger = Self {
            origin,
            timeline,
            tail_calls,
            source,
            outline,
            position: Position::default(),
            unfinished_move: None,
            points: Points::default(),
            report: None,
            forecast: Forecast::default(),
            displays: Vec::new(),
            open_parts: OpenParts::default(),
        };
        debugger.arrive(0, Reason::Arrived, Grain::Source);
        debugger
    }

    pub fn settings(&self) -> &Settings {
        self.origin.settings()
    }

    pub fn history_bytes(&self) -> usize {
        self.timeline.history_bytes()
    }

    /// All that there is to show.
    pub fn scene(&self) -> Scene<'_> {
        Scene::new(self.moment(), self.position.reason(), self.backdrop())
            .with_displays(&self.displays)
            .with_report(self.report.as_ref())
            .with_unfolding(self.position.pane_lines().and_then(PaneLines::unfolding))
    }

    fn backdrop(&self) -> Backdrop<'_> {
        Backdrop { outline: &self.outline, points: &self.points, forecast: &self.forecast, source: self.source }
    }

    fn moment(&self) -> Moment<'_> {
        self.position.moment(&self.timeline)
    }

    /// The breakpoints and watches, for the debugger of a later statement.
    pub fn take_points(&mut self) -> Points {
        self.points.forget_cells();
        std::mem::take(&mut self.points)
    }

    /// Writes the files of the statements that the user has moved past. `consent` answers a question it has raised.
    pub fn release_writes(&self, consent: Option<bool>) -> WriteReport {
        self.timeline.release_writes(consent)
    }

    pub fn execute(&mut self, order: &Order, pacer: &mut dyn Pacer) -> Result<Answer, Refusal> {
        let selected = self.moment().selected();
        let innermost = self.moment().innermost();
        match order {
            Order::Move(..) | Order::Goto(_) => self.make_move(order, pacer),
            Order::Input(line) => self.give_line(line, pacer)?,
            Order::ForgetInput => self.forget_input(pacer)?,
            Order::Up(_) if selected == 0 => return Err(refuse("this is the statement itself, which has no caller")),
            Order::Down(_) if selected == innermost => return Err(refuse("this is the innermost frame")),
            Order::Up(count) => self.select_frame(selected.saturating_sub(*count as usize)),
            Order::Down(count) => self.select_frame(selected.saturating_add(*count as usize)),
            Order::Select(depth) => self.select_frame(*depth),
            Order::Origin(topic) => self.go_to_origin(topic, pacer)?,
            Order::Until(spot, direction) => self.run_until(spot, *direction, pacer)?,
            Order::TailCalls(on) => self.switch_tail_calls(on.unwrap_or(!self.timeline.are_tail_calls_on()), pacer)?,
            Order::Break(spot, condition) => return self.add_breakpoint(spot, condition.as_deref()),
            Order::Toggle(spot) => return self.toggle_breakpoint(spot),
            Order::Delete(number) => {
                self.displays.retain(|displayed| number.is_some_and(|number| number != displayed.number));
                return self.points.delete(*number);
            }
            Order::Display(topic) => return self.add_display(topic),
            Order::Inspect(topic) => return self.inspect(topic.as_ref()),
            Order::OpenPart { whole, part, is_open } => return Ok(self.open_part(whole, part, *is_open)),
            Order::Watch(topic) => return self.add_watch(topic),
            Order::Print(topic) => return self.print(topic),
            Order::Heap(expression) => return self.heap(expression.as_deref()),
            Order::Unfold => return self.unfold_statement().map(Answer::Unfolded),
            Order::Breakpoints
            | Order::Growth(_)
            | Order::Backtrace
            | Order::Calls
            | Order::Effects
            | Order::Profile { .. }
            | Order::Why(_)
            | Order::Compare => return self.open_report(order, pacer),
        }
        Ok(Answer::Moved)
    }

    /// Lends the timeline to long `work`, whose progress `pacer` is shown.
    fn paced<T>(&mut self, pacer: &mut dyn Pacer, work: impl FnOnce(&mut Timeline, &mut Pace<'_>) -> T) -> T {
        let backdrop =
            Backdrop { outline: &self.outline, points: &self.points, forecast: &self.forecast, source: self.source };
        let mut relay = scene::Relay { pacer, backdrop };
        work(&mut self.timeline, &mut Pace::new(&mut relay))
    }
}

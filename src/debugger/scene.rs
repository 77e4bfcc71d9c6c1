//! All that a front end can show, at a pause or in the middle of long work.

use std::rc::Rc;

use super::reports::Report;
use super::{Displayed, Forecast, Notes, Outline, Points, Reason, Unfolding};
use crate::dialect::Dialect;
use crate::inspect::{Moment, Pause, Recursion, Situation};
use crate::instruction::CodeAddress;
use crate::text::{Source, SourceId, Sources, Span};
use crate::timeline::{Onlooker, Progress, Timeline};

#[derive(Clone, Debug)]
pub struct Scene<'a> {
    pub moment: Moment<'a>,
    /// Where the user is. While a report fills in, the machine is elsewhere.
    pub situation: Situation,
    pub reason: &'a Reason,
    pub report: Option<&'a Report>,
    /// The lines that UNFOLD last asked for.
    pub unfolding: Option<&'a Unfolding>,
    pub displays: &'a [Displayed],
    pub forecast: &'a Forecast,
    outline: &'a Outline,
    points: &'a Points,
    source: SourceId,
}

/// What stays the same while the machine moves.
#[derive(Clone, Copy)]
pub(super) struct Backdrop<'a> {
    pub outline: &'a Outline,
    pub points: &'a Points,
    pub forecast: &'a Forecast,
    pub source: SourceId,
}

impl<'a> Scene<'a> {
    pub(super) fn new(moment: Moment<'a>, reason: &'a Reason, backdrop: Backdrop<'a>) -> Self {
        let Backdrop { outline, points, forecast, source } = backdrop;
        Self {
            moment,
            situation: moment.situation(),
            reason,
            report: None,
            unfolding: None,
            displays: &[],
            forecast,
            outline,
            points,
            source,
        }
    }

    pub(super) fn with_displays(self, displays: &'a [Displayed]) -> Self {
        Self { displays, ..self }
    }

    pub(super) fn with_report(self, report: Option<&'a Report>) -> Self {
        Self { report, ..self }
    }

    pub(super) fn with_unfolding(self, unfolding: Option<&'a Unfolding>) -> Self {
        Self { unfolding, ..self }
    }

    pub fn sources(&self) -> &'a Sources {
        self.moment.sources()
    }

    /// That of the whole program.
    pub fn dialect(&self) -> Dialect {
        self.outline.dialect()
    }

    pub fn main_source_id(&self) -> SourceId {
        self.source
    }

    pub fn main_source(&self) -> &'a Rc<Source> {
        self.sources().get(self.source)
    }

    /// What is known of the source with this name before it runs.
    pub fn notes(&self, source: &str) -> &'a Notes {
        self.outline.notes(source)
    }

    /// The most parameters that any of the program's first functions has.
    pub fn most_parameters(&self) -> usize {
        let routines = self.outline.program().info.routines().iter().take(1000);
        routines.map(|routine| routine.given().len()).max().unwrap_or(0)
    }

    pub fn source_named(&self, name: &str) -> Option<&'a Rc<Source>> {
        let code = self.outline.compiled_code();
        let sources = code.info().routines().iter().map(|routine| code.sources().get(routine.span.source));
        std::iter::once(self.main_source()).chain(sources).find(|source| source.name == name)
    }

    /// Where the program defines the function or the global with this name.
    pub fn definition(&self, name: &str) -> Option<(&'a Rc<Source>, Span)> {
        let span = self.outline.definition(name)?;
        Some((self.outline.compiled_code().sources().get(span.source), span))
    }

    /// The recursive calls of the function with this name, and its signature.
    pub fn function(&self, name: &str) -> Option<(Recursion, Option<&'a str>)> {
        self.outline.function(name)
    }

    /// The source that the selected frame is at.
    pub fn mark(&self) -> Option<Span> {
        self.moment.mark(matches!(self.reason, Reason::Breakpoint(_) | Reason::Reached { .. }))
    }

    /// The names of the selected frame, and every name that the program defines.
    pub fn names(&self) -> Vec<String> {
        let symbols = &self.outline.program().symbols;
        let slots = self.moment.slot_names().into_iter().map(|name| name.to_string());
        let labels = symbols.labels().into_iter().map(|(label, _)| label.to_string());
        slots.chain(symbols.names()).chain(labels).collect()
    }

    pub fn has_breakpoint_at(&self, address: CodeAddress) -> bool {
        self.points.all().iter().any(|point| point.stops_at(self.moment.compiled_code(), address))
    }

    /// The lines of the source with this name that have a breakpoint.
    pub fn breakpoint_lines(&self, source: &str) -> Vec<usize> {
        self.points.all().iter().filter_map(|point| point.line_in(self.outline, source)).collect()
    }
}

/// Whoever waits for long work.
pub trait Pacer {
    /// Returns whether the work should go on. The scene shows where it has got to.
    fn proceed(&mut self, scene: &Scene<'_>, progress: Progress) -> bool;

    /// Whether there is something more urgent than filling a report in, such as a key to answer.
    fn is_wanted_elsewhere(&mut self) -> bool {
        false
    }
}

/// Waits for as long as it takes.
#[derive(Debug)]
pub struct Patient;

impl Pacer for Patient {
    fn proceed(&mut self, _scene: &Scene<'_>, _progress: Progress) -> bool {
        true
    }
}

/// Makes a scene of the timeline in the middle of its work, for a pacer.
pub(super) struct Relay<'a> {
    pub pacer: &'a mut dyn Pacer,
    pub backdrop: Backdrop<'a>,
}

impl Onlooker for Relay<'_> {
    fn proceed(&mut self, timeline: &Timeline, progress: Progress) -> bool {
        let pause = Pause::glimpse(timeline);
        let moment = Moment::new(timeline, &pause, pause.innermost());
        self.pacer.proceed(&Scene::new(moment, &Reason::Arrived, self.backdrop), progress)
    }
}

//! Answers that take more than a line. One that needs a pass over the run opens at once, and fills in as that goes on.

mod calls;
mod compare;
mod effects;
mod hits;
mod profile;
mod why;

use std::time::{Duration, Instant};

pub use calls::CallsSurvey;
pub use compare::{CompareSurvey, TrialState};
pub use effects::EffectsSurvey;
pub use hits::{HitsSurvey, PointHits};
pub use profile::ProfileSurvey;
pub use why::{WhyChain, WhySurvey};

use super::{Answer, Debugger, Inspection, Order, Pacer, Refusal, Scene, refuse};
use crate::inspect::growth::Curve;
use crate::inspect::reports::{Backtrace, NodeId, Subject};
use crate::inspect::{Moment, Pause};
use crate::timeline::{Progress, Timeline, Work};

/// How long a report is worked on before it is first shown, and between two showings.
const FIRST_SHOWING: Duration = Duration::from_millis(30);
const PERIOD: Duration = Duration::from_millis(100);

/// A pass over the run that can be left and taken up again.
trait Survey {
    /// Does a few milliseconds of work. It may leave the machine anywhere.
    fn advance(&mut self, timeline: &mut Timeline);

    /// Makes what has been found ready to be shown.
    fn publish(&mut self, timeline: &mut Timeline);

    /// The same for a screen, which must not wait long. What is left keeps it from being finished.
    fn publish_some(&mut self, timeline: &mut Timeline) {
        self.publish(timeline);
    }

    fn is_finished(&self) -> bool;

    /// Whether it has more use as it is than after an unbounded wait.
    fn has_run_long(&self) -> bool {
        false
    }
}

#[derive(Debug)]
pub enum Report {
    Points(HitsSurvey),
    Backtrace(Backtrace),
    Inspection(Inspection),
    Calls(CallsSurvey),
    Effects(EffectsSurvey),
    Profile(ProfileSurvey),
    Comparison(Box<CompareSurvey>),
    Why(WhySurvey),
    Growth(Vec<Curve>),
}

impl Report {
    fn survey(&mut self) -> Option<&mut dyn Survey> {
        match self {
            Report::Calls(survey) => Some(survey),
            Report::Effects(survey) => Some(survey),
            Report::Profile(survey) => Some(survey),
            Report::Points(survey) => Some(survey),
            Report::Comparison(survey) => Some(survey.as_mut()),
            Report::Why(survey) => Some(survey),
            Report::Backtrace(_) | Report::Inspection(_) | Report::Growth(_) => None,
        }
    }

    pub fn is_finished(&self) -> bool {
        match self {
            Report::Calls(survey) => survey.is_finished(),
            Report::Effects(survey) => survey.is_finished(),
            Report::Profile(survey) => survey.is_finished(),
            Report::Points(survey) => survey.is_finished(),
            Report::Comparison(survey) => survey.is_finished(),
            Report::Why(survey) => survey.is_finished(),
            Report::Backtrace(_) | Report::Inspection(_) | Report::Growth(_) => true,
        }
    }
}

impl Debugger {
    pub(super) fn open_report(&mut self, order: &Order, pacer: &mut dyn Pacer) -> Result<Answer, Refusal> {
        let position = self.position.clop();
        let report = match order {
            Order::Calls => Report::Calls(CallsSurvey::new(self.subject()?, position, &self.timeline)),
            Order::Effects => Report::Effects(EffectsSurvey::new(position, &mut self.timeline)),
            Order::Profile { all } => {
                let subject = self.subject()?;
                let declaration_clops = self.timeline.start() - self.origin.machine().clops();
                Report::Profile(if *all {
                    ProfileSurvey::of_program(declaration_clops, &mut self.timeline)
                } else {
                    ProfileSurvey::of_statement(subject)
                })
            }
            Order::Growth(text) => Report::Growth(self.measure_growth(text, pacer)?),
            Order::Compare => Report::Comparison(Box::new(self.compare()?)),
            Order::Why(topic) => Report::Why(self.ask_why(topic.as_ref())?),
            Order::Backtrace => Report::Backtrace(Backtrace::of(&self.moment())),
            _ => Report::Points(HitsSurvey::new(&self.points, position, &mut self.timeline)),
        };
        self.report = Some(report);
        self.work_briefly();
        Ok(Answer::Report)
    }

    pub fn close_report(&mut self) {
        self.report = None;
    }

    /// Lists the calls that a gap or an unexplored statement of the open call tree stands for.
    pub fn explore_calls(&mut self, node: NodeId) {
        if let Some(Report::Calls(survey)) = &mut self.report {
            survey.explore(node);
            self.work_briefly();
        }
    }

    fn work_briefly(&mut self) {
        let deadline = Instant::now() + FIRST_SHOWING;
        let Some(survey) = self.report.as_mut().and_then(Report::survey) else { return };
        while !survey.is_finished() && Instant::now() < deadline {
            survey.advance(&mut self.timeline);
        }
        survey.publish_some(&mut self.timeline);
        self.come_back();
    }

    /// Fills the open report in, and shows it to `pacer` as it grows, until it is whole or the pacer has other work.
    pub fn continue_report(&mut self, pacer: &mut dyn Pacer) {
        let situation = self.moment().situation();
        let mut due = Instant::now() + PERIOD;
        while let Some(survey) = self.report.as_mut().and_then(Report::survey) {
            survey.advance(&mut self.timeline);
            let is_finished = survey.is_finished();
            if !is_finished && Instant::now() < due && !pacer.is_wanted_elsewhere() {
                continue;
            }
            let progress = Progress { work: Work::Reporting, clop: self.timeline.now() };
            survey.publish_some(&mut self.timeline);
            if is_finished || pacer.is_wanted_elsewhere() {
                break;
            }
            let pause = Pause::default();
            let moment = Moment::new(&self.timeline, &pause, 0);
            let mut scene = Scene::new(moment, self.position.reason(), self.backdrop());
            scene.situation = situation.clone();
            if !pacer.proceed(&scene.with_report(self.report.as_ref()), progress) {
                break;
            }
            due = Instant::now() + PERIOD;
        }
        self.come_back();
    }

    /// Fills the open report in with nobody watching. A call tree is left as it is if its statement runs on and on.
    pub fn finish_report(&mut self) {
        let Some(survey) = self.report.as_mut().and_then(Report::survey) else { return };
        while !survey.is_finished() && !survey.has_run_long() {
            survey.advance(&mut self.timeline);
        }
        survey.publish(&mut self.timeline);
        self.come_back();
    }

    pub(super) fn subject(&self) -> Result<Subject, Refusal> {
        Subject::present(&self.timeline)
            .ok_or_else(|| refuse("no statement has run yet").with_help("add a query, such as `> ^1+2;`"))
    }
}

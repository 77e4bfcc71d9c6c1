//! Makes a run at full speed stop for breakpoints and watches.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::Debugger;
use super::births::Births;
use super::pace::{Pace, Paced};
use super::points::Kind;
use super::search::Reason;
use super::target::{Base, Target};
use crate::compiler::Unit;
use crate::diagnostic::{Code, Diagnostic};
use crate::instruction::{CodeAddress, Type};
use crate::machine::{Address, Value};
use crate::session::Session;

/// A watched place as it was last seen.
#[derive(Debug)]
struct Sample {
    number: usize,
    /// Of the value, and of all that it leads to.
    digest: u64,
    text: String,
}

/// What a search for breakpoints has set up.
#[derive(Debug, Default)]
pub(super) struct Armed {
    /// The points that stop before each instruction, by index, and how many routines have been gone through.
    traps: FxHashMap<CodeAddress, Vec<usize>>,
    routines: usize,
    /// For the present statement, by point and the start of the routine.
    conditions: FxHashMap<(usize, CodeAddress), Unit>,
    samples: FxHashMap<String, Sample>,
    births: Option<Births>,
}

impl Debugger {
    pub(super) fn arm_points(&mut self, pace: &mut Pace<'_>) -> Paced {
        if let Some(statement) = self.timeline.statement().filter(|_| self.points.wants_hidden()) {
            let (mut births, here) = (Births::default(), self.timeline.now());
            self.timeline.seek(statement.start);
            while self.timeline.now() < here {
                births.step(&mut self.timeline);
                pace.step(self, self.timeline.now())?;
            }
            self.armed.births = Some(births);
        }
        self.arm_new_code();
        self.sample_watches();
        Ok(())
    }

    fn arm_new_code(&mut self) {
        let (session, armed) = (&mut self.timeline.session, &mut self.armed);
        let (routines, known) = (session.program.info.routines(), armed.traps.len());
        for routine in &routines[armed.routines..] {
            for (index, point) in self.points.all.iter().enumerate() {
                point
                    .addresses(session, routine)
                    .into_iter()
                    .for_each(|at| armed.traps.entry(at).or_default().push(index));
            }
        }
        armed.routines = routines.len();
        armed.conditions.clear();
        if armed.traps.len() > known {
            session.machine.code.set_traps(armed.traps.keys().copied().collect());
        }
    }

    /// Looks at every watched place, has the machine watch what they depend on, and tells of one that has changed.
    fn sample_watches(&mut self) -> Option<Reason> {
        let session = &self.timeline.session;
        let (mut addresses, mut changed) = (Vec::new(), None);
        for point in &self.points.all {
            let Kind::Watch(watched) = &point.kind else { continue };
            for target in expand(session, watched) {
                let new = sample(session, &target, point.number, &mut addresses);
                let old = self.armed.samples.get(&target.text);
                if let Some(old) = old.filter(|old| old.digest != new.digest && old.number == new.number) {
                    let how = if old.text == new.text {
                        "has changed, past what is shown of it".to_owned()
                    } else {
                        format!("has changed from {} to {}", old.text, new.text)
                    };
                    changed.get_or_insert(Reason::Watch { number: point.number, name: target.text.clone(), how });
                }
                self.armed.samples.insert(target.text, new);
            }
        }
        self.timeline.session.machine.watch(addresses.into_iter().collect());
        changed
    }

    /// Runs towards `until`, and tells if it has paused for a reason.
    pub(super) fn run_to_point(&mut self, until: u64) -> Option<Reason> {
        let statement = self.timeline.statement_index();
        self.timeline.resume();
        let has_resumed = self.timeline.statement_index() != statement;
        let mut reason = if has_resumed { None } else { self.run_armed(until) };
        if self.timeline.session.machine.take_watch_hit().is_some() {
            reason = reason.or(self.sample_watches());
        }
        if self.timeline.statement_index() != statement {
            self.arm_new_code();
            self.sample_watches();
            let follows_error = !has_resumed && self.timeline.transcript.error_at(self.timeline.now()).is_some();
            reason = reason.or(follows_error.then_some(Reason::Arrived));
        }
        reason.or_else(|| self.trap_reason().filter(|_| !has_resumed))
    }

    fn run_armed(&mut self, until: u64) -> Option<Reason> {
        let collections = |session: &Session| session.machine.last_collection().map(|collection| collection.number);
        let (before, statement) = (collections(&self.timeline.session), self.timeline.statement_index());
        let collection = self.points.all.iter().position(|point| point.kind == Kind::Collection);
        loop {
            // Hidden side effects are seen only by going one instruction at a time.
            let effect = match &mut self.armed.births {
                Some(births) => births.step(&mut self.timeline),
                None => {
                    self.timeline.run(until);
                    None
                }
            };
            if effect.is_some_and(|effect| effect.is_hidden) {
                let index = self.points.all.iter().position(|point| point.kind == Kind::Hidden)?;
                let function = self.timeline.session.routine_of(self.timeline.session.top_frame()?).name.clone();
                let sentence = format!("Hidden side effect: `{function}` has no `*`, yet changes older data.");
                return self.if_condition_holds(index, Reason::Caught("hidden side effect".to_owned(), sentence));
            }
            if let Some(index) = collection.filter(|_| collections(&self.timeline.session) != before) {
                return self.if_condition_holds(index, Reason::Caught("garbage collected".to_owned(), String::new()));
            }
            let (timeline, machine) = (&self.timeline, self.timeline.machine());
            let has_paused = self.armed.births.is_none()
                || machine.is_at_trap()
                || machine.tracker.change.is_some()
                || !timeline.is_running();
            if has_paused || timeline.now() >= until || timeline.statement_index() != statement {
                return None;
            }
        }
    }

    fn trap_reason(&mut self) -> Option<Reason> {
        let (address, _) = self.timeline.machine().upcoming().filter(|_| self.timeline.machine().is_at_trap())?;
        let indexes = self.armed.traps.get(&address)?.clone();
        indexes.into_iter().find_map(|index| {
            let reason = Reason::Breakpoint(self.points.all[index].number);
            self.if_condition_holds(index, reason)
        })
    }

    /// A condition that cannot be worked out stops the run too, and says why.
    fn if_condition_holds(&mut self, index: usize, reason: Reason) -> Option<Reason> {
        match self.condition_holds(index) {
            Ok(holds) => holds.then_some(reason),
            Err(error) => {
                let number = self.points.all[index].number;
                let sentence = format!("The condition of breakpoint {number} failed: {}.", error.message);
                Some(Reason::Caught(format!("breakpoint {number}"), sentence))
            }
        }
    }

    fn condition_holds(&mut self, index: usize) -> Result<bool, Diagnostic> {
        let moment = self.timeline.moment();
        let session = &mut self.timeline.session;
        let (Some((_, condition)), Some(frame)) = (&self.points.all[index].condition, session.top_frame()) else {
            return Ok(true);
        };
        let key = (index, session.routine_of(frame).code.start);
        if self.armed.conditions.get(&key).is_none_or(|unit| unit.entry != session.machine.code.end()) {
            match session.compile_in(condition, Some(frame), moment) {
                Ok(unit) => self.armed.conditions.insert(key, unit),
                // A line may hold several routines, or run before a global exists. There the condition is not met.
                Err(error) if error.code == Code::UnknownName => return Ok(false),
                Err(error) => return Err(error),
            };
        }
        let value = session.evaluate(&self.armed.conditions[&key], Some(frame), |_, value| value)?;
        if value.is(Type::Bool) {
            return Ok(value.word != 0);
        }
        Err(Diagnostic::new(Code::WrongType, format!("it is {}, not a bool", value.described_type())))
    }
}

/// The variables of a label, or else the target itself.
fn expand(session: &Session, target: &Target) -> Vec<Target> {
    let symbols = &session.program.symbols;
    let label = match &target.base {
        Base::Global { label: None, name } if target.path.is_empty() => symbols.label(name),
        _ => None,
    };
    let variables = label.into_iter().flat_map(|label| &label.variables);
    variables.map(|id| Target::global(session, *id)).chain([target.clone()]).collect()
}

/// What does not exist counts as null. `addresses` gets every place whose change could change the sample.
fn sample(session: &Session, target: &Target, number: usize, addresses: &mut Vec<Address>) -> Sample {
    let value = target.locate(session, addresses).map_or(Value::NULL, |location| location.value);
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    for object in session.machine.reachable([value]) {
        session.machine.contents(object).hash(&mut hasher);
        addresses.push(object.address);
    }
    Sample { number, digest: hasher.finish(), text: session.value_text(value, 40) }
}

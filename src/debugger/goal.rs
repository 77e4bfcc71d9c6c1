//! Makes a run at full speed stop for breakpoints and watches.

use rustc_hash::{FxHashMap, FxHashSet};

use super::topics::PATIENCE;
use super::{PointKind, Points, Reason};
use crate::compiler::Unit;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::inspect::{CompiledCode, Footprint, Place, Root};
use crate::instruction::{CodeAddress, Type};
use crate::machine::Change;
use crate::session::Frame;
use crate::syntax::tree::{Expression, ExpressionKind, Logic};
use crate::timeline::{Cause, Event, EventKind, EventStream, Goal, Interest, Pace, Paced, SLICE, Timeline};

/// A search for the next breakpoint, watch or error.
#[derive(Debug)]
pub(super) struct PointsGoal {
    points: Points,
    /// The points that stop before each instruction, by index, and how many routines have been gone through.
    traps: FxHashMap<CodeAddress, Vec<usize>>,
    routines: usize,
    /// For the present statement, by point and the start of the routine.
    conditions: FxHashMap<(usize, CodeAddress), Unit>,
    /// The traps that have been given a filter in the present statement, or can have none.
    filtered: FxHashSet<CodeAddress>,
    /// Each with the number of its watch.
    footprints: Vec<(usize, Footprint)>,
    watched: FxHashSet<Place>,
    /// Present while hidden side effects are looked for.
    stream: Option<EventStream>,
}

impl Goal for PointsGoal {
    type Found = Reason;

    fn prepare(&mut self, timeline: &mut Timeline, pace: &mut Pace<'_>) -> Paced {
        *self = Self::new(std::mem::take(&mut self.points));
        if self.index_of(&PointKind::Hidden).is_some()
            && let Some(segment) = timeline.segment()
        {
            // Which cells are older than a call is known only by following the statement from its start.
            let here = timeline.now();
            let mut stream = EventStream::new(timeline.segment_index(), segment.start, Interest::HIDDEN_WRITES);
            timeline.seek(segment.start);
            while timeline.now() < here && !timeline.is_over() {
                stream.run(timeline, here.min(timeline.now() + SLICE));
                pace.look(timeline)?;
            }
            self.stream = Some(stream);
        }
        self.take_in_new_code(timeline);
        Ok(())
    }

    fn advance(&mut self, timeline: &mut Timeline, until: u64, pace: &mut Pace<'_>) -> Paced<Option<Cause<Reason>>> {
        let segment = timeline.segment_index();
        timeline.resume();
        if timeline.segment_index() != segment {
            self.take_in_new_code(timeline);
            return Ok(None);
        }
        let mut reason = self.run(timeline, until);
        if let Some(change) = timeline.take_watch_hit() {
            let watch = self.hear(timeline, &change);
            reason = reason.or(watch);
        }
        let mut is_at_error = timeline.has_failed();
        if timeline.segment_index() != segment {
            self.take_in_new_code(timeline);
            is_at_error |= timeline.transcript().error_at(timeline.now()).is_some();
        }
        if reason.is_none() && !is_at_error {
            reason = self.breakpoint_here(timeline);
        }
        match reason {
            Some(reason) => Ok(Some(Cause::Found(reason))),
            None if is_at_error => Ok(Some(Cause::Arrived)),
            None => pace.look(timeline).map(|()| None),
        }
    }

    /// Looking for hidden effects begins at the statement's start each time, so it takes few, long stretches.
    fn longest_stretch(&self) -> u64 {
        if self.index_of(&PointKind::Hidden).is_some() { 1 << 50 } else { 1 << 26 }
    }
}

impl PointsGoal {
    pub fn new(points: Points) -> Self {
        Self {
            points,
            traps: FxHashMap::default(),
            routines: 0,
            conditions: FxHashMap::default(),
            filtered: FxHashSet::default(),
            footprints: Vec::new(),
            watched: FxHashSet::default(),
            stream: None,
        }
    }

    /// Sets the machine up again, where a search was left off.
    pub fn take_up(&mut self, timeline: &mut Timeline) {
        self.footprints.clear();
        self.watched.clear();
        timeline.set_traps(self.traps.keys().copied().collect());
        self.take_in_new_code(timeline);
    }

    fn index_of(&self, kind: &PointKind) -> Option<usize> {
        self.points.all().iter().position(|point| point.kind == *kind)
    }

    /// A new statement may bring functions to stop in, and globals to watch.
    fn take_in_new_code(&mut self, timeline: &mut Timeline) {
        let code = CompiledCode::on(timeline);
        let routines = code.info().routines();
        let known_traps = self.traps.len();
        for routine in &routines[self.routines..] {
            for (index, point) in self.points.all().iter().enumerate() {
                for address in point.addresses(code, routine) {
                    self.traps.entry(address).or_default().push(index);
                }
            }
        }
        self.routines = routines.len();
        self.conditions.clear();
        self.filtered.clear();
        timeline.clear_filters();
        if self.traps.len() > known_traps {
            timeline.set_traps(self.traps.keys().copied().collect());
        }
        for (_, footprint) in &mut self.footprints {
            footprint.relocate(timeline);
        }
        for point in self.points.all() {
            let PointKind::Watch(watched) = &point.kind else { continue };
            for place in places_under(watched, timeline) {
                if self.watched.insert(place.clone()) {
                    self.footprints.push((point.number, Footprint::of(place, timeline)));
                }
            }
        }
        self.watch_footprints(timeline);
    }

    fn watch_footprints(&mut self, timeline: &mut Timeline) {
        for (_, footprint) in &mut self.footprints {
            for address in footprint.take_unwatched() {
                timeline.watch(address);
            }
        }
    }

    /// Tells every watch of `change`, and returns the first that it concerns.
    fn hear(&mut self, timeline: &mut Timeline, change: &Change) -> Option<Reason> {
        let mut first: Option<Reason> = None;
        for (number, footprint) in &mut self.footprints {
            if let Some(old) = footprint.hear(timeline, change)
                && first.is_none()
            {
                first = Some(Reason::Watch { number: *number, place: footprint.place().clone(), old });
            }
        }
        self.watch_footprints(timeline);
        first
    }

    /// Runs towards `until`, or to anything that may be a reason to stop. Tells of a hidden effect or a collection.
    fn run(&mut self, timeline: &mut Timeline, until: u64) -> Option<Reason> {
        let collections =
            |timeline: &Timeline| timeline.machine().last_collection().map(|collection| collection.number);
        let before = collections(timeline);
        let mut is_hidden = false;
        match &mut self.stream {
            None => timeline.run(until),
            Some(stream) => {
                let is_hidden_write = |event: &Event| matches!(event.kind, EventKind::Write { is_hidden: true, .. });
                is_hidden = stream.run(timeline, until).iter().any(is_hidden_write);
            }
        }
        if is_hidden {
            return self.if_condition_holds(timeline, self.index_of(&PointKind::Hidden)?, Reason::HiddenEffect);
        }
        if collections(timeline) != before {
            return self.if_condition_holds(timeline, self.index_of(&PointKind::Collection)?, Reason::Collection);
        }
        None
    }

    fn breakpoint_here(&mut self, timeline: &mut Timeline) -> Option<Reason> {
        if !timeline.machine().is_at_trap() {
            return None;
        }
        let (address, _) = timeline.machine().upcoming()?;
        let indexes = self.traps.get(&address)?.clone();
        if self.filtered.insert(address)
            && let Some(frame) = timeline.top_frame()
            && let Some(filter) = self.any_condition(timeline, &indexes, frame)
        {
            timeline.filter_trap(address, &filter);
        }
        indexes.into_iter().find_map(|index| {
            let reason = Reason::Breakpoint(self.points.all()[index].number);
            self.if_condition_holds(timeline, index, reason)
        })
    }

    /// Code that tells whether the condition of any of these points holds. `None` if one of them has none.
    fn any_condition(&self, timeline: &Timeline, indexes: &[usize], frame: Frame) -> Option<Unit> {
        let mut conditions: Vec<Expression> = Vec::new();
        for index in indexes {
            let (_, condition) = self.points.all()[*index].condition.as_ref()?;
            match timeline.compile_in(condition, Some(frame)) {
                Ok(unit) if indexes.len() == 1 => return Some(unit),
                Ok(_) => conditions.push(condition.clone()),
                Err(error) if error.code == ErrorCode::UnknownName => {}
                Err(_) => return None,
            }
        }
        let span = conditions.first()?.span;
        timeline.compile_in(&Expression { kind: ExpressionKind::Logic(Logic::Or, conditions), span }, Some(frame)).ok()
    }

    /// A condition that cannot be worked out stops the run too, and says why.
    fn if_condition_holds(&mut self, timeline: &mut Timeline, index: usize, reason: Reason) -> Option<Reason> {
        match self.condition_holds(timeline, index) {
            Ok(true) => Some(reason),
            Ok(false) => None,
            Err(error) => Some(Reason::ConditionFailed { number: self.points.all()[index].number, error }),
        }
    }

    fn condition_holds(&mut self, timeline: &mut Timeline, index: usize) -> Result<bool, Diagnostic> {
        let (Some((_, condition)), Some(frame)) = (&self.points.all()[index].condition, timeline.top_frame()) else {
            return Ok(true);
        };
        let routine = timeline.program().info.routine_at(frame.at).map_or(frame.at, |routine| routine.code.start);
        let key = (index, routine);
        if self.conditions.get(&key).is_none_or(|unit| unit.entry != timeline.program().info.end()) {
            match timeline.compile_in(condition, Some(frame)) {
                Ok(unit) => self.conditions.insert(key, unit),
                // A line may hold several routines, or run before a global exists. There the condition is not met.
                Err(error) if error.code == ErrorCode::UnknownName => return Ok(false),
                Err(error) => return Err(error),
            };
        }
        let value = timeline.evaluate(&self.conditions[&key], Some(frame), PATIENCE, |_, value| value)?;
        if !value.is(Type::Bool) {
            return Err(Diagnostic::new(ErrorCode::WrongType, format!("it is {}, not a bool", value.described_type())));
        }
        Ok(value.word != 0)
    }
}

/// The variables of a label, and the place itself.
fn places_under(place: &Place, timeline: &Timeline) -> Vec<Place> {
    let symbols = &timeline.program().symbols;
    let mut places: Vec<Place> = Vec::new();
    if let Root::Global { label: None, name } = &place.root
        && place.path.is_empty()
        && let Some(label) = symbols.label(name)
    {
        for id in &label.variables {
            let global = &symbols.globals()[id.0 as usize];
            places.push(Place::new(Root::Global { label: global.label.clone(), name: global.name.clone() }));
        }
    }
    places.push(place.clone());
    places
}

#[cfg(test)]
mod tests {
    use crate::session::Settings;

    const PROGRAM: &str = r#"same(x): x; limit=7; names=["ada","bob"]; again(n,J): 0;
visit(n,L,J): <t> {! t=n%5 !} n==0? 0:
    t+_len(L)+(n%2==0? visit(n-1,[n,t],J): again(n-1,J));
again(n,J): visit(n,[],{"name": n%40==0? "b"+"ob": "ada", "n": n/4});
down(k): k<=0? 0: 1+down(k-1); sum(L,s): L==[]? s: sum(L[>],s+L[.]); total(L): sum(L,0); seven(): 7;
isBob(J): J["name"]=="bob"; apply(f/1,x): f(x); spoil(L): _len(L+[1]);
spin(k): k==0? visit(300,[],{}): spin(k-1);
^spin(300);"#;

    /// The clops of the first few stops, of the end, and of the last stop.
    fn stops(spot: &str, conditions: impl Iterator<Item = String>) -> Vec<u64> {
        let mut debugger = crate::Debugger::new("test.cl", PROGRAM, &Settings::default()).unwrap();
        for condition in conditions {
            debugger.command(&format!("break {spot} if {condition}")).unwrap();
        }
        let mut clops = Vec::new();
        for command in ["c", "c", "c", "goto end", "C"] {
            debugger.command(command).ok();
            clops.push(debugger.clop());
        }
        clops
    }

    #[test]
    fn a_filter_passes_only_what_the_condition_would() {
        for (spot, condition) in [
            ("spin", "k%100==limit"),
            ("visit", "n<150 && (n%70==0 || n+1==100)"),
            ("3", "t==3 && n<200 && L!=[] && L[1]==4"),
            ("visit", r#"J["name"]=="bob""#),
            ("visit", r#"J["nobody"]=="nothing" || n==50 && "new"=="new""#),
            ("visit", r#"n<100 && J["name"]+"!"=="bob!""#),
            ("visit", "n==90 && _len(names+[])==2"),
            ("visit", "100//(n-60)>1000"),
            ("spin", "down(k)+down(2)==102"),
            ("spin", "seven()*down(k%9)==56 && k<100"),
            ("spin", "apply(down,k)==30"),
            ("spin", "k<200 && k>2 && spin(0)>0 && k%50==0"),
            ("visit", "total(L)==104"),
            ("visit", "n<100 && isBob(J)"),
            ("visit", "spoil(L)==3 && n<30"),
            ("again", "same(n)==100; n==20"),
            ("spin", "k==200; k"),
        ] {
            let filtered = stops(spot, condition.split("; ").map(str::to_owned));
            // No filter can build a list.
            let tried = stops(spot, condition.split("; ").map(|each| format!("[{each}][0]")));
            assert_eq!(filtered, tried, "{condition}");
            assert!(filtered[0] < filtered[3], "{condition} never stops the run");
        }
    }
}

//! The values that stay in view from step to step: the inspector's outline, and the expressions of `display`.

use rustc_hash::FxHashMap;

use super::reports::Report;
use super::{Answer, Debugger, PointKind, Refusal, Topic, refuse};
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::inspect::{Key, OutlinePart, OutlineRow, Place, Root, outline};
use crate::machine::Address;
use crate::values::ValueTree;

/// Clops that a pinned expression may take. It is worked out after every move, which must stay quick.
const DISPLAY_CLOPS: u64 = 500_000;
const DISPLAY_DETAIL: usize = 200;
/// Names that `inspect` lists when it is given none.
const MOST_NAMES: usize = 200;

/// A pinned expression at the present moment.
#[derive(Clone, Debug)]
pub struct Displayed {
    pub number: usize,
    pub topic: Topic,
    pub value: Result<ValueTree, Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct InspectedValue {
    pub topic: Topic,
    /// Present if the topic is a place, which its parts then are too.
    pub place: Option<Place>,
    pub rows: Result<Vec<OutlineRow>, Diagnostic>,
}

impl InspectedValue {
    /// What an order about the part at `path` is about.
    pub fn topic_at(&self, path: &[Key]) -> Topic {
        match (&self.place, &self.topic) {
            (Some(place), _) | (None, Topic::Picked(place)) => {
                Topic::Picked(Place { root: place.root.clone(), path: [&place.path, path].concat() })
            }
            (None, Topic::Typed(_)) if path.is_empty() => self.topic.clone(),
            (None, Topic::Typed(text)) => {
                Topic::Typed(path.iter().fold(format!("({text})"), |text, key| format!("{text}{key}")))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Inspection {
    /// `None` stands for every name of the selected frame, and the globals.
    topic: Option<Topic>,
    opened_at: u64,
    pub values: Vec<InspectedValue>,
    /// The cells and triplets that the last step changed.
    pub changed: Vec<Address>,
}

/// What the user has opened and closed. It lasts, so that a value opens again as it was left.
#[derive(Debug, Default)]
pub(super) struct OpenParts(FxHashMap<Topic, FxHashMap<OutlinePart, bool>>);

impl Debugger {
    pub(super) fn inspect(&mut self, topic: Option<&Topic>) -> Result<Answer, Refusal> {
        let inspection = self.inspection(topic.cloned(), self.position.clop());
        if let (Some(_), [InspectedValue { rows: Err(error), .. }]) = (topic, inspection.values.as_slice()) {
            return Err(error.clone());
        }
        self.report = Some(Report::Inspection(inspection));
        Ok(Answer::Report)
    }

    pub(super) fn open_part(&mut self, topic: &Topic, part: &OutlinePart, is_open: bool) -> Answer {
        self.open_parts.0.entry(topic.clone()).or_default().insert(part.clone(), is_open);
        self.refresh_inspection();
        Answer::ReportChanged
    }

    pub(super) fn add_display(&mut self, topic: &Topic) -> Result<Answer, Refusal> {
        let value = self.display_value(topic);
        // A name may come into sight later, and a value may be of another type then. A misspelt line stays wrong.
        if let Topic::Typed(text) = topic {
            self.parse_expression(text)?;
        }
        let point = self.points.add(PointKind::Display(topic.clone()), None);
        let display = Displayed { number: point.number, topic: topic.clone(), value };
        self.displays.push(display.clone());
        Ok(Answer::Displayed(display))
    }

    /// Reads them all again, at a new moment or in another frame.
    pub(super) fn refresh_values(&mut self) {
        self.displays.clear();
        for point in self.points.all().to_vec() {
            if let PointKind::Display(topic) = point.kind {
                let value = self.display_value(&topic);
                self.displays.push(Displayed { number: point.number, topic, value });
            }
        }
        self.refresh_inspection();
    }

    fn display_value(&mut self, topic: &Topic) -> Result<ValueTree, Diagnostic> {
        self.look_briefly_at(topic, DISPLAY_CLOPS, |session, value| session.value_tree(value, DISPLAY_DETAIL))
    }

    fn refresh_inspection(&mut self) {
        if let Some(Report::Inspection(old)) = &self.report {
            let new = self.inspection(old.topic.clone(), old.opened_at);
            self.report = Some(Report::Inspection(new));
        }
    }

    fn inspection(&mut self, topic: Option<Topic>, opened_at: u64) -> Inspection {
        let values = match &topic {
            Some(Topic::Picked(place)) if self.position.clop() != opened_at && !self.still_exists(place) => {
                let error = refuse(format!("`{place}` does not exist at this moment"));
                vec![InspectedValue { topic: Topic::Picked(place.clone()), place: None, rows: Err(error) }]
            }
            Some(topic) => vec![self.inspected_value(topic.clone(), true)],
            None => {
                let places = self.moment().variables(MOST_NAMES);
                places.into_iter().map(|place| self.inspected_value(Topic::Picked(place), false)).collect()
            }
        };
        Inspection { topic, opened_at, values, changed: self.moment().changed_addresses() }
    }

    /// Whether a place that was picked at another moment is still what its name says.
    fn still_exists(&self, place: &Place) -> bool {
        match &place.root {
            Root::Global { .. } | Root::Numbered(_) => true,
            Root::Slot { name, address } => self.moment().has_slot(name, *address),
            Root::Held { .. } => false,
        }
    }

    fn inspected_value(&mut self, topic: Topic, is_alone: bool) -> InspectedValue {
        let choices = self.open_parts.0.get(&topic).cloned().unwrap_or_default();
        let rows = self.look_at(&topic, |session, value| outline(session, value, &choices, is_alone));
        InspectedValue { place: self.place_of(&topic).ok(), topic, rows }
    }
}

impl Displayed {
    /// Whether it only names something that cannot be seen from here.
    pub fn is_out_of_sight(&self) -> bool {
        self.value.as_ref().is_err_and(|error| error.code == ErrorCode::UnknownName)
    }
}

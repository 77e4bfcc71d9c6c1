//! The words that a watched place depends on, kept up to date write by write.
//!
//! Walking the whole value after each write would make a watch on a growing list quadratic. So only what is new is
//! walked, and the whole again only when a cell that may have left the value is written, or may have been reused.

use rustc_hash::FxHashSet;

use super::Place;
use crate::instruction::Type;
use crate::machine::{Address, Change, ChangeKind, Machine, Object, ObjectKind, Value};
use crate::timeline::Timeline;

#[derive(Debug)]
pub struct Footprint {
    place: Place,
    /// What does not exist counts as null.
    value: Value,
    /// What leads to the place.
    path: FxHashSet<Address>,
    /// The cells and triplets of its value.
    inside: FxHashSet<Address>,
    has_json: bool,
    /// Present if `inside` may hold cells that have left the value: the collections there had been by then.
    stale_since: Option<u64>,
    /// Addresses that the machine has yet to be told to watch.
    unwatched: Vec<Address>,
    walked: u64,
}

fn collections(machine: &Machine) -> u64 {
    machine.last_collection().map_or(0, |collection| collection.number)
}

impl Footprint {
    pub fn of(place: Place, timeline: &Timeline) -> Self {
        let mut footprint = Self {
            place,
            value: Value::NULL,
            path: FxHashSet::default(),
            inside: FxHashSet::default(),
            has_json: false,
            stale_since: None,
            unwatched: Vec::new(),
            walked: 0,
        };
        footprint.relocate(timeline);
        footprint
    }

    pub fn place(&self) -> &Place {
        &self.place
    }

    pub fn take_unwatched(&mut self) -> Vec<Address> {
        std::mem::take(&mut self.unwatched)
    }

    /// How many objects it has visited in all.
    #[cfg(test)]
    pub fn walked(&self) -> u64 {
        self.walked
    }

    /// If `change` has changed the place or anything inside it, the value that the place had.
    pub fn hear(&mut self, timeline: &Timeline, change: &Change) -> Option<Value> {
        let is_new_field = change.kind == ChangeKind::NewField;
        if (self.path.contains(&change.address) || is_new_field && !self.place.path.is_empty())
            && let Some(old) = self.relocate(timeline)
        {
            return Some(old);
        }
        let may_be_inside = match change.kind {
            ChangeKind::Variable => false,
            ChangeKind::NewField => self.has_json && change.new != Value::DELETED,
            _ => change.old != change.new && self.inside.contains(&change.address),
        };
        if !may_be_inside {
            return None;
        }
        if is_new_field || self.stale_since.is_some() {
            self.walk_again(timeline.machine());
        } else {
            self.replace(timeline.machine(), change.old, change.new);
        }
        self.inside.contains(&change.address).then_some(self.value)
    }

    /// Finds the place again. If it now has another value, returns the old one.
    pub fn relocate(&mut self, timeline: &Timeline) -> Option<Value> {
        self.path.clear();
        let location = self.place.trace(timeline.session(), |address| {
            self.path.insert(address);
            self.unwatched.push(address);
        });
        let new = location.map_or(Value::NULL, |location| location.value);
        let old = std::mem::replace(&mut self.value, new);
        if old == new {
            return None;
        }
        if self.stale_since.is_some_and(|since| since != collections(timeline.machine())) {
            self.walk_again(timeline.machine());
        } else {
            self.replace(timeline.machine(), old, new);
        }
        Some(old)
    }

    fn walk_again(&mut self, machine: &Machine) {
        self.inside.clear();
        self.has_json = false;
        self.stale_since = None;
        self.replace(machine, Value::NULL, self.value);
    }

    /// Takes in the cells of `new`, up to those it has already. If `old` is not among those, it may have left.
    fn replace(&mut self, machine: &Machine, old: Value, new: Value) {
        let changeable = |value: Value| Object::of(value).filter(|object| object.kind != ObjectKind::String);
        let mut lost = changeable(old);
        let mut waiting: Vec<Value> = vec![new];
        while let Some(value) = waiting.pop() {
            let Some(object) = changeable(value) else { continue };
            self.walked += 1;
            self.has_json |= value.is(Type::Json);
            if lost == Some(object) {
                lost = None;
            }
            if self.inside.insert(object.address) {
                self.unwatched.push(object.address);
                waiting.extend(machine.contents(object));
            }
        }
        if lost.is_some() && self.stale_since.is_none() {
            self.stale_since = Some(collections(machine));
        }
    }
}

//! Answers `heap`: the graph of all that is in view, or of what one expression leads to.

use rustc_hash::FxHashSet;

use super::{Answer, Debugger, Refusal, Topic};
use crate::inspect::Place;
use crate::inspect::heap::{HeapGraph, HeapReach};

/// What a graph of the heap was read from.
#[derive(Clone, Debug, PartialEq)]
pub enum HeapScope {
    Everything,
    /// It can be read again at another moment.
    Place(Place),
    /// Its value was gone as soon as it had been read.
    Expression(String),
}

impl Debugger {
    pub(super) fn heap(&mut self, expression: Option<&str>) -> Result<Answer, Refusal> {
        let none_opened = FxHashSet::default();
        let reach = HeapReach::with_opened(&none_opened);
        let Some(text) = expression else {
            return Ok(Answer::Heap(HeapScope::Everything, self.moment().heap_graph(reach)));
        };
        let topic = Topic::Typed(text.to_owned());
        // This comes first even for a place, since it says why one does not exist.
        let graph = self.look_at(&topic, |session, value| HeapGraph::of_value(session, text, value))?;
        match self.place_of(&topic) {
            Ok(place) if self.locate(&place).is_some() => {
                let graph = self.moment().heap_graph_from(&place, reach);
                Ok(Answer::Heap(HeapScope::Place(place), graph))
            }
            _ => Ok(Answer::Heap(HeapScope::Expression(text.to_owned()), graph)),
        }
    }
}

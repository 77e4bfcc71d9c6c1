//! The diagram as the answer to `heap`, for a page or for `--batch`.

use super::{HeapMemory, HeapView, draw_heap};
use crate::debugger::HeapScope;
use crate::inspect::heap::HeapGraph;
use crate::present::{Listing, Row, Tone};

/// An answer can be scrolled, so it is folded only if it is far higher than a screen.
const HEIGHT: usize = 100;

/// What is shown in place of a drawing of `name`.
pub fn leads_nowhere(name: &str) -> Row {
    Row::new(Tone::Faint, format!("`{name}` leads to nothing in the heap here."))
}

pub fn listing(scope: &HeapScope, graph: &HeapGraph, view: HeapView, width: usize) -> Listing {
    let name = match scope {
        HeapScope::Everything => None,
        HeapScope::Place(place) => Some(place.to_string()),
        HeapScope::Expression(text) => Some(text.clone()),
    };
    let mut rows = match &name {
        Some(name) if graph.names.is_empty() => vec![leads_nowhere(name)],
        _ => draw_heap(graph, view, width, HEIGHT, &mut HeapMemory::default()).rows,
    };
    if rows[0].width() == 0 {
        rows.remove(0);
    }
    Listing::new(name.map_or("Heap".to_owned(), |name| format!("Heap from {name}")), Vec::new(), rows)
}

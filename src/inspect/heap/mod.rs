//! The heap as a graph: the objects that some names lead to, and what the last step wrote in them.

mod read;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use self::read::{HeapReach, HeapRequest};
use super::{Key, Place};
use crate::machine::Address;
use crate::values::{Excerpt, Rest, ValueTree};

/// A place from which the heap is to be read.
#[derive(Clone, Debug, PartialEq)]
pub struct HeapRoot {
    pub place: Place,
    pub kind: RootKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RootKind {
    /// A global, or an expression that the user asked for.
    Global,
    /// A parameter or a local of the frame at `depth`.
    Variable { depth: usize, is_selected: bool },
    /// A result that waits in the frame at `depth`, or a list or json that is being built there.
    Partial { depth: usize, is_selected: bool, is_unfinished: bool },
}

/// A root that points into the heap.
#[derive(Clone, Debug, PartialEq)]
pub struct HeapName {
    pub root: HeapRoot,
    pub target: Address,
}

/// A bounded part of the heap. Every pointer in it leads to one of its objects, if only to one that is unread.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HeapGraph {
    /// In the order of the roots.
    pub names: Vec<HeapName>,
    pub objects: FxHashMap<Address, HeapObject>,
    /// The objects that the last step changed, in order.
    pub changed: Vec<Address>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct HeapObject {
    pub body: Body,
    /// Through what it was first reached, and for a cell, how many elements come before it from there.
    pub reached: Option<(Holder, usize)>,
    /// The last step made it.
    pub is_new: bool,
}

/// Something that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Holder {
    /// By its number in [`HeapGraph::names`].
    Name(usize),
    Cell(Address),
    /// By its number among the fields that were read of a json or a closure.
    Field(Address, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    Cell {
        content: HeapContent,
        next: Option<Address>,
    },
    /// A json's cells and triplets are one object, since no program can point at a part of them.
    Json {
        fields: Vec<HeapField>,
        unread: Rest,
    },
    /// A lambda, and the values that it has captured.
    Closure {
        function: ValueTree,
        fields: Vec<HeapField>,
    },
    String(Excerpt),
    /// Cells from this one on that were only counted, and the object that follows them.
    UnreadCells {
        count: Rest,
        next: Option<Address>,
    },
    UnreadJson,
}

#[derive(Clone, Debug, PartialEq)]
pub struct HeapField {
    pub key: Rc<str>,
    pub content: HeapContent,
}

/// What a cell or a field holds, and what the last step did to it.
#[derive(Clone, Debug, PartialEq)]
pub struct HeapContent {
    pub held: Held,
    pub write: Option<HeapWrite>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Held {
    /// A value that needs no box of its own: strings and `[]` too.
    Plain(ValueTree),
    Pointer(Address),
    Deleted,
}

#[derive(Clone, Debug, PartialEq)]
pub enum HeapWrite {
    Replaced(ValueTree),
    /// The field is new.
    Added,
    /// The cell was the last of its list.
    Linked,
}

impl RootKind {
    /// Whether it belongs to the selected frame.
    pub fn is_selected(self) -> bool {
        matches!(self, RootKind::Variable { is_selected: true, .. } | RootKind::Partial { is_selected: true, .. })
    }
}

impl Holder {
    /// The object that it is a part of.
    pub fn object(self) -> Option<Address> {
        match self {
            Holder::Name(_) => None,
            Holder::Cell(address) | Holder::Field(address, _) => Some(address),
        }
    }
}

impl HeapContent {
    pub fn pointer(&self) -> Option<Address> {
        match self.held {
            Held::Pointer(target) => Some(target),
            Held::Plain(_) | Held::Deleted => None,
        }
    }
}

impl Body {
    pub fn fields(&self) -> &[HeapField] {
        match self {
            Body::Json { fields, .. } | Body::Closure { fields, .. } => fields,
            _ => &[],
        }
    }

    /// What a cell holds, or what the fields do.
    pub fn contents(&self) -> impl Iterator<Item = &HeapContent> {
        let own = if let Body::Cell { content, .. } = self { Some(content) } else { None };
        own.into_iter().chain(self.fields().iter().map(|field| &field.content))
    }

    pub fn next(&self) -> Option<Address> {
        match self {
            Body::Cell { next, .. } | Body::UnreadCells { next, .. } => *next,
            _ => None,
        }
    }

    /// Whether it is a part of a list.
    pub fn is_cells(&self) -> bool {
        matches!(self, Body::Cell { .. } | Body::UnreadCells { .. })
    }
}

impl HeapGraph {
    pub fn body(&self, address: Address) -> &Body {
        &self.objects[&address].body
    }

    pub fn content(&self, holder: Holder) -> Option<&HeapContent> {
        let number = if let Holder::Field(_, number) = holder { number } else { 0 };
        self.body(holder.object()?).contents().nth(number)
    }

    /// The place that `holder` is, if a name leads to it by indexes and keys.
    pub fn place(&self, mut holder: Holder) -> Option<Place> {
        let mut keys: Vec<Key> = Vec::new();
        loop {
            let object = match holder {
                Holder::Name(number) => {
                    let mut place = self.names.get(number)?.root.place.clone();
                    place.path.extend(keys.into_iter().rev());
                    return Some(place);
                }
                Holder::Cell(address) | Holder::Field(address, _) => self.objects.get(&address)?,
            };
            let (outer, index) = object.reached?;
            keys.push(match (&object.body, holder) {
                (Body::Cell { content, .. }, _) if content.held != Held::Deleted => Key::Index(index),
                (Body::Json { fields, .. }, Holder::Field(_, number)) => Key::Field(Rc::clone(&fields[number].key)),
                _ => return None,
            });
            holder = outer;
        }
    }

    /// The place whose value is the whole list, json, closure or string at `address`.
    pub fn place_of_object(&self, address: Address) -> Option<Place> {
        match self.objects.get(&address)?.reached? {
            (holder, 0) => self.place(holder),
            _ => None,
        }
    }
}

//! A place that holds a value: a variable, then any number of indexes and keys.

use std::fmt;
use std::rc::Rc;

use crate::compiler::GlobalId;
use crate::instruction::Type;
use crate::machine::{Address, Value};
use crate::session::Session;
use crate::syntax::literal::quote;
use crate::timeline::Timeline;

/// Where the path to a place begins.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    /// Looked up by name each time, since a later statement may define it.
    Global { label: Option<Rc<str>>, name: Rc<str> },
    /// A global of assembly, which has no names.
    Numbered(GlobalId),
    /// A parameter, a local or a partial result of one frame.
    Slot { name: Rc<str>, address: Address },
    /// A value that no variable need hold: that of an expression, or of a slot whose frame may go.
    Held { name: Rc<str>, value: Value },
}

/// One step into a list or a json.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Index(usize),
    Field(Rc<str>),
}

/// It displays as a program would write it: `Q.stock["milk"]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub root: Root,
    pub path: Vec<Key>,
}

/// Where a value's first word is, and the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    /// `None` for a held value.
    pub address: Option<Address>,
    pub value: Value,
}

impl Place {
    pub fn new(root: Root) -> Self {
        Self { root, path: Vec::new() }
    }

    /// The global with this number, by its name if the source gives it one.
    pub fn global(session: &Session, id: GlobalId) -> Self {
        Self::new(match session.global_at(Session::global_address(id)) {
            Some(global) => Root::Global { label: global.label.clone(), name: Rc::clone(&global.name) },
            None => Root::Numbered(id),
        })
    }

    /// The element or field at `key` of this place.
    pub fn child(&self, key: Key) -> Self {
        let mut child = self.clone();
        child.path.push(key);
        child
    }

    /// Finds the place as it is now.
    pub fn locate(&self, session: &Session) -> Option<Location> {
        self.trace(session, |_| {})
    }

    /// Shows `look` the value of the place, if it exists.
    pub fn read<T>(&self, timeline: &Timeline, look: impl FnOnce(&Session, Value) -> T) -> Option<T> {
        Some(look(timeline.session(), self.locate(timeline.session())?.value))
    }

    /// Finds the place, and tells `pass` of each address whose change could make it another one.
    pub fn trace(&self, session: &Session, mut pass: impl FnMut(Address)) -> Option<Location> {
        let machine = session.machine();
        let mut location = self.root.locate(session)?;
        if let Some(address) = location.address {
            pass(address);
        }
        for key in &self.path {
            let holder = location.value.address();
            let address = match key {
                Key::Index(index) if location.value.is(Type::List) => {
                    machine.elements(holder).inspect(|cell| pass(*cell)).nth(*index)?
                }
                Key::Field(key) if location.value.is(Type::Json) => {
                    machine.fields(holder).find(|field| machine.chars(machine.link(*field)).eq(key.chars()))?
                }
                _ => return None,
            };
            pass(address);
            location = Location { address: Some(address), value: machine.heap_value(address) };
        }
        Some(location)
    }
}

impl Root {
    fn locate(&self, session: &Session) -> Option<Location> {
        let id = match self {
            Root::Held { value, .. } => return Some(Location { address: None, value: *value }),
            Root::Slot { address, .. } => {
                return Some(Location { address: Some(*address), value: session.machine().stack_value(*address) });
            }
            Root::Numbered(id) => *id,
            Root::Global { label, name } => session.program().symbols.reserved(label.as_ref(), name)?,
        };
        let address = Session::global_address(id);
        if address.0 >= session.machine().global_words() {
            return None;
        }
        Some(Location { address: Some(address), value: session.machine().stack_value(address) })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Key::Index(index) => write!(formatter, "[{index}]"),
            Key::Field(key) => write!(formatter, "[{}]", quote(key.chars())),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.root {
            Root::Global { label: Some(label), name } => write!(formatter, "{label}.{name}")?,
            Root::Global { label: None, name } | Root::Slot { name, .. } | Root::Held { name, .. } => {
                formatter.write_str(name)?;
            }
            Root::Numbered(id) => write!(formatter, "global{}", id.0)?,
        }
        self.path.iter().try_for_each(|key| key.fmt(formatter))
    }
}

//! A copy of part of a value, which needs no machine to be shown.

use crate::instruction::Type;
use crate::machine::{Address, Value};

/// As much of a value as was read, and how much was not.
#[derive(Clone, Debug, PartialEq)]
pub enum ValueTree {
    /// A number, char, bool, type or null, or words that only assembly can make, as a program would spell it.
    Scalar {
        value: Value,
        text: String,
    },
    /// A function by its name, or a lambda by its text.
    Function {
        value: Value,
        text: String,
    },
    String(Excerpt),
    List(Entries),
    Json(Entries),
    /// A list or json that this is itself a part of. It begins `back` cells earlier on the way here.
    Cycle {
        address: Address,
        back: usize,
    },
}

/// A stretch of a string.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Excerpt {
    /// How many chars come before `text`.
    pub skipped: usize,
    pub text: String,
    /// How many chars the whole string has.
    pub length: usize,
}

/// A stretch of a list or json.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Entries {
    /// The first cell, which is the identity of the list or json.
    pub address: Address,
    /// How many entries come before those that were read.
    pub skipped: usize,
    pub read: Vec<TreeEntry>,
    pub rest: Rest,
    /// It is the new value of a change, and too large to be compared with the old one to its end.
    pub is_uncompared: bool,
}

/// An element of a list, or with a key, a field of a json.
#[derive(Clone, Debug, PartialEq)]
pub struct TreeEntry {
    pub key: Option<Excerpt>,
    pub value: ValueTree,
}

/// What follows the entries that were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rest {
    #[default]
    Nothing,
    Exactly(usize),
    /// Counting stopped here.
    AtLeast(usize),
    /// More entries, and then a cycle.
    Endless,
    /// The cell that was met `back` cells earlier on the way here.
    Cycle {
        back: usize,
    },
}

impl Excerpt {
    pub fn whole(text: &str) -> Self {
        Self { skipped: 0, text: text.to_owned(), length: text.chars().count() }
    }

    pub fn is_whole(&self) -> bool {
        self.text.chars().count() == self.length
    }
}

impl Entries {
    /// How many entries there are in all, if that is known.
    pub fn length(&self) -> Option<usize> {
        match self.rest {
            Rest::Nothing => Some(self.skipped + self.read.len()),
            Rest::Exactly(count) => Some(self.skipped + self.read.len() + count),
            Rest::AtLeast(_) | Rest::Endless | Rest::Cycle { .. } => None,
        }
    }

    /// Entry number `index` of the whole list or json, if it was read.
    pub fn get(&self, index: usize) -> Option<&TreeEntry> {
        self.read.get(index.checked_sub(self.skipped)?)
    }
}

impl ValueTree {
    #[cfg(test)]
    pub fn int(number: i64) -> Self {
        Self::Scalar { value: Value::new(number, Type::Int), text: number.to_string() }
    }

    #[cfg(test)]
    pub fn bool(truth: bool) -> Self {
        Self::Scalar { value: Value::new(i64::from(truth), Type::Bool), text: truth.to_string() }
    }

    pub fn null() -> Self {
        Self::Scalar { value: Value::NULL, text: "null".to_owned() }
    }

    pub fn string(text: &str) -> Self {
        Self::String(Excerpt::whole(text))
    }

    pub fn function(text: &str) -> Self {
        Self::Function { value: Value::new(0, Type::Function), text: text.to_owned() }
    }

    #[cfg(test)]
    pub fn list(elements: impl IntoIterator<Item = ValueTree>) -> Self {
        let read = elements.into_iter().map(|value| TreeEntry { key: None, value }).collect();
        Self::List(Entries { read, ..Entries::default() })
    }

    #[cfg(test)]
    pub fn json<'a>(fields: impl IntoIterator<Item = (&'a str, ValueTree)>) -> Self {
        let read = fields.into_iter().map(|(key, value)| TreeEntry { key: Some(Excerpt::whole(key)), value }).collect();
        Self::Json(Entries { read, ..Entries::default() })
    }

    /// The entries of a list or json.
    pub fn entries(&self) -> Option<&Entries> {
        match self {
            Self::List(entries) | Self::Json(entries) => Some(entries),
            _ => None,
        }
    }

    /// Whether nothing was left unread.
    pub fn is_whole(&self) -> bool {
        match self {
            Self::Scalar { .. } | Self::Function { .. } | Self::Cycle { .. } => true,
            Self::String(excerpt) => excerpt.is_whole(),
            Self::List(entries) | Self::Json(entries) => {
                let is_whole =
                    |entry: &TreeEntry| entry.key.as_ref().is_none_or(Excerpt::is_whole) && entry.value.is_whole();
                entries.skipped == 0
                    && matches!(entries.rest, Rest::Nothing | Rest::Cycle { .. })
                    && entries.read.iter().all(is_whole)
            }
        }
    }
}

//! Reads the machine's memory as values, lists, strings and jsons. Safe on whatever assembly has left there.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::frame::VALUE_WORDS;
use super::microcode::STYLE_STEP;
use super::pool::string_words;
use super::{Address, Machine, Value};
use crate::instruction::{PrintStyle, Type};

/// How far down the lists in the index a tail is looked for.
const TAILS_SEARCHED: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjectKind {
    Cell,
    Triplet,
    String,
    Closure,
}

/// Something on the heap, by its highest address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Object {
    pub address: Address,
    pub kind: ObjectKind,
}

impl Object {
    /// What `value` points to, if anything.
    pub fn of(value: Value) -> Option<Object> {
        if value.word == 0 {
            return None;
        }
        let kind = match value.type_of()? {
            Type::List | Type::Json => ObjectKind::Cell,
            Type::Field => ObjectKind::Triplet,
            Type::String => ObjectKind::String,
            Type::Closure => ObjectKind::Closure,
            _ => return None,
        };
        Some(Object { address: value.address(), kind })
    }
}

impl Machine {
    pub fn memory_words(&self) -> usize {
        self.memory.len()
    }

    pub fn global_words(&self) -> i64 {
        self.state.ledger.global_words
    }

    /// Outside MEM there are only zeros.
    #[inline]
    pub fn word(&self, address: Address) -> i64 {
        self.memory.get(address.0 as usize).copied().unwrap_or(0)
    }

    /// The value whose first word is at `address` on the stack.
    #[inline]
    pub fn stack_value(&self, address: Address) -> Value {
        Value { word: self.word(address), code: self.word(address.offset(1)) }
    }

    pub fn top_value(&self) -> Value {
        self.stack_value(Address(self.registers().sp).offset(-1))
    }

    /// The `count` values on the stack that end at `top`, lowest first.
    pub fn values_under(&self, top: i64, count: usize) -> impl Iterator<Item = Value> {
        (0..count as i64).rev().map(move |depth| self.stack_value(Address(top).offset(-1 - VALUE_WORDS * depth)))
    }

    /// The value in the cell or triplet at `address`.
    pub fn heap_value(&self, address: Address) -> Value {
        Value { word: self.word(address), code: self.word(address.offset(-1)) }
    }

    /// The third word: a cell's next cell, a triplet's key, a closure's values.
    pub fn link(&self, address: Address) -> Address {
        Address(self.word(address.offset(-2)))
    }

    pub fn chars(&self, string: Address) -> impl Iterator<Item = char> {
        let words = string_words(&self.memory, string.0).unwrap_or(&[]);
        words.iter().rev().skip(1).map(|code| char::from_u32(*code as u32).unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    /// The cells from `first` on, deleted ones too. A cycle goes round until more have passed than MEM can hold.
    pub fn cells(&self, first: Address) -> impl Iterator<Item = Address> {
        let present = |cell: Address| if cell == Address::NULL { None } else { Some(cell) };
        std::iter::successors(present(first), move |cell| present(self.link(*cell))).take(self.memory.len() / 3)
    }

    /// The length of the list at `first`, or `most` if it is longer, unless it takes a closer look: it may have a deleted
    /// cell or a cycle. The frames of a recursion hold tails of one list, which is walked only once for them all.
    pub fn plain_length(&self, first: Address, most: usize) -> Option<usize> {
        // A trial's cells are taken back, and assembly can change any link. The index would know of neither.
        if self.state.undo.is_on || self.state.has_run_assembly {
            return None;
        }
        let mut index = self.state.shown_lists.borrow_mut();
        index.turn_to(first.0, TAILS_SEARCHED);
        let cells = index.cells(|address| self.word(Address(address)), first.0, most);
        let (last, earlier) = cells.split_last()?;
        let has_ended = self.link(Address(i64::from(*last))) == Address::NULL;
        if has_ended || cells.len() == most && !earlier.contains(last) { Some(cells.len()) } else { None }
    }

    /// The cells of a list that are not deleted.
    pub fn elements(&self, list: Address) -> impl Iterator<Item = Address> {
        self.cells(list).filter(|cell| self.heap_value(*cell) != Value::DELETED)
    }

    /// The triplets of a json that are not deleted.
    pub fn fields(&self, json: Address) -> impl Iterator<Item = Address> {
        let triplets = self.cells(json).skip(1).map(|cell| Address(self.word(cell)));
        triplets.filter(|triplet| self.heap_value(*triplet) != Value::DELETED)
    }

    /// The values that `object` holds or leads to.
    pub fn contents(&self, Object { address, kind }: Object) -> [Value; 2] {
        let link = |of: Type| Value::new(self.link(address).0, of);
        match kind {
            ObjectKind::Cell => [self.heap_value(address), link(Type::List)],
            ObjectKind::Triplet => [self.heap_value(address), link(Type::String)],
            ObjectKind::Closure => [Value::NULL, link(Type::List)],
            ObjectKind::String => [Value::NULL; 2],
        }
    }

    /// The objects that `roots` lead to, nearest first, each once.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Value>) -> impl Iterator<Item = Object> {
        let mut waiting: VecDeque<Object> = roots.into_iter().filter_map(Object::of).collect();
        let mut seen = FxHashSet::default();
        std::iter::from_fn(move || {
            let object = std::iter::from_fn(|| waiting.pop_front()).find(|object| seen.insert(object.address))?;
            waiting.extend(self.contents(object).into_iter().filter_map(Object::of));
            Some(object)
        })
    }

    /// The words of OUTPUT.
    pub fn output_words(&self) -> &[i64] {
        &self.state.ledger.output
    }

    /// What OUTPUT holds, from entry `first` on.
    pub fn output(&self, first: usize) -> impl Iterator<Item = (Value, PrintStyle)> {
        self.output_words().as_chunks::<2>().0.iter().skip(first).map(|&[word, code]| {
            let style = PrintStyle::ALL.get((code / STYLE_STEP) as usize).copied().unwrap_or_default();
            (Value { word, code: code % STYLE_STEP }, style)
        })
    }
}

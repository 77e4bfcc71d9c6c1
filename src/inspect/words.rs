//! The stack and the heap word by word, with their addresses.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{DETAIL, Moment, Place};
use crate::compiler::{GlobalId, PartialKind};
use crate::instruction::Type;
use crate::machine::frame::VALUE_WORDS;
use crate::machine::{Address, Object, ObjectKind};
use crate::session::Session;
use crate::text::brief;

/// Words or objects in a raw view.
const MOST: i64 = 300;

/// What a word of the stack is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WordRole {
    Global(Place),
    /// A parameter or a local of the frame at this depth.
    Slot(Rc<str>, usize),
    /// A partial result: the value of this source, or its address.
    Value(String),
    AddressOf(String),
    /// The second word of a value.
    TypeCode(Option<Type>),
    /// Of the frame of this routine, at this depth.
    ReturnAddress(Rc<str>, usize),
    DynamicLink,
}

#[derive(Clone, Debug)]
pub struct StackWord {
    pub address: Address,
    pub word: i64,
    /// Present if the last step wrote it.
    pub old: Option<i64>,
    pub role: Option<WordRole>,
}

#[derive(Clone, Debug)]
pub struct StackWords {
    /// From the top down. The last one's address tells how many more there are.
    pub words: Vec<StackWord>,
    pub top: Address,
    pub frame: Address,
    /// The FP of the selected frame, if that is a caller.
    pub selected: Option<Address>,
}

#[derive(Clone, Debug)]
pub struct ObjectWords {
    pub address: Address,
    /// Word by word, as `!memory` lists it.
    pub description: String,
    pub is_written: bool,
}

impl Moment<'_> {
    /// The words from SP down, or from the top of the selected frame.
    pub fn stack_words(&self) -> StackWords {
        let machine = self.machine();
        let sp = machine.registers().sp;
        let callee = self.frames().get(self.selected() + 1).map_or(sp, |callee| callee.layout().dynamic_link().0);
        let top = if callee.saturating_add(MOST / 2) < sp { callee } else { sp };
        let top = top.min(machine.memory_words() as i64 - 1);
        let bottom = top.saturating_sub(MOST).max(0);
        let mut roles = self.word_roles(bottom, top);
        // A word that the instruction under way has written no longer holds what its name stands for.
        roles.retain(|address, role| {
            !self.overwritten().contains_key(address) || matches!(role, WordRole::Global(_) | WordRole::TypeCode(_))
        });
        let word = |address: Address| StackWord {
            address,
            word: machine.word(address),
            old: self.journal().words.get(&address).copied(),
            role: roles.get(&address).cloned(),
        };
        StackWords {
            words: (bottom..=top).rev().map(Address).map(word).collect(),
            top: Address(sp),
            frame: Address(machine.registers().fp),
            selected: self.waiting_frame().map(|frame| frame.pointer),
        }
    }

    fn word_roles(&self, bottom: i64, top: i64) -> FxHashMap<Address, WordRole> {
        let machine = self.machine();
        let mut values: Vec<(Address, WordRole)> = Vec::new();
        let mut links: Vec<(Address, WordRole)> = Vec::new();
        for number in bottom / VALUE_WORDS..(machine.global_words().min(top) + 1) / VALUE_WORDS {
            let id = GlobalId(number as u32);
            values.push((Session::global_address(id), WordRole::Global(Place::global(self.session(), id))));
        }
        let first = self.frames().partition_point(|frame| frame.pointer.0 < bottom).saturating_sub(1);
        let entering = self.pause.entering();
        let frames = self.frames().iter().chain(&entering).enumerate();
        for (depth, frame) in frames.skip(first).take(MOST as usize / 2) {
            let routine = self.routine_of(*frame);
            let is_open = depth < self.frames().len();
            for (slot, address) in frame.parameters(routine) {
                values.push((address, WordRole::Slot(Rc::clone(&slot.name), depth)));
            }
            if depth > 0 {
                links.push((frame.layout().return_address(), WordRole::ReturnAddress(Rc::clone(&routine.name), depth)));
            }
            if !is_open {
                continue;
            }
            if depth > 0 {
                links.push((frame.layout().dynamic_link(), WordRole::DynamicLink));
            }
            for (slot, address) in frame.locals(routine) {
                values.push((address, WordRole::Slot(Rc::clone(&slot.name), depth)));
            }
            for (partial, address) in self.partials(depth) {
                let text = brief(self.sources().text(partial.span), DETAIL);
                let role = match partial.kind {
                    PartialKind::Place if self.slot_value(address).word == 0 => WordRole::AddressOf("ans".to_owned()),
                    PartialKind::Place => WordRole::AddressOf(text),
                    PartialKind::Value | PartialKind::Builder => WordRole::Value(text),
                };
                values.push((address, role));
            }
        }
        let mut roles: FxHashMap<Address, WordRole> = FxHashMap::default();
        for (address, role) in values {
            roles.insert(address, role);
            roles.insert(address.offset(1), WordRole::TypeCode(Type::from_code(machine.word(address.offset(1)))));
        }
        roles.extend(links);
        roles
    }

    /// The objects that the frames in view and the globals lead to, from the top of MEM down.
    pub fn heap_objects(&self) -> Vec<ObjectWords> {
        let roots = self.heap_roots().into_iter().filter_map(|root| Some(self.locate(&root.place)?.value));
        let mut objects: Vec<Object> = self.machine().reachable(roots).take(MOST as usize).collect();
        objects.sort_by_key(|object| Reverse(object.address));
        let describe = |object: Object| {
            let words = if object.kind == ObjectKind::String { 1 } else { 3 };
            ObjectWords {
                address: object.address,
                description: self.session().object_text(object),
                is_written: (0..words).any(|word| self.journal().words.contains_key(&object.address.offset(-word))),
            }
        };
        objects.into_iter().map(describe).collect()
    }
}

//! Puts names to what the machine holds: frames, calls, values and heap objects.

use std::rc::Rc;

use super::Session;
use crate::compiler::{GlobalVariable, Role, Routine, RoutineKind, Slot};
use crate::instruction::{CodeAddress, Operation, Type};
use crate::machine::frame::FrameLayout;
use crate::machine::{Address, Object, ObjectKind, Status, Value};
use crate::values::{ValueReader, shorten};

/// Columns of a value among raw words.
const RAW_WIDTH: usize = 48;

/// A frame on the stack, or the main unit at the bottom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Its FP, which is 0 for the main unit.
    pub pointer: Address,
    /// The instruction it is at. For a caller, that is its call.
    pub at: CodeAddress,
}

impl Frame {
    pub fn layout(self) -> FrameLayout {
        FrameLayout::at(self.pointer)
    }

    pub fn parameters(self, routine: &Routine) -> impl Iterator<Item = (&Slot, Address)> {
        let count = routine.parameters.len();
        routine.parameters.iter().enumerate().map(move |(index, slot)| (slot, self.layout().argument(index, count)))
    }

    pub fn locals(self, routine: &Routine) -> impl Iterator<Item = (&Slot, Address)> {
        routine.locals.iter().enumerate().map(move |(index, slot)| (slot, self.layout().local(index)))
    }
}

impl Session {
    /// The innermost frame, between two instructions. A function that has not run its `START` has none yet.
    pub fn top_frame(&self) -> Option<Frame> {
        let machine = &self.machine;
        let at =
            machine.upcoming().map(|(address, _)| address).or(machine.executed().map(|executed| executed.address))?;
        let pointer = Address(machine.registers().fp);
        if machine.status() != Status::Halted && machine.code.get(at)?.operation == Operation::Start {
            let caller = CodeAddress::from_word(machine.word(Address(machine.registers().sp)).wrapping_sub(1));
            return Some(Frame { pointer, at: caller.filter(|caller| *caller < machine.code.end()).unwrap_or(at) });
        }
        Some(Frame { pointer, at })
    }

    /// The frame that called `frame`. Links lead down the stack, so even a broken chain ends.
    #[inline]
    pub fn caller_of(&self, frame: Frame) -> Option<Frame> {
        let pointer = Address(self.machine.word(frame.layout().dynamic_link()));
        let at = CodeAddress::from_word(self.machine.word(frame.layout().return_address()).wrapping_sub(1))?;
        let is_sound = (0..frame.pointer.0).contains(&pointer.0) && at < self.machine.code.end();
        if is_sound { Some(Frame { pointer, at }) } else { None }
    }

    /// Innermost first.
    pub fn frames(&self) -> impl Iterator<Item = Frame> {
        std::iter::successors(self.top_frame(), |frame| self.caller_of(*frame))
    }

    /// The global at `address`, if the source names one there.
    pub fn global_at(&self, address: Address) -> Option<&GlobalVariable> {
        let is_assembly = self.program.info.site(CodeAddress(0)).is_some_and(|site| site.role == Role::Assembly);
        let is_global = !is_assembly && (0..self.machine.global_words()).contains(&address.0);
        if is_global { self.program.symbols.globals().get(address.0 as usize / 2) } else { None }
    }

    /// Every address in CODE is in a routine.
    pub fn routine_of(&self, frame: Frame) -> &Rc<Routine> {
        self.program.info.routine_at(frame.at).expect("a frame is at an instruction")
    }

    /// `fact(n = 3)`, or without `named`, `fact(3)`. Each argument is cut to `limit` characters.
    pub fn call_text(&self, frame: Frame, named: bool, limit: usize) -> String {
        let routine = self.routine_of(frame);
        if routine.kind == RoutineKind::Main {
            return "main".to_owned();
        }
        let shown = routine.given().len().min(12);
        let argument = |(slot, address): (&Slot, Address)| {
            let value = self.value_text(self.machine.stack_value(address), limit);
            if named { format!("{} = {value}", slot.name) } else { value }
        };
        let mut arguments: Vec<String> = frame.parameters(routine).take(shown).map(argument).collect();
        if shown < routine.given().len() {
            arguments.push("…".to_owned());
        }
        format!("{}({})", routine.name, arguments.join(", "))
    }

    /// The routine that a function value or a closure calls.
    pub fn function_of(&self, value: Value) -> Option<&Rc<Routine>> {
        let entry = match value.type_of()? {
            Type::Function => value.word,
            Type::Closure => self.machine.word(value.address()),
            _ => return None,
        };
        self.program.info.routine_at(CodeAddress::from_word(entry)?)
    }

    /// A value as its two words say it, with no pointer followed: `int 4`, `list at 63990`.
    pub fn raw_text(&self, value: Value) -> String {
        let nameless = || shorten(&ValueReader::new(&self.machine, &|_| None).tree(value, RAW_WIDTH), RAW_WIDTH);
        match (value.type_of(), Object::of(value)) {
            _ if value == Value::DELETED => "deleted".to_owned(),
            (Some(of), Some(object)) => format!("{} at {}", of.name(), object.address),
            (Some(Type::Null | Type::Ref | Type::Function) | None, _) => nameless(),
            (Some(Type::Field), _) => "dummy".to_owned(),
            (Some(of), None) => format!("{} {}", of.name(), nameless()),
        }
    }

    /// A heap object word by word, after its address.
    pub fn object_text(&self, Object { address, kind }: Object) -> String {
        let machine = &self.machine;
        let link = machine.link(address);
        match kind {
            ObjectKind::Cell => format!("cell     {}, next {link}", self.raw_text(machine.heap_value(address))),
            ObjectKind::Triplet => format!("triplet  {}, key at {link}", self.raw_text(machine.heap_value(address))),
            ObjectKind::Closure => format!("closure  code {}, values at {link}", machine.word(address)),
            ObjectKind::String => {
                let length = machine.word(address);
                let text = self.value_text(Value::new(address.0, Type::String), RAW_WIDTH);
                format!("string   length {length}, {text}, next {}", machine.word(address.offset(!length)))
            }
        }
    }
}

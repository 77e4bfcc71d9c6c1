//! What one instruction did, with the values that it worked on.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::path::stored_place;
use super::{Call, CodeLine, DETAIL, Place};
use crate::compiler::{GlobalId, Role};
use crate::instruction::{CodeAddress, Operation, Type};
use crate::machine::frame::VALUE_WORDS;
use crate::machine::{Address, Change, ChangeKind, Registers, Value};
use crate::session::{Frame, Session};
use crate::text::Span;
use crate::timeline::{Landmark, Replay, Timeline};
use crate::values::ValueTree;

/// Operands past this many are not read.
const MOST_OPERANDS: usize = 8;

/// A value as its two words, and as what they lead to.
#[derive(Clone, Debug)]
pub struct Operand {
    pub value: Value,
    pub tree: ValueTree,
}

/// What a side effect changed.
#[derive(Clone, Debug)]
pub enum Written {
    Place(Place),
    /// What this source stands for. It has no path, or one too far to find.
    Expression(Span),
    /// Assembly has no names.
    Word(Address),
}

/// A side effect. That of `+` is on the whole of its first list.
#[derive(Clone, Debug)]
pub struct Write {
    pub change: Change,
    pub target: Written,
    /// Both are read around their first difference.
    pub old: ValueTree,
    pub new: ValueTree,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub line: CodeLine,
    pub role: Role,
    /// `None` too while the instruction is unfinished.
    pub landmark: Option<Landmark>,
    /// The call that was running, and the values on the stack that the instruction took.
    pub call: Option<Call>,
    pub operands: Vec<Operand>,
    /// The value on top, and the registers, afterwards.
    pub result: Operand,
    pub registers: Registers,
    /// The routine that IP is in afterwards.
    pub destination: Option<Rc<str>>,
    pub write: Option<Write>,
    pub is_declaration: bool,
    /// What the statement prints goes to a file.
    pub writes_file: bool,
}

/// What an instruction found. It is read beforehand, since the instruction may change it.
#[derive(Debug)]
pub struct Before {
    line: CodeLine,
    frame: Option<Frame>,
    call: Option<Call>,
    operands: Vec<Operand>,
    /// Where it will store, if it does.
    target: Option<Written>,
}

impl Before {
    pub fn capture(timeline: &Timeline) -> Option<Self> {
        let session = timeline.session();
        let (address, instruction) = session.machine().upcoming()?;
        let values = session.machine().values_under(session.machine().registers().sp, instruction.takes());
        let operands: Vec<Operand> = values
            .take(MOST_OPERANDS)
            .map(|value| Operand { value, tree: session.value_tree(value, DETAIL) })
            .collect();
        let frame = session.top_frame();
        Some(Self {
            line: CodeLine::at(session, address)?,
            call: frame.map(|frame| Call::of(session, frame, DETAIL)),
            target: frame.zip(operands.first()).and_then(|(frame, first)| target_of(session, frame, first.value)),
            frame,
            operands,
        })
    }

    pub(super) fn frame(&self) -> Option<Frame> {
        self.frame
    }

    pub(super) fn call(&self) -> Option<&Call> {
        self.call.as_ref()
    }

    /// The side effect `change`, once the instruction has made it.
    pub(super) fn write(&self, session: &Session, change: Change) -> Write {
        let mut old_words: FxHashMap<Address, i64> = FxHashMap::default();
        let (old, new) = match self.operands.first() {
            Some(list) if change.kind == ChangeKind::Link => {
                old_words.insert(change.address.offset(-2), change.old.word);
                (list.value, list.value)
            }
            _ => (change.old, change.new),
        };
        let (old, new) = session.value_change(old, new, &old_words, DETAIL);
        Write { change, target: self.target.clone().unwrap_or(Written::Word(change.address)), old, new }
    }
}

/// What the instruction that is next in `frame` would change, given its `first` operand.
fn target_of(session: &Session, frame: Frame, first: Value) -> Option<Written> {
    let info = &session.program().info;
    let operation = session.machine().code.get(frame.at)?.operation;
    if operation == Operation::Add && first.is(Type::List) {
        return info.partials_at(frame.at).iter().rev().nth(1).map(|list| Written::Expression(list.span));
    }
    if operation == Operation::Store && (0..session.machine().global_words()).contains(&first.word) {
        return Some(Written::Place(Place::global(session, GlobalId((first.word / VALUE_WORDS) as u32))));
    }
    let Role::Store { target } = info.site(frame.at)?.role else { return None };
    Some(stored_place(session, frame, frame.at, first.address()).map_or(Written::Expression(target), Written::Place))
}

impl Step {
    /// The machine has just run the instruction that found `before`, or a part of it.
    pub(super) fn complete(timeline: &Timeline, before: Before, replay: &Replay) -> Self {
        let session = timeline.session();
        let program = session.program();
        let is_whole = replay.trace.as_ref().is_some_and(|trace| !trace.is_unfinished());
        let executed = (before.line.address, before.line.instruction);
        let registers = *session.machine().registers();
        let top = session.machine().top_value();
        let destination = CodeAddress::from_word(registers.ip).and_then(|address| program.info.routine_at(address));
        let run = timeline.segment().map(|segment| segment.run);
        let change = if is_whole { replay.journal.changes.last() } else { None };
        Self {
            role: program.info.site(before.line.address).map_or(Role::Plain, |site| site.role),
            landmark: if is_whole { Landmark::of(program, executed) } else { None },
            result: Operand { value: top, tree: session.value_tree(top, DETAIL) },
            registers,
            destination: destination.map(|routine| Rc::clone(&routine.name)),
            write: change.map(|change| before.write(session, *change)),
            is_declaration: run.is_some_and(|run| run.is_declaration),
            writes_file: run.is_some_and(|run| run.writes_file),
            line: before.line,
            call: before.call,
            operands: before.operands,
        }
    }
}

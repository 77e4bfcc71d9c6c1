//! Collects the instructions of one statement, and keeps a model of the stack as it goes.
//!
//! The model gives each partial result its span, and catches operands whose known types cannot fit.

use std::rc::Rc;

use super::info::{CallSite, DebugInfo, Partial, PartialId, PartialKind, Role, Site};
use super::link::Link;
use super::typing::{self, Types};
use super::{Compiled, Program};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::text::Span;

/// A jump, or a `PUSHF`, whose target is not known yet.
#[must_use]
#[derive(Debug)]
pub(super) struct Forward(usize);

#[derive(Clone, Copy, Debug)]
struct Entry {
    partial: PartialId,
    types: Types,
}

#[derive(Debug)]
pub(super) struct Emitter<'p> {
    pub program: &'p Program,
    pub instructions: Vec<Instruction>,
    pub strings: Vec<Rc<[char]>>,
    /// Only what is new; numbers count on from the program's.
    pub info: DebugInfo,
    pub links: Vec<Link>,
    stack: Vec<Entry>,
}

impl<'p> Emitter<'p> {
    pub fn new(program: &'p Program) -> Self {
        let (instructions, strings, links, stack) = Default::default();
        Self { program, instructions, strings, info: DebugInfo::default(), links, stack }
    }

    pub fn here(&self) -> CodeAddress {
        self.program.info.end().offset(self.instructions.len() as i32)
    }

    /// Adds an instruction, and leaves the model to the caller.
    pub fn raw(&mut self, instruction: Instruction, span: Span, role: Role) {
        self.instructions.push(instruction);
        self.info.sites.push(Site { span, role, top: self.stack.last().map(|entry| entry.partial) });
    }

    pub fn push(&mut self, span: Span, kind: PartialKind, types: Types) {
        let partial = PartialId((self.program.info.partials.len() + self.info.partials.len()) as u32);
        self.info.partials.push(Partial { span, kind, under: self.stack.last().map(|entry| entry.partial) });
        self.stack.push(Entry { partial, types });
    }

    pub fn pop(&mut self, count: usize) {
        self.stack.truncate(self.stack.len() - count);
    }

    pub fn top_types(&self) -> Types {
        self.stack.last().map_or(Types::ANY, |entry| entry.types)
    }

    /// Says again what the top entry is.
    pub fn describe(&mut self, span: Span, kind: PartialKind, types: Types) {
        self.pop(1);
        self.push(span, kind, types);
    }

    /// Adds an instruction that does not look at types. What it leaves is a `kind` with these `types`.
    pub fn plain(&mut self, operation: Operation, operand: i64, span: Span, kind: PartialKind, types: Types) {
        self.with_role(Instruction::new(operation, operand), span, Role::Plain, kind, types);
    }

    fn with_role(&mut self, instruction: Instruction, span: Span, role: Role, kind: PartialKind, types: Types) {
        self.raw(instruction, span, role);
        self.pop(instruction.takes());
        (0..instruction.leaves()).for_each(|_| self.push(span, kind, types));
    }

    /// Adds an instruction, if the known types of its operands can fit.
    pub fn checked(&mut self, operation: Operation, operand: i64, span: Span, role: Role) -> Compiled {
        let instruction = Instruction::new(operation, operand);
        let types = self.check(instruction, span)?;
        self.with_role(instruction, span, role, PartialKind::Value, types);
        Ok(())
    }

    /// The types of what `instruction` would give.
    pub fn check(&self, instruction: Instruction, span: Span) -> Compiled<Types> {
        let operation = instruction.operation;
        let Some(rule) = typing::rule(operation) else { return Ok(Types::ANY) };
        let operands: Vec<Types> =
            self.stack[self.stack.len() - instruction.takes()..].iter().map(|entry| entry.types).collect();
        let result = rule.result(&operands);
        if result.is_empty() {
            return Err(typing::mismatch(operation, &operands).at(span));
        }
        // Release 4.1 forgets these results' types. Knowing more would refuse programs that it accepts.
        let forgotten = matches!(operation, Operation::Multiply | Operation::Remainder | Operation::Negate);
        Ok(if forgotten { Types::ANY } else { result })
    }

    /// Brings the entry under the top `count` to the top.
    pub fn lift(&mut self, count: usize, span: Span) {
        self.raw(Instruction::new(Operation::Lift, count as i64), span, Role::Plain);
        let mut lifted = self.stack.split_off(self.stack.len() - count - 1);
        lifted.rotate_left(1);
        for Entry { partial, types } in lifted {
            let Partial { span, kind, .. } = self.info.partials[partial.0 as usize - self.program.info.partials.len()];
            self.push(span, kind, types);
        }
    }

    /// The instruction just added, to be given its target later.
    pub fn forward(&self) -> Forward {
        Forward(self.instructions.len() - 1)
    }

    pub fn land(&mut self, Forward(index): Forward) {
        self.instructions[index].operand = self.here().word();
    }

    /// Numbers a string constant for `PUSHS`.
    pub fn string(&mut self, text: &str) -> i64 {
        self.strings.push(text.chars().collect());
        (self.program.strings + self.strings.len() - 1) as i64
    }

    pub fn call_role(&mut self, call: CallSite) -> Role {
        self.info.calls.push(call);
        Role::Call((self.program.info.calls.len() + self.info.calls.len() - 1) as u32)
    }
}

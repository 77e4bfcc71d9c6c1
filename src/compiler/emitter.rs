//! Collects the instructions of one statement, and keeps a model of the stack as it goes.
//!
//! The model gives each partial result its span, and catches operands whose known types cannot fit.

use std::rc::Rc;

use super::info::{CallSite, DebugInfo, Partial, PartialId, PartialKind, Role, Routine};
use super::link::{CallLink, LinkKind};
use super::scope::KnownFunction;
use super::sites::Site;
use super::typing::{self, Types};
use super::{Compiled, Program};
use crate::dialect::Dialect;
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::text::Span;

/// Instructions that most statements stay within.
const USUAL_LENGTH: usize = 32;

/// A jump, or a `PUSHF`, whose target is not known yet.
#[must_use]
#[derive(Debug)]
pub(super) struct Forward(usize);

/// What is known of one entry of the stack.
#[derive(Clone, Copy, Debug)]
struct Modelled {
    partial: PartialId,
    types: Types,
}

/// What is new. Its addresses and numbers count on from the program's.
#[derive(Debug, Default)]
pub(super) struct Emitted {
    pub instructions: Vec<Instruction>,
    pub strings: Vec<Rc<[char]>>,
    pub info: DebugInfo,
    pub links: Vec<CallLink>,
}

#[derive(Debug)]
pub(super) struct Emitter<'p> {
    program: &'p Program,
    dialect: Dialect,
    new: Emitted,
    stack: Vec<Modelled>,
}

impl<'p> Emitter<'p> {
    pub fn new(program: &'p Program, dialect: Dialect) -> Self {
        let mut new = Emitted::default();
        new.instructions.reserve(USUAL_LENGTH);
        new.info.sites.reserve(USUAL_LENGTH);
        new.info.partials.reserve(USUAL_LENGTH);
        Self { program, dialect, new, stack: Vec::new() }
    }

    /// For the instructions that are added from now on.
    pub fn set_dialect(&mut self, dialect: Dialect) {
        self.dialect = dialect;
    }

    /// Adds a routine whose code reaches up to here.
    pub fn end_routine(&mut self, mut routine: Routine) {
        routine.code.end = self.here();
        routine.expressions.shrink_to_fit();
        self.new.info.routines.push(Rc::new(routine));
    }

    pub fn finish(self) -> Emitted {
        self.new
    }

    pub fn here(&self) -> CodeAddress {
        self.program.info.end().offset(self.new.instructions.len() as i32)
    }

    /// Adds an instruction, and leaves the model to the caller.
    pub fn raw(&mut self, instruction: Instruction, span: Span, role: Role) {
        self.new.instructions.push(instruction.in_dialect(self.dialect));
        self.new.info.sites.push(Site { span, role, top: self.stack.last().map(|entry| entry.partial) });
    }

    pub fn push(&mut self, span: Span, kind: PartialKind, types: Types) {
        let described = Partial { span, kind, under: self.stack.last().map(|entry| entry.partial) };
        // A variable's address and then its value are described alike.
        if self.new.info.partials.last() != Some(&described) {
            self.new.info.partials.push(described);
        }
        let partial = PartialId::new(self.program.info.partials.len() + self.new.info.partials.len() - 1);
        self.stack.push(Modelled { partial, types });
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
        for _ in 0..instruction.leaves() {
            self.push(span, kind, types);
        }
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
        let Some(rule) = typing::rule(operation, self.dialect) else { return Ok(Types::ANY) };
        let operands: Vec<Types> =
            self.stack[self.stack.len() - instruction.takes()..].iter().map(|entry| entry.types).collect();
        let result = rule.result(&operands);
        if result.is_empty() {
            return Err(typing::mismatch(operation, &operands, self.dialect).at(span));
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
        for Modelled { partial, types } in lifted {
            let Partial { span, kind, .. } = self.new.info.partials[partial.index() - self.program.info.partials.len()];
            self.push(span, kind, types);
        }
    }

    /// The instruction just added, to be given its target later.
    pub fn forward(&self) -> Forward {
        Forward(self.new.instructions.len() - 1)
    }

    pub fn land(&mut self, Forward(index): Forward) {
        self.new.instructions[index].operand = self.here().word();
    }

    pub fn land_all(&mut self, jumps: Vec<Forward>) {
        for jump in jumps {
            self.land(jump);
        }
    }

    /// Adds the instructions that push or call `callee`, or with `None`, call the function on top.
    pub fn link(&mut self, callee: Option<&KnownFunction>, kind: LinkKind, span: Span, role: Role) {
        let function = callee.map(|callee| callee.id);
        let link = CallLink { address: self.here(), function, kind, dialect: self.dialect };
        let entry = callee.map_or(CodeAddress(0), |callee| callee.entry);
        for instruction in link.instructions(entry, self.program.tail_calls) {
            self.raw(instruction, span, role);
        }
        self.new.links.push(link);
    }

    /// Numbers a string constant for `PUSHS`.
    pub fn string(&mut self, text: &str) -> i64 {
        self.new.strings.push(text.chars().collect());
        (self.program.strings + self.new.strings.len() - 1) as i64
    }

    pub fn call_role(&mut self, call: CallSite) -> Role {
        self.new.info.calls.push(call);
        Role::Call((self.program.info.calls.len() + self.new.info.calls.len() - 1) as u32)
    }
}

//! What a call does, in its caller's terms.

use super::fact::Fact;
use super::flow::Pass;
use super::sharing::{Owners, Sharing};
use super::solver::{Call, Shape};
use super::state::State;
use crate::compiler::typing::Types;
use crate::compiler::{Routine, RoutineKind};
use crate::instruction::{CodeAddress, Instruction, Operation};

impl<'p> Pass<'_, 'p> {
    /// `operands` are those that the instruction itself takes off the stack.
    pub fn call(&mut self, mut state: State, instruction: Instruction, mut operands: Vec<Fact>) -> Option<State> {
        let (operation, info) = (instruction.operation, &self.solver.program.info);
        let named = |entry: Option<CodeAddress>| Fact { function: entry, ..Fact::of(Types::ANY) };
        let function = match operation {
            Operation::Call => named(CodeAddress::from_word(instruction.operand)),
            Operation::MoveArguments => named(Some(self.routine.code.start)),
            _ => operands.pop()?,
        };
        let is_tail = matches!(operation, Operation::TailCall | Operation::MoveArguments);
        let arguments = if is_tail { operands } else { state.pop(info.call_at(self.address)?.arguments) };
        let result = match function.function.and_then(|entry| info.routine_at(entry)) {
            Some(callee) => self.call_known(&mut state, callee, function, arguments)?,
            None => self.call_unknown(&mut state, function, &arguments),
        };
        if is_tail {
            return self.end(&state, Some(result));
        }
        state.stack.push(result);
        Some(state)
    }

    fn call_unknown(&mut self, state: &mut State, function: Fact, arguments: &[Fact]) -> Fact {
        let reached = arguments.iter().fold(function.sharing.all(), |all, argument| all | argument.sharing.all());
        let anything = Sharing::throughout(reached | Owners::made(self.place));
        // It may change all that it is given. Nothing shows that it does, so that is kept from the caller's values.
        self.summary.changes |= reached.older();
        Fact::of(Types::ANY).with_sharing(anything.map(|owners| owners.without(state.empty)))
    }

    fn call_known(
        &mut self,
        state: &mut State,
        callee: &'p Routine,
        function: Fact,
        mut arguments: Vec<Fact>,
    ) -> Option<Fact> {
        arguments.resize(callee.parameters.len(), Fact::of(Types::ANY).with_sharing(function.sharing.element()));
        if arguments.iter().any(|argument| argument.types.is_empty()) {
            return None;
        }
        let shapes = arguments.iter().map(|argument| Shape { types: argument.types, function: argument.function });
        let id = self.solver.callee(self.id, callee, shapes.collect());
        let summary = self.solver[id].summary.clone();
        let is_stale = self.routine.kind == RoutineKind::Main && self.address < self.solver.last_redefinition;
        let is_unfit = |accepts: &Vec<Types>| {
            accepts.iter().zip(&arguments).any(|(wanted, given)| (*wanted & given.types).is_empty())
        };
        let must_fail = summary.accepts.as_ref().map_or(summary.fails, is_unfit);
        self.seen.calls.push(Call {
            address: self.address,
            callee: id,
            arguments: arguments.clone(),
            must_fail: must_fail && !is_stale,
        });
        let place = self.place;
        let translate = |owners: Owners| owners.translate(arguments.iter().map(|argument| argument.sharing), place);
        self.change(state, translate(summary.changes), summary.attached.map(translate), translate(summary.shown));
        if is_stale {
            return Some(self.call_unknown(state, function, &arguments));
        }
        if must_fail {
            self.summary.fails = true;
            return None;
        }
        for (argument, accepted) in arguments.iter().zip(summary.accepts.as_ref()?) {
            state.narrow(argument.identity, *accepted);
        }
        match summary.result {
            Some(result) => Some(Fact { sharing: result.sharing.map(translate), ..result }),
            // The callee throws, which ends this path as well.
            None => self.end(state, None).and(None),
        }
    }
}

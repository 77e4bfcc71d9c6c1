//! What a call does, in its caller's terms.

use super::Pass;
use crate::analysis::fact::Fact;
use crate::analysis::sharing::{Owners, Sharing};
use crate::analysis::solver::ArgumentShape;
use crate::analysis::state::PathState;
use crate::analysis::summary::{Evidence, SeenCall};
use crate::compiler::typing::Types;
use crate::compiler::{Routine, RoutineKind};
use crate::instruction::{CodeAddress, Instruction, Operation};

impl<'p> Pass<'_, 'p> {
    /// `operands` are those that the instruction itself takes off the stack.
    pub(super) fn call(
        &mut self,
        mut state: PathState,
        instruction: Instruction,
        mut operands: Vec<Fact>,
    ) -> Option<PathState> {
        let info = &self.solver.program().info;
        let named = |entry: Option<CodeAddress>| Fact { function: entry, ..Fact::of(Types::ANY) };
        let function = match instruction.operation {
            Operation::Call => named(CodeAddress::from_word(instruction.operand)),
            Operation::MoveArguments => named(Some(self.routine.code.start)),
            _ => operands.pop()?,
        };
        let is_tail = matches!(instruction.operation, Operation::TailCall | Operation::MoveArguments);
        let arguments = if is_tail { operands } else { state.pop(info.call_at(self.address)?.arguments) };
        let result = match function.function.and_then(|entry| info.routine_at(entry)) {
            Some(callee) => self.call_known(&mut state, callee, function, arguments)?,
            None => self.call_unknown(&state, function, &arguments),
        };
        // With tail calls off too, so that the switch changes no signature.
        if is_tail || info.call_at(self.address).is_some_and(|call| call.is_tail()) {
            self.end(&state, Some(result));
            return None;
        }
        state.push(result);
        Some(state)
    }

    fn call_unknown(&mut self, state: &PathState, function: Fact, arguments: &[Fact]) -> Fact {
        let reached = arguments.iter().fold(function.sharing.all(), |all, argument| all | argument.sharing.all());
        // It may change all that it is given. Nothing shows that it does, so that is kept from the caller's values.
        self.summary.changes |= reached.older();
        state.resolve(Fact::of(Types::ANY).with_sharing(Sharing::throughout(reached | Owners::made(self.place))))
    }

    /// The call's result, unless the path ends in it.
    fn call_known(
        &mut self,
        state: &mut PathState,
        callee: &'p Routine,
        function: Fact,
        mut arguments: Vec<Fact>,
    ) -> Option<Fact> {
        let captured = Fact::of(Types::ANY).with_sharing(function.sharing.element());
        arguments.resize(callee.parameters.len(), captured);
        if arguments.iter().any(|argument| argument.types.is_empty()) {
            return None;
        }
        let entry = callee.code.start;
        let mut shapes: Vec<ArgumentShape> = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            self.note(*argument, Evidence::Passed { callee: entry, position });
            shapes.push(ArgumentShape { types: argument.types, function: argument.function });
        }
        let id = self.solver.callee(self.id, callee, shapes);
        let summary = self.solver[id].summary.clone();
        let is_stale = self.routine.kind == RoutineKind::Main && self.solver.is_before_a_redefinition(self.address);
        let must_fail = !is_stale && summary.must_fail_on(&arguments);
        let address = self.address;
        self.seen.calls.push(SeenCall { address, callee: id, entry, arguments: arguments.clone(), must_fail });

        let place = self.place;
        let given: Vec<Sharing> = arguments.iter().map(|argument| argument.sharing).collect();
        let translate = |owners: Owners| owners.translate(&given, place);
        self.change(state, translate(summary.changes), summary.attached.map(translate));
        self.summary.shown |= translate(summary.shown).older();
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
        let Some(result) = summary.result else {
            // The callee throws, which ends this path as well.
            self.end(state, None);
            return None;
        };
        Some(Fact { sharing: result.sharing.map(translate), ..result })
    }
}

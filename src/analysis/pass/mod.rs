//! One pass over a routine. Compiled code jumps only forwards, so each instruction is met once.

mod calls;
mod values;
mod writes;

use rustc_hash::FxHashMap;

use super::fact::{Fact, Identity, Provenance};
use super::sharing::Sharing;
use super::solver::{InstanceId, Solver};
use super::state::PathState;
use super::summary::{Evidence, Observations, RoutineSummary, TypeFailure};
use crate::compiler::Routine;
use crate::compiler::typing::{self, Types};
use crate::instruction::{CodeAddress, Instruction, Operation, Type};

pub(super) struct Pass<'s, 'p> {
    solver: &'s mut Solver<'p>,
    id: InstanceId,
    routine: &'p Routine,
    summary: RoutineSummary,
    seen: Observations,
    address: CodeAddress,
    /// Numbers the cells that the present instruction makes.
    place: usize,
    /// The states that jumps have sent ahead.
    ahead: FxHashMap<CodeAddress, PathState>,
}

impl<'s, 'p> Pass<'s, 'p> {
    pub fn run(solver: &'s mut Solver<'p>, id: InstanceId) -> (RoutineSummary, Observations) {
        let routine = solver[id].routine;
        let mut pass = Pass {
            solver,
            id,
            routine,
            summary: RoutineSummary::default(),
            seen: Observations::default(),
            address: routine.code.start,
            place: 0,
            ahead: FxHashMap::default(),
        };
        let mut falling_through = Some(pass.state_on_entry());
        for address in routine.addresses() {
            let Some(instruction) = pass.solver.instruction(address) else { break };
            pass.address = address;
            if let Some(state) = falling_through {
                pass.send(address, state);
            }
            falling_through = pass.ahead.remove(&address).and_then(|state| pass.step(state, instruction));
            pass.place += places(instruction.operation);
        }
        pass.renumber_made_cells();
        (pass.summary, pass.seen)
    }

    fn state_on_entry(&self) -> PathState {
        let mut variables: Vec<Fact> = Vec::new();
        for (index, shape) in self.solver[self.id].shapes.iter().enumerate() {
            let identity = Some(Identity::Parameter(index));
            let parameter = Fact { identity, function: shape.function, ..Fact::of(shape.types) };
            variables.push(parameter.with_sharing(Sharing::of_parameter(index)));
        }
        variables.extend(self.routine.locals.iter().map(|_| Fact::of(Types::of(Type::Null))));
        PathState::new(variables)
    }

    fn renumber_made_cells(&mut self) {
        let of_result = self.summary.result.map(|result| result.sharing).unwrap_or_default();
        let [of_result, attached] = Sharing::renumbered([of_result, self.summary.attached]);
        self.summary.attached = attached;
        if let Some(result) = &mut self.summary.result {
            result.sharing = of_result;
        }
    }

    /// The state after `instruction`, unless the path ends there.
    fn step(&mut self, mut state: PathState, instruction: Instruction) -> Option<PathState> {
        use Operation::*;
        let operation = instruction.operation;
        let mut operands = state.pop(instruction.takes());
        let types = self.check(&mut state, operation, &mut operands)?;
        match operation {
            Init | Start | Next | Pop | Print | Write => {}
            Halt => return None,
            Return => {
                let result = operands.first().copied();
                self.note_return(result);
                self.end(&state, result);
                return None;
            }
            Throw => {
                self.end(&state, None);
                return None;
            }
            Jump => {
                self.send(CodeAddress::from_word(instruction.operand)?, state);
                return None;
            }
            JumpIfFalse | JumpIfTrue => {
                let jumps_when = operation == JumpIfTrue;
                if let Some(jumping) = state.assuming(operands[0], jumps_when) {
                    self.send(CodeAddress::from_word(instruction.operand)?, jumping);
                }
                return state.assuming(operands[0], !jumps_when);
            }
            Call | CallValue | TailCall | MoveArguments => return self.call(state, instruction, operands),
            Duplicate => {
                state.push(operands[0]);
                state.push(operands[0]);
            }
            Lift => {
                operands.rotate_left(1);
                for operand in operands {
                    state.push(operand);
                }
            }
            Store => self.store(&mut state, operands[0].provenance, operands[1]),
            StoreElement => self.write(&mut state, operands[0].cells(), operands[1].sharing.wrapped(), true),
            _ => {
                let fact = self.value(&mut state, instruction, &operands, types);
                state.push(fact);
            }
        }
        Some(state)
    }

    /// Narrows the operands to what the instruction works on, and gives the types of its result.
    fn check(&mut self, state: &mut PathState, operation: Operation, operands: &mut [Fact]) -> Option<Types> {
        let Some(rule) = typing::rule(operation, self.routine.dialect) else { return Some(Types::ANY) };
        let given: Vec<Types> = operands.iter().map(|operand| operand.types).collect();
        let result = rule.result(&given);
        if result.is_empty() {
            // An operand that can be nothing means that no run comes this way.
            if given.iter().all(|types| !types.is_empty()) {
                self.summary.fails = true;
                self.seen.failures.push(TypeFailure {
                    address: self.address,
                    operation,
                    operands: given,
                    dialect: self.routine.dialect,
                });
            }
            return None;
        }
        for (index, operand) in operands.iter_mut().enumerate() {
            let needed = rule.demand(&given, index);
            self.note(*operand, Evidence::Needed(needed));
            operand.types = operand.types & needed;
            *operand = operand.with_sharing(operand.sharing);
            state.narrow(operand.identity, operand.types);
        }
        Some(result)
    }

    /// Keeps `evidence` about a value, if that is a parameter.
    fn note(&mut self, value: Fact, evidence: Evidence) {
        if let Some(index) = value.parameter() {
            self.seen.evidence.push((index, evidence));
        }
    }

    fn note_return(&mut self, result: Option<Fact>) {
        match result {
            Some(result) if result.parameter().is_some() => self.note(result, Evidence::Returned),
            Some(result) => self.seen.returned = self.seen.returned | result.types,
            None => {}
        }
    }

    /// Adds a path to those that reach `target`.
    fn send(&mut self, target: CodeAddress, state: PathState) {
        let merged = match self.ahead.remove(&target) {
            Some(earlier) => state.or(&earlier),
            None => state,
        };
        self.ahead.insert(target, merged);
    }

    /// Ends a path that returns `result`, or throws.
    fn end(&mut self, state: &PathState, result: Option<Fact>) {
        let shapes = self.solver[self.id].shapes.iter().enumerate();
        let accepts: Vec<Types> =
            shapes.map(|(index, shape)| shape.types & state.known(Identity::Parameter(index))).collect();
        if accepts.iter().any(|types| types.is_empty()) {
            self.summary.fails = true;
            return;
        }
        let result =
            result.map(|result| Fact { identity: None, provenance: Provenance::None, ..state.resolve(result) });
        let this_path = RoutineSummary { accepts: Some(accepts), result, ..RoutineSummary::default() };
        self.summary = this_path.or(&self.summary);
    }
}

/// How many numbers an instruction needs for the cells that it makes.
fn places(operation: Operation) -> usize {
    use Operation::*;
    match operation {
        Call | CallValue | TailCall | MoveArguments => Sharing::PLACES_IN_A_CALL,
        FirstElement | StartJson | Slice | Copy | Tuple | ToList | ToJson | Read => 1,
        _ => 0,
    }
}

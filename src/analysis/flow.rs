//! One pass over a routine. Compiled code jumps only forwards, so each instruction is met once.

use rustc_hash::FxHashMap;

use super::fact::{Clue, Fact, Identity, LIST};
use super::sharing::{Owners, Sharing};
use super::solver::{Failure, InstanceId, Seen, Solver, Summary};
use super::state::State;
use crate::compiler::Routine;
use crate::compiler::typing::{self, Types};
use crate::instruction::{CodeAddress, Instruction, Operation, Type};

pub(super) struct Pass<'s, 'p> {
    pub solver: &'s mut Solver<'p>,
    pub id: InstanceId,
    pub routine: &'p Routine,
    pub summary: Summary,
    pub seen: Seen,
    pub address: CodeAddress,
    /// Numbers the cells that the present instruction makes.
    pub place: usize,
    /// The states that jumps have sent ahead.
    ahead: FxHashMap<CodeAddress, State>,
}

impl<'s, 'p> Pass<'s, 'p> {
    pub fn run(solver: &'s mut Solver<'p>, id: InstanceId) -> (Summary, Seen) {
        let routine = solver[id].routine;
        let parameters = solver[id].shapes.iter().enumerate().map(|(index, shape)| {
            let identity = Some(Identity::Parameter(index));
            Fact { identity, function: shape.function, ..Fact::of(shape.types) }
                .with_sharing(Sharing::of_parameter(index))
        });
        let locals = routine.locals.iter().map(|_| Fact::of(Types::of(Type::Null)));
        let mut state = Some(State::new(parameters.chain(locals).collect()));
        let (summary, seen, ahead) = Default::default();
        let mut pass = Pass { solver, id, routine, summary, seen, address: routine.code.start, place: 0, ahead };
        for address in routine.addresses() {
            let Some(instruction) = pass.solver.code.get(address) else { break };
            pass.address = address;
            state = state.into_iter().chain(pass.ahead.remove(&address)).reduce(State::or);
            state = state.and_then(|state| pass.step(state, instruction));
            pass.place += places(instruction.operation);
        }
        let Pass { mut summary, seen, .. } = pass;
        let result = summary.result.map(|result| result.sharing).unwrap_or_default();
        let [result, attached] = Sharing::renumbered([result, summary.attached]);
        summary.result.iter_mut().for_each(|fact| fact.sharing = result);
        (Summary { attached, ..summary }, seen)
    }

    /// The state after `instruction`, unless the path ends there.
    fn step(&mut self, mut state: State, instruction: Instruction) -> Option<State> {
        use Operation::*;
        let Instruction { operation, operand, .. } = instruction;
        let mut operands = state.pop(instruction.takes());
        let types = self.check(&mut state, operation, &mut operands)?;
        match operation {
            Init | Start | Next | Pop | Print => {}
            Halt => return None,
            Return => return self.end(&state, operands.first().copied()),
            Throw => return self.end(&state, None),
            Jump => return self.send(operand, Some(state)),
            JumpIfFalse | JumpIfTrue => {
                self.send(operand, state.assuming(operands[0], operation == JumpIfTrue));
                return state.assuming(operands[0], operation == JumpIfFalse);
            }
            Call | CallValue | TailCall | MoveArguments => return self.call(state, instruction, operands),
            Duplicate => state.stack.extend([operands[0]; 2]),
            Lift => {
                operands.rotate_left(1);
                state.stack.extend(operands);
            }
            Store => self.store(&mut state, operands[0].clue, operands[1]),
            StoreElement => self.write(&mut state, operands[0].cells(), operands[1].sharing.wrapped(), true),
            _ => {
                let fact = self.value(&mut state, instruction, &operands, types);
                state.stack.push(fact);
            }
        }
        Some(state)
    }

    /// Narrows the operands to what the instruction works on, and gives the types of its result.
    fn check(&mut self, state: &mut State, operation: Operation, operands: &mut [Fact]) -> Option<Types> {
        let Some(rule) = typing::rule(operation) else { return Some(Types::ANY) };
        let given: Vec<Types> = operands.iter().map(|operand| operand.types).collect();
        let result = rule.result(&given);
        if result.is_empty() {
            // An operand that can be nothing means that no run comes this way.
            if given.iter().all(|types| !types.is_empty()) {
                self.summary.fails = true;
                self.seen.failures.push(Failure { address: self.address, operation, operands: given });
            }
            return None;
        }
        for (index, operand) in operands.iter_mut().enumerate() {
            operand.types = operand.types & rule.demand(&given, index);
            *operand = operand.with_sharing(operand.sharing);
            state.narrow(operand.identity, operand.types);
        }
        Some(result)
    }

    fn value(&mut self, state: &mut State, instruction: Instruction, operands: &[Fact], types: Types) -> Fact {
        use Operation::*;
        let (operation, operand) = (instruction.operation, instruction.operand);
        let [first, second] = [0, 1].map(|index| operands.get(index).copied().unwrap_or(Fact::of(Types::ANY)));
        let (plain, made) = (Fact::of(types), Owners::made(self.place));
        let one = |of: Type| Fact::of(Types::of(of));
        let kept_if = |of: Type| if first.types.has(of) { first.sharing } else { Sharing::default() };
        match operation {
            PushInt => one(Type::Int),
            PushDouble => one(Type::Double),
            PushChar => one(Type::Char),
            PushString => one(Type::String),
            PushNull | Nullify => one(Type::Null),
            PushMetatype => one(Type::Metatype),
            PushBool => Fact { truths: [operand == 0, operand != 0], ..one(Type::Bool) },
            PushType => Fact { clue: Type::from_code(operand).map_or(Clue::None, Clue::Type), ..one(Type::Type) },
            PushFunction => Fact { function: CodeAddress::from_word(operand), ..plain },
            Closure => {
                let captured = operands.iter().fold(Sharing::default(), |all, each| all | each.sharing.wrapped());
                Fact { function: operands.last().and_then(|last| last.function), ..plain }.with_sharing(captured)
            }
            LoadGlobal | LoadLocal | LoadArgument => Fact { clue: Clue::Variable(operation, operand), ..plain },
            Dereference => self.read(state, first.clue),
            Equal => Fact::equality(first, second),
            NotEqual => Fact::equality(first, second).negated(),
            Less | Greater | LessOrEqual | GreaterOrEqual => {
                Fact::order(first, second, matches!(operation, Less | Greater))
            }
            Not => first.negated(),
            ToType => Fact { clue: Clue::TypeOf(first.identity, first.types), ..plain },
            Add if types.has(Type::List) => {
                let is_listlike =
                    |fact: Fact| fact.parameter().is_some_and(|index| state.listlike.has_parameter(index));
                let is_shown = types == LIST || is_listlike(first) || is_listlike(second);
                if second.clue != Clue::EmptyList {
                    self.write(state, first.cells(), second.sharing, is_shown);
                }
                plain.with_sharing(first.sharing | second.sharing)
            }
            StartList => Fact { clue: Clue::EmptyList, ..one(Type::List) },
            StartJson => one(Type::Json).with_sharing(Sharing::default().with_cells(made)),
            FirstElement | LaterElement | AddField => {
                let cells = if operation == FirstElement { made } else { first.cells() };
                Fact::of(first.types).with_sharing((first.sharing | second.sharing.wrapped()).with_cells(cells))
            }
            EndList | EndJson => first,
            NewField => plain.with_sharing(second.sharing),
            AttachTail => plain.with_sharing(first.sharing | second.sharing),
            Tail | ListFrom | FindPlace => plain.with_sharing(first.sharing),
            Head | Element | PlaceValue => plain.with_sharing(first.sharing.element()),
            Slice | Copy | Tuple => plain.with_sharing(first.sharing.with_cells(made)),
            ToList => plain
                .with_sharing(kept_if(Type::List) | kept_if(Type::Json).with_cells(made).wrapped().with_cells(made)),
            ToJson => plain.with_sharing(kept_if(Type::Json) | kept_if(Type::List).element().with_cells(made)),
            Read => plain.with_sharing(Sharing::throughout(made)),
            _ => plain,
        }
    }

    fn variable(&self, load: Operation, number: i64) -> usize {
        let (parameters, number) = (self.routine.parameters.len(), number as usize);
        if load == Operation::LoadLocal { parameters + number } else { parameters - number }
    }

    fn read(&self, state: &State, reference: Clue) -> Fact {
        match reference {
            Clue::Variable(Operation::LoadGlobal, number) => {
                // Any star function may set a labeled global, so nothing is kept about one.
                let known = self
                    .solver
                    .globals
                    .get(&number)
                    .map(|fact| Fact { identity: Some(Identity::Global(number)), ..*fact });
                known.unwrap_or(Fact::of(Types::ANY)).with_sharing(Sharing::throughout(Owners::GLOBALS))
            }
            Clue::Variable(load, number) => state.variables[self.variable(load, number)],
            _ => Fact::of(Types::ANY),
        }
    }

    fn store(&mut self, state: &mut State, reference: Clue, value: Fact) {
        match reference {
            Clue::Variable(Operation::LoadGlobal, number) => {
                self.publish(state, value.sharing);
                let global = self.solver.program.symbols.globals().get(number as usize);
                if number > 0 && global.is_some_and(|global| global.label.is_none()) {
                    self.seen.assigns = Some((number, Fact { truths: value.truths, ..Fact::of(value.types) }));
                }
            }
            Clue::Variable(load, number) => {
                let identity = value.identity.or(Some(Identity::Stored(self.address)));
                state.variables[self.variable(load, number)] = Fact { identity, ..value };
            }
            _ => {}
        }
    }

    fn write(&mut self, state: &mut State, target: Owners, added: Sharing, is_shown: bool) {
        self.change(state, target, added, if is_shown { target } else { Owners::NONE });
        self.seen.writes.extend(is_shown.then_some((self.address, target)));
    }

    pub fn change(&mut self, state: &mut State, target: Owners, added: Sharing, shown: Owners) {
        state.attach(target, added);
        self.summary.changes |= target.older();
        self.summary.shown |= shown.older();
        if target.older() != Owners::NONE {
            self.summary.attached = self.summary.attached | added;
        }
        if target.meets(Owners::GLOBALS) {
            self.publish(state, added);
        }
    }

    /// A global now leads to these cells, so whoever reads it next can change them.
    fn publish(&mut self, state: &mut State, value: Sharing) {
        self.summary.changes |= value.all().older();
        state.attach(value.all(), Sharing::throughout(Owners::GLOBALS));
    }

    fn send(&mut self, target: i64, state: Option<State>) -> Option<State> {
        let target = CodeAddress::from_word(target)?;
        let merged = state.into_iter().chain(self.ahead.remove(&target)).reduce(State::or)?;
        self.ahead.insert(target, merged);
        None
    }

    /// Ends a path that returns `result`, or throws.
    pub fn end(&mut self, state: &State, result: Option<Fact>) -> Option<State> {
        let shapes = self.solver[self.id].shapes.iter().enumerate();
        let accepts: Vec<Types> =
            shapes.map(|(index, shape)| shape.types & state.known(Identity::Parameter(index))).collect();
        if accepts.iter().any(|types| types.is_empty()) {
            self.summary.fails = true;
            return None;
        }
        let result = result.map(|result| Fact { identity: None, clue: Clue::None, ..state.resolve(result) });
        self.summary = Summary { accepts: Some(accepts), result, ..Summary::default() }.or(&self.summary);
        None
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

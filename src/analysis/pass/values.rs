//! What is known of the value that each instruction leaves.

use super::Pass;
use crate::analysis::fact::{Fact, Identity, Provenance};
use crate::analysis::sharing::{Owners, Sharing};
use crate::analysis::state::PathState;
use crate::analysis::summary::Evidence;
use crate::compiler::typing::Types;
use crate::instruction::{CodeAddress, Instruction, Operation, Type};

impl Pass<'_, '_> {
    /// `types` are those that the instruction's typing rule gives.
    pub(super) fn value(
        &mut self,
        state: &mut PathState,
        instruction: Instruction,
        operands: &[Fact],
        types: Types,
    ) -> Fact {
        use Operation::*;
        let Instruction { operation, operand, .. } = instruction;
        let first = operands.first().copied().unwrap_or(Fact::of(Types::ANY));
        let second = operands.get(1).copied().unwrap_or(Fact::of(Types::ANY));
        let plain = Fact::of(types);
        let made = Owners::made(self.place);
        let one = |of: Type| Fact::of(Types::of(of));
        let kept_if = |of: Type| if first.types.has(of) { first.sharing } else { Sharing::default() };
        match operation {
            PushInt => one(Type::Int),
            PushLong => one(Type::Long),
            PushDouble => one(Type::Double),
            PushChar => one(Type::Char),
            PushString => one(Type::String),
            PushNull | Nullify => one(Type::Null),
            PushMetatype => one(Type::Metatype),
            PushBool => Fact { can_be_false: operand == 0, can_be_true: operand != 0, ..one(Type::Bool) },
            PushType => Fact {
                provenance: Type::from_code(operand).map_or(Provenance::None, Provenance::Type),
                ..one(Type::Type)
            },
            PushFunction => Fact { function: CodeAddress::from_word(operand), ..plain },
            Closure => self.closure(operands),
            LoadGlobal | LoadLocal | LoadArgument => {
                Fact { provenance: Provenance::Variable(operation, operand), ..plain }
            }
            Dereference => self.read(state, first.provenance),
            Equal | NotEqual => {
                self.note_comparison(first, second);
                let equality = Fact::equality(first, second);
                if operation == Equal { equality } else { equality.negated() }
            }
            Less | Greater | LessOrEqual | GreaterOrEqual => {
                self.note_comparison(first, second);
                self.note(first, Evidence::Ordered);
                self.note(second, Evidence::Ordered);
                Fact::order(first, second, matches!(operation, Less | Greater))
            }
            Not => first.negated(),
            ToType => {
                self.note(first, Evidence::TypeTested);
                Fact { provenance: Provenance::TypeOf(first.identity, first.types), ..plain }
            }
            Add if types.has(Type::List) => {
                let is_shown = types == Types::of(Type::List) || state.is_listlike(first) || state.is_listlike(second);
                if second.provenance != Provenance::EmptyList {
                    self.write(state, first.cells(), second.sharing, is_shown);
                }
                plain.with_sharing(first.sharing | second.sharing)
            }
            StartList => Fact { provenance: Provenance::EmptyList, ..one(Type::List) },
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
            ToList => {
                let pairs = kept_if(Type::Json).with_cells(made).wrapped().with_cells(made);
                plain.with_sharing(kept_if(Type::List) | pairs)
            }
            ToJson => plain.with_sharing(kept_if(Type::Json) | kept_if(Type::List).element().with_cells(made)),
            Read => plain.with_sharing(Sharing::throughout(made)),
            _ => plain,
        }
    }

    fn note_comparison(&mut self, left: Fact, right: Fact) {
        self.note(left, Evidence::Compared(right.types));
        self.note(right, Evidence::Compared(left.types));
    }

    /// The operands are the captured values, and last the lambda.
    fn closure(&mut self, operands: &[Fact]) -> Fact {
        let function = operands.last().and_then(|last| last.function);
        if let Some(lambda) = function.and_then(|entry| self.solver.program().info.routine_at(entry)) {
            for (position, captured) in (lambda.given().len()..lambda.parameters.len()).zip(operands) {
                self.note(*captured, Evidence::Passed { callee: lambda.code.start, position });
            }
        }
        let captured = operands.iter().fold(Sharing::default(), |all, each| all | each.sharing.wrapped());
        Fact { function, ..Fact::of(Types::ANY) }.with_sharing(captured)
    }

    /// Counts through the parameters and then the locals.
    pub(super) fn variable_index(&self, load: Operation, number: i64) -> usize {
        let parameters = self.routine.parameters.len();
        if load == Operation::LoadLocal { parameters + number as usize } else { parameters - number as usize }
    }

    fn read(&self, state: &PathState, reference: Provenance) -> Fact {
        match reference {
            Provenance::Variable(Operation::LoadGlobal, number) => {
                let fact = match self.solver.global(number) {
                    Some(known) => Fact { identity: Some(Identity::Global(number)), ..known },
                    // Any star function may set a labeled global, so nothing is kept about one.
                    None => Fact::of(Types::ANY),
                };
                fact.with_sharing(Sharing::throughout(Owners::GLOBALS))
            }
            Provenance::Variable(load, number) => state.variable(self.variable_index(load, number)),
            _ => Fact::of(Types::ANY),
        }
    }
}

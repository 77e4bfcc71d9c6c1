//! What CODE says about the way of a value: which conditions govern an instruction, and what a recursion keeps.

use super::{Choosing, Lead};
use crate::compiler::typing::{self, Types};
use crate::compiler::{Role, Routine};
use crate::instruction::{CodeAddress, Instruction, Operation};
use crate::machine::{Fault, Value};
use crate::text::Span;
use crate::timeline::{Activation, RunPoint, Timeline};

/// The conditions that sent `activation` to the instruction at `address`, in the order in which they were tested.
pub fn choosing_conditions(timeline: &Timeline, activation: &Activation, address: CodeAddress) -> Vec<Choosing> {
    let mut conditions: Vec<Choosing> = Vec::new();
    for step in activation.steps.iter().take_while(|step| step.address < address) {
        if let Some(site) = timeline.program().info.site(step.address)
            && site.role == Role::Condition
            && governs(timeline, step.address, address)
        {
            let lead = Lead { point: RunPoint { segment: activation.segment, clop: step.began }, address: step.top };
            conditions.push(Choosing { span: site.span, outcome: step.top_value.word != 0, lead });
        }
    }
    conditions
}

/// Whether the ways that part at `condition` have not met again by `later`.
fn governs(timeline: &Timeline, condition: CodeAddress, later: CodeAddress) -> bool {
    let mut meeting = condition.offset(1);
    let mut address = condition;
    while address < meeting
        && meeting <= later
        && let Some(instruction) = timeline.machine().code.get(address)
    {
        match instruction.operation {
            Operation::Return | Operation::TailCall | Operation::MoveArguments | Operation::Throw => return true,
            Operation::Jump | Operation::JumpIfFalse | Operation::JumpIfTrue => {
                meeting = meeting.max(CodeAddress::from_word(instruction.operand).unwrap_or_default());
            }
            _ => {}
        }
        address = address.offset(1);
    }
    later < meeting
}

/// The indexes of the parameters that `activation` has read within these `spans`.
pub fn parameters_named(timeline: &Timeline, activation: &Activation, spans: &[Span]) -> Vec<usize> {
    let is_within = |address: CodeAddress| {
        timeline.program().info.site(address).is_some_and(|site| spans.iter().any(|span| span.contains(site.span)))
    };
    let count = activation.routine.parameters.len();
    let loads = activation.steps.iter().filter(|step| step.instruction.operation == Operation::LoadArgument);
    loads.filter(|step| is_within(step.address)).map(|step| count - step.instruction.operand as usize).collect()
}

/// Whether every call that `routine` makes of itself passes on the parameter with this `index` as it is.
pub fn keeps_parameter(timeline: &Timeline, routine: &Routine, index: usize) -> bool {
    let info = &timeline.program().info;
    let code = &timeline.machine().code;
    let from_last = routine.parameters.len() - index;
    let mut reads: Vec<Span> = Vec::new();
    let mut is_recursive = false;
    for address in routine.addresses() {
        let (Some(instruction), Some(site)) = (code.get(address), info.site(address)) else { return false };
        if instruction.operation == Operation::LoadArgument && instruction.operand == from_last as i64 {
            if code.get(address.offset(1)).is_none_or(|next| next.operation != Operation::Dereference) {
                return false;
            }
            reads.push(site.span);
        }
        let is_own_call = match instruction.operation {
            Operation::MoveArguments => true,
            Operation::Call | Operation::PushFunction => {
                info.call_at(address).is_some() && instruction.operand == routine.code.start.word()
            }
            _ => false,
        };
        if is_own_call {
            let argument = info.partials_at(address).into_iter().rev().nth(from_last - 1);
            if argument.is_none_or(|argument| !reads.contains(&argument.span)) {
                return false;
            }
            is_recursive = true;
        }
    }
    is_recursive && !may_come_back(timeline, routine)
}

/// Whether a tail call from `routine` to another function may lead back to it in the same frame.
fn may_come_back(timeline: &Timeline, routine: &Routine) -> bool {
    let info = &timeline.program().info;
    let code = &timeline.machine().code;
    let mut reached: Vec<&Routine> = vec![routine];
    let mut next: usize = 0;
    while let Some(caller) = reached.get(next).copied() {
        let is_tail_call = |at: &CodeAddress| code.get(*at).is_some_and(|call| call.operation == Operation::TailCall);
        for address in caller.addresses().filter(is_tail_call) {
            let before = address.offset(-1);
            let push = code.get(before).filter(|push| push.operation == Operation::PushFunction);
            let entry = push.and_then(|push| CodeAddress::from_word(push.operand));
            // A function that is a value may be any function.
            let (Some(callee), Some(_)) = (entry.and_then(|entry| info.routine_at(entry)), info.call_at(before)) else {
                return true;
            };
            if callee.code == routine.code && next > 0 {
                return true;
            }
            if reached.iter().all(|known| known.code != callee.code) {
                reached.push(callee);
            }
        }
        next += 1;
    }
    false
}

/// The indexes of the `operands` that made `instruction` fail, the likeliest first. Some faults have none.
pub fn operands_at_fault(fault: Fault, instruction: Instruction, operands: &[Value]) -> Vec<usize> {
    let all = 0..operands.len();
    match fault {
        Fault::Exception | Fault::StackOverflow | Fault::OutOfMemory | Fault::ClopLimit | Fault::Interrupted => {
            Vec::new()
        }
        Fault::DivisionByZero => all.skip(1).collect(),
        Fault::NegativeIndex => all.skip(1).filter(|index| operands[*index].word < 0).collect(),
        Fault::PastTheEnd => all.rev().collect(),
        Fault::WrongType if matches!(instruction.operation, Operation::CallValue | Operation::TailCall) => {
            all.rev().take(1).collect()
        }
        Fault::WrongType => {
            let rule = typing::rule(instruction.operation, instruction.dialect);
            let never_fits = |index: &usize| {
                let mut types = vec![Types::ANY; operands.len()];
                types[*index] = operands[*index].type_of().map_or(Types::NONE, Types::of);
                rule.is_some_and(|rule| rule.result(&types).is_empty())
            };
            let misfits: Vec<usize> = all.clone().filter(never_fits).collect();
            let nulls: Vec<usize> = all.clone().filter(|index| operands[*index] == Value::NULL).collect();
            [misfits, nulls].into_iter().find(|suspects| !suspects.is_empty()).unwrap_or_else(|| all.collect())
        }
        _ => all.collect(),
    }
}

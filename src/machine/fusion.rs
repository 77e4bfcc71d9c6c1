//! The hurried run: common sequences of instructions dispatched as one.
//!
//! A sequence calls the same routines in a row as stepping would, so it counts the same clops and leaves the same
//! memory. What it saves is the dispatch, and whatever the optimiser can see through once they are side by side.

use std::sync::LazyLock;

use seq_macro::seq;

use super::code::{Code, Slot};
use super::core::{Core, Step, Stop};
use super::observer::Hurried;
use super::state::State;
use crate::instruction::Operation::{self, *};

/// The dispatch number of an instruction that the hurried run leaves alone.
pub(super) const UNHURRIED: u8 = u8::MAX;
/// Instructions in the longest sequence.
pub(super) const LONGEST: usize = 8;
/// More clops than any sequence takes, apart from loops, which heed the ceiling.
pub(super) const OVERSHOOT: u64 = 1500;

const ARG: Operation = LoadArgument;
const GET: Operation = Dereference;

#[rustfmt::skip]
pub(super) const SEQUENCES: &[&[Operation]] = &[
    // Single instructions.
    &[Call], &[CallValue], &[Start], &[Return], &[MoveArguments], &[TailCall], &[Jump], &[JumpIfFalse], &[JumpIfTrue],
    &[PushDouble], &[PushInt], &[PushChar], &[PushBool], &[PushNull], &[PushType], &[PushFunction], &[PushString],
    &[Duplicate], &[Pop], &[LoadGlobal], &[LoadLocal], &[ARG], &[GET], &[Store],
    &[Add], &[Subtract], &[Multiply], &[Divide], &[Remainder], &[Negate], &[Not],
    &[Equal], &[NotEqual], &[Less], &[LessOrEqual], &[Greater], &[GreaterOrEqual],
    &[Length], &[ToInt], &[ToDouble], &[ToChar], &[ToType], &[IsKey],
    &[StartList], &[FirstElement], &[LaterElement], &[EndList], &[AttachTail], &[Head], &[Tail], &[ListFrom],
    &[Element], &[FindPlace], &[PlaceValue], &[StoreElement],
    // Reading variables.
    &[ARG, GET], &[LoadLocal, GET], &[LoadGlobal, GET], &[ARG, GET, ARG, GET], &[ARG, GET, ARG, GET, ARG, GET],
    &[Duplicate, GET], &[LoadGlobal, Duplicate, GET], &[PushInt, Add, Store], &[Add, Store],
    // Arithmetic with a constant or an argument.
    &[PushInt, Add], &[PushInt, Subtract], &[PushInt, Multiply], &[PushInt, Remainder], &[PushInt, Divide, ToInt],
    &[Divide, ToInt], &[PushDouble, Add], &[PushDouble, Multiply],
    &[ARG, GET, Add], &[ARG, GET, Subtract], &[ARG, GET, Multiply],
    &[ARG, GET, PushInt, Add], &[ARG, GET, PushInt, Subtract], &[ARG, GET, PushInt, Multiply], &[ARG, GET, PushInt, Remainder],
    &[ARG, GET, ARG, GET, Add], &[ARG, GET, ARG, GET, Subtract], &[ARG, GET, ARG, GET, Multiply],
    &[ARG, GET, ARG, GET, Remainder],
    &[ARG, GET, ARG, GET, PushInt, Add], &[ARG, GET, ARG, GET, PushInt, Subtract],
    // Conditions.
    &[Equal, JumpIfFalse], &[NotEqual, JumpIfFalse], &[Less, JumpIfFalse], &[LessOrEqual, JumpIfFalse],
    &[Greater, JumpIfFalse], &[GreaterOrEqual, JumpIfFalse], &[Equal, JumpIfTrue],
    &[PushInt, Equal, JumpIfFalse],
    &[ARG, GET, Equal, JumpIfFalse], &[ARG, GET, Equal, JumpIfTrue], &[ARG, GET, NotEqual, JumpIfFalse],
    &[ARG, GET, PushInt, Equal, JumpIfFalse], &[ARG, GET, PushInt, Less, JumpIfFalse],
    &[ARG, GET, PushInt, LessOrEqual, JumpIfFalse], &[ARG, GET, PushInt, Greater, JumpIfFalse],
    &[ARG, GET, ARG, GET, Equal, JumpIfFalse], &[ARG, GET, ARG, GET, Less, JumpIfFalse],
    &[ARG, GET, ARG, GET, Greater, JumpIfFalse], &[ARG, GET, ARG, GET, GreaterOrEqual, JumpIfFalse],
    &[ARG, GET, StartList, EndList, Equal, JumpIfFalse], &[ARG, GET, StartList, EndList, Equal, JumpIfTrue],
    &[ARG, GET, StartList, EndList, NotEqual, JumpIfFalse],
    &[ARG, GET, Less, JumpIfFalse], &[ARG, GET, Greater, JumpIfFalse], &[PushChar, Equal, JumpIfFalse],
    &[ARG, GET, PushInt, GreaterOrEqual, JumpIfFalse], &[ARG, GET, ARG, GET, LessOrEqual, JumpIfFalse],
    &[ARG, GET, PushNull, Equal, JumpIfFalse],
    // Lengths and elements.
    &[ARG, GET, Length], &[ARG, GET, PushString, Element], &[ARG, GET, ARG, GET, Element],
    // Lists.
    &[StartList, EndList], &[StartList, ARG, GET], &[StartList, ARG, GET, Head], &[FirstElement, ARG, GET, AttachTail],
    &[ARG, GET, Head], &[ARG, GET, Tail], &[ARG, GET, ARG, GET, Head], &[ARG, GET, ARG, GET, Tail],
    &[ARG, GET, Head, ARG, GET], &[ARG, GET, Tail, ARG, GET], &[ARG, GET, Head, Subtract], &[ARG, GET, Head, Add],
    // Calls and returns.
    &[MoveArguments, Jump], &[ARG, GET, MoveArguments, Jump], &[Add, MoveArguments, Jump],
    &[ARG, GET, PushInt, Add, MoveArguments, Jump], &[ARG, GET, PushInt, Subtract, MoveArguments, Jump],
    &[PushFunction, TailCall], &[ARG, GET, ARG, GET, Call], &[ARG, GET, Tail, Call],
    &[ARG, GET, Call], &[ARG, GET, CallValue], &[ARG, GET, PushInt, Subtract, Call],
    &[ARG, GET, Return], &[PushInt, Return], &[PushBool, Return], &[Add, Return], &[AttachTail, Return],
    &[Multiply, Return], &[StartList, EndList, Return],
];

/// For each operation, the sequences that start with it, longest first.
static STARTING_WITH: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let mut table = vec![Vec::new(); Operation::ALL.len()];
    let mut numbers: Vec<u8> = (0..SEQUENCES.len() as u8).collect();
    numbers.sort_by_key(|number| std::cmp::Reverse(SEQUENCES[usize::from(*number)].len()));
    numbers.into_iter().for_each(|number| table[SEQUENCES[usize::from(number)][0] as usize].push(number));
    table
});

/// The longest sequence that `slots` begin with and no trap falls in.
pub(super) fn dispatch(slots: &[Slot]) -> u8 {
    let fits = |number: &&u8| {
        let sequence = SEQUENCES[usize::from(**number)];
        sequence.len() <= slots.len()
            && sequence.iter().zip(slots).all(|(wanted, slot)| *wanted == slot.operation && !slot.trap)
    };
    STARTING_WITH[slots[0].operation as usize].iter().find(fits).copied().unwrap_or(UNHURRIED)
}

/// The sequence that is `START` alone.
const START: usize = 2;

const _: () = assert!(SEQUENCES.len() <= 160 && SEQUENCES[START].len() == 1 && matches!(SEQUENCES[START][0], Start));

const fn length(sequence: usize) -> usize {
    if sequence < SEQUENCES.len() { SEQUENCES[sequence].len() } else { 0 }
}

const fn ends_in_call(sequence: usize) -> bool {
    length(sequence) > 0 && matches!(SEQUENCES[sequence][length(sequence) - 1], Call | CallValue | TailCall)
}

/// Runs until the clop count reaches `until`, or up to an instruction that needs more care.
#[inline(never)]
pub(super) fn hurry(memory: &mut [i64], state: &mut State, code: &Code, until: u64) {
    let slots = code.slots();
    let observer = &mut Hurried;
    let mut core = Core::new(memory, state, code, observer, until);
    while core.clops < until {
        // CODE is padded, so that there is a whole window wherever there is an instruction.
        let Some(window) = slots.get(core.ip as usize..).and_then(<[Slot]>::first_chunk::<LONGEST>) else { break };
        let outcome = seq!(N in 0..160 {
            match window[0].dispatch {
                #(N if const { length(N) > 0 } => core.sequence::<N>(window, slots),)*
                _ => Err(Stop),
            }
        });
        if outcome.is_err() {
            break;
        }
    }
    core.settle();
}

impl Core<'_, Hurried> {
    /// Jumps come only at the end of a sequence, so each instruction follows the last.
    #[inline(always)]
    fn sequence<const N: usize>(&mut self, window: &[Slot; LONGEST], slots: &[Slot]) -> Step {
        seq!(INDEX in 0..8 {
            if const { INDEX < length(N) } {
                self.instruction::<N, INDEX>(&window[INDEX])?;
            }
        });
        if const { ends_in_call(N) }
            && let Some(entry) = slots.get(self.ip as usize).filter(|slot| usize::from(slot.dispatch) == START)
        {
            return self.instruction::<START, 0>(entry);
        }
        Ok(())
    }

    #[inline(always)]
    fn instruction<const N: usize, const INDEX: usize>(&mut self, slot: &Slot) -> Step {
        let before = (self.ip, self.sp, self.fp, self.clops);
        self.fetch(Some(slot.instruction()))?;
        let outcome = self.execute_fused::<N, INDEX>();
        if outcome.is_err() {
            (self.ip, self.sp, self.fp, self.clops) = before;
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sequences_are_distinct_and_jump_only_at_their_end() {
        for (number, sequence) in SEQUENCES.iter().enumerate() {
            assert!(sequence.len() <= LONGEST && !SEQUENCES[..number].contains(sequence), "{sequence:?}");
            let jumps = |operation: &Operation| {
                matches!(operation, Call | CallValue | TailCall | Return | Jump | JumpIfFalse | JumpIfTrue)
            };
            assert!(!sequence[..sequence.len() - 1].iter().any(jumps), "{sequence:?}");
        }
    }
}

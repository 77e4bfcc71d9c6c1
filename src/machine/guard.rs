//! The checks that assembly gets before each instruction, outside the count. Compiled code needs none.

use super::Fault;
use super::frame::{DYNAMIC_LINK, FIRST_LOCAL, VALUE_WORDS};
use super::state::Ledger;
use crate::instruction::{Instruction, Operation};

/// Fails if `instruction` would take more than its frame holds, or names a variable that is not there.
#[inline]
pub(super) fn check(ledger: &Ledger, instruction: Instruction) -> Result<(), Fault> {
    match ledger.checked_frames {
        Some(frames) => check_assembly(ledger, frames, instruction),
        None => Ok(()),
    }
}

fn check_assembly(ledger: &Ledger, frames: u32, instruction: Instruction) -> Result<(), Fault> {
    use Operation::{LoadArgument, LoadGlobal, LoadLocal, MoveArguments, Return, Start, TailCall};
    let (sp, fp, operand) = (ledger.registers.sp, ledger.registers.fp, instruction.operand);
    let operation = instruction.operation;
    if frames == 0 && matches!(operation, Return | MoveArguments | TailCall | LoadArgument | LoadLocal) {
        return Err(Fault::NoFrame);
    }
    let floor = if frames == 0 { ledger.global_words - 1 } else { fp.saturating_add(DYNAMIC_LINK) };
    let taken = VALUE_WORDS * instruction.takes() as i64 + i64::from(operation == Start);
    let arguments = match operation {
        Return | MoveArguments => operand,
        TailCall => i64::from(instruction.second),
        _ => 0,
    };
    if sp.saturating_sub(taken) < floor
        || arguments > 0 && fp.saturating_sub(VALUE_WORDS * arguments) < ledger.global_words
    {
        return Err(Fault::StackUnderflow);
    }
    let variable = match operation {
        LoadGlobal => VALUE_WORDS * operand,
        LoadLocal => fp.saturating_add(FIRST_LOCAL + VALUE_WORDS * operand),
        LoadArgument => fp.saturating_sub(VALUE_WORDS * operand),
        _ => return Ok(()),
    };
    if (0..sp).contains(&variable) { Ok(()) } else { Err(Fault::WildAddress(variable)) }
}

/// Keeps the count of frames and globals up to date after `instruction` has run.
#[inline]
pub(super) fn account(ledger: &mut Ledger, instruction: Instruction) {
    let Some(frames) = ledger.checked_frames else { return };
    ledger.checked_frames = Some(match instruction.operation {
        Operation::Init => {
            ledger.global_words = VALUE_WORDS * instruction.operand;
            0
        }
        Operation::Start => frames + 1,
        Operation::Return | Operation::TailCall => frames - 1,
        _ => frames,
    });
}

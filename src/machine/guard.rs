//! The checks that assembly gets before each instruction, outside the count. Compiled code needs none.

use super::Fault;
use super::state::Ledger;
use crate::instruction::{Instruction, Operation};

/// Fails if `instruction` would take more than its frame holds, or names a variable that is not there.
pub(super) fn check(ledger: &Ledger, frames: u32, instruction: Instruction) -> Result<(), Fault> {
    use Operation::{LoadArgument, LoadGlobal, LoadLocal, MoveArguments, Return, Start, TailCall};
    let (sp, fp, operand) = (ledger.registers.sp, ledger.registers.fp, instruction.operand);
    let operation = instruction.operation;
    if frames == 0 && matches!(operation, Return | MoveArguments | TailCall | LoadArgument | LoadLocal) {
        return Err(Fault::NoFrame);
    }
    let floor = if frames == 0 { ledger.global_words - 1 } else { fp.saturating_add(1) };
    let taken = 2 * instruction.takes() as i64 + i64::from(operation == Start);
    let arguments = match operation {
        Return | MoveArguments => operand,
        TailCall => i64::from(instruction.second),
        _ => 0,
    };
    if sp.saturating_sub(taken) < floor || arguments > 0 && fp.saturating_sub(2 * arguments) < ledger.global_words {
        return Err(Fault::StackUnderflow);
    }
    let variable = match operation {
        LoadGlobal => 2 * operand,
        LoadLocal => fp.saturating_add(2 + 2 * operand),
        LoadArgument => fp.saturating_sub(2 * operand),
        _ => return Ok(()),
    };
    if (0..sp).contains(&variable) { Ok(()) } else { Err(Fault::WildAddress(variable)) }
}

/// Keeps the count of frames and globals up to date after `instruction` has run.
pub(super) fn account(ledger: &mut Ledger, frames: u32, instruction: Instruction) {
    ledger.checked_frames = Some(match instruction.operation {
        Operation::Init => {
            ledger.global_words = 2 * instruction.operand;
            0
        }
        Operation::Start => frames + 1,
        Operation::Return | Operation::TailCall => frames - 1,
        _ => frames,
    });
}

//! Where a micro-instruction takes its words from and puts them. Each is a type of its own, so the choice costs nothing.

use super::Core;
use crate::instruction::Type;
use crate::machine::bus::Bus;
use crate::machine::micro::{Origin, Register};

/// Something a micro-instruction can take a word from.
pub(in crate::machine) trait WordSource: Copy {
    fn origin(self) -> Origin;
    fn get<B: Bus>(self, core: &Core<'_, B>) -> i64;
}

pub(in crate::machine) trait TargetRegister: WordSource {
    const REGISTER: Register;
    fn set<B: Bus>(self, core: &mut Core<'_, B>, word: i64);
}

macro_rules! registers {
    ($core:ident: $($name:ident $register:expr => $place:expr,)*) => {$(
        #[derive(Clone, Copy)]
        #[allow(clippy::upper_case_acronyms, reason = "the microcode reads like the machine's own notation")]
        pub(in crate::machine) struct $name;

        impl WordSource for $name {
            #[inline(always)]
            fn origin(self) -> Origin { Origin::Register($register) }
            #[inline(always)]
            fn get<B: Bus>(self, $core: &Core<'_, B>) -> i64 { $place }
        }

        impl TargetRegister for $name {
            const REGISTER: Register = $register;
            #[inline(always)]
            fn set<B: Bus>(self, $core: &mut Core<'_, B>, word: i64) { $place = word }
        }
    )*};
}

registers! { core:
    IP Register::Instruction => core.ip,
    SP Register::Stack => core.sp,
    FP Register::Frame => core.fp,
    HP Register::Heap => core.state.ledger.registers.hp,
    OP Register::Output => core.state.ledger.registers.op,
    GP Register::Garbage => core.state.ledger.registers.gp,
    FSPP Register::FirstString => core.state.ledger.registers.fspp,
    LSPP Register::LastString => core.state.ledger.registers.lspp,
    NSPP Register::NewString => core.state.ledger.registers.nspp,
    WR1 Register::Working(1) => core.working[0],
    WR2 Register::Working(2) => core.working[1],
    WR3 Register::Working(3) => core.working[2],
    WR4 Register::Working(4) => core.working[3],
    WR5 Register::Working(5) => core.working[4],
    WR6 Register::Working(6) => core.working[5],
    WR7 Register::Working(7) => core.working[6],
    WR8 Register::Working(8) => core.working[7],
    WR9 Register::Working(9) => core.working[8],
}

/// The operands of the instruction in IR.
#[derive(Clone, Copy)]
pub(in crate::machine) struct FirstOperand;
#[derive(Clone, Copy)]
pub(in crate::machine) struct SecondOperand;

macro_rules! sources {
    ($this:ident, $core:ident: $($name:ty: $origin:expr => $word:expr,)*) => {$(
        impl WordSource for $name {
            #[inline(always)]
            fn origin($this) -> Origin { $origin }
            #[inline(always)]
            fn get<B: Bus>($this, $core: &Core<'_, B>) -> i64 { $word }
        }
    )*};
}

sources! { self, _core:
    i64: Origin::Constant => self,
    Type: Origin::Type(self) => self.code(),
    FirstOperand: Origin::Operand => _core.ir.operand,
    SecondOperand: Origin::SecondOperand => i64::from(_core.ir.second),
}

//! Printing through OUTPUT, and the console's own writing and reading.

use crate::dialect::Dialect;
use crate::instruction::Type;
use crate::machine::bus::Bus;
use crate::machine::core::{Attempt, Core, FirstOperand, OP, WR1, WR2, WR3};
use crate::machine::frame::VALUE_WORDS;
use crate::machine::micro::Alu;
use crate::machine::{Fault, Value};

/// OUTPUT holds the style with the type: the code plus this much for each step of `PRINT`'s operand.
pub const STYLE_STEP: i64 = 100;
const OUTPUT_WORDS: i64 = 16_000;

impl<B: Bus> Core<'_, B> {
    /// Reads the operand, which must be a value, or in dialect 5 a function.
    #[inline(always)]
    fn printable(&mut self) -> Attempt {
        self.operand()?;
        if !self.is_at_most(WR3, 0)? && self.is_long_or_up_to(WR3, Type::Metatype)? {
            return Ok(());
        }
        if self.ir.dialect == Dialect::Five && (self.is(WR3, Type::Function)? || self.is(WR3, Type::Closure)?) {
            return Ok(());
        }
        self.fail(Fault::WrongType)
    }

    #[inline(always)]
    pub(super) fn print(&mut self) -> Attempt {
        // The run must pause when OUTPUT is full.
        if self.get(OP) + VALUE_WORDS >= OUTPUT_WORDS {
            self.bail_out()?;
        }
        self.printable()?;
        self.emit(WR1)?;
        self.add(OP, OP, 1)?;
        self.compute(WR2, STYLE_STEP, Alu::Multiply, FirstOperand)?;
        self.add(WR3, WR3, WR2)?;
        self.emit(WR3)?;
        self.add(OP, OP, 1)?;
        self.state.ledger.output_full = self.get(OP) >= OUTPUT_WORDS;
        self.pop()
    }

    pub(super) fn write_to_console(&mut self) -> Attempt {
        self.printable()?;
        self.pop()?;
        self.state.ledger.written = Some(Value { word: self.get(WR1), code: self.get(WR3) });
        Ok(())
    }

    pub(super) fn read_line(&mut self) -> Attempt {
        let line = self.state.tape.line_at(self.state.ledger.tape_position);
        self.state.ledger.tape_position.lines += 1;
        match line {
            Some(characters) => self.push_literal(&characters),
            None => self.fail(Fault::EndOfInput),
        }
    }
}

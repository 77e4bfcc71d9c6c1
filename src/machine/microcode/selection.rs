//! Indexing, slicing and storing, on whichever of list, string and json the operand turns out to be.

use crate::instruction::Type;
use crate::machine::Fault;
use crate::machine::bus::Bus;
use crate::machine::core::{Attempt, Core, FirstOperand, SP, WR1, WR2, WR3, WR4, WR5, WR6, WR7, WordSource};
use crate::machine::observer::ChangeKind;

impl<B: Bus> Core<'_, B> {
    /// An index is an int or a char, and not negative.
    #[inline(always)]
    pub(super) fn require_index(&mut self, index: impl WordSource, code: impl WordSource) -> Attempt {
        if !self.is(code, Type::Int)? {
            std::hint::cold_path();
            self.require(code, Type::Char)?;
        }
        if self.is_less(index, 0)? { self.fail(Fault::NegativeIndex) } else { Ok(()) }
    }

    /// Reads an index on top into WR6, then the two values under it as operands.
    #[inline(always)]
    pub(super) fn operands_and_index(&mut self) -> Attempt {
        self.read_stack(WR4, SP)?;
        self.read_under_top(WR6, 1)?;
        self.require_index(WR6, WR4)?;
        self.subtract(WR5, SP, 2)?;
        self.operands_from(WR5)
    }

    /// Moves WR1 to the cell that the operands, a list and an index, name.
    #[inline(always)]
    fn indexed_cell(&mut self) -> Attempt {
        self.require_index(WR2, WR4)?;
        if self.advance()? { Ok(()) } else { self.fail(Fault::PastTheEnd) }
    }

    #[inline(always)]
    fn list_place(&mut self) -> Attempt {
        self.require(WR3, Type::List)?;
        self.indexed_cell()?;
        self.result(WR1, Type::List)
    }

    #[inline(always)]
    pub(super) fn list_from(&mut self) -> Attempt {
        self.operands()?;
        self.list_place()
    }

    #[inline(always)]
    fn list_or_string_element(&mut self) -> Attempt {
        if !self.is(WR3, Type::List)? {
            return self.indexed_char();
        }
        self.indexed_cell()?;
        self.read(WR1, WR1)?;
        self.result(WR1, WR4)
    }

    pub(super) fn sequence_element(&mut self) -> Attempt {
        self.operands()?;
        self.list_or_string_element()
    }

    #[inline(always)]
    pub(super) fn element(&mut self) -> Attempt {
        self.operands()?;
        if !self.is(WR3, Type::Json)? {
            return self.list_or_string_element();
        }
        self.search_operands(false)?;
        self.triplet_value()
    }

    #[inline(always)]
    pub(super) fn find_place(&mut self) -> Attempt {
        self.operands()?;
        if self.is(WR3, Type::Json)? { self.json_place(true) } else { self.list_place() }
    }

    #[inline(always)]
    pub(super) fn place_value(&mut self) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::Field)? { self.triplet_value() } else { self.first_value() }
    }

    #[inline(always)]
    pub(super) fn store_element(&mut self) -> Attempt {
        self.operands()?;
        let kind = if self.is(WR3, Type::List)? {
            ChangeKind::Element
        } else {
            self.require(WR3, Type::Field)?;
            if self.state.ledger.new_fields.last() == Some(&self.get(WR1)) {
                ChangeKind::NewField
            } else {
                ChangeKind::Field
            }
        };
        if self.is(WR1, 0)? {
            return self.fail(Fault::EmptyList);
        }
        self.announce(kind, WR1, WR2, WR4)?;
        if kind == ChangeKind::Element && self.get(WR4) == Type::Null.code() {
            self.state.forget_lists();
        }
        self.write(WR1, WR2)?;
        self.subtract(WR1, WR1, 1)?;
        self.write(WR1, WR4)?;
        if kind == ChangeKind::NewField {
            self.state.ledger.new_fields.pop();
        }
        self.subtract(SP, WR5, 1)
    }

    /// `LCLONE`, `SUBSTR`, or with no type `required`, `LSCLONE`.
    #[inline(always)]
    pub(super) fn slice(&mut self, required: Option<Type>) -> Attempt {
        let bounded = self.is(FirstOperand, 1)?;
        if bounded {
            self.operands_and_index()?
        } else {
            self.operands()?
        }
        if let Some(required) = required {
            self.require(WR3, required)?;
        }
        self.require_index(WR2, WR4)?;
        if self.is(WR3, Type::String)? {
            return self.substring(bounded);
        }
        self.require(WR3, Type::List)?;
        if bounded {
            self.subtract(WR6, WR6, WR2)?;
        }
        self.advance()?;
        self.copy_list(bounded)
    }

    #[inline(always)]
    pub(super) fn copy_any(&mut self) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::List)? {
            self.copy_list(false)
        } else if self.is(WR3, Type::Json)? {
            self.copy_fields()
        } else {
            self.require(WR3, Type::String)
        }
    }

    #[inline(always)]
    pub(super) fn length(&mut self) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::String)? {
            self.read(WR7, WR1)?;
        } else if self.is(WR3, Type::List)? {
            self.list_length()?;
        } else {
            self.bail_out()?;
            self.count_fields()?;
        }
        self.replace(WR7, Type::Int)
    }
}

//! The casts, and building the value of a data file.

use crate::dialect::Dialect;
use crate::instruction::{DataStep, Type};
use crate::machine::Fault;
use crate::machine::bus::Bus;
use crate::machine::core::{Attempt, Core, WR1, WR2, WR3, WR4, WR6, WR7, WR8, WR9};
use crate::machine::micro::{Alu, Condition, LookupTable};

impl<B: Bus> Core<'_, B> {
    /// Cuts the double in WR1 to a whole number, if it `fits`.
    #[inline(always)]
    pub(super) fn truncate(&mut self, fits: Condition) -> Attempt {
        if self.test(WR1, fits, 0)? { self.apply(Alu::Truncate, WR1) } else { self.fail(Fault::NoSuchNumber) }
    }

    /// Reads the operand as a whole number of 32 bits. A long and the types up to `last` are accepted.
    #[inline(always)]
    fn whole(&mut self, last: Type) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::Double)? {
            return self.truncate(Condition::DoubleFitsInt);
        }
        if self.is_at_most(WR3, last)? {
            return Ok(());
        }
        if !self.is_new_case(WR3, Type::Long)? {
            return self.fail(Fault::WrongType);
        }
        if self.test(WR1, Condition::FitsInt, 0)? { Ok(()) } else { self.fail(Fault::NoSuchNumber) }
    }

    /// Reads the operand, a number, as a whole number of 64 bits.
    #[inline(always)]
    fn long(&mut self) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::Double)? {
            return self.truncate(Condition::DoubleFitsLong);
        }
        if self.is_long_or_up_to(WR3, Type::Char)? { Ok(()) } else { self.fail(Fault::WrongType) }
    }

    #[inline(always)]
    pub(super) fn cast_to_long(&mut self) -> Attempt {
        self.long()?;
        self.replace(WR1, Type::Long)
    }

    #[inline(always)]
    pub(super) fn cast_to_whole(&mut self) -> Attempt {
        self.long()?;
        self.int_or_long_result()
    }

    #[inline(always)]
    pub(super) fn cast_to_int(&mut self) -> Attempt {
        self.whole(Type::Bool)?;
        self.replace(WR1, Type::Int)
    }

    #[inline(always)]
    pub(super) fn cast_to_char(&mut self) -> Attempt {
        self.whole(Type::Char)?;
        self.require_char_code()?;
        self.replace(WR1, Type::Char)
    }

    #[inline(always)]
    pub(super) fn cast_to_double(&mut self) -> Attempt {
        self.double()?;
        self.replace(WR1, Type::Double)
    }

    #[inline(always)]
    pub(super) fn cast_to_type(&mut self) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::Type)? || self.ir.dialect == Dialect::Five && self.is(WR3, Type::Metatype)? {
            return self.replace(Type::Type, Type::Metatype);
        }
        if self.is_long_or_up_to(WR3, Type::Json)? {
            self.replace(WR3, Type::Type)
        } else {
            self.fail(Fault::WrongType)
        }
    }

    #[inline(always)]
    pub(super) fn cast_to_string(&mut self) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::String)? {
            return Ok(());
        }
        if self.is(WR3, Type::Char)? {
            self.open_string(1)?;
            self.put_char(WR1)?;
        } else {
            self.bail_out()?;
            self.require(WR3, Type::List)?;
            self.copy(WR6, WR1)?;
            self.list_length()?;
            self.copy(WR2, WR7)?;
            self.open_string(WR2)?;
            while self.skip_deleted(WR6)? {
                if !self.is(WR4, Type::Char)? {
                    return self.fail(Fault::WrongElement);
                }
                self.read(WR1, WR6)?;
                self.put_char(WR1)?;
                self.follow(WR6)?;
            }
        }
        self.close_string()?;
        self.replace(WR1, Type::String)
    }

    #[inline(always)]
    pub(super) fn cast_to_list(&mut self) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::List)? {
            return Ok(());
        }
        if self.is(WR3, Type::String)? {
            self.copy(WR6, WR1)?;
            self.read(WR9, WR1)?;
            self.bail_out_unless_ready_to_build(self.get(WR9))?;
            self.subtract(WR9, WR6, WR9)?;
            self.push(0, 0)?;
            while self.is_less(WR9, WR6)? {
                self.subtract(WR6, WR6, 1)?;
                self.read(WR1, WR6)?;
                self.collect_element(WR1, Type::Char)?;
            }
        } else {
            self.require(WR3, Type::Json)?;
            self.bail_out()?;
            self.push(0, 0)?;
            self.each_field(|core| {
                core.push(0, 0)?;
                core.push_field_key()?;
                core.first_element()?;
                core.push_field_value()?;
                core.later_element()?;
                core.end(Type::List)?;
                core.any_element()
            })?;
        }
        self.built_result(Type::List)
    }

    /// A cyclic list needs no test of its own here: it soon repeats a key.
    pub(super) fn cast_to_json(&mut self) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::Json)? {
            return Ok(());
        }
        self.require(WR3, Type::List)?;
        self.copy(WR9, WR1)?;
        self.start_json()?;
        while self.skip_deleted(WR9)? {
            self.read(WR8, WR9)?;
            if !self.is(WR4, Type::List)? || !self.skip_deleted(WR8)? || !self.is(WR4, Type::String)? {
                return self.fail(Fault::WrongElement);
            }
            self.read(WR1, WR8)?;
            self.push(WR1, Type::String)?;
            self.follow(WR8)?;
            if !self.skip_deleted(WR8)? {
                return self.fail(Fault::WrongElement);
            }
            self.read(WR1, WR8)?;
            self.push(WR1, WR4)?;
            self.new_field()?;
            self.add_field()?;
            self.follow(WR9)?;
        }
        self.built_result(Type::Json)
    }

    /// The reader has refused duplicate keys, so fields are linked on without a search.
    pub(super) fn read_data(&mut self) -> Attempt {
        let data = self.code.data(self.ir.operand as usize);
        let mut characters = data.characters.as_slice();
        for step in &data.steps {
            match *step {
                DataStep::Scalar(word, of) => {
                    self.lookup(WR1, LookupTable::Literal, 0, word)?;
                    self.push(WR1, of)?;
                }
                DataStep::String(length) => {
                    self.push_literal(characters.split_off(..length as usize).unwrap_or(&[]))?
                }
                DataStep::StartList => self.push(0, 0)?,
                DataStep::Element => self.any_element()?,
                DataStep::EndList => self.end(Type::List)?,
                DataStep::StartJson => self.start_json()?,
                DataStep::Field => {
                    self.new_field()?;
                    self.later_element()?;
                }
                DataStep::EndJson => self.end(Type::Json)?,
            }
            self.heed_ceiling()?;
        }
        Ok(())
    }
}

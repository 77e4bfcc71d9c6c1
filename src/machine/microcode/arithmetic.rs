//! Arithmetic, comparison and logic.

use crate::dialect::Dialect;
use crate::instruction::Type;
use crate::machine::Fault;
use crate::machine::bus::Bus;
use crate::machine::core::{Attempt, Core, WR1, WR2, WR3, WR4, WordSource};
use crate::machine::micro::{Alu, Condition, LookupTable, Relation};
use crate::machine::value::from_double;

/// What two operands turned out to be.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    /// Ints or chars.
    Whole,
    /// Whole numbers of which one or both are longs.
    Longs,
    /// Doubles, now that the other has been converted.
    Doubles,
    No,
}

/// An arithmetic operator, as the arithmetic unit does it.
#[derive(Clone, Copy)]
pub(super) struct Operator {
    whole: Alu,
    /// Whether the result for two longs is a long.
    fits: Condition,
    doubles: Alu,
}

const SUM: Operator = Operator { whole: Alu::Add, fits: Condition::SumFits, doubles: Alu::AddDoubles };
pub(super) const DIFFERENCE: Operator =
    Operator { whole: Alu::Subtract, fits: Condition::DifferenceFits, doubles: Alu::SubtractDoubles };
pub(super) const PRODUCT: Operator =
    Operator { whole: Alu::Multiply, fits: Condition::ProductFits, doubles: Alu::MultiplyDoubles };

impl<B: Bus> Core<'_, B> {
    /// Whether a type is long, or has one of the codes up to `last`. Double, int and char are the first three.
    #[inline(always)]
    pub(super) fn is_long_or_up_to(&mut self, code: impl WordSource, last: Type) -> Attempt<bool> {
        Ok(self.is_at_most(code, last)? || self.is_new_case(code, Type::Long)?)
    }

    /// Tests the operands' types.
    #[inline(always)]
    fn numbers(&mut self) -> Attempt<Numbers> {
        if self.is(WR4, Type::Int)? && self.is(WR3, Type::Int)? {
            return Ok(Numbers::Whole);
        }
        std::hint::cold_path();
        if !self.is_long_or_up_to(WR3, Type::Char)? || !self.is_long_or_up_to(WR4, Type::Char)? {
            return Ok(Numbers::No);
        }
        match (self.is(WR3, Type::Double)?, self.is(WR4, Type::Double)?) {
            (false, false) => {
                let has_long = self.is_new_case(WR3, Type::Long)? || self.is_new_case(WR4, Type::Long)?;
                return Ok(if has_long { Numbers::Longs } else { Numbers::Whole });
            }
            (false, true) => self.apply(Alu::ToDouble, WR1)?,
            (true, false) => self.apply(Alu::ToDouble, WR2)?,
            (true, true) => {}
        }
        Ok(Numbers::Doubles)
    }

    /// Reads both operands as doubles, and tells whether they were whole.
    #[inline(always)]
    fn doubles(&mut self) -> Attempt<bool> {
        self.operands()?;
        match self.numbers()? {
            Numbers::No => self.fail(Fault::WrongType),
            Numbers::Doubles => Ok(false),
            Numbers::Whole | Numbers::Longs => {
                self.apply(Alu::ToDouble, WR1)?;
                self.apply(Alu::ToDouble, WR2)?;
                Ok(true)
            }
        }
    }

    /// Reads the one operand as a double.
    #[inline(always)]
    pub(super) fn double(&mut self) -> Attempt {
        self.operand()?;
        if !self.is_long_or_up_to(WR3, Type::Char)? {
            return self.fail(Fault::WrongType);
        }
        if self.is(WR3, Type::Double)? { Ok(()) } else { self.apply(Alu::ToDouble, WR1) }
    }

    /// Leaves WR1 as an int, or if it has outgrown 32 bits, as a double in dialect 4.1 and a long in dialect 5.
    #[inline(always)]
    fn whole_result(&mut self) -> Attempt {
        if self.test(WR1, Condition::FitsInt, 0)? {
            return self.result(WR1, Type::Int);
        }
        self.rare_case()?;
        if self.ir.dialect == Dialect::Five {
            return self.result(WR1, Type::Long);
        }
        self.apply(Alu::ToDouble, WR1)?;
        self.result(WR1, Type::Double)
    }

    /// Leaves WR1 as the smaller of int and long that holds it.
    #[inline(always)]
    pub(super) fn int_or_long_result(&mut self) -> Attempt {
        let fits_int = self.test(WR1, Condition::FitsInt, 0)?;
        self.result(WR1, if fits_int { Type::Int } else { Type::Long })
    }

    #[inline(always)]
    fn calculate(&mut self, numbers: Numbers, operator: Operator) -> Attempt {
        match numbers {
            Numbers::No => return self.fail(Fault::WrongType),
            Numbers::Doubles => {}
            Numbers::Longs if !self.test(WR1, operator.fits, WR2)? => {
                self.bail_out()?;
                self.apply(Alu::ToDouble, WR1)?;
                self.apply(Alu::ToDouble, WR2)?;
            }
            Numbers::Whole | Numbers::Longs => {
                self.compute(WR1, WR1, operator.whole, WR2)?;
                return self.whole_result();
            }
        }
        self.compute(WR1, WR1, operator.doubles, WR2)?;
        self.result(WR1, Type::Double)
    }

    #[inline(always)]
    pub(super) fn arithmetic(&mut self, operator: Operator) -> Attempt {
        self.operands()?;
        let numbers = self.numbers()?;
        self.calculate(numbers, operator)
    }

    #[inline(always)]
    pub(super) fn plus(&mut self) -> Attempt {
        self.operands()?;
        let numbers = self.numbers()?;
        if numbers != Numbers::No {
            return self.calculate(numbers, SUM);
        }
        self.rare_case()?;
        if self.is(WR3, Type::String)? { self.concatenate() } else { self.append() }
    }

    #[inline(always)]
    fn require_nonzero_double(&mut self) -> Attempt {
        if self.test(WR2, Condition::Doubles(Relation::Equal), 0)? { self.fail(Fault::DivisionByZero) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn divide(&mut self) -> Attempt {
        self.doubles()?;
        self.require_nonzero_double()?;
        self.compute(WR1, WR1, Alu::DivideDoubles, WR2)?;
        self.result(WR1, Type::Double)
    }

    #[inline(always)]
    fn require_nonzero_whole(&mut self) -> Attempt {
        if self.is(WR2, 0)? { self.fail(Fault::DivisionByZero) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn quotient(&mut self) -> Attempt {
        self.operands()?;
        match self.numbers()? {
            Numbers::No => return self.fail(Fault::WrongType),
            Numbers::Doubles => {
                self.require_nonzero_double()?;
                self.compute(WR1, WR1, Alu::DivideDoubles, WR2)?;
                self.truncate(Condition::DoubleFitsLong)?;
            }
            Numbers::Longs if !self.test(WR1, Condition::QuotientFits, WR2)? => return self.fail(Fault::NoSuchNumber),
            Numbers::Whole | Numbers::Longs => {
                self.require_nonzero_whole()?;
                self.compute(WR1, WR1, Alu::Quotient, WR2)?;
            }
        }
        self.int_or_long_result()
    }

    #[inline(always)]
    pub(super) fn remainder(&mut self) -> Attempt {
        self.operands()?;
        match self.numbers()? {
            Numbers::No => self.fail(Fault::WrongType),
            Numbers::Doubles => {
                self.require_nonzero_double()?;
                self.compute(WR1, WR1, Alu::RemainderOfDoubles, WR2)?;
                self.result(WR1, Type::Double)
            }
            Numbers::Whole | Numbers::Longs => {
                self.require_nonzero_whole()?;
                self.compute(WR1, WR1, Alu::Remainder, WR2)?;
                self.whole_result()
            }
        }
    }

    #[inline(always)]
    pub(super) fn power(&mut self) -> Attempt {
        let whole = self.doubles()?;
        self.compute(WR1, WR1, Alu::Power, WR2)?;
        if whole
            && self.test(WR2, Condition::Doubles(Relation::GreaterOrEqual), 0)?
            && self.test(WR1, Condition::DoubleFitsInt, 0)?
        {
            self.apply(Alu::Truncate, WR1)?;
            return self.result(WR1, Type::Int);
        }
        self.result(WR1, Type::Double)
    }

    #[inline(always)]
    pub(super) fn negate(&mut self) -> Attempt {
        self.operand()?;
        if self.is(WR3, Type::Double)? {
            self.apply(Alu::NegateDouble, WR1)?;
            return self.replace(WR1, Type::Double);
        }
        if self.is_new_case(WR3, Type::Long)? {
            return self.negate_long();
        }
        if !self.is_at_most(WR3, Type::Char)? {
            return self.fail(Fault::WrongType);
        }
        self.subtract(WR1, 0, WR1)?;
        self.whole_result()
    }

    /// A sign keeps a long a long, however small. Only the least one has no opposite.
    #[inline(always)]
    fn negate_long(&mut self) -> Attempt {
        if self.test(0, Condition::DifferenceFits, WR1)? {
            self.subtract(WR1, 0, WR1)?;
            return self.replace(WR1, Type::Long);
        }
        self.apply(Alu::ToDouble, WR1)?;
        self.apply(Alu::NegateDouble, WR1)?;
        self.replace(WR1, Type::Double)
    }

    #[inline(always)]
    pub(super) fn not(&mut self) -> Attempt {
        self.operand()?;
        self.require(WR3, Type::Bool)?;
        self.subtract(WR1, 1, WR1)?;
        self.replace(WR1, Type::Bool)
    }

    #[inline(always)]
    pub(super) fn exponential(&mut self) -> Attempt {
        self.double()?;
        self.apply(Alu::Exponential, WR1)?;
        self.replace(WR1, Type::Double)
    }

    #[inline(always)]
    pub(super) fn logarithm(&mut self) -> Attempt {
        self.double()?;
        if self.test(WR1, Condition::Doubles(Relation::LessOrEqual), 0)? {
            return self.fail(Fault::NoSuchNumber);
        }
        self.apply(Alu::Logarithm, WR1)?;
        self.replace(WR1, Type::Double)
    }

    /// SplitMix64, spelt out because a seed must give the same numbers in every release.
    #[inline(always)]
    pub(super) fn random(&mut self) -> Attempt {
        let next = self.state.ledger.random.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (next ^ (next >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        let fraction = ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1u64 << 53) as f64;
        self.lookup(WR1, LookupTable::Random, 0, from_double(fraction))?;
        self.state.ledger.random = next;
        self.push(WR1, Type::Double)
    }

    /// Leaves the truth of `WR1 condition WR2`.
    #[inline(always)]
    fn verdict(&mut self, condition: Condition) -> Attempt {
        self.compute(WR1, WR1, Alu::Compare(condition), WR2)?;
        self.result(WR1, Type::Bool)
    }

    #[inline(always)]
    pub(super) fn equality(&mut self, relation: Relation) -> Attempt {
        self.operands()?;
        if self.is(WR3, WR4)? {
            if self.is(WR4, Type::List)? {
                self.skip_deleted(WR1)?;
                self.skip_deleted(WR2)?;
            } else if self.is(WR4, Type::Double)? {
                std::hint::cold_path();
                return self.verdict(Condition::Doubles(relation));
            }
            // Equal strings are stored once, so they too are compared by address.
            return self.verdict(Condition::Words(relation));
        }
        std::hint::cold_path();
        match self.numbers()? {
            Numbers::Whole | Numbers::Longs => self.verdict(Condition::Words(relation)),
            Numbers::Doubles => self.verdict(Condition::Doubles(relation)),
            Numbers::No => self.result(i64::from(relation == Relation::NotEqual), Type::Bool),
        }
    }

    #[inline(always)]
    pub(super) fn order(&mut self, relation: Relation) -> Attempt {
        self.operands()?;
        match self.numbers()? {
            Numbers::Whole | Numbers::Longs => self.verdict(Condition::Words(relation)),
            Numbers::Doubles => self.verdict(Condition::Doubles(relation)),
            Numbers::No => self.order_others(relation),
        }
    }

    /// The ordered types are long and those with the first six codes.
    #[inline(always)]
    fn order_others(&mut self, relation: Relation) -> Attempt {
        if !self.is_long_or_up_to(WR3, Type::String)? || !self.is_long_or_up_to(WR4, Type::String)? {
            return self.fail(Fault::WrongType);
        }
        if self.is(WR3, WR4)? {
            if self.is(WR3, Type::String)? {
                self.first_difference()?;
                self.bail_out_past_ceiling(0)?;
            }
            return self.verdict(Condition::Words(relation));
        }
        if self.is(WR3, Type::Null)? || self.is(WR4, Type::Null)? {
            return self.result(0, Type::Bool);
        }
        self.fail(Fault::WrongType)
    }
}

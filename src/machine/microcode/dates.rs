//! The instructions on dates. The calendar is a unit beside MEM, so asking it takes one clop.

use crate::instruction::Type;
use crate::machine::bus::Bus;
use crate::machine::core::{Attempt, Core, FirstOperand, SP, WR1, WR2, WR3, WR4, WR5, WR6, WordSource};
use crate::machine::dates;
use crate::machine::micro::LookupTable;

impl<B: Bus> Core<'_, B> {
    /// Reads each char of a string, for the calendar. Uses WR3, WR4 and WR6.
    fn text(&mut self, string: impl WordSource) -> Attempt<String> {
        let mut text = String::new();
        self.read(WR3, string)?;
        self.subtract(WR3, string, WR3)?;
        self.copy(WR6, string)?;
        while self.is_less(WR3, WR6)? {
            self.subtract(WR6, WR6, 1)?;
            self.read(WR4, WR6)?;
            text.push(char::from_u32(self.get(WR4) as u32).unwrap_or(char::REPLACEMENT_CHARACTER));
        }
        Ok(text)
    }

    pub(super) fn get_date(&mut self) -> Attempt {
        if self.is(FirstOperand, 0)? {
            let now = self.state.tape.time_at(self.state.ledger.tape_position);
            self.lookup(WR1, LookupTable::Clock, 0, now.unwrap_or(0))?;
            self.state.ledger.tape_position.times += 1;
            return self.push(WR1, Type::Long);
        }
        self.operands()?;
        self.require(WR3, Type::String)?;
        self.require(WR4, Type::String)?;
        let text = self.text(WR1)?;
        let pattern = self.text(WR2)?;
        let date = dates::parse(&text, &pattern, dates::local_zone()).or_else(|fault| self.fail(fault))?;
        self.lookup(WR1, LookupTable::Calendar, WR1, date)?;
        self.result(WR1, Type::Long)
    }

    pub(super) fn print_date(&mut self) -> Attempt {
        let has_pattern = self.is(FirstOperand, 1)?;
        let pattern = if has_pattern {
            self.operands()?;
            self.require(WR3, Type::Long)?;
            self.require(WR4, Type::String)?;
            self.text(WR2)?
        } else {
            self.operand()?;
            self.require(WR3, Type::Long)?;
            dates::DEFAULT_PATTERN.to_owned()
        };
        let text = dates::format(self.get(WR1), &pattern, dates::local_zone()).or_else(|fault| self.fail(fault))?;
        self.push_literal(&text.chars().collect::<Vec<char>>())?;
        self.subtract(WR5, SP, if has_pattern { 5 } else { 3 })?;
        self.result(WR1, Type::String)
    }

    /// The date case of `TUPLE`.
    pub(super) fn date_fields(&mut self) -> Attempt {
        let fields = dates::fields(self.get(WR1), dates::local_zone()).or_else(|fault| self.fail(fault))?;
        self.push(0, 0)?;
        for (index, field) in fields.into_iter().enumerate() {
            self.lookup(WR1, LookupTable::Calendar, index as i64, field)?;
            self.collect_element(WR1, Type::Int)?;
        }
        self.built_result(Type::List)
    }
}

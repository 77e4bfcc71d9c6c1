//! Building and searching jsons: a dummy cell, then a cell for each field that points to its triplet.

use super::shortcuts::{SEARCH_ROUND, SHORT_WALK};
use crate::instruction::Type;
use crate::machine::bus::Bus;
use crate::machine::core::{Attempt, Core, FirstOperand, SP, WR1, WR2, WR3, WR4, WR6, WR7, WR8, WR9};
use crate::machine::{Address, Fault};

impl<B: Bus> Core<'_, B> {
    #[inline(always)]
    pub(super) fn start_json(&mut self) -> Attempt {
        self.push(0, 0)?;
        self.push(0, Type::Field)?;
        self.first_element()
    }

    #[inline(always)]
    pub(super) fn new_field(&mut self) -> Attempt {
        self.read_under_top(WR1, 2)?;
        self.require(WR1, Type::String)?;
        self.allocate(WR1)?;
        self.read_stack(WR4, SP)?;
        self.subtract(WR3, WR1, 1)?;
        self.write(WR3, WR4)?;
        self.read_under_top(WR4, 1)?;
        self.write(WR1, WR4)?;
        self.pop()?;
        self.subtract(WR2, SP, 1)?;
        self.read_stack(WR4, WR2)?;
        self.subtract(WR3, WR1, 2)?;
        self.write(WR3, WR4)?;
        self.write_stack(WR2, WR1)?;
        self.write_stack(SP, Type::Field)
    }

    #[inline(always)]
    pub(super) fn add_field(&mut self) -> Attempt {
        self.read_stack(WR1, SP)?;
        self.require(WR1, Type::Field)?;
        self.read_under_top(WR2, 1)?;
        self.read_below(WR2, WR2, 2)?;
        self.read_under_top(WR6, 3)?;
        if self.search(false)? {
            return self.fail(Fault::DuplicateKey(Address(self.get(WR2))));
        }
        self.later_element()
    }

    /// Looks for the key in WR2 after the cell in WR6. Leaves the triplet, or 0, in WR1 and the last link read in WR7.
    #[inline(always)]
    fn search(&mut self, unlinks_deleted: bool) -> Attempt<bool> {
        let (since, json) = (self.clops, self.get(WR6));
        let mut skips_at =
            if self.state.field_index.knows(json) { since } else { since + SHORT_WALK as u64 * SEARCH_ROUND };
        loop {
            if self.clops == skips_at {
                self.skip_other_keys(json, since)?;
                skips_at = u64::MAX;
            }
            self.subtract(WR7, WR6, 2)?;
            self.read(WR6, WR7)?;
            if self.is(WR6, 0)? {
                self.copy(WR1, 0)?;
                return Ok(false);
            }
            self.read(WR1, WR6)?;
            self.read_below(WR4, WR1, 2)?;
            if self.is(WR4, WR2)? {
                if !self.is_deleted(WR1)? {
                    return Ok(true);
                }
                self.bail_out()?;
                // The index leads only to the first field with the key.
                skips_at = u64::MAX;
                // A key that is deleted and added over and over must not lengthen the json each time.
                if unlinks_deleted {
                    self.state.field_index.note_cell_taken_out(json);
                    self.follow(WR6)?;
                    self.write(WR7, WR6)?;
                    self.add(WR6, WR7, 2)?;
                }
            }
            self.heed_walk(since)?;
        }
    }

    /// The search for the operands, a json and a key.
    #[inline(always)]
    pub(super) fn search_operands(&mut self, unlinks_deleted: bool) -> Attempt<bool> {
        self.require(WR4, Type::String)?;
        self.copy(WR6, WR1)?;
        self.search(unlinks_deleted)
    }

    #[inline(always)]
    pub(super) fn is_key(&mut self) -> Attempt {
        self.operands()?;
        self.require(WR3, Type::Json)?;
        let found = self.search_operands(false)?;
        self.result(i64::from(found), Type::Bool)
    }

    pub(super) fn find_field(&mut self) -> Attempt {
        self.operands()?;
        self.require(WR3, Type::Json)?;
        let adds = self.is(FirstOperand, 1)?;
        self.json_place(adds)
    }

    #[inline(always)]
    pub(super) fn json_place(&mut self, adds: bool) -> Attempt {
        let json = Address(self.get(WR1));
        if !self.search_operands(adds)? && adds {
            self.rare_case()?;
            self.bail_out_unless_triplets_are_ready(2)?;
            self.add_missing_field()?;
            let field = Address(self.get(WR1));
            self.state.listener.hear_added_field(field, json);
        }
        self.result(WR1, Type::Field)
    }

    /// Links a null field, with the key on top of the stack, at WR7. Leaves its triplet in WR1.
    #[inline(always)]
    fn add_missing_field(&mut self) -> Attempt {
        self.push(0, Type::Null)?;
        self.new_field()?;
        self.allocate(WR2)?;
        self.fill(WR2, WR1, Type::Field, 0)?;
        self.write(WR7, WR2)?;
        let triplet = self.get(WR1);
        self.state.ledger.new_fields.push(triplet);
        Ok(())
    }

    pub(super) fn field_value(&mut self) -> Attempt {
        self.operand()?;
        self.require(WR3, Type::Field)?;
        self.triplet_value()
    }

    /// Leaves the value of the triplet in WR1, or null if that is 0.
    #[inline(always)]
    pub(super) fn triplet_value(&mut self) -> Attempt {
        if self.is(WR1, 0)? {
            return self.result(0, Type::Null);
        }
        self.read_below(WR4, WR1, 1)?;
        self.read(WR1, WR1)?;
        self.result(WR1, WR4)
    }

    /// Runs `visit` on each field of the json in WR1, with its triplet in WR8 and its cell in WR9.
    #[inline(always)]
    pub(super) fn each_field(&mut self, visit: impl Fn(&mut Self) -> Attempt) -> Attempt {
        self.read_below(WR9, WR1, 2)?;
        let mut cells = 0;
        while !self.is(WR9, 0)? {
            self.read(WR8, WR9)?;
            if !self.is_deleted(WR8)? {
                visit(self)?;
            }
            self.follow(WR9)?;
            // Only assembly can bend a json into a cycle.
            cells += 1;
            if cells > self.bus.words() {
                return self.fail(Fault::Cycle);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn push_field_key(&mut self) -> Attempt {
        self.read_below(WR1, WR8, 2)?;
        self.push(WR1, Type::String)
    }

    #[inline(always)]
    pub(super) fn push_field_value(&mut self) -> Attempt {
        self.read(WR1, WR8)?;
        self.read_below(WR2, WR8, 1)?;
        self.push(WR1, WR2)
    }

    pub(super) fn count_fields(&mut self) -> Attempt {
        self.require(WR3, Type::Json)?;
        self.copy(WR7, 0)?;
        self.each_field(|core| core.add(WR7, WR7, 1))
    }

    pub(super) fn tuple(&mut self) -> Attempt {
        self.operand()?;
        if self.is_new_case(WR3, Type::Long)? {
            return self.date_fields();
        }
        self.require(WR3, Type::Json)?;
        self.push(0, 0)?;
        self.each_field(|core| {
            core.push_field_value()?;
            core.any_element()
        })?;
        self.built_result(Type::List)
    }

    pub(super) fn copy_json(&mut self) -> Attempt {
        self.operand()?;
        self.require(WR3, Type::Json)?;
        self.copy_fields()
    }

    /// Leaves a copy of the json in WR1.
    #[inline(always)]
    pub(super) fn copy_fields(&mut self) -> Attempt {
        self.bail_out_unless_ready_to_copy(self.get(WR1), i64::MAX, 2)?;
        self.copy(WR6, WR1)?;
        self.start_json()?;
        self.copy(WR1, WR6)?;
        self.each_field(
            #[inline(always)]
            |core| {
                core.push_field_key()?;
                core.push_field_value()?;
                core.new_field()?;
                core.later_element()
            },
        )?;
        self.built_result(Type::Json)
    }
}

//! Translates the tallies that `profile` is made from.

use std::cell::Cell;

use super::Translator;
use crate::instruction::CodeAddress;
use crate::machine::fast::debugging::{self, TalliedStretch};
use crate::machine::fast::op::Op;
use crate::machine::fast::symbols::SymbolicMachine;

impl Translator<'_> {
    /// Goes on with the machine `after` the translator has run the instruction at IP.
    pub(super) fn adopt(&mut self, after: SymbolicMachine) {
        if self.out.premises.keeps_tallies {
            self.out.costs.push((CodeAddress(self.machine.ip() as u32), after.clops() - self.machine.clops()));
            self.deepest = self.deepest.max(self.machine.depth());
        }
        self.machine = after;
    }

    /// Counts the instructions that the translator has run since it last did, and begins to tally that at IP.
    pub(super) fn tally(&mut self) {
        if !self.out.premises.keeps_tallies {
            return;
        }
        let first = self.out.stretches.last().map_or(0, |stretch| stretch.costs.end);
        let (target, count) = (self.out.stretches.len() as u32, std::mem::take(&mut self.deepest) as u8);
        self.out.stretches.push(TalliedStretch { passes: Cell::new(0), costs: first..self.out.costs.len() });
        self.emit(Op { target, count, ..self.op(debugging::tally) });
        self.machine.forget_clops();
    }
}

//! The unit of threaded code.

use std::cell::Cell;
use std::ops::Range;

use super::runner::{Exit, FrameWindow, Runner};
use crate::dialect::Dialect;
use crate::machine::Value;

/// Runs the first of the ops, in the frame that the window shows, with so many clops counted. It ends by calling
/// the next op's handler, which an optimised build turns into a jump.
pub(super) type Handler = for<'m> fn(&mut Runner<'m>, &'m [Op], &'m FrameWindow, u64) -> Exit;

/// The most operands of an op, and the most values that it moves.
pub(super) const MOST_SLOTS: usize = 4;

/// A slot is the index in the window of a value's first word.
#[derive(Debug)]
pub(super) struct Op {
    /// Some handlers put in their place one that is made for the types that they have seen.
    pub handler: Cell<Handler>,
    /// The one operand that is in no slot, or else the operand of the instruction.
    pub word: i64,
    pub code: u8,
    pub from: [u8; MOST_SLOTS],
    pub to: [u8; MOST_SLOTS],
    /// The operand of the instruction, where it is a count.
    pub count: u8,
    pub dialect: Dialect,
    /// The clops of the instructions that the translator has run since the block began. They are counted on leaving it.
    pub clops: u16,
    /// The number of the op that it jumps to.
    pub target: u32,
    /// The instruction's address in CODE.
    pub address: u32,
}

impl Op {
    pub fn new(handler: Handler) -> Self {
        Self {
            handler: Cell::new(handler),
            word: 0,
            code: 0,
            from: [0; MOST_SLOTS],
            to: [0; MOST_SLOTS],
            count: 0,
            dialect: Dialect::default(),
            clops: 0,
            target: 0,
            address: 0,
        }
    }

    pub fn set_constant(&mut self, value: Value) {
        self.word = value.word;
        self.code = value.code as u8;
    }

    #[inline(always)]
    pub fn constant(&self) -> Value {
        Value { word: self.word, code: i64::from(self.code) }
    }
}

/// What is needed to make the machine's state true just before an op.
#[derive(Clone, Debug, Default)]
pub(super) struct Resumption {
    pub ip: u32,
    /// SP less FP.
    pub depth: u8,
    /// If so, the rest is as at its trap, and its clops are dropped.
    pub is_in_filter: bool,
    /// Not yet counted.
    pub clops: u16,
    /// The values not yet written, as a range of `FastPath::pending`.
    pub pending: Range<u32>,
}

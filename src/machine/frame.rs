//! The one description of where things are on the stack.
//!
//! ```text
//! globals … │ arguments │ RA │ DL │ locals │ partial results
//!                         ▴FP
//! ```

use super::Address;

/// A value on the stack is its word, then its type code.
pub const VALUE_WORDS: i64 = 2;
/// Words from FP, which points to the return address, up to the dynamic link: the caller's FP.
pub const DYNAMIC_LINK: i64 = 1;
/// Words from FP up to the first local.
pub const FIRST_LOCAL: i64 = 2;

/// The addresses of one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameLayout {
    pointer: Address,
}

impl FrameLayout {
    pub fn at(pointer: Address) -> Self {
        Self { pointer }
    }

    pub fn return_address(self) -> Address {
        self.pointer
    }

    pub fn dynamic_link(self) -> Address {
        self.pointer.offset(DYNAMIC_LINK)
    }

    /// The argument with this `index`, of `count` that lie in the order written.
    pub fn argument(self, index: usize, count: usize) -> Address {
        self.pointer.offset(VALUE_WORDS * (index as i64 - count as i64))
    }

    /// The partial results begin where one more local would be.
    pub fn local(self, index: usize) -> Address {
        self.pointer.offset(FIRST_LOCAL + VALUE_WORDS * index as i64)
    }
}

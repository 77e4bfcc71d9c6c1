//! Why the machine stopped before its `HALT`.

use super::Address;

/// The failing instruction leaves its operands on the stack, so a fault seldom needs to carry them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    WrongType,
    DivisionByZero,
    EmptyList,
    NegativeIndex,
    PastTheEnd,
    /// A cast or a logarithm has no result for this number.
    NoSuchNumber,
    /// The list of a cast has the wrong kind of element.
    WrongElement,
    /// Holds the key's string.
    DuplicateKey(Address),
    Cycle,
    Exception,
    StackOverflow,
    OutOfMemory,
    ClopLimit,
    Interrupted,
    // Only assembly can cause the rest.
    WildAddress(i64),
    WildJump(i64),
    StackUnderflow,
    NoFrame,
    NoOpenString,
}

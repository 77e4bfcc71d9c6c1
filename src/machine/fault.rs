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
    /// A date's pattern has an unknown letter, which this holds, or a quote that is not closed.
    BadPattern(char),
    /// The text does not fit the pattern, or the date is beyond the calendar.
    NoSuchDate,
    EndOfInput,
    /// An expression that is only tried out cannot take a line from the console.
    InputInTrial,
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
    NothingSetAside,
}

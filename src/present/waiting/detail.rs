//! How much of a term is spelt out.

/// Which parts that are still to come give way to `…`. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Folding {
    Nothing,
    /// The branches of a conditional, and the body of a lambda.
    Branches,
    /// The arguments of a call, and commands.
    Arguments,
    Operands,
}

impl Folding {
    /// A part this narrow is never folded.
    pub const SPARED_WIDTH: usize = 5;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// To be read by a person, as a line of UNFOLD.
    Line,
    /// To be read by a person, in the narrow room beside a frame.
    Frame,
    /// To be read by the compiler too.
    Program,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermDetail {
    pub purpose: Purpose,
    /// The most columns that one value takes.
    pub value_width: usize,
    pub folding: Folding,
}

impl TermDetail {
    /// A string in the source is mostly a key, which says little when it is cut. It always gets this much.
    pub const KEY_WIDTH: usize = 12;

    /// From all that could fit in `width` down to the least that still shows where the hole is.
    pub fn ladder(purpose: Purpose, width: usize) -> [TermDetail; 7] {
        let rung = |value_width: usize, folding: Folding| TermDetail { purpose, value_width, folding };
        [
            rung(width.max(3), Folding::Nothing),
            rung(32, Folding::Nothing),
            rung(18, Folding::Nothing),
            rung(12, Folding::Branches),
            rung(5, Folding::Branches),
            rung(5, Folding::Arguments),
            rung(3, Folding::Operands),
        ]
    }
}

//! What the fast path knows of an address in CODE.

/// Beyond any op, so that the test for a block is also the test that its op exists.
const NO_BLOCK: u32 = u32::MAX;
/// Times that the slow path runs an instruction before it is worth translating.
const WARM_UP: u8 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct BlockEntry {
    /// The number of the first op of the block that begins here.
    block: u32,
    /// If that is the body of a function, the number of its locals.
    locals: Option<u8>,
    /// Times that it has been reached with no block. `None` if its instruction is left to the slow path.
    visits: Option<u8>,
}

impl BlockEntry {
    pub const COLD: Self = Self { block: NO_BLOCK, locals: None, visits: Some(0) };
    pub const SLOW: Self = Self { block: NO_BLOCK, locals: None, visits: None };

    pub fn new(block: u32, locals: Option<u8>) -> Self {
        Self { block, locals, visits: None }
    }

    #[inline(always)]
    pub fn block(self) -> Option<u32> {
        if self.block == NO_BLOCK { None } else { Some(self.block) }
    }

    /// The number of the block's first op, or one that no op has.
    #[inline(always)]
    pub fn first_op(self) -> usize {
        self.block as usize
    }

    /// The block and the number of locals, if a function's body begins here.
    #[inline(always)]
    pub fn body(self) -> Option<(u32, u8)> {
        Some((self.block, self.locals?))
    }

    /// Counts a visit, and tells whether it is time to translate.
    #[inline]
    pub fn visit(&mut self) -> bool {
        let Some(visits) = &mut self.visits else { return false };
        *visits += 1;
        *visits > WARM_UP
    }
}

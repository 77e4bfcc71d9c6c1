//! What the fast path knows of each address in CODE.

/// Times that the slow path runs an instruction before it is worth translating.
const WARM_UP: u8 = 3;
/// In place of a count of visits, where there is nothing more to translate.
const DECIDED: u8 = u8::MAX;

/// For the block that begins at an address: the number of its first op, the number of locals if it is a function's
/// body, and the times that the address has been reached with no block. The first two count from 1, and 0 is none.
/// Zeros take no memory until they are written, so code that never runs costs nothing.
type BlockEntry = (u32, u8, u8);
const COLD: BlockEntry = (0, 0, 0);

#[derive(Debug, Default)]
pub(super) struct BlockTable(Vec<BlockEntry>);

/// The table as the handlers read it.
#[derive(Clone, Copy)]
pub(super) struct Blocks<'t>(&'t [BlockEntry]);

impl BlockTable {
    /// Makes room for so many instructions.
    #[inline]
    pub fn cover(&mut self, length: usize) {
        if length <= self.0.len() {
            return;
        }
        let old = std::mem::replace(&mut self.0, vec![COLD; length.next_power_of_two()]);
        for (ip, entry) in old.into_iter().enumerate().filter(|(_, entry)| *entry != COLD) {
            self.0[ip] = entry;
        }
    }

    #[inline]
    pub fn blocks(&self) -> Blocks<'_> {
        Blocks(&self.0)
    }

    #[inline]
    pub fn block(&self, ip: usize) -> Option<u32> {
        self.0[ip].0.checked_sub(1)
    }

    pub fn set_block(&mut self, ip: usize, first_op: u32, locals: Option<u8>) {
        self.0[ip] = (first_op + 1, locals.map_or(0, |count| count + 1), DECIDED);
    }

    pub fn leave_to_slow_path(&mut self, ip: usize) {
        self.0[ip] = (0, 0, DECIDED);
    }

    /// Counts a visit, and tells whether it is time to translate.
    #[inline]
    pub fn visit(&mut self, ip: usize) -> bool {
        let (_, _, visits) = &mut self.0[ip];
        if *visits == DECIDED {
            return false;
        }
        *visits += 1;
        *visits > WARM_UP
    }
}

impl Blocks<'_> {
    /// With no block at `ip`, it is a number that no op has. So one test tells that there is a block, and its op.
    #[inline(always)]
    pub fn first_op(self, ip: usize) -> Option<usize> {
        let (block, _, _) = self.0.get(ip)?;
        Some(block.wrapping_sub(1) as usize)
    }

    /// The first op and the number of locals, if a function's body begins at `ip`.
    #[inline(always)]
    pub fn body(self, ip: usize) -> Option<(u32, u8)> {
        let (block, locals, _) = self.0.get(ip)?;
        Some((block.wrapping_sub(1), locals.checked_sub(1)?))
    }
}

//! MEM, as the computer holds it.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use super::fast::BELOW_FP;

/// The system would not provide a MEM of the size asked for.
#[derive(Debug, thiserror::Error)]
#[error("this computer cannot provide a MEM of {0} words; give a smaller --mem")]
pub struct MemoryRefused(usize);

/// The words of MEM. Unused ones come before address 0, so that the fast path's window fits round any frame.
#[derive(Debug)]
pub(super) struct MainMemory {
    padded: Vec<i64>,
}

impl MainMemory {
    /// MEM costs nothing until it is touched.
    pub fn new(words: usize) -> Result<Self, MemoryRefused> {
        let padded = bytemuck::allocation::try_zeroed_vec(words.saturating_add(BELOW_FP));
        Ok(Self { padded: padded.map_err(|()| MemoryRefused(words))? })
    }

    /// The words with the padding, as cells, which can be written through a window and through the whole at once.
    pub fn padded_cells(&mut self) -> &[Cell<i64>] {
        Cell::from_mut(self.padded.as_mut_slice()).as_slice_of_cells()
    }
}

impl Deref for MainMemory {
    type Target = [i64];

    #[inline]
    fn deref(&self) -> &[i64] {
        &self.padded[BELOW_FP..]
    }
}

impl DerefMut for MainMemory {
    #[inline]
    fn deref_mut(&mut self) -> &mut [i64] {
        &mut self.padded[BELOW_FP..]
    }
}

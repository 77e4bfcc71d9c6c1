//! The words between the stack and the heap hold whatever the route to this moment has left there, because the fast
//! path skips writes. A micro-instruction that is shown finds them cleared, so it looks the same by every route.

use std::ops::Range;

use super::Core;
use crate::machine::bus::Bus;

impl<B: Bus> Core<'_, B> {
    /// Before the stack comes to `top`.
    #[inline(always)]
    pub(super) fn clear_free_words_up_to(&mut self, top: i64) {
        if B::IS_SHOWN && self.free_words.contains(&top) {
            self.clear(self.free_words.start..top + 1);
            self.free_words.start = top + 1;
        }
    }

    /// Before the heap comes to `bottom`.
    #[inline(always)]
    pub(super) fn clear_free_words_from(&mut self, bottom: i64) {
        if B::IS_SHOWN && self.free_words.contains(&bottom) {
            self.clear(bottom..self.free_words.end);
            self.free_words.end = bottom;
        }
    }

    #[inline(never)]
    fn clear(&mut self, addresses: Range<i64>) {
        let Some(memory) = self.bus.whole_memory() else { return };
        for address in addresses.start.max(0) as usize..memory.len().min(addresses.end.max(0) as usize) {
            self.state.note_write(memory, address);
            memory[address] = 0;
        }
    }
}

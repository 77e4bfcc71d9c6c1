//! Long walks, counted without being taken. Each leaves the registers and the clop count just as some round of the
//! walk's own loop would, and that loop goes on from there. Stepping takes no shortcut through clops that it shows.

use std::cell::Cell;

use crate::machine::bus::Bus;
use crate::machine::core::{Attempt, Core, TargetRegister, WR1, WR2, WR6, WR7, WR8, WR9};

/// Cells or fields that are quicker to pass than to look up.
pub(super) const SHORT_WALK: i64 = 16;

/// The clops of one round of each loop.
pub(super) const SEARCH_ROUND: u64 = 7;
pub(super) const LENGTH_ROUND: u64 = 9;
pub(super) const APPEND_ROUND: u64 = 6;
pub(super) const COPY_ROUND: u64 = 5;
const WALK_ROUND: u64 = 8;
/// Enough clops for the rounds that take one more, and for two whole rounds, which set every working register.
const HEARD_MARGIN: u64 = 64;

impl<B: Bus> Core<'_, B> {
    /// Assembly may have broken what the indexes rely on.
    #[inline(always)]
    fn may_take_shortcuts(&self) -> bool {
        B::IS_FAST || self.bus.allows_shortcuts() && !self.state.has_run_assembly
    }

    /// How many rounds of a loop that began at the clop `since` are over well before the observer begins to listen.
    #[inline(always)]
    fn unheard_rounds(&self, since: u64, round: u64) -> usize {
        if self.state.has_run_assembly {
            return 0;
        }
        (self.bus.deaf_until().saturating_sub(since + HEARD_MARGIN) / round) as usize
    }

    /// For `walk`, which is to move WR1 on by WR2 cells.
    #[inline(always)]
    pub(super) fn skip_cells(&mut self) -> Attempt {
        self.rare_case()?;
        if !self.may_take_shortcuts() {
            return Ok(());
        }
        let (first, distance) = (self.get(WR1), self.get(WR2));
        if let [passed @ .., reached] =
            self.state.list_index.cells(word_in(self.bus.cells()), first, distance as usize + 1)
            && let arrival = self.clops + passed.len() as u64 * WALK_ROUND
            && arrival <= self.ceiling
        {
            let (reached, rest) = (i64::from(*reached), distance - passed.len() as i64);
            WR1.set(self, reached);
            WR2.set(self, rest);
            self.clops = arrival;
        }
        Ok(())
    }

    /// For a loop over `count_cell` that began at the cell `first` and the clop `since`, and goes to the list's end.
    #[inline(always)]
    pub(super) fn skip_counted_cells(
        &mut self,
        cell: impl TargetRegister,
        first: i64,
        since: u64,
        round: u64,
    ) -> Attempt {
        if self.get(WR7) != SHORT_WALK {
            return Ok(());
        }
        self.rare_case()?;
        let rounds = if self.may_take_shortcuts() { usize::MAX } else { self.unheard_rounds(since, round) };
        if rounds <= SHORT_WALK as usize {
            return Ok(());
        }
        // A list with as many cells as this is a cycle, which the loop must find for itself.
        let most = self.bus.words() / 3 + 1;
        let cells = self.state.list_index.cells(word_in(self.bus.cells()), first, most);
        if cells.len() <= SHORT_WALK as usize + 1 || cells.len() == most {
            return Ok(());
        }
        let count = rounds.min(cells.len() - 1);
        // `count_cell` takes a clop more for the 1st, 2nd, 4th, 8th… cell, to remember it.
        let power = count.ilog2();
        let arrival = since + count as u64 * round + u64::from(power) + 1;
        let (reached, remembered) = (i64::from(cells[count]), i64::from(cells[(1 << power) - 1]));
        if arrival <= self.ceiling {
            cell.set(self, reached);
            WR7.set(self, count as i64);
            WR8.set(self, remembered);
            self.clops = arrival;
        }
        Ok(())
    }

    /// For `search`, which began at the clop `since` to look for the key in WR2.
    #[inline(always)]
    pub(super) fn skip_other_keys(&mut self, json: i64, since: u64) -> Attempt {
        self.rare_case()?;
        let key = self.get(WR2);
        if self.may_take_shortcuts()
            && let Some((cell, fields)) = self.state.field_index.cell_before(self.bus.cells(), json, key)
            && let arrival = since + fields * SEARCH_ROUND
            && arrival <= self.ceiling
        {
            WR6.set(self, cell);
            self.clops = arrival;
        }
        Ok(())
    }

    /// For `put_chars`, which copies from under WR6 down to WR9. It is left the last char.
    #[inline(always)]
    pub(super) fn copy_chars_at_once(&mut self) {
        let count = self.get(WR6).wrapping_sub(self.get(WR9)).wrapping_sub(1);
        if count <= 0 || !self.may_take_shortcuts() {
            return;
        }
        let (from, to) = (self.get(WR6) - count, self.get(WR7) - count);
        let (size, memory) = (count as usize, self.bus.cells());
        for (source, copy) in memory[from as usize..][..size].iter().zip(&memory[to as usize..][..size]) {
            copy.set(source.get());
        }
        self.state.touched.note_range(to as usize, size);
        WR6.set(self, from);
        WR7.set(self, to);
        self.clops += COPY_ROUND * count as u64;
    }
}

fn word_in(memory: &[Cell<i64>]) -> impl Fn(i64) -> i64 {
    |address| memory.get(address as usize).map_or(0, Cell::get)
}

//! The garbage collector: it marks, and hands the gaps out again. Nothing moves, so addresses stay true.
//!
//! When it runs depends on the machine's state alone, so a replay collects at the same clops.

use std::cell::Cell;

use super::marking::LiveWords;
use super::pool::chain;
use super::state::{Ledger, State};

/// Dead words between live ones: `length` of them, from `top` down.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Gap {
    top: u32,
    length: u32,
}

/// What a collection did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Collection {
    /// Counted from 1.
    pub number: u64,
    pub clop: u64,
    pub freed: i64,
    pub live: i64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Collector {
    /// From the top of MEM down, so that new data keeps away from the stack.
    gaps: Vec<Gap>,
    /// The first gap that may still hold a triplet, and the one that strings are cut from.
    next_for_triplets: usize,
    next_for_strings: usize,
    /// No gap from `next_for_strings` on has this many words.
    too_long: i64,
    /// Words that may be handed out before the next collection, less those cut from gaps so far.
    allowance: i64,
    hp_after_collection: i64,
    /// Words cut from gaps since the last collection.
    reused: i64,
    /// With HP below this, taking a triplet needs the collector's attention.
    pub floor: i64,
    /// The lowest heap word ever written, apart from those above HP.
    pub lowest: i64,
    /// Collections in this statement that were forced by a full MEM and freed next to nothing.
    pub futile: u32,
    pub last: Option<Collection>,
    /// Collect at every opportunity, and spoil what is freed.
    pub stress: bool,
    /// Neither collect nor reuse gaps, because what happens now will be undone.
    pub suspended: bool,
}

/// Words handed out between collections, at least: few enough to stay in the processor's cache.
const SMALL_ALLOWANCE: i64 = 1 << 16;
/// Triplets linked to GP at a time.
const BATCH: i64 = 512;

impl Collector {
    pub fn new(words: i64, stress: bool) -> Self {
        let mut collector = Self { hp_after_collection: words - 1, lowest: words - 1, stress, ..Self::default() };
        collector.grant(words, 0);
        collector
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.gaps.as_slice())
    }

    /// Lets the heap grow in proportion to what is in use, but only into a quarter of what is free: the rest is
    /// the stack's room, which a live cell at the heap's edge would otherwise keep from it.
    fn grant(&mut self, words: i64, in_use: i64) {
        let wanted = (2 * in_use).max(SMALL_ALLOWANCE).min((words - in_use) / 4).max(words / 256);
        self.allowance = if self.stress { 0 } else { wanted };
        self.too_long = i64::MAX;
        self.set_floor();
    }

    fn set_floor(&mut self) {
        let has_gaps = self.next_for_triplets < self.gaps.len();
        self.floor = if has_gaps || self.stress { i64::MAX } else { self.hp_after_collection - self.allowance };
    }

    fn cut(&mut self, gap: usize, words: i64) {
        let gap = &mut self.gaps[gap];
        gap.top -= words as u32;
        gap.length -= words as u32;
        self.allowance -= words;
        self.reused += words;
    }

    #[inline]
    fn gap_for_string(&mut self, size: i64) -> Option<i64> {
        if self.suspended || size >= self.too_long {
            return None;
        }
        match self.gaps[self.next_for_strings..].iter().position(|gap| i64::from(gap.length) >= size) {
            Some(skipped) => {
                self.next_for_strings += skipped;
                Some(i64::from(self.gaps[self.next_for_strings].top))
            }
            None => {
                self.too_long = size;
                None
            }
        }
    }
}

impl Ledger {
    #[inline(always)]
    fn is_collection_due(&self) -> bool {
        self.collector.hp_after_collection - self.registers.hp >= self.collector.allowance
    }

    /// As [`Heap::room_for_string`], if that needs no collection. The stack may reach up to `stack_end`.
    #[inline]
    pub fn ready_room_for_string(&mut self, size: i64, stack_end: i64) -> Option<i64> {
        if self.is_collection_due() {
            return None;
        }
        let gap = self.collector.gap_for_string(size);
        if gap.is_none() && self.registers.hp.saturating_sub(stack_end) < size {
            return None;
        }
        Some(self.grant_room(gap, size, stack_end))
    }

    #[inline]
    fn grant_room(&mut self, gap: Option<i64>, size: i64, stack_end: i64) -> i64 {
        let top = gap.unwrap_or(self.registers.hp);
        self.collector.lowest = self.collector.lowest.min(top.saturating_sub(size).max(stack_end));
        top
    }
}

impl State {
    /// The hash of the string at NSPP, and the pooled string equal to it or 0.
    #[inline(never)]
    pub fn find_new_string(&mut self, memory: &[Cell<i64>]) -> (u32, i64) {
        let ledger = &mut self.ledger;
        let new = ledger.registers.nspp;
        let length = memory.get(new as usize).map_or(0, Cell::get);
        ledger.collector.lowest = ledger.collector.lowest.min(new.saturating_sub(length).saturating_sub(1).max(0));
        self.pool.find(memory, ledger.registers.fspp, new)
    }

    /// Enters the string at NSPP, which ends just above `below`, in the index, and takes its words from their gap.
    #[inline(never)]
    pub fn keep_new_string(&mut self, hash: u32, below: i64, clop: u64) {
        let (top, collector) = (self.ledger.registers.nspp, &mut self.ledger.collector);
        let holds_it =
            |gap: &Gap| i64::from(gap.top) == top && (1..=i64::from(gap.length)).contains(&top.wrapping_sub(below));
        if collector.gaps.get(collector.next_for_strings).is_some_and(holds_it) {
            collector.cut(collector.next_for_strings, top - below);
        }
        self.ledger.pool_changed = clop;
        self.pool.insert(hash, top, clop);
    }
}

/// The machine as the collector works on it.
pub(super) struct Heap<'m> {
    pub memory: &'m mut [i64],
    pub state: &'m mut State,
}

impl Heap<'_> {
    fn set(&mut self, address: usize, word: i64) {
        self.state.note_write(self.memory, address);
        self.memory[address] = word;
    }

    fn unclaimed_words(&self) -> i64 {
        self.state.ledger.registers.hp.saturating_sub(self.state.ledger.registers.sp)
    }

    pub fn collect_if_due(&mut self) {
        if self.state.ledger.is_collection_due() {
            self.collect();
        }
    }

    /// Collects because MEM is full, unless that has stopped helping: the program then fails instead of crawling.
    #[cold]
    pub fn collect_for_room(&mut self) {
        if self.state.ledger.collector.futile < 3
            && self.collect().is_some_and(|freed| freed < self.memory.len() as i64 / 256)
        {
            self.state.ledger.collector.futile += 1;
        }
    }

    /// Called with GP at 0. Leaves it there if the next triplet is to come from HP.
    #[inline(never)]
    pub fn supply_triplets(&mut self) {
        self.collect_if_due();
        if !self.link_triplets() && self.unclaimed_words() < 3 {
            self.collect_for_room();
            self.link_triplets();
        }
        self.state.ledger.collector.set_floor();
    }

    /// Cuts a batch of triplets from the gaps and links them to GP, highest first. A trial has no gaps, so this needs no undoing.
    fn link_triplets(&mut self) -> bool {
        let (ledger, touched) = (&mut self.state.ledger, &mut self.state.touched);
        let collector = &mut ledger.collector;
        let mut wanted = if collector.stress { 1 } else { BATCH };
        let mut last_link = None;
        while let Some(&Gap { top, length }) = collector.gaps.get(collector.next_for_triplets)
            && wanted > 0
        {
            let count = (i64::from(length) / 3).min(wanted);
            collector.cut(collector.next_for_triplets, 3 * count);
            collector.next_for_triplets += usize::from(count < wanted);
            wanted -= count;
            if count == 0 {
                continue;
            }
            match last_link {
                Some(link) => self.memory[link] = i64::from(top),
                None => ledger.registers.gp = i64::from(top),
            }
            let bottom = top as usize + 1 - 3 * count as usize;
            let triplets = self.memory[bottom..=top as usize].as_chunks_mut::<3>().0;
            for (index, [link, ..]) in triplets.iter_mut().enumerate() {
                *link = (bottom + 3 * index) as i64 - 1;
            }
            self.memory[bottom] = 0;
            touched.note_range(bottom, 3 * count as usize);
            last_link = Some(bottom);
        }
        last_link.is_some()
    }

    /// The highest address of `size` free words: in a gap if one is long enough, or else HP.
    #[inline(never)]
    pub fn room_for_string(&mut self, size: i64) -> i64 {
        self.collect_if_due();
        let mut gap = self.state.ledger.collector.gap_for_string(size);
        if gap.is_none() && self.unclaimed_words() < size {
            self.collect_for_room();
            gap = self.state.ledger.collector.gap_for_string(size);
        }
        let ledger = &mut self.state.ledger;
        ledger.grant_room(gap, size, ledger.registers.sp)
    }

    /// Returns the number of words freed, or `None` if this is no time to collect.
    fn collect(&mut self) -> Option<i64> {
        // A string that assembly is still building is not marked, and must stay next to HP.
        if self.state.ledger.collector.suspended || self.state.ledger.registers.nspp != 0 {
            return None;
        }
        let live = LiveWords::find(self.memory, &self.state.ledger);
        self.sweep_pool(&live);
        self.state.forget_lists();
        self.state.field_index.retain(|json| live.contains(json));
        let (words, old_hp) = (self.memory.len() as i64, self.state.ledger.registers.hp);
        let mut gaps: Vec<(i64, i64)> = live.gaps().collect();
        if self.state.ledger.collector.stress {
            for address in gaps.iter().flat_map(|(top, length)| top - length + 1..=*top) {
                self.set(address as usize, i64::MIN);
            }
        }
        let ledger = &mut self.state.ledger;
        let (registers, collector) = (&mut ledger.registers, &mut ledger.collector);
        // A gap at the heap's edge goes back to the stack.
        if let Some((top, _)) = gaps.pop_if(|(top, length)| *top - *length == old_hp) {
            registers.hp = top;
        }
        registers.gp = 0;
        let before =
            collector.last.map_or(0, |last| last.live) + collector.reused + collector.hp_after_collection - old_hp;
        let (number, live) = (collector.last.map_or(1, |last| last.number + 1), live.count());
        let freed = (before - live).max(0);
        *collector = Collector {
            gaps: gaps
                .into_iter()
                .filter(|(_, length)| *length >= 3)
                .map(|(top, length)| Gap { top: top as u32, length: length as u32 })
                .collect(),
            next_for_triplets: 0,
            next_for_strings: 0,
            hp_after_collection: registers.hp,
            reused: 0,
            lowest: collector.lowest.min(old_hp),
            last: Some(Collection { number, clop: ledger.clops, freed, live }),
            ..*collector
        };
        collector.grant(words, live + registers.sp.clamp(0, words));
        // Values that wait in OUTPUT are live. When MEM gets tight they are printed early, to let them go.
        ledger.output_full |= live > words / 4 && !ledger.output.is_empty();
        Some(freed)
    }

    /// Takes dead strings out of the chain from FSPP, and out of its index.
    fn sweep_pool(&mut self, live: &LiveWords) {
        let first = self.state.ledger.registers.fspp;
        let kept: Vec<(i64, usize)> = chain(self.memory, first).filter(|(string, _)| live.contains(*string)).collect();
        for (index, (_, link)) in kept.iter().enumerate() {
            self.set(*link, kept.get(index + 1).map_or(0, |(next, _)| *next));
        }
        let ledger = &mut self.state.ledger;
        ledger.registers.fspp = kept.first().map_or(0, |(string, _)| *string);
        ledger.registers.lspp = kept.last().map_or(0, |(string, _)| *string);
        ledger.pool_changed = ledger.clops;
        self.state.pool.retain(ledger.clops, |string| live.contains(string));
    }
}

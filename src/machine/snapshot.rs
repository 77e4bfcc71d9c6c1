//! Copies of the whole machine that share the pages they have in common.

use std::ops::Range;
use std::rc::Rc;

use super::Machine;
use super::page::{Census, PAGE, SavedPage, Touched};
use super::state::Ledger;

/// The machine between two instructions. CODE only grows, so its patch level is all there is to keep of it.
#[derive(Clone, Debug)]
pub struct Snapshot {
    ledger: Ledger,
    patch_level: usize,
    has_run_assembly: bool,
    /// The pages in use, in order, with their numbers.
    pages: Vec<(usize, Rc<SavedPage>)>,
    stack_pages: usize,
    examined_pages: usize,
}

impl Snapshot {
    pub fn clops(&self) -> u64 {
        self.ledger.clops
    }

    /// What it holds apart from its pages.
    pub fn own_bytes(&self) -> usize {
        self.ledger.bytes() + size_of_val(self.pages.as_slice())
    }

    /// Words of MEM in use, which is what restoring it may cost.
    pub fn words(&self) -> usize {
        self.pages.len() * PAGE
    }

    /// The pages of the stack begin at the bottom of MEM, and those of the heap end at its top.
    fn has_page(&self, number: usize) -> bool {
        number < self.stack_pages || self.pages.get(self.stack_pages).is_some_and(|(first, _)| number >= *first)
    }

    /// Words that were compared or copied to take it.
    pub fn examined_words(&self) -> usize {
        self.examined_pages * PAGE
    }
}

/// MEM as it was in the last snapshot taken or restored.
#[derive(Debug, Default)]
pub(super) struct Pages {
    /// By page number. A page that is not here held zeros.
    base: Vec<Option<Rc<SavedPage>>>,
    stack_pages: usize,
    census: Census,
}

impl Machine {
    fn page_range(&self, page: usize) -> Range<usize> {
        page * PAGE..self.memory.len().min((page + 1) * PAGE)
    }

    /// The pages that the stack and the heap have ever reached. The stack leaves no page of zeros behind it.
    fn pages_in_use(&mut self) -> (usize, impl Iterator<Item = usize> + use<>) {
        let count = self.memory.len().div_ceil(PAGE);
        self.pages.base.resize(count, None);
        let ledger = &self.state.ledger;
        let heap = (ledger.collector.lowest.min(ledger.registers.hp).max(0) as usize / PAGE).min(count);
        let known = ledger.registers.sp.max(ledger.global_words).max(0) as usize / PAGE + 1;
        let is_blank = |page: &usize| self.memory[self.page_range(*page)].iter().fold(0, |any, word| any | word) == 0;
        let stack = (known.max(self.pages.stack_pages)..heap).find(is_blank).unwrap_or(heap);
        (stack, (0..stack).chain(heap..count))
    }

    /// Bytes in the pages of all the snapshots of this machine that still exist.
    pub fn snapshot_bytes(&self) -> usize {
        self.pages.census.get()
    }

    /// About how many words the fast path counts as written, for the next snapshot or restore to go through: the stack,
    /// and what the heap has given back.
    pub fn words_below_heap(&self) -> usize {
        let ledger = &self.state.ledger;
        self.pages.stack_pages * PAGE + (ledger.registers.hp - ledger.collector.lowest).max(0) as usize
    }

    fn synchronised(&mut self, stack_pages: usize) {
        self.state.touched = Touched::default();
        self.pages.stack_pages = stack_pages;
    }

    pub fn snapshot(&mut self) -> Snapshot {
        let (stack_pages, numbers) = self.pages_in_use();
        let (mut pages, mut examined_pages) = (Vec::with_capacity(numbers.size_hint().0), 0);
        for number in numbers {
            let words = &self.memory[self.page_range(number)];
            let may_differ = self.state.touched.contains(number);
            examined_pages += usize::from(may_differ);
            let base = &mut self.pages.base[number];
            base.take_if(|page| may_differ && !page.equals(words));
            let page = base.get_or_insert_with(|| Rc::new(SavedPage::copy_of(words, &self.pages.census)));
            pages.push((number, Rc::clone(page)));
        }
        self.synchronised(stack_pages);
        Snapshot {
            ledger: self.state.ledger.clone(),
            patch_level: self.code.patch_level(),
            has_run_assembly: self.state.has_run_assembly,
            pages,
            stack_pages,
            examined_pages,
        }
    }

    /// The snapshot must come from this machine, or from the one it was forked from.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        let (_, in_use) = self.pages_in_use();
        for number in in_use.filter(|number| !snapshot.has_page(*number)) {
            let range = self.page_range(number);
            self.memory[range].fill(0);
            self.pages.base[number] = None;
        }
        for (number, page) in &snapshot.pages {
            let is_base = self.pages.base[*number].as_ref().is_some_and(|base| Rc::ptr_eq(base, page));
            if !is_base || self.state.touched.contains(*number) {
                let range = self.page_range(*number);
                page.copy_to(&mut self.memory[range]);
                self.pages.base[*number] = Some(Rc::clone(page));
            }
        }
        self.synchronised(snapshot.stack_pages);
        self.state.ledger.clone_from(&snapshot.ledger);
        self.state.pool.return_to(snapshot.ledger.pool_changed);
        self.state.field_index.clear();
        self.state.forget_lists();
        self.state.watch.hit = None;
        self.state.has_run_assembly |= snapshot.has_run_assembly;
        self.code.set_patch_level(snapshot.patch_level);
    }

    /// Whether the stack, the heap, the registers, OUTPUT and the collector's books are all the same in both machines.
    #[cfg(test)]
    pub fn same_state(&self, other: &Machine) -> bool {
        let registers = self.registers();
        let clamped = |address: i64| address.saturating_add(1).clamp(0, self.memory.len() as i64) as usize;
        let (stack, heap) = (..clamped(registers.sp), clamped(registers.hp)..);
        self.state.ledger == other.state.ledger
            && self.memory[stack] == other.memory[stack]
            && self.memory[heap.clone()] == other.memory[heap]
    }
}

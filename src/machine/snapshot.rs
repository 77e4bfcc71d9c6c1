//! Copies of the whole machine that share the pages they have in common.

use std::ops::Range;
use std::rc::Rc;

use super::Machine;
use super::page::{Census, PAGE, PageTable, SavedPage, Touched};
use super::state::Ledger;

/// The machine between two instructions. CODE only grows, so its patch level is all there is to keep of it.
#[derive(Clone, Debug)]
pub struct Snapshot {
    ledger: Ledger,
    patch_level: usize,
    has_run_assembly: bool,
    pages: PageTable,
    table_bytes: usize,
    in_use: PagesInUse,
    examined_pages: usize,
}

/// The pages of the stack begin at the bottom of MEM, and those of the heap end at its top.
#[derive(Clone, Debug)]
struct PagesInUse {
    stack: Range<usize>,
    heap: Range<usize>,
}

impl PagesInUse {
    fn numbers(&self) -> impl Iterator<Item = usize> + use<> {
        self.stack.clone().chain(self.heap.clone())
    }

    fn contains(&self, number: usize) -> bool {
        self.stack.contains(&number) || self.heap.contains(&number)
    }
}

impl Snapshot {
    pub fn clops(&self) -> u64 {
        self.ledger.clops
    }

    /// What it holds apart from its pages.
    pub fn own_bytes(&self) -> usize {
        self.ledger.bytes() + self.table_bytes
    }

    /// Words of MEM in use, which is what restoring it may cost.
    pub fn words(&self) -> usize {
        (self.in_use.stack.len() + self.in_use.heap.len()) * PAGE
    }

    /// Words that were compared or copied to take it.
    pub fn examined_words(&self) -> usize {
        self.examined_pages * PAGE
    }
}

/// MEM as it was in the last snapshot taken or restored.
#[derive(Debug, Default)]
pub(super) struct Pages {
    /// A page that is not here held zeros.
    base: PageTable,
    stack_pages: usize,
    census: Census,
}

impl Machine {
    fn page_range(&self, page: usize) -> Range<usize> {
        page * PAGE..self.memory.len().min((page + 1) * PAGE)
    }

    /// The pages that the stack and the heap have ever reached. The stack leaves no page of zeros behind it.
    fn pages_in_use(&mut self) -> PagesInUse {
        let count = self.memory.len().div_ceil(PAGE);
        let ledger = &self.state.ledger;
        let heap = (ledger.collector.lowest.min(ledger.registers.hp).max(0) as usize / PAGE).min(count);
        let known = ledger.registers.sp.max(ledger.global_words).max(0) as usize / PAGE + 1;
        let is_blank = |page: &usize| self.memory[self.page_range(*page)].iter().fold(0, |any, word| any | word) == 0;
        let stack = (known.max(self.pages.stack_pages)..heap).find(is_blank).unwrap_or(heap);
        if stack < heap {
            // The fast path counts all that is below HP as stack, but the stack has not been near the heap.
            self.state.touched.know_from(stack);
        }
        PagesInUse { stack: 0..stack, heap: heap..count }
    }

    /// Bytes in the pages of all the snapshots of this machine that still exist.
    pub fn snapshot_bytes(&self) -> usize {
        self.pages.census.get()
    }

    /// About how many words the fast path counts as written, for the next snapshot or restore to go through.
    pub fn stack_words_reached(&self) -> usize {
        self.pages.stack_pages * PAGE
    }

    fn synchronised(&mut self, stack_pages: usize) {
        self.state.touched = Touched::default();
        self.pages.stack_pages = stack_pages;
    }

    pub fn snapshot(&mut self) -> Snapshot {
        let in_use = self.pages_in_use();
        let mut examined_pages = 0;
        for number in in_use.numbers() {
            let may_differ = self.state.touched.contains(number);
            examined_pages += usize::from(may_differ);
            let words = || &self.memory[self.page_range(number)];
            if self.pages.base.get(number).is_none_or(|page| may_differ && !page.equals(words())) {
                let page = SavedPage::copy_of(words(), &self.pages.census);
                self.pages.base.set(number, page);
            }
        }
        self.synchronised(in_use.stack.end);
        Snapshot {
            ledger: self.state.ledger.clone(),
            patch_level: self.code.patch_level(),
            has_run_assembly: self.state.has_run_assembly,
            pages: self.pages.base.clone(),
            table_bytes: self.pages.base.most_bytes(),
            in_use,
            examined_pages,
        }
    }

    /// The snapshot must come from this machine, or from the one it was forked from.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        let in_use = self.pages_in_use();
        let first_heap_page = in_use.heap.start.min(snapshot.in_use.heap.start);
        let mut has_heap_changed = self.last_collection() != snapshot.ledger.collector.last;
        for number in in_use.numbers().filter(|number| !snapshot.in_use.contains(*number)) {
            let range = self.page_range(number);
            self.memory[range].fill(0);
            has_heap_changed |= number >= first_heap_page;
        }
        for number in snapshot.in_use.numbers() {
            let page = snapshot.pages.get(number).expect("a snapshot has all its pages in use");
            let is_base = self.pages.base.get(number).is_some_and(|base| Rc::ptr_eq(base, page));
            if !is_base || self.state.touched.contains(number) {
                let range = self.page_range(number);
                page.copy_to(&mut self.memory[range]);
                has_heap_changed |= number >= first_heap_page;
            }
        }
        self.pages.base = snapshot.pages.clone();
        self.synchronised(snapshot.in_use.stack.end);
        self.state.ledger.clone_from(&snapshot.ledger);
        self.state.pool.return_to(snapshot.ledger.pool_changed);
        self.state.field_index.clear();
        self.state.list_index.clear();
        // The debugger goes back a little for every step that it shows, and would count the same lists again.
        if has_heap_changed {
            self.state.shown_lists.get_mut().clear();
        }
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

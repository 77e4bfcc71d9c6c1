//! Pages of MEM: which may have been written, and copies of them for snapshots.

use std::cell::Cell;
use std::rc::Rc;

/// Words in a page.
pub(super) const PAGE: usize = 1024;

/// The pages that may have been written since the last snapshot was taken or restored.
#[derive(Debug)]
pub(super) struct Touched {
    /// In a MEM with more pages than this has flags, several share one. That spares the fast path a bounds check.
    flags: [bool; Self::FLAGS],
    /// The pages before this one count as written.
    first_known: usize,
}

impl Default for Touched {
    fn default() -> Self {
        Self { flags: [false; Self::FLAGS], first_known: 0 }
    }
}

impl Touched {
    const FLAGS: usize = 1 << 14;

    #[inline(always)]
    pub fn note(&mut self, address: usize) {
        self.flags[address / PAGE % Self::FLAGS] = true;
    }

    #[inline]
    pub fn note_range(&mut self, first: usize, words: usize) {
        for page in first / PAGE..(first + words).div_ceil(PAGE) {
            self.note(page * PAGE);
        }
    }

    pub fn note_all_up_to(&mut self, address: usize) {
        self.first_known = self.first_known.max(address / PAGE + 1);
    }

    /// Takes back what [`Touched::note_all_up_to`] said of the pages from this one on.
    pub fn know_from(&mut self, page: usize) {
        self.first_known = self.first_known.min(page);
    }

    pub fn contains(&self, page: usize) -> bool {
        page < self.first_known || self.flags[page % Self::FLAGS]
    }
}

/// The bytes in all the copies that were counted in it and still exist.
pub(super) type Census = Rc<Cell<usize>>;

#[derive(Debug)]
enum PageWords {
    /// Addresses, type codes, chars and ints all fit in half a word, so most pages take half the room.
    Narrow(Box<[i32]>),
    Wide(Box<[i64]>),
}

#[derive(Debug)]
pub(super) struct SavedPage {
    words: PageWords,
    census: Census,
}

impl SavedPage {
    pub fn copy_of(words: &[i64], census: &Census) -> Self {
        // Loops with no early exit are vectorised.
        let excess = words.iter().fold(0, |any, word| any | word.wrapping_sub(i32::MIN.into()) as u64 >> 32);
        let words = match excess {
            0 => PageWords::Narrow(words.iter().map(|word| *word as i32).collect()),
            _ => PageWords::Wide(words.into()),
        };
        let page = Self { words, census: Rc::clone(census) };
        census.update(|bytes| bytes + page.bytes());
        page
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
            + match &self.words {
                PageWords::Narrow(words) => size_of_val(&**words),
                PageWords::Wide(words) => size_of_val(&**words),
            }
    }

    pub fn equals(&self, memory: &[i64]) -> bool {
        match &self.words {
            PageWords::Narrow(words) => {
                words.iter().zip(memory).fold(0, |any, (kept, word)| any | i64::from(*kept) ^ word) == 0
            }
            PageWords::Wide(words) => **words == *memory,
        }
    }

    pub fn copy_to(&self, memory: &mut [i64]) {
        match &self.words {
            PageWords::Narrow(words) => {
                for (word, kept) in memory.iter_mut().zip(words) {
                    *word = i64::from(*kept);
                }
            }
            PageWords::Wide(words) => memory.copy_from_slice(words),
        }
    }
}

impl Drop for SavedPage {
    fn drop(&mut self) {
        self.census.update(|bytes| bytes - self.bytes());
    }
}

/// Pages in a group.
const GROUP: usize = 64;
type PageGroup = [Option<Rc<SavedPage>>; GROUP];

/// Saved pages by their numbers. Copies of a table share the groups in which they agree, so a copy is quick to make.
#[derive(Clone, Debug, Default)]
pub(super) struct PageTable {
    groups: Vec<Option<Rc<PageGroup>>>,
}

impl PageTable {
    #[inline]
    pub fn get(&self, number: usize) -> Option<&Rc<SavedPage>> {
        self.groups.get(number / GROUP)?.as_ref()?[number % GROUP].as_ref()
    }

    pub fn set(&mut self, number: usize, page: SavedPage) {
        if self.groups.len() <= number / GROUP {
            self.groups.resize(number / GROUP + 1, None);
        }
        let group = self.groups[number / GROUP].get_or_insert_with(|| Rc::new([const { None }; GROUP]));
        Rc::make_mut(group)[number % GROUP] = Some(Rc::new(page));
    }

    /// What it holds apart from its pages, if it shares no group.
    pub fn most_bytes(&self) -> usize {
        size_of_val(self.groups.as_slice()) + self.groups.iter().flatten().count() * size_of::<PageGroup>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_keeps_every_bit_and_is_narrow_when_it_can_be() {
        let (least, most) = (i64::from(i32::MIN), i64::from(i32::MAX));
        let census = Census::default();
        for (word, width) in
            [(-1, 4), (least, 4), (most, 4), (least - 1, 8), (most + 1, 8), (i64::MIN, 8), (i64::MAX, 8)]
        {
            let (words, mut restored) = ([7, word, 0], [1; 3]);
            let page = SavedPage::copy_of(&words, &census);
            page.copy_to(&mut restored);
            assert_eq!((restored, census.get()), (words, size_of::<SavedPage>() + 3 * width));
            assert!(page.equals(&words) && !page.equals(&[7, word ^ 1 << 40, 0]));
        }
        assert_eq!(census.get(), 0);
    }
}

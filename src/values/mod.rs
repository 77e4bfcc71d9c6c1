//! The one way to show a value in less room than it needs. Knows nothing of names, frames or panes.
//!
//! A [`ValueReader`] copies as much of a value as a width could show into a [`ValueTree`], at a cost that depends on the
//! width and not on the value. The functions here then spell the tree: brackets balance, and a cut says what it hides.

mod change;
mod compare;
mod indent;
mod memory;
mod read;
mod shorten;
mod spell;
mod tree;

#[cfg(test)]
mod tests;

pub use change::shorten_change;
pub use indent::indent;
pub use memory::MemoryView;
pub use read::{GLIMPSE_WIDTH, ValueReader};
pub use shorten::{shorten, shorten_all, width_up_to};
pub use tree::{Entries, Excerpt, Rest, TreeEntry, ValueTree};

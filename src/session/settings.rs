//! What the user can choose about a run.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use crate::dialect::Dialect;

/// The settings of a run. Start from [`Settings::default`] and change what you need.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Words of MEM, within [`Settings::MEMORY_RANGE`].
    pub memory_words: usize,
    /// Whether a call in tail position reuses its caller's frame.
    pub tail_calls: bool,
    /// The seed of `_rand`. The default is a random one.
    pub seed: u64,
    /// A bound on the clops of each statement.
    pub max_clops: Option<u64>,
    /// Whether the program may read and write files.
    pub files: bool,
    /// The lines that the program reads from the console.
    pub input: Option<Arc<str>>,
    /// Without `input`, the debugger takes the lines from standard input.
    pub(crate) has_piped_input: bool,
    /// Collect garbage at every opportunity. This is very slow, and is meant for testing the collector.
    pub gc_stress: bool,
    /// The dialect of the program. With `None` it is found from the text.
    pub dialect: Option<Dialect>,
}

impl Settings {
    /// The sizes of MEM there can be. A size outside is taken as the nearest inside.
    pub const MEMORY_RANGE: std::ops::RangeInclusive<usize> = 64..=2_000_000_000;
}

impl Default for Settings {
    fn default() -> Self {
        let seed = RandomState::new().hash_one(());
        Self {
            memory_words: 16_000_000,
            tail_calls: true,
            seed,
            max_clops: None,
            files: true,
            input: None,
            has_piped_input: false,
            gc_stress: false,
            dialect: None,
        }
    }
}

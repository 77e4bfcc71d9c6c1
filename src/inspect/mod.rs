//! A moment of a run, and reports on it, as typed data. Knows nothing of words or widths.

#![allow(dead_code, unused_imports)]

pub mod heap;
mod place;

pub use place::{Key, Location, Place, Root};

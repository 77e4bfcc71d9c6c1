//! Sentences, tables and diagrams, made from plain data as styled rows. Knows nothing of memory or of terminals.

#![allow(dead_code)]

pub mod heap;
mod row;
mod wrap;

pub use row::{Link, Row, Tone};
pub use wrap::{Extent, Seam, row_starts, wrap};

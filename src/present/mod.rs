//! Sentences, tables and diagrams, made from plain data as styled rows. Knows nothing of memory or of terminals.

pub mod answers;
pub mod call;
mod growth;
pub mod heap;
pub mod hints;
mod listing;
pub mod narration;
pub mod notation;
pub mod output;
pub mod registers;
pub mod reports;
mod row;
pub mod stack;
pub mod status;
pub mod tail_calls;
pub mod unfold;
mod waiting;
pub mod words;
mod wrap;

pub use listing::Listing;
pub use row::{Link, Row, Tone};
pub use wrap::{Extent, Seam, row_starts, wrap};

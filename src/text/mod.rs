//! Text as it is stored on disk and pointed at by spans. Knows nothing of the language.

mod device;
mod encoding;
mod file;
mod nearest;
mod path;
mod source;
mod wording;
mod write;

pub use device::guard_screen_from_devices;
pub use file::{FileFormat, LARGEST_DATA_FILE, LARGEST_SOURCE, TextFile, with_unix_line_ends};
pub use nearest::nearest;
pub use path::{Destination, FileIdentity};
pub use source::{Source, SourceId, Sources, Span};
pub use wording::{brief, counted, grouped, is_invisible, ungrouped, visible};
pub use write::{check_writable, write_atomically};

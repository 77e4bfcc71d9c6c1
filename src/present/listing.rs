//! An answer of many rows, which the screen shows as a page and `--batch` prints.

use super::Row;
use crate::text::visible;

#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub title: String,
    /// Rows that stay in view above the rest.
    pub heading: Vec<Row>,
    pub rows: Vec<Row>,
    /// What can be done with it on the screen.
    pub remark: String,
}

impl Listing {
    /// The size that a listing is made for when there is no screen.
    pub const WIDTH: usize = 100;
    pub const HEIGHT: usize = 20;

    pub fn new(title: impl Into<String>, heading: Vec<Row>, rows: Vec<Row>) -> Self {
        Self { title: title.into(), heading, rows, remark: String::new() }
    }

    pub fn with_remark(self, remark: impl Into<String>) -> Self {
        Self { remark: remark.into(), ..self }
    }

    pub fn text(&self) -> String {
        let lines: Vec<String> = self.heading.iter().chain(&self.rows).map(|row| row.text(Self::WIDTH)).collect();
        format!("{}\n{}", visible(&self.title), lines.join("\n"))
    }
}

//! A row of text in named tones, with what picking it leads to.

use unicode_width::UnicodeWidthStr;

use crate::debugger::Topic;
use crate::inspect::reports::NodeId;
use crate::inspect::reports::why::WhyRow;
use crate::inspect::{OutlinePart, Place};
use crate::text::visible;

/// What a piece of text is. A theme gives each its look.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Plain,
    Faint,
    Heading,
    Name,
    Value,
    Changed,
    /// The value that a change replaced.
    Old,
    Current,
    Tail,
    Cell,
    /// A box that more than one way leads to.
    SharedCell,
    Warning,
    Error,
}

/// What picking a row does, or what the cursor on it names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Link {
    Clop(u64),
    /// A frame, by its depth.
    Frame(usize),
    Place(Place),
    /// A row of the call tree, and the clop at which its call has begun.
    Call {
        node: NodeId,
        clop: u64,
    },
    /// A row of the answer to `why`, and the clop at which its expression has given its value.
    Why {
        row: WhyRow,
        clop: u64,
    },
    Example(&'static str),
    /// A row of the inspector: a `part` of the `whole`, and what an order about the row is about.
    Part {
        whole: Topic,
        part: OutlinePart,
        topic: Topic,
        level: usize,
        is_open: Option<bool>,
    },
    /// A pinned expression.
    Topic(Topic),
}

impl Link {
    /// Whether both belong to one row, before and after a change.
    pub fn is_same_row(&self, other: &Link) -> bool {
        match (self, other) {
            (Link::Part { whole, part, .. }, Link::Part { whole: other_whole, part: other_part, .. }) => {
                whole == other_whole && part == other_part
            }
            _ => self == other,
        }
    }

    /// The value that the row shows, if it shows one.
    pub fn topic(&self) -> Option<Topic> {
        match self {
            Link::Place(place) => Some(Topic::Picked(place.clone())),
            Link::Part { topic, .. } | Link::Topic(topic) => Some(topic.clone()),
            _ => None,
        }
    }
}

pub type Piece = (Tone, String);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    pub pieces: Vec<Piece>,
    /// Set against the right edge.
    pub aside: Vec<Piece>,
    pub link: Option<Link>,
    /// A pane scrolls to show such a row.
    pub stands_out: bool,
}

impl Row {
    pub fn new(tone: Tone, text: impl AsRef<str>) -> Self {
        Self::default().and(tone, text)
    }

    pub fn and(mut self, tone: Tone, text: impl AsRef<str>) -> Self {
        self.stands_out |= tone == Tone::Changed;
        self.pieces.push((tone, visible(text.as_ref()).into_owned()));
        self
    }

    pub fn beside(mut self, tone: Tone, text: impl AsRef<str>) -> Self {
        self.aside.push((tone, visible(text.as_ref()).into_owned()));
        self
    }

    pub fn linked(self, link: Link) -> Self {
        Self { link: Some(link), ..self }
    }

    pub fn standing_out(self, stands_out: bool) -> Self {
        Self { stands_out: self.stands_out || stands_out, ..self }
    }

    /// Columns, without what is set aside.
    pub fn width(&self) -> usize {
        self.pieces.iter().map(|(_, text)| text.width()).sum()
    }

    pub fn aside_width(&self) -> usize {
        self.aside.iter().map(|(_, text)| text.width()).sum()
    }

    /// As plain text, with what is set aside ending at column `width` if there is room.
    pub fn text(&self, width: usize) -> String {
        let join = |pieces: &[Piece]| pieces.iter().map(|(_, text)| text.as_str()).collect::<String>();
        let aside = join(&self.aside);
        let gap = width.saturating_sub(self.width() + aside.width()).max(2);
        format!("{}{}{aside}", join(&self.pieces), " ".repeat(gap)).trim_end().to_owned()
    }
}

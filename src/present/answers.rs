//! The debugger's short answers in words.

use unicode_width::UnicodeWidthStr;

use super::{Link, Row, Tone};
use crate::debugger::{Caveat, Displayed, Point, PointKind, Topic};
use crate::values::{ValueTree, indent, shorten};

pub fn point(point: &Point) -> String {
    let number = point.number;
    let text = match &point.kind {
        PointKind::Function(name) => format!("Breakpoint {number} at each call of `{name}`"),
        PointKind::Line { source, line } => format!("Breakpoint {number} at {source}:{line}"),
        PointKind::Address(address) => format!("Breakpoint {number} at address {address}"),
        PointKind::Hidden => format!("Breakpoint {number} at each hidden side effect"),
        PointKind::Collection => format!("Breakpoint {number} at each garbage collection"),
        PointKind::Display(shown) => format!("Display {number} of `{}`", topic(shown)),
        PointKind::Watch(place) => format!("Watch {number} on `{place}`"),
    };
    match &point.condition {
        Some((condition, _)) => format!("{text} if `{condition}`"),
        None => text,
    }
}

/// Where `until` has gone.
pub fn spot(kind: &PointKind) -> String {
    match kind {
        PointKind::Function(name) => format!("a call of `{name}`"),
        PointKind::Line { line, .. } => format!("line {line}"),
        PointKind::Address(address) => format!("address {address}"),
        PointKind::Hidden => "a hidden side effect".to_owned(),
        PointKind::Collection => "a garbage collection".to_owned(),
        PointKind::Watch(place) => format!("a change of `{place}`"),
        PointKind::Display(shown) => format!("`{}`", topic(shown)),
    }
}

pub fn point_set(new: &Point, caveat: Option<&Caveat>) -> String {
    let caveat = match caveat {
        None => String::new(),
        Some(Caveat::Undefined { name, near: None }) => format!(" Nothing defines `{name}` yet."),
        Some(Caveat::Undefined { name, near: Some(near) }) => {
            format!(" Nothing defines `{name}` yet. Did you mean `{near}`?")
        }
        Some(Caveat::BeyondCode) => " CODE does not reach that far yet.".to_owned(),
        Some(Caveat::OnlyLocal(owner)) => {
            format!(" That is no global; for the one in `{owner}`, try `break {owner} if …`.")
        }
    };
    format!("{}.{caveat}", point(new))
}

/// What to add to the news that a program has been loaded again, if that has cost breakpoints or watches.
pub fn points_dropped(dropped: &[Point]) -> String {
    let sentence = |dropped: &Point| match dropped.kind {
        PointKind::Watch(_) => format!(" {} is deleted, since its cells are gone.", point(dropped)),
        _ => format!(" {} is deleted, since its line is gone.", point(dropped)),
    };
    dropped.iter().map(sentence).collect()
}

pub fn topic(topic: &Topic) -> String {
    match topic {
        Topic::Typed(text) => text.trim_end_matches(';').to_owned(),
        Topic::Picked(place) => place.to_string(),
    }
}

/// `n = 3`. What does not fit in `width` columns is indented over several lines.
pub fn value(name: &str, value: &ValueTree, width: usize) -> String {
    let line = format!("{name} = {}", shorten(value, 2 * width));
    if line.width() <= width && value.is_whole() {
        return line;
    }
    format!("{name} = {}", indent(value, width).join("\n"))
}

/// `1: n*2 = 6`, in `width` columns.
pub fn displayed(displayed: &Displayed, width: usize) -> Row {
    let row = Row::new(Tone::Faint, format!("{}: ", displayed.number)).and(Tone::Name, topic(&displayed.topic));
    let row = match &displayed.value {
        Ok(value) => {
            let room = width.saturating_sub(row.width() + 3).max(12);
            row.and(Tone::Faint, " = ").and(Tone::Value, shorten(value, room))
        }
        Err(_) if displayed.is_out_of_sight() => row.and(Tone::Faint, " is out of sight"),
        Err(error) => row.and(Tone::Faint, format!(" fails: {}", error.message)),
    };
    row.linked(Link::Topic(displayed.topic.clone()))
}

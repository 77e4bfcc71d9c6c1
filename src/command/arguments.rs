//! What follows a command's name. Each way of reading it gives `None` if it is not of that form.

use std::path::PathBuf;

use super::{Command, LayoutKind, Pane, Task};
use crate::debugger::{Order, Spot, Stride, Topic};
use crate::instruction::CodeAddress;
use crate::present::heap::HeapView;
use crate::syntax::tokens::is_name_character;
use crate::text::ungrouped;
use crate::timeline::Direction;

#[derive(Clone, Copy, Debug)]
pub struct Arguments<'a> {
    pub text: &'a str,
    pub direction: Direction,
}

impl<'a> Arguments<'a> {
    pub fn given(self) -> Option<&'a str> {
        if self.text.is_empty() { None } else { Some(self.text) }
    }

    /// 1 if it is left out.
    pub fn count(self) -> Option<u64> {
        self.given().map_or(Some(1), ungrouped).filter(|count| *count > 0)
    }

    pub fn stride(self, stride: Stride) -> Option<Command> {
        Some(Order::Move(stride, self.direction, self.count()?).into())
    }

    /// What `read` makes of it, unless it is left out.
    pub fn optional<T>(self, read: impl FnOnce(Self) -> Option<T>) -> Option<Option<T>> {
        if self.text.is_empty() { Some(None) } else { read(self).map(Some) }
    }

    pub fn switch(self) -> Option<bool> {
        match self.text {
            "on" => Some(true),
            "off" => Some(false),
            _ => None,
        }
    }

    pub fn pane(self) -> Option<Pane> {
        Pane::named(self.text)
    }

    pub fn layout(self) -> Option<LayoutKind> {
        let kinds = [("program", LayoutKind::Program), ("machine", LayoutKind::Machine)];
        kinds.into_iter().find(|(name, _)| name.starts_with(self.text)).map(|(_, kind)| kind)
    }

    pub fn unquoted(self) -> &'a str {
        self.text.trim_matches('"')
    }

    /// Without one pair of quotes around it, which let it be empty or have spaces at its ends.
    pub fn verbatim(self) -> &'a str {
        self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(self.text)
    }

    pub fn path(self) -> Option<PathBuf> {
        Some(PathBuf::from(self.unquoted()))
    }

    pub fn topic(self) -> Topic {
        Topic::Typed(self.text.to_owned())
    }

    pub fn clop(self) -> Option<u64> {
        if self.text == "end" { Some(u64::MAX) } else { ungrouped(self.text) }
    }

    /// A number, or `None` for `all`.
    pub fn number_or_all(self) -> Option<Option<usize>> {
        if self.text == "all" { Some(None) } else { self.text.parse().ok().map(Some) }
    }

    pub fn spot(self) -> Option<Spot> {
        if let Some(address) = self.text.strip_prefix('@') {
            return Some(Spot::Address(CodeAddress(address.parse().ok()?)));
        }
        if let Some((source, line)) = self.text.rsplit_once(':') {
            return Some(Spot::Line(Some(source.to_owned()), line.parse().ok()?));
        }
        let name = self.text.trim_end_matches('*');
        if name.starts_with(char::is_alphabetic) && name.chars().all(|next| is_name_character(next) || next == '.') {
            return Some(Spot::Name(name.to_owned()));
        }
        Some(Spot::Line(None, self.text.parse().ok()?))
    }

    /// A variable that is called `cells` or `shapes` can be given after either word.
    pub fn heap(self) -> Task {
        let (word, rest) = self.text.split_once(char::is_whitespace).unwrap_or((self.text, ""));
        let (view, text) = match word {
            "cells" => (Some(HeapView::Cells), rest.trim()),
            "shapes" => (Some(HeapView::Shapes), rest.trim()),
            _ => (None, self.text),
        };
        Task::Heap(view, Self { text, ..self }.given().map(str::to_owned))
    }

    pub fn breakpoint(self) -> Option<Order> {
        let Some((place, condition)) = self.text.split_once(" if ") else {
            return Some(Order::Break(self.spot()?, None));
        };
        Some(Order::Break(Self { text: place.trim(), ..self }.spot()?, Some(condition.trim().to_owned())))
    }
}

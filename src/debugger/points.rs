//! The breakpoints and watches that the user has set.

use super::{Answer, Outline, Refusal, Topic, refuse};
use crate::compiler::Routine;
use crate::inspect::{CompiledCode, Place, Root};
use crate::instruction::CodeAddress;
use crate::syntax::tree::Expression;

#[derive(Clone, Debug, PartialEq)]
pub enum PointKind {
    Function(String),
    Line {
        source: String,
        line: usize,
    },
    Address(CodeAddress),
    Hidden,
    Collection,
    Watch(Place),
    /// It stops nothing, but is numbered and deleted like those that do.
    Display(Topic),
}

#[derive(Clone, Debug)]
pub struct Point {
    pub number: usize,
    pub kind: PointKind,
    /// As it was typed, and as it was read.
    pub condition: Option<(String, Expression)>,
}

impl Point {
    /// The instructions of `routine` that it stops before. A call stops once its frame is open.
    pub(super) fn addresses(&self, code: CompiledCode<'_>, routine: &Routine) -> Vec<CodeAddress> {
        match &self.kind {
            PointKind::Function(name) if *routine.name == **name => vec![routine.code.start.offset(1)],
            PointKind::Address(address) if routine.code.contains(address) => vec![*address],
            PointKind::Line { source, line } if code.sources().get(routine.span.source).name == *source => {
                code.line_entries(routine, *line)
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn stops_at(&self, code: CompiledCode<'_>, address: CodeAddress) -> bool {
        code.info().routine_at(address).is_some_and(|routine| self.addresses(code, routine).contains(&address))
    }

    /// The line at which it shows in the source called `wanted`.
    pub(super) fn line_in(&self, outline: &Outline, wanted: &str) -> Option<usize> {
        let span = match &self.kind {
            PointKind::Line { source, line } if source == wanted => return Some(*line),
            PointKind::Function(name) => outline.program().symbols.function(name)?.span,
            PointKind::Address(address) => outline.program().info.site(*address)?.span,
            _ => return None,
        };
        let sources = outline.compiled_code().sources();
        (sources.get(span.source).name == wanted).then(|| sources.line_of(span))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Points {
    all: Vec<Point>,
    made: usize,
}

impl Points {
    pub fn all(&self) -> &[Point] {
        &self.all
    }

    /// Points that are only this one.
    pub(super) fn of(point: Point) -> Self {
        Self { made: point.number, all: vec![point] }
    }

    pub(super) fn add(&mut self, kind: PointKind, condition: Option<(String, Expression)>) -> Point {
        self.made += 1;
        let point = Point { number: self.made, kind, condition };
        self.all.push(point.clone());
        point
    }

    /// Without a number, it deletes them all.
    pub(super) fn delete(&mut self, number: Option<usize>) -> Result<Answer, Refusal> {
        let Some(number) = number else {
            self.all.clear();
            return Ok(Answer::AllPointsDeleted);
        };
        match self.all.iter().position(|point| point.number == number) {
            Some(index) => Ok(Answer::PointDeleted(self.all.remove(index))),
            None => {
                Err(refuse(format!("there is no breakpoint or watch {number}")).with_help("`breakpoints` lists them"))
            }
        }
    }

    /// The cells of one run mean nothing in another. Returns the watches that were on some.
    pub(super) fn forget_cells(&mut self) -> Vec<Point> {
        let is_on_cells =
            |point: &mut Point| matches!(&point.kind, PointKind::Watch(Place { root: Root::Held { .. }, .. }));
        self.all.extract_if(.., is_on_cells).collect()
    }

    /// Follows an edit of the source called `name`. `new_line` tells where a line has gone, if it is still there.
    /// Returns the breakpoints whose lines are not.
    pub(super) fn follow_lines(
        &mut self,
        name: &str,
        new_name: &str,
        new_line: impl Fn(usize) -> Option<usize>,
    ) -> Vec<Point> {
        let mut dropped: Vec<Point> = Vec::new();
        for mut point in std::mem::take(&mut self.all) {
            if let PointKind::Line { source, line } = &point.kind
                && source == name
            {
                let Some(line) = new_line(*line) else {
                    dropped.push(point);
                    continue;
                };
                point.kind = PointKind::Line { source: new_name.to_owned(), line };
            }
            self.all.push(point);
        }
        dropped
    }
}

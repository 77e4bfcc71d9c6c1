//! The breakpoints and watches that the user has set.

use std::fmt;

use super::command::Spot;
use super::target::{Base, Target};
use super::{Debugger, Refusal, refuse};
use crate::compiler::{Horizon, Routine, RoutineKind};
use crate::instruction::{CodeAddress, Operation, Type};
use crate::session::Session;
use crate::syntax::tree::Expression;
use crate::text::nearest;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Function(String),
    Line { source: String, line: usize },
    Address(CodeAddress),
    Hidden,
    Collection,
    Watch(Target),
}

#[derive(Clone, Debug)]
pub(super) struct Point {
    pub number: usize,
    pub kind: Kind,
    pub condition: Option<(String, Expression)>,
}

impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = self.number;
        match &self.kind {
            Kind::Function(name) => write!(formatter, "Breakpoint {number} at each call of `{name}`"),
            Kind::Line { source, line } => write!(formatter, "Breakpoint {number} at {source}:{line}"),
            Kind::Address(address) => write!(formatter, "Breakpoint {number} at address {address}"),
            Kind::Hidden => write!(formatter, "Breakpoint {number} at each hidden side effect"),
            Kind::Collection => write!(formatter, "Breakpoint {number} at each garbage collection"),
            Kind::Watch(target) => write!(formatter, "Watch {number} on `{}`", target.text),
        }?;
        self.condition.iter().try_for_each(|(text, _)| write!(formatter, " if `{text}`"))
    }
}

impl Point {
    /// The instructions of `routine` that it stops before. A call stops once its frame is open.
    pub fn addresses(&self, session: &Session, routine: &Routine) -> Vec<CodeAddress> {
        match &self.kind {
            Kind::Function(name) if *routine.name == **name => vec![routine.code.start.offset(1)],
            Kind::Address(address) if routine.code.contains(address) => vec![*address],
            Kind::Line { source, line } if session.sources.get(routine.span.source).name == *source => {
                line_entries(session, routine, *line)
            }
            _ => Vec::new(),
        }
    }
}

/// The first instruction that `line` has in `routine`, and any later one that a condition can skip to.
fn line_entries(session: &Session, routine: &Routine, line: usize) -> Vec<CodeAddress> {
    let range = session.sources.get(routine.span.source).line_range(line);
    if range.end < routine.span.start as usize || range.start > routine.span.end as usize {
        return Vec::new();
    }
    let is_on_line = |address: &CodeAddress| {
        session.program.info.site(*address).is_some_and(|site| range.contains(&(site.span.start as usize)))
    };
    let Some(first) = routine.addresses().find(is_on_line) else { return Vec::new() };
    let opens = |operation: Operation| matches!(operation, Operation::Start | Operation::Init);
    if session.machine.code.get(first).is_some_and(|instruction| opens(instruction.operation)) {
        return vec![first.offset(1)];
    }
    let earlier = routine.addresses().take_while(|address| *address < first);
    let jumps = earlier.filter_map(|address| session.machine.code.get(address)).filter_map(|instruction| {
        let is_branch = matches!(instruction.operation, Operation::JumpIfFalse | Operation::JumpIfTrue);
        CodeAddress::from_word(instruction.operand).filter(|target| is_branch && *target > first)
    });
    jumps.filter(is_on_line).chain([first]).collect()
}

#[derive(Clone, Debug, Default)]
pub struct Points {
    pub(super) all: Vec<Point>,
    made: usize,
}

impl Points {
    pub fn wants_hidden(&self) -> bool {
        self.all.iter().any(|point| point.kind == Kind::Hidden)
    }

    fn add(&mut self, kind: Kind, condition: Option<(String, Expression)>) -> String {
        self.made += 1;
        let point = Point { number: self.made, kind, condition };
        let said = format!("{point}.");
        self.all.push(point);
        said
    }

    /// The cells of one run mean nothing in another.
    fn forget_cells(&mut self) {
        self.all.retain(|point| !matches!(&point.kind, Kind::Watch(Target { base: Base::Held(_), .. })));
    }

    /// Follows an edit of the source called `name`. `new_line` tells where a line has gone, if it is still there.
    pub fn follow_lines(&mut self, name: &str, new_name: &str, new_line: impl Fn(usize) -> Option<usize>) {
        self.all.retain_mut(|point| match &mut point.kind {
            Kind::Line { source, line } if source == name => {
                new_line(*line).map(|new| (*source, *line) = (new_name.to_owned(), new)).is_some()
            }
            _ => true,
        });
        self.forget_cells();
    }
}

impl Debugger {
    /// The breakpoints and watches, for the debugger of a later statement.
    pub fn take_points(&mut self) -> Points {
        self.points.forget_cells();
        std::mem::take(&mut self.points)
    }

    pub(super) fn add_breakpoint(&mut self, spot: &Spot, condition: Option<&str>) -> Result<String, Refusal> {
        let condition = condition.map(|text| super::parse_expression(text).map(|tree| (text.to_owned(), tree)));
        let point = Point { number: 0, kind: self.kind_at(spot)?, condition: condition.transpose()? };
        let outline = self.outline();
        let routines = outline.program.info.routines();
        let hosts: Vec<_> = routines.iter().filter(|routine| !point.addresses(outline, routine).is_empty()).collect();
        if let Some((_, condition)) = &point.condition {
            let globals = outline.program.symbols.globals().len() as u32;
            let moment = Horizon { globals, code_end: outline.machine.code.end() };
            let tries = hosts.iter().map(|routine| outline.program.evaluation(condition, routine, moment));
            tries.reduce(Result::or).transpose()?;
        }
        let caveat = match &point.kind {
            Kind::Function(name) if hosts.is_empty() => self.undefined(name),
            Kind::Address(_) if hosts.is_empty() => " CODE does not reach that far yet.".to_owned(),
            _ => String::new(),
        };
        Ok(self.points.add(point.kind, point.condition) + &caveat)
    }

    fn undefined(&self, name: &str) -> String {
        let names: Vec<String> = self.outline().program.symbols.names().collect();
        let near = nearest(name, names.iter().map(String::as_str)).map(|near| format!(" Did you mean `{near}`?"));
        format!(" Nothing defines `{name}` yet.{}", near.unwrap_or_default())
    }

    /// For a watch on a name that is no global.
    fn unwatchable(&self, name: &str) -> String {
        let mut routines = self.outline().program.info.routines().iter();
        let owner =
            routines.rfind(|routine| routine.parameters.iter().chain(&routine.locals).any(|slot| *slot.name == *name));
        match owner {
            Some(owner) => format!(" That is no global; for the one in `{0}`, try `break {0} if …`.", owner.name),
            None => self.undefined(name),
        }
    }

    fn kind_at(&self, spot: &Spot) -> Result<Kind, Refusal> {
        let outline = self.outline();
        let symbols = &outline.program.symbols;
        Ok(match spot {
            Spot::Name(name) if symbols.function(name).is_some() => Kind::Function(name.clone()),
            Spot::Name(name) => match name.as_str() {
                "hidden" => Kind::Hidden,
                "gc" => Kind::Collection,
                other if symbols.reserved(None, &other.into()).is_some() => {
                    return Err(refuse(format!("`{name}` is a variable, not a function"))
                        .with_help(format!("`watch {name}` stops when it changes")));
                }
                _ => Kind::Function(name.clone()),
            },
            Spot::Address(address) => Kind::Address(*address),
            Spot::Line(source, wanted) => {
                let source = source.clone().unwrap_or_else(|| self.main_source().name.clone());
                let sites =
                    (0..outline.program.info.end().0).filter_map(|at| outline.program.info.site(CodeAddress(at)));
                let sites = sites.filter(|site| outline.sources.get(site.span.source).name == source);
                let line = sites.map(|site| outline.sources.line_of(site.span)).filter(|line| line >= wanted).min();
                let line = line.ok_or_else(|| refuse(format!("`{source}` has no code from line {wanted} on")))?;
                Kind::Line { source, line }
            }
        })
    }

    /// Takes away the breakpoints that show at `spot`, or sets one if there is none.
    pub(super) fn toggle_breakpoint(&mut self, spot: &Spot) -> Result<String, Refusal> {
        let kind = self.kind_at(spot).ok();
        let shows = |point: &&Point| match spot {
            Spot::Line(source, line) => {
                let source = source.as_deref().unwrap_or(&self.main_source().name);
                self.lines_of(point, source).contains(line) || kind.as_ref() == Some(&point.kind)
            }
            Spot::Address(address) => self.stops_at(point, *address),
            Spot::Name(name) => point.kind == Kind::Function(name.clone()),
        };
        match self.points.all.iter().find(shows).map(|point| point.number) {
            Some(number) => self.delete(Some(number)),
            None => self.add_breakpoint(spot, None),
        }
    }

    fn stops_at(&self, point: &Point, address: CodeAddress) -> bool {
        let session = &self.timeline.session;
        let routine = session.program.info.routine_at(address);
        routine.is_some_and(|routine| point.addresses(session, routine).contains(&address))
    }

    pub fn has_breakpoint_at(&self, address: CodeAddress) -> bool {
        self.points.all.iter().any(|point| self.stops_at(point, address))
    }

    fn lines_of(&self, point: &Point, wanted: &str) -> Vec<usize> {
        let outline = self.outline();
        let spans = match &point.kind {
            Kind::Line { source, line } if source == wanted => return vec![*line],
            Kind::Function(name) => outline.program.symbols.function(name).map(|function| function.span),
            Kind::Address(address) => outline.program.info.site(*address).map(|site| site.span),
            _ => None,
        };
        let here = spans.into_iter().filter(|span| outline.sources.get(span.source).name == wanted);
        here.map(|span| outline.sources.line_of(span)).collect()
    }

    /// The lines of the source with this name that have a breakpoint.
    pub fn breakpoint_lines(&self, source: &str) -> Vec<usize> {
        self.points.all.iter().flat_map(|point| self.lines_of(point, source)).collect()
    }

    pub(super) fn add_watch(&mut self, text: &str) -> Result<String, Refusal> {
        let mut target = self.target(text)?;
        let symbols = &self.outline().program.symbols;
        let mut caveat = String::new();
        match &target.base {
            Base::Slot(address) => {
                let value = self.timeline.machine().stack_value(*address);
                if !value.is(Type::List) && !value.is(Type::Json) {
                    let routine = self.frame().map(|frame| self.timeline.session.routine_of(frame));
                    let function = routine.filter(|routine| routine.kind != RoutineKind::Main);
                    let name = function.map_or("f", |routine| &routine.name);
                    return Err(refuse(format!("`{text}` belongs to one call, and goes with its frame"))
                        .with_help(format!("to stop at a value of it, try `break {name} if {text}==…`")));
                }
                target.base = Base::Held(value);
            }
            Base::Global { label: None, name } if symbols.label(name).is_some() => {}
            Base::Global { label, name } if symbols.reserved(label.as_ref(), name).is_none() => {
                if label.is_none() && symbols.function(name).is_some() {
                    return Err(refuse(format!("`{name}` is a function, not a variable"))
                        .with_help(format!("`break {name}` stops at each call of it")));
                }
                caveat = self.unwatchable(text)
            }
            _ => {}
        }
        Ok(self.points.add(Kind::Watch(target), None) + &caveat)
    }

    pub(super) fn delete(&mut self, number: Option<usize>) -> Result<String, Refusal> {
        let Some(number) = number else {
            self.points.all.clear();
            return Ok("All breakpoints and watches are deleted.".to_owned());
        };
        let index = self.points.all.iter().position(|point| point.number == number).ok_or_else(|| {
            refuse(format!("there is no breakpoint or watch {number}")).with_help("`breakpoints` lists them")
        })?;
        Ok(format!("{} is deleted.", self.points.all.remove(index)))
    }
}

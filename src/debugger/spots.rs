//! Sets breakpoints and watches, checked against the whole program: they may name what a later statement defines.

use std::rc::Rc;

use super::{Answer, Caveat, Debugger, Point, PointKind, Refusal, Spot, Topic, refuse};
use crate::compiler::{Horizon, Routine};
use crate::inspect::{Callee, Place, Root};
use crate::instruction::{CodeAddress, Type};
use crate::text::nearest;

impl Debugger {
    pub(super) fn add_breakpoint(&mut self, spot: &Spot, condition: Option<&str>) -> Result<Answer, Refusal> {
        let kind = self.kind_at(spot)?;
        let condition = match condition {
            Some(text) => Some((text.to_owned(), self.parse_expression(text)?)),
            None => None,
        };
        let point = Point { number: 0, kind, condition };
        let program = self.outline.program();
        let is_host = |routine: &&Rc<Routine>| !point.addresses(self.outline.compiled_code(), routine).is_empty();
        let hosts: Vec<&Rc<Routine>> = program.info.routines().iter().filter(is_host).collect();
        if let Some((_, condition)) = &point.condition {
            // A line may hold several routines. The condition must make sense in one of them.
            let horizon = Horizon { globals: program.symbols.globals().len() as u32, code_end: program.info.end() };
            let tries = hosts.iter().map(|routine| program.evaluation(condition, routine, horizon));
            if let Some(Err(error)) = tries.reduce(Result::or) {
                return Err(error);
            }
        }
        let caveat = match &point.kind {
            PointKind::Function(name) if hosts.is_empty() => Some(self.undefined(name)),
            PointKind::Address(_) if hosts.is_empty() => Some(Caveat::BeyondCode),
            _ => None,
        };
        Ok(Answer::PointSet(self.points.add(point.kind, point.condition), caveat))
    }

    /// Takes away the breakpoint that shows at `spot`, or sets one if there is none.
    pub(super) fn toggle_breakpoint(&mut self, spot: &Spot) -> Result<Answer, Refusal> {
        let kind = self.kind_at(spot).ok();
        let shows = |point: &&Point| match spot {
            Spot::Line(source, line) => {
                let source = source.as_deref().unwrap_or(&self.scene().main_source().name);
                point.line_in(&self.outline, source) == Some(*line) || kind.as_ref() == Some(&point.kind)
            }
            Spot::Address(address) => point.stops_at(self.moment().compiled_code(), *address),
            Spot::Name(_) => kind.as_ref() == Some(&point.kind),
        };
        match self.points.all().iter().find(shows).map(|point| point.number) {
            Some(number) => self.points.delete(Some(number)),
            None => self.add_breakpoint(spot, None),
        }
    }

    pub(super) fn kind_at(&self, spot: &Spot) -> Result<PointKind, Refusal> {
        let symbols = &self.outline.program().symbols;
        let is_variable =
            |name: &str| symbols.globals().iter().any(|global| *global.name == *name || global.full_name() == name);
        match spot {
            Spot::Name(name) if symbols.function(name).is_some() => Ok(PointKind::Function(name.clone())),
            Spot::Name(name) if name == "hidden" => Ok(PointKind::Hidden),
            Spot::Name(name) if name == "gc" => Ok(PointKind::Collection),
            Spot::Name(name) if is_variable(name) && self.labeled_functions(name).is_empty() => {
                Err(refuse(format!("`{name}` is a variable, not a function"))
                    .with_help(format!("`watch {name}` stops when it changes")))
            }
            Spot::Name(name) => self.labeled_function(name).map(PointKind::Function),
            Spot::Address(address) => Ok(PointKind::Address(*address)),
            Spot::Line(source, wanted) => {
                let source = source.clone().unwrap_or_else(|| self.scene().main_source().name.clone());
                match self.first_line_with_code(&source, *wanted) {
                    Some(line) => Ok(PointKind::Line { source, line }),
                    None => Err(refuse(format!("`{source}` has no code from line {wanted} on"))),
                }
            }
        }
    }

    /// The full names of the functions that have this bare `name`.
    fn labeled_functions(&self, name: &str) -> Vec<Rc<str>> {
        let functions = self.outline.program().symbols.functions().iter().map(|function| &function.tree);
        functions.filter(|function| *function.name.text == *name).map(|function| function.full_name()).collect()
    }

    /// The full name of the labeled function that a bare `name` means. With none, `name` may yet be defined.
    fn labeled_function(&self, name: &str) -> Result<String, Refusal> {
        match self.labeled_functions(name).as_slice() {
            [] => Ok(name.to_owned()),
            [only] => Ok(only.to_string()),
            several => Err(refuse(format!("several labels have a function `{name}`"))
                .with_help(format!("name one of them: {}", several.join(", ")))),
        }
    }

    fn first_line_with_code(&self, source: &str, from: usize) -> Option<usize> {
        let code = self.outline.compiled_code();
        let sites = (0..code.info().end().0).filter_map(|address| code.info().site(CodeAddress(address)));
        let spans = sites.map(|site| site.span).filter(|span| code.sources().get(span.source).name == source);
        spans.map(|span| code.sources().line_of(span)).filter(|line| *line >= from).min()
    }

    pub(super) fn add_watch(&mut self, topic: &Topic) -> Result<Answer, Refusal> {
        let mut place = self.place_of(topic)?;
        let mut caveat: Option<Caveat> = None;
        match place.root.clone() {
            // A slot goes with its frame, but a list or json that it holds may stay.
            Root::Slot { name, .. } => match self.locate(&Place::new(place.root.clone())) {
                Some(slot) if slot.value.is(Type::List) || slot.value.is(Type::Json) => {
                    place.root = Root::Held { name, value: slot.value };
                }
                _ => return Err(self.unwatchable_slot(&place)),
            },
            Root::Global { label, name } => {
                let symbols = &self.outline.program().symbols;
                let is_label = label.is_none() && symbols.label(&name).is_some();
                if !is_label && symbols.reserved(label.as_ref(), &name).is_none() {
                    let name = Place::new(place.root.clone()).to_string();
                    if symbols.function(&name).is_some() || !self.labeled_functions(&name).is_empty() {
                        return Err(refuse(format!("`{name}` is a function, not a variable"))
                            .with_help(format!("`break {name}` stops at each call of it")));
                    }
                    caveat = Some(self.not_global(&name));
                }
            }
            Root::Numbered(_) | Root::Held { .. } => {}
        }
        Ok(Answer::PointSet(self.points.add(PointKind::Watch(place), None), caveat))
    }

    fn unwatchable_slot(&self, place: &Place) -> Refusal {
        let moment = self.moment();
        let function = match moment.callee_at(moment.selected()) {
            Some(Callee::Function(name)) => name,
            _ => "f".into(),
        };
        refuse(format!("`{place}` belongs to one call, and goes with its frame"))
            .with_help(format!("to stop at a value of it, try `break {function} if {place}==…`"))
    }

    fn undefined(&self, name: &str) -> Caveat {
        let names: Vec<String> = self.outline.program().symbols.names().collect();
        Caveat::Undefined {
            name: name.to_owned(),
            near: nearest(name, names.iter().map(String::as_str)).map(str::to_owned),
        }
    }

    fn not_global(&self, name: &str) -> Caveat {
        let has_slot =
            |routine: &&Rc<Routine>| routine.parameters.iter().chain(&routine.locals).any(|slot| *slot.name == *name);
        match self.outline.program().info.routines().iter().rfind(has_slot) {
            Some(owner) => Caveat::OnlyLocal(Rc::clone(&owner.name)),
            None => self.undefined(name),
        }
    }
}

//! What `watch` and `origin` point at: a variable, a list element or a json field.

use std::rc::Rc;

use super::{Debugger, Refusal, refuse};
use crate::compiler::GlobalId;
use crate::instruction::Type;
use crate::machine::{Address, Value};
use crate::session::Session;
use crate::syntax::tree::{Expression, ExpressionKind, PostfixKind, Variable};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Base {
    /// Looked up each time, since a later statement may define it.
    Global { label: Option<Rc<str>>, name: Rc<str> },
    /// A global of assembly, which has no names.
    Numbered(GlobalId),
    /// A parameter or a local.
    Slot(Address),
    /// The list or json that a parameter or a local held, which may outlive the frame.
    Held(Value),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Key {
    Index(usize),
    Field(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Target {
    pub text: String,
    pub base: Base,
    pub path: Vec<Key>,
}

/// Where a value's first word is, and the value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Location {
    pub address: Address,
    pub value: Value,
}

impl Target {
    pub fn global(session: &Session, id: GlobalId) -> Self {
        let global = &session.program.symbols.globals()[id.0 as usize];
        let base = Base::Global { label: global.label.clone(), name: Rc::clone(&global.name) };
        Self { text: global.full_name(), base, path: Vec::new() }
    }

    /// Finds the place as it is now. `passed` gets the places whose change could make it another one.
    pub fn locate(&self, session: &Session, passed: &mut Vec<Address>) -> Option<Location> {
        let machine = &session.machine;
        let variable = |address: Address| Location { address, value: machine.stack_value(address) };
        let global =
            |id: GlobalId| Some(Session::global_address(id)).filter(|at| at.0 < machine.global_words()).map(variable);
        let mut location = match &self.base {
            Base::Held(value) => Location { address: Address(-1), value: *value },
            Base::Slot(address) => variable(*address),
            Base::Numbered(id) => global(*id)?,
            Base::Global { label, name } => global(session.program.symbols.reserved(label.as_ref(), name)?)?,
        };
        passed.push(location.address);
        for key in &self.path {
            let holder = location.value.address();
            let address = match key {
                Key::Index(index) if location.value.is(Type::List) => {
                    machine.elements(holder).inspect(|cell| passed.push(*cell)).nth(*index)?
                }
                Key::Field(key) if location.value.is(Type::Json) => {
                    machine.fields(holder).find(|field| machine.chars(machine.link(*field)).eq(key.chars()))?
                }
                _ => return None,
            };
            passed.push(address);
            location = Location { address, value: machine.heap_value(address) };
        }
        Some(location)
    }
}

impl Debugger {
    /// Reads `text` in the selected frame. Its indexes are worked out now.
    pub(super) fn target(&mut self, text: &str) -> Result<Target, Refusal> {
        let unfit = || {
            refuse(format!("`{text}` is not a place"))
                .with_help("name a variable, a label, an element or a field: `x`, `SUM.acc`, `L[2]`, `J[\"key\"]`")
        };
        let expression = super::parse_expression(text)?;
        let (base, steps) = match &expression.kind {
            ExpressionKind::Postfix { base, steps } => (&**base, steps.as_slice()),
            _ => (&expression, [].as_slice()),
        };
        let ExpressionKind::Variable(variable) = &base.kind else { return Err(unfit()) };
        let mut path = Vec::new();
        for step in steps {
            path.push(match &step.kind {
                PostfixKind::Head => Key::Index(0),
                PostfixKind::Index(index) => self.key(index)?.ok_or_else(unfit)?,
                _ => return Err(unfit()),
            });
        }
        Ok(Target { text: text.to_owned(), base: self.base(variable), path })
    }

    fn key(&mut self, index: &Expression) -> Result<Option<Key>, Refusal> {
        self.evaluate(index, |session, value| match value.type_of()? {
            Type::String => Some(Key::Field(session.machine.chars(value.address()).collect())),
            Type::Int | Type::Char => usize::try_from(value.word).ok().map(Key::Index),
            _ => None,
        })
    }

    /// A bare name is the frame's own first, then one of its labels', a global, or the variable of any label.
    pub(super) fn base(&self, Variable { label, name }: &Variable) -> Base {
        let name = Rc::clone(&name.text);
        if let Some(label) = label {
            return Base::Global { label: Some(Rc::clone(&label.text)), name };
        }
        let number = name.strip_prefix("global").and_then(|number| number.parse::<u32>().ok());
        if let Some(number) = number.filter(|_| self.is_assembly()) {
            return Base::Numbered(GlobalId(number));
        }
        let symbols = &self.outline().program.symbols;
        let mut labels: Vec<Option<&Rc<str>>> = Vec::new();
        if let Some(frame) = self.frame() {
            let routine = self.timeline.session.routine_of(frame);
            let mut slots = frame.parameters(routine).chain(frame.locals(routine));
            if let Some((_, address)) = slots.find(|(slot, _)| slot.name == name) {
                return Base::Slot(address);
            }
            labels.extend(routine.labels.iter().map(Some));
        }
        labels.push(None);
        if symbols.label(&name).is_none() {
            labels.extend(symbols.labels().into_iter().map(|(label, _)| Some(label)));
        }
        let label = labels.into_iter().find(|label| symbols.reserved(*label, &name).is_some()).flatten();
        Base::Global { label: label.cloned(), name }
    }
}

//! The labels that exist at a moment, with the functions that they declare.

use std::rc::Rc;

use super::Moment;
use crate::compiler::Member;
use crate::dialect::Dialect;

/// A label's functions past this many are not read.
const MOST_FUNCTIONS: usize = 40;

#[derive(Clone, Debug)]
pub struct LabelGroup {
    pub name: Rc<str>,
    /// In the order of their declaration.
    pub functions: Vec<LabeledFunction>,
}

#[derive(Clone, Debug)]
pub struct LabeledFunction {
    pub name: Rc<str>,
    pub has_star: bool,
    pub parameters: usize,
    /// Whether it runs in the selected frame.
    pub is_selected: bool,
}

impl Moment<'_> {
    /// The first `most`, in the order of their declaration. In dialect 4.1 a label is only a part of a name.
    pub(super) fn label_groups(&self, most: usize) -> Vec<LabelGroup> {
        if self.session().dialect() == Dialect::Four {
            return Vec::new();
        }
        let symbols = &self.session().program().symbols;
        let horizon = self.timeline.horizon();
        let selected = self.selected_frame().map(|frame| &self.routine_of(frame).name);
        let mut groups = Vec::new();
        for (name, label) in symbols.labels().into_iter().take(most) {
            let mut functions = Vec::new();
            for member in &label.members {
                let Member::Function(function) = member else { continue };
                let full_name = function.full_name();
                let is_declared = symbols.function(&full_name).is_some_and(|known| known.entries[0] < horizon.code_end);
                if !is_declared || functions.len() == MOST_FUNCTIONS {
                    break;
                }
                functions.push(LabeledFunction {
                    name: Rc::clone(&function.name.text),
                    has_star: function.star,
                    parameters: function.parameters.len(),
                    is_selected: selected == Some(&full_name),
                });
            }
            if !functions.is_empty() || label.variables.first().is_some_and(|first| first.0 < horizon.globals) {
                groups.push(LabelGroup { name: Rc::clone(name), functions });
            }
        }
        groups
    }
}

//! The names that statements have defined: globals, labels and functions.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::link::Link;
use crate::instruction::CodeAddress;
use crate::syntax::tree::Function;
use crate::text::Span;

/// A global's number: it is at twice this address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub u32);

impl GlobalId {
    pub const ANS: GlobalId = GlobalId(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct FunctionId(pub u32);

#[derive(Clone, Debug)]
pub struct Global {
    pub label: Option<Rc<str>>,
    pub name: Rc<str>,
    /// False until its first assignment has succeeded.
    pub defined: bool,
}

impl Global {
    /// `x` or `LABEL.x`.
    pub fn full_name(&self) -> String {
        self.label.as_ref().map_or_else(|| self.name.to_string(), |label| format!("{label}.{}", self.name))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Label {
    pub variables: Vec<GlobalId>,
    pub documentation: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub tree: Rc<Function>,
    pub span: Span,
    /// Where each body it has had begins, oldest first.
    pub entries: Vec<CodeAddress>,
    /// The calls that its present body makes.
    pub(super) links: Vec<Link>,
    pub(super) callers: FxHashSet<FunctionId>,
}

impl Definition {
    pub fn entry(&self) -> CodeAddress {
        self.entries[self.entries.len() - 1]
    }
}

#[derive(Clone, Debug)]
pub struct Symbols {
    globals: Vec<Global>,
    /// By label and name.
    global_names: FxHashMap<(Option<Rc<str>>, Rc<str>), GlobalId>,
    labels: FxHashMap<Rc<str>, Label>,
    pub(super) functions: Vec<Definition>,
    pub(super) function_names: FxHashMap<Rc<str>, FunctionId>,
}

impl Default for Symbols {
    fn default() -> Self {
        let (global_names, labels, function_names) = Default::default();
        let mut symbols = Self { globals: Vec::new(), global_names, labels, functions: Vec::new(), function_names };
        let ans = symbols.reserve(None, &"ans".into());
        symbols.confirm(ans);
        symbols
    }
}

impl Symbols {
    pub fn globals(&self) -> &[Global] {
        &self.globals
    }

    pub fn functions(&self) -> &[Definition] {
        &self.functions
    }

    pub fn function(&self, name: &str) -> Option<&Definition> {
        self.function_names.get(name).map(|id| &self.functions[id.0 as usize])
    }

    pub fn label(&self, name: &str) -> Option<&Label> {
        self.labels.get(name)
    }

    /// In the order of their first declaration.
    pub fn labels(&self) -> Vec<(&Rc<str>, &Label)> {
        let mut labels: Vec<_> = self.labels.iter().collect();
        labels.sort_by_key(|(_, label)| label.variables.first());
        labels
    }

    pub fn global(&self, label: Option<&Rc<str>>, name: &Rc<str>) -> Option<GlobalId> {
        self.reserved(label, name).filter(|id| self.globals[id.0 as usize].defined)
    }

    pub fn reserved(&self, label: Option<&Rc<str>>, name: &Rc<str>) -> Option<GlobalId> {
        self.global_names.get(&(label.cloned(), Rc::clone(name))).copied()
    }

    /// Gives a global its place on the stack, unless it has one.
    pub(super) fn reserve(&mut self, label: Option<&Rc<str>>, name: &Rc<str>) -> GlobalId {
        *self.global_names.entry((label.cloned(), Rc::clone(name))).or_insert_with(|| {
            let id = GlobalId(self.globals.len() as u32);
            self.globals.push(Global { label: label.cloned(), name: Rc::clone(name), defined: label.is_some() });
            if let Some(label) = label {
                self.labels.entry(Rc::clone(label)).or_default().variables.push(id);
            }
            id
        })
    }

    /// Makes a reserved global known, once its first assignment has succeeded.
    pub fn confirm(&mut self, id: GlobalId) {
        self.globals[id.0 as usize].defined = true;
    }

    pub(super) fn document_label(&mut self, name: &str, documentation: Option<&String>) {
        if let Some(label) = self.labels.get_mut(name) {
            label.documentation = documentation.cloned().or(label.documentation.take());
        }
    }

    /// Every name that a statement can use, for completion and for suggestions.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let globals = self.globals.iter().filter(|global| global.defined).map(Global::full_name);
        self.functions.iter().map(|function| function.tree.name.text.to_string()).chain(globals)
    }
}

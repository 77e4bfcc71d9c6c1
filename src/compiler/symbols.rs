//! The names that statements have defined: globals, labels and functions.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::link::CallLink;
use crate::instruction::CodeAddress;
use crate::syntax::tree::{Function, full_name};
use crate::text::Span;

/// How many names of each kind are searched for a near one, so that many errors in a huge program stay cheap.
const MOST_SEARCHED: usize = 500;

/// A global's number: it is at twice this address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub u32);

impl GlobalId {
    pub const ANS: GlobalId = GlobalId(0);
}

/// A function's place among those defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct FunctionId(u32);

#[derive(Clone, Debug)]
pub struct GlobalVariable {
    pub label: Option<Rc<str>>,
    pub name: Rc<str>,
    /// False until its first assignment has succeeded.
    pub defined: bool,
}

impl GlobalVariable {
    /// `x` or `LABEL.x`.
    pub fn full_name(&self) -> String {
        full_name(self.label.as_deref(), &self.name).to_string()
    }
}

#[derive(Clone, Debug)]
pub struct Label {
    pub name: Rc<str>,
    /// In the order of their declaration.
    pub members: Vec<Member>,
    /// Those of the members that are variables.
    pub variables: Vec<GlobalId>,
    pub documentation: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Member {
    Variable(GlobalId),
    /// As it was declared, whatever has defined it since.
    Function(Rc<Function>),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub tree: Rc<Function>,
    pub span: Span,
    /// Where each body it has had begins, oldest first.
    pub entries: Vec<CodeAddress>,
    /// The calls that its present body makes.
    links: Box<[CallLink]>,
    /// Each function that has called it, in this body or an earlier one.
    callers: FxHashSet<FunctionId>,
}

impl Definition {
    pub fn entry(&self) -> CodeAddress {
        self.entries[self.entries.len() - 1]
    }
}

#[derive(Clone, Debug)]
pub struct Symbols {
    globals: Vec<GlobalVariable>,
    /// By label and name.
    global_ids: FxHashMap<(Option<Rc<str>>, Rc<str>), GlobalId>,
    labels: Vec<Label>,
    label_indexes: FxHashMap<Rc<str>, usize>,
    functions: Vec<Definition>,
    /// By full name.
    function_ids: FxHashMap<Rc<str>, FunctionId>,
    namespace: Option<Rc<str>>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Self {
            globals: Vec::new(),
            global_ids: FxHashMap::default(),
            labels: Vec::new(),
            label_indexes: FxHashMap::default(),
            functions: Vec::new(),
            function_ids: FxHashMap::default(),
            namespace: None,
        };
        let ans = symbols.reserve(None, &"ans".into());
        symbols.confirm(ans);
        symbols
    }
}

impl Symbols {
    pub fn globals(&self) -> &[GlobalVariable] {
        &self.globals
    }

    /// A global that has been set.
    pub fn global(&self, label: Option<&Rc<str>>, name: &Rc<str>) -> Option<GlobalId> {
        self.reserved(label, name).filter(|id| self.globals[id.0 as usize].defined)
    }

    /// A global that has its place on the stack, set or not.
    pub fn reserved(&self, label: Option<&Rc<str>>, name: &Rc<str>) -> Option<GlobalId> {
        self.global_ids.get(&(label.cloned(), Rc::clone(name))).copied()
    }

    /// Gives a global its place on the stack, unless it has one.
    pub(super) fn reserve(&mut self, label: Option<&Rc<str>>, name: &Rc<str>) -> GlobalId {
        if let Some(id) = self.reserved(label, name) {
            return id;
        }
        let id = GlobalId(self.globals.len() as u32);
        self.globals.push(GlobalVariable { label: label.cloned(), name: Rc::clone(name), defined: label.is_some() });
        self.global_ids.insert((label.cloned(), Rc::clone(name)), id);
        if let Some(label) = label {
            let label = self.declare_label(label);
            label.members.push(Member::Variable(id));
            label.variables.push(id);
        }
        id
    }

    /// Makes a reserved global known, once its first assignment has succeeded.
    pub fn confirm(&mut self, id: GlobalId) {
        self.globals[id.0 as usize].defined = true;
    }

    pub fn label(&self, name: &str) -> Option<&Label> {
        self.label_indexes.get(name).map(|index| &self.labels[*index])
    }

    /// In the order of their first declaration.
    pub fn labels(&self) -> Vec<(&Rc<str>, &Label)> {
        self.labels.iter().map(|label| (&label.name, label)).collect()
    }

    /// The label with this name, which is made if it is new.
    pub(super) fn declare_label(&mut self, name: &Rc<str>) -> &mut Label {
        let index = *self.label_indexes.entry(Rc::clone(name)).or_insert(self.labels.len());
        if index == self.labels.len() {
            let label =
                Label { name: Rc::clone(name), members: Vec::new(), variables: Vec::new(), documentation: None };
            self.labels.push(label);
        }
        &mut self.labels[index]
    }

    /// The label whose members statements can name without it.
    pub fn namespace(&self) -> Option<&Rc<str>> {
        self.namespace.as_ref()
    }

    /// The namespace, if it has a member of this name.
    pub fn namespace_of(&self, name: &Rc<str>) -> Option<&Rc<str>> {
        self.namespace().filter(|label| self.has(Some(label), name))
    }

    pub(super) fn set_namespace(&mut self, label: Option<Rc<str>>) {
        self.namespace = label;
    }

    /// Whether a variable or a function has this label and name.
    pub(super) fn has(&self, label: Option<&Rc<str>>, name: &Rc<str>) -> bool {
        self.global(label, name).is_some() || self.function(&full_name(label.map(|label| &**label), name)).is_some()
    }

    pub fn functions(&self) -> &[Definition] {
        &self.functions
    }

    /// By its full name: `f` or `LABEL.f`.
    pub fn function(&self, name: &str) -> Option<&Definition> {
        self.function_ids.get(name).map(|id| self.definition(*id))
    }

    pub(super) fn definition(&self, id: FunctionId) -> &Definition {
        &self.functions[id.0 as usize]
    }

    /// The number that the function has, or will have if it is defined next.
    pub(super) fn function_id(&self, name: &str) -> FunctionId {
        self.function_ids.get(name).copied().unwrap_or(FunctionId(self.functions.len() as u32))
    }

    /// Gives a function, new or old, the body that begins at `entry` and makes the calls in `links`.
    pub(super) fn define(&mut self, tree: Rc<Function>, span: Span, entry: CodeAddress, links: Vec<CallLink>) {
        let name = tree.full_name();
        let id = self.function_id(&name);
        for callee in links.iter().filter_map(|link| link.function).filter(|callee| *callee != id) {
            self.functions[callee.0 as usize].callers.insert(id);
        }
        let links = Box::from(links.as_slice());
        if let Some(earlier) = self.functions.get_mut(id.0 as usize) {
            earlier.tree = tree;
            earlier.span = span;
            earlier.links = links;
            earlier.entries.push(entry);
        } else {
            self.functions.push(Definition { tree, span, entries: vec![entry], links, callers: FxHashSet::default() });
            self.function_ids.insert(name, id);
        }
    }

    /// Every call in a function's present body.
    pub(super) fn links(&self) -> impl Iterator<Item = &CallLink> {
        self.functions.iter().flat_map(|function| &function.links)
    }

    /// The calls that other functions make of `callee`.
    pub(super) fn links_to(&self, callee: FunctionId) -> impl Iterator<Item = &CallLink> {
        let callers = self.definition(callee).callers.iter();
        callers.flat_map(|caller| &self.definition(*caller).links).filter(move |link| link.function == Some(callee))
    }

    /// The name of `member` inside its label.
    pub fn member_name<'a>(&'a self, member: &'a Member) -> &'a Rc<str> {
        match member {
            Member::Variable(id) => &self.globals[id.0 as usize].name,
            Member::Function(function) => &function.name.text,
        }
    }

    /// The labels to search for a misspelt one.
    pub fn latest_labels(&self) -> impl Iterator<Item = &Rc<str>> {
        latest(&self.labels).iter().map(|label| &label.name)
    }

    /// The names to search for a misspelt one. The newest come first, since a near match among them speeds the rest.
    pub fn latest_names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let functions = latest(&self.functions).iter().rev().map(|function| {
            spelt_in_full(function.tree.label.as_ref().map(|label| &*label.text), &function.tree.name.text)
        });
        let globals = latest(&self.globals).iter().rev().filter(|global| global.defined);
        let namespace = self.namespace.iter().filter_map(|name| self.label(name));
        functions
            .chain(globals.map(|global| spelt_in_full(global.label.as_deref(), &global.name)))
            .chain(namespace.flat_map(|label| self.latest_members(label)))
    }

    pub(super) fn latest_members<'a>(&'a self, label: &'a Label) -> impl Iterator<Item = Cow<'a, str>> {
        latest(&label.members).iter().map(|member| Cow::Borrowed(&**self.member_name(member)))
    }

    /// Every name that a statement can use, for completion.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let functions = self.functions.iter().map(|function| function.tree.full_name().to_string());
        let globals = self.globals.iter().filter(|global| global.defined).map(GlobalVariable::full_name);
        let namespace = self.namespace.iter().filter_map(|name| self.label(name)).flat_map(|label| &label.members);
        functions.chain(globals).chain(namespace.map(|member| self.member_name(member).to_string()))
    }
}

fn latest<T>(all: &[T]) -> &[T] {
    &all[all.len().saturating_sub(MOST_SEARCHED)..]
}

fn spelt_in_full<'a>(label: Option<&str>, name: &'a str) -> Cow<'a, str> {
    match label {
        Some(label) => Cow::Owned([label, ".", name].concat()),
        None => Cow::Borrowed(name),
    }
}

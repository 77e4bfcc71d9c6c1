//! Builds the tree of a statement from what the grammar matched.

mod branches;
mod commands;
mod definitions;
mod operation;

use super::grammar::{ParseNode, Rule};
use super::tree::{Expression, Name, Printed, Service, StatementKind, Variable};
use super::{Parsed, literal, spelling};
use crate::dialect::Dialect;
use crate::instruction::PrintStyle;
use crate::text::{SourceId, Span};

/// Knows the source that the nodes point into.
pub(super) struct SyntaxBuilder<'t> {
    text: &'t str,
    source: SourceId,
    dialect: Dialect,
}

impl<'t> SyntaxBuilder<'t> {
    pub fn new(text: &'t str, source: SourceId, dialect: Dialect) -> Self {
        Self { text, source, dialect }
    }

    fn span(&self, node: &ParseNode) -> Span {
        Span::new(self.source, node.range.clone())
    }

    pub fn text(&self, node: &ParseNode) -> &'t str {
        &self.text[node.range.clone()]
    }

    fn name(&self, node: &ParseNode) -> Name {
        Name { text: self.text(node).into(), span: self.span(node) }
    }

    /// `x` or `LABEL.x`.
    fn variable(&self, node: &ParseNode) -> Variable {
        match node.children.as_slice() {
            [label, _dot, name] => Variable { label: Some(self.name(label)), name: self.name(name) },
            _ => Variable { label: None, name: self.name(node) },
        }
    }

    pub fn statement(&self, node: &ParseNode) -> Parsed<StatementKind> {
        Ok(match node.rule {
            Rule::query => StatementKind::Query { file: self.texts(node)?.pop(), printed: self.printed(node)? },
            Rule::service => StatementKind::Service(self.service(node)?),
            Rule::namespace => StatementKind::Namespace(node.optional(Rule::name).map(|label| self.name(label))),
            Rule::label => StatementKind::Label(self.label(node)?),
            Rule::function => self.function(node)?,
            _ => StatementKind::Assignment(self.assignment(node)?),
        })
    }

    fn service(&self, node: &ParseNode) -> Parsed<Service> {
        let mut arguments = Vec::new();
        for argument in &node.children[2..] {
            let mut name = self.name(argument);
            if argument.rule == Rule::string {
                name.text = literal::string(&name.text, name.span)?.into();
            }
            arguments.push(name);
        }
        Ok(Service { name: self.name(&node.children[1]), arguments })
    }

    /// The file name and the keys in the parentheses after `>>` or `<<`.
    fn texts(&self, node: &ParseNode) -> Parsed<Vec<Expression>> {
        let texts = node.children.iter().filter(|child| matches!(child.rule, Rule::string | Rule::variable));
        texts.map(|text| self.primary(text)).collect()
    }

    /// The values that a query or a command prints.
    fn printed(&self, node: &ParseNode) -> Parsed<Vec<Printed>> {
        let mut all = Vec::new();
        for printed in node.all(Rule::printed) {
            let style = match printed.optional(Rule::style) {
                Some(mark) => spelling::print_style(self.dialect, self.text(mark)),
                None => PrintStyle::Plain,
            };
            all.push(Printed { value: self.expression(printed.part(Rule::expression))?, style });
        }
        Ok(all)
    }

    /// The expressions directly inside `node`.
    fn expressions(&self, node: &ParseNode) -> Parsed<Vec<Expression>> {
        node.all(Rule::expression).map(|expression| self.expression(expression)).collect()
    }
}

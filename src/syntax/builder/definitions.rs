//! Builds the definitions of functions and the declarations of labels.

use std::rc::Rc;

use super::SyntaxBuilder;
use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::instruction::MOST_SLOTS;
use crate::syntax::Parsed;
use crate::syntax::grammar::{ParseNode, Rule};
use crate::syntax::tokens::{TokenKind, tokens};
use crate::syntax::tree::{Function, LabelDeclaration, MemberDeclaration, Name, Parameter, StatementKind, Variable};

impl SyntaxBuilder<'_> {
    pub(super) fn function(&self, node: &ParseNode) -> Parsed<StatementKind> {
        let Variable { label, name } = self.variable(&node.children[0]);
        let heading = node.part(Rule::heading);
        let mut labels = Vec::new();
        let mut locals = Vec::new();
        if let Some(declarations) = node.optional(Rule::declarations) {
            for declaration in declarations.all(Rule::declaration) {
                let list = if declaration.has(Rule::star) { &mut labels } else { &mut locals };
                list.push(self.name(declaration.part(Rule::name)));
            }
        }
        let body = match node.optional(Rule::guards) {
            Some(guards) => self.guards(guards)?,
            None => self.expression(node.last())?,
        };
        let function = Function {
            label,
            name,
            star: node.has(Rule::star),
            parameters: self.parameters(heading),
            result_arity: self.arity(heading),
            labels,
            locals,
            documentation: self.documentation(node.part(Rule::defines)),
            heading: self.span(node).to(self.span(heading)),
            dialect: self.dialect,
            is_only_declared: false,
        };
        Ok(StatementKind::Function { function: Rc::new(function), body })
    }

    /// Those of a heading or a lambda.
    pub(super) fn parameters(&self, node: &ParseNode) -> Vec<Parameter> {
        let parameter = |node: &ParseNode| Parameter { name: self.name(&node.children[0]), arity: self.arity(node) };
        let mut parameters: Vec<Parameter> = node.all(Rule::parameter).map(parameter).collect();
        parameters.shrink_to_fit();
        parameters
    }

    /// The `/2` in `node`. A number too large to hold is an arity that no function has.
    fn arity(&self, node: &ParseNode) -> Option<usize> {
        let digits = node.optional(Rule::arity)?.part(Rule::digits);
        Some(self.text(digits).parse().unwrap_or(usize::MAX))
    }

    /// The comment that directly follows `mark`.
    fn documentation(&self, mark: &ParseNode) -> Option<String> {
        if !self.text[mark.range.end..].trim_start().starts_with("/*") {
            return None;
        }
        let comment = tokens(self.text, mark.range.end).find(|token| token.kind != TokenKind::Space)?;
        Some(comment.text.strip_prefix("/*")?.strip_suffix("*/")?.trim().to_owned())
    }

    pub(super) fn label(&self, node: &ParseNode) -> Parsed<LabelDeclaration> {
        let name = self.name(node.part(Rule::name));
        let members = node.all(Rule::member).map(|member| self.member(&name, member)).collect::<Parsed<_>>()?;
        Ok(LabelDeclaration { name, members, documentation: self.documentation(node.part(Rule::colon)) })
    }

    /// A declared function is a function that gives null, and whose parameters have no names.
    fn member(&self, label: &Name, node: &ParseNode) -> Parsed<MemberDeclaration> {
        let name = self.name(node.part(Rule::name));
        let span = self.span(node);
        let heading = node.optional(Rule::heading);
        let arities: Vec<Option<usize>> = match (heading, self.arity(node)) {
            (Some(heading), _) => heading.all(Rule::parameter).map(|parameter| self.arity(parameter)).collect(),
            (None, Some(count)) => vec![None; count.min(MOST_SLOTS + 1)],
            (None, None) => return Ok(MemberDeclaration::Variable(name)),
        };
        if arities.len() > MOST_SLOTS {
            let message = format!("a function can have at most {MOST_SLOTS} parameters");
            return Err(Diagnostic::new(ErrorCode::TooLarge, message).at(span));
        }
        let unnamed = Name { text: "_".into(), span };
        Ok(MemberDeclaration::Function(Rc::new(Function {
            label: Some(label.clone()),
            name,
            star: node.has(Rule::star),
            parameters: arities.into_iter().map(|arity| Parameter { name: unnamed.clone(), arity }).collect(),
            result_arity: heading.and_then(|heading| self.arity(heading)),
            labels: Vec::new(),
            locals: Vec::new(),
            documentation: None,
            heading: span,
            dialect: self.dialect,
            is_only_declared: true,
        })))
    }
}

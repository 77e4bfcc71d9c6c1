//! Finds the branches that the compiler would refuse once values stand in place of their names.
//!
//! `isLeaf(T)? 0: T["left"]` compiles, but `isLeaf(null)? 0: null["left"]` does not, though it has the same value.

use super::term::{Term, TermStep};
use crate::compiler::operations::{binary_operation, builtin_operation, cast_operation};
use crate::compiler::typing::{Types, rule};
use crate::dialect::Dialect;
use crate::instruction::{Operation, Type};
use crate::syntax::descend;
use crate::syntax::tree::{Binary, Unary};
use crate::values::ValueTree;

pub(super) fn marked_if_ill_typed(branch: Term, dialect: Dialect) -> Term {
    if (TermTyping { dialect }).types(&branch).is_some() { branch } else { Term::IllTyped(Box::new(branch)) }
}

#[derive(Clone, Copy)]
struct TermTyping {
    dialect: Dialect,
}

impl TermTyping {
    /// What `operation` gives, or `None` if it must fail.
    fn apply(self, operation: Operation, operands: &[Types]) -> Option<Types> {
        let result = rule(operation, self.dialect).map_or(Types::ANY, |rule| rule.result(operands));
        if result.is_empty() { None } else { Some(result) }
    }

    fn all_types(self, terms: &[Term]) -> Option<Vec<Types>> {
        terms.iter().map(|term| self.types(term)).collect()
    }

    fn condition(self, term: &Term) -> Option<Types> {
        self.apply(Operation::JumpIfFalse, &[self.types(term)?])
    }

    /// What can be told of the type of `term` without running it, or `None` if it must fail.
    fn types(self, term: &Term) -> Option<Types> {
        descend(|| match term {
            Term::Literal(literal) => Some(Types::of(literal.type_of())),
            Term::Value(ValueTree::Scalar { value, .. }) => Some(value.type_of().map_or(Types::ANY, Types::of)),
            Term::Value(ValueTree::String(_)) => Some(Types::of(Type::String)),
            Term::Value(ValueTree::List(_)) => Some(Types::of(Type::List)),
            Term::Value(ValueTree::Json(_)) => Some(Types::of(Type::Json)),
            Term::Builtin(builtin, arguments) => self.apply(builtin_operation(*builtin), &self.all_types(arguments)?),
            Term::List { elements, tail } => {
                self.all_types(elements)?;
                let tail = tail.as_deref().map_or(Some(Types::ANY), |term| self.types(term))?;
                self.apply(Operation::AttachTail, &[Types::ANY, tail])
            }
            Term::Json(fields) => self.all_types(fields).map(|_| Types::of(Type::Json)),
            Term::Field(key, value) => self.apply(Operation::NewField, &[self.types(key)?, self.types(value)?]),
            Term::Unary(Unary::Not, operand) => self.apply(Operation::Not, &[self.types(operand)?]),
            Term::Unary(_, operand) => self.apply(Operation::Negate, &[self.types(operand)?]),
            Term::Chain { first, rest } => {
                let mut left = self.types(first)?;
                for (operator, operand) in rest {
                    left = self.apply(binary_operation(*operator), &[left, self.types(operand)?])?;
                    if *operator == Binary::Quotient {
                        left = Types::of(Type::Int);
                    }
                }
                Some(left)
            }
            Term::Logic(_, operands) => operands.iter().try_fold(Types::ANY, |_, operand| self.condition(operand)),
            Term::Postfix { base, steps } => {
                steps.iter().try_fold(self.types(base)?, |base, step| self.step_types(base, step))
            }
            // Each of its branches has been looked at by itself.
            Term::Conditional { arms, .. } => {
                arms.iter().try_fold(Types::ANY, |all, (test, _)| self.condition(test).map(|_| all))
            }
            _ => Some(Types::ANY),
        })
    }

    fn step_types(self, base: Types, step: &TermStep) -> Option<Types> {
        let index = |term: &Option<Term>| term.as_ref().map_or(Some(Types::ANY), |term| self.types(term));
        match step {
            TermStep::Call(arguments) => self.all_types(arguments).map(|_| Types::ANY),
            TermStep::Index(term) => self.apply(Operation::Element, &[base, self.types(term)?]),
            TermStep::Head => self.apply(Operation::Head, &[base]),
            TermStep::Tail(count) => self.apply(Operation::ListFrom, &[base, index(count)?]),
            TermStep::Slice(None, None) => self.apply(Operation::Copy, &[base]),
            TermStep::Slice(from, to) => self.apply(Operation::Slice, &[base, index(from)?, index(to)?]),
            TermStep::Cast(target) => self.apply(cast_operation(*target), &[base]),
        }
    }
}

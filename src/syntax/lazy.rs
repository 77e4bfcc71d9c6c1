//! A tree takes more memory than the code made from it. So a function's is dropped, and read again if it is wanted.

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

use super::tree::{Expression, StatementKind};
use super::{Decision, parse_statement, significant_tokens};
use crate::dialect::Dialect;
use crate::text::{Source, Span};

#[derive(Clone, Debug)]
pub enum LazyTree {
    Kept(Rc<Expression>),
    /// The body of the function that is defined at `span`.
    Body {
        source: Rc<Source>,
        span: Span,
        dialect: Dialect,
        tree: OnceCell<Rc<Expression>>,
    },
}

impl LazyTree {
    pub fn body_of(source: &Rc<Source>, span: Span, dialect: Dialect) -> Self {
        Self::Body { source: Rc::clone(source), span, dialect, tree: OnceCell::new() }
    }
}

impl Deref for LazyTree {
    type Target = Expression;

    fn deref(&self) -> &Expression {
        match self {
            Self::Kept(tree) => tree,
            Self::Body { source, span, dialect, tree } => tree.get_or_init(|| read_body(&source.text, *span, *dialect)),
        }
    }
}

fn read_body(text: &str, span: Span, dialect: Dialect) -> Rc<Expression> {
    match parse_statement(text, span, &significant_tokens(text, span), &Decision::chosen(dialect)) {
        Ok(StatementKind::Function { body, .. }) => Rc::new(body),
        _ => unreachable!("this text has been read as a definition before"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::StatementReader;
    use crate::text::Sources;

    #[test]
    fn a_body_that_is_read_again_is_the_one_that_was_compiled() {
        let mut compared = 0;
        for script in crate::testing::corpus(6) {
            let mut sources = Sources::default();
            let source = sources.add(&script.name, script.text);
            for statement in StatementReader::new(&sources, source).flatten() {
                if let StatementKind::Function { body, .. } = &statement.kind {
                    assert_eq!(&*LazyTree::body_of(sources.get(source), statement.span, statement.dialect), body);
                    compared += 1;
                }
            }
        }
        assert!(compared > 100);
    }
}

//! Spells a term as a program would, with only the brackets that it needs.

use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use super::detail::{Folding, Purpose, TermDetail};
use super::precedence::Precedence;
use crate::dialect::Dialect;
use crate::inspect::waiting::{Term, TermCommand, TermStep};
use crate::machine::format_double;
use crate::present::Tone;
use crate::present::row::Piece;
use crate::syntax::tree::{Literal, Logic, Unary};
use crate::syntax::{descend, spelling};
use crate::text::{grouped, visible};
use crate::values::{ValueTree, shorten};

pub const CUT: &str = "…";
/// A double may be cut to this, but no further. Other scalars are never cut.
const NARROWEST_DOUBLE: usize = 8;

/// A term as text, in two parts if it has a hole.
#[derive(Clone, Debug)]
pub struct SpeltTerm {
    pub before: Vec<Piece>,
    pub after: Vec<Piece>,
    /// How tightly the whole holds together.
    pub precedence: Precedence,
    /// What fills the hole needs brackets if it is looser than this.
    pub hole_needs: Precedence,
}

impl SpeltTerm {
    pub fn new(term: &Term, detail: TermDetail) -> Self {
        let mut printer = TermPrinter { detail, pieces: Vec::new(), hole: None, hides_types: false };
        printer.term(term, Precedence::Body);
        let (at, hole_needs) = printer.hole.unwrap_or((printer.pieces.len(), Precedence::Body));
        let after = printer.pieces.split_off(at);
        Self { before: printer.pieces, after, precedence: Precedence::of(term), hole_needs }
    }

    pub fn width(&self) -> usize {
        self.before.iter().chain(&self.after).map(|(_, text)| text.width()).sum()
    }
}

struct TermPrinter {
    detail: TermDetail,
    pieces: Vec<Piece>,
    /// How many pieces come before the hole, and what it needs.
    hole: Option<(usize, Precedence)>,
    /// Each value is written as `[value][0]`, whose type the compiler does not know.
    hides_types: bool,
}

impl TermPrinter {
    fn text(&mut self, text: &str) {
        self.pieces.push((Tone::Plain, text.to_owned()));
    }

    /// What `print` writes becomes `…` from this `folding` on, unless the hole is in it. Tells whether it did.
    fn fold(&mut self, folding: Folding, print: impl FnOnce(&mut Self)) -> bool {
        let start = self.pieces.len();
        let had_hole = self.hole.is_some();
        print(self);
        let holds_hole = !had_hole && self.hole.is_some();
        let width: usize = self.pieces[start..].iter().map(|(_, text)| text.width()).sum();
        let folds = self.detail.folding >= folding && !holds_hole && width > Folding::SPARED_WIDTH;
        if folds {
            self.pieces.truncate(start);
            self.omission(1);
        }
        folds
    }

    fn omission(&mut self, count: usize) {
        let text = match count {
            // Beside a frame, `…` is the hole.
            1 if self.detail.purpose == Purpose::Frame => "..".to_owned(),
            1 => CUT.to_owned(),
            _ => format!("{CUT}{} more", grouped(count as u64)),
        };
        self.pieces.push((Tone::Faint, text));
    }

    /// `term`, in brackets if it is looser than its place `needs`.
    fn term(&mut self, term: &Term, needs: Precedence) {
        if *term == Term::Hole {
            self.hole = Some((self.pieces.len(), needs));
        } else if Precedence::of(term) < needs {
            self.text("(");
            descend(|| self.bare(term));
            self.text(")");
        } else {
            descend(|| self.bare(term));
        }
    }

    fn operand(&mut self, term: &Term, needs: Precedence) {
        self.fold(Folding::Operands, |printer| printer.term(term, needs));
    }

    /// A run of terms that are folded becomes one mark, once that is shorter.
    fn separated(&mut self, terms: &[Term]) {
        let mut run_start = 0;
        let mut run_length = 0;
        for (index, term) in terms.iter().enumerate() {
            if index > 0 {
                self.text(", ");
            }
            if run_length == 0 {
                run_start = self.pieces.len();
            }
            let is_folded = self.fold(Folding::Operands, |printer| printer.term(term, Precedence::Branch));
            run_length = match term {
                Term::Omitted(count) => run_length + count,
                _ if is_folded => run_length + 1,
                _ => 0,
            };
            if run_length > 2 {
                self.pieces.truncate(run_start);
                self.omission(run_length);
            }
        }
    }

    fn arguments(&mut self, arguments: &[Term]) {
        self.text("(");
        self.fold(Folding::Arguments, |printer| printer.separated(arguments));
        self.text(")");
    }

    fn bare(&mut self, term: &Term) {
        match term {
            Term::Hole => self.term(term, Precedence::Branch),
            Term::Value(tree) => self.value(tree),
            Term::Literal(literal) => self.literal(literal),
            Term::Name(name) => self.pieces.push((Tone::Name, name.to_string())),
            Term::Omitted(count) => self.omission(*count),
            Term::Builtin(builtin, arguments) => {
                self.text(builtin.spelling());
                self.arguments(arguments);
            }
            Term::List { elements, tail } => self.list(elements, tail.as_deref()),
            Term::Json(fields) => self.enclosed("{", fields, "}"),
            Term::Field(key, value) => {
                let value_width = self.detail.value_width;
                self.detail.value_width = value_width.max(TermDetail::KEY_WIDTH);
                self.term(key, Precedence::Or);
                self.detail.value_width = value_width;
                self.text(": ");
                self.operand(value, Precedence::Branch);
            }
            Term::Lambda { parameters, body, dialect } => self.lambda(parameters, body, *dialect),
            Term::Unary(operator, operand) => {
                self.text(match operator {
                    Unary::Plus => "+",
                    Unary::Minus => "-",
                    Unary::Not => "!",
                });
                // Two signs in a row would read as another operator.
                self.operand(operand, Precedence::Primary);
            }
            Term::Chain { first, rest } => {
                self.operand(first, rest.first().map_or(Precedence::Branch, |(next, _)| Precedence::of_binary(*next)));
                for (operator, operand) in rest {
                    self.text(&format!(" {} ", operator.spelling()));
                    self.operand(operand, Precedence::of_binary(*operator).tighter());
                }
            }
            Term::Logic(logic, operands) => {
                for (index, operand) in operands.iter().enumerate() {
                    if index > 0 {
                        self.text(if *logic == Logic::And { " && " } else { " || " });
                    }
                    self.operand(operand, Precedence::of(term));
                }
            }
            Term::Postfix { base, steps } => {
                self.term(base, Precedence::Primary);
                for step in steps {
                    self.step(step);
                }
            }
            Term::Conditional { arms, otherwise } => self.conditional(arms, otherwise),
            Term::Commanded { before, value, after, dialect } => self.commanded(before, value, after, *dialect),
            Term::Exception(text) => self.enclosed("exc(", std::slice::from_ref(text), ")"),
            Term::IllTyped(branch) => {
                let outer = self.hides_types;
                self.hides_types = self.detail.purpose == Purpose::Program;
                self.bare(branch);
                self.hides_types = outer;
            }
        }
    }

    fn enclosed(&mut self, open: &str, terms: &[Term], close: &str) {
        self.text(open);
        self.separated(terms);
        self.text(close);
    }

    fn value(&mut self, tree: &ValueTree) {
        let width = match tree {
            ValueTree::Scalar { text, .. } if text.contains('.') => self.detail.value_width.max(NARROWEST_DOUBLE),
            ValueTree::Scalar { text, .. } => text.len().max(self.detail.value_width),
            _ => self.detail.value_width,
        };
        let text = shorten(tree, width);
        self.pieces.push((Tone::Value, if self.hides_types { format!("[{text}][0]") } else { text }));
    }

    fn literal(&mut self, literal: &Literal) {
        let text = match literal {
            Literal::Int(number) => number.to_string(),
            Literal::Long(number) => format!("{number}L"),
            Literal::Double(number) => format_double(*number),
            Literal::Char('\'') => r"'\''".to_owned(),
            Literal::Char('\\') => r"'\\'".to_owned(),
            Literal::Char(character) => format!("'{}'", visible(&character.to_string())),
            Literal::Bool(truth) => truth.to_string(),
            Literal::Null => "null".to_owned(),
            Literal::String(text) => {
                shorten(&ValueTree::string(text), self.detail.value_width.max(TermDetail::KEY_WIDTH))
            }
            Literal::Type(named) => named.name().to_owned(),
        };
        self.pieces.push((Tone::Value, text));
    }

    fn list(&mut self, elements: &[Term], tail: Option<&Term>) {
        self.text("[");
        self.separated(elements);
        if let Some(tail) = tail {
            self.text(if self.detail.purpose == Purpose::Frame { "|" } else { " | " });
            self.operand(tail, Precedence::Branch);
        }
        self.text("]");
    }

    fn lambda(&mut self, parameters: &[Rc<str>], body: &Term, dialect: Dialect) {
        self.text(&spelling::lambda(dialect, &parameters.join(", "), ""));
        self.fold(Folding::Branches, |printer| printer.term(body, Precedence::Branch));
    }

    fn step(&mut self, step: &TermStep) {
        match step {
            TermStep::Call(arguments) => self.arguments(arguments),
            TermStep::Index(index) => self.enclosed("[", std::slice::from_ref(index), "]"),
            TermStep::Head => self.text("[.]"),
            TermStep::Tail(count) => self.enclosed("[>", count.as_slice(), "]"),
            TermStep::Slice(from, to) => {
                self.enclosed("[", from.as_slice(), "");
                self.enclosed(":", to.as_slice(), "]");
            }
            TermStep::Cast(target) => self.text(&format!("@{}", target.name())),
        }
    }

    fn conditional(&mut self, arms: &[(Term, Term)], otherwise: &Term) {
        for (condition, branch) in arms {
            let is_commanded = matches!(condition, Term::Commanded { .. });
            self.operand(condition, if is_commanded { Precedence::Body } else { Precedence::Or });
            self.text("? ");
            self.fold(Folding::Branches, |printer| printer.term(branch, Precedence::Body));
            self.text(": ");
        }
        self.fold(Folding::Branches, |printer| printer.term(otherwise, Precedence::Body));
    }

    fn commanded(&mut self, before: &[TermCommand], value: &Term, after: &[TermCommand], dialect: Dialect) {
        for command in before {
            self.fold(Folding::Arguments, |printer| printer.command(command, dialect));
            self.text(" ");
        }
        self.operand(value, Precedence::Or);
        for command in after {
            self.text(" ");
            self.fold(Folding::Arguments, |printer| printer.command(command, dialect));
        }
    }

    fn command(&mut self, command: &TermCommand, dialect: Dialect) {
        match command {
            TermCommand::Set { target, operator, value } => {
                self.text("{! ");
                self.term(target, Precedence::Branch);
                self.text(&format!(" {}= ", operator.map_or("", |operator| operator.spelling())));
                self.operand(value, Precedence::Branch);
                self.text(" !}");
            }
            TermCommand::Delete(target) => self.enclosed("{! ", std::slice::from_ref(target), " = #null !}"),
            TermCommand::Discard(value) => {
                let (open, close) = spelling::discard_marks(dialect);
                self.enclosed(&format!("{{! {open}"), std::slice::from_ref(value), &format!("{close} !}}"));
            }
            TermCommand::Write(value) => self.enclosed("{! >(", std::slice::from_ref(value), ") !}"),
            TermCommand::ReadLine(target) => self.enclosed("{! <(", std::slice::from_ref(target), ") !}"),
            TermCommand::Check(operands) => self.enclosed("{! exc(", operands, ") !}"),
            TermCommand::Print(printed) => {
                self.text("{^ ");
                for (index, (value, style)) in printed.iter().enumerate() {
                    if index > 0 {
                        self.text(&format!(" {} ", spelling::side_by_side(dialect)));
                    }
                    self.operand(value, Precedence::Branch);
                    if let Some(mark) = spelling::print_mark(*style) {
                        self.text(&format!(" {mark}"));
                    }
                }
                self.text(" ^}");
            }
        }
    }
}

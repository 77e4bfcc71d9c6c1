//! The tree of a statement. Runs of operators, selectors and branches are flat, so length is not depth.

use std::iter::once;
use std::rc::Rc;

use crate::dialect::Dialect;
use crate::instruction::{PrintStyle, Type};
use crate::text::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: Rc<str>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    /// Without the closing `;`.
    pub span: Span,
    /// The comments before it.
    pub preface: Option<Span>,
    pub dialect: Dialect,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    Query {
        file: Option<Expression>,
        printed: Vec<Printed>,
    },
    Assignment(Assignment),
    Label(LabelDeclaration),
    /// The label that becomes the namespace, or none for `:#`.
    Namespace(Option<Name>),
    Function {
        function: Rc<Function>,
        body: Expression,
    },
    Service(Service),
    Halt,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Printed {
    pub value: Expression,
    pub style: PrintStyle,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Service {
    pub name: Name,
    pub arguments: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LabelDeclaration {
    pub name: Name,
    pub members: Vec<MemberDeclaration>,
    pub documentation: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum MemberDeclaration {
    Variable(Name),
    Function(Rc<Function>),
}

impl MemberDeclaration {
    pub fn name(&self) -> &Name {
        match self {
            MemberDeclaration::Variable(name) => name,
            MemberDeclaration::Function(function) => &function.name,
        }
    }
}

/// All of a function but its body.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// The label that it is a member of.
    pub label: Option<Name>,
    pub name: Name,
    pub star: bool,
    pub parameters: Vec<Parameter>,
    /// The arity of the function it returns, if it returns one.
    pub result_arity: Option<usize>,
    /// The labels that it lists, to see their members.
    pub labels: Vec<Name>,
    pub locals: Vec<Name>,
    pub documentation: Option<String>,
    /// From the name to the end of the parameters.
    pub heading: Span,
    pub dialect: Dialect,
    /// A label has declared it, and it gives null until it is defined.
    pub is_only_declared: bool,
}

impl Function {
    /// `f` or `LABEL.f`.
    pub fn full_name(&self) -> Rc<str> {
        labeled_name(self.label.as_ref(), &self.name)
    }
}

/// A name without a label is shared, not copied.
fn labeled_name(label: Option<&Name>, name: &Name) -> Rc<str> {
    match label {
        Some(label) => full_name(Some(&label.text), &name.text),
        None => Rc::clone(&name.text),
    }
}

/// `name`, or `label.name`.
pub fn full_name(label: Option<&str>, name: &str) -> Rc<str> {
    match label {
        Some(label) => format!("{label}.{name}").into(),
        None => name.into(),
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// `_` for one that is not used.
    pub name: Name,
    /// Present if the parameter is a function.
    pub arity: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub label: Option<Name>,
    pub name: Name,
}

impl Variable {
    /// `x` or `LABEL.x`.
    pub fn full_name(&self) -> Rc<str> {
        labeled_name(self.label.as_ref(), &self.name)
    }

    pub fn span(&self) -> Span {
        self.label.as_ref().unwrap_or(&self.name).span.to(self.name.span)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub variable: Variable,
    /// Each index, with the span of the target up to it.
    pub subscripts: Vec<(Expression, Span)>,
    pub value: Assigned,
    pub span: Span,
}

impl Assignment {
    pub fn target_span(&self) -> Span {
        self.subscripts.last().map_or(self.variable.span(), |(_, span)| *span)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Assigned {
    Value(Expression),
    Combined(Binary, Expression),
    Deletion,
    /// The file's name, then the keys to leave out.
    File(Vec<Expression>),
    /// The next line of the console, as `<(target)` reads it.
    Line,
}

#[derive(Clone, Debug, PartialEq)]
pub struct BlockCommand {
    pub kind: CommandKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum CommandKind {
    Set(Assignment),
    Discard(Expression),
    Print(Vec<Printed>),
    /// `>(value)`, which writes to the console at once.
    Write(Expression),
    /// `exc(condition, text)`, which fails if the condition holds.
    Check {
        condition: Expression,
        text: Expression,
    },
}

#[derive(Debug, PartialEq)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

/// Written out because the deepest trees would overflow the stack.
impl Clone for Expression {
    fn clone(&self) -> Self {
        super::descend(|| Self { kind: self.kind.clone(), span: self.span })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExpressionKind {
    Literal(Literal),
    Variable(Variable),
    Builtin(Builtin, Vec<Expression>),
    List {
        elements: Vec<Expression>,
        tail: Option<Box<Expression>>,
    },
    Json(Vec<(Expression, Expression)>),
    Lambda {
        parameters: Vec<Parameter>,
        body: Box<Expression>,
    },
    Unary(Unary, Box<Expression>),
    /// Applied from left to right: precedence is already resolved.
    Chain {
        first: Box<Expression>,
        rest: Vec<(Binary, Expression)>,
    },
    Logic(Logic, Vec<Expression>),
    Postfix {
        base: Box<Expression>,
        steps: Vec<Postfix>,
    },
    /// Conditions with their branches, then the last branch.
    Conditional {
        arms: Vec<(Expression, Expression)>,
        otherwise: Box<Expression>,
        choice: ConditionalStyle,
    },
    Commanded {
        before: Vec<BlockCommand>,
        value: Box<Expression>,
        after: Vec<BlockCommand>,
    },
    Exception(Box<Expression>),
}

/// How a conditional is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConditionalStyle {
    /// `a? b: c`
    Question,
    /// `| a: b | : c`
    Guards,
}

impl Expression {
    /// The expressions directly inside this one, apart from those in commands.
    pub fn children(&self) -> Vec<&Expression> {
        match &self.kind {
            ExpressionKind::Literal(_) | ExpressionKind::Variable(_) => Vec::new(),
            ExpressionKind::Builtin(_, all) | ExpressionKind::Logic(_, all) => all.iter().collect(),
            ExpressionKind::List { elements, tail } => elements.iter().chain(tail.as_deref()).collect(),
            ExpressionKind::Json(fields) => fields.iter().flat_map(|(key, value)| [key, value]).collect(),
            ExpressionKind::Lambda { body: only, .. }
            | ExpressionKind::Unary(_, only)
            | ExpressionKind::Commanded { value: only, .. }
            | ExpressionKind::Exception(only) => vec![only],
            ExpressionKind::Chain { first, rest } => once(&**first).chain(rest.iter().map(|(_, next)| next)).collect(),
            ExpressionKind::Postfix { base, steps } => {
                once(&**base).chain(steps.iter().flat_map(Postfix::operands)).collect()
            }
            ExpressionKind::Conditional { arms, otherwise, .. } => {
                arms.iter().flat_map(|(condition, branch)| [condition, branch]).chain(once(&**otherwise)).collect()
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i32),
    Long(i64),
    Double(f64),
    Char(char),
    Bool(bool),
    Null,
    String(Rc<str>),
    Type(Type),
}

impl Literal {
    pub fn type_of(&self) -> Type {
        match self {
            Literal::Int(_) => Type::Int,
            Literal::Long(_) => Type::Long,
            Literal::Double(_) => Type::Double,
            Literal::Char(_) => Type::Char,
            Literal::Bool(_) => Type::Bool,
            Literal::Null => Type::Null,
            Literal::String(_) => Type::String,
            Literal::Type(Type::Type) => Type::Metatype,
            Literal::Type(_) => Type::Type,
        }
    }

    /// The word that holds the value, for all but a string.
    pub fn word(&self) -> Option<i64> {
        Some(match self {
            Literal::Int(number) => i64::from(*number),
            Literal::Long(number) => *number,
            Literal::Double(number) => number.to_bits() as i64,
            Literal::Char(character) => *character as i64,
            Literal::Bool(truth) => i64::from(*truth),
            Literal::Null => 0,
            Literal::Type(named) => named.code(),
            Literal::String(_) => return None,
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Postfix {
    pub kind: PostfixKind,
    /// From the start of the base to the end of this step.
    pub span: Span,
}

impl Postfix {
    fn operands(&self) -> Vec<&Expression> {
        match &self.kind {
            PostfixKind::Call(arguments) => arguments.iter().collect(),
            PostfixKind::Index(index) => vec![index],
            PostfixKind::Tail(count) => count.iter().collect(),
            PostfixKind::Slice(from, to) => from.iter().chain(to).collect(),
            PostfixKind::Head | PostfixKind::Cast(_) => Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum PostfixKind {
    Call(Vec<Expression>),
    Index(Expression),
    Head,
    Tail(Option<Expression>),
    Slice(Option<Expression>, Option<Expression>),
    Cast(Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Plus,
    Minus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
}

macro_rules! spelt {
    ($(#[$comment:meta])* $name:ident { $($variant:ident $text:literal,)* }) => {
        $(#[$comment])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant,)* }

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant,)*];

            pub fn spelling(self) -> &'static str {
                match self { $($name::$variant => $text,)* }
            }

            pub(super) fn spelt(text: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|known| known.spelling() == text)
            }
        }
    };
}

spelt! {
    /// An operator that evaluates both its operands.
    Binary {
        Add "+", Concatenate "++", Subtract "-", Multiply "*", Divide "/", Quotient "//", Remainder "%",
        Equal "==", NotEqual "!=", Less "<", LessOrEqual "<=", Greater ">", GreaterOrEqual ">=",
    }
}

spelt! {
    /// A built-in function.
    Builtin {
        Length "_len", Exponential "_exp", Logarithm "_log", Power "_pow", Random "_rand",
        Index "_ind", IsKey "_isKey", Tuple "_tuple", GetDate "_gDate", PrintDate "_pDate",
    }
}

impl Builtin {
    /// The numbers of arguments that it can take.
    pub fn arities(self) -> &'static [usize] {
        match self {
            Builtin::Random => &[0],
            Builtin::Length | Builtin::Exponential | Builtin::Logarithm | Builtin::Tuple => &[1],
            Builtin::Power | Builtin::IsKey => &[2],
            Builtin::Index => &[2, 3],
            Builtin::GetDate => &[0, 2],
            Builtin::PrintDate => &[1, 2],
        }
    }
}

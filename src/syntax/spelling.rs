//! The one place that knows how each dialect spells things. Every message, hint and view that shows code asks here.

use super::tree::{Builtin, Function};
use crate::dialect::Dialect::{self, Five, Four};
use crate::instruction::PrintStyle;

/// `half(n): n/2`, or `half(n) -> n/2`.
pub fn definition(dialect: Dialect, heading: &str, body: &str) -> String {
    match dialect {
        Four => format!("{heading}: {body}"),
        Five => format!("{heading} -> {body}"),
    }
}

/// `lambda a, b: a+b`, or `\(a, b) -> a+b`. The `parameters` come with their commas.
pub fn lambda(dialect: Dialect, parameters: &str, body: &str) -> String {
    match dialect {
        Four if parameters.is_empty() => format!("lambda: {body}"),
        Four => format!("lambda {parameters}: {body}"),
        Five => format!("\\({parameters}) -> {body}"),
    }
}

/// `LABEL.f*(x, g/1)/2`, which both dialects spell alike.
pub fn heading(function: &Function) -> String {
    match &function.label {
        Some(label) => format!("{}.{}", label.text, member_heading(function)),
        None => member_heading(function),
    }
}

/// The heading without its label.
pub fn member_heading(function: &Function) -> String {
    let arity = |arity: Option<usize>| arity.map(|arity| format!("/{arity}")).unwrap_or_default();
    let parameters: Vec<String> = function
        .parameters
        .iter()
        .map(|parameter| format!("{}{}", parameter.name.text, arity(parameter.arity)))
        .collect();
    let star = if function.star { "*" } else { "" };
    format!("{}{star}({}){}", function.name.text, parameters.join(", "), arity(function.result_arity))
}

/// The mark between a function's heading and its body.
pub fn defines(dialect: Dialect) -> &'static str {
    match dialect {
        Four => ":",
        Five => "->",
    }
}

/// The mark between the values of a query.
pub fn side_by_side(dialect: Dialect) -> &'static str {
    match dialect {
        Four => "%+",
        Five => "&",
    }
}

/// The usual operator for joining lists and strings.
pub fn concatenation(dialect: Dialect) -> &'static str {
    match dialect {
        Four => "+",
        Five => "++",
    }
}

/// Several commands in a row: `{! a=1 !} {! b=2 !}`, or `{! a=1 & b=2 !}`.
pub fn commands(dialect: Dialect, commands: &[&str]) -> String {
    let between = match dialect {
        Four => " !} {! ",
        Five => " & ",
    };
    format!("{{! {} !}}", commands.join(between))
}

/// The command that evaluates `expression` and drops its value, without its block.
pub fn discard(dialect: Dialect, expression: &str) -> String {
    let (open, close) = discard_marks(dialect);
    format!("{open}{expression}{close}")
}

/// What stands before and after the expression in that command.
pub fn discard_marks(dialect: Dialect) -> (&'static str, &'static str) {
    match dialect {
        Four => ("&", ""),
        Five => ("[", "]"),
    }
}

/// The option that asks for `style`. Each style with one belongs to a single dialect, or is spelt alike in both.
pub fn print_mark(style: PrintStyle) -> Option<&'static str> {
    match style {
        PrintStyle::Plain => None,
        PrintStyle::Quoted => Some("%\""),
        PrintStyle::Indented | PrintStyle::BareExpanded => Some("%>"),
        PrintStyle::Expanded | PrintStyle::QuotedIndented => Some("%*"),
    }
}

/// What the option `mark` after a printed value asks for.
pub(super) fn print_style(dialect: Dialect, mark: &str) -> PrintStyle {
    match (mark, dialect) {
        ("%*", Four) => PrintStyle::Expanded,
        ("%>", Four) => PrintStyle::Indented,
        ("%*", Five) => PrintStyle::QuotedIndented,
        ("%>", Five) => PrintStyle::BareExpanded,
        _ => PrintStyle::Quoted,
    }
}

/// The reserved words, apart from the names of types.
pub fn keywords(dialect: Dialect) -> &'static [&'static str] {
    match dialect {
        Four => &["true", "false", "null", "exc", "halt", "lambda"],
        Five => &["true", "false", "null", "exc", "halt"],
    }
}

/// The names of the built-in functions.
pub fn builtins(dialect: Dialect) -> impl Iterator<Item = &'static str> {
    let is_known =
        move |builtin: &&Builtin| dialect == Five || !matches!(builtin, Builtin::GetDate | Builtin::PrintDate);
    Builtin::ALL.iter().filter(is_known).map(|builtin| builtin.spelling())
}

/// One screen of the language: lines that run as a program, each with what it shows.
pub fn tour(dialect: Dialect) -> &'static [(&'static str, &'static str)] {
    match dialect {
        Four => &[
            ("L=[1,2];  ^L %+ \"!\";", "assign; print side by side"),
            ("half(n): n/2;  ^half(7)@int;", "define a function; call it; cast"),
            ("sign(n): n<0? -1: n==0? 0: 1;", "choose"),
            ("^7//2==3 && 7%2!=0 || !true;", "whole division, remainder, logic"),
            ("^[L[.], L[>], [0|L], L[1]];", "head, tail, prepend, element"),
            ("^L[:]+[3] %+ \"abc\"[1:];", "copy, join, slice"),
            ("J={\"k\": 1};  J[\"k\"]=#null;", "a json; delete a field"),
            ("^_len(L)+_pow(2,3);", "built-ins begin with _"),
            ("twice(f/1,x): f(f(x));", "a function as an argument"),
            ("^twice(lambda x: x+1, 5);", "a lambda"),
            ("add(k)/1: lambda x: x+k;", "a function as a result"),
            ("g(n): <t> {! t=n*n !} t+t;", "a local, set by a command"),
            ("h(n): {^ n ^} {! &g(n) !} n;", "print; call and drop the result"),
            ("root(n): n<0? exc(\"no\"): n;", "fail"),
            ("S: sum;  S.sum=0;", "a label, with a global"),
            ("more*(n): <S*> {! sum+=n !} sum;", "a star function may change it"),
        ],
        Five => &[
            ("L=[1,2];  ^L & \"!\";", "assign; print side by side"),
            ("half(n) -> n/2;  ^half(7)@int;", "define a function; call it; cast"),
            ("sign(n) -> | n<0: -1 | n==0: 0 | : 1;", "guards, the last the default"),
            ("^7//2==3 && 7%2!=0? 1: 2L;", "whole division, choice, a long"),
            ("^[L[.], L[>], [0|L], L[1]];", "head, tail, prepend, element"),
            ("^L[:]++[3] & \"abc\"[1:];", "copy, join, slice"),
            ("J={\"k\": 1};  J[\"k\"]=#null;", "a json; delete a field"),
            ("twice(f/1,x) -> f(f(x));", "a function as an argument"),
            ("^twice(\\(x) -> x+1, _len(L));", "a lambda; built-ins begin with _"),
            ("add(k)/1 -> \\(x) -> x+k;", "a function as a result"),
            ("g(n) -> <t> {! t=n*n & ^(t) !} t;", "commands: set a local, print it"),
            ("ask() -> <s> {! >(\"? \") & <(s) !} s;", "write and read the console"),
            ("h(n) -> {! exc(n<0,\"!\") & [g(n)] !} n;", "fail if; call and drop the result"),
            ("S: sum, more*/1;  S.sum=0;", "a label: a global, a function"),
            ("S.more*(n) -> {! sum+=n !} sum;", "a star function may change it"),
            (":S;  ^more(2);  :#;", "a namespace: S. is left out"),
        ],
    }
}

/// A way of writing that only one dialect has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DialectForm {
    ColonAfterHeading,
    EqualsAfterHeading,
    LambdaWord,
    PercentPlus,
    AmpersandDiscard,
    Arrow,
    Backslash,
    Ampersand,
    LongNumber,
    LongCast,
    Date,
    Namespace,
    DeclaredFunction,
    LabeledFunction,
    Concatenation,
}

impl DialectForm {
    pub fn dialect(self) -> Dialect {
        use DialectForm::{AmpersandDiscard, ColonAfterHeading, EqualsAfterHeading, LambdaWord, PercentPlus};
        match self {
            ColonAfterHeading | EqualsAfterHeading | LambdaWord | PercentPlus | AmpersandDiscard => Four,
            _ => Five,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            DialectForm::ColonAfterHeading => "`:` after a heading",
            DialectForm::EqualsAfterHeading => "`=` after a heading",
            DialectForm::LambdaWord => "`lambda`",
            DialectForm::PercentPlus => "`%+`",
            DialectForm::AmpersandDiscard => "`{! &`",
            DialectForm::Arrow => "`->`",
            DialectForm::Backslash => "`\\`",
            DialectForm::Ampersand => "`&`",
            DialectForm::LongNumber => "a number with `L`",
            DialectForm::LongCast => "`@long`",
            DialectForm::Date => "a date",
            DialectForm::Namespace => "a namespace",
            DialectForm::DeclaredFunction => "a function in a label",
            DialectForm::LabeledFunction => "a labeled function",
            DialectForm::Concatenation => "`++`",
        }
    }

    /// What the other dialect has in its place, to complete "in 4.1, …".
    pub fn replacement(self) -> &'static str {
        match self {
            DialectForm::ColonAfterHeading | DialectForm::EqualsAfterHeading => "write `f(x) -> …`, with an arrow",
            DialectForm::LambdaWord => "write `\\(x) -> …`",
            DialectForm::PercentPlus => "print values side by side with `&`, as in `^a & b;`",
            DialectForm::AmpersandDiscard => "write `{! [f(x)] !}` or `{! _=f(x) !}`",
            DialectForm::Arrow => "write `f(x): …`, with a colon",
            DialectForm::Backslash => "write `lambda x: …`",
            DialectForm::Ampersand => {
                "`%+` prints values side by side, each command has its own `{! !}`, and `&&` means and"
            }
            DialectForm::LongNumber => "leave out the `L`: a whole number that outgrows 32 bits is a double",
            DialectForm::LongCast => "use `@int` or `@double`: a whole number that outgrows 32 bits is a double",
            DialectForm::Date => "there are no dates",
            DialectForm::Namespace => "write a labeled variable in full, as `LABEL.x`",
            DialectForm::DeclaredFunction => "a label lists variables alone, and a function is defined as `f(x): …`",
            DialectForm::LabeledFunction => "a function has no label, and is called as `f(x)`",
            DialectForm::Concatenation => "join with `+` and `+=`",
        }
    }
}

//! Which types each instruction accepts and gives. The compiler, `check` and run-time errors all ask here.

use std::fmt;
use std::ops::{BitAnd, BitOr};

use crate::diagnostic::{Diagnostic, ErrorCode};
use crate::dialect::Dialect;
use crate::instruction::{Operation, Type};
use crate::syntax::spelling;

/// A set of types. The empty set is what a computation that always fails gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Types(u16);

impl Types {
    pub const NONE: Types = Types(0);
    /// What can be an index.
    pub const WHOLE: Types = Types::all_of(&[Type::Int, Type::Char]);
    pub const NUMBER: Types = Types::all_of(&[Type::Double, Type::Int, Type::Long, Type::Char]);
    /// An int result becomes a double when it outgrows 32 bits.
    pub const SUM: Types = Types::all_of(&[Type::Double, Type::Int]);
    /// Every type that a variable can hold.
    pub const ANY: Types = Types(((1 << (Type::Metatype.code() + 1)) - 2) | Types::of(Type::Long).0);

    pub const fn of(one: Type) -> Types {
        Types(1 << one.code())
    }

    pub const fn all_of(types: &[Type]) -> Types {
        match types {
            [] => Types::NONE,
            [first, rest @ ..] => Types(Types::of(*first).0 | Types::all_of(rest).0),
        }
    }

    pub fn has(self, one: Type) -> bool {
        !(self & Types::of(one)).is_empty()
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn covers(self, other: Types) -> bool {
        self & other == other
    }

    pub fn without(self, other: Types) -> Types {
        Types(self.0 & !other.0)
    }

    /// `an int`, `a number or a string`, `a value`.
    pub fn described(self) -> String {
        let article = |name: &str| Type::named(name).map_or_else(|| format!("a {name}"), Type::with_article);
        match self.names().as_slice() {
            _ if self.covers(Types::ANY) => "a value".to_owned(),
            names => names.iter().map(|name| article(name)).collect::<Vec<_>>().join(" or "),
        }
    }

    fn names(self) -> Vec<&'static str> {
        let is_number = self.covers(Types::SUM);
        let folded = if is_number { self.without(Types::NUMBER) } else { self };
        let rest = Type::ALL.iter().filter(|one| folded.has(**one));
        let mut names: Vec<_> = rest.map(|one| if *one == Type::Metatype { "type" } else { one.name() }).collect();
        names.dedup();
        if is_number {
            names.insert(0, "number");
        }
        names
    }
}

impl fmt::Display for Types {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Types::NONE => formatter.write_str("never"),
            _ if self.covers(Types::ANY) => formatter.write_str("any"),
            _ => formatter.write_str(&self.names().join(" | ")),
        }
    }
}

impl BitOr for Types {
    type Output = Types;

    fn bitor(self, other: Types) -> Types {
        Types(self.0 | other.0)
    }
}

impl BitAnd for Types {
    type Output = Types;

    fn bitand(self, other: Types) -> Types {
        Types(self.0 & other.0)
    }
}

const ANY: Types = Types::ANY;
const NUMBER: Types = Types::NUMBER;
const WHOLE: Types = Types::WHOLE;
const SUM: Types = Types::SUM;
const DOUBLE: Types = Types::of(Type::Double);
const INT: Types = Types::of(Type::Int);
const LONG: Types = Types::of(Type::Long);
const INT_OR_LONG: Types = Types::all_of(&[Type::Int, Type::Long]);
/// The numbers with which arithmetic is exact.
const EXACT: Types = Types::all_of(&[Type::Int, Type::Long, Type::Char]);
const CHAR: Types = Types::of(Type::Char);
const BOOL: Types = Types::of(Type::Bool);
const NULL: Types = Types::of(Type::Null);
const STRING: Types = Types::of(Type::String);
const LIST: Types = Types::of(Type::List);
const JSON: Types = Types::of(Type::Json);
const TYPE: Types = Types::of(Type::Type);
const METATYPE: Types = Types::of(Type::Metatype);
const TEXT: Types = Types::all_of(&[Type::String, Type::Char]);
const ORDERED: Types = Types(NUMBER.0 | BOOL.0 | NULL.0 | STRING.0);

/// Operand types that go together, and their result. An instruction with fewer operands uses the first ones.
type Case = (&'static [Types], Types);

/// What an instruction works on.
#[derive(Debug)]
pub struct TypeRule {
    cases: &'static [Case],
    /// How a program spells it, and what it needs, to complete "… needs …".
    pub spelling: &'static str,
    needs: &'static str,
}

macro_rules! rule {
    ($spelling:literal, $needs:literal, $([$($operand:expr),*] => $result:expr),*) => {
        &TypeRule { cases: &[$((&[$($operand),*], $result)),*], spelling: $spelling, needs: $needs }
    };
}

/// `None` for an instruction that does not look at types.
pub fn rule(operation: Operation, dialect: Dialect) -> Option<&'static TypeRule> {
    match dialect {
        Dialect::Four => shared_rule(operation),
        Dialect::Five => rule_with_longs(operation).or_else(|| shared_rule(operation)),
    }
}

/// The rules of dialect 5 that 4.1 lacks, or has in another form.
fn rule_with_longs(operation: Operation) -> Option<&'static TypeRule> {
    use Operation::*;
    Some(match operation {
        Add => rule!("`+`", "two numbers; or, like `++`, two lists, or a string and then a string or a char",
            [EXACT, EXACT] => INT_OR_LONG, [NUMBER, NUMBER] => DOUBLE, [STRING, TEXT] => STRING, [LIST, LIST] => LIST),
        Subtract => rule!("`-`", "two numbers", [EXACT, EXACT] => INT_OR_LONG, [NUMBER, NUMBER] => DOUBLE),
        Multiply => rule!("`*`", "two numbers", [EXACT, EXACT] => INT_OR_LONG, [NUMBER, NUMBER] => DOUBLE),
        Quotient => rule!("`//`", "two numbers", [NUMBER, NUMBER] => INT_OR_LONG),
        Remainder => rule!("`%`", "two numbers",
            [EXACT, EXACT] => INT, [EXACT, LONG] => LONG, [DOUBLE, NUMBER] => DOUBLE, [NUMBER, DOUBLE] => DOUBLE),
        Negate => rule!("`-`", "a number", [EXACT] => INT_OR_LONG, [LONG] => DOUBLE, [DOUBLE] => DOUBLE),
        ToLong => rule!("`@long`", "a number", [NUMBER] => LONG),
        ToWhole => rule!("TOINTL", "a number", [NUMBER] => INT_OR_LONG),
        ToType => rule!("`@type`", "a value", [ORDERED] => TYPE, [LIST] => TYPE, [JSON] => TYPE,
            [TYPE] => METATYPE, [METATYPE] => METATYPE),
        Tuple => rule!("`_tuple`", "a json, or a long as a date", [JSON] => LIST, [LONG] => LIST),
        GetDate => rule!("`_gDate`", "two strings", [STRING, STRING] => LONG),
        PrintDate => rule!("`_pDate`", "a long as its date, and a string as any pattern", [LONG, STRING] => STRING),
        ReadLine => rule!("`<( )`", "nothing", [] => STRING),
        _ => return None,
    })
}

fn shared_rule(operation: Operation) -> Option<&'static TypeRule> {
    use Operation::*;
    macro_rules! order {
        ($spelling:literal) => {
            rule!($spelling, "two numbers, two strings or two bools",
                [NUMBER, NUMBER] => BOOL, [STRING, STRING] => BOOL, [BOOL, BOOL] => BOOL,
                [NULL, ORDERED] => BOOL, [ORDERED, NULL] => BOOL)
        };
    }
    Some(match operation {
        Add => rule!("`+`", "two numbers, two lists, or a string and then a string or a char",
            [WHOLE, WHOLE] => SUM, [NUMBER, NUMBER] => DOUBLE, [STRING, TEXT] => STRING, [LIST, LIST] => LIST),
        Subtract => rule!("`-`", "two numbers", [WHOLE, WHOLE] => SUM, [NUMBER, NUMBER] => DOUBLE),
        Multiply => rule!("`*`", "two numbers", [WHOLE, WHOLE] => SUM, [NUMBER, NUMBER] => DOUBLE),
        Remainder => {
            rule!("`%`", "two numbers", [EXACT, EXACT] => INT, [DOUBLE, NUMBER] => DOUBLE, [NUMBER, DOUBLE] => DOUBLE)
        }
        Divide => rule!("division", "two numbers", [NUMBER, NUMBER] => DOUBLE),
        Power => rule!("`_pow`", "two numbers", [EXACT, EXACT] => SUM, [NUMBER, NUMBER] => DOUBLE),
        Equal => rule!("`==`", "two values", [ANY, ANY] => BOOL),
        NotEqual => rule!("`!=`", "two values", [ANY, ANY] => BOOL),
        Less => order!("`<`"),
        LessOrEqual => order!("`<=`"),
        Greater => order!("`>`"),
        GreaterOrEqual => order!("`>=`"),
        Negate => rule!("`-`", "a number", [EXACT] => SUM, [DOUBLE] => DOUBLE),
        Not => rule!("`!`", "a bool", [BOOL] => BOOL),
        Exponential => rule!("`_exp`", "a number", [NUMBER] => DOUBLE),
        Logarithm => rule!("`_log`", "a number", [NUMBER] => DOUBLE),
        Random => rule!("`_rand`", "nothing", [] => DOUBLE),
        Length => rule!("`_len`", "a list, a string or a json", [LIST] => INT, [STRING] => INT, [JSON] => INT),
        Tuple => rule!("`_tuple`", "a json", [JSON] => LIST),
        IsKey => rule!("`_isKey`", "a json and a string", [JSON, STRING] => BOOL),
        StringIndex => rule!("`_ind`", "two strings and an int", [STRING, STRING, WHOLE] => INT),
        ToInt => rule!("`@int`", "a number or a bool", [NUMBER] => INT, [BOOL] => INT),
        ToDouble => rule!("`@double`", "a number", [NUMBER] => DOUBLE),
        ToChar => rule!("`@char`", "a number", [NUMBER] => CHAR),
        ToString => rule!("`@string`", "a char or a list of chars", [TEXT] => STRING, [LIST] => STRING),
        ToList => rule!("`@list`", "a string or a json", [STRING] => LIST, [JSON] => LIST, [LIST] => LIST),
        ToJson => rule!("`@json`", "a list of [key, value] pairs", [LIST] => JSON, [JSON] => JSON),
        ToType => {
            rule!("`@type`", "a value that has a type", [ORDERED] => TYPE, [LIST] => TYPE, [JSON] => TYPE, [TYPE] => METATYPE)
        }
        JumpIfFalse | JumpIfTrue => rule!("a condition", "a bool", [BOOL] => BOOL),
        Throw => rule!("`exc`", "a string", [STRING] => NULL),
        Head => rule!("`[.]`", "a list", [LIST] => ANY),
        Tail => rule!("`[>]`", "a list", [LIST] => LIST),
        ListFrom => rule!("`[>i]`", "a list and an int", [LIST, WHOLE] => LIST),
        AttachTail => rule!("`|`", "a list after it", [ANY, LIST] => LIST),
        NewField => rule!("a field", "a string as its key", [STRING] => ANY),
        Slice => {
            rule!("a slice", "a list or a string, and ints", [LIST, WHOLE, WHOLE] => LIST, [STRING, WHOLE, WHOLE] => STRING)
        }
        Copy => rule!("`[:]`", "a list, a string or a json", [LIST] => LIST, [STRING] => STRING, [JSON] => JSON),
        Element => rule!("indexing", "a list or a string with an int, or a json with a string",
            [LIST, WHOLE] => ANY, [STRING, WHOLE] => CHAR, [JSON, STRING] => ANY),
        FindPlace => rule!("assigning to an element", "a list with an int, or a json with a string",
            [LIST, WHOLE] => ANY, [JSON, STRING] => ANY),
        _ => return None,
    })
}

impl TypeRule {
    fn fitting(&self, operands: &[Types]) -> impl Iterator<Item = &Case> {
        let fits = move |(wanted, _): &&Case| {
            wanted.iter().zip(operands).all(|(wanted, given)| !(*wanted & *given).is_empty())
        };
        self.cases.iter().filter(fits)
    }

    /// What the result can be. Empty if the instruction must fail.
    pub fn result(&self, operands: &[Types]) -> Types {
        self.fitting(operands).fold(Types::NONE, |all, (_, result)| all | *result)
    }

    /// What operand `index` must be for the instruction to work.
    pub fn demand(&self, operands: &[Types], index: usize) -> Types {
        self.fitting(operands).fold(Types::NONE, |all, (wanted, _)| all | wanted.get(index).copied().unwrap_or(ANY))
    }

    /// How many of the operands it looks at.
    pub fn width(&self) -> usize {
        self.cases[0].0.len()
    }

    /// The complaint about operands that are described as `given`.
    pub fn complaint(&self, operation: Operation, given: &[String]) -> String {
        let given =
            &given[usize::from(operation == Operation::AttachTail).min(given.len())..given.len().min(self.width())];
        format!("{} needs {}, not {}", self.spelling, self.needs, given.join(" and "))
    }
}

/// The error for operands whose types cannot fit.
pub fn mismatch(operation: Operation, operands: &[Types], dialect: Dialect) -> Diagnostic {
    let given: Vec<String> = operands.iter().map(|types| types.described()).collect();
    let complaint = rule(operation, dialect).map_or_else(String::new, |rule| {
        let mut known = operands.iter().take(rule.width()).enumerate().filter(|(_, types)| !types.covers(Types::ANY));
        match (known.next(), known.next()) {
            // Where the other operands could be anything, only this one is to blame.
            (Some((index, _)), None) if rule.width().min(operands.len()) > 1 && operation != Operation::AttachTail => {
                let which = ["first", "second", "third"][index];
                format!("{} needs {}, but its {which} operand is {}", rule.spelling, rule.needs, given[index])
            }
            _ => rule.complaint(operation, &given),
        }
    });
    Diagnostic::new(ErrorCode::WrongType, complaint).with_optional_help(cure(operation, operands, dialect))
}

/// The usual cure for operands of these types, if there is one.
pub fn cure(operation: Operation, operands: &[Types], dialect: Dialect) -> Option<String> {
    use Operation::{Add, AttachTail, Element, FindPlace, Head, JumpIfFalse, JumpIfTrue, PrintDate, Slice, Tail};
    let is = |index: usize, types: Types| operands.get(index).is_some_and(|given| types.covers(*given));
    let join = spelling::concatenation(dialect);
    let beside = spelling::side_by_side(dialect);
    Some(match operation {
        Add if is(0, LIST) => format!("to add one element, make a list of it: `L{join}[x]` or `[x|L]`"),
        Add if is(1, LIST) => "to put an element before a list, write `[x|L]`".into(),
        Add if is(0, CHAR) && is(1, STRING) => format!("turn the char into a string first: `c@string{join}s`"),
        Add if is(0, STRING) || is(1, STRING) => format!("to print values side by side, write `^\"x = \" {beside} x;`"),
        JumpIfFalse | JumpIfTrue if is(0, NUMBER) => "compare it, as in `n!=0`".into(),
        Head | Tail if is(0, STRING) => "on a string, write `s[0]` and `s[1:]`".into(),
        Element | FindPlace | Slice if is(1, DOUBLE) => "`/` gives a double; `//` gives an int".into(),
        Element | FindPlace | Slice if is(1, LONG) => "a long is no index; cast it with `@int`".into(),
        FindPlace if is(0, STRING) => "a string cannot be changed; build a new one from slices".into(),
        AttachTail => "for a list of two elements, write `[a,b]`".into(),
        PrintDate if is(0, INT) => "cast it with `@long`".into(),
        _ if operands.contains(&NULL) => {
            "null comes from a missing json field, or a local or labeled variable not yet set".into()
        }
        _ => return None,
    })
}

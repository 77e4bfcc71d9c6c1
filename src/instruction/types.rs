//! The types of values, and their codes.

use crate::dialect::Dialect;

macro_rules! types {
    ($($name:ident = $code:literal $text:literal,)*) => {
        /// The type of a value. Its number is the code that MEM holds in the value's second word.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(clippy::enum_variant_names, reason = "`type` and `metatype` are the language's own names")]
        pub enum Type { $($name = $code,)* }

        impl Type {
            pub const ALL: &[Type] = &[$(Type::$name,)*];

            pub fn from_code(code: i64) -> Option<Type> {
                match code { $($code => Some(Type::$name),)* _ => None }
            }

            pub fn name(self) -> &'static str {
                match self { $(Type::$name => $text,)* }
            }
        }
    };
}

types! {
    Double = 1 "double",
    Int = 2 "int",
    Char = 3 "char",
    Bool = 4 "bool",
    Null = 5 "null",
    String = 6 "string",
    List = 7 "list",
    Json = 8 "json",
    Type = 9 "type",
    Metatype = 10 "metatype",
    Ref = 11 "ref",
    Field = 12 "field",
    Function = 13 "funct",
    Closure = 14 "closure",
    Long = 15 "long",
}

impl Type {
    pub const fn code(self) -> i64 {
        self as i64
    }

    /// The type that a program in `dialect` means by `name`.
    pub fn named_in(name: &str, dialect: Dialect) -> Option<Type> {
        if dialect == Dialect::Five && name == Type::Long.name() { Some(Type::Long) } else { Type::named(name) }
    }

    /// The type that a program in either dialect means by `name`.
    pub fn named(name: &str) -> Option<Type> {
        Type::ALL.iter().copied().find(|known| known.code() <= Type::Type.code() && known.name() == name)
    }

    /// The name as a sentence needs it: `an int`, `null`.
    pub fn with_article(self) -> String {
        match self {
            Type::Null => "null".to_owned(),
            Type::Int => "an int".to_owned(),
            Type::Metatype => "the type `type`".to_owned(),
            Type::Function | Type::Closure => "a function".to_owned(),
            other => format!("a {}", other.name()),
        }
    }
}

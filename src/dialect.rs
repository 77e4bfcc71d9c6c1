//! The two dialects of CalcuList.

use std::fmt;
use std::str::FromStr;

/// Which release of the language a text is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// Release 4.1, that of the paper: `half(n): n/2;`.
    #[default]
    Four,
    /// Releases 4.4 and 5, that of the book: `half(n) -> n/2;`.
    Five,
}

impl Dialect {
    /// The one that this is not.
    pub fn other(self) -> Dialect {
        match self {
            Dialect::Four => Dialect::Five,
            Dialect::Five => Dialect::Four,
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Dialect::Four => "4.1",
            Dialect::Five => "5",
        })
    }
}

impl FromStr for Dialect {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text {
            "4.1" => Ok(Dialect::Four),
            "5" | "4.4" => Ok(Dialect::Five),
            _ => Err("the dialects are 4.1 and 5"),
        }
    }
}

//! Values as MEM holds them.

use std::fmt;

use crate::instruction::Type;

/// The value word that, with type null, marks a deleted cell or field.
pub const DELETED: i64 = -1;

/// A place in MEM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub i64);

impl Address {
    pub const NULL: Address = Address(0);

    pub fn offset(self, by: i64) -> Address {
        Address(self.0.wrapping_add(by))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// Two words: a value and its type code. Assembly can put anything in either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value {
    pub word: i64,
    pub code: i64,
}

impl Value {
    pub const NULL: Value = Value::new(0, Type::Null);
    pub const DELETED: Value = Value::new(DELETED, Type::Null);

    pub const fn new(word: i64, of: Type) -> Self {
        Self { word, code: of.code() }
    }

    pub fn type_of(self) -> Option<Type> {
        Type::from_code(self.code)
    }

    pub fn is(self, of: Type) -> bool {
        self.code == of.code()
    }

    pub fn address(self) -> Address {
        Address(self.word)
    }

    /// `an int`, `a list`, `null`.
    pub fn described_type(self) -> String {
        self.type_of().map_or("an untyped pair of words".to_owned(), Type::with_article)
    }
}

pub fn to_double(word: i64) -> f64 {
    f64::from_bits(word as u64)
}

pub fn from_double(number: f64) -> i64 {
    number.to_bits() as i64
}

/// A double as Java prints it: the shortest digits that read back, always with a point.
pub fn format_double(number: f64) -> String {
    if number.is_nan() {
        return "NaN".to_owned();
    }
    if number.is_infinite() {
        return if number > 0.0 { "Infinity" } else { "-Infinity" }.to_owned();
    }
    let is_plain = number == 0.0 || (1e-3..1e7).contains(&number.abs());
    let shortest = if is_plain { format!("{number:?}") } else { format!("{number:E}") };
    let Some((_, after_point)) = shortest.split_once('.') else {
        // With one digit the second is written too, and Java picks the one nearest the true value: 4.9E-324.
        return format!("{number:.1E}");
    };
    // Up to 15 digits, only one spelling reads back.
    if shortest.len() <= 16 {
        return shortest;
    }
    // Of two that are as near, Rust's shortest takes the larger. Rounding to as many places takes the even one.
    let places = after_point.find('E').unwrap_or(after_point.len());
    let rounded = if is_plain { format!("{number:.places$}") } else { format!("{number:.places$E}") };
    if rounded.parse() == Ok(number) { rounded } else { shortest }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubles_print_as_in_java() {
        let printed = [0.001, 9999999.0, 1e7, 1e-4, -1.25e21, 5e-324, -0.0].map(format_double);
        assert_eq!(printed, ["0.001", "9999999.0", "1.0E7", "1.0E-4", "-1.25E21", "4.9E-324", "-0.0"]);
    }

    #[test]
    fn a_tie_goes_to_the_even_digit() {
        let ties = [(84355994317141.0, 1.0 / 8.0), (84355994317141.0, 3.0 / 8.0), (-8388608.0, -1.0 / 1024.0)];
        let printed = ties.map(|(whole, fraction)| format_double(whole + fraction));
        assert_eq!(printed, ["8.435599431714112E13", "8.435599431714138E13", "-8388608.000976562"]);
    }
}

//! The patterns of `_gDate` and `_pDate`, such as `yyyy-MM-dd 'at' HH:mm`.

use crate::machine::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Year,
    Month,
    MonthName,
    Day,
    DayOfYear,
    Weekday,
    WeekdayName,
    Hour0To23,
    Hour1To24,
    Hour0To11,
    Hour1To12,
    HalfOfDay,
    Minute,
    Second,
    Millisecond,
    ZoneName,
    Offset,
}

impl Field {
    fn of(letter: char, count: usize) -> Option<Field> {
        Some(match letter {
            'y' => Field::Year,
            'M' if count >= 3 => Field::MonthName,
            'M' => Field::Month,
            'd' => Field::Day,
            'D' => Field::DayOfYear,
            'u' => Field::Weekday,
            'E' => Field::WeekdayName,
            'H' => Field::Hour0To23,
            'k' => Field::Hour1To24,
            'K' => Field::Hour0To11,
            'h' => Field::Hour1To12,
            'a' => Field::HalfOfDay,
            'm' => Field::Minute,
            's' => Field::Second,
            'S' => Field::Millisecond,
            'z' => Field::ZoneName,
            'Z' => Field::Offset,
            _ => return None,
        })
    }

    pub fn is_number(self) -> bool {
        !matches!(self, Field::MonthName | Field::WeekdayName | Field::HalfOfDay | Field::ZoneName | Field::Offset)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Literal(char),
    /// With the count of its letters.
    Field(Field, usize),
}

pub(super) fn pieces(pattern: &str) -> Result<Vec<Piece>, Fault> {
    let mut pieces = Vec::new();
    let mut characters = pattern.chars().peekable();
    let mut is_quoted = false;
    while let Some(character) = characters.next() {
        if character == '\'' {
            if characters.next_if_eq(&'\'').is_some() {
                pieces.push(Piece::Literal('\''));
            } else {
                is_quoted = !is_quoted;
            }
        } else if is_quoted || !character.is_ascii_alphabetic() {
            pieces.push(Piece::Literal(character));
        } else {
            let mut count = 1;
            while characters.next_if_eq(&character).is_some() {
                count += 1;
            }
            let field = Field::of(character, count).ok_or(Fault::BadPattern(character))?;
            pieces.push(Piece::Field(field, count));
        }
    }
    if is_quoted { Err(Fault::BadPattern('\'')) } else { Ok(pieces) }
}

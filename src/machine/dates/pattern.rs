//! The patterns of `_gDate` and `_pDate`, such as `yyyy-MM-dd 'at' HH:mm`.

use crate::machine::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DateField {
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

impl DateField {
    fn of(letter: char, count: usize) -> Option<DateField> {
        Some(match letter {
            'y' => DateField::Year,
            'M' if count >= 3 => DateField::MonthName,
            'M' => DateField::Month,
            'd' => DateField::Day,
            'D' => DateField::DayOfYear,
            'u' => DateField::Weekday,
            'E' => DateField::WeekdayName,
            'H' => DateField::Hour0To23,
            'k' => DateField::Hour1To24,
            'K' => DateField::Hour0To11,
            'h' => DateField::Hour1To12,
            'a' => DateField::HalfOfDay,
            'm' => DateField::Minute,
            's' => DateField::Second,
            'S' => DateField::Millisecond,
            'z' => DateField::ZoneName,
            'Z' => DateField::Offset,
            _ => return None,
        })
    }

    pub fn is_number(self) -> bool {
        !matches!(
            self,
            DateField::MonthName
                | DateField::WeekdayName
                | DateField::HalfOfDay
                | DateField::ZoneName
                | DateField::Offset
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PatternPiece {
    Literal(char),
    /// With the count of its letters.
    Field(DateField, usize),
}

pub(super) fn pieces(pattern: &str) -> Result<Vec<PatternPiece>, Fault> {
    let mut pieces = Vec::new();
    let mut characters = pattern.chars().peekable();
    let mut is_quoted = false;
    while let Some(character) = characters.next() {
        if character == '\'' {
            if characters.next_if_eq(&'\'').is_some() {
                pieces.push(PatternPiece::Literal('\''));
            } else {
                is_quoted = !is_quoted;
            }
        } else if is_quoted || !character.is_ascii_alphabetic() {
            pieces.push(PatternPiece::Literal(character));
        } else {
            let mut count = 1;
            while characters.next_if_eq(&character).is_some() {
                count += 1;
            }
            let field = DateField::of(character, count).ok_or(Fault::BadPattern(character))?;
            pieces.push(PatternPiece::Field(field, count));
        }
    }
    if is_quoted { Err(Fault::BadPattern('\'')) } else { Ok(pieces) }
}

//! Reads a date from a text. Fields may be missing, and one that is too large carries over.

use std::sync::LazyLock;

use jiff::civil::{Date, DateTime, Weekday};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Span, Timestamp, ZonedDateTime};

use super::pattern::{self, DateField, PatternPiece};
use crate::machine::Fault;

#[rustfmt::skip]
const MONTHS: &[&str] = &[
    "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November",
    "December",
];
const WEEKDAYS: &[&str] = &["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// Zone names that are understood anywhere, beside those of the local zone, with their hours east of Greenwich.
#[rustfmt::skip]
const ZONES: &[(&str, i8)] = &[
    ("WET", 0), ("WEST", 1), ("BST", 1), ("CET", 1), ("CEST", 2), ("EET", 2), ("EEST", 3), ("JST", 9),
    ("EST", -5), ("EDT", -4), ("CST", -6), ("CDT", -5), ("MST", -7), ("MDT", -6), ("PST", -8), ("PDT", -7),
];

/// Looked up once, so that a replay reads a year of two digits as the first run did.
static THIS_YEAR: LazyLock<i64> = LazyLock::new(|| Timestamp::now().to_zoned_datetime(TimeZone::UTC).year().into());

pub fn parse(text: &str, pattern: &str, zone: &TimeZone) -> Result<i64, Fault> {
    let pieces = pattern::pieces(pattern)?;
    let mut reader = DateReader { rest: text, fields: Fields::default() };
    for (index, piece) in pieces.iter().enumerate() {
        let number_follows = matches!(pieces.get(index + 1), Some(PatternPiece::Field(next, _)) if next.is_number());
        reader.piece(*piece, number_follows).ok_or(Fault::NoSuchDate)?;
    }
    reader.fields.date(zone).ok_or(Fault::NoSuchDate)
}

/// What the text has said so far.
#[derive(Default)]
struct Fields<'t> {
    year: Option<i64>,
    month: Option<i64>,
    day: Option<i64>,
    day_of_year: Option<i64>,
    weekday: Option<i64>,
    hour_of_day: Option<i64>,
    hour_of_half: i64,
    is_afternoon: bool,
    minute: i64,
    second: i64,
    millisecond: i64,
    offset: Option<Offset>,
    zone_name: Option<&'t str>,
}

struct DateReader<'t> {
    rest: &'t str,
    fields: Fields<'t>,
}

impl<'t> DateReader<'t> {
    fn piece(&mut self, piece: PatternPiece, number_follows: bool) -> Option<()> {
        let (field, letters) = match piece {
            PatternPiece::Field(field, letters) => (field, letters),
            PatternPiece::Literal(character) => {
                self.rest = self.rest.strip_prefix(character)?;
                return Some(());
            }
        };
        self.rest = self.rest.trim_start_matches([' ', '\t']);
        let digits = if number_follows { letters } else { usize::MAX };
        match field {
            DateField::Year => self.fields.year = Some(self.year(letters, digits)?),
            DateField::Month => self.fields.month = Some(self.number(digits)?),
            DateField::MonthName => self.fields.month = Some(self.name(MONTHS)?),
            DateField::Day => self.fields.day = Some(self.number(digits)?),
            DateField::DayOfYear => self.fields.day_of_year = Some(self.number(digits)?),
            DateField::Weekday => self.fields.weekday = Some(self.number(digits)?),
            DateField::WeekdayName => self.fields.weekday = Some(self.name(WEEKDAYS)?),
            DateField::Hour0To23 => self.fields.hour_of_day = Some(self.number(digits)?),
            DateField::Hour1To24 => self.fields.hour_of_day = Some(self.hour(24, digits)?),
            DateField::Hour0To11 => self.fields.hour_of_half = self.number(digits)?,
            DateField::Hour1To12 => self.fields.hour_of_half = self.hour(12, digits)?,
            DateField::HalfOfDay => self.fields.is_afternoon = self.name(&["AM", "PM"])? == 2,
            DateField::Minute => self.fields.minute = self.number(digits)?,
            DateField::Second => self.fields.second = self.number(digits)?,
            DateField::Millisecond => self.fields.millisecond = self.number(digits)?,
            DateField::ZoneName | DateField::Offset => self.zone()?,
        }
        Some(())
    }

    /// Takes at most `most` ASCII characters of a kind.
    fn take(&mut self, most: usize, is_wanted: fn(&u8) -> bool) -> &'t str {
        let length = self.rest.bytes().take(most).take_while(is_wanted).count();
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// It has 32 bits, so no sum of fields overflows.
    fn number(&mut self, most_digits: usize) -> Option<i64> {
        let sign = if self.take(1, |byte| *byte == b'-').is_empty() { 1 } else { -1 };
        let size: i32 = self.take(most_digits, u8::is_ascii_digit).parse().ok()?;
        Some(sign * i64::from(size))
    }

    /// An hour on a dial whose `top` stands for 0.
    fn hour(&mut self, top: i64, most_digits: usize) -> Option<i64> {
        let hour = self.number(most_digits)?;
        Some(if hour == top { 0 } else { hour })
    }

    /// Two digits for `y` or `yy` mean a year from 80 years ago to 20 ahead.
    fn year(&mut self, letters: usize, most_digits: usize) -> Option<i64> {
        let before = self.rest.len();
        let year = self.number(most_digits)?;
        if letters > 2 || before - self.rest.len() != 2 || year < 0 {
            return Some(year);
        }
        let earliest = *THIS_YEAR - 80;
        Some(earliest + (year - earliest).rem_euclid(100))
    }

    /// Takes one of `names`, whole or by its first three letters, and gives its place, from 1.
    fn name(&mut self, names: &[&str]) -> Option<i64> {
        for (place, full) in (1..).zip(names) {
            for name in [full, full.get(..3).unwrap_or(full)] {
                if let Some((start, rest)) = self.rest.split_at_checked(name.len())
                    && start.eq_ignore_ascii_case(name)
                {
                    self.rest = rest;
                    return Some(place);
                }
            }
        }
        None
    }

    /// `CET`, `+0100`, `-03` or `GMT+1:00`.
    fn zone(&mut self) -> Option<()> {
        let name = self.take(usize::MAX, u8::is_ascii_alphabetic);
        let is_greenwich = name.eq_ignore_ascii_case("GMT") || name.eq_ignore_ascii_case("UTC");
        if !name.is_empty() && !is_greenwich {
            self.fields.zone_name = Some(name);
            return Some(());
        }
        let sign = match self.take(1, |byte| matches!(byte, b'+' | b'-')) {
            "+" => 1,
            "-" => -1,
            _ if is_greenwich => {
                self.fields.offset = Some(Offset::UTC);
                return Some(());
            }
            _ => return None,
        };
        let hours: i32 = self.take(2, u8::is_ascii_digit).parse().ok()?;
        self.take(1, |byte| *byte == b':');
        let minutes: i32 = self.take(2, u8::is_ascii_digit).parse().unwrap_or(0);
        self.fields.offset = Some(Offset::from_seconds(sign * (hours * 60 + minutes) * 60).ok()?);
        Some(())
    }
}

impl Fields<'_> {
    fn date(&self, zone: &TimeZone) -> Option<i64> {
        let hour = self.hour_of_day.unwrap_or(self.hour_of_half + if self.is_afternoon { 12 } else { 0 });
        let since_midnight = ((hour * 60 + self.minute) * 60 + self.second) * 1000 + self.millisecond;
        let time = DateTime::from(self.day()?).checked_add(SignedDuration::from_millis(since_midnight)).ok()?;
        let timestamp = match (self.offset, self.zone_name) {
            (Some(offset), _) => offset.to_timestamp(time),
            (None, Some(name)) => named_offset(name, time, zone)?.to_timestamp(time),
            (None, None) => zone.to_ambiguous_timestamp(time).later(),
        };
        Some(timestamp.ok()?.as_millisecond())
    }

    fn day(&self) -> Option<Date> {
        let new_year = Date::new(self.year.unwrap_or(1970).try_into().ok()?, 1, 1).ok()?;
        let first_of_month = new_year.checked_add(Span::new().try_months(self.month.unwrap_or(1) - 1).ok()?).ok()?;
        let (first, day) = match (self.day, self.day_of_year, self.weekday) {
            (Some(day), _, _) => (first_of_month, day),
            (None, Some(day), _) => (new_year, day),
            (None, None, Some(weekday)) => {
                let weekday = Weekday::from_monday_one_offset(weekday.try_into().ok()?).ok()?;
                return first_of_month.nth_weekday_of_month(1, weekday).ok();
            }
            (None, None, None) => return Some(first_of_month),
        };
        first.checked_add(Span::new().try_days(day - 1).ok()?).ok()
    }
}

/// What `name` means in `zone` at about `time`, or else what it commonly means.
fn named_offset(name: &str, time: DateTime, zone: &TimeZone) -> Option<Offset> {
    let then = zone.to_ambiguous_zoned_datetime(time);
    let has_name = |moment: &ZonedDateTime| moment.strftime("%Z").to_string().eq_ignore_ascii_case(name);
    if let Some(moment) = [then.clone().earlier(), then.later()].into_iter().flatten().find(has_name) {
        return Some(moment.offset());
    }
    let (_, hours) = ZONES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    Offset::from_hours(*hours).ok()
}

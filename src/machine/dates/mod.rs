//! The calendar: dates as text and as fields. A date is the milliseconds since 1970 began in UTC.

mod pattern;
mod reading;

use std::sync::LazyLock;

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use super::Fault;
use pattern::{DateField, PatternPiece};
pub(super) use reading::parse;

pub(super) const DEFAULT_PATTERN: &str = "EEE MMM dd HH:mm:ss z yyyy";

/// The system's clock, as a date.
pub fn now() -> i64 {
    Timestamp::now().as_millisecond()
}

/// Looked up once, so that a replay has the zone that the first run had.
pub(super) fn local_zone() -> &'static TimeZone {
    static ZONE: LazyLock<TimeZone> = LazyLock::new(|| TimeZone::try_system().unwrap_or(TimeZone::UTC));
    &ZONE
}

fn zoned(date: i64, zone: &TimeZone) -> Result<ZonedDateTime, Fault> {
    let timestamp = Timestamp::from_millisecond(date).map_err(|_| Fault::NoSuchDate)?;
    Ok(timestamp.to_zoned_datetime(zone.clone()))
}

/// Year, month, day, hour, minute, second, millisecond, weekday and day of the year.
pub(super) fn fields(date: i64, zone: &TimeZone) -> Result<[i64; 9], Fault> {
    let time = zoned(date, zone)?;
    Ok([
        time.year().into(),
        time.month().into(),
        time.day().into(),
        time.hour().into(),
        time.minute().into(),
        time.second().into(),
        time.millisecond().into(),
        time.weekday().to_monday_one_offset().into(),
        time.day_of_year().into(),
    ])
}

pub(super) fn format(date: i64, pattern: &str, zone: &TimeZone) -> Result<String, Fault> {
    let pieces = pattern::pieces(pattern)?;
    let time = zoned(date, zone)?;
    let mut text = String::new();
    for piece in pieces {
        match piece {
            PatternPiece::Literal(character) => text.push(character),
            PatternPiece::Field(field, letters) => text += &field_text(&time, field, letters),
        }
    }
    Ok(text)
}

fn field_text(time: &ZonedDateTime, field: DateField, letters: usize) -> String {
    let name = |short: &str, full: &str| time.strftime(if letters < 4 { short } else { full }).to_string();
    let hour = i16::from(time.hour());
    let number = match field {
        DateField::MonthName => return name("%b", "%B"),
        DateField::WeekdayName => return name("%a", "%A"),
        DateField::HalfOfDay => return time.strftime("%p").to_string(),
        DateField::ZoneName => return time.strftime("%Z").to_string(),
        DateField::Offset => return time.strftime("%z").to_string().chars().take("+0100".len()).collect(),
        DateField::Year if letters == 2 => time.year().rem_euclid(100),
        DateField::Year => time.year(),
        DateField::Month => time.month().into(),
        DateField::Day => time.day().into(),
        DateField::DayOfYear => time.day_of_year(),
        DateField::Weekday => time.weekday().to_monday_one_offset().into(),
        DateField::Hour0To23 => hour,
        DateField::Hour1To24 => (hour + 23) % 24 + 1,
        DateField::Hour0To11 => hour % 12,
        DateField::Hour1To12 => (hour + 11) % 12 + 1,
        DateField::Minute => time.minute().into(),
        DateField::Second => time.second().into(),
        DateField::Millisecond => time.millisecond(),
    };
    // A width in `format!` cannot be as great as a pattern can be long.
    let digits = number.unsigned_abs().to_string();
    let sign = if number < 0 { "-" } else { "" };
    format!("{sign}{}{digits}", "0".repeat(letters.saturating_sub(digits.len())))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sunday 7 March 2021, 14:05:09.042 in Rome.
    const DATE: i64 = 1_615_122_309_042;

    fn rome() -> TimeZone {
        TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap()
    }

    #[test]
    fn every_letter_is_written() {
        let text = |pattern: &str| format(DATE, pattern, &rome()).unwrap();
        assert_eq!(text(DEFAULT_PATTERN), "Sun Mar 07 14:05:09 CET 2021");
        assert_eq!(text("y yy yyyyy M MM MMM MMMM d D EEEE u"), "2021 21 02021 3 03 Mar March 7 66 Sunday 7");
        assert_eq!(text("H k K hh a m ss SSS Z 'o''clock' ''"), "14 14 2 02 PM 5 09 042 +0100 o'clock '");
        assert_eq!(format(0, "H k K h a", &TimeZone::UTC).unwrap(), "0 24 0 12 AM");
        assert_eq!(text(&"d".repeat(70_000)).len(), 70_000);
        assert_eq!(fields(DATE, &rome()), Ok([2021, 3, 7, 14, 5, 9, 42, 7, 66]));
    }

    #[test]
    fn a_text_is_read_leniently() {
        for (text, pattern, wanted) in [
            ("20210307", "yyyyMMdd", "2021-03-07 00:00"),
            ("sunday 7 MAR 21, 3 pm", "EEE d MMMM yy, h a", "2021-03-07 15:00"),
            ("12:30 AM and more", "h:mm a", "1970-01-01 00:30"),
            ("24:10", "k:m", "1970-01-01 00:10"),
            ("2021-02-30", "y-M-d", "2021-03-02 00:00"),
            ("2021-13- 0 25", "y-M-d H", "2022-01-01 01:00"),
            ("2024 366", "yyyy D", "2024-12-31 00:00"),
            ("2021-03 Tue", "yyyy-MM E", "2021-03-02 00:00"),
            ("2021-07-01 10 -0230", "y-M-d H Z", "2021-07-01 14:30"),
            ("2021-07-01 10 UTC", "y-M-d H z", "2021-07-01 12:00"),
            ("2021-10-31 02:30 CEST", "y-M-d H:m z", "2021-10-31 02:30"),
            ("2021-03-28 02:30", "y-M-d H:m", "2021-03-28 03:30"),
        ] {
            let date = parse(text, pattern, &rome()).unwrap();
            assert_eq!(format(date, "yyyy-MM-dd HH:mm", &rome()).unwrap(), wanted, "{text}");
        }
    }

    #[test]
    fn what_is_written_reads_back_all_the_year_round() {
        for date in (0..365 * 24).map(|hour| DATE - 42 + hour * 3_600_000) {
            let text = format(date, DEFAULT_PATTERN, &rome()).unwrap();
            assert_eq!(parse(&text, DEFAULT_PATTERN, &rome()), Ok(date), "{text}");
        }
    }

    #[test]
    fn bad_patterns_texts_and_dates_are_faults() {
        assert_eq!(format(DATE, "q", &rome()), Err(Fault::BadPattern('q')));
        assert_eq!(format(DATE, "'open", &rome()), Err(Fault::BadPattern('\'')));
        assert_eq!(fields(i64::MAX, &rome()), Err(Fault::NoSuchDate));
        for (text, pattern) in
            [("2021/03", "y-M"), ("", "y"), ("é", "MMM"), ("99999999999999999999", "d"), ("70000", "y")]
        {
            assert_eq!(parse(text, pattern, &rome()), Err(Fault::NoSuchDate), "{text}");
        }
    }
}

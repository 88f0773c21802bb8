//! Dates, times of day, zones, weekdays and lengths as people type them.

mod day;
mod digits;
mod length;
mod ranges;
mod time_of_day;
mod units;
mod weekdays;
mod zone;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

pub(crate) use day::date;
pub(crate) use length::{counts_days, length};
pub(crate) use ranges::ranges;
pub(crate) use time_of_day::time_of_day;
pub(crate) use units::unit;
pub(crate) use weekdays::weekdays;
pub(crate) use zone::zone;

/// What a date without a time of day stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BareDate {
    StartOfDay,
    EndOfDay,
}

/// Whether a text does not even start with a day.
pub(crate) fn is_no_date(text: &str) -> bool {
    day::split(text).is_err()
}

/// The reading of the wall clock in a text with a time of day, no offset, and no 24:00.
pub(crate) fn local(text: &str) -> Option<DateTime> {
    let (day, rest) = day::split(text).ok()?;
    time_of_day(rest).ok().filter(|(_, next_day)| !next_day).map(|(time, _)| day.to_datetime(time))
}

/// Whether it is `inf` or the last day of the year 9999 or of pandas, which programs and exports write for "none".
pub(crate) fn is_never(text: &str) -> bool {
    is_infinite(text)
        || text.trim_start().strip_prefix("2262-04-11").is_some_and(|time| time.contains("23:47:1"))
        || (text.contains("9999") && day::split(text).is_ok_and(|(day, _)| day == Date::MAX))
}

pub(crate) fn is_infinite(text: &str) -> bool {
    let word = text.trim().trim_start_matches('+');
    word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity")
}

/// The offset that an instant states, if it does.
pub(crate) fn stated_offset(text: &str) -> Option<Offset> {
    let (_, stated) = split_offset(day::split(text).ok()?.1);
    zone::offset(stated).filter(|_| !stated.is_empty())
}

/// The time of day, and the offset after it.
fn split_offset(text: &str) -> (&str, &str) {
    // RFC 9557 repeats the zone in brackets after the offset, which already says all.
    let text = text
        .split_once('[')
        .filter(|(time, _)| time.contains(['+', '-', 'Z']))
        .map_or(text, |(time, _)| time);
    text.split_at(text.find(['+', '-', 'Z', 'z', 'U', 'u', 'G', 'g']).unwrap_or(text.len()))
}

pub(crate) fn instant(text: &str, zone: &TimeZone, bare: BareDate) -> Result<Timestamp, String> {
    let text = text.trim();
    let out_of_range = |_| format!("\"{text}\" is outside the years that have dates");
    let (day, rest) = day::split(text)?;
    if rest.is_empty() {
        let day =
            if bare == BareDate::EndOfDay { day.tomorrow().map_err(out_of_range)? } else { day };
        return Ok(day.to_zoned_datetime(zone.clone()).map_err(out_of_range)?.timestamp());
    }
    let (time, stated) = split_offset(rest);
    let (time, next_day) = time_of_day(time)?;
    let local = DateTime::from_parts(
        if next_day { day.tomorrow().map_err(out_of_range)? } else { day },
        time,
    );
    let zone_name = zone.iana_name().unwrap_or("this zone");
    let offset = match zone.to_ambiguous_timestamp(local).offset() {
        _ if !stated.is_empty() => zone::offset(stated)
            .ok_or_else(|| format!("\"{stated}\" is not an offset such as +01:00 or Z"))?,
        AmbiguousOffset::Unambiguous { offset } => offset,
        AmbiguousOffset::Gap { .. } => {
            return Err(format!(
                "\"{text}\" never happens in {zone_name}: the clocks go forward over it"
            ));
        }
        AmbiguousOffset::Fold { before, after } => {
            return Err(format!(
                "\"{text}\" happens twice in {zone_name}, as the clocks go back; add the offset {before} for the first or {after} for the second"
            ));
        }
    };
    offset.to_timestamp(local).map_err(out_of_range)
}

/// The day that a text starts with.
pub(crate) fn day_of(text: &str) -> Result<Date, String> {
    day::split(text).map(|(day, _)| day)
}

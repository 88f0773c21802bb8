//! Dates, times of day, weekdays and lengths as people type them.

use akers_model::Time;
use jiff::civil::{self, Date, DateTime, Weekday};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase};
use jiff::{Span, SpanRelativeTo, Timestamp};

use crate::suggest;
use crate::syntax::DECIMAL_COMMA;

const DAY_NAMES: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// What a date without a time of day stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BareDate {
    StartOfDay,
    EndOfDay,
}

pub(crate) fn zone(name: &str) -> Result<TimeZone, String> {
    let (name, database) = (name.trim(), TimeZoneDatabase::bundled());
    offset(name).map(TimeZone::fixed).or_else(|| database.get(name).ok()).ok_or_else(|| {
        let names: Vec<_> = database.available().map(|name| name.to_string()).collect();
        let in_city = |full: &&String| {
            full.rsplit('/').next().is_some_and(|city| city.eq_ignore_ascii_case(name))
        };
        match names.iter().find(in_city) {
            Some(full) => format!("unknown time zone \"{name}\"; did you mean \"{full}\"?"),
            None => suggest::unknown("time zone", name, names.iter().map(String::as_str)),
        }
    })
}

pub(crate) fn date(text: &str) -> Result<Date, String> {
    let text = text.trim();
    let parts: Vec<_> = text.split(['-', '/', '.']).collect();
    match parts[..] {
        [year, month, day] if year.len() == 4 => {
            let numbers = digits(year).zip(digits(month)).zip(digits(day));
            let date = numbers.and_then(|((year, month), day)| Date::new(year, month, day).ok());
            date.ok_or_else(|| format!("\"{text}\" is not a day of the calendar"))
        }
        [first, second, _] if digits::<u8>(first).and(digits::<u8>(second)).is_some() => {
            Err(format!(
                "in \"{text}\" the day could come first or the month; write the year first, as in 2026-04-03"
            ))
        }
        _ => {
            Err(format!("\"{text}\" is not a date; write it as in 2026-04-03 or 2026-04-03 08:30"))
        }
    }
}

pub(crate) fn instant(text: &str, zone: &TimeZone, bare: BareDate) -> Result<Timestamp, String> {
    let text = text.trim();
    let out_of_range = |_| format!("\"{text}\" is outside the years that have dates");
    let Some((day, rest)) =
        text.split_once(|c: char| c.is_whitespace() || c == 'T' || c == 't').filter(|(day, _)| {
            day.contains(['-', '/', '.']) && day.ends_with(|c: char| c.is_ascii_digit())
        })
    else {
        let day = date(text)?;
        let day =
            if bare == BareDate::EndOfDay { day.tomorrow().map_err(out_of_range)? } else { day };
        return Ok(day.to_zoned_datetime(zone.clone()).map_err(out_of_range)?.timestamp());
    };
    let day = date(day)?;
    // RFC 9557 repeats the zone in brackets after the offset, which already says all.
    let rest = rest
        .split_once('[')
        .filter(|(time, _)| time.contains(['+', '-', 'Z']))
        .map_or(rest, |(time, _)| time);
    let (time, stated) =
        rest.split_at(rest.find(['+', '-', 'Z', 'z', 'U', 'u']).unwrap_or(rest.len()));
    let (time, next_day) = time_of_day(time)?;
    let local = DateTime::from_parts(
        if next_day { day.tomorrow().map_err(out_of_range)? } else { day },
        time,
    );
    let zone_name = zone.iana_name().unwrap_or("this zone");
    let offset = match zone.to_ambiguous_timestamp(local).offset() {
        _ if !stated.is_empty() => offset(stated)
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

/// A time of day, and whether it is the 24:00 that ends the day.
pub(crate) fn time_of_day(text: &str) -> Result<(civil::Time, bool), String> {
    let lower = text.trim().to_lowercase();
    let half = [("am", 0), ("pm", 12)]
        .into_iter()
        .find_map(|(suffix, add)| Some((lower.strip_suffix(suffix)?.trim_end(), add)));
    let reading = half.map_or(&*lower, |(reading, _)| reading);
    let (hour, rest) = reading.split_once(':').unwrap_or((reading, "00"));
    let hour = digits::<i8>(hour).and_then(|hour| match half {
        Some((_, add)) => (1..=12).contains(&hour).then_some(hour % 12 + add),
        None => (hour <= 24).then_some(hour),
    });
    let parsed = hour
        .filter(|_| rest.chars().all(|c| c.is_ascii_digit() || ":.".contains(c)))
        .and_then(|hour| {
            let time: civil::Time = format!("{:02}:{rest}", hour % 24).parse().ok()?;
            (hour < 24 || time == civil::Time::midnight()).then_some((time, hour == 24))
        });
    parsed.ok_or_else(|| {
        format!("\"{}\" is not a time of day such as 8:00, 17:30 or 5:30 pm", text.trim())
    })
}

fn offset(text: &str) -> Option<Offset> {
    let text = text.trim().to_ascii_uppercase();
    let text = text.strip_prefix("UTC").unwrap_or(&text);
    if text.is_empty() || text == "Z" {
        return Some(Offset::UTC);
    }
    let (sign, size) = text.split_at_checked(1).filter(|(sign, _)| matches!(*sign, "+" | "-"))?;
    let (hours, minutes) = size
        .split_once(':')
        .or_else(|| size.split_at_checked(2).filter(|_| size.len() == 4))
        .unwrap_or((size, "0"));
    let seconds = i32::from(digits::<u8>(hours)?) * 3600
        + i32::from(digits::<u8>(minutes).filter(|&minutes| minutes < 60)?) * 60;
    Offset::from_seconds(if sign == "-" { -seconds } else { seconds }).ok()
}

fn digits<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.parse().ok().filter(|_| text.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Days such as `Mon-Fri`, `sat, sun`, `Friday to Monday` or `daily`.
pub(crate) fn weekdays(text: &str) -> Result<Vec<Weekday>, String> {
    let day = |name: &str| {
        let named = |full: &&str| {
            name.len() >= 2 && full.to_lowercase().starts_with(name.trim_end_matches('.'))
        };
        DAY_NAMES
            .iter()
            .position(named)
            .filter(|_| name.trim_end_matches('.').len() >= 2)
            .ok_or_else(|| suggest::unknown("day", name, DAY_NAMES))
    };
    let spaced = text
        .to_lowercase()
        .replace(['–', '—'], "-")
        .replace("..", "-")
        .replace(" to ", "-")
        .replace(" and ", ",")
        .replace("every day", "daily");
    let joined = spaced.split('-').map(str::trim).collect::<Vec<_>>().join("-");
    let mut days = Vec::new();
    for part in joined
        .split(|c: char| c.is_whitespace() || ",;/&+".contains(c))
        .filter(|part| !part.is_empty())
    {
        let (first, last) = match (part, part.split_once('-')) {
            ("daily" | "all", _) => (0, 6),
            ("weekdays", _) => (0, 4),
            ("weekend" | "weekends", _) => (5, 6),
            (_, Some((first, last))) => (day(first)?, day(last)?),
            _ => (day(part)?, day(part)?),
        };
        days.extend(Weekday::Monday.cycle_forward().skip(first).take((last + 7 - first) % 7 + 1));
    }
    if days.is_empty() {
        Err("no day is named; write days as in Mon-Fri or Sat, Sun".into())
    } else {
        Ok(days)
    }
}

/// The seconds in a length such as `1h 30m`, `1.5 days` or `PT90M`. A day is 24 hours.
pub(crate) fn length(text: &str) -> Result<Time, String> {
    let lower = text.trim().to_lowercase();
    let unreadable =
        || format!("\"{text}\" is not a length such as 1h 30m; the units are w, d, h, m and s");
    if lower.starts_with('-') {
        return Err(format!("a length must not be negative, and this is \"{text}\""));
    }
    if lower
        .as_bytes()
        .windows(3)
        .any(|part| part[0].is_ascii_digit() && part[1] == b',' && part[2].is_ascii_digit())
    {
        return Err(DECIMAL_COMMA.into());
    }
    if lower.contains(':') {
        return Err(format!(
            "\"{text}\" could be hours and minutes, or minutes and seconds; write it as in 1h 30m"
        ));
    }
    if lower.starts_with('p') {
        let seconds = lower
            .parse::<Span>()
            .and_then(|span| span.total((jiff::Unit::Second, SpanRelativeTo::days_are_24_hours())));
        return Time::new(seconds.map_err(|_| unreadable())?).map_err(|error| error.to_string());
    }
    let (mut rest, mut total) = (&*lower, None);
    while !rest.is_empty() {
        let (number, tail) = rest
            .split_at(rest.find(|c: char| !c.is_ascii_digit() && c != '.').ok_or_else(unreadable)?);
        let tail = tail.trim_start();
        let (unit, tail) =
            tail.split_at(tail.find(|c: char| !c.is_alphabetic()).unwrap_or(tail.len()));
        let seconds = match unit {
            "w" | "week" | "weeks" => 604_800.0,
            "d" | "day" | "days" => 86_400.0,
            "h" | "hr" | "hrs" | "hour" | "hours" => 3600.0,
            "m" | "min" | "mins" | "minute" | "minutes" => 60.0,
            "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
            "ms" => 0.001,
            _ => return Err(unreadable()),
        };
        let count: f64 = number.parse().map_err(|_| unreadable())?;
        *total.get_or_insert(Time::ZERO) +=
            Time::new(count * seconds).map_err(|error| error.to_string())?;
        rest = tail.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
    }
    total.ok_or_else(unreadable)
}

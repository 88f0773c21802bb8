//! Lengths of time.

use akers_model::Time;
use jiff::{Span, SpanRelativeTo};

use crate::syntax::DECIMAL_COMMA;

/// Whether a text that [`length`] reads counts days or weeks.
pub(crate) fn counts_days(text: &str) -> bool {
    let mut units = text.split(|c: char| !c.is_alphabetic());
    units.any(|unit| unit.starts_with(['d', 'D', 'w', 'W']))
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

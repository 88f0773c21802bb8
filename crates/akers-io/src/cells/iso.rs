//! Dates and lengths as workbooks store them in ISO 8601.

use jiff::civil::{DateTime, Time};
use jiff::{Span, SpanRelativeTo};

use super::sheet::Value;

/// To a millisecond, since the digits beyond that are the noise of a fraction of a day.
pub(super) fn seconds(seconds: f64) -> Value {
    Value::Seconds((seconds * 1e3).round() / 1e3)
}

/// Without the decimals beyond a nanosecond.
fn shortened(text: &str) -> String {
    let Some((whole, rest)) = text.split_once('.') else { return text.into() };
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    format!("{whole}.{}{}", &rest[..digits.min(9)], &rest[digits..])
}

/// A date, a time of day, or both.
pub(super) fn date(text: &str) -> Value {
    let short = shortened(text);
    let short = short.trim_end_matches('Z');
    let of_day = |time: Time| seconds(time.duration_since(Time::midnight()).as_secs_f64());
    match short.parse::<DateTime>().and_then(|date| date.round(jiff::Unit::Millisecond)) {
        // Spreadsheets count from the end of 1899, so these are times and lengths.
        Ok(date) if date.year() == 1899 => of_day(date.time()),
        Ok(date) if date.year() == 1900 => {
            seconds(date.duration_since(jiff::civil::date(1899, 12, 31).into()).as_secs_f64())
        }
        Ok(date) => Value::Date(date),
        Err(_) => short.parse().map_or_else(|_| Value::of_text(text), of_day),
    }
}

pub(super) fn length(text: &str) -> Value {
    let total = |span: Span| span.total((jiff::Unit::Second, SpanRelativeTo::days_are_24_hours()));
    shortened(text).parse().and_then(total).map_or_else(|_| Value::of_text(text), seconds)
}

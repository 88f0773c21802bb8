//! Times of day.

use jiff::civil;

use super::digits::digits;

/// A time of day, and whether it is the 24:00 that ends the day.
pub(crate) fn time_of_day(text: &str) -> Result<(civil::Time, bool), String> {
    let lower = text.trim().to_lowercase().replace(".m.", "m");
    let half = [("am", 0), ("pm", 12)]
        .into_iter()
        .find_map(|(suffix, add)| Some((lower.strip_suffix(suffix)?.trim_end(), add)));
    let reading = half.map_or(&*lower, |(reading, _)| reading);
    let reading = with_colons(reading);
    let (hour, rest) = reading.split_once(':').unwrap_or((&reading, "00"));
    let hour = digits::<i8>(hour).filter(|_| hour.len() <= 2).and_then(|hour| match half {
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

/// ISO 8601 also writes 00:15 as `0015`, and 00:15:30 as `001530`.
pub(super) fn with_colons(text: &str) -> String {
    match text.bytes().take_while(u8::is_ascii_digit).count() {
        4 if text.len() == 4 => format!("{}:{}", &text[..2], &text[2..]),
        6 => format!("{}:{}:{}", &text[..2], &text[2..4], &text[4..]),
        _ => text.to_owned(),
    }
}

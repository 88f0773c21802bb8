//! Days of the calendar, in every order that leaves no doubt.

use jiff::civil::Date;

use super::digits::digits;
use super::weekdays::DAY_NAMES;

const MONTH_NAMES: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// A whole day.
pub(crate) fn date(text: &str) -> Result<Date, String> {
    match split(text)? {
        (day, "") => Ok(day),
        _ => Err(format!(
            "\"{}\" has a time of day; write the day alone, as in 2026-04-03",
            text.trim()
        )),
    }
}

/// The day that `text` starts with, and the time of day that follows it.
pub(super) fn split(text: &str) -> Result<(Date, &str), String> {
    let text = text.trim();
    let not_a_date =
        || format!("\"{text}\" is not a date; write it as in 2026-04-03 or 2026-04-03 08:30");
    let (first, after_first) = part(text);
    let weekday = position(first, &DAY_NAMES);
    let start = if weekday.is_some() { after_first.trim_start_matches(is_separator) } else { text };
    let (parts, rest) = three_parts(start).ok_or_else(not_a_date)?;
    let written = &start[..start.len() - rest.len()];
    let day = day(parts, written).ok_or_else(not_a_date)??;
    if weekday.is_some_and(|weekday| weekday != day.weekday().to_monday_zero_offset() as usize) {
        return Err(format!(
            "in \"{text}\" the day of the week is wrong: {day} is a {}",
            day.strftime("%A")
        ));
    }
    let time = rest.trim_start_matches(|c: char| c.is_whitespace() || ",Tt".contains(c));
    if !rest.is_empty() && (time.len() == rest.len() || time.is_empty()) {
        return Err(not_a_date());
    }
    Ok((day, time.strip_prefix("at ").unwrap_or(time)))
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || "-/.,".contains(c)
}

/// The digits or the letters that `text` starts with, and what follows them.
fn part(text: &str) -> (&str, &str) {
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let belongs = |c: char| if is_number { c.is_ascii_digit() } else { c.is_alphabetic() };
    let (part, rest) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
    let ordinal = ["st", "nd", "rd", "th"].iter().find_map(|ending| rest.strip_prefix(ending));
    (part, ordinal.filter(|_| is_number).unwrap_or(rest))
}

fn three_parts(text: &str) -> Option<([&str; 3], &str)> {
    let (first, rest) = part(text);
    // The basic format of ISO 8601.
    if first.len() == 8 && first.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(([&first[..4], &first[4..6], &first[6..]], rest));
    }
    let (second, rest) = part(rest.trim_start_matches(is_separator));
    let (third, rest) = part(rest.trim_start_matches(is_separator));
    // In "23 Mar 08:00" the third number is an hour.
    (!third.is_empty() && !rest.starts_with(':')).then_some(([first, second, third], rest))
}

/// The name that starts with `word`, which has three letters at least.
fn position(word: &str, names: &[&str]) -> Option<usize> {
    let starts =
        |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    names.iter().position(starts).filter(|_| word.len() >= 3)
}

/// `None` if the parts are not those of a date at all.
fn day([first, second, third]: [&str; 3], written: &str) -> Option<Result<Date, String>> {
    let named = |word| position(word, &MONTH_NAMES).map(|index| index as i16 + 1);
    let is_year = |part: &str| part.len() == 4 && digits::<i16>(part).is_some();
    let date = |year: &str, month: i16, day: &str| {
        let date = || Date::new(digits(year)?, month.try_into().ok()?, digits(day)?).ok();
        date().ok_or_else(|| format!("\"{written}\" is not a day of the calendar"))
    };
    if is_year(first) {
        return Some(date(first, named(second).or(digits(second))?, third));
    }
    if !is_year(third) {
        let is_numeric = digits::<u8>(first).and(digits::<u8>(third)).is_some();
        return is_numeric.then(|| Err(format!("in \"{written}\" the year cannot be told; write all its four digits, as in 2026-04-03")));
    }
    if let Some((month, day)) =
        named(first).map(|month| (month, second)).or(named(second).map(|month| (month, first)))
    {
        return Some(date(third, month, day));
    }
    let (day_first, month_first) =
        (date(third, digits(second)?, first), date(third, digits(first)?, second));
    Some(match (day_first, month_first) {
        // Wherever dates are written with dots, the day comes first.
        (day_first, _) if written.contains('.') => day_first,
        (Ok(one), Ok(other)) if one != other => Err(format!(
            "in \"{written}\" the day could come first or the month; write the year first, as in 2026-04-03"
        )),
        (day_first, month_first) => day_first.or(month_first),
    })
}

//! Dates in cells, brought into a form that leaves no doubt.

use super::DateOrder::{self, DayFirst, MonthFirst};
use super::numbers::ungrouped;
use super::vocabulary;
use crate::cells::sheet::{Cell, Value};
use crate::{ReadError, dates};

/// How the months begin in German, French, Spanish and Portuguese, where English has other letters.
const MONTHS: [&str; 12] = [
    "jan ene",
    "feb fev",
    "mar mrz",
    "apr avr abr",
    "may mai",
    "jun juin",
    "jul juil",
    "aug aou ago",
    "sep set",
    "oct okt out",
    "nov",
    "dec dez dic",
];

/// The three numbers of a date such as `5/2/24 8:00` that does not start with its year, its mark, and what follows.
fn numbers(text: &str) -> Option<([u32; 3], char, &str)> {
    let (date, rest) = text.split_at(text.find([' ', 'T', ',']).unwrap_or(text.len()));
    let mark = date.chars().find(|c| "/-.".contains(*c))?;
    let parts: Vec<_> = date.split(mark).collect();
    let &[first, second, year] = &parts[..] else { return None };
    let century = [(2, 2000), (4, 0)]
        .into_iter()
        .find(|&(digits, _)| year.len() == digits && first.len() <= 2)?
        .1;
    Some((
        [first.parse().ok()?, second.parse().ok()?, century + year.parse::<u32>().ok()?],
        mark,
        rest,
    ))
}

/// The order that some date among `cells` shows, unless another shows the opposite.
pub(super) fn order<'a>(
    cells: impl Iterator<Item = &'a Cell<'a>>,
) -> Result<Option<DateOrder>, ReadError> {
    let mut shown = cells.filter_map(|cell| match numbers(cell.value.text()?)? {
        ([13..=u32::MAX, _, _], ..) => Some((DayFirst, cell)),
        ([_, 13..=u32::MAX, _], ..) => Some((MonthFirst, cell)),
        _ => None,
    });
    let Some((order, first)) = shown.next() else { return Ok(None) };
    shown.find(|(other, _)| *other != order).map_or(Ok(Some(order)), |(_, cell)| {
        Err(cell.place.error(format_args!("\"{}\" has its day and its month the other way round from \"{}\" in {}; write both alike", cell.value, first.value, first.place)))
    })
}

/// The text of a cell's date, as an instance file has it. `None` if the cell holds a plain number.
pub(super) fn date(cell: &Cell<'_>, order: Option<DateOrder>) -> Result<Option<String>, ReadError> {
    let value = cell.checked()?;
    let text = value.to_string();
    // Most are written as an instance file has them.
    if matches!(text.as_bytes(), [b'1' | b'2', _, _, _, b'-', _, _, b'-', _, _, ..])
        && value.text().is_some()
        && !dates::is_no_date(&text)
    {
        return Ok(Some(text));
    }
    let is_digits =
        text.len() == 8 && (19_700_101..21_000_101).contains(&text.parse().unwrap_or(0));
    let written = match (value, numbers(&text)) {
        // A program's length is no time of day, and counts from the origin.
        (Value::Seconds(_), _) if cell.place.sheet.labels.is_some() => return Ok(None),
        (Value::Seconds(_), _) => {
            return Err(cell
                .place
                .error(format_args!("{text} is a time with no day; write the date too")));
        }
        (_, Some(([first, second, year], mark, rest))) => {
            let (day, month) = match order.or((mark == '.' || first == second).then_some(DayFirst)) {
                Some(DayFirst) => (first, second),
                Some(_) => (second, first),
                None => return Err(cell.place.error(format_args!("in \"{text}\" the day could come first or the month; give --dates dmy or --dates mdy"))),
            };
            format!("{year:04}-{month:02}-{day:02}{rest}")
        }
        _ if is_digits && dates::date(&text).is_ok() => {
            dates::date(&text).map(|day| day.to_string()).unwrap_or_default()
        }
        _ if value.is_numeric()
            || text.parse::<f64>().is_ok()
            || Value::of_text(&ungrouped(&text)).is_numeric() =>
        {
            return Ok(None);
        }
        _ => in_other_words(&text).filter(|_| dates::is_no_date(&text)).unwrap_or(text),
    };
    Ok(Some(written))
}

/// `2026年3月23日`, `23. März 2026`, `23 de marzo de 2026` or `23-Mar-26`, with any time after it.
fn in_other_words(text: &str) -> Option<String> {
    let time = text.split(' ').next_back().filter(|last| last.contains(':')).unwrap_or_default();
    let mut words = vocabulary::words(text.strip_suffix(time)?);
    words.retain(|word| !["de", "del", "年", "月", "日", "号"].contains(&&**word));
    let [first, month, last] = &words[..] else { return None };
    let named = || {
        (1..)
            .zip(MONTHS)
            .find(|(_, starts)| starts.split(' ').any(|start| month.starts_with(start)))
            .map(|(number, _)| number)
    };
    let (year, month, day) = if first.len() == 4 {
        (first, month.parse().ok().or_else(named)?, last)
    } else {
        (last, named()?, first)
    };
    let year = year.parse::<u32>().ok()? + if year.len() == 2 { 2000 } else { 0 };
    Some(format!("{year:04}-{month:02}-{:02} {time}", day.parse::<u8>().ok()?).trim_end().into())
}

/// The day from which spreadsheets count.
const FIRST_DAY: jiff::civil::Date = jiff::civil::date(1899, 12, 30);

/// A spreadsheet's number for the day of a date.
pub(super) fn serial(date: &str) -> Option<f64> {
    let day = dates::date(date).ok().or_else(|| Some(dates::local(date)?.date()))?;
    Some((day - FIRST_DAY).get_days().into())
}

/// The date that such a number stands for.
pub(super) fn of_serial(number: f64) -> Option<String> {
    let since = jiff::SignedDuration::from_secs((number * 86_400.0).round() as i64);
    Some(Value::Date(jiff::civil::DateTime::from(FIRST_DAY).checked_add(since).ok()?).to_string())
}

/// Whether any of these cells is a date with a time of day, so that a midnight among them is one too.
pub(super) fn has_times<'a>(mut values: impl Iterator<Item = &'a Value>) -> bool {
    values.any(|value| matches!(value, Value::Date(_)) && !value.is_midnight())
}

/// Whether a cell among such means its midnight, and not its day.
pub(super) fn is_midnight(cell: &Cell<'_>) -> bool {
    cell.value.is_midnight() && cell.place.look() != Some(crate::cells::look::Look::Day)
}

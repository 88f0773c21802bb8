//! Days of the week.

use jiff::civil::Weekday;

use crate::suggest;

pub(super) const DAY_NAMES: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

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
            .ok_or_else(|| suggest::unknown("day", name, DAY_NAMES.map(|full| &full[..3])))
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

//! Time zones and offsets.

use jiff::tz::{Offset, TimeZone, TimeZoneDatabase};

use super::digits::digits;
use super::time_of_day::with_colons;
use crate::suggest;

/// `PST` and `IST` each stand for several zones.
const LONGEST_ABBREVIATION: usize = 5;
/// Shorter names of cities are often one letter apart: Kiel and Kiev.
const SHORTEST_WITH_A_SLIP: usize = 6;

pub(crate) fn zone(name: &str) -> Result<TimeZone, String> {
    let (name, database) = (name.trim(), TimeZoneDatabase::bundled());
    offset(name).map(TimeZone::fixed).or_else(|| database.get(name).ok()).ok_or_else(|| {
        // The signs of the zones under `Etc` are the wrong way round, so none is ever offered.
        let names = database.available().map(|name| name.to_string());
        let places: Vec<_> = names.filter(|full| full.contains('/') && !full.starts_with("Etc/")).collect();
        match place(&name.replace(' ', "_"), &places) {
            Some(full) => format!("unknown time zone \"{name}\"; did you mean \"{full}\"?"),
            None => format!("unknown time zone \"{name}\"; write a region and a city, as in Europe/Paris, or an offset, as in +01:00"),
        }
    })
}

/// The zone of a city, or one that is spelled nearly so.
fn place<'a>(name: &str, places: &'a [String]) -> Option<&'a str> {
    let city = |full: &str| full.rsplit('/').next().unwrap_or_default().to_lowercase();
    let mut places = places.iter().map(String::as_str);
    let is_abbreviation = name.len() <= LONGEST_ABBREVIATION && !name.contains(char::is_lowercase);
    let near = suggest::near_spelling(name, places.clone()).filter(|full| {
        let (written, meant) = (city(name), city(full));
        written.len().max(meant.len()) >= SHORTEST_WITH_A_SLIP
            && suggest::near_spelling(&written, [&*meant]).is_some()
    });
    near.or_else(|| places.find(|&full| city(full) == city(name))).filter(|_| !is_abbreviation)
}

/// `Z`, `+01:00`, `-0430` or `GMT+1`, which is east of Greenwich.
pub(super) fn offset(text: &str) -> Option<Offset> {
    let text = text.replace(' ', "").replace('−', "-").to_ascii_uppercase();
    let text = text.strip_prefix("UTC").or(text.strip_prefix("GMT")).unwrap_or(&text);
    if text.is_empty() || text == "Z" {
        return Some(Offset::UTC);
    }
    let (sign, size) = text.split_at_checked(1).filter(|(sign, _)| matches!(*sign, "+" | "-"))?;
    let size = with_colons(size);
    let parts = size
        .split(':')
        .map(|part| digits::<i32>(part).filter(|&count| part.len() <= 2 && count < 60));
    let parts = parts.collect::<Option<Vec<_>>>().filter(|parts| parts.len() <= 3)?;
    let seconds: i32 = parts.iter().zip([3600, 60, 1]).map(|(count, unit)| count * unit).sum();
    Offset::from_seconds(if sign == "-" { -seconds } else { seconds }).ok()
}

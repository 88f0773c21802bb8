//! Opening hours: shifts, rotas, seasons and closures.

use std::borrow::Cow;
use std::fmt;

use akers_availability::{CalendarBuilder, Shift, Shifts};
use akers_model::Calendar;
use jiff::civil::{self, Date};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{MapAccess, Visitor, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize};

use super::invalid::{Invalid, Locate};
use super::quantity::{Days, Quantity, Scale};
use super::schema::Length;
use crate::dates;
use crate::locate::Step::{Field, Item};

/// Opening hours and holidays.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Calendar", deny_unknown_fields, expecting = "the named fields of a calendar")]
pub(crate) struct CalendarFile {
    /// What machines call it.
    pub(crate) name: String,
    /// The shifts. With none, every hour is open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) open: Option<Vec<ShiftFile>>,
    /// Local days, ranges of them, or parts of days. They beat every shift that repeats.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) closed: Option<Vec<ClosedFile>>,
    /// Whether work may pause over closed time. By default it may.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) crossable: Option<bool>,
}

/// The same hours on some days.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename = "Shift", deny_unknown_fields, expecting = "the named fields of a shift")]
pub(crate) struct ShiftFile {
    /// The days on which it starts, such as "Mon-Fri" or "2026-03-16 to 2026-03-20".
    pub(crate) days: Days,
    /// A time of day.
    pub(crate) from: String,
    /// A time of day; on the next day unless it is after `from`.
    pub(crate) to: String,
    /// Its dates come again after so many local days.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Length>")]
    pub(crate) every: Option<Quantity>,
    /// Its first day.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) since: Option<String>,
    /// Its last day.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) until: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum ClosedFile {
    Days(String),
    Hours(ShiftFile),
}

impl<'de> Deserialize<'de> for ClosedFile {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = ClosedFile;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("days in quotes, or the named fields days, from and to")
            }

            fn visit_str<E>(self, text: &str) -> Result<ClosedFile, E> {
                Ok(ClosedFile::Days(text.into()))
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<ClosedFile, A::Error> {
                ShiftFile::deserialize(MapAccessDeserializer::new(map)).map(ClosedFile::Hours)
            }
        }

        deserializer.deserialize_any(Either)
    }
}

impl JsonSchema for ClosedFile {
    fn schema_name() -> Cow<'static, str> {
        "Closed".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({ "anyOf": [{ "type": "string" }, generator.subschema_for::<ShiftFile>()] })
    }
}

impl CalendarFile {
    pub(super) fn build(&self, scale: Scale<'_>) -> Result<CalendarBuilder, Invalid> {
        let (open, closed) =
            (self.open.as_deref().unwrap_or_default(), self.closed.as_deref().unwrap_or_default());
        let mut shifts = Shifts::new().with_crossable(self.crossable.unwrap_or(true));
        for (index, fields) in open.iter().enumerate() {
            let added = fields
                .shift(scale)
                .and_then(|shift| in_words(shifts.with_open(shift)).in_field("every"));
            shifts = added.under(&[Field("open"), Item(index)])?;
        }
        for (index, fields) in closed.iter().enumerate() {
            let hours = match fields {
                ClosedFile::Days(days) => {
                    on_days(days, [civil::Time::midnight(); 2], false).map_err(Invalid::from)
                }
                ClosedFile::Hours(fields) => fields.shift(scale),
            };
            let added =
                hours.and_then(|hours| in_words(shifts.with_closed(hours)).in_field("every"));
            shifts = added.under(&[Field("closed"), Item(index)])?;
        }
        match scale.clock {
            Some(clock) => Ok(Calendar::builder().shifts(&shifts, clock)),
            None if open.is_empty() && closed.is_empty() => Ok(Calendar::builder()),
            None => Err("shifts and holidays need a clock, as in clock: (origin: \"2026-03-23\", unit: Minutes)".to_owned().into()),
        }
    }
}

fn in_words<T>(result: Result<T, impl ToString>) -> Result<T, String> {
    result.map_err(|error| error.to_string())
}

/// A shift from 24:00 starts `a_day_later` than its days say.
fn on_days(days: &str, [from, to]: [civil::Time; 2], a_day_later: bool) -> Result<Shift, String> {
    if !days.contains(|c: char| c.is_ascii_digit()) {
        let days = dates::weekdays(days)?.into_iter();
        return Ok(Shift::weekly(
            days.map(|day| if a_day_later { day.next() } else { day }),
            from,
            to,
        ));
    }
    let ranges = dates::ranges(days)?.into_iter();
    let ranges = ranges.map(|[first, last]| moved(first, a_day_later)..=moved(last, a_day_later));
    in_words(Shift::on(ranges, from, to))
}

fn moved(day: Date, a_day_later: bool) -> Date {
    day.tomorrow().ok().filter(|_| a_day_later).unwrap_or(day)
}

impl ShiftFile {
    fn shift(&self, scale: Scale<'_>) -> Result<Shift, Invalid> {
        let (from, a_day_later) = dates::time_of_day(&self.from).in_field("from")?;
        let (to, _) = dates::time_of_day(&self.to).in_field("to")?;
        let mut shift = on_days(&self.days.text(), [from, to], a_day_later).in_field("days")?;
        if let Some(every) = &self.every {
            let days = scale.length(every, "period").in_field("every")?.as_f64() / 86_400.0;
            if days < 1.0 || days.fract() != 0.0 {
                let cause = format!(
                    "a rota repeats after whole days, as in every: \"14d\", and this is {every}"
                );
                return Err(cause).in_field("every");
            }
            shift = in_words(shift.every(days as u32)).in_field("every")?;
        }
        let since = self.since.as_deref().map(dates::date).transpose().in_field("since")?;
        let until = self.until.as_deref().filter(|text| !dates::is_never(text));
        let until = until.map(dates::date).transpose().in_field("until")?;
        if let Some((since, until)) = since.zip(until).filter(|(since, until)| until < since) {
            return Err(format!("the season ends on {until}, before it starts on {since}"))
                .in_field("until");
        }
        let [since, until] = [since, until].map(|day| day.map(|day| moved(day, a_day_later)));
        Ok(until.into_iter().fold(since.into_iter().fold(shift, Shift::since), Shift::until))
    }
}

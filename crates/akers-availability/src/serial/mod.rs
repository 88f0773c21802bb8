//! The feature `serde`. Each type is read through its constructor, and so validated.

#[cfg(feature = "clock")]
mod dated;

use std::fmt;

use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Alpha, Calendar, Hole, Interruption, Placement, Recurrence, Time, Work};

/// A whole time is a whole number. An infinite one is the text `inf`, since JSON has no such number.
impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.as_f64() {
            number if !serializer.is_human_readable() => serializer.serialize_f64(number),
            _ if !self.is_finite() => serializer.collect_str(self),
            number if self.is_whole() => serializer.serialize_i64(number as i64),
            number => serializer.serialize_f64(number),
        }
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(Number)
        } else {
            deserializer.deserialize_f64(Number)
        }
    }
}

struct Number;

impl Visitor<'_> for Number {
    type Value = Time;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a time: a number, or \"inf\"")
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Time, E> {
        Time::or_never(number).map_err(E::custom)
    }

    fn visit_i64<E: Error>(self, whole: i64) -> Result<Time, E> {
        Time::try_from(whole).map_err(E::custom)
    }

    fn visit_u64<E: Error>(self, whole: u64) -> Result<Time, E> {
        Time::try_from(whole).map_err(E::custom)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Time, E> {
        text.parse().map_err(E::custom)
    }
}

/// Writes a type as the value of `$form` that `$write` makes, and reads it through `$read`.
macro_rules! through {
    ($(#[$doc:meta])* $kind:ty as $form:ty, $write:expr, $read:expr) => {
        $(#[$doc])*
        impl serde::Serialize for $kind {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let write: fn(&Self) -> Result<$form, $crate::serial::Fault> = $write;
                write(self).map_err(serde::ser::Error::custom)?.serialize(serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $kind {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read: fn($form) -> Result<Self, $crate::serial::Fault> = $read;
                read(<$form>::deserialize(deserializer)?).map_err(serde::de::Error::custom)
            }
        }
    };
}
#[cfg(feature = "clock")]
use through;

type Fault = Box<dyn std::error::Error>;

through!(Alpha as f64, |alpha| Ok(alpha.as_f64()), |share| Ok(Self::new(share)?));

through!(
    /// As the text that it prints as, which takes one line in any snapshot.
    Placement as String,
    |placement| Ok(placement.to_string()),
    |text| Ok(text.parse()?)
);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Hole", deny_unknown_fields)]
struct HoleForm {
    start: Time,
    end: Time,
    #[serde(default = "yes")]
    crossable: bool,
}

fn yes() -> bool {
    true
}

through!(
    Hole as HoleForm,
    |&Self { start, end, crossable }| Ok(HoleForm { start, end, crossable }),
    |HoleForm { start, end, crossable }| Ok(Self::new(start, end)?.with_crossable(crossable))
);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Recurrence", deny_unknown_fields)]
struct RecurrenceForm {
    first: Hole,
    every: Time,
    #[serde(default = "never")]
    until: Time,
}

fn never() -> Time {
    Time::NEVER
}

through!(
    Recurrence as RecurrenceForm,
    |one| Ok(RecurrenceForm { first: one.first(), every: one.period(), until: one.limit() }),
    |RecurrenceForm { first, every, until }| Ok(Self::new(first, every)?.until(until))
);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Work", deny_unknown_fields)]
struct WorkForm {
    duration: Time,
    alpha: Alpha,
}

through!(
    /// As its duration and its α, which is 1 for work that gains nothing by a pause.
    Work as WorkForm,
    |work| Ok(WorkForm { duration: work.duration(), alpha: Alpha::new(1.0 - work.kept_share())? }),
    |WorkForm { duration, alpha }| {
        if duration < Time::ZERO {
            return Err("a duration must not be negative".into());
        }
        Ok(Self::new(duration, Interruption::SemiResumable(alpha)))
    }
);

#[derive(Default, Serialize, Deserialize)]
#[serde(rename = "Calendar", deny_unknown_fields, default)]
struct CalendarForm {
    holes: Vec<Hole>,
    recurrences: Vec<Recurrence>,
    shifts: Vec<Hours>,
}

#[cfg(feature = "clock")]
type Hours = (crate::Shifts, crate::Clock);

/// Shifts need the feature `clock`. The field is there all the same, so that features change no form.
#[cfg(not(feature = "clock"))]
#[derive(Serialize, Deserialize)]
enum Hours {}

through!(
    /// As what it was built from. Shifts that have been counted in ticks cannot be written.
    Calendar as CalendarForm,
    |calendar| {
        #[cfg(feature = "clock")]
        let shifts = calendar.shifts().map(|(shifts, clock)| (shifts.clone(), clock.clone())).collect();
        #[cfg(not(feature = "clock"))]
        let shifts = Vec::new();
        if calendar.hours().is_empty() && !calendar.series().is_empty() {
            return Err("shifts that have been counted in ticks cannot be written".into());
        }
        Ok(CalendarForm { holes: calendar.listed(), recurrences: calendar.recurrences().into(), shifts })
    },
    |CalendarForm { holes, recurrences, shifts }| {
        let builder = holes.into_iter().fold(Self::builder(), |all, hole| all.hole(hole));
        let builder = recurrences.into_iter().fold(builder, |all, one| all.repeat(one));
        #[cfg(feature = "clock")]
        let builder = shifts.iter().fold(builder, |all, (shifts, clock)| all.shifts(shifts, clock));
        #[cfg(not(feature = "clock"))]
        drop(shifts);
        Ok(builder.build())
    }
);

//! Clocks and shifts, with their dates as texts in ISO 8601.

use jiff::civil::{Date, Weekday};
use serde::{Deserialize, Serialize};

use super::{Fault, through, yes};
use crate::{Clock, Days, Shift, Shifts, Unit};

const DAY_NAMES: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

#[derive(Serialize, Deserialize)]
#[serde(rename = "Clock", deny_unknown_fields)]
struct ClockForm {
    origin: String,
    unit: Unit,
}

through!(
    /// Its origin is a text in RFC 9557. To read a named zone, `jiff` needs a database of zones.
    Clock as ClockForm,
    |clock| {
        let zone = clock.origin().time_zone();
        if zone.iana_name().is_none() && zone.to_fixed_offset().is_err() {
            return Err("a time zone needs a name or a fixed offset to be written".into());
        }
        Ok(ClockForm { origin: clock.origin().to_string(), unit: clock.unit() })
    },
    |ClockForm { origin, unit }| Ok(Self::new(origin.parse()?, unit))
);

#[derive(Default, Serialize, Deserialize)]
#[serde(rename = "Shift", deny_unknown_fields, default)]
struct ShiftForm {
    weekly: Option<Vec<String>>,
    dates: Vec<(String, String)>,
    every: Option<u32>,
    from: String,
    to: String,
    since: Option<String>,
    until: Option<String>,
}

fn form_of(shift: &Shift) -> ShiftForm {
    let ((from, to), (since, until)) = (shift.hours(), shift.season());
    let [since, until] = [since, until].map(|day| day.map(|day| day.to_string()));
    let form = ShiftForm {
        from: from.to_string(),
        to: to.to_string(),
        since,
        until,
        ..ShiftForm::default()
    };
    let name = |day: &Weekday| DAY_NAMES[day.to_monday_zero_offset() as usize].into();
    match shift.days() {
        Days::Weekly(days) => ShiftForm { weekly: Some(days.iter().map(name).collect()), ..form },
        Days::Dates(runs, every) => {
            let dates = runs.iter().map(|run| (run.start().to_string(), run.end().to_string()));
            ShiftForm { dates: dates.collect(), every, ..form }
        }
    }
}

fn shift_of(form: ShiftForm) -> Result<Shift, Fault> {
    let ShiftForm { weekly, dates, every, from, to, since, until } = form;
    let weekday = |name: &String| {
        let mut days = DAY_NAMES.iter().zip(Weekday::Monday.cycle_forward());
        let day = days.find(|(known, _)| *known == name).map(|(_, day)| day);
        day.ok_or_else(|| format!("expected one of {}, found {name:?}", DAY_NAMES.join(", ")))
    };
    let run = |(first, last): &(String, String)| Ok(first.parse::<Date>()?..=last.parse()?);
    let (from, to) = (from.parse()?, to.parse()?);
    let mut shift = match weekly {
        Some(_) if !dates.is_empty() => {
            return Err("a shift is weekly or on dates, and not both".into());
        }
        Some(days) => {
            Shift::weekly(days.iter().map(weekday).collect::<Result<Vec<_>, _>>()?, from, to)
        }
        None => Shift::on(dates.iter().map(run).collect::<Result<Vec<_>, Fault>>()?, from, to)?,
    };
    shift = every.into_iter().try_fold(shift, Shift::every)?;
    shift = since.map(|day| day.parse()).transpose()?.into_iter().fold(shift, Shift::since);
    Ok(until.map(|day| day.parse()).transpose()?.into_iter().fold(shift, Shift::until))
}

through!(Shift as ShiftForm, |shift| Ok(form_of(shift)), shift_of);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Shifts", deny_unknown_fields)]
struct ShiftsForm {
    #[serde(default)]
    open: Vec<Shift>,
    #[serde(default)]
    closed: Vec<Shift>,
    #[serde(default = "yes")]
    crossable: bool,
}

through!(
    Shifts as ShiftsForm,
    |all| Ok(ShiftsForm {
        open: all.openings().into(),
        closed: all.closures().into(),
        crossable: all.is_crossable()
    }),
    |ShiftsForm { open, closed, crossable }| {
        let shifts =
            open.into_iter().try_fold(Self::new().with_crossable(crossable), Self::with_open)?;
        Ok(closed.into_iter().try_fold(shifts, Self::with_closed)?)
    }
);

//! Names, dates and lengths as people read them.

use std::borrow::Cow;
use std::fmt;

use crate::{Instance, Operation, OperationId, Placement, Time};

/// Of a long list of names, so many are given.
const MOST_LISTED: usize = 6;

/// `text` with every character that could steer a terminal or reorder a line written as an escape.
///
/// ```
/// assert_eq!(akers_model::printable("Fräse\x1b[2J\n"), "Fräse\\u{1b}[2J\\n");
/// ```
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if steers(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    Cow::Owned(escaped)
}

/// A finite number of seconds as a text such as `9h 30m`.
///
/// ```
/// assert_eq!(akers_model::display_seconds(34_200.into()).to_string(), "9h 30m");
/// ```
pub fn display_seconds(length: Time) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        let size = length.max(-length);
        let minutes = (size.as_f64() / 60.0).floor();
        let seconds = size - Time::from(60) * minutes;
        let parts =
            [((minutes / 60.0).floor(), 'h'), (minutes % 60.0, 'm'), (seconds.as_f64(), 's')];
        let parts: Vec<_> = parts
            .iter()
            .filter(|(count, _)| *count > 0.0)
            .map(|(count, unit)| format!("{count}{unit}"))
            .collect();
        let sign = if length < Time::ZERO { "-" } else { "" };
        if parts.is_empty() { f.write_str("0m") } else { write!(f, "{sign}{}", parts.join(" ")) }
    })
}

impl Instance {
    /// An operation in words, such as `J1 operation 3`, with its label if it has one.
    pub fn label(&self, id: OperationId) -> String {
        if let Some(position) =
            id.maintenance().filter(|&position| position < self.maintenance.len())
        {
            return self.maintenance_label(position);
        }
        let number = id.index().saturating_add(1);
        let Some(job) = self.jobs.get(id.job()) else {
            return format!("job {} operation {number}", id.job().saturating_add(1));
        };
        match self.operation(id).and_then(|operation| operation.name()) {
            Some(name) => {
                format!("{} operation {number} ({})", printable(job.name()), printable(name))
            }
            None => format!("{} operation {number}", printable(job.name())),
        }
    }

    /// The task at this position in words, such as `maintenance Service of Mill`.
    pub fn maintenance_label(&self, position: usize) -> String {
        let Some(task) = self.maintenance.get(position) else {
            return format!("maintenance {}", position.saturating_add(1));
        };
        let machine = self.machines.get(task.operation().machine().index());
        let machine = machine.map_or("an unknown machine", |machine| machine.name());
        format!("maintenance {} of {}", printable(task.name()), printable(machine))
    }

    /// The machines that can do an operation, such as `Lathe 1, Lathe 2 or Mill`. A long list is cut short.
    pub fn display_machines<'a>(&'a self, operation: &'a Operation) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| {
            let count = operation.alternatives().len();
            for (index, alternative) in operation.alternatives().enumerate() {
                let name = printable(self.machine(alternative.machine()).name());
                match index {
                    0 => write!(f, "{name}")?,
                    _ if index + 1 == count => write!(f, " or {name}")?,
                    MOST_LISTED => return write!(f, " or {} others", count - index),
                    _ => write!(f, ", {name}")?,
                }
            }
            Ok(())
        })
    }

    /// An instant as a number or, with a clock, as a local date such as `2026-03-27 17:00`.
    ///
    /// A local time that happens twice is followed by its offset.
    pub fn display_instant(&self, time: Time) -> impl fmt::Display + '_ {
        fmt::from_fn(move |f| {
            let Some(date) = self.clock().and_then(|clock| clock.date_of(time)) else {
                return write!(f, "{}", self.units_of(time));
            };
            let whole_minute = date.second() == 0 && date.subsec_nanosecond() == 0;
            write!(f, "{}", date.strftime(if whole_minute { "%F %R" } else { "%F %T%.f" }))?;
            if date.time_zone().to_ambiguous_timestamp(date.datetime()).is_ambiguous() {
                write!(f, "{}", date.strftime("%:z"))?;
            }
            Ok(())
        })
    }

    /// A length as a number or, with a clock, as a text such as `9h 30m`.
    pub fn display_length(&self, length: Time) -> impl fmt::Display + '_ {
        fmt::from_fn(move |f| {
            if self.clock.is_none() || !length.is_finite() {
                return write!(f, "{length}");
            }
            write!(f, "{}", display_seconds(length))
        })
    }

    /// The pieces of a placement, such as `6..7 + 9..10.5`. A piece that ends on the day it starts
    /// gives the date once.
    pub fn display_pieces<'a>(&'a self, placement: &'a Placement) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| {
            for (index, (from, to)) in placement.pieces().enumerate() {
                let [from, to] = [from, to].map(|time| self.display_instant(time).to_string());
                let same_day = from.split_once(' ').and_then(|(day, _)| to.strip_prefix(day));
                write!(
                    f,
                    "{}{from}..{}",
                    if index > 0 { " + " } else { "" },
                    same_day.unwrap_or(&to).trim_start()
                )?;
            }
            Ok(())
        })
    }
}

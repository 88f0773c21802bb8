//! The stretch of time that a chart shows, and round times to mark on it.

use akers_model::{Clock, Instance, Placement, Schedule, Time};
use jiff::{Span, ToSpan};

use crate::svg::FONT;
use crate::words::width;

/// A chart grows by up to this share, for maintenance that comes after the jobs.
const MAINTENANCE_BEYOND: f64 = 0.5;

#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) from: Time,
    pub(crate) to: Time,
}

/// A marked time, with a label and perhaps a second line such as the day.
pub(crate) struct Tick {
    pub(crate) time: Time,
    pub(crate) label: String,
    pub(crate) context: Option<String>,
}

impl Window {
    /// From now, unless the work starts so late that most of the chart would be empty.
    pub(crate) fn of(instance: &Instance, schedule: &Schedule) -> Self {
        let first = instance
            .operations_left()
            .filter_map(|(id, _)| Some(schedule.placement(id)?.start()))
            .min()
            .unwrap_or_default();
        let (last, tasks) =
            (schedule.makespan(), schedule.maintenance().iter().map(Placement::end));
        let reach = last + (last - first) * MAINTENANCE_BEYOND;
        let to = tasks.filter(|&end| end <= reach).fold(last, Time::max).min(Time::MAX * 10.0);
        let from = if first * 2.0 > to && first < to { first } else { first.min(instance.now()) };
        Self { from, to: if to > from { to } else { from + Time::from(1) } }
    }

    pub(crate) fn shows(self, placement: &Placement) -> bool {
        placement.start() < self.to && placement.end() >= self.from
    }

    /// How far along `time` lies, from 0 to 1.
    pub(crate) fn share(self, time: Time) -> f64 {
        ((time - self.from).as_f64() / (self.to - self.from).as_f64()).clamp(0.0, 1.0)
    }

    /// Ticks whose labels do not touch on an axis of this many pixels.
    pub(crate) fn ticks(self, instance: &Instance, pixels: f64) -> Vec<Tick> {
        let per_pixel = (self.to - self.from).as_f64() / pixels;
        instance.clock().and_then(|clock| self.dates(clock, per_pixel)).unwrap_or_else(|| {
            let unit = instance.clock().map_or(1.0, |clock| clock.unit().seconds().into());
            let room = |step: f64| {
                width(&format!("{:.0}", instance.units_of(self.to)), FONT)
                    + FONT * (2.5 + 0.64 * (-step.log10()).ceil().max(0.0))
            };
            let step = round_step(|step| step * unit >= room(step) * per_pixel);
            let counts = (instance.units_of(self.from) / step - 1e-9).ceil() as i64..;
            let numbers =
                counts.map(|count| Time::from(1) * (count as f64 * step)).take(pixels as usize);
            let ticks = numbers.map(|number| Tick {
                time: number * unit,
                label: number.to_string(),
                context: None,
            });
            ticks.take_while(|tick| tick.time <= self.to).collect()
        })
    }

    /// Ticks at round readings of the wall clock; `None` beyond the years that have dates.
    fn dates(self, clock: &Clock, per_pixel: f64) -> Option<Vec<Tick>> {
        let (first, last) = (clock.date_of(self.from)?, clock.date_of(self.to)?);
        let day = first.date();
        let least = per_pixel * 56.0;
        let in_a_day =
            [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];
        let (start, step, label, context): (_, Span, _, _) =
            if let Some(&seconds) = in_a_day.iter().find(|&&seconds| f64::from(seconds) >= least) {
                (day, seconds.seconds(), if seconds < 60 { "%T" } else { "%R" }, "%a %F")
            } else if let Some(days) =
                [1, 2, 7, 14].into_iter().find(|&days| f64::from(days) * 86_400.0 >= least)
            {
                let monday = day.checked_sub(day.weekday().to_monday_zero_offset().days()).ok()?;
                (monday, days.days(), "%a %-d", "%b %Y")
            } else if let Some(months) =
                [1, 3, 6].into_iter().find(|&months| f64::from(months) * 28.0 * 86_400.0 >= least)
            {
                (day.first_of_year(), months.months(), "%b", "%Y")
            } else {
                (
                    day.first_of_year(),
                    (round_step(|years| years >= 1.0 && years * 3.15e7 >= least) as i32)
                        .min(9999)
                        .years(),
                    "%Y",
                    "",
                )
            };
        let mut previous = String::new();
        let readings =
            start.at(0, 0, 0, 0).series(step).take_while(|&reading| reading <= last.datetime());
        let ticks = readings.filter(|&reading| reading >= first.datetime()).filter_map(|reading| {
            let date = reading
                .to_zoned_datetime(first.time_zone().clone())
                .ok()
                .filter(|date| date.datetime() == reading)?;
            let context = date.strftime(context).to_string();
            let is_new = context != std::mem::replace(&mut previous, context.clone());
            Some(Tick {
                time: clock.time_of(date.timestamp()),
                label: date.strftime(label).to_string(),
                context: is_new.then_some(context),
            })
        });
        Some(ticks.collect())
    }
}

/// The least of 1, 2 and 5 times a power of ten that is `wide_enough`.
pub(crate) fn round_step(wide_enough: impl Fn(f64) -> bool) -> f64 {
    let steps = (-15..16).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
    steps.into_iter().find(|&step| wide_enough(step)).unwrap_or(1e16)
}

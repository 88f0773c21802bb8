//! What a schedule file states besides times and totals: its unit, dates, due dates and bound.

use akers_availability::Unit;
use akers_model::{Instance, Schedule, Time};
use serde::Deserialize;
use serde_json::Value;

use super::claims::Reader;
use super::date_at;
use super::entry::Saved;
use crate::format::{Keyword, Quantity};

impl Reader<'_> {
    /// Other solvers may mean anything by these fields, so only a file with our `version` is faulted
    /// for one that makes no sense here. `judged` has the file's objective.
    pub(super) fn statements(
        &mut self,
        saved: &Saved,
        schedule: &Schedule,
        judged: Option<&Instance>,
    ) {
        let (instance, is_ours) = (self.instance, saved.version.is_some());
        let drift = instance.ticks().drift(schedule.makespan());
        if let Some(said) = &saved.unit {
            let (unit, real) = (
                Keyword::<Unit>::deserialize(said).ok(),
                instance.clock().map(|clock| clock.unit()),
            );
            if unit.zip(real).map_or(is_ours, |(unit, real)| unit.0 != real) {
                let real =
                    real.map_or("the instance has none".into(), |real| format!("it is {real:?}"));
                self.violations.push(format!("the unit is said to be {}, but {real}", shown(said)));
            }
        }
        if let Some((bound, judged)) =
            saved.lower_bound.as_ref().and_then(Value::as_f64).zip(judged)
        {
            let value = judged.units_of_value(schedule.value(judged));
            let weight = instance.jobs().iter().map(|job| job.weight()).sum::<f64>().max(1.0);
            if bound - value > value.abs() * 1e-9 + instance.units_of(drift) * weight {
                self.violations.push(format!(
                    "the lower bound is said to be {bound}, which is above the value, {value}"
                ));
            }
        }
        let date =
            |reader: &Self, what: &dyn Fn() -> String, said: Option<&Value>, real: Option<Time>| {
                let (said, text) = (said?, real.and_then(|real| date_at(instance, real)));
                if said.as_str().is_some_and(|said| Some(said) == text.as_deref()) {
                    return None;
                }
                let time = said
                    .as_str()
                    .and_then(|said| reader.time(&Quantity::Text(said.into()), "date").ok());
                // Dates are written to the microsecond.
                let is_near = |time: Time| {
                    real.is_some_and(|real| (time - real).as_f64().abs() <= 1e-6 + drift.as_f64())
                };
                let real = text.map_or("there is none".into(), |text| format!("it is {text}"));
                time.map_or(is_ours, |time| !is_near(time))
                    .then(|| format!("{} is said to be {}, but {real}", what(), shown(said)))
            };
        let number = |what: &dyn Fn() -> String, said: Option<&Value>, real: Option<Time>| {
            let (said, real) = (said?, real.map(|real| instance.units_of(real)));
            let is_near = |said: f64| {
                real.is_some_and(|real| {
                    (said - real).abs() <= real.abs() * 1e-14 + instance.units_of(drift)
                })
            };
            let real =
                real.map_or("the job has no due date".into(), |real| format!("it is {real}"));
            said.as_f64()
                .map_or(is_ours, |said| !is_near(said))
                .then(|| format!("{} is said to be {}, but {real}", what(), shown(said)))
        };
        let last = date(
            self,
            &|| "the makespan_at".into(),
            saved.makespan_at.as_ref(),
            Some(schedule.makespan()),
        );
        self.violations.extend(last);
        let real: Vec<_> = schedule.job_ends().zip(schedule.lateness(instance)).collect();
        for job in saved.jobs.iter().flatten() {
            let Some(index) = self.job(&job.name) else { continue };
            let ((end, lateness), due) = (real[index], instance.jobs()[index].due());
            let of = |field: &str| format!("the {field} of {}", job.name);
            let faults = [
                date(self, &|| of("end_at"), job.end_at.as_ref(), Some(end)),
                number(&|| of("due"), job.due.as_ref(), due),
                date(self, &|| of("due_at"), job.due_at.as_ref(), due),
                number(&|| of("lateness"), job.lateness.as_ref(), lateness),
            ];
            self.violations.extend(faults.into_iter().flatten());
        }
    }
}

fn shown(said: &Value) -> String {
    said.as_str().map_or_else(|| said.to_string(), Into::into)
}

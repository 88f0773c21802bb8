//! What is asked for, and a method of the user's own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use akers_model::{Instance, Placement, Schedule, Time, check, printable};
use akers_solver::Options;

use super::task::Task;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) task: Task,
    pub(crate) options: &'a Options,
    /// `None` for that of Akers.
    pub(crate) solver: Option<&'a Solver>,
}

type Method = dyn Fn(&Instance, &Options) -> Result<Option<Schedule>, String> + Send + Sync;

#[derive(Clone)]
pub(crate) struct Solver {
    pub(crate) name: String,
    pub(crate) method: Arc<Method>,
}

impl Solver {
    /// Its schedule once that has passed the checker, or what went wrong, as a sentence.
    pub(super) fn solve(
        &self,
        instance: &Instance,
        options: &Options,
    ) -> Result<Option<Schedule>, String> {
        let checked = || {
            let found =
                (self.method)(instance, options).map_err(|error| format!("has failed: {error}"))?;
            let Some(schedule) = found else { return Ok(None) };
            let violations = check(instance, &schedule);
            let fault = schedule.misfit(instance).or_else(|| Some(violations.first()?.to_string()));
            let is_too_late = |schedule: &Schedule| {
                schedule
                    .maintenance()
                    .iter()
                    .map(Placement::end)
                    .chain(schedule.job_ends())
                    .any(|end| end > Time::MAX)
            };
            let schedule = if fault.is_none() { schedule.completed(instance) } else { schedule };
            let fault = fault.or_else(|| {
                is_too_late(&schedule).then(|| {
                    format!("it ends after {}, the latest time that a file can state", Time::MAX)
                })
            });
            match (fault, violations.len()) {
                (None, _) => Ok(Some(schedule)),
                (Some(fault), 0 | 1) => Err(format!("has given a wrong schedule: {fault}")),
                (Some(fault), count) => {
                    Err(format!("has given a schedule with {count} violations: {fault}"))
                }
            }
        };
        let ended = catch_unwind(AssertUnwindSafe(checked)).unwrap_or_else(|payload| {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            Err(format!(
                "has panicked: {}",
                text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message")
            ))
        });
        ended
            .map_err(|what| printable(&format!("the solver \"{}\" {what}", self.name)).into_owned())
    }
}

//! A job in an empty shop.

use super::Analysis;
use crate::{Alternative, Operation, Time};

impl Analysis<'_> {
    /// Its end with no other job, set-up or maintenance in its way. No schedule has it sooner.
    pub(super) fn end_alone(&self, job: usize) -> Time {
        let job = &self.shop.jobs[job];
        job.operations().iter().fold(job.release(), |ready, operation: &Operation| {
            let ready = operation.start().unwrap_or(ready.max(operation.release()));
            let end = |on: Alternative| {
                self.shop
                    .calendar_of(operation, on.machine())
                    .earliest_end(ready, operation.work_of(on))
                    .ok()
            };
            operation.after_wait(operation.alternatives().filter_map(end).min().unwrap_or(ready))
        })
    }
}

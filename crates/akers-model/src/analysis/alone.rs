//! A job in an empty shop.

use super::Analysis;
use crate::{Alternative, OperationId, Time};

impl Analysis<'_> {
    /// Its end with no other job, set-up or maintenance in its way. No schedule has it sooner.
    pub(super) fn end_alone(&self, job: usize) -> Time {
        let operations = self.shop.jobs[job].operations().iter().enumerate();
        operations.fold(self.shop.jobs[job].release(), |ready, (index, operation)| {
            let (.., placed) = self.placed(OperationId::new(job, index));
            if placed.start() < self.now {
                return operation.after_wait(placed.end());
            }
            let ready = operation.start().unwrap_or(ready.max(operation.release()).max(self.now));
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

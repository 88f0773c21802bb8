//! A job in an empty shop.

use super::Analysis;
use crate::{Alternative, OperationId, Time};

impl Analysis<'_> {
    /// Its end with no other job, set-up or maintenance in its way. No schedule has it sooner.
    pub(super) fn end_alone(&self, job: usize) -> Time {
        let operations = self.shop.jobs[job].operations().iter().enumerate();
        operations.fold(self.shop.jobs[job].release(), |ready, (index, operation)| {
            let (.., placed) = self.placed(OperationId::new(job, index));
            if operation.is_done() {
                return ready;
            }
            if placed.start() < self.now || operation.is_running() {
                return operation.after_wait(placed.end());
            }
            let held =
                self.schedule.carried().ready(OperationId::new(job, index)).unwrap_or_default();
            let ready = ready.max(operation.release()).max(held).max(self.now);
            // A pin that is missed is only a release.
            let ready = operation.start().map_or(ready, |pin| pin.max(ready).min(placed.start()));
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

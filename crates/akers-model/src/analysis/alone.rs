//! A job in an empty shop.

use super::Analysis;
use crate::{Alternative, Operation, OperationId, Phase, Time, Work};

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
            let end = |(index, on): (usize, Alternative)| {
                if self.shop.is_staffed(operation) {
                    return self.end_with_anyone(operation, index, ready);
                }
                self.shop
                    .calendar_of(operation, on.machine())
                    .earliest_end(ready, operation.work_of(on))
                    .ok()
            };
            operation.after_wait(
                operation.alternatives().enumerate().filter_map(end).min().unwrap_or(ready),
            )
        })
    }

    /// No team ends an alternative sooner. The second stage may wait for its people, which a real one cannot always.
    fn end_with_anyone(&self, operation: &Operation, index: usize, ready: Time) -> Option<Time> {
        [Phase::Prepare, Phase::Work].into_iter().try_fold(ready, |ready, phase| {
            let teams = self.shop.teams(operation, index, phase);
            let work = Work::new(operation.length_of(index, phase), operation.interruption());
            let calendars = teams.widest.map_or(teams.calendars, std::slice::from_ref);
            calendars.iter().filter_map(|calendar| calendar.earliest_end(ready, work).ok()).min()
        })
    }
}

//! What a schedule costs, and how late an operation may end for a given cost.

use akers_model::{Objective, Time};

use super::Shop;

/// How good a schedule is. Missing deadlines by less comes before any gain in value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost {
    pub(crate) overrun: Time,
    pub(crate) value: Time,
    /// Few moves change a count of tardy jobs. This falls as they come closer to being on time.
    tie_break: u64,
}

impl Cost {
    pub(crate) fn feasible_value(self) -> Option<Time> {
        (self.overrun == Time::ZERO).then_some(self.value)
    }

    /// Whether it meets the deadlines and the lower bound `floor`, and so is optimal.
    pub(crate) fn reaches(self, floor: Time) -> bool {
        self.feasible_value().is_some_and(|value| value <= floor)
    }
}

impl Shop<'_> {
    pub(crate) fn job_cost(&self, job: usize, end: Time) -> Time {
        self.objective.cost(&self.instance.jobs()[job], end)
    }

    #[inline]
    pub(crate) fn cost(&self, ends: &[Time]) -> Cost {
        let mut cost = Cost {
            overrun: Time::ZERO,
            value: if self.objective.is_sum() { Time::ZERO } else { -Time::NEVER },
            tie_break: 0,
        };
        for &op in &self.terminals {
            let (task, end) = (&self.tasks[op], ends[op]);
            if end >= task.deadline {
                // Counting the jobs that never end still tells better from worse.
                cost.overrun += if end.is_finite() { end - task.deadline } else { Time::MAX };
            }
            if self.objective.is_sum() {
                let job = &self.instance.jobs()[task.job as usize];
                cost.value += self.objective.cost(job, end);
                if self.objective == Objective::TardyJobs {
                    // Concave, so that a job that is nearly on time counts most.
                    let root =
                        Objective::MaxLateness.cost(job, end).max(Time::ZERO).as_f64().sqrt();
                    cost.tie_break =
                        cost.tie_break.saturating_add((1024.0 * root * job.weight()) as u64);
                }
            } else {
                cost.value = cost.value.max(end + task.offset);
            }
        }
        cost
    }

    /// The latest end of `op` that keeps its deadline, and its own part of the objective at most
    /// `allowed`: for a sum, the cost of its job.
    pub(crate) fn limit(&self, op: usize, allowed: Time) -> Time {
        let task = &self.tasks[op];
        if !self.objective.is_sum() {
            return if task.offset.is_finite() {
                task.deadline.min(allowed - task.offset)
            } else {
                task.deadline
            };
        }
        let job = &self.instance.jobs()[task.job as usize];
        if task.next as usize != self.none() || self.objective.cost(job, Time::NEVER) <= allowed {
            return task.deadline;
        }
        let due = if self.objective == Objective::TotalCompletion {
            Time::ZERO
        } else {
            job.due().unwrap_or_default()
        };
        let mut limit = if self.objective == Objective::TardyJobs {
            due
        } else {
            due + allowed * (1.0 / job.weight())
        };
        if self.objective.cost(job, limit) > allowed {
            limit -= limit.resolution();
        }
        limit.min(task.deadline)
    }
}

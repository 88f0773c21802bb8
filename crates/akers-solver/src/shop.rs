//! An instance as flat arrays, for the bounds and searches that take any number of jobs.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use akers_availability::{NoFit, Shortcut, Work};
use akers_model::{Calendar, Instance, Objective, OperationId, Placement, Schedule, Time};

use crate::Reason;

/// An operation. Operations are numbered job by job, and [`Shop::none`] stands for no operation.
pub(crate) struct Task<'a> {
    pub(crate) calendar: &'a Calendar,
    pub(crate) work: Work,
    pub(crate) release: Time,
    /// `None` for an operation of duration zero.
    pub(crate) machine: Option<u32>,
    pub(crate) job: u32,
    pub(crate) previous: u32,
    pub(crate) next: u32,
    /// What a min-max objective adds to its end: the tail, less the due date; −∞ if it does not count.
    pub(crate) offset: Time,
    pub(crate) deadline: Time,
}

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
}

pub(crate) struct Shop<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) objective: Objective,
    pub(crate) tasks: Vec<Task<'a>>,
    pub(crate) jobs: Vec<Range<usize>>,
    /// The operations that take time on each machine.
    pub(crate) machines: Vec<Vec<usize>>,
    /// The operations that count in the cost: the last of each job, and those with a tail.
    pub(crate) terminals: Vec<usize>,
    /// For each operation, those that precedences put before it and after it. Empty without any.
    linked: Vec<[Vec<u32>; 2]>,
    beyond_limit: AtomicBool,
}

/// The schedule in which no operation waits for a machine to be free.
pub(crate) struct Alone {
    pub(crate) starts: Vec<Time>,
    pub(crate) ends: Vec<Time>,
}

impl<'a> Shop<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let objective = instance.objective();
        let count: usize = instance.jobs().iter().map(|job| job.operations().len()).sum();
        let mut shop = Self {
            instance,
            objective,
            tasks: Vec::with_capacity(count),
            jobs: Vec::new(),
            machines: vec![Vec::new(); instance.machines().len()],
            terminals: Vec::new(),
            linked: Vec::new(),
            beyond_limit: AtomicBool::new(false),
        };
        for (op, (id, operation)) in instance.operations().enumerate() {
            let job = &instance.jobs()[id.job()];
            let (first, last) = (id.index() == 0, id.index() + 1 == job.operations().len());
            if first {
                shop.jobs.push(op..op + job.operations().len());
            }
            let counts = last || operation.tail() > Time::ZERO;
            shop.terminals.extend(counts.then_some(op));
            let machine = (operation.duration() > Time::ZERO).then(|| operation.machine().index());
            machine.inspect(|&machine| shop.machines[machine].push(op));
            shop.tasks.push(Task {
                calendar: instance.machine_of(operation).calendar(),
                work: operation.work(),
                release: operation.release().max(job.release()),
                machine: machine.map(|machine| machine as u32),
                job: id.job() as u32,
                previous: if first { count } else { op - 1 } as u32,
                next: if last { count } else { op + 1 } as u32,
                offset: if counts && !objective.is_sum() {
                    objective.cost(job, operation.tail())
                } else {
                    -Time::NEVER
                },
                deadline: job.deadline().filter(|_| last).unwrap_or(Time::NEVER),
            });
        }
        for pair in instance.precedences() {
            shop.linked.resize(count, Default::default());
            let (before, after) = (shop.number(pair.before()), shop.number(pair.after()));
            shop.linked[after][0].push(before as u32);
            shop.linked[before][1].push(after as u32);
        }
        shop
    }

    /// One past the last operation. Arrays by operation have a neutral entry there.
    #[inline]
    pub(crate) fn none(&self) -> usize {
        self.tasks.len()
    }

    fn number(&self, id: OperationId) -> usize {
        self.jobs[id.job()].start + id.index()
    }

    /// All operations, each after those it must wait for.
    pub(crate) fn order(&self) -> Vec<usize> {
        self.instance.operation_order().into_iter().map(|id| self.number(id)).collect()
    }

    /// The same, in the order of these ends of a valid schedule.
    pub(crate) fn order_by<T: Ord>(&self, ends: &[T]) -> Vec<u32> {
        let mut order = self.order();
        order.sort_by_key(|&op| &ends[op]);
        order.into_iter().map(|op| op as u32).collect()
    }

    pub(crate) fn has_holes(&self) -> bool {
        self.tasks.iter().any(|task| !task.calendar.is_always_open())
    }

    /// All pairs of operations that share a machine.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.machines.iter().flat_map(|ops| {
            ops.iter()
                .enumerate()
                .flat_map(|(index, &a)| ops[index + 1..].iter().map(move |&b| (a, b)))
        })
    }

    pub(crate) fn last_of(&self, job: usize) -> usize {
        self.jobs[job].end - 1
    }

    /// The operations that precedences put before `op`.
    #[inline]
    pub(crate) fn linked_before(&self, op: usize) -> &[u32] {
        self.linked.get(op).map_or(&[], |links| &links[0])
    }

    /// The operations that precedences put after `op`.
    #[inline]
    pub(crate) fn linked_after(&self, op: usize) -> &[u32] {
        self.linked.get(op).map_or(&[], |links| &links[1])
    }

    /// What `op` waits for, its machine aside.
    #[inline]
    pub(crate) fn predecessors(&self, op: usize) -> impl Iterator<Item = usize> {
        let previous =
            Some(self.tasks[op].previous as usize).filter(|&previous| previous != self.none());
        previous.into_iter().chain(self.linked_before(op).iter().map(|&other| other as usize))
    }

    /// What waits for `op`, its machine aside.
    #[inline]
    pub(crate) fn successors(&self, op: usize) -> impl Iterator<Item = usize> {
        let next = Some(self.tasks[op].next as usize).filter(|&next| next != self.none());
        next.into_iter().chain(self.linked_after(op).iter().map(|&other| other as usize))
    }

    /// When `op` is ready, its machine aside.
    #[inline]
    pub(crate) fn ready(&self, op: usize, ends: &[Time]) -> Time {
        self.predecessors(op).map(|other| ends[other]).fold(self.tasks[op].release, Time::max)
    }

    /// When `op` ends if it is ready at `ready`; [`Time::NEVER`] if it no longer fits.
    #[inline]
    pub(crate) fn end(&self, op: usize, ready: Time) -> Time {
        let task = &self.tasks[op];
        if task.calendar.repeats() && self.is_beyond_limit() {
            // The answer will be an error, and each further refusal would be slow.
            return Time::NEVER;
        }
        task.calendar.earliest_end(ready, task.work).unwrap_or_else(|error| {
            self.beyond_limit.fetch_or(error != NoFit::Never, Relaxed);
            Time::NEVER
        })
    }

    /// The latest start of `op` that ends by `limit`, or a later one where the calendar cannot tell.
    #[inline]
    pub(crate) fn latest_start(&self, op: usize, limit: Time) -> Time {
        let task = &self.tasks[op];
        task.calendar.latest_start(limit, task.work).unwrap_or(limit - task.work.duration())
    }

    /// [`Shop::end`], and a shortcut to it for the times around.
    #[cold]
    pub(crate) fn end_with_shortcut(&self, op: usize, ready: Time) -> (Time, Shortcut) {
        let task = &self.tasks[op];
        let shortcut = if self.is_beyond_limit() {
            Shortcut::default()
        } else {
            task.calendar.shortcut_to_ends(ready, task.work)
        };
        (shortcut.get(ready).unwrap_or_else(|| self.end(op, ready)), shortcut)
    }

    /// [`Shop::latest_start`], and a shortcut to it for the times around.
    #[cold]
    pub(crate) fn latest_start_with_shortcut(&self, op: usize, limit: Time) -> (Time, Shortcut) {
        let shortcut = self.tasks[op].calendar.shortcut_to_starts(limit, self.tasks[op].work);
        (shortcut.get(limit).unwrap_or_else(|| self.latest_start(op, limit)), shortcut)
    }

    #[inline]
    pub(crate) fn is_beyond_limit(&self) -> bool {
        self.beyond_limit.load(Relaxed)
    }

    /// Fails if some end was taken as never without proof, which voids every conclusion.
    pub(crate) fn verify(&self) -> Result<(), NoFit> {
        if self.is_beyond_limit() { Err(NoFit::BeyondLimit) } else { Ok(()) }
    }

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

    /// Runs the jobs as if machines could do any number of operations at once, or finds that even
    /// then there is no schedule.
    pub(crate) fn run_alone(&self) -> Result<Result<Alone, Reason>, NoFit> {
        let mut alone =
            Alone { starts: vec![Time::ZERO; self.none()], ends: vec![Time::ZERO; self.none()] };
        for op in self.order() {
            let (task, ready) = (&self.tasks[op], self.ready(op, &alone.ends));
            let job = task.job as usize;
            match task.calendar.place(ready, task.work) {
                Ok(placement) => {
                    (alone.starts[op], alone.ends[op]) = (placement.start(), placement.end())
                }
                Err(NoFit::Never) => {
                    let operation = OperationId::new(job, op - self.jobs[job].start);
                    return Ok(Err(Reason::NeverFits {
                        operation,
                        ready,
                        longest_opening: task.calendar.longest_opening(ready),
                    }));
                }
                Err(error) => return Err(error),
            }
            if alone.ends[op] > task.deadline {
                return Ok(Err(Reason::Deadline {
                    job,
                    earliest: alone.ends[op],
                    because_of: None,
                }));
            }
        }
        Ok(Ok(alone))
    }

    /// The earliest schedule in which each machine takes its operations in the order of `order`.
    pub(crate) fn schedule(&self, order: &[u32]) -> Result<Schedule, NoFit> {
        let mut placements = vec![Placement::default(); self.none()];
        let (mut ends, mut free) =
            (vec![Time::ZERO; self.none()], vec![Time::ZERO; self.machines.len()]);
        for op in order.iter().map(|&op| op as usize) {
            let task = &self.tasks[op];
            let machine_free = task.machine.map_or(Time::ZERO, |machine| free[machine as usize]);
            placements[op] =
                task.calendar.place(self.ready(op, &ends).max(machine_free), task.work)?;
            ends[op] = placements[op].end();
            task.machine.inspect(|&machine| free[machine as usize] = ends[op]);
        }
        let mut placements = placements.into_iter();
        Ok(Schedule::new(self.jobs.iter().map(|job| placements.by_ref().take(job.len()).collect())))
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use akers_model::{Alpha, Hole, Interruption, Job, Operation};
    use fastrand::Rng;

    use super::*;

    /// Three machines with this many holes each, and every constraint that a min-max objective takes.
    pub(crate) fn random_shop(
        rng: &mut Rng,
        [jobs, operations]: [usize; 2],
        holes: i32,
        with_redo: bool,
    ) -> Instance {
        let mut shop = Instance::builder("random");
        let mut hole = |at: i32| {
            Hole::new(at * 11, at * 11 + rng.i32(0..5)).unwrap().with_crossable(rng.bool())
        };
        let machines =
            ["A", "B", "C"].map(|name| shop.machine(name, (0..holes).map(&mut hole).collect()));
        let third = if with_redo {
            Interruption::SemiResumable(Alpha::new(0.3).unwrap())
        } else {
            Interruption::NonResumable
        };
        let kinds = [Interruption::NonPreemptive, Interruption::Resumable, third];
        let (is_makespan, has_deadlines) = (rng.bool(), rng.u8(..3) == 0);
        for index in 0..jobs {
            let operation = |_| {
                let [release, tail] = [true, is_makespan]
                    .map(|wanted| if wanted && rng.u8(..5) == 0 { rng.i32(0..20) } else { 0 });
                Operation::new(machines[rng.usize(..3)], rng.i32(0..9))
                    .with_interruption(kinds[rng.usize(..3)])
                    .with_release(release)
                    .with_tail(tail)
            };
            let job = Job::new(index.to_string(), (0..operations).map(operation))
                .with_due(rng.i32(10..60));
            shop.job(if has_deadlines { job.with_deadline(rng.i32(35..90)) } else { job });
        }
        shop.objective(if is_makespan { Objective::Makespan } else { Objective::MaxLateness });
        shop.precedence(OperationId::new(0, 2), OperationId::new(1, 1));
        shop.precedence(OperationId::new(1, 3), OperationId::new(4, 3));
        shop.build().unwrap()
    }
}

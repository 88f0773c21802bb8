//! An instance as flat arrays, for the bounds and searches that take any number of jobs.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use akers_availability::{NoFit, Shortcut, Work};
use akers_model::{Calendar, Instance, Objective, OperationId, Placement, Schedule, Time};

mod cost;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use cost::Cost;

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

    /// How many [`Shop::pairs`] there are, without going through them.
    pub(crate) fn pair_count(&self) -> usize {
        self.machines.iter().map(|ops| ops.len() * ops.len().saturating_sub(1) / 2).sum()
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

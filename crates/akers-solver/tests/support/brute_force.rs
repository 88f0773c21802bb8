//! Every machine and every order of the operations, in whole numbers of a tiny part of the unit.

use std::collections::HashSet;

use akers_model::{Objective, TieBreak, Time};

use super::{Case, Op, UNIT, time};

/// A schedule of the first operations of each job.
#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// For each operation so far its end, and whether it has taken any time.
    ends: Vec<Vec<(i128, bool)>>,
    /// The same for each task of maintenance that is done.
    tasks: Vec<Option<(i128, bool)>>,
    /// When each machine is free, and the family that it is set for.
    machines: Vec<(i128, Option<usize>)>,
    setups: i128,
}

impl Case {
    /// Every schedule without needless waiting that meets the deadlines.
    fn schedules(&self) -> HashSet<State> {
        let machines = (0..self.holes.len())
            .map(|machine| (0, self.floor.set_up(machine).and_then(|(_, set_for)| set_for)));
        let start = State {
            ends: vec![Vec::new(); self.jobs.len()],
            tasks: vec![None; self.floor.tasks.len()],
            machines: machines.collect(),
            setups: 0,
        };
        let mut states = HashSet::from([start]);
        for _ in
            0..self.jobs.iter().map(|job| job.ops.len()).sum::<usize>() + self.floor.tasks.len()
        {
            let next = |state: &State| {
                let by_jobs =
                    (0..self.jobs.len()).filter_map(|job| self.next_of(job, state)).flatten();
                by_jobs
                    .chain((0..state.tasks.len()).filter_map(|task| self.with_task(task, state)))
                    .collect::<Vec<_>>()
            };
            states = states.iter().flat_map(next).collect();
        }
        states
    }

    fn with_task(&self, index: usize, state: &State) -> Option<State> {
        let ((task, deadline), mut state) =
            (&self.floor.tasks[index], state.tasks[index].is_none().then(|| state.clone())?);
        let on @ (machine, duration) = task.alternatives[0];
        let mut end = task.release;
        if duration > 0 {
            state.machines[machine].1 = None;
            end = self.place(task, on, task.release, &mut state)?;
        }
        state.tasks[index] = Some((end, duration > 0));
        (end <= *deadline).then_some(state)
    }

    /// `state` with the next operation of a job on each of its machines.
    fn next_of(&self, index: usize, state: &State) -> Option<Vec<State>> {
        let (job, done) = (&self.jobs[index], state.ends[index].len());
        let op = job.ops.get(done)?;
        let passed =
            |job: usize, op: usize| Some(state.ends[job].get(op)?.0 + self.jobs[job].ops[op].wait);
        let earlier = self.precedences.iter().filter(|pair| pair[2..] == [index, done]);
        let earlier: Vec<_> =
            earlier.map(|pair| passed(pair[0], pair[1])).collect::<Option<_>>()?;
        let previous = done.checked_sub(1).and_then(|previous| passed(index, previous));
        let ready =
            earlier.into_iter().chain(previous).fold(op.release.max(job.release), i128::max);
        let on = |&(machine, duration): &(usize, i128)| {
            let mut state = state.clone();
            let end = if duration > 0 {
                self.place(op, (machine, duration), ready, &mut state)?
            } else {
                Some(op.pin.unwrap_or(ready)).filter(|&start| start >= ready)?
            };
            state.ends[index].push((end, duration > 0));
            job.deadline.is_none_or(|deadline| end + op.wait <= deadline).then_some(state)
        };
        Some(op.alternatives.iter().filter_map(on).collect())
    }

    fn place(
        &self,
        op: &Op,
        (machine, duration): (usize, i128),
        ready: i128,
        state: &mut State,
    ) -> Option<i128> {
        let (mut free, set_for) = state.machines[machine];
        let mut holes = self.holes[machine].clone();
        if let Some(((table, _), from)) = self.floor.set_up(machine).zip(set_for) {
            let setup = table.duration(from, op.family);
            free = if setup > 0 {
                run(table.alpha, setup, free, &merged(holes.clone()))
            } else {
                free
            };
            state.setups += setup;
        }
        for &(crew, units) in &op.needs {
            let (capacity, own) = &self.floor.crews[crew];
            holes.extend(own);
            let all =
                state.ends.iter().zip(&self.jobs).flat_map(|(ends, job)| ends.iter().zip(&job.ops));
            let tasks = state
                .tasks
                .iter()
                .zip(&self.floor.tasks)
                .filter_map(|(end, (task, _))| Some((end.as_ref()?, task)));
            let users = all.chain(tasks).filter_map(|(&(end, works), op)| {
                Some((end, op.needs.iter().find(|need| works && need.0 == crew)?.1))
            });
            let held_after = |date| {
                users.clone().filter(|&(end, _)| end > date).map(|(_, units)| units).sum::<u32>()
            };
            let dates = users.clone().map(|(end, _)| end).chain([0]);
            free = free
                .max(dates.filter(|&date| held_after(date) + units <= *capacity).min().unwrap());
        }
        let end = match op.pin {
            None => run(op.alpha, duration, ready.max(free), &merged(holes)),
            Some(pin) => {
                from(op.alpha, duration, pin, &merged(holes)).filter(|_| pin >= ready.max(free))?
            }
        };
        state.machines[machine] = (end, self.floor.set_up(machine).map(|_| op.family));
        Some(end)
    }

    fn job_ends(&self, state: &State) -> Vec<i128> {
        let jobs = state.ends.iter().zip(&self.jobs);
        jobs.map(|(ends, job)| ends.last().unwrap().0 + job.ops.last().unwrap().wait).collect()
    }

    /// The jobs' ends in every schedule.
    pub(crate) fn outcomes(&self) -> HashSet<Vec<i128>> {
        self.schedules().iter().map(|state| self.job_ends(state)).collect()
    }

    fn value(&self, level: TieBreak, state: &State) -> i128 {
        let ends = self.job_ends(state);
        let late =
            self.jobs.iter().zip(&ends).filter_map(|(job, end)| Some((job.weight, end - job.due?)));
        match level.objective() {
            None => state.setups,
            Some(Objective::Makespan) => {
                let all =
                    state.ends.iter().flatten().zip(self.jobs.iter().flat_map(|job| &job.ops));
                all.map(|((end, _), op)| end + op.tail).chain(ends).max().unwrap()
            }
            Some(Objective::TotalCompletion) => {
                self.jobs.iter().zip(&ends).map(|(job, end)| job.weight * end).sum()
            }
            Some(Objective::MaxLateness) => late.map(|(_, late)| late).max().unwrap(),
            Some(Objective::TotalTardiness) => {
                late.map(|(weight, late)| weight * late.max(0)).sum()
            }
            Some(_) => late.filter(|&(_, late)| late > 0).map(|(weight, _)| weight * UNIT).sum(),
        }
    }

    /// The best value of the objective, and then of each tie-break.
    pub(crate) fn optima(&self) -> Option<Vec<Time>> {
        let levels = std::iter::once(self.objective.into()).chain(self.floor.then.iter().copied());
        let values = |state: State| {
            levels.clone().map(|level| self.value(level, &state)).collect::<Vec<_>>()
        };
        Some(self.schedules().into_iter().map(values).min()?.into_iter().map(time).collect())
    }

    pub(crate) fn optimum(&self) -> Option<Time> {
        self.optima().map(|values| values[0])
    }
}

fn merged(mut holes: Vec<(i128, i128, bool)>) -> Vec<(i128, i128, bool)> {
    holes.sort_unstable();
    let mut merged: Vec<(i128, i128, bool)> = Vec::new();
    for (start, end, crossable) in holes {
        match merged.last_mut() {
            Some(last) if start <= last.1 => *last = (last.0, last.1.max(end), last.2 && crossable),
            _ => merged.push((start, end, crossable)),
        }
    }
    merged
}

/// The end from exactly `start`, if work may start there.
fn from(
    alpha: Option<i128>,
    duration: i128,
    start: i128,
    holes: &[(i128, i128, bool)],
) -> Option<i128> {
    let (mut now, mut left) = (start, duration);
    for &(from, to, crossable) in holes.iter().filter(|hole| hole.1 > start) {
        if now + left <= from {
            break;
        }
        let alpha = alpha.filter(|_| crossable && from > start)?;
        left -= (from - now) * (30 - alpha) / 30;
        now = to;
    }
    Some(now + left)
}

/// The earliest end over every start worth trying: at once, or as some hole ends.
fn run(alpha: Option<i128>, duration: i128, ready: i128, holes: &[(i128, i128, bool)]) -> i128 {
    let starts = holes.iter().map(|hole| hole.1).chain([ready]).filter(|&start| start >= ready);
    starts.filter_map(|start| from(alpha, duration, start, holes)).min().unwrap()
}

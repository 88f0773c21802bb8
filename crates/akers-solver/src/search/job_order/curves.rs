//! How soon each machine can have done any amount of work, on one clock for the whole shop.
//!
//! That clock ticks at *marks*, between each two of which the shop has as much open time. So a
//! length can be added to a date without asking a calendar. Nothing is proved with it.

use akers_model::{Interruption, Time, Work};

use crate::plan::Plan;
use crate::problem::{MachineId, Problem, Table, time};
use crate::timing::Alone;

/// The marks reach to this many times the last end of the plan, and are no more than so many.
const REACH: f64 = 1.2;
const MOST_MARKS: f64 = 1e6;
/// Work is tabulated in steps, so many to an activity of the mean length.
const STEPS_PER_ACTIVITY: f64 = 2.0;

pub(crate) struct CapacityCurves {
    /// That of the activities that take a machine.
    pub(super) mean_length: f64,
    /// The marks that go by in a unit of open time.
    pub(super) pace: f64,
    steps_per_unit: f32,
    marks: Vec<Time>,
    /// For each step of work, the mark by which a machine can have done it. There are at least two.
    done: Table<MachineId, Vec<f32>>,
}

impl CapacityCurves {
    /// For the modes of a plan in which everything ends. `None` if none takes a machine.
    pub(crate) fn new(problem: &Problem<'_>, plan: &Plan, alone: &Alone) -> Option<Self> {
        let mut loads = problem.machines.map(|_| Vec::new());
        for id in problem.ids().iter() {
            let mode = &problem.modes[plan.modes[id]];
            let load = (alone.starts[id], mode.work.duration().as_f64());
            mode.machine.inspect(|&machine| loads[machine].push(load));
        }
        loads.values_mut().iter_mut().for_each(|loads| loads.sort_by_key(|&(head, _)| head));
        let used: Vec<_> = loads.ids().iter().filter(|&id| !loads[id].is_empty()).collect();
        used.first()?;
        let lengths = loads.values().iter().flatten().map(|&(_, length)| length);
        let mean_length = lengths.clone().sum::<f64>() / lengths.count() as f64;
        let (count, horizon) = (used.len() as f64, plan.last_end(problem) * REACH);
        let step = (mean_length / STEPS_PER_ACTIVITY).max(count * horizon.as_f64() / MOST_MARKS);
        // Whole numbers add up faster.
        let tidy = |length: f64| if step > STEPS_PER_ACTIVITY { length.ceil() } else { length };
        let (step, mut marks) = (tidy(step), vec![Time::ZERO]);
        for (index, &machine) in used.iter().enumerate() {
            // Staggered, since machines with the same calendar would have the same marks.
            let first = after(problem, machine, Time::ZERO, tidy(step * index as f64 / count));
            let next =
                |&now: &Time| Some(after(problem, machine, now, step)).filter(|&next| next > now);
            marks.extend(std::iter::successors(Some(first), next).take_while(|&now| now < horizon));
        }
        marks.sort();
        let done = |machine| {
            let (mut done, mut now, mut left) = (vec![0.0], Time::ZERO, step);
            for &(head, mut work) in &loads[machine] {
                now = now.max(head);
                while work >= left {
                    (now, work, left) = (after(problem, machine, now, left), work - left, step);
                    done.push(mark_in(&marks, now));
                }
                (now, left) = (after(problem, machine, now, work), left - work);
            }
            done.push(done[done.len() - 1] + count as f32);
            done
        };
        let done = loads.ids().iter().map(done).collect();
        Some(Self {
            mean_length,
            pace: count / step,
            steps_per_unit: step.recip() as f32,
            marks,
            done,
        })
    }

    /// The mark by which `machine` can have done so much `work`, if it takes whatever is ready.
    #[inline(always)]
    pub(super) fn done(&self, machine: MachineId, work: f32) -> f32 {
        let (done, steps) = (&self.done[machine], work * self.steps_per_unit);
        let index = (steps as u32 as usize).min(done.len() - 2);
        done[index] + (steps - index as f32) * (done[index + 1] - done[index])
    }

    pub(super) fn mark(&self, date: Time) -> f32 {
        mark_in(&self.marks, date)
    }

    #[inline(always)]
    pub(super) fn date(&self, mark: f32) -> Time {
        self.marks[(mark as u32 as usize).min(self.marks.len() - 1)]
    }
}

fn mark_in(marks: &[Time], date: Time) -> f32 {
    marks.partition_point(|&mark| mark < date) as f32
}

fn after(problem: &Problem<'_>, machine: MachineId, now: Time, work: f64) -> Time {
    problem.end_of_open_time(machine, now, Work::new(time(work), Interruption::Resumable))
}

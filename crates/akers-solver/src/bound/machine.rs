//! One-machine bounds with heads, tails and holes.

use akers_model::Time;

use super::preemptive::{Load, Preemptive};
use super::{Bound, Witness};
use crate::Reason;
use crate::control::Control;
use crate::shop::{Alone, Shop};

/// Each round gives a true bound, and a handful nearly always reach the last.
const MOST_ROUNDS: usize = 32;
/// At how many of a machine's ends a sum is bounded.
const MOST_LEVELS: usize = 48;

pub(super) fn raise(bound: &mut Bound, shop: &Shop<'_>, alone: &Alone, control: Control<'_>) {
    let mut machine = Preemptive::default();
    if shop.objective.is_sum() {
        // Only deadlines and machines that close for good can show here.
        raise_past(bound, Time::NEVER, shop, alone, &mut machine);
        let floor = bound.value;
        for index in
            (0..shop.machines.len()).take_while(|_| floor.is_finite() && !control.should_stop())
        {
            bound.raise(Bound {
                value: floor + added_cost(index, shop, alone, &mut machine),
                witness: Witness::Machine(index),
            });
        }
        return;
    }
    for _ in 0..MOST_ROUNDS {
        let target = bound.value;
        raise_past(bound, target, shop, alone, &mut machine);
        if bound.value == target || !bound.value.is_finite() || control.should_stop() {
            break;
        }
    }
}

/// Tests the value `target`. Holes make a tail depend on the date, so the tails are the latest
/// ends that reach the target. If a machine cannot meet them, one operation of a known set ends
/// late, and the least that this can cost is a bound above the target.
fn raise_past(
    bound: &mut Bound,
    target: Time,
    shop: &Shop<'_>,
    alone: &Alone,
    machine: &mut Preemptive,
) {
    let mut due = vec![Time::NEVER; shop.none()];
    for job in &shop.jobs {
        let mut limit = Time::NEVER;
        for op in job.clone().rev() {
            due[op] = limit.min(shop.limit(op, target));
            limit = shop.latest_start(op, due[op]);
        }
    }
    for (index, ops) in shop.machines.iter().enumerate() {
        let load = |&op: &usize| Load {
            id: op,
            release: alone.starts[op],
            length: shop.tasks[op].work.duration(),
            due: due[op],
        };
        let Some((end, culprits)) =
            machine.overload(shop.instance.machines()[index].calendar(), ops.iter().map(load))
        else {
            continue;
        };
        // Of one job's operations, the last costs least by ending then.
        let mut culprits: Vec<_> = culprits.collect();
        culprits.sort_unstable_by(|a, b| b.cmp(a));
        culprits.dedup_by_key(|op| shop.tasks[*op].job);
        let value = culprits
            .into_iter()
            .map(|op| value_if_ends(op, end, shop))
            .min()
            .unwrap_or(-Time::NEVER);
        let witness = if value < Time::NEVER {
            Witness::Machine(index)
        } else {
            Witness::Infeasible(Reason::Overload { machine: index })
        };
        bound.raise(Bound { value, witness });
    }
}

/// The least value of a min-max objective if `op` ends at `end`; [`Time::NEVER`] if it may not.
fn value_if_ends(op: usize, mut end: Time, shop: &Shop<'_>) -> Time {
    let mut value = -Time::NEVER;
    for later in op..shop.jobs[shop.tasks[op].job as usize].end {
        let task = &shop.tasks[later];
        if later > op {
            end = shop.end(later, end.max(task.release));
        }
        if end > task.deadline || !end.is_finite() {
            return Time::NEVER;
        }
        value = value.max(end + task.offset);
    }
    value
}

/// What a sum must cost beyond the jobs alone because they share one machine.
///
/// At least n − k + 1 jobs leave the machine at its k-th earliest end or later. Whichever they
/// are, they pay no less for that step than the n − k + 1 jobs that it costs least.
fn added_cost(index: usize, shop: &Shop<'_>, alone: &Alone, machine: &mut Preemptive) -> Time {
    let visits: Vec<_> =
        shop.machines[index].chunk_by(|&a, &b| shop.tasks[a].job == shop.tasks[b].job).collect();
    let duration = |op: usize| shop.tasks[op].work.duration();
    let load = |ops: &&[usize]| Load {
        id: 0,
        release: alone.starts[ops[0]],
        length: ops.iter().map(|&op| duration(op)).sum(),
        due: Time::NEVER,
    };
    let ends =
        machine.earliest_ends(shop.instance.machines()[index].calendar(), visits.iter().map(load));

    let jobs = visits.iter().map(|ops| (shop.tasks[ops[0]].job as usize, ops[ops.len() - 1]));
    let jobs: Vec<_> = jobs
        .map(|(job, last)| {
            (job, (last + 1..shop.jobs[job].end).map(duration).sum(), alone.ends[shop.last_of(job)])
        })
        .collect();
    let costs_at = |leaves: Time| -> Vec<_> {
        jobs.iter()
            .map(|&(job, tail, end): &(_, Time, Time)| shop.job_cost(job, end.max(leaves + tail)))
            .collect()
    };
    let cheapest = |count: usize, high: &[Time], low: &[Time]| -> Time {
        let mut steps: Vec<_> = high.iter().zip(low).map(|(&high, &low)| high - low).collect();
        steps.select_nth_unstable(count - 1);
        steps[..count].iter().copied().sum()
    };

    let base = costs_at(-Time::NEVER);
    let (mut below, mut step_by_step, mut in_one_step) = (base.clone(), Time::ZERO, Time::ZERO);
    let stride = ends.len().div_ceil(MOST_LEVELS).max(1);
    for (rank, &end) in
        ends.iter().enumerate().rev().step_by(stride).rev().filter(|(_, end)| end.is_finite())
    {
        let costs = costs_at(end);
        step_by_step += cheapest(ends.len() - rank, &costs, &below);
        in_one_step = in_one_step.max(cheapest(ends.len() - rank, &costs, &base));
        below = costs;
    }
    step_by_step.max(in_one_step)
}

//! Building a schedule from nothing, by giving each free machine its most urgent operation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use akers_model::{Objective, Time};
use fastrand::Rng;

use super::Candidate;
use crate::control::Control;
use crate::shop::Shop;

/// How many waiting operations are tried for one that fits before the next hole.
const LOOKAHEAD: usize = 6;

type MinHeap<T> = BinaryHeap<Reverse<T>>;

/// The best of a few priority rules; only the first, if time is up.
pub(crate) fn first_schedule(shop: &Shop<'_>, control: Control<'_>) -> Candidate {
    let mut left = vec![Time::ZERO; shop.none() + 1];
    for (op, task) in shop.tasks.iter().enumerate().rev() {
        left[op] = task.work.duration() + left[task.next as usize];
    }
    let job_of = |op: usize| &shop.instance.jobs()[shop.tasks[op].job as usize];
    let date = |op: usize| {
        let due = job_of(op).due().filter(|_| {
            !matches!(shop.objective, Objective::Makespan | Objective::TotalCompletion)
        });
        due.into_iter().chain(job_of(op).deadline()).min().unwrap_or(Time::MAX)
    };
    let least_slack = |op: usize| date(op) - left[op];
    let deadline_first = |op: usize| {
        job_of(op).deadline().unwrap_or(Time::MAX)
            - (left[op] - shop.tasks[op].work.duration() * 2.0)
    };
    let shortest_per_weight = |op: usize| left[op] * (1.0 / job_of(op).weight());
    let rules: [&dyn Fn(usize) -> Time; 3] = [&deadline_first, &shortest_per_weight, &date];

    let mut best = dispatch(shop, least_slack);
    for rule in rules.into_iter().take_while(|_| !control.should_stop()) {
        best = std::cmp::min_by_key(best, dispatch(shop, rule), |candidate| candidate.cost);
    }
    best
}

pub(super) fn random_schedule(shop: &Shop<'_>, rng: &mut Rng) -> Candidate {
    let ranks: Vec<_> = shop.tasks.iter().map(|_| Time::from(rng.u32(..))).collect();
    dispatch(shop, |op| ranks[op])
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// An operation's job, release and precedences let it start.
    Ready(usize),
    /// A machine may choose.
    Free(usize),
}

/// Lower ranks go first.
fn dispatch(shop: &Shop<'_>, rank: impl Fn(usize) -> Time) -> Candidate {
    let mut unmet: Vec<_> = (0..shop.none()).map(|op| shop.predecessors(op).count()).collect();
    let starters = (0..shop.none()).filter(|&op| unmet[op] == 0);
    let mut events: MinHeap<_> =
        starters.map(|op| Reverse((shop.tasks[op].release, Event::Ready(op)))).collect();
    let mut queues = vec![MinHeap::new(); shop.machines.len()];
    let mut idle = vec![true; shop.machines.len()];
    let (mut order, mut ends) = (Vec::with_capacity(shop.none()), vec![Time::ZERO; shop.none()]);
    while let Some(Reverse((now, event))) = events.pop() {
        let (op, end) = match event {
            Event::Ready(op) => match shop.tasks[op].machine.map(|machine| machine as usize) {
                None => (op, now),
                Some(machine) => {
                    queues[machine].push(Reverse((rank(op), op)));
                    if std::mem::take(&mut idle[machine]) {
                        events.push(Reverse((now, Event::Free(machine))));
                    }
                    continue;
                }
            },
            Event::Free(machine) => {
                let Some((op, end)) = choose(shop, &mut queues[machine], now) else {
                    idle[machine] = true;
                    continue;
                };
                events.push(Reverse((end, Event::Free(machine))));
                (op, end)
            }
        };
        order.push(op as u32);
        ends[op] = end;
        for next in shop.successors(op) {
            unmet[next] -= 1;
            if unmet[next] == 0 {
                events.push(Reverse((shop.ready(next, &ends), Event::Ready(next))));
            }
        }
    }
    Candidate { cost: shop.cost(&ends), order }
}

/// Takes the most urgent operation from the queue, unless a hole holds that up and one of the next
/// few is done before it could begin. Returns it with its end.
fn choose(shop: &Shop<'_>, queue: &mut MinHeap<(Time, usize)>, now: Time) -> Option<(usize, Time)> {
    let first = queue.pop()?;
    let Reverse((_, urgent)) = first;
    let end = shop.end(urgent, now);
    if end == now + shop.tasks[urgent].work.duration() {
        return Some((urgent, end));
    }
    let (mut passed, mut chosen) = (vec![first], None);
    while chosen.is_none()
        && passed.len() < LOOKAHEAD
        && let Some(Reverse((rank, op))) = queue.pop()
    {
        let filler_end = shop.end(op, now);
        if filler_end < end && shop.end(urgent, filler_end) == end {
            chosen = Some((op, filler_end));
        } else {
            passed.push(Reverse((rank, op)));
        }
    }
    queue.extend(passed.into_iter().skip(usize::from(chosen.is_none())));
    chosen.or(Some((urgent, end)))
}

//! The elite pool: good schedules kept apart, and the paths between them.

use fastrand::Rng;

use super::sequence::{Move, Sequence};
use crate::plan::Plan;
use crate::problem::{ActivityId, Problem, Table};

/// Parents closer than this make a child that is shaken as well.
const CLOSEST_PARENTS: u64 = 8;
const SHAKING_SWAPS: u64 = 4 * CLOSEST_PARENTS;

pub(crate) struct Member {
    pub(crate) plan: Plan,
    /// Each activity's place on its resource.
    ranks: Table<ActivityId, u32>,
}

impl Member {
    pub(crate) fn new(problem: &Problem<'_>, plan: Plan) -> Self {
        let (mut ranks, mut counts) = (problem.per_activity(0), problem.resources.map(|_| 0));
        for &id in &plan.order {
            if let Some(resource) = problem.modes[plan.modes[id]].resource {
                ranks[id] = counts[resource];
                counts[resource] += 1;
            }
        }
        Self { plan, ranks }
    }

    /// About the number of swaps between the two: never more, and at least half.
    fn distance(&self, other: &Self) -> u64 {
        self.ranks
            .values()
            .iter()
            .zip(other.ranks.values())
            .map(|(a, b)| u64::from(a.abs_diff(*b)))
            .sum::<u64>()
            / 2
    }
}

/// The mean distance between the members.
pub(crate) fn spread(members: &[Member]) -> f64 {
    let pairs = members
        .iter()
        .enumerate()
        .flat_map(|(index, a)| members[..index].iter().map(move |b| a.distance(b)));
    pairs.sum::<u64>() as f64 / (members.len() * members.len().saturating_sub(1) / 2).max(1) as f64
}

/// Keeps `size` members: the best that lie more than `apart` from those already kept, and when
/// none is left, the one furthest from them.
pub(crate) fn select(members: Vec<Member>, size: usize, apart: u64) -> Vec<Member> {
    let mut waiting: Vec<_> = members.into_iter().map(|member| (u64::MAX, member)).collect();
    waiting.sort_by_key(|(_, member)| member.plan.cost);
    let mut kept = Vec::with_capacity(size);
    while kept.len() < size && !waiting.is_empty() {
        let furthest =
            || (0..waiting.len()).rev().max_by_key(|&index| waiting[index].0).unwrap_or_default();
        let next =
            waiting.iter().position(|&(nearest, _)| nearest > apart).unwrap_or_else(furthest);
        let (_, member) = waiting.remove(next);
        for (nearest, other) in &mut waiting {
            *nearest = member.distance(other).min(*nearest);
        }
        kept.push(member);
    }
    kept
}

/// Path relinking: walks from `from` about halfway to `guide`, each step a swap of two neighbours
/// that the guide has the other way round.
pub(crate) fn relink(
    problem: &Problem<'_>,
    from: &Member,
    guide: &Member,
    rng: &mut Rng,
    stop: &dyn Fn() -> bool,
) -> Plan {
    let mut sequence = Sequence::new(problem, &from.plan);
    let distance = from.distance(guide);
    let mut walk = |swaps: u64, is_guided: bool| {
        let mut ids: Vec<_> = problem.ids().iter().collect();
        let mut left = swaps;
        while left > 0 && !stop() {
            rng.shuffle(&mut ids);
            let before_round = left;
            for &activity in &ids {
                let past = sequence.after[activity];
                let wanted = left > 0
                    && past != ActivityId::DUMMY
                    && (!is_guided || guide.ranks[past] < guide.ranks[activity]);
                left -= u64::from(wanted && sequence.apply(Move { activity, past }).is_some());
            }
            if left == before_round {
                break;
            }
        }
    };
    walk(distance / 2, true);
    walk(if distance < CLOSEST_PARENTS { SHAKING_SWAPS } else { 0 }, false);
    Plan::new(problem, sequence.order, sequence.modes)
}

//! The elite pool: good schedules, kept apart.

use crate::plan::Plan;
use crate::problem::{ActivityId, Problem, Table};

/// Another mode counts for this many swaps.
const SWAPS_PER_MODE: u64 = 1;

pub(crate) struct Member {
    pub(crate) plan: Plan,
    /// Each activity's place on its machine.
    pub(super) ranks: Table<ActivityId, u32>,
}

impl Member {
    pub(crate) fn new(problem: &Problem<'_>, plan: Plan) -> Self {
        let (mut ranks, mut counts) = (problem.per_activity(0), problem.machines.map(|_| 0));
        for &id in &plan.order {
            if let Some(machine) = problem.modes[plan.modes[id]].machine {
                ranks[id] = counts[machine];
                counts[machine] += 1;
            }
        }
        Self { plan, ranks }
    }

    /// About the number of moves between the two. Where they have the same modes it is never more
    /// than the number of swaps, and at least half.
    pub(super) fn distance(&self, other: &Self) -> u64 {
        let ranks = self.ranks.values().iter().zip(other.ranks.values());
        let modes = self.plan.modes.values().iter().zip(other.plan.modes.values());
        let twice = |((a, b), (own, others)): ((&u32, &u32), _)| {
            if own == others { u64::from(a.abs_diff(*b)) } else { 2 * SWAPS_PER_MODE }
        };
        ranks.zip(modes).map(twice).sum::<u64>() / 2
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

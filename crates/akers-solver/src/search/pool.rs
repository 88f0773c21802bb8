//! The elite pool: good schedules kept apart, and the paths between them.

use fastrand::Rng;

use super::Candidate;
use super::sequence::{Move, Sequence};
use crate::shop::Shop;

/// Parents closer than this make a child that is shaken as well.
const CLOSEST_PARENTS: u64 = 8;

pub(super) struct Member {
    pub(super) candidate: Candidate,
    /// Each operation's place on its machine.
    ranks: Vec<u32>,
}

impl Member {
    pub(super) fn new(shop: &Shop<'_>, candidate: Candidate) -> Self {
        let (mut ranks, mut counts) = (vec![0; shop.none()], vec![0; shop.machines.len()]);
        for &op in &candidate.order {
            if let Some(machine) = shop.tasks[op as usize].machine {
                ranks[op as usize] = counts[machine as usize];
                counts[machine as usize] += 1;
            }
        }
        Self { candidate, ranks }
    }

    /// About the number of swaps between the two: never more, and at least half.
    pub(super) fn distance(&self, other: &Self) -> u64 {
        self.ranks.iter().zip(&other.ranks).map(|(a, b)| u64::from(a.abs_diff(*b))).sum::<u64>() / 2
    }
}

/// The mean distance between the members.
pub(super) fn spread(members: &[Member]) -> f64 {
    let pairs = members
        .iter()
        .enumerate()
        .flat_map(|(index, a)| members[..index].iter().map(move |b| a.distance(b)));
    pairs.sum::<u64>() as f64 / (members.len() * members.len().saturating_sub(1) / 2).max(1) as f64
}

/// Keeps `size` members: the best that lie more than `apart` from those already kept, and when
/// none is left, the one furthest from them.
pub(super) fn select(members: Vec<Member>, size: usize, apart: u64) -> Vec<Member> {
    let mut waiting: Vec<_> = members.into_iter().map(|member| (u64::MAX, member)).collect();
    waiting.sort_by_key(|(_, member)| member.candidate.cost);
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
pub(super) fn relink(
    shop: &Shop<'_>,
    from: &Member,
    guide: &Member,
    rng: &mut Rng,
    stop: &dyn Fn() -> bool,
) -> Vec<u32> {
    let mut sequence = Sequence::new(shop, &from.candidate.order);
    let distance = from.distance(guide);
    let mut walk = |swaps: u64, guided: bool| {
        let mut ops: Vec<_> = (0..shop.none()).collect();
        let mut left = swaps;
        while left > 0 && !stop() {
            rng.shuffle(&mut ops);
            let before_round = left;
            for &op in &ops {
                let past = sequence.after[op] as usize;
                let wanted = left > 0
                    && past != shop.none()
                    && (!guided || guide.ranks[past] < guide.ranks[op]);
                left -= u64::from(wanted && sequence.apply(Move { op, past }).is_some());
            }
            if left == before_round {
                break;
            }
        }
    };
    walk(distance / 2, true);
    walk(if distance < CLOSEST_PARENTS { 4 * CLOSEST_PARENTS } else { 0 }, false);
    sequence.order
}

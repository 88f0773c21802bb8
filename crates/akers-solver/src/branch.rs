//! Branch and bound for small shops.
//!
//! A node is a set of orders between operations. Its earliest schedule, with machines doing
//! several things at once, bounds it; where two operations overlap in that schedule, it branches
//! on which goes first, as the plane does at an obstacle. Latest dates from the best value so far
//! settle many orders without branching, and the one-machine bound closes many nodes.

use akers_model::Time;

use crate::bound::preemptive::{Load, Preemptive};
use crate::control::Control;
use crate::search::Candidate;
use crate::shop::Shop;

/// A set of operations.
type Set = u128;

pub(crate) const MOST_OPERATIONS: usize = Set::BITS as usize;

/// Improves `best`, and says whether it has proved that nothing better exists.
pub(crate) fn prove(
    shop: &Shop<'_>,
    best: &mut Candidate,
    floor: Time,
    mut nodes: u64,
    control: Control<'_>,
) -> bool {
    let root = (0..shop.none())
        .map(|op| shop.predecessors(op).fold(0, |set, other| set | 1 << other))
        .collect();
    let times = || vec![Time::ZERO; shop.none()];
    let mut node = Node {
        shop,
        order: Vec::new(),
        readies: times(),
        ends: times(),
        limits: times(),
        latest_starts: times(),
        machine: Preemptive::default(),
    };
    let mut open: Vec<Vec<Set>> = vec![root];
    while let Some(mut before) = open.pop() {
        let value = best.cost.feasible_value().unwrap_or(Time::NEVER);
        if value <= floor {
            return true;
        }
        if nodes == 0 || shop.is_beyond_limit() || control.should_stop() {
            return false;
        }
        nodes -= 1;
        if !node.tighten(&mut before, value) {
            continue;
        }
        match node.conflict() {
            Some((first, second)) => {
                let mut other = before.clone();
                other[first] |= 1 << second;
                before[second] |= 1 << first;
                open.extend([other, before]);
            }
            None => {
                *best = Candidate::of(shop, shop.order_by(&node.ends));
            }
        }
    }
    true
}

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// The dates of the node in hand.
struct Node<'a> {
    shop: &'a Shop<'a>,
    order: Vec<usize>,
    readies: Vec<Time>,
    ends: Vec<Time>,
    /// The latest end and start of each operation in a schedule that beats the best.
    limits: Vec<Time>,
    latest_starts: Vec<Time>,
    machine: Preemptive,
}

impl Node<'_> {
    /// Adds the orders that beating `value` forces. False if it cannot be beaten.
    fn tighten(&mut self, before: &mut [Set], value: Time) -> bool {
        loop {
            if !self.forward(before) {
                return false;
            }
            let bound = self.shop.cost(&self.ends).feasible_value();
            let Some(bound) = bound.filter(|&bound| bound < value) else { return false };
            self.backward(before, value - value.resolution(), bound);
            let mut forced = false;
            for (a, b) in self.shop.pairs() {
                let (first, second) = match (self.slack(a, b) >= 0.0, self.slack(b, a) >= 0.0) {
                    (true, true) => continue,
                    (false, false) => return false,
                    (true, false) => (a, b),
                    (false, true) => (b, a),
                };
                before[second] |= 1 << first;
                forced |= self.ends[first] > self.readies[second]
                    || self.latest_starts[second] < self.limits[first];
            }
            if !forced {
                return self.machines_can_cope();
            }
        }
    }

    /// Finds the earliest dates. False if the orders form a cycle.
    fn forward(&mut self, before: &[Set]) -> bool {
        self.order.clear();
        let mut left = Set::MAX >> (MOST_OPERATIONS - before.len());
        while left != 0 {
            let at_first = left;
            for op in members(at_first) {
                if before[op] & left == 0 {
                    left &= !(1 << op);
                    self.order.push(op);
                    self.readies[op] = members(before[op])
                        .map(|other| self.ends[other])
                        .fold(self.shop.tasks[op].release, Time::max);
                    self.ends[op] = self.shop.end(op, self.readies[op]);
                }
            }
            if left == at_first {
                return false;
            }
        }
        true
    }

    /// Finds the latest dates that keep the value, now at `bound`, within `target`.
    fn backward(&mut self, before: &[Set], target: Time, bound: Time) {
        let shop = self.shop;
        self.limits.fill(Time::NEVER);
        for &op in &shop.terminals {
            let share =
                || target - bound + shop.job_cost(shop.tasks[op].job as usize, self.ends[op]);
            self.limits[op] = shop
                .limit(op, if shop.objective.is_sum() { share() } else { target })
                .max(self.ends[op]);
        }
        for &op in self.order.iter().rev() {
            self.latest_starts[op] = shop.latest_start(op, self.limits[op]).max(self.readies[op]);
            for other in members(before[op]) {
                self.limits[other] = self.limits[other].min(self.latest_starts[op]);
            }
        }
    }

    /// The time to spare if `first` goes before `second`.
    fn slack(&self, first: usize, second: usize) -> f64 {
        self.latest_starts[second].as_f64() - self.ends[first].as_f64()
    }

    fn overlap(&self, a: usize, b: usize) -> bool {
        self.readies[a] < self.ends[b] && self.readies[b] < self.ends[a]
    }

    fn machines_can_cope(&mut self) -> bool {
        let shop = self.shop;
        shop.machines.iter().zip(shop.instance.machines()).all(|(ops, machine)| {
            let load = |&op: &usize| Load {
                id: op,
                release: self.readies[op],
                length: shop.tasks[op].work.duration(),
                due: self.limits[op],
            };
            self.machine.overload(machine.calendar(), ops.iter().map(load)).is_none()
        })
    }

    /// The overlapping pair whose order matters most, in the more promising order.
    fn conflict(&self) -> Option<(usize, usize)> {
        let room = |first: usize, second: usize| {
            let delay = (self.ends[first] - self.readies[second]).as_f64();
            // The share of its float that the second keeps; all of it where there is no limit.
            1.0 - delay / (delay + self.slack(first, second))
        };
        let ranked = self.shop.pairs().filter(|&(a, b)| self.overlap(a, b)).map(|(a, b)| {
            let (ab, ba) = (room(a, b), room(b, a));
            (ab.max(ba) + 0.2 * ab.min(ba), if ab >= ba { (a, b) } else { (b, a) })
        });
        ranked.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pair)| pair)
    }
}

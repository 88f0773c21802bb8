//! The order of the operations on each machine, and moves that change it.

use std::ops::RangeInclusive;

use crate::shop::Shop;

/// Takes `op` to the far side of `past`, which is on the same machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Move {
    pub(super) op: usize,
    pub(super) past: usize,
}

/// Invariant: `order` has every operation after all that it waits for.
pub(super) struct Sequence<'a> {
    shop: &'a Shop<'a>,
    pub(super) order: Vec<u32>,
    pub(super) position: Vec<u32>,
    /// The neighbours of each operation on its machine.
    pub(super) before: Vec<u32>,
    pub(super) after: Vec<u32>,
    /// Scratch for a move: the operations that it drags along, and those that it leaves.
    is_dragged: Vec<bool>,
    dragged: Vec<u32>,
    left: Vec<u32>,
}

impl<'a> Sequence<'a> {
    pub(super) fn new(shop: &'a Shop<'a>, order: &[u32]) -> Self {
        let none = shop.none();
        let mut sequence = Self {
            shop,
            order: order.to_vec(),
            position: vec![0; none + 1],
            before: vec![none as u32; none + 1],
            after: vec![none as u32; none + 1],
            is_dragged: vec![false; none + 1],
            dragged: Vec::new(),
            left: Vec::new(),
        };
        let mut last = vec![none; shop.machines.len()];
        for (position, op) in order.iter().map(|&op| op as usize).enumerate() {
            sequence.position[op] = position as u32;
            if let Some(machine) = shop.tasks[op].machine {
                sequence.link(std::mem::replace(&mut last[machine as usize], op), op);
            }
        }
        sequence
    }

    fn link(&mut self, first: usize, second: usize) {
        self.after[first] = second as u32;
        self.before[second] = first as u32;
    }

    pub(super) fn is_forward(&self, step: Move) -> bool {
        self.position[step.op] < self.position[step.past]
    }

    /// The operations that a move passes, the nearest first.
    #[inline]
    pub(super) fn passed(&self, step: Move) -> impl Iterator<Item = usize> {
        let links = if self.is_forward(step) { &self.after } else { &self.before };
        let mut op = step.op;
        std::iter::from_fn(move || {
            (op != step.past).then(|| {
                op = links[op] as usize;
                op
            })
        })
    }

    /// The move that takes `step` back, once it is made.
    pub(super) fn inverse(&self, step: Move) -> Move {
        Move { op: step.op, past: self.passed(step).next().unwrap_or(step.op) }
    }

    /// Makes a move and returns the positions of `order` that it touched, or changes nothing and
    /// returns `None` if operations would then wait for each other in a circle.
    pub(super) fn apply(&mut self, step: Move) -> Option<RangeInclusive<usize>> {
        let Move { op, past } = step;
        let forward = self.is_forward(step);
        let (from, to) = (self.position[op] as usize, self.position[past] as usize);
        let window = from.min(to)..=from.max(to);
        let (before, after) = (self.before[op] as usize, self.after[op] as usize);
        self.link(before, after);
        if forward {
            self.split::<true>(op, from + 1..=to)
        } else {
            self.split::<false>(op, (to..from).rev())
        }
        let circular = self.is_dragged[past];
        self.dragged.iter().for_each(|&op| self.is_dragged[op as usize] = false);

        let (before, after) = match (circular, forward) {
            (true, _) => (before, after),
            (false, true) => (past, self.after[past] as usize),
            (false, false) => (self.before[past] as usize, past),
        };
        self.link(before, op);
        self.link(op, after);
        if circular {
            return None;
        }
        for (offset, &op) in self.left.iter().chain(&self.dragged).enumerate() {
            let position = if forward { from + offset } else { from - offset };
            self.order[position] = op;
            self.position[op as usize] = position as u32;
        }
        Some(window)
    }

    /// Sorts the operations at `positions` into those that must stay beyond `op` and the rest.
    fn split<const FORWARD: bool>(&mut self, op: usize, positions: impl Iterator<Item = usize>) {
        let shop = self.shop;
        self.left.clear();
        self.dragged.clear();
        self.dragged.push(op as u32);
        self.is_dragged[op] = true;
        for position in positions {
            let other = self.order[position] as usize;
            let (in_job, on_machine, linked) = if FORWARD {
                (shop.tasks[other].previous, self.before[other], shop.linked_before(other))
            } else {
                (shop.tasks[other].next, self.after[other], shop.linked_after(other))
            };
            let is_dragged = |op: &u32| self.is_dragged[*op as usize];
            if is_dragged(&in_job) | is_dragged(&on_machine) || linked.iter().any(is_dragged) {
                self.is_dragged[other] = true;
                self.dragged.push(other as u32);
            } else {
                self.left.push(other as u32);
            }
        }
    }
}

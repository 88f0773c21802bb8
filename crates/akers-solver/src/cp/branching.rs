//! Which variable to decide next, and how.
//!
//! Variables are ranked by their part in recent conflicts (VSIDS; Moskewicz and others, 2001). An
//! order takes the value that it has in the best plan (Demirović, Chu and Stuckey, 2018). The cost
//! of a job is split where the last conflict had it: a sum alone limits each job only weakly.

use fastrand::Rng;

use super::literal::{Literal, Var};
use super::trail::Trail;

/// Activities are scaled down before they overflow.
const LARGEST_BUMP: f32 = 1e30;
/// The first activities only break ties.
const NOISE: f32 = 1e-3;
const NOT_QUEUED: u32 = u32::MAX;

/// The costs to split and the variables of 0 or 1, which are the last to be added to the trail.
#[derive(Clone)]
pub(super) struct Branching {
    /// The [number](Var::number) of the first.
    first: usize,
    /// For each, the literal to make true.
    decisions: Vec<Literal>,
    /// How many of them, at the front, are costs.
    costs: usize,
    activity: Vec<f32>,
    bump: f32,
    /// A binary heap by activity, with all that are undecided, and each one's place in it.
    heap: Vec<u32>,
    places: Vec<u32>,
    /// See [`Tactic::saves_phases`](super::tactic::Tactic::saves_phases).
    pub(super) saves_phases: bool,
}

impl Branching {
    pub(super) fn new(costs: &[Var], booleans: impl Iterator<Item = Var>, rng: &mut Rng) -> Self {
        let splits = costs.iter().map(|cost| cost.at_least(0));
        let decisions: Vec<_> = splits.chain(booleans.map(Var::is_true)).collect();
        let mut branching = Self {
            first: decisions.first().map_or(usize::MAX, |decision| decision.var.number()),
            costs: costs.len(),
            activity: decisions.iter().map(|_| rng.f32() * NOISE).collect(),
            bump: 1.0,
            heap: Vec::new(),
            places: vec![NOT_QUEUED; decisions.len()],
            decisions,
            saves_phases: false,
        };
        for index in 0..branching.decisions.len() {
            debug_assert_eq!(branching.index(branching.decisions[index].var), Some(index));
            branching.queue(index);
        }
        branching
    }

    /// From now on each of `phases`, a variable of 0 or 1 or its negative, is first made true.
    pub(super) fn prefer(&mut self, phases: impl Iterator<Item = Var>) {
        phases.for_each(|phase| self.decisions[phase.number() - self.first] = phase.is_true());
    }

    #[inline(always)]
    fn index(&self, var: Var) -> Option<usize> {
        var.number().checked_sub(self.first)
    }

    /// The literal to make true; `None` once all that matter are decided. One that does not matter
    /// must be [restored](Self::restore) when it comes to.
    pub(super) fn next(&mut self, trail: &Trail, matters: impl Fn(Var) -> bool) -> Option<Literal> {
        loop {
            let decision = self.pop().map(|index| self.decisions[index])?;
            if !trail.holds(decision) && !trail.holds(!decision) && matters(decision.var) {
                return Some(decision);
            }
        }
    }

    /// Of some variables of 0 or 1, the most active of those that are first made true, or else of all.
    pub(super) fn most_promising(&self, vars: Vec<Var>) -> Option<Var> {
        let promise = |var: Var| {
            self.index(var).map(|index| (self.decisions[index].var == var, self.activity[index]))
        };
        vars.into_iter()
            .reduce(|best, other| if promise(other) > promise(best) { other } else { best })
    }

    /// To be called for each variable whose rise a backtrack takes back.
    #[inline(always)]
    pub(super) fn undo(&mut self, var: Var) {
        if let Some(index) =
            self.index(var).filter(|&index| self.saves_phases && index >= self.costs)
        {
            self.decisions[index] = var.is_true();
        }
        self.restore(var);
    }

    /// Makes `var` one of those to decide again.
    #[inline(always)]
    pub(super) fn restore(&mut self, var: Var) {
        if let Some(index) = self.index(var).filter(|&index| self.places[index] == NOT_QUEUED) {
            self.queue(index);
        }
    }

    /// To be called for each literal of a conflict.
    #[inline]
    pub(super) fn bump(&mut self, literal: Literal) {
        let Some(index) = self.index(literal.var) else { return };
        if index < self.costs {
            self.decisions[index] = if literal.var.is_negative() { !literal } else { literal };
        }
        self.activity[index] += self.bump;
        if self.places[index] != NOT_QUEUED {
            self.sift_up(self.places[index] as usize, index);
        }
    }

    /// To be called after each conflict.
    pub(super) fn decay(&mut self, factor: f32) {
        self.bump /= factor;
        if self.bump > LARGEST_BUMP {
            self.activity.iter_mut().for_each(|activity| *activity /= LARGEST_BUMP);
            self.bump /= LARGEST_BUMP;
        }
    }

    fn queue(&mut self, index: usize) {
        self.heap.push(0);
        self.sift_up(self.heap.len() - 1, index);
    }

    fn pop(&mut self) -> Option<usize> {
        let (top, last) = (*self.heap.first()? as usize, self.heap.pop()? as usize);
        self.places[top] = NOT_QUEUED;
        if top != last {
            // The gap sinks to the bottom, where the last one most likely belongs.
            let mut place = 0;
            while let Some(&left) = self.heap.get(2 * place + 1) {
                let is_right = self.heap.get(2 * place + 2).is_some_and(|&right| {
                    self.activity[right as usize] > self.activity[left as usize]
                });
                let child = 2 * place + 1 + usize::from(is_right);
                self.put(place, self.heap[child] as usize);
                place = child;
            }
            self.sift_up(place, last);
        }
        Some(top)
    }

    /// Puts `index` at the free `place`, or as far above it as it belongs.
    fn sift_up(&mut self, mut place: usize, index: usize) {
        while place > 0 && self.activity[self.heap[(place - 1) / 2] as usize] < self.activity[index]
        {
            self.put(place, self.heap[(place - 1) / 2] as usize);
            place = (place - 1) / 2;
        }
        self.put(place, index);
    }

    #[inline(always)]
    fn put(&mut self, place: usize, index: usize) {
        (self.heap[place], self.places[index]) = (index as u32, place as u32);
    }
}

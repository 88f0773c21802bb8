//! Branch and bound from above: each plan found lowers the limit, until none is left.

use akers_model::Time;

use super::engine::{Engine, Outcome};
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::problem::Lattice;

pub(super) struct Descent<'a> {
    pub(super) engine: Engine<'a>,
    values: Lattice,
    /// The value that is to be beaten; `None` before the first step.
    beating: Option<Time>,
    /// Other good plans, which take turns with the best to guide it.
    pub(super) guides: Vec<Plan>,
    steps: usize,
}

impl<'a> Descent<'a> {
    pub(super) fn new(engine: Engine<'a>, values: Lattice) -> Self {
        Self { engine, values, beating: None, guides: Vec::new(), steps: 0 }
    }

    /// Searches until the next restart.
    pub(super) fn step(&mut self, incumbent: &mut Incumbent, stop: &dyn Fn() -> bool) {
        let value = incumbent.value();
        if self.beating.replace(value) != Some(value) {
            self.engine.guide(&incumbent.plan);
            self.engine.tighten(self.values.before(value));
        } else if !self.guides.is_empty() {
            let guide = self.guides.get(self.steps % (self.guides.len() + 1));
            self.engine.guide(guide.unwrap_or(&incumbent.plan));
        }
        self.steps += 1;
        match self.engine.search(stop) {
            Outcome::Found(plan) => {
                debug_assert!(plan.cost.feasible_value().is_some_and(|found| found < value));
                incumbent.offer(&plan);
            }
            Outcome::Refuted => incumbent.raise(value),
            Outcome::Paused => {}
        }
    }
}

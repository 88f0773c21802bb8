//! The searches that improve a plan. Each takes a plan and a [`Run`], and gives a plan back.

pub(crate) mod annealing;
pub(crate) mod decomposition;
pub(crate) mod job_order;
pub(crate) mod memetic;
pub(crate) mod ruin_recreate;
pub(crate) mod tabu;

use akers_model::Time;
use fastrand::Rng;

use crate::plan::Plan;

/// Reading the clock costs as much as dating dozens of activities, so it is read after this many.
const WORK_BETWEEN_POLLS: u64 = 4096;

/// When one search ends.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    /// A move is the work of dating the whole problem once.
    pub(crate) moves: u64,
    /// No plan is better than this.
    pub(crate) floor: Time,
    pub(crate) stop: &'a dyn Fn() -> bool,
}

/// One walk under simulated annealing, which goes on from run to run.
pub(crate) trait Cooling: Send {
    /// The best plan that is met, if it is better than `best`, and the moves made. `share_left` of
    /// the whole budget tells how cold it is.
    fn run(&mut self, best: Plan, run: Run<'_>, share_left: f64, rng: Rng) -> (Plan, u64);

    /// Leaves its own plan for this one.
    fn go_on_from(&mut self, plan: &Plan);
}

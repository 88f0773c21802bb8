//! One round of local searches in parallel, with the prover beside them.
//!
//! Each search draws from a generator of its own and the results keep their order, so under a
//! budget of moves nothing depends on the threads.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use akers_model::Time;
use fastrand::Rng;
use rayon::prelude::*;

use crate::control::Control;
use crate::cp::Prover;
use crate::incumbent::Incumbent;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::search::Run;
use crate::search::memetic::pool::Member;

/// Gives the search with this number the plan to start from. It may be told to stop.
pub(super) trait Start:
    Fn(usize, &mut Rng, &dyn Fn() -> bool) -> Plan + Sync + Send
{
}

impl<F: Fn(usize, &mut Rng, &dyn Fn() -> bool) -> Plan + Sync + Send> Start for F {}

/// Runs the search with this number: its best plan, and the moves that it has made.
pub(super) trait Improve:
    Fn(usize, Plan, Run<'_>, Rng) -> (Plan, u64) + Sync + Send
{
}

impl<F: Fn(usize, Plan, Run<'_>, Rng) -> (Plan, u64) + Sync + Send> Improve for F {}

/// The prover's part in a generation.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    /// It goes on until it has done this much work in all.
    pub(super) until: u64,
    /// Whether it then keeps its thread busy until the searches end.
    pub(super) may_go_on: bool,
}

pub(super) struct Generation<'a> {
    problem: &'a Problem<'a>,
    control: Control<'a>,
    /// A proof stops only the searches from this number on, the prover being first. So the same one
    /// always wins.
    stop_from: AtomicUsize,
    is_searching: AtomicBool,
}

impl<'a> Generation<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, control: Control<'a>) -> Self {
        Self {
            problem,
            control,
            stop_from: AtomicUsize::new(usize::MAX),
            is_searching: AtomicBool::new(false),
        }
    }

    fn must_stop(&self) -> bool {
        self.control.should_stop()
    }

    pub(super) fn prove(&self, prover: &mut Prover<'_>, incumbent: &mut Incumbent, turn: Turn) {
        prover.run(incumbent, turn.until, &|| self.must_stop());
        if turn.may_go_on {
            prover
                .run(incumbent, u64::MAX, &|| !self.is_searching.load(Relaxed) || self.must_stop());
        }
        if incumbent.is_settled() {
            self.stop_from.store(0, Relaxed);
        }
    }

    /// A search of `moves` moves for each generator: its best plan, and the moves that it has made.
    pub(super) fn search(
        &self,
        rngs: Vec<Rng>,
        (moves, floor): (u64, Time),
        improve: impl Improve,
        start: impl Start,
    ) -> Vec<(Member, u64)> {
        let search = |(index, mut rng): (usize, Rng)| {
            let stop = || self.stop_from.load(Relaxed) <= index || self.must_stop();
            let first = (!stop()).then(|| start(index, &mut rng, &stop))?;
            let run = Run { moves, floor, stop: &stop };
            let (plan, made) = improve(index, first, run, rng);
            if plan.cost.reaches(floor) {
                self.stop_from.fetch_min(index + 1, Relaxed);
            }
            Some((Member::new(self.problem, plan), made))
        };
        self.is_searching.store(true, Relaxed);
        let results = rngs.into_par_iter().with_max_len(1).enumerate().filter_map(search).collect();
        self.is_searching.store(false, Relaxed);
        results
    }
}

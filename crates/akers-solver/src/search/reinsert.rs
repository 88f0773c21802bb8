//! The geometric move: take out a pair of jobs and put it back optimally around the rest.
//!
//! The other jobs stay where they are and become holes, so this is a two-job shop.

use akers_model::{Hole, Instance, Objective, Time};
use akers_network::Plane;
use fastrand::Rng;

use super::timetable::Timetable;
use crate::Method;
use crate::control::Control;
use crate::shop::Shop;
use crate::two_jobs::{self, Criterion};

/// Each move costs about as much as dating the shop a few dozen times.
const MOST_MOVES: usize = 30;
/// Pairs of longer jobs take too long to solve.
const LONGEST_JOB: usize = 500;

/// `order` after about one move for each job. Jobs with precedences stay where they are.
pub(super) fn shuffle_pairs(
    shop: &Shop<'_>,
    order: &[u32],
    rng: &mut Rng,
    control: Control<'_>,
) -> Vec<u32> {
    let is_linked =
        |op: usize| !shop.linked_before(op).is_empty() || !shop.linked_after(op).is_empty();
    let is_free = |&job: &usize| {
        shop.jobs[job].len() <= LONGEST_JOB && !shop.jobs[job].clone().any(is_linked)
    };
    let free: Vec<_> = (0..shop.jobs.len()).filter(is_free).collect();
    let mut order = order.to_vec();
    for _ in
        (0..free.len().min(MOST_MOVES)).take_while(|_| free.len() > 1 && !control.should_stop())
    {
        let first = rng.usize(..free.len());
        let pair = [free[first], free[(first + rng.usize(1..free.len())) % free.len()]];
        if let Some(ends) = ends_after_move(shop, &order, pair, control) {
            order = shop.order_by(&ends);
        }
    }
    order
}

fn ends_after_move(
    shop: &Shop<'_>,
    order: &[u32],
    pair: [usize; 2],
    control: Control<'_>,
) -> Option<Vec<Time>> {
    let mut ends = Timetable::new(shop, order).ends;
    // Where the pair is now is one way to put it back, so later holes matter little.
    let horizon = ends.iter().max().filter(|end| end.is_finite()).map(|&end| end * 1.25)?;
    let mut builder = Instance::builder("");
    for (machine, ops) in shop.instance.machines().iter().zip(&shop.machines) {
        let fixed = ops.iter().filter(|&&op| !pair.contains(&(shop.tasks[op].job as usize)));
        let busy =
            fixed.filter_map(|&op| Hole::new(shop.latest_start(op, ends[op]), ends[op]).ok());
        let holes =
            machine.calendar().holes_after(Time::ZERO).map_while(Result::ok).take(4 * shop.none());
        let holes = holes
            .take_while(|hole| hole.start() < horizon)
            .chain(busy.map(|hole| hole.with_crossable(false)));
        builder.machine(machine.name(), holes.collect());
    }
    pair.iter().for_each(|&job| _ = builder.job(shop.instance.jobs()[job].clone()));
    // Ending early leaves the others room whatever the objective, while many objectives cannot
    // tell two schedules of one pair apart.
    builder.objective(Objective::Makespan);
    let instance = builder.build().ok()?;
    let (best, _) = two_jobs::optimise(
        &Plane::new(&instance).ok()?,
        Criterion::Objective,
        Method::Improved,
        control.part(1.0),
    )
    .ok()?;
    for (id, placement) in best?.1.placements() {
        ends[shop.jobs[pair[id.job()]].start + id.index()] = placement.end();
    }
    Some(ends)
}

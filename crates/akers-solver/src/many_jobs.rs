//! More than two jobs: a bound, a first schedule, a proof if the shop is small, and a search.

use std::time::Instant;

use akers_model::Instance;

use crate::bound::{self, Witness};
use crate::control::Control;
use crate::search::{Search, first_schedule};
use crate::shop::Shop;
use crate::{Reason, Solution, SolveError, branch};

/// Branch and bound gets this many nodes for each move that the search may make, at 36
/// operations. Larger shops get fewer, as a proof grows unlikely.
const NODES_PER_MOVE: f64 = 4.0;

pub(crate) fn solve(instance: &Instance, control: Control<'_>) -> Result<Solution, SolveError> {
    let started = Instant::now();
    let shop = Shop::new(instance);
    let alone = match shop.run_alone()? {
        Ok(alone) => alone,
        Err(reason) => return Ok(Solution::infeasible(reason)),
    };
    // Winding down and placing the operations take about twice what it has just taken.
    let control = control.sparing(2 * started.elapsed());
    // The schedule comes first, so that a short time limit cuts the bound and not the answer.
    let first = first_schedule(&shop, control);
    let bound = bound::full(&shop, &alone, control.part(0.8))?;
    if let Witness::Infeasible(reason) = bound.witness() {
        return Ok(Solution::infeasible(reason));
    }

    let mut search = Search::new(&shop, &alone, first, bound.value(), control);
    search.warm_up();
    let mut proved = false;
    // Where the learner applies it proves more, except on the very smallest shops.
    if shop.none() <= if search.can_learn() { 40 } else { branch::MOST_OPERATIONS } {
        let smallness = (36.0 / shop.none() as f64).min(1.0).powi(4);
        let (nodes, share) = match search.iterations() {
            Some(moves) => ((moves as f64 * NODES_PER_MOVE * smallness) as u64, 1.0),
            None => (u64::MAX, 0.7 * smallness),
        };
        proved = branch::prove(&shop, &mut search.best, bound.value(), nodes, control.part(share));
    }
    if !proved {
        search.evolve();
        proved = search.is_proved();
    }
    shop.verify()?;

    let Some(value) = search.best.cost.feasible_value() else {
        return Ok(if proved {
            Solution::infeasible(Reason::NoOrder)
        } else {
            Solution::new(None, bound.value())
        });
    };
    Ok(Solution::new(
        Some((value, shop.schedule(&search.best.order)?)),
        if proved { value } else { bound.value() },
    ))
}

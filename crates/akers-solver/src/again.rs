//! Planning again, from an earlier plan.

use akers_model::{Earlier, Schedule};

use crate::control::Control;
use crate::listener::Listener;
use crate::tally::Tally;
use crate::{Options, Solution, SolveError, portfolio};

/// [`solve`](crate::solve) for a shop that has changed, starting from an earlier plan.
///
/// If that plan is still valid the result is never worse, and is the same unless it is better.
/// Otherwise operations keep their starts where that costs nothing. Status, bound and reason are
/// those of the [remaining](Earlier::remaining) shop; the schedule is one of [the instance](Earlier::instance).
///
/// ```
/// use akers_model::{Calendar, Claim, Earlier, Instance, Job, Operation, OperationId, Time};
/// use akers_solver::{Options, solve_again};
///
/// let mut shop = Instance::builder("rush order");
/// let saw = shop.machine("Saw", Calendar::default());
/// shop.job(Job::new("Table", [Operation::new(saw, 5)]));
/// shop.job(Job::new("Rush", [Operation::new(saw, 1)]));
/// let instance = shop.build()?;
///
/// let earlier = Earlier::new(&instance, [Claim::new(OperationId::new(0, 0), 0)]).at(2)?;
/// let solution = solve_again(&earlier, &Options::default())?;
/// let changes = earlier.changes(solution.schedule().unwrap());
/// assert_eq!((solution.value(), changes.moved().len(), changes.added()), (Some(Time::from(6)), 0, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As for [`solve`](crate::solve).
pub fn solve_again(earlier: &Earlier<'_>, options: &Options) -> Result<Solution, SolveError> {
    let listener = Listener::new(options, earlier.remaining(), Some(earlier));
    let tally = Tally::default();
    let solution = search(earlier, Control::start(options).watched_by(listener.as_ref(), &tally))?;
    listener.into_iter().for_each(|listener| listener.close(&solution));
    Ok(solution.with_network(tally.size()))
}

fn search<'a>(earlier: &'a Earlier<'a>, control: Control<'a>) -> Result<Solution, SolveError> {
    let (remaining, ticks) = (earlier.remaining(), earlier.remaining().ticks());
    let solution = portfolio::solve(ticks.instance(), Some(earlier), control.counting(ticks))?
        .checked(remaining)?;
    let levels = |schedule: &Schedule| (schedule.value(remaining), schedule.tie_breaks(remaining));
    let is_as_good =
        |told: &Schedule| solution.schedule().is_none_or(|found| levels(told) <= levels(found));
    match earlier.schedule().filter(is_as_good).or_else(|| solution.schedule().cloned()) {
        Some(best) => solution.with_schedule(earlier.instance(), earlier.restore(best)),
        None => Ok(solution),
    }
}

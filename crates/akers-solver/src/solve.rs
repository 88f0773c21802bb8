//! The entry points.

use akers_model::{Instance, Time};

use crate::again::afresh;
use crate::control::Control;
use crate::geometric::{self, Criterion};
use crate::listener::Listener;
use crate::tally::Tally;
use crate::{Bound, Options, Solution, SolveError, portfolio, solve_again};

/// Minimises the instance's objective, and then each of its tie-breaks.
///
/// One or two jobs that [a plane holds](akers_network::Plane::lacks) are solved exactly, unless a limit strikes first. Other shops
/// get the best schedule that a search finds, with a lower bound; small ones are also proved. Every
/// schedule has passed [`check`](akers_model::check).
///
/// Where there are [facts](akers_model::Facts), deadlines and pins that can no longer be kept are missed by as
/// little as is found, and the schedule [lists them](akers_model::Carried::missed).
///
/// # Errors
///
/// If the [`Method`](crate::Method) cannot model the instance, a calendar cannot answer within its
/// limits, or the answer [fails its final check](SolveError::Internal).
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution, SolveError> {
    if instance.is_under_way() {
        return solve_again(&afresh(instance)?, options);
    }
    let (ticks, listener) = (instance.ticks(), Listener::new(options, instance, None));
    let tally = Tally::default();
    let control = Control::start(options).counting(ticks).watched_by(listener.as_ref(), &tally);
    let solution = portfolio::solve(ticks.instance(), None, control)?.checked(instance)?;
    listener.into_iter().for_each(|listener| listener.close(&solution));
    Ok(solution.with_network(tally.size()))
}

/// The best of the exact optimum of every pair of jobs and a bound for each machine and each group
/// of machines, under the instance's objective. A time limit or a cancellation gives the best found so far.
///
/// # Errors
///
/// If a calendar cannot answer within its limits.
pub fn lower_bound(instance: &Instance, options: &Options) -> Result<Bound, SolveError> {
    let earlier = instance.is_under_way().then(|| afresh(instance)).transpose()?;
    let (shop, control) =
        (earlier.as_ref().map_or(instance, |earlier| earlier.remaining()), Control::start(options));
    Ok(portfolio::lower_bound(shop, instance.has_facts(), control.part(1.0).thorough())?
        .in_units(shop.ticks()))
}

/// Minimises any regular criterion Φ(C1, C2) of one or two jobs exactly, within their deadlines.
///
/// `criterion` must never fall when either completion time rises. It replaces the instance's
/// objective, its tie-breaks and its tails. With one job, C2 is zero.
///
/// A value of [`Time::NEVER`] forbids those ends, and if all are forbidden the shop is infeasible. A
/// [`Time`] is never NaN: a product with NaN is zero, and so is `NEVER - NEVER`. A criterion that comes
/// to those looks best of all, so use [`Time::checked_mul`] where a factor may be no number.
///
/// ```
/// # use akers_model::{Calendar, Instance, Job, Operation, Time};
/// # let mut shop = Instance::builder("one machine");
/// # let machine = shop.machine("M", Calendar::default());
/// # shop.job(Job::new("J1", [Operation::new(machine, 3)]));
/// # shop.job(Job::new("J2", [Operation::new(machine, 2)]));
/// # let instance = shop.build()?;
/// let squares = |c1: Time, c2: Time| c1 * c1.as_f64() + c2 * c2.as_f64();
/// let solution = akers_solver::minimise(&instance, squares, &Default::default())?;
/// assert_eq!(solution.value(), Some(Time::from(5 * 5 + 2 * 2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// As for [`solve`], and if there are more than two jobs or no plane holds them.
pub fn minimise(
    instance: &Instance,
    criterion: impl Fn(Time, Time) -> Time,
    options: &Options,
) -> Result<Solution, SolveError> {
    let ticks = instance.ticks();
    let plane = geometric::plane(ticks.instance(), "a criterion of two completion times")?;
    let criterion = |c1, c2| criterion(ticks.time(c1), ticks.time(c2));
    geometric::solve(&plane, Criterion::Custom(&criterion), Control::start(options))?
        .checked_with(instance, |value| value)
}

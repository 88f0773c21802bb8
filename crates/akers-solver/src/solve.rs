//! The entry points, and the choice between the exact method and the search.

use akers_model::{Instance, Time};

use crate::control::Control;
use crate::shop::Shop;
use crate::two_jobs::{self, Criterion};
use crate::{Method, Options, Solution, SolveError, Status, bound, many_jobs};

/// Minimises the instance's objective.
///
/// One or two jobs are solved exactly, unless a limit strikes first. More jobs get the best
/// schedule that a search finds, with a lower bound; small shops are also proved.
///
/// # Errors
///
/// If the [`Method`] cannot model the instance, or a calendar cannot answer within its limits.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution, SolveError> {
    let control = Control::start(options);
    if instance.jobs().len() > 2 && options.method == Method::Improved {
        // From inside the pool, its threads stay awake between generations.
        return rayon::scope(|_| many_jobs::solve(instance, control));
    }
    let what = if options.method == Method::Classical {
        "the classical method"
    } else {
        "the temporized method"
    };
    let plane = two_jobs::plane(instance, what)?;
    let solution = two_jobs::solve(&plane, Criterion::Objective, control)?;
    if solution.status() != Status::Feasible {
        return Ok(solution);
    }
    let load = bound::without_pairs(&Shop::new(instance), control)?.value();
    let found = solution.value().zip(solution.schedule().cloned());
    Ok(Solution::new(found, solution.lower_bound().max(load)))
}

/// Minimises any regular criterion Φ(C1, C2) of one or two jobs exactly, within their deadlines.
///
/// `criterion` must never fall when either completion time rises. It replaces the instance's
/// objective and its tails. With one job, C2 is zero.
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
/// As for [`solve`], and if there are more than two jobs.
pub fn minimise(
    instance: &Instance,
    criterion: impl Fn(Time, Time) -> Time,
    options: &Options,
) -> Result<Solution, SolveError> {
    let plane = two_jobs::plane(instance, "a criterion of two completion times")?;
    two_jobs::solve(&plane, Criterion::Custom(&criterion), Control::start(options))
}

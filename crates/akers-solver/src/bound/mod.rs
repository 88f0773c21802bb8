//! Lower bounds for any number of jobs.

mod grain;
mod group;
mod groups;
mod machine;
mod open_time;
mod pairs;
mod preemptive;
mod setups;
mod sum;
mod witness;

use akers_model::Instance;

pub(crate) use groups::{Supply, pools};
pub(crate) use open_time::{Calendars, OpenTime};
pub(crate) use preemptive::{Load, Preemptive};
pub(crate) use setups::least_total_setup;
pub use witness::{Bound, Group, Witness};

use crate::control::Control;
use crate::problem::Problem;
use crate::timing::Alone;
use crate::{Options, SolveError};

/// The best of the exact optimum of every pair of jobs and a bound for each machine and each group
/// of machines, under the instance's objective. A time limit or a cancellation gives the best found so far.
///
/// # Errors
///
/// If a calendar cannot answer within its limits.
pub fn lower_bound(instance: &Instance, options: &Options) -> Result<Bound, SolveError> {
    let problem = Problem::new(instance);
    let bound = match problem.run_alone() {
        Ok(alone) => full(&problem, &alone, Control::start(options).part(1.0))?,
        Err(reason) => Bound::infeasible(reason),
    };
    problem.verify()?;
    Ok(bound.in_units(instance.ticks()))
}

pub(crate) fn full(
    problem: &Problem<'_>,
    alone: &Alone,
    control: Control<'_>,
) -> Result<Bound, SolveError> {
    let mut bound = without_pairs(problem, alone, control);
    pairs::raise(&mut bound, problem, alone, control)?;
    Ok(bound)
}

pub(crate) fn without_pairs(problem: &Problem<'_>, alone: &Alone, control: Control<'_>) -> Bound {
    let terminals = problem.terminals.iter().copied().rev();
    let costliest =
        terminals.max_by_key(|&activity| problem.cost_of(activity, alone.ends[activity]));
    let job = costliest.and_then(|activity| problem.operation(activity)).map_or(0, |id| id.job());
    let mut bound = Bound::new(problem.cost(&alone.ends).value, Witness::Job(job));
    machine::raise(&mut bound, problem, alone, control);
    let has_groups = problem.has_choice() || problem.has_setups() || problem.has_crews();
    if has_groups && bound.value().is_finite() {
        group::raise(&mut bound, problem, alone, control);
    }
    bound
}
